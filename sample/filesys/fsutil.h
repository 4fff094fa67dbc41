/* The command line's actions on files. */
#pragma once

void fsutil_ls(void);
void fsutil_cat(const char *name);
void fsutil_rm(const char *name);
void fsutil_extract(void);
void fsutil_append(const char *name);

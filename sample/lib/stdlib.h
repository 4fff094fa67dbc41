#pragma once

/* Reads digits until something else comes. BASE is at most 10. */
unsigned parse_unsigned(const char *text, unsigned base);
int atoi(const char *text);

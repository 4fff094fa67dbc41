#pragma once
#include "filesys/file.h"
#include "threads/synch.h"

/* The two inodes that are found without a name. */
#define FREE_MAP_SECTOR 0
#define ROOT_DIR_SECTOR 1

/* Lets one thread at a time into the file system. The functions here and in
   file.h take it themselves. */
extern struct lock filesys_lock;

void filesys_init(bool format);
bool filesys_create(const char *name, size_t initial_size);
struct file *filesys_open(const char *name);
bool filesys_remove(const char *name);

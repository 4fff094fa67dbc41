#pragma once
#include "filesys/inode.h"

#define NAME_MAX 14
#define DIR_SLOTS 16

struct dir_entry {
    block_sector_t inode_sector;
    char name[NAME_MAX + 1];
    bool in_use;
};

/* The only directory, as it is on the disk. Callers hold filesys_lock. */
extern struct dir_entry root_entries[DIR_SLOTS];

void dir_init(bool format);
struct dir_entry *dir_find(const char *name);
struct dir_entry *dir_free_slot(void);
/* Writes root_entries back after a change. */
void dir_save(void);

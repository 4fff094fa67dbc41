#pragma once
#include <list.h>
#include "devices/block.h"

typedef int32_t off_t;

/* The start of an inode's sector; zeros fill the rest. A file's data is one
   run of sectors, which is why a file cannot grow. */
struct inode_disk {
    block_sector_t start;
    off_t length;
    uint32_t magic;
};

/* A file in use. All who have it open share this one record. */
struct inode {
    struct list_elem elem; /* In open_inodes. */
    block_sector_t sector;
    int open_cnt;
    bool removed; /* Give its sectors back when the last user closes it. */
    struct inode_disk data;
};

/* Callers hold filesys_lock. */
void inode_format(block_sector_t sector, block_sector_t start, off_t length);
struct inode *inode_open(block_sector_t sector);
void inode_close(struct inode *);
off_t inode_read_at(struct inode *, void *buffer, size_t size, off_t offset);
off_t inode_write_at(struct inode *, const void *buffer, size_t size, off_t offset);

#pragma once
#include <stdint.h>

#define BLOCK_SECTOR_SIZE 512
typedef uint32_t block_sector_t;

/* A partition: a stretch of a disk. Its sectors count from its own start. */
struct block {
    int disk;
    block_sector_t start;
    block_sector_t size; /* 0 if no such partition was found. */
};

extern struct block filesys_block; /* Holds the file system. */
extern struct block scratch_block; /* Carries files to and from the host. */

void block_find_partitions(int disk);
void block_read(const struct block *, block_sector_t, void *buffer);
void block_write(const struct block *, block_sector_t, const void *buffer);

/* Turns "these bytes of that file" into sectors of the disk. */
#include "filesys/inode.h"
#include <round.h>
#include <string.h>
#include "filesys/free-map.h"
#include "threads/malloc.h"

#define INODE_MAGIC 0x494e4f44 /* "INOD" */

static struct list open_inodes = LIST_INITIALIZER(open_inodes);

/* Every transfer passes through here: a kernel stack has no room to spare. */
static union {
    uint8_t bytes[BLOCK_SECTOR_SIZE];
    struct inode_disk inode;
} staging;

/* Writes a new inode at SECTOR, and zeros over its data. */
void inode_format(block_sector_t sector, block_sector_t start, off_t length)
{
    memset(&staging, 0, sizeof staging);
    for (off_t i = 0; i < DIV_ROUND_UP(length, BLOCK_SECTOR_SIZE); i++)
        block_write(&filesys_block, start + i, &staging);
    staging.inode = (struct inode_disk) {start, length, INODE_MAGIC};
    block_write(&filesys_block, sector, &staging);
}

struct inode *inode_open(block_sector_t sector)
{
    list_for_each(e, &open_inodes) {
        struct inode *inode = list_entry(e, struct inode, elem);
        if (inode->sector == sector) {
            inode->open_cnt++;
            return inode;
        }
    }

    block_read(&filesys_block, sector, &staging);
    struct inode *inode = staging.inode.magic == INODE_MAGIC ? malloc(sizeof *inode) : NULL;
    if (inode != NULL) {
        *inode = (struct inode) {.sector = sector, .open_cnt = 1, .data = staging.inode};
        list_push_back(&open_inodes, &inode->elem);
    }
    return inode;
}

void inode_close(struct inode *inode)
{
    if (inode == NULL || --inode->open_cnt > 0)
        return;
    if (inode->removed) {
        free_map_release(inode->data.start, DIV_ROUND_UP(inode->data.length, BLOCK_SECTOR_SIZE));
        free_map_release(inode->sector, 1);
    }
    list_remove(&inode->elem);
    free(inode);
}

enum direction { FROM_DISK, TO_DISK };

/* Moves up to SIZE bytes, stopping at the end of the file. Returns how many. */
static off_t transfer(struct inode *inode, uint8_t *buffer, size_t size, off_t offset,
                      enum direction direction)
{
    size_t available = offset < inode->data.length ? inode->data.length - offset : 0;
    size_t total = MIN(size, available);

    for (size_t done = 0; done < total;) {
        block_sector_t sector = inode->data.start + (offset + done) / BLOCK_SECTOR_SIZE;
        size_t skip = (offset + done) % BLOCK_SECTOR_SIZE;
        size_t count = MIN(total - done, BLOCK_SECTOR_SIZE - skip);

        if (direction == FROM_DISK || count < BLOCK_SECTOR_SIZE)
            block_read(&filesys_block, sector, &staging);
        if (direction == FROM_DISK) {
            memcpy(buffer + done, staging.bytes + skip, count);
        } else {
            memcpy(staging.bytes + skip, buffer + done, count);
            block_write(&filesys_block, sector, &staging);
        }
        done += count;
    }
    return total;
}

off_t inode_read_at(struct inode *inode, void *buffer, size_t size, off_t offset)
{
    return transfer(inode, buffer, size, offset, FROM_DISK);
}

off_t inode_write_at(struct inode *inode, const void *buffer, size_t size, off_t offset)
{
    return transfer(inode, (void *) buffer, size, offset, TO_DISK);
}

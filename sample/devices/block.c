/* Finds the partitions by the table in each disk's first sector. */
#include "devices/block.h"
#include <debug.h>
#include <stdio.h>
#include "devices/ide.h"

#define FILESYS_PARTITION 0x21
#define SCRATCH_PARTITION 0x22
#define BOOT_SIGNATURE 0xaa55

struct master_boot_record {
    uint8_t loader[446];
    struct partition_entry {
        uint8_t bootable, first_chs[3], type, last_chs[3];
        uint32_t start, size;
    } PACKED partitions[4];
    uint16_t signature;
} PACKED;

struct block filesys_block;
struct block scratch_block;

static void adopt(struct block *block, const char *role, int disk, struct partition_entry entry)
{
    if (block->size != 0)
        return;
    *block = (struct block) {disk, entry.start, entry.size};
    printf("%s: %u sectors on hd%c\n", role, entry.size, 'a' + disk);
}

void block_find_partitions(int disk)
{
    static struct master_boot_record record;

    ide_read(disk, 0, &record);
    for (int i = 0; i < 4 && record.signature == BOOT_SIGNATURE; i++) {
        if (record.partitions[i].type == FILESYS_PARTITION)
            adopt(&filesys_block, "filesys", disk, record.partitions[i]);
        if (record.partitions[i].type == SCRATCH_PARTITION)
            adopt(&scratch_block, "scratch", disk, record.partitions[i]);
    }
}

void block_read(const struct block *block, block_sector_t sector, void *buffer)
{
    ASSERT(sector < block->size);
    ide_read(block->disk, block->start + sector, buffer);
}

void block_write(const struct block *block, block_sector_t sector, const void *buffer)
{
    ASSERT(sector < block->size);
    ide_write(block->disk, block->start + sector, buffer);
}

/* One bit for each sector, set if it is in use. The bits are kept in a file. */
#include "filesys/free-map.h"
#include <debug.h>
#include <round.h>
#include "filesys/filesys.h"
#include "threads/malloc.h"

static uint8_t *bits;
static size_t map_size;
static struct inode *map_inode;

static bool in_use(block_sector_t sector)
{
    return bits[sector / 8] >> sector % 8 & 1;
}

static void mark(block_sector_t start, size_t count, bool used)
{
    for (block_sector_t sector = start; sector < start + count; sector++)
        if (in_use(sector) != used)
            bits[sector / 8] ^= 1 << sector % 8;
    inode_write_at(map_inode, bits, map_size, 0);
}

void free_map_init(bool format)
{
    const block_sector_t map_start = ROOT_DIR_SECTOR + 1;

    map_size = DIV_ROUND_UP(filesys_block.size, 32) * 4;
    bits = calloc(map_size, 1);
    ASSERT(bits != NULL);

    if (format)
        inode_format(FREE_MAP_SECTOR, map_start, map_size);
    map_inode = inode_open(FREE_MAP_SECTOR);
    if (map_inode == NULL)
        PANIC("the disk holds no file system; the option -f makes one");

    if (format)
        mark(0, map_start + DIV_ROUND_UP(map_size, BLOCK_SECTOR_SIZE), true);
    else
        inode_read_at(map_inode, bits, map_size, 0);
}

/* Takes the first COUNT free sectors in a row. */
bool free_map_allocate(size_t count, block_sector_t *start)
{
    *start = 0;
    for (block_sector_t sector = 0; sector - *start < count; sector++) {
        if (sector == filesys_block.size)
            return false;
        if (in_use(sector))
            *start = sector + 1;
    }
    mark(*start, count, true);
    return true;
}

void free_map_release(block_sector_t start, size_t count)
{
    mark(start, count, false);
}

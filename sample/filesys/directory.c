/* The root directory: a file of names, small enough to keep in memory. */
#include "filesys/directory.h"
#include <debug.h>
#include <string.h>
#include "filesys/filesys.h"
#include "filesys/free-map.h"

struct dir_entry root_entries[DIR_SLOTS];
static struct inode *root_inode;

void dir_init(bool format)
{
    block_sector_t start;
    if (format && free_map_allocate(1, &start))
        inode_format(ROOT_DIR_SECTOR, start, sizeof root_entries);

    root_inode = inode_open(ROOT_DIR_SECTOR);
    if (root_inode == NULL)
        PANIC("the disk has no root directory; the option -f makes one");
    inode_read_at(root_inode, root_entries, sizeof root_entries, 0);
}

struct dir_entry *dir_find(const char *name)
{
    for (int slot = 0; slot < DIR_SLOTS; slot++)
        if (root_entries[slot].in_use && strcmp(root_entries[slot].name, name) == 0)
            return &root_entries[slot];
    return NULL;
}

struct dir_entry *dir_free_slot(void)
{
    for (int slot = 0; slot < DIR_SLOTS; slot++)
        if (!root_entries[slot].in_use)
            return &root_entries[slot];
    return NULL;
}

void dir_save(void)
{
    inode_write_at(root_inode, root_entries, sizeof root_entries, 0);
}

/* Files by name. */
#include "filesys/filesys.h"
#include <debug.h>
#include <round.h>
#include <stdio.h>
#include <string.h>
#include "filesys/directory.h"
#include "filesys/free-map.h"

struct lock filesys_lock = LOCK_INITIALIZER(filesys_lock);

void filesys_init(bool format)
{
    if (filesys_block.size == 0)
        PANIC("no disk has a file system partition; pintos --filesys-size=2 adds one");
    if (format)
        printf("Formatting the file system.\n");
    free_map_init(format);
    dir_init(format);
}

static bool make_file(struct dir_entry *entry, const char *name, off_t size)
{
    block_sector_t sector, start;

    if (!free_map_allocate(1, &sector))
        return false;
    if (!free_map_allocate(DIV_ROUND_UP((size_t) size, BLOCK_SECTOR_SIZE), &start)) {
        free_map_release(sector, 1);
        return false;
    }
    inode_format(sector, start, size);

    *entry = (struct dir_entry) {.inode_sector = sector, .in_use = true};
    strlcpy(entry->name, name, sizeof entry->name);
    dir_save();
    return true;
}

bool filesys_create(const char *name, size_t initial_size)
{
    if (name[0] == '\0' || strlen(name) > NAME_MAX || initial_size > INT32_MAX)
        return false;

    lock_acquire(&filesys_lock);
    struct dir_entry *entry = dir_find(name) == NULL ? dir_free_slot() : NULL;
    bool made = entry != NULL && make_file(entry, name, initial_size);
    lock_release(&filesys_lock);
    return made;
}

struct file *filesys_open(const char *name)
{
    lock_acquire(&filesys_lock);
    struct dir_entry *entry = dir_find(name);
    struct inode *inode = entry == NULL ? NULL : inode_open(entry->inode_sector);
    struct file *file = inode == NULL ? NULL : file_open(inode);
    lock_release(&filesys_lock);
    return file;
}

/* The name goes at once; the data stays for those who have the file open. */
bool filesys_remove(const char *name)
{
    lock_acquire(&filesys_lock);
    struct dir_entry *entry = dir_find(name);
    struct inode *inode = entry == NULL ? NULL : inode_open(entry->inode_sector);
    bool found = inode != NULL;
    if (found) {
        entry->in_use = false;
        dir_save();
        inode->removed = true;
        inode_close(inode);
    }
    lock_release(&filesys_lock);
    return found;
}

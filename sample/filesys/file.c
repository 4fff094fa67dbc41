/* Open files. */
#include "filesys/file.h"
#include <round.h>
#include "filesys/filesys.h"
#include "threads/malloc.h"

struct file *file_open(struct inode *inode)
{
    struct file *file = malloc(sizeof *file);
    if (file == NULL)
        inode_close(inode);
    else
        *file = (struct file) {.inode = inode};
    return file;
}

void file_close(struct file *file)
{
    if (file == NULL)
        return;
    lock_acquire(&filesys_lock);
    inode_close(file->inode);
    lock_release(&filesys_lock);
    free(file);
}

off_t file_length(const struct file *file)
{
    return file->inode->data.length;
}

void file_move_to(struct file *file, size_t position)
{
    file->pos = MIN(position, (size_t) file_length(file));
}

off_t file_read(struct file *file, void *buffer, size_t size)
{
    lock_acquire(&filesys_lock);
    off_t got = inode_read_at(file->inode, buffer, size, file->pos);
    lock_release(&filesys_lock);
    file->pos += got;
    return got;
}

off_t file_write(struct file *file, const void *buffer, size_t size)
{
    if (file->deny_write || (size > 0 && file->pos == file_length(file)))
        return -1;
    lock_acquire(&filesys_lock);
    off_t written = inode_write_at(file->inode, buffer, size, file->pos);
    lock_release(&filesys_lock);
    file->pos += written;
    return written;
}

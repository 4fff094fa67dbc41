#pragma once
#include "filesys/inode.h"

/* One opening of a file, with a position of its own. */
struct file {
    struct inode *inode;
    off_t pos; /* Never past the end. */
    bool deny_write;
};

/* Takes over the caller's hold on the inode. The caller holds filesys_lock. */
struct file *file_open(struct inode *);
void file_close(struct file *);

off_t file_length(const struct file *);
void file_move_to(struct file *, size_t position);
off_t file_read(struct file *, void *buffer, size_t size);
/* Returns -1 if the file takes none of the bytes. */
off_t file_write(struct file *, const void *buffer, size_t size);

/* A program never sees a struct file. It gets a number, a descriptor, that
   means something to the running process alone. */
#pragma once
#include "filesys/file.h"

#define FIRST_FILE_FD 2 /* 0 is the keyboard and 1 the console. */
#define MAX_OPEN_FILES 128

struct descriptor {
    int fd;
    struct file *file;
    struct list_elem elem; /* In its process's descriptors. */
};

/* Takes over the file. Returns its descriptor, or -1 after closing it. */
int descriptor_add(struct file *);
/* A null pointer if FD is not open. */
struct file *descriptor_file(int fd);
void descriptor_close(int fd);
void descriptors_close_all(void);

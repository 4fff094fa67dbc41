#include "userprog/descriptors.h"
#include "threads/malloc.h"
#include "userprog/process.h"

static struct list *own_descriptors(void)
{
    return &thread_current()->process->descriptors;
}

static struct descriptor *find(int fd)
{
    list_for_each(e, own_descriptors()) {
        struct descriptor *descriptor = list_entry(e, struct descriptor, elem);
        if (descriptor->fd == fd)
            return descriptor;
    }
    return NULL;
}

int descriptor_add(struct file *file)
{
    /* The list is in order, so its first gap is the lowest free number. */
    struct list *list = own_descriptors();
    struct list_elem *gap = list_begin(list);
    int fd = FIRST_FILE_FD;
    for (; gap != list_end(list) && list_entry(gap, struct descriptor, elem)->fd == fd; fd++)
        gap = gap->next;

    bool has_room = fd < FIRST_FILE_FD + MAX_OPEN_FILES;
    struct descriptor *descriptor = has_room ? malloc(sizeof *descriptor) : NULL;
    if (descriptor == NULL) {
        file_close(file);
        return -1;
    }
    descriptor->fd = fd;
    descriptor->file = file;
    list_insert(gap, &descriptor->elem);
    return fd;
}

struct file *descriptor_file(int fd)
{
    struct descriptor *descriptor = find(fd);
    return descriptor == NULL ? NULL : descriptor->file;
}

static void discard(struct descriptor *descriptor)
{
    list_remove(&descriptor->elem);
    file_close(descriptor->file);
    free(descriptor);
}

void descriptor_close(int fd)
{
    struct descriptor *descriptor = find(fd);
    if (descriptor != NULL)
        discard(descriptor);
}

void descriptors_close_all(void)
{
    while (!list_empty(own_descriptors()))
        discard(list_entry(list_begin(own_descriptors()), struct descriptor, elem));
}

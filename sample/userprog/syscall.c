/* The kernel's side of system calls. The program's side is lib/user/syscall.c.

   Set a breakpoint in syscall_handler() and look at the call stack: above the
   interrupt are these frames, on the kernel stack; below it are the program's,
   on the user stack. */
#include "userprog/syscall.h"
#include <console.h>
#include <stdio.h>
#include <syscall-nr.h>
#include "devices/shutdown.h"
#include "devices/timer.h"
#include "filesys/filesys.h"
#include "threads/interrupt.h"
#include "userprog/descriptors.h"
#include "userprog/process.h"
#include "userprog/user-memory.h"

#define SYSCALL_VECTOR 0x30

static void sys_sleep(int millis)
{
    if (millis > 0)
        timer_pause(millis);
}

static int sys_open(const char *name)
{
    struct file *file = filesys_open(name);
    return file == NULL ? -1 : descriptor_add(file);
}

static int sys_filesize(int fd)
{
    struct file *file = descriptor_file(fd);
    return file == NULL ? -1 : file_length(file);
}

static int sys_read(int fd, void *buffer, unsigned size)
{
    if (fd == STDIN_FILENO)
        return console_read(buffer, size);
    struct file *file = descriptor_file(fd);
    return file == NULL ? -1 : file_read(file, buffer, size);
}

static int sys_write(int fd, const void *buffer, unsigned size)
{
    if (fd == STDOUT_FILENO) {
        putbuf(buffer, size);
        return size;
    }
    struct file *file = descriptor_file(fd);
    return file == NULL ? -1 : file_write(file, buffer, size);
}

static void sys_seek(int fd, unsigned position)
{
    struct file *file = descriptor_file(fd);
    if (file != NULL)
        file_move_to(file, position);
}

static int sys_tell(int fd)
{
    struct file *file = descriptor_file(fd);
    return file == NULL ? -1 : file->pos;
}

/* A word of the user stack: 0 is the call's number, 1 its first argument. */
static uint32_t word(const struct intr_frame *f, int index)
{
    return *(const uint32_t *) user_readable((uintptr_t) f->esp + 4 * index, 4);
}

static void syscall_handler(struct intr_frame *f)
{
    int number = word(f, 0);

    switch (number) {
    case SYS_HALT:
        shutdown_power_off();
        break;
    case SYS_EXIT:
        process_end(word(f, 1));
        break;
    case SYS_EXEC:
        f->eax = process_execute(user_string(word(f, 1)));
        break;
    case SYS_WAIT:
        f->eax = process_wait(word(f, 1));
        break;
    case SYS_CREATE:
        f->eax = filesys_create(user_string(word(f, 1)), word(f, 2));
        break;
    case SYS_REMOVE:
        f->eax = filesys_remove(user_string(word(f, 1)));
        break;
    case SYS_OPEN:
        f->eax = sys_open(user_string(word(f, 1)));
        break;
    case SYS_FILESIZE:
        f->eax = sys_filesize(word(f, 1));
        break;
    case SYS_READ:
        f->eax = sys_read(word(f, 1), user_writable(word(f, 2), word(f, 3)), word(f, 3));
        break;
    case SYS_WRITE:
        f->eax = sys_write(word(f, 1), user_readable(word(f, 2), word(f, 3)), word(f, 3));
        break;
    case SYS_SEEK:
        sys_seek(word(f, 1), word(f, 2));
        break;
    case SYS_TELL:
        f->eax = sys_tell(word(f, 1));
        break;
    case SYS_CLOSE:
        descriptor_close(word(f, 1));
        break;
    case SYS_SLEEP:
        sys_sleep(word(f, 1));
        break;
    default:
        printf("There is no system call %d.\n", number);
        process_end(-1);
    }
}

void syscall_init(void)
{
    intr_on_user_trap(SYSCALL_VECTOR, syscall_handler);
}

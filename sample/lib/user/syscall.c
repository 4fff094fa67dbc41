/* The program's side of system calls. The kernel's side is userprog/syscall.c. */
#include <syscall-nr.h>
#include <syscall.h>

/* Pushes three arguments, last first, then the call's number, and enters the
   kernel. The result comes back in %eax. A call ignores the arguments that it
   has no use for. */
#define TRAP(number, first, second, third)                                          \
    ({                                                                              \
        int result;                                                                 \
        asm volatile("pushl %4; pushl %3; pushl %2; pushl %1\n"                     \
                     "int $0x30\n"                                                  \
                     "addl $16, %%esp"                                              \
                     : "=a"(result)                                                 \
                     : "i"(number), "g"(first), "g"(second), "g"(third)             \
                     : "memory");                                                   \
        result;                                                                     \
    })

void halt(void)
{
    TRAP(SYS_HALT, 0, 0, 0);
    __builtin_trap();
}

void sleep(int millis)
{
    TRAP(SYS_SLEEP, millis, 0, 0);
}

void exit(int status)
{
    TRAP(SYS_EXIT, status, 0, 0);
    __builtin_trap();
}

pid_t exec(const char *cmd_line)
{
    return TRAP(SYS_EXEC, cmd_line, 0, 0);
}

int wait(pid_t pid)
{
    return TRAP(SYS_WAIT, pid, 0, 0);
}

bool create(const char *file, unsigned initial_size)
{
    return TRAP(SYS_CREATE, file, initial_size, 0);
}

bool remove(const char *file)
{
    return TRAP(SYS_REMOVE, file, 0, 0);
}

int open(const char *file)
{
    return TRAP(SYS_OPEN, file, 0, 0);
}

void close(int fd)
{
    TRAP(SYS_CLOSE, fd, 0, 0);
}

int read(int fd, void *buffer, unsigned size)
{
    return TRAP(SYS_READ, fd, buffer, size);
}

int write(int fd, const void *buffer, unsigned size)
{
    return TRAP(SYS_WRITE, fd, buffer, size);
}

int filesize(int fd)
{
    return TRAP(SYS_FILESIZE, fd, 0, 0);
}

void seek(int fd, unsigned position)
{
    TRAP(SYS_SEEK, fd, position, 0);
}

unsigned tell(int fd)
{
    return TRAP(SYS_TELL, fd, 0, 0);
}

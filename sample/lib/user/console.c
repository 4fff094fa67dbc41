#include <stdio.h>
#include <syscall.h>

/* Where a program's printf() ends up. */
void putbuf(const char *buffer, size_t size)
{
    write(STDOUT_FILENO, buffer, size);
}

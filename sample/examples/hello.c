/* The smallest program: one system call, and the exit() that follows main(). */
#include <stdio.h>
#include <syscall.h>

int main(void)
{
    write(STDOUT_FILENO, "Hello, world!\n", 14);
    return 0;
}

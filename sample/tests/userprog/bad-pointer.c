/* A program that asks the kernel to print the kernel's own memory is ended. */
#include <stdio.h>
#include <syscall.h>

int main(void)
{
    write(STDOUT_FILENO, (void *) 0xc0020000, 16);
    printf("still alive\n");
    return 0;
}

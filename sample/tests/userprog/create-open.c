/* A name can be created once, and opened only after that. */
#include <stdio.h>
#include <syscall.h>

int main(void)
{
    printf("open before create: %d\n", open("new"));
    printf("create: %d\n", create("new", 100));
    printf("create again: %d\n", create("new", 5));
    printf("size: %d\n", filesize(open("new")));
    return 0;
}

/* What is written across several sectors can be read back. */
#include <stdio.h>
#include <string.h>
#include <syscall.h>

static char pattern[1500], copy[1500];

int main(void)
{
    for (size_t i = 0; i < sizeof pattern; i++)
        pattern[i] = i % 251;

    create("data", 100 + sizeof pattern);
    int fd = open("data");
    seek(fd, 100);
    printf("write: %d\n", write(fd, pattern, sizeof pattern));
    printf("write at the end: %d\n", write(fd, pattern, 1));
    seek(fd, 100);
    printf("read: %d\n", read(fd, copy, sizeof copy));
    printf("same: %d\n", memcmp(pattern, copy, sizeof copy) == 0);
    return 0;
}

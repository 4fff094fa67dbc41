/* Prints the files that its arguments name. */
#include <stdio.h>
#include <syscall.h>

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        int fd = open(argv[i]);
        if (fd == -1) {
            printf("cat: cannot open %s\n", argv[i]);
            return 1;
        }

        char buffer[256];
        for (int got; (got = read(fd, buffer, sizeof buffer)) > 0;)
            write(STDOUT_FILENO, buffer, got);
        close(fd);
    }
    return 0;
}

#include <syscall.h>

int main(int argc, char **argv);
void _start(int argc, char **argv);

/* A program begins here. It has nowhere to return to, so it must exit. */
void _start(int argc, char **argv)
{
    int status = main(argc, argv);
    exit(status);
}

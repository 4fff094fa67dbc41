/* Sleeps for as many milliseconds as its argument says, or for a second. */
#include <stdio.h>
#include <stdlib.h>
#include <syscall.h>

int main(int argc, char **argv)
{
    int millis = argc > 1 ? atoi(argv[1]) : 1000;

    printf("Sleeping for %d ms...\n", millis);
    sleep(millis);
    printf("Awake.\n");
    return 0;
}

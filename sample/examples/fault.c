/* Writes through a null pointer. The kernel ends the process and lives on. */
#include <stdio.h>

static int *volatile nowhere;

static void store(int *where, int value)
{
    *where = value;
}

int main(void)
{
    printf("Writing through a null pointer...\n");
    store(nowhere, 42);
    printf("This line is never printed.\n");
    return 0;
}

/* Started by `parent`. All four children have `counter` at the same address,
   yet each counts alone. They count for long enough to be preempted. */
#include <stdio.h>
#include <stdlib.h>

#define ROUNDS 1000000

static volatile int counter;

int main(int argc, char **argv)
{
    int number = argc > 1 ? atoi(argv[1]) : 0;

    while (counter < ROUNDS)
        counter++;
    printf("child %d done\n", number);
    return number;
}

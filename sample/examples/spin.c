/* Never ends. Press Pause and look at `counter`. */
#include <stdio.h>

volatile unsigned counter;

int main(void)
{
    printf("Spinning...\n");
    for (;;)
        counter++;
}

/* A workload defines work(). The benchmark times it between the two lines that main prints, and
   compares the checksum across emulators. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static uint32_t work(void);

static uint32_t random_state = 1;

static inline __attribute__((always_inline)) uint32_t next_random(void)
{
    random_state = random_state * 1664525 + 1013904223;
    return random_state >> 8;
}

int main(void)
{
    printf("work begins\n");
    printf("work ends %u\n", work());
    return 0;
}

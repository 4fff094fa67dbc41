/* Byte stores in tight loops. */
#include "workload.h"

#define LIMIT 500000
static char composite[LIMIT];

static uint32_t work(void)
{
    uint32_t primes = 0;
    for (int round = 0; round < 120; round++) {
        for (int n = 0; n < LIMIT; n++)
            composite[n] = 0;
        for (int n = 2; n < LIMIT; n++) {
            if (composite[n])
                continue;
            primes++;
            for (int multiple = 2 * n; multiple < LIMIT; multiple += n)
                composite[multiple] = 1;
        }
    }
    return primes;
}

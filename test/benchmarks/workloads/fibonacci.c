/* Nothing but calls and returns. */
#include "workload.h"

static uint32_t fibonacci(int n)
{
    return n < 2 ? (uint32_t)n : fibonacci(n - 1) + fibonacci(n - 2);
}

static uint32_t work(void)
{
    return fibonacci(36);
}

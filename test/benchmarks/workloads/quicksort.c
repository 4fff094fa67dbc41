/* Unpredictable branches, and a comparison through a function pointer. */
#include "workload.h"

#define COUNT 50000
static int items[COUNT];

static int compare(const int *left, const int *right)
{
    return *left < *right ? -1 : *left > *right;
}

static int (*volatile order)(const int *, const int *) = compare;

static void sort(int *first, int *last)
{
    while (first < last) {
        int pivot = first[(last - first) / 2], *low = first, *high = last;
        while (low <= high) {
            while (order(low, &pivot) < 0)
                low++;
            while (order(high, &pivot) > 0)
                high--;
            if (low <= high) {
                int moved = *low;
                *low++ = *high;
                *high-- = moved;
            }
        }
        sort(first, high);
        first = low;
    }
}

static uint32_t work(void)
{
    uint32_t sum = 0;
    for (int round = 0; round < 30; round++) {
        for (int i = 0; i < COUNT; i++)
            items[i] = next_random();
        sort(items, items + COUNT - 1);
        sum += items[round * 1000];
    }
    return sum;
}

/* Dynamic programming over bytes and 16-bit cells. */
#include "workload.h"

#define LENGTH 2000
static char first[LENGTH], second[LENGTH];
static uint16_t rows[2][LENGTH + 1];

static uint32_t distance(void)
{
    for (int j = 0; j <= LENGTH; j++)
        rows[0][j] = j;
    for (int i = 1; i <= LENGTH; i++) {
        uint16_t *above = rows[(i - 1) & 1], *row = rows[i & 1];
        row[0] = i;
        for (int j = 1; j <= LENGTH; j++) {
            int best = above[j - 1] + (first[i - 1] != second[j - 1]);
            if (above[j] + 1 < best)
                best = above[j] + 1;
            if (row[j - 1] + 1 < best)
                best = row[j - 1] + 1;
            row[j] = best;
        }
    }
    return rows[LENGTH & 1][LENGTH];
}

static uint32_t work(void)
{
    uint32_t sum = 0;
    for (int round = 0; round < 10; round++) {
        for (int i = 0; i < LENGTH; i++)
            first[i] = 'a' + next_random() % 4, second[i] = 'a' + next_random() % 4;
        sum += distance();
    }
    return sum;
}

/* A cellular automaton, compiled as some courses do: without optimization. */
#pragma GCC optimize("O0")
#include "workload.h"

#define SIDE 96
static char cells[2][SIDE][SIDE];

static int neighbours(int side, int y, int x)
{
    int count = -cells[side][y][x];
    for (int dy = SIDE - 1; dy <= SIDE + 1; dy++)
        for (int dx = SIDE - 1; dx <= SIDE + 1; dx++)
            count += cells[side][(y + dy) % SIDE][(x + dx) % SIDE];
    return count;
}

static uint32_t work(void)
{
    uint32_t alive = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        cells[0][i / SIDE][i % SIDE] = next_random() % 3 == 0;
    for (int turn = 0; turn < 200; turn++)
        for (int y = 0; y < SIDE; y++)
            for (int x = 0; x < SIDE; x++) {
                int count = neighbours(turn & 1, y, x);
                alive += cells[!(turn & 1)][y][x] = (count | cells[turn & 1][y][x]) == 3;
            }
    return alive;
}

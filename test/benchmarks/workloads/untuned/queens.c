/* Backtracking through small functions. */
#include "workload.h"

#define N 11
static int column_of[N];

static int is_safe(int row, int column)
{
    for (int above = 0; above < row; above++) {
        int aside = column_of[above] - column;
        if (aside == 0 || aside == row - above || aside == above - row)
            return 0;
    }
    return 1;
}

static uint32_t place(int row)
{
    uint32_t found = row == N;
    for (int column = 0; row < N && column < N; column++)
        if (is_safe(row, column)) {
            column_of[row] = column;
            found += place(row + 1);
        }
    return found;
}

static uint32_t work(void)
{
    uint32_t found = 0;
    for (int round = 0; round < 6; round++)
        found += place(0);
    return found;
}

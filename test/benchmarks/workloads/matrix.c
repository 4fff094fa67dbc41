/* Nested loops of loads and multiplications. */
#include "workload.h"

#define N 128
static uint32_t a[N][N], b[N][N], product[N][N];

static uint32_t work(void)
{
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            a[i][j] = next_random(), b[i][j] = next_random();
    for (int round = 0; round < 64; round++) {
        for (int i = 0; i < N; i++)
            for (int j = 0; j < N; j++) {
                uint32_t sum = 0;
                for (int k = 0; k < N; k++)
                    sum += a[i][k] * b[k][j];
                product[i][j] = sum;
            }
        a[round][round] = product[round][1];
    }
    return product[63][7] ^ product[5][100];
}

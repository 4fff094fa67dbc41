/* Rotations, 64-bit sums and table look-ups, as in a checksum or a cipher. */
#include "workload.h"

static uint8_t data[65536];
static uint32_t table[256];

static uint32_t work(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (int bit = 0; bit < 8; bit++)
            value = value & 1 ? value >> 1 ^ 0xedb88320 : value >> 1;
        table[byte] = value;
    }
    for (unsigned i = 0; i < sizeof data; i++)
        data[i] = next_random();
    uint32_t check = ~0u, mixed = 0;
    uint64_t total = 0;
    for (int round = 0; round < 800; round++)
        for (unsigned i = 0; i < sizeof data; i++) {
            check = table[(check ^ data[i]) & 255] ^ check >> 8;
            mixed = (mixed << 7 | mixed >> 25) + check;
            total += (uint64_t)mixed * data[i];
        }
    return check ^ mixed ^ (uint32_t)(total >> 20);
}

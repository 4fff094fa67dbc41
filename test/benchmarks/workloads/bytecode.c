/* An interpreter: one indirect jump for each few instructions. */
#include "workload.h"

enum { PUSH, ADD, XOR, ROTATE, DUPLICATE, SWAP, MULTIPLY, DROP, REPEAT };

static const unsigned char program[] = {
    DUPLICATE, PUSH, 7, MULTIPLY, SWAP, ROTATE, XOR, PUSH, 3, ADD, DUPLICATE, DROP, REPEAT,
};

static uint32_t work(void)
{
    uint32_t stack[8] = {1}, *top = stack, other;
    const unsigned char *next = program;
    for (int rounds = 8000000; rounds > 0;) {
        switch (*next++) {
        case PUSH: *++top = *next++; break;
        case ADD: top--, top[0] += top[1]; break;
        case XOR: top--, top[0] ^= top[1]; break;
        case MULTIPLY: top--, top[0] *= top[1]; break;
        case ROTATE: *top = *top << 5 | *top >> 27; break;
        case DUPLICATE: top++, top[0] = top[-1]; break;
        case SWAP: other = top[0], top[0] = top[-1], top[-1] = other; break;
        case DROP: top--; break;
        case REPEAT: next = program, rounds--; break;
        }
    }
    return *top;
}

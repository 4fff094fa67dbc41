/* Variables of many types, to look at in the debugger. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum colour { RED, GREEN, BLUE };

struct point {
    int x, y;
};

struct shape {
    const char *name;
    enum colour colour;
    struct point corners[2];
    unsigned visible : 1, layer : 3;
    struct shape *next;
};

union word {
    uint32_t whole;
    uint8_t bytes[4];
};

static struct shape window = {"window", BLUE, {{2, 2}, {4, 5}}, 1, 2, NULL};
struct shape house = {"house", RED, {{0, 0}, {10, 8}}, 1, 1, &window};
int primes[] = {2, 3, 5, 7, 11};
int64_t big = -5000000000;

static int area(const struct shape *shape)
{
    int width = shape->corners[1].x - shape->corners[0].x;
    int height = shape->corners[1].y - shape->corners[0].y;
    return width * height;
}

static int factorial(int n)
{
    if (n <= 1)
        return 1;
    return n * factorial(n - 1);
}

int main(void)
{
    char greeting[] = "hello";
    union word word = {0x11223344};
    bool little_endian = word.bytes[0] == 0x44;
    int (*measure)(const struct shape *) = area;
    int total = 0;

    for (struct shape *shape = &house; shape != NULL; shape = shape->next)
        total += measure(shape);

    int product = factorial(primes[2]);
    printf("%s: area %d, 5! = %d, big = %lld, %s-endian\n", greeting, total, product, big,
           little_endian ? "little" : "big");
    return 0;
}

/* Chasing pointers, with a comparison that is called through a pointer. */
#include "workload.h"

#define NODES 8192

struct node {
    struct node *child[2];
    uint32_t key, hits;
};

static struct node nodes[NODES], *root;
static int used;

static int by_value(uint32_t a, uint32_t b)
{
    return a < b ? -1 : a > b;
}

static int (*volatile compare)(uint32_t, uint32_t) = by_value;

static struct node *find_or_add(uint32_t key)
{
    struct node **link = &root;
    for (int order; *link && (order = compare(key, (*link)->key)) != 0;)
        link = &(*link)->child[order > 0];
    if (!*link)
        (*link = &nodes[used++])->key = key;
    return *link;
}

static uint32_t work(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 2000000; i++)
        sum += ++find_or_add(next_random() % NODES)->hits;
    return sum;
}

/* The kernel's heap. A page is cut into blocks of one size, a power of two,
   and stays that way. A block too large for that gets pages of its own. */
#include "threads/malloc.h"
#include <debug.h>
#include <round.h>
#include <string.h>
#include "threads/palloc.h"
#include "threads/synch.h"

#define SMALLEST_BLOCK 16
#define BIN_COUNT 7
#define BLOCK_SIZE(bin) ((size_t) SMALLEST_BLOCK << (bin))
#define HEAP_MAGIC 0x48454150 /* "HEAP" */

/* Starts each heap page, where free() can find it by rounding down. */
struct heap_page {
    unsigned magic;
    unsigned bin;    /* BIN_COUNT for a large block. */
    size_t page_cnt;
};

struct free_block {
    struct free_block *next;
};

static struct free_block *bins[BIN_COUNT];
static struct lock heap_lock = LOCK_INITIALIZER(heap_lock);

/* Returns the room that follows the new pages' header. */
static void *grow_heap(unsigned bin, size_t page_cnt)
{
    struct heap_page *page = palloc_get_multiple(0, page_cnt);
    if (page == NULL)
        return NULL;
    *page = (struct heap_page) {HEAP_MAGIC, bin, page_cnt};
    return page + 1;
}

static void put_in_bin(unsigned bin, struct free_block *block)
{
    block->next = bins[bin];
    bins[bin] = block;
}

static void refill_bin(unsigned bin)
{
    uint8_t *room = grow_heap(bin, 1);
    size_t count = (PGSIZE - sizeof(struct heap_page)) / BLOCK_SIZE(bin);
    while (room != NULL && count-- > 0)
        put_in_bin(bin, (struct free_block *) (room + count * BLOCK_SIZE(bin)));
}

void *malloc(size_t size)
{
    if (size == 0 || size > INT32_MAX)
        return NULL;

    unsigned bin = 0;
    while (bin < BIN_COUNT && BLOCK_SIZE(bin) < size)
        bin++;
    if (bin == BIN_COUNT)
        return grow_heap(bin, DIV_ROUND_UP(sizeof(struct heap_page) + size, PGSIZE));

    lock_acquire(&heap_lock);
    if (bins[bin] == NULL)
        refill_bin(bin);
    struct free_block *block = bins[bin];
    if (block != NULL)
        bins[bin] = block->next;
    lock_release(&heap_lock);
    return block;
}

void *calloc(size_t count, size_t size)
{
    size_t total;
    if (__builtin_mul_overflow(count, size, &total))
        return NULL;
    void *p = malloc(total);
    return p == NULL ? NULL : memset(p, 0, total);
}

void free(void *p)
{
    if (p == NULL)
        return;
    struct heap_page *page = pg_round_down(p);
    ASSERT(page->magic == HEAP_MAGIC);

    if (page->bin == BIN_COUNT) {
        palloc_free_multiple(page, page->page_cnt);
    } else {
        memset(p, FREED_BYTE, BLOCK_SIZE(page->bin));
        lock_acquire(&heap_lock);
        put_in_bin(page->bin, p);
        lock_release(&heap_lock);
    }
}

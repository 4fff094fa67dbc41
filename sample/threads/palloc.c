/* Hands out the pages of RAM above the first megabyte. */
#include "threads/palloc.h"
#include <debug.h>
#include <stdbool.h>
#include <string.h>
#include "threads/init.h"
#include "threads/interrupt.h"

#define MAX_RAM_PAGES (64 * 1024 * 1024 / PGSIZE)
#define FIRST_PAGE (1024 * 1024 / PGSIZE)

static bool page_taken[MAX_RAM_PAGES];

/* Processes get only the pages from here up, so they cannot starve the kernel. */
static size_t first_user_page;

void palloc_init(void)
{
    if (init_ram_pages > MAX_RAM_PAGES)
        init_ram_pages = MAX_RAM_PAGES;
    first_user_page = (FIRST_PAGE + init_ram_pages) / 2;
}

/* Takes the first COUNT free pages in a row between FROM and TO. */
static void *take_pages(size_t from, size_t to, size_t count)
{
    size_t free_in_a_row = 0;
    for (size_t page = from; page < to; page++) {
        free_in_a_row = page_taken[page] ? 0 : free_in_a_row + 1;
        if (free_in_a_row == count) {
            size_t first = page + 1 - count;
            memset(&page_taken[first], true, count);
            return ptov(first * PGSIZE);
        }
    }
    return NULL;
}

void *palloc_get_multiple(enum palloc_flags flags, size_t page_cnt)
{
    enum intr_level before = intr_disable();
    void *pages = flags & PAL_USER ? take_pages(first_user_page, init_ram_pages, page_cnt)
                                   : take_pages(FIRST_PAGE, first_user_page, page_cnt);
    intr_set_level(before);

    if (pages == NULL && (flags & PAL_ASSERT))
        PANIC("out of memory");
    if (pages != NULL && (flags & PAL_ZERO))
        memset(pages, 0, page_cnt * PGSIZE);
    return pages;
}

void *palloc_get_page(enum palloc_flags flags)
{
    return palloc_get_multiple(flags, 1);
}

void palloc_free_multiple(void *pages, size_t page_cnt)
{
    if (pages == NULL)
        return;
    size_t first = vtop(pages) / PGSIZE;
    ASSERT(pg_ofs(pages) == 0 && first + page_cnt <= init_ram_pages);

    memset(pages, FREED_BYTE, page_cnt * PGSIZE);
    for (size_t page = first; page < first + page_cnt; page++) {
        ASSERT(page_taken[page]);
        page_taken[page] = false;
    }
}

void palloc_free_page(void *page)
{
    palloc_free_multiple(page, 1);
}

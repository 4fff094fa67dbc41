#pragma once
#include <stddef.h>
#include "threads/vaddr.h"

/* Freed memory is filled with this, so that a stale pointer soon shows. */
#define FREED_BYTE 0xcc

enum palloc_flags {
    PAL_ASSERT = 1, /* Panic rather than return a null pointer. */
    PAL_ZERO = 2,   /* Fill with zeros. */
    PAL_USER = 4,   /* For a process to use. */
};

void palloc_init(void);
void *palloc_get_page(enum palloc_flags);
void *palloc_get_multiple(enum palloc_flags, size_t page_cnt);
void palloc_free_page(void *page);
void palloc_free_multiple(void *pages, size_t page_cnt);

#pragma once
#include <stdbool.h>
#include <stdint.h>

/* The address space of kernel threads, and the upper part of all others. */
extern uint32_t *init_page_dir;

void paging_init(void);

uint32_t *pagedir_create(void);
void pagedir_destroy(uint32_t *pd);
void pagedir_activate(uint32_t *pd);

/* Makes sure that a page lies at a user address. Returns the kernel's pointer
   to that same byte, or a null pointer if memory has run out. */
void *pagedir_provide(uint32_t *pd, const void *address, bool writable);
bool pagedir_allows(uint32_t *pd, const void *address, bool writing);

/* Address spaces. The top ten bits of an address pick a page table from the
   directory, the next ten a page from that table, the last twelve a byte. */
#include "userprog/pagedir.h"
#include <string.h>
#include "threads/init.h"
#include "threads/palloc.h"

#define ENTRIES 1024
#define DIRECTORY_INDEX(address) ((uintptr_t) (address) >> 22)
#define TABLE_INDEX(address) ((uintptr_t) (address) >> 12 & (ENTRIES - 1))

/* An entry is a physical page address, with flags in its low bits. */
#define PTE_P 1 /* Present. */
#define PTE_W 2 /* Writable. */
#define PTE_U 4 /* Open to user mode. */
#define TARGET(entry) ptov(pg_round_down(entry))

extern char _start[], _end_kernel_text[]; /* From kernel.lds. */

uint32_t *init_page_dir;

/* The table entry for ADDRESS. Makes its page table if there is none. */
static uint32_t *make_entry(uint32_t *pd, const void *address)
{
    uint32_t *slot = &pd[DIRECTORY_INDEX(address)];
    if (!(*slot & PTE_P)) {
        void *table = palloc_get_page(PAL_ZERO);
        if (table == NULL)
            return NULL;
        *slot = vtop(table) | PTE_P | PTE_W | PTE_U;
    }
    return (uint32_t *) TARGET(*slot) + TABLE_INDEX(address);
}

void paging_init(void)
{
    init_page_dir = palloc_get_page(PAL_ASSERT | PAL_ZERO);
    for (char *page = ptov(0); vtop(page) / PGSIZE < init_ram_pages; page += PGSIZE) {
        bool is_code = page >= _start && page < _end_kernel_text;
        *make_entry(init_page_dir, page) = vtop(page) | PTE_P | (is_code ? 0 : PTE_W);
    }
    pagedir_activate(NULL);
}

uint32_t *pagedir_create(void)
{
    uint32_t *pd = palloc_get_page(0);
    return pd == NULL ? NULL : memcpy(pd, init_page_dir, PGSIZE);
}

/* Frees the user pages, their tables and the directory. PD must not be active. */
void pagedir_destroy(uint32_t *pd)
{
    for (size_t i = 0; pd != NULL && i < DIRECTORY_INDEX(PHYS_BASE); i++) {
        if (!(pd[i] & PTE_P))
            continue;
        uint32_t *table = TARGET(pd[i]);
        for (size_t j = 0; j < ENTRIES; j++)
            if (table[j] & PTE_P)
                palloc_free_page(TARGET(table[j]));
        palloc_free_page(table);
    }
    palloc_free_page(pd);
}

/* A null pointer stands for the kernel's own address space. */
void pagedir_activate(uint32_t *pd)
{
    asm volatile("movl %0, %%cr3" : : "r"(vtop(pd == NULL ? init_page_dir : pd)) : "memory");
}

void *pagedir_provide(uint32_t *pd, const void *address, bool writable)
{
    uint32_t *entry = make_entry(pd, address);
    if (entry == NULL)
        return NULL;
    if (!(*entry & PTE_P)) {
        void *page = palloc_get_page(PAL_USER | PAL_ZERO);
        if (page == NULL)
            return NULL;
        *entry = vtop(page) | PTE_P | PTE_U;
    }
    if (writable)
        *entry |= PTE_W;
    return (uint8_t *) TARGET(*entry) + pg_ofs(address);
}

/* Could the process itself read, or write, that byte? */
bool pagedir_allows(uint32_t *pd, const void *address, bool writing)
{
    uint32_t needed = PTE_P | PTE_U | (writing ? PTE_W : 0);
    uint32_t slot = pd[DIRECTORY_INDEX(address)];
    return (slot & PTE_P) && (((uint32_t *) TARGET(slot))[TABLE_INDEX(address)] & needed) == needed;
}

/* Segments. Each spans all memory: they serve only to set the privilege level,
   0 for the kernel and 3 for user programs. Paging does the protecting. */
#include "userprog/gdt.h"
#include <stdint.h>
#include "threads/loader.h"

#define CODE 0x9a
#define DATA 0x92
#define TASK_STATE 0x89
#define RING_3 0x60
#define ALL_MEMORY_32_BIT 0xcf

struct segment {
    uint16_t limit, base_low;
    uint8_t base_middle, access, flags, base_high;
};

#define FLAT(kind) {.limit = 0xffff, .access = (kind), .flags = ALL_MEMORY_32_BIT}

static struct segment gdt[] = {
    [SEL_KCSEG / 8] = FLAT(CODE),
    [SEL_KDSEG / 8] = FLAT(DATA),
    [SEL_UCSEG / 8] = FLAT(CODE | RING_3),
    [SEL_UDSEG / 8] = FLAT(DATA | RING_3),
    [SEL_TSS / 8] = {.access = TASK_STATE},
};

/* The task-state segment. An I/O map that lies past its end forbids all ports. */
static struct tss {
    uint32_t link;
    void *esp0;
    uint32_t ss0;
    uint16_t unused[45];
    uint16_t io_map;
} tss = {.ss0 = SEL_KDSEG, .io_map = sizeof tss};

void gdt_init(void)
{
    uintptr_t base = (uintptr_t) &tss;
    gdt[SEL_TSS / 8] = (struct segment) {sizeof tss - 1, base, base >> 16, TASK_STATE, 0, base >> 24};

    uint16_t pointer[3] = {sizeof gdt - 1, (uintptr_t) gdt, (uintptr_t) gdt >> 16};
    asm volatile("lgdt %0; ltr %w1" : : "m"(pointer), "r"(SEL_TSS) : "memory");
}

void tss_set_kernel_stack(void *top)
{
    tss.esp0 = top;
}

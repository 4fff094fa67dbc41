/* What happens when an instruction cannot be carried out. */
#include "userprog/exception.h"
#include <stdio.h>
#include "threads/interrupt.h"
#include "threads/loader.h"
#include "userprog/process.h"

#define EXCEPTION_COUNT 0x20
#define PAGE_FAULT 14

/* Bits of a page fault's error code. */
#define PAGE_WAS_PRESENT 1
#define ACCESS_WAS_WRITE 2

/* A program's fault ends the program. The kernel's own ends everything. */
static void kill(struct intr_frame *f)
{
    if (f->cs != SEL_UCSEG)
        PANIC("exception %u in the kernel, at %p", f->vec_no, f->eip);

    intr_set_level(INTR_ON);
    printf("%s: stopped by exception %u at %p\n", thread_current()->name, f->vec_no, f->eip);
    process_end(-1);
}

static void page_fault(struct intr_frame *f)
{
    void *fault_addr;
    asm volatile("movl %%cr2, %0" : "=r"(fault_addr));

    printf("Page fault at %p: %s a page that is %s.\n", fault_addr,
           f->error_code & ACCESS_WAS_WRITE ? "writing" : "reading",
           f->error_code & PAGE_WAS_PRESENT ? "protected" : "not there");
    kill(f);
}

void exception_init(void)
{
    for (int vector = 0; vector < EXCEPTION_COUNT; vector++)
        intr_on_exception(vector, vector == PAGE_FAULT ? page_fault : kill);
}

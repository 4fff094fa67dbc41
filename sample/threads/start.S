/* The kernel's first instructions: from real mode to protected mode, then on
   to paging, then to main(). */
#include "threads/loader.h"

/* Until paging is on, a symbol is not where it was linked to be. */
#define PHYSICAL(symbol) ((symbol) - LOADER_PHYS_BASE)
#define IN_SEGMENT(symbol) (PHYSICAL(symbol) - LOADER_KERN_BASE)

#define MAIN_THREAD_PAGE 0xe000
#define BOOT_DIRECTORY 0xf000
#define BOOT_TABLE 0x10000
#define PRESENT_WRITABLE 3

#define CR0_PE 0x00000001 /* Protected mode. */
#define CR0_EM 0x00000004 /* Floating-point instructions fault. */
#define CR0_WP 0x00010000 /* Read-only pages hold for the kernel too. */
#define CR0_PG 0x80000000 /* Paging. */

        .section .start, "ax"
        .code16
        .globl start
        .func start
start:
        movb $0x88, %ah                 /* BIOS: kB of RAM above the first MB. */
        int $0x15
        movzwl %ax, %ebx
        cli

        /* The keyboard controller guards address line 20. */
        movb $0xd1, %al
        outb %al, $0x64
        movb $0xdf, %al
        outb %al, $0x60

        addr32 lgdtl %cs:IN_SEGMENT(boot_gdt_pointer)
        movl %cr0, %eax
        orl $CR0_PE | CR0_EM, %eax
        movl %eax, %cr0
        ljmpl $SEL_KCSEG, $PHYSICAL(1f)

        .code32
1:      movw $SEL_KDSEG, %ax
        movw %ax, %ds
        movw %ax, %es
        movw %ax, %fs
        movw %ax, %gs
        movw %ax, %ss

        /* One page table shows the first 4 MB twice: at 0, where we are
           running, and at LOADER_PHYS_BASE, where we are going. */
        movl $BOOT_DIRECTORY, %edi
        movl $1024, %ecx
        xorl %eax, %eax
        rep stosl
        movl $BOOT_TABLE | PRESENT_WRITABLE, %eax
        movl %eax, BOOT_DIRECTORY
        movl %eax, BOOT_DIRECTORY + 4 * (LOADER_PHYS_BASE >> 22)
        movl $BOOT_TABLE, %edi
        movl $1024, %ecx
        movl $PRESENT_WRITABLE, %eax
2:      stosl
        addl $4096, %eax
        loop 2b

        movl $BOOT_DIRECTORY, %eax
        movl %eax, %cr3
        movl %cr0, %eax
        orl $CR0_PG | CR0_WP, %eax
        movl %eax, %cr0
        ljmp $SEL_KCSEG, $3f

        /* C expects globals without an initial value to be zero. */
3:      movl $_start_bss, %edi
        movl $_end_bss, %ecx
        subl %edi, %ecx
        xorl %eax, %eax
        rep stosb

        shrl $2, %ebx
        addl $256, %ebx
        movl %ebx, init_ram_pages

        movl $LOADER_PHYS_BASE + MAIN_THREAD_PAGE + 4096, %esp
        xorl %ebp, %ebp                 /* Marks the end of every backtrace. */
        call main
        ud2
        .endfunc

        .balign 8
boot_gdt:
        .quad 0
        .quad 0x00cf9b000000ffff        /* SEL_KCSEG: all 4 GB, as code. */
        .quad 0x00cf93000000ffff        /* SEL_KDSEG: all 4 GB, as data. */
boot_gdt_pointer:
        .word boot_gdt_pointer - boot_gdt - 1
        .long PHYSICAL(boot_gdt)

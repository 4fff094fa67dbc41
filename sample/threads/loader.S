/* The boot sector. The BIOS runs it in 16-bit real mode with the boot drive
   in %dl. It copies that drive's kernel partition to memory and jumps there. */
#include "threads/loader.h"

#define KERNEL_PARTITION 0x20
#define KERNEL_SEGMENT (LOADER_KERN_BASE >> 4)
#define MAX_SECTORS 896
#define ELF_ENTRY 24

        .code16
        .globl load_kernel
load_kernel:
        xorw %ax, %ax
        movw %ax, %ds
        movw %ax, %ss
        movw $LOADER_BASE, %sp
        cld

        movw $LOADER_PARTS - 16, %bx
next_partition:
        addw $16, %bx
        cmpw $LOADER_PARTS + 4 * 16, %bx
        je give_up
        cmpb $KERNEL_PARTITION, 4(%bx)
        jne next_partition

        movl 8(%bx), %eax               /* First sector. */
        movl %eax, request_sector
        movl 12(%bx), %ecx              /* Number of sectors. */
        cmpl $MAX_SECTORS, %ecx
        jbe next_sector
        movw $MAX_SECTORS, %cx
next_sector:
        movw $request, %si
        movb $0x42, %ah                 /* BIOS: extended read. */
        int $0x13
        jc give_up
        incl request_sector
        addw $512 >> 4, request_segment
        loop next_sector

        /* The entry point's low half is its offset in the kernel's segment. */
        pushw $KERNEL_SEGMENT
        popw %es
        pushw %es
        pushw %es:ELF_ENTRY
        lretw

give_up:
        int $0x18                       /* BIOS: nothing to boot. */

request:
        .word 16, 1, 0                  /* Size of this request, sectors to read, offset. */
request_segment:
        .word KERNEL_SEGMENT
request_sector:
        .quad 0

        /* The `pintos` command supplies the rest of the sector. */
        .org LOADER_ARG_CNT - LOADER_BASE

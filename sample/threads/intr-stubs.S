/* The way into the kernel and out again. These pushes build a struct intr_frame,
   from its last member to its first. */
#include "threads/loader.h"

#define FRAME_POINTER_OFFSET 56

        .text
        .globl intr_entry
        .func intr_entry
intr_entry:
        .irp segment, %ds, %es, %fs, %gs
        pushl \segment
        .endr
        pushal

        movl $SEL_KDSEG, %ecx
        movl %ecx, %es
        movl %ecx, %ds
        leal FRAME_POINTER_OFFSET(%esp), %ebp
        cld
        pushl %esp                      /* The argument: the frame just built. */
        call intr_handler
        addl $4, %esp
        .endfunc

/* Resumes the code whose struct intr_frame is on top of the stack. */
        .globl intr_exit
        .func intr_exit
intr_exit:
        popal
        .irp segment, %gs, %fs, %es, %ds
        popl \segment
        .endr
        addl $3 * 4, %esp               /* vec_no, error_code, frame_pointer. */
        iret
        .endfunc

/* The processor does not say which vector it took, so each has a stub that
   does. A few exceptions come with an error code; the others get a zero. */
#define VECTORS_WITH_ERROR_CODE (1 << 8 | 0x1f << 10 | 1 << 17)

        .macro stub number
        .text
        .func intr\number\()_stub
intr\number\()_stub:
        .if 0x\number < 32 && (VECTORS_WITH_ERROR_CODE >> (0x\number & 31)) & 1
        pushl (%esp)
        movl %ebp, 4(%esp)
        .else
        pushl %ebp
        pushl $0
        .endif
        pushl $0x\number
        jmp intr_entry
        .endfunc
        .section .rodata
        .long intr\number\()_stub
        .endm

        .section .rodata
        .balign 4
        .globl intr_stubs
intr_stubs:
        .irpc high, 0123
        .irpc low, 0123456789abcdef
        stub \high\low
        .endr
        .endr

/* A thread switch is a change of stack. The caller has saved every register
   that a C function may destroy, which leaves four for us. */

        .text
        .globl switch_threads
        .func switch_threads
switch_threads:
        .irp register, %ebx, %ebp, %esi, %edi
        pushl \register
        .endr
        movl thread_stack_ofs, %ebx
        movl 20(%esp), %eax             /* cur, which is also the result. */
        movl 24(%esp), %edx             /* next */
        movl %esp, (%eax, %ebx)         /* cur->stack = esp */
        movl (%edx, %ebx), %esp         /* esp = next->stack */
        .irp register, %edi, %esi, %ebp, %ebx
        popl \register
        .endr
        ret
        .endfunc

/* Does for a new thread what schedule() does for an old one, then "returns"
   to kernel_thread(). See struct first_stack in thread.c. */
        .globl switch_entry
        .func switch_entry
switch_entry:
        movl %eax, (%esp)
        call thread_schedule_tail
        addl $8, %esp
        ret
        .endfunc

#pragma once

void gdt_init(void);
/* Names the stack that the processor moves to on leaving user mode. */
void tss_set_kernel_stack(void *top);

#pragma once
#include <stdbool.h>
#include <stdint.h>

/* The interrupted code's registers, as they lie on the kernel stack. Whatever
   a handler stores here is what that code finds when it goes on. */
struct intr_frame {
    /* Saved by intr_entry. */
    uint32_t edi, esi, ebp, esp_dummy, ebx, edx, ecx, eax;
    uint16_t gs, :16, fs, :16, es, :16, ds, :16;

    /* Saved by the vector's stub. */
    uint32_t vec_no;
    uint32_t error_code;
    void *frame_pointer; /* With eip it forms a link in the chain of call frames. */

    /* Saved by the processor; esp and ss only on the way from user mode. */
    void (*eip)(void);
    uint16_t cs, :16;
    uint32_t eflags;
    void *esp;
    uint16_t ss, :16;
};

#define FLAG_IF 0x200 /* In eflags: interrupts are on. */

enum intr_level { INTR_OFF, INTR_ON };

enum intr_level intr_get_level(void);
/* Both return the level as it was before. */
enum intr_level intr_set_level(enum intr_level);
enum intr_level intr_disable(void);

typedef void intr_handler_func(struct intr_frame *);

void intr_init(void);
void intr_on_exception(int vector, intr_handler_func *);
void intr_on_irq(int irq, intr_handler_func *);
void intr_on_user_trap(int vector, intr_handler_func *);

/* Is a device's handler running? It must not block. */
bool intr_context(void);
void intr_yield_on_return(void);

void intr_handler(struct intr_frame *);

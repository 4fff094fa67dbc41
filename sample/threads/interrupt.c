/* Leads every exception, device interrupt and system call to its handler. */
#include "threads/interrupt.h"
#include <debug.h>
#include "threads/io.h"
#include "threads/loader.h"
#include "threads/thread.h"

/* Vectors 0 to 0x1f are exceptions, 0x20 to 0x2f devices, 0x30 system calls. */
#define VECTOR_COUNT 0x40
#define FIRST_IRQ 0x20
#define IRQ_COUNT 16

/* The two 8259 interrupt controllers. The second hangs on the first's line 2. */
#define PIC1 0x20
#define PIC2 0xa0
#define CASCADE_IRQ 2
#define PIC_START_SETUP 0x11
#define PIC_8086_MODE 0x01
#define PIC_END_OF_INTERRUPT 0x20

#define KERNEL_INTERRUPT_GATE 0x8e /* Turns interrupts off. User code may not raise it. */
#define USER_TRAP_GATE 0xef        /* Leaves interrupts on. User code may raise it. */

struct gate {
    uint16_t offset_low, selector;
    uint8_t unused, type;
    uint16_t offset_high;
};

extern const uintptr_t intr_stubs[VECTOR_COUNT];

static struct gate idt[VECTOR_COUNT];
static intr_handler_func *intr_handlers[VECTOR_COUNT];
static uint16_t masked_irqs = 0xffff & ~(1 << CASCADE_IRQ);
static bool in_external_intr;
static bool yield_on_return;

enum intr_level intr_get_level(void)
{
    uint32_t eflags;
    asm volatile("pushfl; popl %0" : "=r"(eflags));
    return eflags & FLAG_IF ? INTR_ON : INTR_OFF;
}

enum intr_level intr_set_level(enum intr_level level)
{
    enum intr_level before = intr_get_level();
    if (level == INTR_ON)
        asm volatile("sti" : : : "memory");
    else
        asm volatile("cli" : : : "memory");
    return before;
}

enum intr_level intr_disable(void)
{
    return intr_set_level(INTR_OFF);
}

static void write_irq_mask(void)
{
    outb(PIC1 + 1, masked_irqs);
    outb(PIC2 + 1, masked_irqs >> 8);
}

static void pic_init(uint16_t port, uint8_t first_vector, uint8_t wiring)
{
    outb(port, PIC_START_SETUP);
    outb(port + 1, first_vector);
    outb(port + 1, wiring);
    outb(port + 1, PIC_8086_MODE);
}

void intr_init(void)
{
    for (int vector = 0; vector < VECTOR_COUNT; vector++) {
        uintptr_t stub = intr_stubs[vector];
        idt[vector] = (struct gate) {stub, SEL_KCSEG, 0, KERNEL_INTERRUPT_GATE, stub >> 16};
    }
    uint16_t pointer[3] = {sizeof idt - 1, (uintptr_t) idt, (uintptr_t) idt >> 16};
    asm volatile("lidt %0" : : "m"(pointer));

    pic_init(PIC1, FIRST_IRQ, 1 << CASCADE_IRQ);
    pic_init(PIC2, FIRST_IRQ + 8, CASCADE_IRQ);
    write_irq_mask();
}

void intr_on_exception(int vector, intr_handler_func *handler)
{
    intr_handlers[vector] = handler;
}

void intr_on_irq(int irq, intr_handler_func *handler)
{
    intr_handlers[FIRST_IRQ + irq] = handler;
    masked_irqs &= ~(1 << irq);
    write_irq_mask();
}

void intr_on_user_trap(int vector, intr_handler_func *handler)
{
    intr_handlers[vector] = handler;
    idt[vector].type = USER_TRAP_GATE;
}

bool intr_context(void)
{
    return in_external_intr;
}

void intr_yield_on_return(void)
{
    yield_on_return = true;
}

static void finish_irq(unsigned irq)
{
    if (irq >= 8)
        outb(PIC2, PIC_END_OF_INTERRUPT);
    outb(PIC1, PIC_END_OF_INTERRUPT);
    in_external_intr = false;

    /* This is preemption: the interrupted thread stays here until its next turn. */
    if (yield_on_return) {
        yield_on_return = false;
        thread_yield();
    }
}

/* Called by intr_entry, in intr-stubs.S. */
void intr_handler(struct intr_frame *frame)
{
    intr_handler_func *handler = intr_handlers[frame->vec_no];
    unsigned irq = frame->vec_no - FIRST_IRQ;
    bool from_device = irq < IRQ_COUNT;

    if (from_device)
        in_external_intr = true;
    if (handler != NULL)
        handler(frame);
    else if (!from_device)
        PANIC("nothing handles interrupt %#x, raised at %p", frame->vec_no, frame->eip);
    if (from_device)
        finish_irq(irq);
}

/* The 8254 timer, whose interrupts count time and preempt threads. */
#include "devices/timer.h"
#include <round.h>
#include "threads/interrupt.h"
#include "threads/io.h"
#include "threads/thread.h"

#define TIMER_IRQ 0
#define PIT_COUNTER_0 0x40
#define PIT_CONTROL 0x43
#define PIT_PERIODIC 0x34 /* Counter 0, low byte then high byte, mode 2. */
#define PIT_HZ 1193182

static int64_t ticks;

static void timer_interrupt(struct intr_frame *f UNUSED)
{
    ticks++;
    thread_tick(ticks);
}

void timer_init(void)
{
    uint16_t period = PIT_HZ / TIMER_FREQ;
    outb(PIT_CONTROL, PIT_PERIODIC);
    outb(PIT_COUNTER_0, period);
    outb(PIT_COUNTER_0, period >> 8);
    intr_on_irq(TIMER_IRQ, timer_interrupt);
}

int64_t timer_ticks(void)
{
    /* Reading 64 bits takes two instructions, and a tick could fall between them. */
    enum intr_level before = intr_disable();
    int64_t now = ticks;
    intr_set_level(before);
    return now;
}

void timer_pause(unsigned millis)
{
    enum intr_level before = intr_disable();
    /* One more, because the present tick is partly over. */
    thread_current()->wake_tick = ticks + DIV_ROUND_UP(millis, 1000 / TIMER_FREQ) + 1;
    thread_block();
    intr_set_level(before);
}

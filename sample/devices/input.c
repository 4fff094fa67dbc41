/* Keeps what is typed until somebody reads it. */
#include "devices/input.h"
#include <debug.h>
#include "devices/serial.h"
#include "threads/interrupt.h"
#include "threads/synch.h"

#define CAPACITY 64

static uint8_t typed[CAPACITY];
static unsigned put_count, taken_count;
static struct semaphore keys_waiting;

static void serial_interrupt(struct intr_frame *f UNUSED)
{
    while (put_count - taken_count < CAPACITY) {
        if (!serial_receive(&typed[put_count % CAPACITY]))
            return;
        put_count++;
        sema_up(&keys_waiting);
    }
    serial_listen(false); /* Full: the rest must wait in the port. */
}

void input_init(void)
{
    sema_init(&keys_waiting, 0);
    intr_on_irq(SERIAL_IRQ, serial_interrupt);
    serial_listen(true);
}

uint8_t input_getc(void)
{
    sema_down(&keys_waiting);
    enum intr_level before = intr_disable();
    uint8_t key = typed[taken_count++ % CAPACITY];
    serial_listen(true);
    intr_set_level(before);
    return key;
}

/* The kernel's console: the serial port and the screen together. */
#include <console.h>
#include <stdio.h>
#include "devices/input.h"
#include "devices/serial.h"
#include "devices/vga.h"
#include "threads/interrupt.h"
#include "threads/synch.h"

/* Keeps the lines of two threads apart. */
static struct lock console_lock = LOCK_INITIALIZER(console_lock);

void putbuf(const char *buffer, size_t size)
{
    /* With interrupts off, as in a handler or a panic, we must not wait. */
    bool may_wait = intr_get_level() == INTR_ON;

    if (may_wait)
        lock_acquire(&console_lock);
    for (size_t i = 0; i < size; i++) {
        enum intr_level before = intr_disable();
        serial_putc(buffer[i]);
        vga_putc(buffer[i]);
        intr_set_level(before);
    }
    if (may_wait)
        lock_release(&console_lock);
}

size_t console_read(char *buffer, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        char key = input_getc();
        buffer[i] = key == '\r' ? '\n' : key; /* The Enter key sends \r. */
        putbuf(&buffer[i], 1);
    }
    return size;
}

/* The 16550 serial port, which is wired to your terminal. */
#include "devices/serial.h"
#include "threads/io.h"

#define COM1 0x3f8
#define DATA (COM1 + 0)
#define IER (COM1 + 1) /* Interrupt enable. */
#define LCR (COM1 + 3) /* Line control. */
#define MCR (COM1 + 4) /* Modem control. */
#define LSR (COM1 + 5) /* Line status. */

#define IER_RECEIVED 0x01
#define LCR_8N1 0x03
#define LCR_DLAB 0x80 /* DATA and IER hold the speed's divisor instead. */
#define MCR_OUT2 0x08 /* Connects the interrupt line. */
#define LSR_DATA_READY 0x01
#define LSR_THR_EMPTY 0x20

void serial_init(void)
{
    outb(LCR, LCR_DLAB);
    outb(DATA, 1); /* 115,200 bits a second. */
    outb(IER, 0);
    outb(LCR, LCR_8N1);
    outb(MCR, MCR_OUT2);
}

void serial_putc(uint8_t byte)
{
    while (!(inb(LSR) & LSR_THR_EMPTY))
        continue;
    outb(DATA, byte);
}

bool serial_receive(uint8_t *byte)
{
    if (!(inb(LSR) & LSR_DATA_READY))
        return false;
    *byte = inb(DATA);
    return true;
}

void serial_listen(bool on)
{
    outb(IER, on ? IER_RECEIVED : 0);
}

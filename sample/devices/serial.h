#pragma once
#include <stdbool.h>
#include <stdint.h>

#define SERIAL_IRQ 4

void serial_init(void);
void serial_putc(uint8_t byte);
/* Takes a received byte, if there is one. */
bool serial_receive(uint8_t *byte);
/* Should a received byte raise SERIAL_IRQ? */
void serial_listen(bool on);

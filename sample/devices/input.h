#pragma once
#include <stdint.h>

void input_init(void);
/* The next typed character. Blocks until there is one. */
uint8_t input_getc(void);

#pragma once
#include <stdint.h>

/* Size of RAM, in pages. */
extern uint32_t init_ram_pages;

#pragma once
#include <stdint.h>

#define TIMER_FREQ 100 /* Ticks in a second. */

void timer_init(void);
int64_t timer_ticks(void);
/* Blocks for at least that long. */
void timer_pause(unsigned millis);

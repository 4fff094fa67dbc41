#pragma once
#include <debug.h>

void shutdown_power_off(void) NO_RETURN;
void shutdown_reboot(void) NO_RETURN;

#pragma once
#include <stddef.h>

/* Waits for SIZE typed characters, and shows each as it comes. */
size_t console_read(char *buffer, size_t size);

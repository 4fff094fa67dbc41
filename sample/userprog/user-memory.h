/* A pointer from a program may point anywhere, even into the kernel. Each of
   these returns the pointer if the program itself could use it that way, and
   otherwise ends the process. */
#pragma once
#include <stddef.h>
#include <stdint.h>

const void *user_readable(uintptr_t address, size_t size);
void *user_writable(uintptr_t address, size_t size);
const char *user_string(uintptr_t address);

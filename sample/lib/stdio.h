#pragma once
#include <debug.h>
#include <stdarg.h>
#include <stddef.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1

/* These know %d %i %u %o %x %p %c %s and %%, with the flags - 0 and #, a width,
   a precision for strings, and the sizes l, ll and z. */
int printf(const char *format, ...) LIKE_PRINTF(1, 2);
int vprintf(const char *format, va_list);
int snprintf(char *buffer, size_t size, const char *format, ...) LIKE_PRINTF(3, 4);

/* Writes to the console. The kernel and user programs each have their own. */
void putbuf(const char *buffer, size_t size);

#pragma once

#define UNUSED __attribute__((unused))
#define PACKED __attribute__((packed))
#define NO_RETURN __attribute__((noreturn))
#define LIKE_PRINTF(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

/* For the kernel: says where and why, prints the call stack, and powers off. */
#define PANIC(...) debug_panic(__FILE__, __LINE__, __func__, __VA_ARGS__)
#define ASSERT(condition) ((condition) ? (void) 0 : PANIC("assertion `%s' failed.", #condition))
#define NOT_REACHED() PANIC("this line was never meant to run")

void debug_panic(const char *file, int line, const char *function, const char *message, ...)
    LIKE_PRINTF(4, 5) NO_RETURN;

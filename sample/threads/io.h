/* The instructions that talk to devices through I/O ports. */
#pragma once
#include <stddef.h>
#include <stdint.h>

static inline uint8_t inb(uint16_t port)
{
    uint8_t value;
    asm volatile("inb %%dx, %%al" : "=a"(value) : "d"(port));
    return value;
}

static inline void outb(uint16_t port, uint8_t value)
{
    asm volatile("outb %%al, %%dx" : : "a"(value), "d"(port));
}

static inline void outw(uint16_t port, uint16_t value)
{
    asm volatile("outw %%ax, %%dx" : : "a"(value), "d"(port));
}

static inline void insw(uint16_t port, void *to, size_t words)
{
    asm volatile("rep insw" : "+D"(to), "+c"(words) : "d"(port) : "memory");
}

static inline void outsw(uint16_t port, const void *from, size_t words)
{
    asm volatile("rep outsw" : "+S"(from), "+c"(words) : "d"(port) : "memory");
}

#pragma once
#include <stddef.h>

/* Copies upwards, so TO may overlap FROM if it lies below it. */
void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);

size_t strlen(const char *);
int strcmp(const char *a, const char *b);
char *strchr(const char *, int c);
/* Copies what fits in SIZE bytes, the final zero included. Returns strlen(from). */
size_t strlcpy(char *to, const char *from, size_t size);

#pragma once
#include <stdbool.h>
#include <stddef.h>
#include "devices/block.h"

/* Callers hold filesys_lock. */
void free_map_init(bool format);
bool free_map_allocate(size_t count, block_sector_t *start);
void free_map_release(block_sector_t start, size_t count);

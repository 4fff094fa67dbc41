#pragma once
#include <stdint.h>

/* Disks are numbered 0 to 3, for hda to hdd. */
void ide_init(void);
void ide_read(int disk, uint32_t sector, void *buffer);
void ide_write(int disk, uint32_t sector, const void *buffer);

/* Addresses below PHYS_BASE belong to the running process. From PHYS_BASE up,
   every address space shows all of RAM, to the kernel only. */
#pragma once
#include <stdint.h>
#include "threads/loader.h"

#define PGSIZE 4096
#define PHYS_BASE ((void *) LOADER_PHYS_BASE)

#define pg_ofs(address) ((uintptr_t) (address) % PGSIZE)
#define pg_round_down(address) ((void *) ((uintptr_t) (address) - pg_ofs(address)))
#define is_user_vaddr(address) ((uintptr_t) (address) < LOADER_PHYS_BASE)

/* From a physical address to the kernel's address for it, and back. */
#define ptov(physical) ((void *) ((uintptr_t) (physical) + LOADER_PHYS_BASE))
#define vtop(address) ((uintptr_t) (address) - LOADER_PHYS_BASE)

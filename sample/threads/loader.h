/* Addresses that the loader, the start-up code and the kernel agree on. */
#pragma once

/* The boot sector, as the `pintos` command fills it in. */
#define LOADER_BASE 0x7c00
#define LOADER_ARG_CNT (LOADER_BASE + 314) /* Number of words on the command line. */
#define LOADER_ARGS (LOADER_BASE + 318)    /* The words, each ended by a zero byte. */
#define LOADER_ARGS_LEN 128
#define LOADER_PARTS (LOADER_BASE + 446)   /* Four partition entries of 16 bytes. */

#define LOADER_KERN_BASE 0x20000    /* Physical address of the kernel. */
#define LOADER_PHYS_BASE 0xc0000000 /* Virtual address of physical address 0. */

/* Segment selectors. The low two bits are the privilege level. */
#define SEL_KCSEG 0x08
#define SEL_KDSEG 0x10
#define SEL_UCSEG 0x1b
#define SEL_UDSEG 0x23
#define SEL_TSS 0x28

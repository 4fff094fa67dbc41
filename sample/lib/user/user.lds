/* Every program is linked at the same address. Each has an address space of its own. */
OUTPUT_FORMAT("elf32-i386")
ENTRY(_start)
EXTERN(_start)

SECTIONS
{
    . = 0x08048000 + SIZEOF_HEADERS;
    .text : { *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    .eh_frame : { *(.eh_frame) }

    /* Variables start on a new page, since code pages are read-only. */
    . += 4096;
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.* COMMON) }

    /DISCARD/ : { *(.note .note.*) }
}

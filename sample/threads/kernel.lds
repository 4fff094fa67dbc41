/* The loader copies kernel.bin, ELF header and all, to physical address
   0x20000. So each byte's place in the file must be its place in memory. */
OUTPUT_FORMAT("elf32-i386")
ENTRY(start)

SECTIONS
{
    _start = 0xc0020000;
    . = _start + SIZEOF_HEADERS;
    .text : { *(.start) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    .eh_frame : { *(.eh_frame) }

    . = ALIGN(4096);
    _end_kernel_text = .;
    .data : { *(.data .data.*) }
    .bss : { _start_bss = .; *(.bss .bss.* COMMON) _end_bss = .; }

    /DISCARD/ : { *(.note .note.*) }
    ASSERT(_end_bss - _start <= 448K, "The kernel has outgrown the memory below 640 kB.")
}

ENTRY(_start)

SECTIONS
{
    . = 0x08048000 + SIZEOF_HEADERS;
    .text : { *(.text) }
    .eh_frame : { *(.eh_frame) }

    /* Some loaders refuse two segments that share a page. */
    . = ALIGN(4096);
    .data : { *(.data) }

    /DISCARD/ : { *(.note .note.*) }
}

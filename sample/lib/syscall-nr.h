/* How a program tells the kernel which call it means. Both sides include this. */
#pragma once

enum {
    SYS_HALT,
    SYS_EXIT,
    SYS_EXEC,
    SYS_WAIT,
    SYS_CREATE,
    SYS_REMOVE,
    SYS_OPEN,
    SYS_FILESIZE,
    SYS_READ,
    SYS_WRITE,
    SYS_SEEK,
    SYS_TELL,
    SYS_CLOSE,
    SYS_SLEEP,
};

#pragma once
#include <stdint.h>

struct thread;

/* What lies on top of the stack of a thread that is not running. */
struct switch_threads_frame {
    uint32_t edi, esi, ebp, ebx;
    void (*eip)(void);
    struct thread *cur, *next;
};

/* Called by CUR, returns in NEXT. The result is the thread that ran last. */
struct thread *switch_threads(struct thread *cur, struct thread *next);

/* Where switch_threads() returns to in a thread that has never run. */
void switch_entry(void);

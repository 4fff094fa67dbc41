#include <debug.h>
#include <stdio.h>
#include "devices/shutdown.h"
#include "threads/interrupt.h"
#include "threads/vaddr.h"

/* Each function starts by saving its caller's frame pointer next to its own
   return address, so the frames form a chain. */
struct call_frame {
    struct call_frame *caller;
    void *return_address;
};

static void debug_backtrace(void)
{
    struct call_frame *frame = __builtin_frame_address(0);
    void *stack_page = pg_round_down(frame);

    printf("Call stack:");
    for (int depth = 0; depth < 32 && pg_round_down(frame) == stack_page; depth++) {
        if (frame->return_address != NULL)
            printf(" %p", frame->return_address);
        frame = frame->caller;
    }
    printf(".\n");
}

void debug_panic(const char *file, int line, const char *function, const char *message, ...)
{
    static int panics;

    intr_disable();
    if (panics++ == 0) {
        va_list args;
        va_start(args, message);
        printf("Kernel PANIC at %s:%d in %s(): ", file, line, function);
        vprintf(message, args);
        printf("\n");
        va_end(args);
        debug_backtrace();
    }
    shutdown_power_off();
}

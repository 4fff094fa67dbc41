/* The lab check's user program. It makes the system calls that the check writes
   into `script`, and the check reads the results from the machine. So it needs
   no arguments, no output and no library from the kernel under test.

   Your kernel's frames are above this one in the call stack. */

/* script.ts knows this layout. */
#define MAX_CALLS 1023
#define PAGE_SIZE 4096

struct call {
    int number;
    int arguments[3];
};

volatile struct {
    int call_count;
    int padding[3];
    struct call calls[MAX_CALLS];
    char strings_and_buffers[PAGE_SIZE];
} script __attribute__((section(".data")));

/* In %eax at each call. It comes back if the handler stores no result. */
#define NO_RESULT 0x0badca11

static int make_call(struct call call)
{
    int result = NO_RESULT;
    asm volatile("pushl %4; pushl %3; pushl %2; pushl %1\n"
                 "int $0x30\n"
                 "addl $16, %%esp"
                 : "+a"(result)
                 : "m"(call.number), "m"(call.arguments[0]), "m"(call.arguments[1]),
                   "m"(call.arguments[2])
                 : "memory");
    return result;
}

_Noreturn void follow_script(void)
{
    for (int next = 0;; next++) {
        while (script.call_count <= next)
            continue;
        make_call(script.calls[next]);
    }
}

int main(void)
{
    /* A kernel that loads pages on demand must have loaded the whole script. */
    for (unsigned at = 0; at < sizeof script; at += PAGE_SIZE)
        ((volatile char *) &script)[at] += 0;
    follow_script();
}

/* Trusts the kernel for the stack's page, but not for the stack pointer. */
__attribute__((naked)) void _start(void)
{
    asm("movl $0xbffff800, %esp; xorl %ebp, %ebp; call main");
}

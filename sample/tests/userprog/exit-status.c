/* The kernel reports the status that a process exits with. */
#include <syscall.h>

int main(void)
{
    exit(42);
}

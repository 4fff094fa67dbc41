/* A parent gets its child's exit status, but only once. */
#include <stdio.h>
#include <syscall.h>

int main(void)
{
    pid_t child = exec("exit-status");
    printf("wait: %d\n", wait(child));
    printf("wait again: %d\n", wait(child));
    printf("exec of a missing file: %d\n", exec("missing"));
    return 0;
}

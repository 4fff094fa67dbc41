/* Starts four processes from one program, then collects their exit statuses.
   The program `child` must be on the disk too. */
#include <stdio.h>
#include <syscall.h>

#define CHILDREN 4

int main(void)
{
    pid_t children[CHILDREN];

    for (int i = 0; i < CHILDREN; i++) {
        char command[16];
        snprintf(command, sizeof command, "child %d", i);
        children[i] = exec(command);
        if (children[i] == PID_ERROR) {
            printf("parent: put the program `child` on the disk too\n");
            return 1;
        }
    }

    for (int i = 0; i < CHILDREN; i++) {
        int status = wait(children[i]);
        printf("child %d exited with %d\n", i, status);
    }
    return 0;
}

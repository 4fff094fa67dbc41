/* The words of the command arrive in argv, with a null pointer after them. */
#include <stdio.h>

int main(int argc, char **argv)
{
    for (int i = 0; i <= argc; i++)
        printf("argv[%d] = %s\n", i, argv[i] == NULL ? "null" : argv[i]);
    return 0;
}

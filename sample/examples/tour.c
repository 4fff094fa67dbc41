/* A tour of the system calls.

   Set a breakpoint on the first write() in main() and press F5. Then step in
   with F11: first to the wrapper in lib/user/syscall.c, then through
   `int $0x30` to syscall_handler() in the kernel. */
#include <stdio.h>
#include <string.h>
#include <syscall.h>

#define RED "\033[31m"
#define GREEN "\033[32m"
#define CYAN "\033[36m"
#define PLAIN "\033[0m"

static const char motto[] = "Every byte crosses the border.";
static int steps_passed;

static void begin(const char *title)
{
    printf(CYAN "Step %d: %s" PLAIN "\n", steps_passed + 1, title);
}

static void finish(bool as_expected)
{
    if (!as_expected) {
        printf(RED "Step %d failed" PLAIN "\n", steps_passed + 1);
        exit(1);
    }
    printf(GREEN "Step %d passed" PLAIN "\n", ++steps_passed);
}

int main(void)
{
    char buffer[sizeof motto];

    int written = write(STDOUT_FILENO, "Hello, world!\n", 14);
    begin("the console took all 14 bytes");
    finish(written == 14);

    begin("create a file, and open it twice");
    bool created = create("motto", sizeof motto);
    int writer = open("motto");
    int reader = open("motto");
    finish(created && writer > 1 && reader > 1 && writer != reader);

    begin("write through one descriptor, read through the other");
    write(writer, motto, sizeof motto);
    read(reader, buffer, sizeof buffer);
    finish(memcmp(buffer, motto, sizeof motto) == 0);

    begin("move about in the file");
    seek(reader, 6);
    read(reader, buffer, 4);
    finish(memcmp(buffer, "byte", 4) == 0 && tell(reader) == 10 && filesize(reader) == sizeof motto);

    begin("close it and remove it");
    close(writer);
    close(reader);
    finish(remove("motto") && open("motto") == -1 && read(reader, buffer, 1) == -1);

    begin("read the keyboard");
    printf("Type 10 characters: ");
    int typed = read(STDIN_FILENO, buffer, 10);
    printf("\nYou typed \"%.10s\".\n", buffer);
    finish(typed == 10);

    printf(GREEN "All %d steps passed." PLAIN "\n", steps_passed);
    return 0;
}

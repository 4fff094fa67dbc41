/* Starts each part of the kernel, then does what the command line asks. */
#include "threads/init.h"
#include <debug.h>
#include <stdio.h>
#include <string.h>
#include "devices/ide.h"
#include "devices/input.h"
#include "devices/serial.h"
#include "devices/shutdown.h"
#include "devices/timer.h"
#include "devices/vga.h"
#include "filesys/filesys.h"
#include "filesys/fsutil.h"
#include "threads/interrupt.h"
#include "threads/loader.h"
#include "threads/palloc.h"
#include "threads/thread.h"
#include "userprog/exception.h"
#include "userprog/gdt.h"
#include "userprog/pagedir.h"
#include "userprog/process.h"
#include "userprog/syscall.h"

uint32_t init_ram_pages;

static bool format_wanted;
static void (*when_done)(void) = thread_exit;

/* Splits the command line that `pintos` left in the boot sector. */
static char **read_command_line(void)
{
    static char *words[LOADER_ARGS_LEN + 1];
    uint32_t count = *(uint32_t *) ptov(LOADER_ARG_CNT);
    char *word = ptov(LOADER_ARGS);

    ASSERT(count <= LOADER_ARGS_LEN);
    printf("Kernel command line:");
    for (uint32_t i = 0; i < count; i++) {
        printf(strchr(word, ' ') ? " '%s'" : " %s", word);
        words[i] = word;
        word += strlen(word) + 1;
    }
    printf("\n");
    return words;
}

static void usage(void)
{
    printf("Options: -f (format the disk), -q (power off at the end), -r (reboot at the end)\n"
           "Actions: run 'PROGRAM ARGUMENTS', ls, cat FILE, rm FILE, extract, append FILE\n");
    shutdown_power_off();
}

/* Returns the words after the options. */
static char **parse_options(char **word)
{
    for (; *word != NULL && (*word)[0] == '-'; word++) {
        if (strcmp(*word, "-f") == 0)
            format_wanted = true;
        else if (strcmp(*word, "-q") == 0)
            when_done = shutdown_power_off;
        else if (strcmp(*word, "-r") == 0)
            when_done = shutdown_reboot;
        else if (strcmp(*word, "-h") == 0)
            usage();
        else
            PANIC("there is no option %s; -h lists them", *word);
    }
    return word;
}

static void run_task(const char *command)
{
    printf("Executing '%s':\n", command);
    process_wait(process_execute(command));
    printf("Execution of '%s' complete.\n", command);
}

static void run_actions(char **word)
{
    while (*word != NULL) {
        const char *action = *word++;
        if (strcmp(action, "ls") == 0)
            fsutil_ls();
        else if (strcmp(action, "extract") == 0)
            fsutil_extract();
        else if (strcmp(action, "run") == 0 && *word != NULL)
            run_task(*word++);
        else if (strcmp(action, "cat") == 0 && *word != NULL)
            fsutil_cat(*word++);
        else if (strcmp(action, "rm") == 0 && *word != NULL)
            fsutil_rm(*word++);
        else if (strcmp(action, "append") == 0 && *word != NULL)
            fsutil_append(*word++);
        else
            PANIC("%s is no action, or lacks its argument; -h lists them", action);
    }
}

int main(void)
{
    thread_init();
    gdt_init();
    intr_init();
    serial_init();
    vga_init();

    char **actions = parse_options(read_command_line());
    printf("Pintos booting with %u kB RAM...\n", init_ram_pages * (PGSIZE / 1024));

    palloc_init();
    paging_init();
    exception_init();
    syscall_init();
    timer_init();
    input_init();
    thread_start();

    ide_init();
    filesys_init(format_wanted);
    printf("Boot complete.\n");

    run_actions(actions);
    when_done();
    NOT_REACHED();
}

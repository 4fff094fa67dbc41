/* The life of a process. The parent builds the whole address space, so a thread
   is only started for a program that is sure to run. */
#include "userprog/process.h"
#include <stdio.h>
#include "threads/interrupt.h"
#include "threads/malloc.h"
#include "threads/vaddr.h"
#include "userprog/descriptors.h"
#include "userprog/gdt.h"
#include "userprog/load.h"
#include "userprog/pagedir.h"

static struct list process_list = LIST_INITIALIZER(process_list);
static struct lock process_lock = LOCK_INITIALIZER(process_lock);

/* The only way into user mode is to return from an interrupt, so invent one. */
static void start_process(void *record)
{
    struct process *process = record;
    struct intr_frame frame = {
        .eip = process->entry, .esp = process->first_esp, .eflags = FLAG_IF, .cs = SEL_UCSEG,
        .ss = SEL_UDSEG, .ds = SEL_UDSEG, .es = SEL_UDSEG, .fs = SEL_UDSEG, .gs = SEL_UDSEG,
    };

    thread_current()->process = process;
    thread_current()->pagedir = process->pagedir;
    process_activate();
    asm volatile("movl %0, %%esp; jmp intr_exit" : : "r"(&frame) : "memory");
    NOT_REACHED();
}

static struct process *new_process(const char *command)
{
    struct process *process = calloc(1, sizeof *process);
    if (process == NULL)
        return NULL;

    while (*command == ' ')
        command++;
    for (size_t i = 0; i + 1 < sizeof process->name && command[i] != '\0' && command[i] != ' '; i++)
        process->name[i] = command[i];
    process->parent = thread_current()->tid;
    process->exit_status = -1;
    list_init(&process->descriptors);
    sema_init(&process->has_ended, 0);
    return process;
}

tid_t process_execute(const char *command)
{
    struct process *process = new_process(command);
    if (process == NULL)
        return TID_ERROR;

    tid_t pid = TID_ERROR;
    const char *problem = load(process, command);
    if (problem != NULL) {
        printf("load: %s: %s\n", process->name, problem);
    } else {
        lock_acquire(&process_lock);
        pid = process->pid = thread_create(process->name, PRI_DEFAULT, start_process, process);
        if (pid != TID_ERROR)
            list_push_back(&process_list, &process->elem);
        lock_release(&process_lock);
    }

    if (pid == TID_ERROR) {
        pagedir_destroy(process->pagedir);
        free(process);
    }
    return pid;
}

static struct process *find_child(tid_t pid)
{
    list_for_each(e, &process_list) {
        struct process *process = list_entry(e, struct process, elem);
        if (process->pid == pid && process->parent == thread_current()->tid)
            return process;
    }
    return NULL;
}

static void forget(struct process *process)
{
    list_remove(&process->elem);
    free(process);
}

/* The exit status of a child of ours, which can be had once. Otherwise -1. */
int process_wait(tid_t child)
{
    lock_acquire(&process_lock);
    struct process *process = find_child(child);
    lock_release(&process_lock);
    if (process == NULL)
        return -1;

    sema_down(&process->has_ended);
    lock_acquire(&process_lock);
    int status = process->exit_status;
    forget(process);
    lock_release(&process_lock);
    return status;
}

void process_end(int status)
{
    thread_current()->process->exit_status = status;
    thread_exit();
}

/* Tells the parent, and drops each record that nobody can ask for any more. */
static void announce_end(struct process *self)
{
    tid_t pid = thread_current()->tid;

    lock_acquire(&process_lock);
    self->ended = true;
    sema_up(&self->has_ended);
    for (struct list_elem *e = list_begin(&process_list); e != list_end(&process_list);) {
        struct process *process = list_entry(e, struct process, elem);
        e = e->next;
        if (process->parent == pid)
            process->parent = TID_ERROR;
        if (process->parent == TID_ERROR && process->ended)
            forget(process);
    }
    lock_release(&process_lock);
}

void process_exit(void)
{
    struct thread *cur = thread_current();
    struct process *process = cur->process;

    printf("%s: exit(%d)\n", process->name, process->exit_status);
    descriptors_close_all();

    /* Leave the address space before pulling it down. */
    cur->pagedir = NULL;
    process_activate();
    pagedir_destroy(process->pagedir);

    cur->process = NULL;
    announce_end(process);
}

/* Switches to the running thread's address space and kernel stack. */
void process_activate(void)
{
    struct thread *cur = thread_current();
    pagedir_activate(cur->pagedir);
    tss_set_kernel_stack((uint8_t *) cur + PGSIZE);
}

#pragma once
#include "threads/synch.h"
#include "threads/thread.h"

/* A running program. The record outlives its thread until the parent has
   fetched the exit status, or has ended too. */
struct process {
    struct list_elem elem; /* In process_list. */
    tid_t pid;             /* Its thread's tid. */
    tid_t parent;          /* TID_ERROR once the parent has ended. */
    char name[16];

    /* Made by load(). */
    uint32_t *pagedir;
    void (*entry)(void);
    void *first_esp;

    struct list descriptors; /* Its open files, in order of fd. */

    bool ended;
    int exit_status;
    struct semaphore has_ended;
};

tid_t process_execute(const char *command);
int process_wait(tid_t child);
/* Ends the running process with that exit status. */
void process_end(int status) NO_RETURN;

/* Called by the scheduler. */
void process_exit(void);
void process_activate(void);

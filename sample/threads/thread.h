#pragma once
#include <debug.h>
#include <list.h>
#include <stdint.h>

typedef int tid_t;
#define TID_ERROR (-1)
#define PRI_DEFAULT 31

enum thread_status { THREAD_RUNNING, THREAD_READY, THREAD_BLOCKED, THREAD_DYING };

/* A thread owns one page. This structure lies at the bottom, and the thread's
   kernel stack grows down towards it from the top. */
struct thread {
    tid_t tid;
    enum thread_status status;
    char name[16];
    uint8_t *stack;           /* The stack pointer, while another thread runs. */
    int priority;             /* Only recorded: threads simply take turns. */
    struct list_elem allelem; /* In all_list. */
    struct list_elem elem;    /* In ready_list, or among a semaphore's waiters. */
    int64_t wake_tick;        /* When a sleeping thread is due; otherwise 0. */
    uint32_t *pagedir;        /* Its address space; null for a kernel thread. */
    struct process *process;  /* Its process; null for a kernel thread. */
    unsigned magic;           /* The first thing that an overflowing stack destroys. */
};

typedef void thread_func(void *aux);

void thread_init(void);
void thread_start(void);
tid_t thread_create(const char *name, int priority, thread_func *, void *aux);
struct thread *thread_current(void);

void thread_block(void);
void thread_unblock(struct thread *);
void thread_yield(void);
void thread_exit(void) NO_RETURN;

void thread_tick(int64_t now);
void thread_schedule_tail(struct thread *prev);

#pragma once
#include <list.h>

/* A count of permits, and the threads that wait for one. */
struct semaphore {
    unsigned value;
    struct list waiters;
};

void sema_init(struct semaphore *, unsigned value);
void sema_down(struct semaphore *);
void sema_up(struct semaphore *);

/* A single permit that knows who has it. */
struct lock {
    struct thread *holder;
    struct semaphore semaphore;
};

#define LOCK_INITIALIZER(name) {NULL, {1, LIST_INITIALIZER((name).semaphore.waiters)}}

void lock_init(struct lock *);
void lock_acquire(struct lock *);
void lock_release(struct lock *);
bool lock_held_by_current_thread(const struct lock *);

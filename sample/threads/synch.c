/* The ways in which threads wait for each other. */
#include "threads/synch.h"
#include "threads/interrupt.h"
#include "threads/thread.h"

void sema_init(struct semaphore *sema, unsigned value)
{
    list_init(&sema->waiters);
    sema->value = value;
}

void sema_down(struct semaphore *sema)
{
    enum intr_level before = intr_disable();
    if (sema->value > 0) {
        sema->value--;
    } else {
        list_push_back(&sema->waiters, &thread_current()->elem);
        thread_block();
    }
    intr_set_level(before);
}

/* The permit goes straight to the longest waiter, so nobody can jump the queue.
   Interrupt handlers may call this. */
void sema_up(struct semaphore *sema)
{
    enum intr_level before = intr_disable();
    if (list_empty(&sema->waiters))
        sema->value++;
    else
        thread_unblock(list_entry(list_pop_front(&sema->waiters), struct thread, elem));
    intr_set_level(before);
}

void lock_init(struct lock *lock)
{
    *lock = (struct lock) LOCK_INITIALIZER(*lock);
}

void lock_acquire(struct lock *lock)
{
    ASSERT(!lock_held_by_current_thread(lock));
    sema_down(&lock->semaphore);
    lock->holder = thread_current();
}

void lock_release(struct lock *lock)
{
    ASSERT(lock_held_by_current_thread(lock));
    lock->holder = NULL;
    sema_up(&lock->semaphore);
}

bool lock_held_by_current_thread(const struct lock *lock)
{
    return lock->holder == thread_current();
}

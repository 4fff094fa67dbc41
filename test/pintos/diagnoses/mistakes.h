/* Mistakes for the diagnoses to find, and their correct twins. This file becomes part of a copy
   of the sample's kernel, where open("!NAME") runs the function NAME,
   and open("!A!B") runs two. */
#include <string.h>
#include "filesys/file.h"
#include "threads/malloc.h"
#include "threads/palloc.h"
#include "threads/synch.h"
#include "userprog/pagedir.h"

#define LAZY_PAGE ((char *) 0x20000000)

static struct intr_frame *frame;
static enum { GIVE_UP, PROBING, PAGING, KILLING } on_fault;
static volatile int sink;
static int *volatile nowhere;
static void *volatile kept;
static struct lock first = LOCK_INITIALIZER(first), second = LOCK_INITIALIZER(second);
static struct semaphore done;

static void spawn(thread_func *function)
{
    sema_init(&done, 0);
    thread_create("helper", PRI_DEFAULT, function, NULL);
}

bool handle_fault(struct intr_frame *f, void *address)
{
    if (on_fault == KILLING)
        process_end(-1);
    if (on_fault == PAGING)
        pagedir_provide(thread_current()->pagedir, pg_round_down(address), true);
    if (on_fault == PROBING) {
        f->eip = (void (*)(void)) f->eax;
        f->eax = -1;
    }
    return on_fault != GIVE_UP;
}

void spoil_stack(struct intr_frame *f)
{
    char **argv = ((char ***) f->esp)[2];
    if (argv[1] != NULL && strcmp(argv[1], "reversed") == 0) {
        char *name = argv[0];
        argv[0] = argv[1];
        argv[1] = name;
    }
}

static void panic(void) { PANIC("%s %d of %#x", "lost", -3, 255); /* panic */ }
static void lock_twice(void)
{
    lock_acquire(&first);
    lock_acquire(&first); /* lock twice */
}
static void divide(void) { sink = 7 / sink; /* divide */ }
static void null_pointer(void) { sink = nowhere[1]; /* null pointer */ }
static void wild_pointer(void) { *(volatile char *) LAZY_PAGE = 1; /* wild pointer */ }
static void hidden_fault(void)
{
    on_fault = KILLING;
    *(volatile char *) LAZY_PAGE = 1; /* hidden fault */
}
static void trust_pointer(const char *name)
{
    on_fault = name == NULL ? KILLING : GIVE_UP;
    sink = *(volatile char *) name; /* trusted */
}
static void demand_paging(void)
{
    on_fault = PAGING;
    *(volatile char *) LAZY_PAGE = 1;
}
static void probe(void)
{
    int result;
    on_fault = PROBING;
    asm volatile("movl $1f, %0; movzbl %1, %0; 1:" : "=&a"(result) : "m"(*(char *) nowhere));
    sink = result;
}
static void triple_fault(void) { asm volatile("movl $0x50000000, %esp; pushl %eax"); /* triple fault */ }

static int descend(int depth)
{
    volatile char room[40];
    room[0] = depth;
    return depth == 0 ? 0 : descend(depth - 1) + room[0];
}
static void deep_recursion(void) { sink = descend(1000); }
static void shallow_recursion(void) { sink = descend(30); }
static bool fails_after_panic;
void after_panic(void)
{
    if (fails_after_panic)
        sink = descend(1000);
}
static void failing_panic(void)
{
    fails_after_panic = true;
    panic();
}
static void large_frame(void)
{
    volatile char buffer[5000];
    buffer[sink] = 1;
    sink = buffer[1];
}
static void fitting_frame(void)
{
    volatile char buffer[2000];
    buffer[sink] = 1;
    sink = buffer[1];
}

static void use_after_free(void)
{
    volatile int *block = malloc(24); /* block allocated */
    free((void *) block); /* block freed */
    sink = block[2]; /* block used */
}
static void page_after_free(void)
{
    char *page = palloc_get_page(0);
    palloc_free_page(page); /* page freed */
    memset(page + 100, 0, 8); /* page used */
}
static void double_free(void)
{
    kept = malloc(24);
    free(kept); /* first free */
    free(kept); /* second free */
    shutdown_power_off();
}
static void double_page_free(void)
{
    kept = palloc_get_page(0);
    palloc_free_page(kept);
    palloc_free_page(kept); /* second page free */
}
static void overflow(void)
{
    char *copy = malloc(strlen(thread_current()->name)); /* too small */
    memcpy(copy, thread_current()->name, strlen(thread_current()->name) + 1); /* overflow */
    free(copy);
}
static void overflow_into_freed(void)
{
    char *block = malloc(256), *next = malloc(256);
    free(next);
    memset(block, 0, 257); /* overflow into freed */
    shutdown_power_off();
}
static void sound_heap(void)
{
    for (size_t size = 1; size < 10000; size = size * 3 + 2) {
        char *block = calloc(1, size);
        memset(block, 1, size);
        sink = *(volatile int *) (block + (size - 1) / 4 * 4);
        free(block);
        palloc_free_multiple(palloc_get_multiple(PAL_ZERO, 2), 2);
    }
}
static void leak(void)
{
    void **outer = malloc(40); /* leaked */
    outer[0] = malloc(8);
}
static void unclosed_file(void) { filesys_open("cat"); /* unclosed */ }
static void kept_block(void) { kept = (char *) malloc(40) + 8; }

static void second_then_first(void *aux UNUSED)
{
    lock_acquire(&second);
    sema_up(&done);
    lock_acquire(&first); /* helper waits */
    lock_release(&first);
    lock_release(&second);
}
static void deadlock(void)
{
    lock_acquire(&first);
    spawn(second_then_first);
    sema_down(&done);
    lock_acquire(&second); /* process waits */
}
static void contention(void)
{
    lock_acquire(&first);
    spawn(second_then_first);
    sema_down(&done);
    lock_release(&first);
    lock_acquire(&second);
    lock_release(&second);
}
static void keep_lock(void *aux UNUSED) { lock_acquire(&first); }
static void dead_holder(void)
{
    spawn(keep_lock);
    timer_pause(50);
    lock_acquire(&first); /* dead holder */
}
static void never_woken(void)
{
    sema_init(&done, 0);
    sema_down(&done); /* never woken */
}
static void empty_loop(void) { for (;;); /* empty loop */ }
static void frozen(void)
{
    intr_disable();
    for (;;); /* frozen */
}

static void add_slowly(void *aux UNUSED)
{
    for (int round = 0; round < 3; round++) {
        int before = sink;
        for (volatile int i = 0; i < 60000; i++)
            continue;
        sink = before + 1;
    }
    sema_up(&done);
}
static void race(void)
{
    spawn(add_slowly);
    add_slowly(NULL);
    sema_down(&done);
    sema_down(&done);
    ASSERT(sink == 6); /* race */
}

static bool ignores_exit;
static void no_exit(void) { ignores_exit = true; }
static bool takes_wrong_word;
static void wrong_word(void) { takes_wrong_word = true; }
static void no_break(void) { shutdown_power_off(); /* no break */ }
static void no_result(void) {}
static void same_result(void) { *(volatile uint32_t *) &frame->eax = frame->eax; }

#define CASE(name) {#name, name}
static const struct {
    const char *name;
    void (*run)(void);
} cases[] = {
    CASE(panic), CASE(lock_twice), CASE(divide), CASE(null_pointer), CASE(wild_pointer),
    CASE(hidden_fault), CASE(demand_paging), CASE(probe),
    CASE(triple_fault), CASE(deep_recursion), CASE(shallow_recursion), CASE(large_frame),
    CASE(fitting_frame), CASE(use_after_free), CASE(page_after_free), CASE(double_free),
    CASE(double_page_free), CASE(overflow), CASE(overflow_into_freed), CASE(sound_heap),
    CASE(leak), CASE(unclosed_file), CASE(kept_block), CASE(deadlock), CASE(contention),
    CASE(dead_holder), CASE(never_woken), CASE(empty_loop), CASE(frozen), CASE(race),
    CASE(no_result), CASE(same_result), CASE(no_exit), CASE(no_break), CASE(wrong_word),
    CASE(failing_panic),
};

static bool make_mistake(struct intr_frame *f)
{
    const char *name = ((char **) f->esp)[1];
    frame = f;
    if (*(int *) f->esp == SYS_EXIT && ignores_exit)
        return true;
    if (*(int *) f->esp == SYS_WRITE && takes_wrong_word)
        sink = *name; /* wrong word */
    if (*(int *) f->esp == SYS_REMOVE && !pagedir_allows(thread_current()->pagedir, name, false))
        trust_pointer(name);
    if (*(int *) f->esp != SYS_OPEN || name[0] != '!')
        return false;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        size_t length = strlen(cases[i].name);
        if (memcmp(cases[i].name, name + 1, length) != 0 || name[1 + length] > '!')
            continue;
        cases[i].run();
        name += 1 + length;
        if (*name == '!') {
            i = -1;
            continue;
        }
        if (cases[i].run != no_result && cases[i].run != same_result)
            f->eax = -1;
        return true;
    }
    PANIC("no such case");
}

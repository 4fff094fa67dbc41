/* Doubly linked lists that allocate nothing: the links lie inside the items.
   head and tail are not items. They stand at the ends, so that every item has
   two neighbours. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

struct list_elem {
    struct list_elem *prev, *next;
};

struct list {
    struct list_elem head, tail;
};

#define LIST_INITIALIZER(name) {.head.next = &(name).tail, .tail.prev = &(name).head}

/* From a link to the item of that TYPE whose MEMBER it is. */
#define list_entry(link, type, member) ((type *) ((char *) (link) - offsetof(type, member)))

#define list_begin(list) ((list)->head.next)
#define list_end(list) (&(list)->tail)
#define list_for_each(link, list) \
    for (struct list_elem *link = list_begin(list); link != list_end(list); link = link->next)

void list_init(struct list *);
bool list_empty(const struct list *);
void list_insert(struct list_elem *successor, struct list_elem *);
void list_remove(struct list_elem *);
void list_push_back(struct list *, struct list_elem *);
struct list_elem *list_pop_front(struct list *);

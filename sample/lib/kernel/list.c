#include <debug.h>
#include <list.h>

static void join(struct list_elem *left, struct list_elem *right)
{
    left->next = right;
    right->prev = left;
}

void list_init(struct list *list)
{
    *list = (struct list) LIST_INITIALIZER(*list);
}

bool list_empty(const struct list *list)
{
    return list_begin(list) == list_end(list);
}

void list_insert(struct list_elem *successor, struct list_elem *elem)
{
    join(successor->prev, elem);
    join(elem, successor);
}

void list_remove(struct list_elem *elem)
{
    join(elem->prev, elem->next);
}

void list_push_back(struct list *list, struct list_elem *elem)
{
    list_insert(list_end(list), elem);
}

struct list_elem *list_pop_front(struct list *list)
{
    ASSERT(!list_empty(list));
    struct list_elem *first = list_begin(list);
    list_remove(first);
    return first;
}

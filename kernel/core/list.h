/* Circular lists whose links are inside their members. The head is a link too. */
#ifndef EDGEWISE_CORE_LIST_H
#define EDGEWISE_CORE_LIST_H

#include <stdbool.h>
#include <stddef.h>

#define EW__CONTAINER(pointer, type, member)                                                       \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

typedef struct ew__link {
    struct ew__link *next; /* NULL in a member that is in no list */
    struct ew__link *previous;
} ew__link;

static inline void ew__list_init(ew__link *head)
{
    head->next = head;
    head->previous = head;
}

static inline bool ew__list_is_empty(const ew__link *head)
{
    return head->next == head;
}

static inline void ew__list_append(ew__link *head, ew__link *link)
{
    ew__link *last = head->previous;

    link->next = head;
    link->previous = last;
    last->next = link;
    head->previous = link;
}

static inline void ew__list_remove(ew__link *link)
{
    ew__link *next = link->next;
    ew__link *previous = link->previous;

    previous->next = next;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it cannot see that the ring is closed */
    next->previous = previous;
    link->next = NULL;
}

#endif

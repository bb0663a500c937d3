/* A binary heap of appointments. */
#include "models/chip/agenda.h"

#include <edgewise/sim.h>

static bool precedes(const ew__appointment *first, const ew__appointment *second)
{
    return first->key != second->key ? first->key < second->key : first->order < second->order;
}

void ew__agenda_add(ew_sim *sim, ew__agenda *agenda, ew__appointment item)
{
    if (!ew_reserve(sim, (void *)&agenda->items, &agenda->capacity, agenda->count + 1, sizeof item))
        return;

    size_t hole = agenda->count++;

    for (; hole && precedes(&item, &agenda->items[(hole - 1) / 2]); hole = (hole - 1) / 2)
        agenda->items[hole] = agenda->items[(hole - 1) / 2];
    agenda->items[hole] = item;
}

bool ew__agenda_take(ew__agenda *agenda, uint64_t key, ew__appointment *item)
{
    ew__appointment *items = agenda->items;

    if (!agenda->count || items[0].key > key)
        return false;
    *item = items[0];

    const ew__appointment last = items[--agenda->count];
    size_t hole = 0;

    for (size_t child = 1; child < agenda->count; child = 2 * hole + 1) {
        child += child + 1 < agenda->count && precedes(&items[child + 1], &items[child]);
        if (!precedes(&items[child], &last))
            break;
        items[hole] = items[child];
        hole = child;
    }
    items[hole] = last;
    return true;
}

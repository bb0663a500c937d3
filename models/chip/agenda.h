/* A heap of calls to make: the least key first, and equal keys in the order that they came. */
#ifndef EDGEWISE_CHIP_AGENDA_H
#define EDGEWISE_CHIP_AGENDA_H

#include <edgewise/time.h>

typedef struct ew__appointment {
    uint64_t key;
    uint64_t order;
    ew_time after;
    ew_callback *callback;
    void *data;
} ew__appointment;

/* Starts zeroed. Its memory is the simulation's. */
typedef struct ew__agenda {
    ew__appointment *items;
    size_t count, capacity;
} ew__agenda;

void ew__agenda_add(ew_sim *sim, ew__agenda *agenda, ew__appointment item);

/* Takes the first, if its key is at most `key`. */
bool ew__agenda_take(ew__agenda *agenda, uint64_t key, ew__appointment *item);

#endif

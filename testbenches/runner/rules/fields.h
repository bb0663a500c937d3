/* The fields that an entry under `checks:` can have, and reading them. */
#ifndef EDGEWISE_RUNNER_RULES_FIELDS_H
#define EDGEWISE_RUNNER_RULES_FIELDS_H

#include "testbenches/runner/rules/rules.h"

#include <edgewise/check.h>

/* What a field means, which is where it goes in an entry. Checks may give it different keys. */
typedef enum ew__role {
    EW__REFERENCE, /* edges: a rise unless said otherwise */
    EW__START,
    EW__COUNTED,
    EW__DATA, /* any change unless said otherwise */
    EW__SECOND_CLOCK,
    EW__EDGE_LIST,

    EW__BIT_SIGNAL,
    EW__ANY_SIGNAL,
    EW__REAL_SIGNAL,
    EW__LEVEL,
    EW__UNIT,

    EW__LIMIT, /* times */
    EW__OTHER_LIMIT,
    EW__BEFORE, /* these two may be negative */
    EW__AFTER,
    EW__THRESHOLD,
    EW__PAUSE,
    EW__CYCLES,

    /* Ranges: a map of least and most. */
    EW__TIMES,
    EW__COUNTS,
    EW__FIGURES,
    EW__WINDOW_LIST,
    EW__FIGURE_LIST,
    EW__LINK_LIST
} ew__role;

typedef struct ew__check_entry {
    ew_sim *sim;
    ew_module *module;
    const ew_time_unit *units;
    ew_check_options options;

    ew_transition reference, start, counted, data;
    ew_signal *signal;
    ew_logic level;
    const char *unit;
    ew_time limit, other_limit;
    int64_t before, after;
    uint64_t cycles;
    ew_bounds bounds;
    ew_counts counts;
    ew_range range;

    void *list; /* the document owns it */
    size_t length;
} ew__check_entry;

/* `node` is not NULL. */
void ew__read_field(ew__check_entry *entry, ew__role role, const ew__node *node);

#endif

/* The fields that an entry under `checks:` can have, and reading them. */
#ifndef EDGEWISE_RUNNER_RULES_FIELDS_H
#define EDGEWISE_RUNNER_RULES_FIELDS_H

#include "testbenches/runner/rules/scope.h"

#include <edgewise/interval.h>

/* What a field means, which is where it goes in an entry. Checks may give it different keys. */
typedef enum ew__role {
    EW__REFERENCE, /* edges: a rise unless said otherwise */
    EW__START,
    EW__COUNTED,
    EW__DATA, /* any change unless said otherwise */
    EW__SECOND_CLOCK,
    EW__UNTIL,
    EW__CANCEL,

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
    EW__DELAY,
    EW__CYCLES,
    EW__PERCENT,
    EW__MEASUREMENT,

    /* Ranges: a map of least and most. */
    EW__TIME_LIST,
    EW__COUNTS,
    EW__COUNT_LIST, /* whose ranges may have a multiple */
    EW__FIGURES,
    EW__EDGE_LIST,
    EW__WINDOW_LIST,
    EW__FIGURE_LIST,
    EW__LINK_LIST
} ew__role;

typedef struct ew__check_entry {
    ew__scope *scope;
    ew_module *module;
    ew_check_options options;

    ew_transition reference, start, counted, data, until, cancel;
    ew_signal *signal;
    ew_logic level;
    const char *unit;
    ew_time limit, other_limit, threshold, pause, delay;
    int64_t before, after;
    uint64_t cycles;
    double percent;
    const char *measurement;
    bool unlimited; /* each of its limits is "none" */
    ew_counts counts;
    ew_range range;

    void *list; /* the document owns it */
    size_t length;
} ew__check_entry;

enum { EW__MOST_FIELDS = 7 };

typedef struct ew__field {
    const char *key;
    ew__role role;
    bool optional;
} ew__field;

typedef struct ew__check_type {
    const char *name;
    ew_rule *(*start)(const ew__check_entry *given);
    const char *unit; /* of its figures */
    ew__field fields[EW__MOST_FIELDS];
} ew__check_type;

/* The kind that an entry's `check:` names, or NULL. */
const ew__check_type *ew__read_check_type(const ew__node *node);

/* `node` is not NULL. */
void ew__read_field(ew__check_entry *entry, ew__role role, const ew__node *node);

/* A range of times, whose open top is EW_NEVER. */
ew_times ew__read_times(const ew_time_unit *units, const ew__node *node);

#endif

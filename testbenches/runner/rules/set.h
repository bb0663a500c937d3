/* Rule sets in YAML: a shipped one, a rules file, or the rules of a scenario, each as it is applied
 * once. Failures are the simulation's error, and all memory is the simulation's.
 *
 * A set is opened, given its settings and the signals on its pins, and then started. */
#ifndef EDGEWISE_RUNNER_RULES_SET_H
#define EDGEWISE_RUNNER_RULES_SET_H

#include "testbenches/runner/yaml/document.h"

#include <edgewise/module.h>
#include <edgewise/sim.h>

typedef struct ew__rule_set ew__rule_set;

typedef struct ew__assignment_list {
    ew_assignment *items; /* the last of a key wins */
    size_t count, capacity;
} ew__assignment_list;

/* A row of the set's timing table. */
typedef struct ew__row {
    ew_rule *rule; /* NULL if it is only measured */
    const char *id;
    const ew__node *node;
} ew__row;

struct ew__rule_set {
    ew_sim *sim;
    ew__document *document;
    ew_chip_type type; /* its own name or NULL, its description and its pins */
    const char *name;  /* what its rules and settings begin with; or NULL */
    ew__assignment_list settings;
    ew__assignment_list maps; /* from its names to those of signals */

    ew_signal **signals; /* by pin; those left NULL are found by name, unless `is_wired` */
    bool is_wired;
    bool never_floats; /* so that the pulls of its pins have nothing to do */

    /* A pin as logic with a threshold at a part of its swing, or NULL if it is not in volts. */
    ew_signal *(*slice)(const ew__rule_set *set, size_t pin, double percent);
    void *data; /* for whoever wires it */

    ew__row *rows;
    size_t row_count, row_capacity;
    ew__rule_set *next;
};

/* The sets of one run. Start from {.sim}, with the user's settings. */
typedef struct ew__rule_sets {
    ew_sim *sim;
    const ew_assignment *settings;
    size_t setting_count;
    ew__rule_set *first;
} ew__rule_sets;

/* open.c */

/* The name of a shipped set; NULL past the last. */
const char *ew__rule_set_name_at(size_t index);
bool ew__is_shipped(const char *name);

/* A shipped set, or else a file. */
ew__rule_set *ew__rule_set_open(ew_sim *sim, const char *source);

/* Adds a set under its own name or `name`, and those that it lists under `rules:`. */
ew__rule_set *ew__rule_sets_add(ew__rule_sets *sets, const char *source, const char *name);

/* The same for the "SET" or "NAME=SET" of an option. */
void ew__rule_sets_add_option(ew__rule_sets *sets, const char *text);

/* Adds those that a scenario lists under `rules:`. */
void ew__rule_sets_add_listed(ew__rule_sets *sets, const ew__node *root);

/* set.c */

/* As ew__rule_sets_take(), for one set. */
bool ew__rule_set_take(ew__rule_set *set, ew_assignment setting);

void ew__assignments_add(ew_sim *sim, ew__assignment_list *list, ew_assignment assignment);

/* What follows "NAME." in a key of a named set, or NULL. */
const char *ew__rule_set_own_key(const ew__rule_set *set, const char *key);

/* Gives a set one of its variables, and refuses any other. */
void ew__rule_set_assign(ew__rule_set *set, ew_assignment setting);

/* Hands a user's setting to the set that it is for, and says whether there was one. */
bool ew__rule_sets_take(ew__rule_sets *sets, ew_assignment setting);

/* Offers the keys by which --set reaches their variables. */
ew_nearest *ew__rule_sets_offer(const ew__rule_sets *sets, ew_nearest *nearest);

/* Starts each on the signals of the simulation. */
void ew__rule_sets_start(ew__rule_sets *sets, const ew_time_unit *units);

/* The name of the signal that stands for one of the set's, or NULL. */
const char *ew__rule_set_mapped(ew__rule_set *set, const char *name);

/* Makes its events and checks. `units` is as for ew_time_parse(). */
bool ew__rule_set_start(ew__rule_set *set, const ew_time_unit *units);

/* Applies each set's policy. Start them all first. */
void ew__rule_sets_read_policy(const ew__rule_sets *sets, const ew_time_unit *units);

/* Makes the document's error, if it has one, the simulation's. True if neither has any. */
bool ew__rule_set_is_good(const ew__rule_set *set);

/* The same as ew__rule_set_start() for a scenario, whose errors stay in its document. */
bool ew__scenario_rules_start(const ew__node *root, ew_sim *sim, const ew_time_unit *units);

#endif

/* The names that one application of a rule set can use: its pins, states and events, and beyond
 * them the signals of the capture or the simulation. Failures are the document's error. */
#ifndef EDGEWISE_RUNNER_RULES_SCOPE_H
#define EDGEWISE_RUNNER_RULES_SCOPE_H

#include "testbenches/runner/rules/set.h"

#include <edgewise/derive.h>

enum { EW__MOST_EVENTS = 2000 /* and states, of one set */ };

typedef struct ew__symbol {
    const char *name; /* NULL for an event that is written in place */
    ew_signal *signal;
    ew_state *state;
    bool is_event;
    bool lacks_volts;   /* an event of a sliced pin that is only logic */
    bool rests;         /* an absent pin that has a level all the same */
    const char *absent; /* the optional pin for lack of which it says nothing; or NULL */
} ew__symbol;

typedef struct ew__scope {
    ew__rule_set *set;
    ew_sim *sim;
    ew_module *module;
    const ew_time_unit *units;

    ew__symbol *symbols;
    size_t symbol_count, symbol_capacity;
    ew_counter *counters;
    size_t counter_count;

    /* What reading has met, since the reader of a check cleared them. */
    const char *absent;
    bool lacks_volts;

    bool needs_volts; /* the row in hand is not judged without them */
} ew__scope;

/* scope.c */

/* By a name that is new in the scope. `place` is for errors. */
bool ew__scope_add(ew__scope *scope, const ew__node *place, ew__symbol symbol);
const ew__symbol *ew__scope_find(const ew__scope *scope, const char *name);

/* The id of a rule or a measurement, after the set's name if it has one. */
const char *ew__scope_id(const ew__scope *scope, const char *id);

/* As ew__node_signal_as(). "PIN@30%" is a pin sliced at that part of its swing. */
bool ew__scope_signal(ew__scope *scope, const ew__node *node, ew_signal_kind wanted,
                      ew_signal **signal);

/* Makes the simulation's error, if it has one, that of the node. True if neither has any. */
bool ew__scope_is_good(const ew__scope *scope, const ew__node *node);

/* events.c */

/* "rise CLK", an event's name, a signal's name for its `usual` edge, a list of any of them, or the
 * keys of an event. */
void ew__read_edge(ew__scope *scope, const ew__node *node, ew_edge usual, ew_transition *edge);

/* An edge that may stay away, so that it does not matter if its pin is absent. */
void ew__read_optional_edge(ew__scope *scope, const ew__node *node, ew_transition *edge);

/* A check's `when` and `unless`. */
void ew__read_conditions(ew__scope *scope, const ew__node *check, ew_check_options *options);

/* An event of a name, which may be NULL, from its keys. */
ew_transition ew__read_event(ew__scope *scope, const ew__node *name, const ew__node *node);

/* states.c: the root's `states:`, `events:` and `position:`. */
void ew__read_definitions(ew__scope *scope, const ew__node *root);

/* The name of each counter that any `position:` of the simulation has, up to a NULL. */
enum { EW__MOST_COUNTER_NAMES = 256 };
const char *const *ew__counter_names(ew_sim *sim);

/* rules.c: the root's `checks:`, or the root if it is a list. */
void ew__read_checks(ew__scope *scope, const ew__node *root);

#endif

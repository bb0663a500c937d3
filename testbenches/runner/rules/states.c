/* Reading what a rule set defines before its checks: states, named events and its position. */
#include "testbenches/runner/rules/scope.h"

#include <string.h>

static const char counter_names_key = 0;

static size_t entry_count(const ew__node *map)
{
    return ew__node_map(map, NULL) ? map->count : 0;
}

static void declare_state(ew__scope *scope, const ew__node *name, const ew__node *node)
{
    static const char *const keys[] = {"set", "clear", "count", "shift", "from", "modulus", NULL};
    bool is_number = ew__node_get(node, "count") || ew__node_get(node, "shift");
    uint64_t modulus = is_number ? 0 : 2;
    ew__symbol symbol = {.name = name->text};

    if (ew__node_map(node, keys) && !is_number && !ew__node_get(node, "set"))
        ew__node_fail(node, "a state needs 'set', 'count' or 'shift'");
    ew__node_uint(ew__node_get(node, "modulus"), 2, UINT64_MAX, &modulus);
    if (ew__scope_is_good(scope, node) && !ew__scope_find(scope, name->text)) {
        symbol.state = ew_state_new(scope->module, name->text, modulus);
        symbol.signal = ew_state_signal(symbol.state);
    }
    ew__scope_add(scope, name, symbol);
}

/* Sets `*may_come` unless the cause needs an absent pin. */
static bool read_cause(ew__scope *scope, const ew__node *cause, ew_transition *edge, bool *may_come)
{
    if (cause) {
        scope->absent = NULL;
        ew__read_edge(scope, cause, EW_RISE, edge);
        *may_come |= !scope->absent;
    }
    return cause && ew__scope_is_good(scope, cause);
}

/* Clearing comes first, so an edge that both clears and counts is number 1. A state that
 * only absent pins could raise says nothing. */
static void connect_state(ew__scope *scope, size_t symbol, const ew__node *node)
{
    ew_state *state = scope->symbols[symbol].state;
    bool may_fall = false, may_rise = false;
    ew_transition edge;
    ew_signal *bit;

    if (read_cause(scope, ew__node_get(node, "clear"), &edge, &may_fall))
        ew_state_set(state, edge, 0);
    if (read_cause(scope, ew__node_get(node, "set"), &edge, &may_rise))
        ew_state_set(state, edge, 1);
    if (read_cause(scope, ew__node_get(node, "count"), &edge, &may_rise))
        ew_state_count(state, edge);
    if (read_cause(scope, ew__node_get(node, "shift"), &edge, &may_rise) &&
        ew__scope_signal(scope, ew__node_need(node, "from"), EW_BIT, &bit))
        ew_state_shift(state, edge, bit);
    scope->symbols[symbol].absent = may_rise ? NULL : scope->absent;
    ew__scope_is_good(scope, node);
}

static const ew_state *read_state(const ew__scope *scope, const ew__node *node)
{
    const char *name;

    if (!ew__node_text(node, &name))
        return NULL;

    const ew__symbol *symbol = ew__scope_find(scope, name);
    if (!symbol || !symbol->state)
        ew__node_fail(node, "'%.80s' is not under 'states:'", name);
    return symbol ? symbol->state : NULL;
}

const char *const *ew__counter_names(ew_sim *sim)
{
    static const char *const none[] = {NULL};
    const char *const *names = (const char *const *)ew_sim_data(sim, &counter_names_key);

    return names ? names : none;
}

static const char *remember_name(ew_sim *sim, const char *name)
{
    const char **names = (const char **)ew_sim_data(sim, &counter_names_key);
    const char *copy = ew_strdup(sim, name);
    size_t i = 0;

    if (!names) {
        names = (const char **)ew_alloc(sim, (EW__MOST_COUNTER_NAMES + 1) * sizeof *names);
        ew_sim_set_data(sim, &counter_names_key, (void *)names);
    }
    while (names && names[i] && strcmp(names[i], name) != 0)
        i++;
    if (names && i < EW__MOST_COUNTER_NAMES)
        names[i] = copy;
    return copy;
}

/* A state's name, or {state: NAME, name: TEXT, when: STATE}. */
static ew_counter read_counter(const ew__scope *scope, const ew__node *node)
{
    static const char *const keys[] = {"state", "name", "when", NULL};
    const ew__node *state =
        node->kind == EW__MAP && ew__node_map(node, keys) ? ew__node_need(node, "state") : node;
    const char *name = state ? state->text : "";

    ew__node_text(ew__node_get(node, "name"), &name);
    return (ew_counter){remember_name(scope->sim, name), read_state(scope, state),
                        read_state(scope, ew__node_get(node, "when"))};
}

static void read_position(ew__scope *scope, const ew__node *list)
{
    enum { MOST_COUNTERS = 16 };
    size_t count = ew__node_length(list);

    if (count > MOST_COUNTERS) {
        ew__node_fail(list, "past the limit of %d counters", MOST_COUNTERS);
        return;
    }
    scope->counters = count ? ew_alloc(scope->sim, count * sizeof(ew_counter)) : NULL;
    for (size_t i = 0; scope->counters && i < count; i++)
        scope->counters[scope->counter_count++] = read_counter(scope, ew__node_item(list, i));
}

/* States are declared first, as the events that change them may also test them. */
void ew__read_definitions(ew__scope *scope, const ew__node *root)
{
    const ew__node *states = ew__node_get(root, "states");
    const ew__node *events = ew__node_get(root, "events");
    size_t first_state = scope->symbol_count;

    for (size_t i = 0; i < entry_count(states); i++)
        declare_state(scope, states->keys[i], states->items[i]);
    for (size_t i = 0; i < entry_count(events); i++)
        ew__read_event(scope, events->keys[i], events->items[i]);
    for (size_t i = 0; i < entry_count(states) && ew__scope_is_good(scope, states); i++)
        connect_state(scope, first_state + i, states->items[i]);
    read_position(scope, ew__node_get(root, "position"));
}

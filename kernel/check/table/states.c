/* States and counters, and the positions that they name. */
#include "kernel/check/table/derive.h"

struct ew_state {
    ew_signal *signal;
    ew_module *module;
    uint64_t modulus;
    ew__wavering wavering;

    /* Its value and the one before, each with the time at which it was taken. */
    struct {
        uint64_t value;
        ew_time since;
    } latest, earlier;
};

static void store(ew_state *state, uint64_t value, ew_time now)
{
    if (state->latest.since != now)
        state->earlier = state->latest;
    state->latest.value =
        state->modulus && value >= state->modulus ? value % state->modulus : value;
    state->latest.since = now;
    ew_write_int(state->signal, state->latest.value);
}

static void set(const ew__action *action, ew_time now)
{
    store(action->target, action->value, now);
}

static void add_one(const ew__action *action, ew_time now)
{
    ew_state *state = action->target;

    store(state, state->latest.value + 1, now);
}

static void shift(const ew__action *action, ew_time now)
{
    ew_state *state = action->target;

    store(state, 2 * state->latest.value + ew_is_high(action->signal), now);
}

/* The values that the state may have if the action came. */
static ew_counts values_after(const ew__action *action, const ew_state *state, ew_counts before)
{
    ew_counts any = {0, state->modulus - 1};
    uint64_t value = action->act == set       ? action->value
                     : action->act == add_one ? before.least + 1
                                              : 2 * before.least + ew_is_high(action->signal);

    if (state->modulus)
        value %= state->modulus;
    if (action->act == set || before.least == before.most)
        return (ew_counts){value, value};
    return action->act == add_one && before.most < any.most ? (ew_counts){value, before.most + 1}
                                                            : any;
}

static void bound(const ew__action *action, ew_time now)
{
    ew_state *state = action->target;
    ew__wavering *wavering = &state->wavering;
    ew__outcome outcome =
        action->at_start ? EW__YES : ew__outcome_of(action->trigger, &wavering->cause);
    ew_counts before = wavering->until == EW_NEVER
                           ? wavering->values
                           : (ew_counts){state->latest.value, state->latest.value};
    ew_counts after = values_after(action, state, before);

    if (outcome & EW__WAVERS)
        after = (ew_counts){before.least < after.least ? before.least : after.least,
                            before.most > after.most ? before.most : after.most};
    wavering->values = after;
    if (before.least == before.most && after.least != after.most)
        ew__wavers(wavering, now, EW_NEVER);
    else if (before.least != before.most && after.least == after.most)
        wavering->until = now;
}

static ew_status act_on(ew_state *state, ew_transition edge, ew__action action)
{
    if (!state)
        return EW_ERR_ARGUMENT;
    action.target = state;
    action.bound = bound;
    action.wavering = &state->wavering;
    return ew__act_on(state->module, edge, action);
}

static unsigned width_for(uint64_t modulus)
{
    return modulus ? 64 - (unsigned)__builtin_clzll(modulus - 1) : 64;
}

ew_state *ew_state_new(ew_module *module, const char *name, uint64_t modulus)
{
    ew__deriver *deriver = ew__deriver_of(module);
    ew_state *state = deriver ? ew_alloc(deriver->sim, sizeof *state) : NULL;

    if (!state)
        return NULL;
    if (modulus == 1) {
        ew_sim_fail(deriver->sim, EW_ERR_ARGUMENT, "a state needs two values or more");
        return NULL;
    }
    state->module = module;
    state->modulus = modulus;
    state->signal = modulus == 2 ? ew_bit_new(module, name, EW_0)
                                 : ew_int_new(module, name, width_for(modulus), 0);
    ew__bequeath(deriver, state->signal, &state->wavering);
    if (!ew__list_append(deriver->sim, &deriver->states, state->signal))
        return NULL;
    return act_on(state, ew_change(NULL), (ew__action){.act = set, .at_start = true}) ? NULL
                                                                                      : state;
}

ew_signal *ew_state_signal(const ew_state *state)
{
    return state ? state->signal : NULL;
}

ew_status ew_state_set(ew_state *state, ew_transition edge, uint64_t value)
{
    return act_on(state, edge, (ew__action){.act = set, .value = value});
}

ew_status ew_state_count(ew_state *state, ew_transition edge)
{
    return act_on(state, edge, (ew__action){.act = add_one});
}

ew_status ew_state_shift(ew_state *state, ew_transition edge, ew_signal *bit)
{
    if (state && (!bit || ew_signal_get_kind(bit) != EW_BIT))
        return ew_sim_fail(ew_module_sim(state->module), EW_ERR_ARGUMENT,
                           "only a single bit can be shifted into %s",
                           ew_signal_name(state->signal));
    return act_on(state, edge, (ew__action){.act = shift, .signal = bit});
}

/* Positions. */

typedef struct counter_list {
    const ew_counter *items;
    size_t count;
} counter_list;

/* False if the state has changed twice since, and so is forgotten. */
static bool recall(const ew_state *state, ew_time time, uint64_t *value, ew_time *since)
{
    bool is_latest = state->latest.since < time;

    *value = is_latest ? state->latest.value : state->earlier.value;
    *since = is_latest ? state->latest.since : state->earlier.since;
    return *since < time;
}

static void locate(void *data, ew_time time, ew_position *position)
{
    const counter_list *list = data;
    size_t used = 0;

    for (size_t i = 0; i < list->count && used < EW_COORDINATES; i++) {
        const ew_counter *counter = &list->items[i];
        uint64_t value;
        ew_time since;

        if (counter->when && (!recall(counter->when, time, &value, &since) || !value))
            continue;
        if (!recall(counter->state, time, &value, &since))
            break;
        position->coordinates[used++] = (ew_coordinate){counter->name, (int64_t)value};
        position->offset = time - since;
    }
}

ew_status ew_rule_locate_by(ew_rule *rule, const ew_counter *counters, size_t count)
{
    ew_sim *sim = rule ? rule->log->sim : NULL;
    counter_list *list = sim ? ew_alloc(sim, sizeof *list) : NULL;

    if (!list)
        return ew_sim_status(sim);
    for (size_t i = 0; i < count; i++)
        if (!counters || !counters[i].name || !counters[i].state)
            return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a counter needs a name and a state");
    *list = (counter_list){counters, count};
    rule->locator = locate;
    rule->locator_data = list;
    return EW_OK;
}

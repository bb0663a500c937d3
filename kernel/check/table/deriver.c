/* The process that derives a simulation's events and states. */
#include "kernel/check/table/derive.h"

static const char deriver_key = 0;

static void rouse(ew__deriver *deriver, const ew__source *source)
{
    for (unsigned edge = 0; edge < EW__MOVED; edge++) {
        if (source->edges & (ew__edge_bit(0, edge) | EW__WAVERED)) {
            deriver->roused.events |= source->dependents[edge].events;
            deriver->roused.actions |= source->dependents[edge].actions;
        }
    }
}

static void read_source(ew__deriver *deriver, ew__source *source, ew_time now)
{
    source->edges = ew__read_edges(&source->input, 0);
    if (!source->edges)
        return;
    source->steady = now - source->moved;
    source->moved = now;
    source->whole = source->has_edged;
    source->has_edged = source->edges & ew__edge_bit(0, EW_CHANGE);
    rouse(deriver, source);
}

/* True while there is a gap in the recording. After one, all begins afresh. */
static bool mind_gap(ew__deriver *deriver, ew_time now)
{
    if (deriver->gaps_seen == deriver->gaps->count)
        return false;
    if (now < deriver->gaps->latest.end)
        return true;
    deriver->gaps_seen = deriver->gaps->count;
    deriver->started = false;
    for (size_t i = 0; i < deriver->signals.count; i++) {
        ew__source *source = deriver->signals.items[i];

        source->input.begun = source->has_edged = false;
        source->moved = now;
    }
    for (size_t i = 0; i < deriver->events.count; i++)
        ((ew__event *)deriver->events.items[i])->length = 0;
    return false;
}

/* The first place from this one on whose bit is set, or SIZE_MAX. */
static size_t next_place(uint64_t bits, size_t from)
{
    uint64_t turned = bits >> from % 64 | bits << -from % 64;

    return bits ? from + (size_t)__builtin_ctzll(turned) : SIZE_MAX;
}

#define FOR_PLACES(i, bits, list)                                                                  \
    for (size_t i = next_place(bits, 0); (i) < (list).count; (i) = next_place(bits, (i) + 1))

static void step_events(ew__deriver *deriver, ew_time now)
{
    ew__event **events = (ew__event **)deriver->events.items;

    FOR_PLACES (i, deriver->came, deriver->events)
        events[i]->source.edges = 0;
    deriver->came = 0;
    if (deriver->alarm <= now)
        deriver->roused.events |= deriver->delayed;
    FOR_PLACES (i, deriver->roused.events, deriver->events) {
        if (ew__event_step(deriver, events[i], now)) {
            deriver->came |= ew__place_bit(i);
            rouse(deriver, &events[i]->source);
        }
    }
    deriver->alarm = EW_NEVER;
    FOR_PLACES (i, deriver->delayed, deriver->events)
        deriver->alarm = events[i]->due < deriver->alarm ? events[i]->due : deriver->alarm;
}

static void derive(ew_process *self, void *data)
{
    ew__deriver *deriver = data;
    ew_time now = ew_now(deriver->sim);

    /* A last look from ew_finish() is at a time that has not settled. */
    if (ew_sim_get_state(deriver->sim) != EW_RUNNING || mind_gap(deriver, now))
        return;
    if (now < deriver->start) {
        ew_next_time(self, deriver->start - now);
        return;
    }
    if (!deriver->started) {
        deriver->instrument = ew__log_of(deriver->sim)->instrument;
        deriver->instrument.rounding_ppm = 0;
        deriver->doubts = ew__uncertainty(&deriver->instrument, EW_SEC) > 0;
    }
    deriver->roused.events = deriver->roused.actions = deriver->started ? 0 : UINT64_MAX;
    for (size_t i = 0; i < deriver->signals.count; i++)
        read_source(deriver, deriver->signals.items[i], now);
    step_events(deriver, now);
    FOR_PLACES (i, deriver->roused.actions, deriver->actions) {
        const ew__action *action = deriver->actions.items[i];

        if (action->at_start ? !deriver->started : ew__triggered(action->trigger))
            action->act(action, now);
        if (deriver->doubts && action->bound && (!action->at_start || !deriver->started))
            action->bound(action, now);
    }
    deriver->started = true;
    if (deriver->alarm != EW_NEVER)
        ew_next(self, &(ew_trigger){.timeout = deriver->alarm - now, .or_static = true});
}

ew__deriver *ew__deriver_of(ew_module *module)
{
    ew_sim *sim = module ? ew_module_sim(module) : NULL;

    if (!sim)
        return NULL;
    if (ew_sim_get_state(sim) != EW_BUILDING) {
        ew_sim_fail(sim, EW_ERR_STATE, "events and states must be made before the run");
        return NULL;
    }

    ew__deriver *deriver = ew_sim_data(sim, &deriver_key);
    if (deriver)
        return deriver;
    deriver = ew_alloc(sim, sizeof *deriver);
    if (!deriver)
        return NULL;
    deriver->sim = sim;
    deriver->process = ew_process_new(ew_top(sim), "events", derive, deriver,
                                      &(ew_process_options){.postponed = true});
    deriver->gaps = ew__gaps_of(sim);
    if (!deriver->process || !deriver->gaps || !ew__log_of(sim))
        return NULL;
    ew_sensitive_event(deriver->process, ew_gap_event(sim));
    return ew_sim_set_data(sim, &deriver_key, deriver) == EW_OK ? deriver : NULL;
}

ew__deriver *ew__find_deriver(ew_sim *sim)
{
    return ew_sim_data(sim, &deriver_key);
}

static ew__source *find_source(const ew__list *list, const ew_signal *signal)
{
    for (size_t i = 0; i < list->count; i++) {
        ew__source *source = list->items[i];

        if (source->input.signal == signal)
            return source;
    }
    return NULL;
}

const ew__event *ew__event_of(const ew_signal *signal)
{
    const ew__deriver *deriver = signal ? ew_sim_data(ew_signal_sim(signal), &deriver_key) : NULL;

    return deriver ? (const ew__event *)find_source(&deriver->events, signal) : NULL;
}

void ew_derive_from(ew_sim *sim, ew_time start)
{
    ew__deriver *deriver = ew_sim_data(sim, &deriver_key);

    if (deriver)
        deriver->start = start;
}

bool ew__is_state(const ew_signal *signal)
{
    const ew__deriver *deriver = signal ? ew_sim_data(ew_signal_sim(signal), &deriver_key) : NULL;

    for (size_t i = 0; deriver && i < deriver->states.count; i++)
        if (deriver->states.items[i] == signal)
            return true;
    return false;
}

void ew__add_dependents(ew__trigger trigger, ew__dependents added)
{
    if (!trigger.mask)
        return;

    ew__dependents *dependents = &trigger.source->dependents[__builtin_ctzll(trigger.mask)];
    dependents->events |= added.events;
    dependents->actions |= added.actions;
}

static ew__source *source_of(ew__deriver *deriver, ew_signal *signal)
{
    ew__source *source = find_source(&deriver->events, signal);

    if (!source)
        source = find_source(&deriver->signals, signal);
    if (source)
        return source;
    source = ew_alloc(deriver->sim, sizeof *source);
    if (!ew__list_append(deriver->sim, &deriver->signals, source))
        return NULL;
    source->input =
        (ew__input){.signal = signal, .kind = ew_signal_get_kind(signal), .value = EW_X};
    if (source->input.kind == EW_VECTOR)
        source->input.text = ew_alloc(deriver->sim, (size_t)ew_signal_width(signal) + 1);
    if (ew__is_state(signal))
        source->wavering = ew__next_wavering(signal, &(size_t){0});
    ew_sensitive(deriver->process, signal, EW_CHANGE);
    return source;
}

ew__trigger ew__trigger_of(ew__deriver *deriver, ew_transition edge)
{
    ew__source *source = NULL;

    if (!edge.signal || ew_signal_sim(edge.signal) != deriver->sim ||
        (unsigned)edge.edge > EW_CHANGE)
        ew_sim_fail(deriver->sim, EW_ERR_ARGUMENT,
                    "an event or a state needs edges of signals of its own simulation");
    else if (edge.edge != EW_CHANGE && ew_signal_get_kind(edge.signal) != EW_BIT)
        ew_sim_fail(deriver->sim, EW_ERR_ARGUMENT, "only a single bit can rise or fall, not %s",
                    ew_signal_name(edge.signal));
    else
        source = source_of(deriver, edge.signal);
    return (ew__trigger){source, source ? ew__edge_bit(0, edge.edge) : 0};
}

ew_status ew__act_on(ew_module *module, ew_transition edge, ew__action action)
{
    ew__deriver *deriver = ew__deriver_of(module);
    ew__action *copy = deriver ? ew_alloc(deriver->sim, sizeof *copy) : NULL;

    if (copy) {
        *copy = action;
        if (!action.at_start)
            copy->trigger = ew__trigger_of(deriver, edge);
        ew__add_dependents(copy->trigger,
                           (ew__dependents){.actions = ew__place_bit(deriver->actions.count)});
        ew__list_append(deriver->sim, &deriver->actions, copy);
    }
    return ew_sim_status(module ? ew_module_sim(module) : NULL);
}

/* The process that derives a simulation's events and states. */
#include "kernel/check/table/derive.h"

static const char deriver_key = 0;

/* Returns the summary of its edges. */
static uint64_t read_source(ew__source *source, ew_time now)
{
    source->edges = ew__read_edges(&source->input, 0);
    if (!source->edges)
        return 0;
    source->steady = now - source->moved;
    source->moved = now;
    source->whole = source->has_edged;
    source->has_edged = source->edges & ew__edge_bit(0, EW_CHANGE);
    return ew__summarise(source, source->edges);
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

static void derive(ew_process *self, void *data)
{
    ew__deriver *deriver = data;
    ew_time now = ew_now(deriver->sim);
    ew_time alarm = EW_NEVER;

    /* A last look from ew_finish() is at a time that has not settled. */
    if (ew_sim_get_state(deriver->sim) != EW_RUNNING || mind_gap(deriver, now))
        return;
    if (now < deriver->start) {
        ew_next_time(self, deriver->start - now);
        return;
    }
    deriver->summary = 0;
    for (size_t i = 0; i < deriver->signals.count; i++)
        deriver->summary |= read_source(deriver->signals.items[i], now);
    for (size_t i = 0; i < deriver->events.count; i++) {
        ew__event *event = deriver->events.items[i];

        event->source.edges = 0;
        if ((event->causes & deriver->summary) || event->due <= now || !deriver->started)
            ew__event_step(deriver, event, now);
        alarm = event->due < alarm ? event->due : alarm;
    }
    for (size_t i = 0; i < deriver->actions.count; i++) {
        const ew__action *action = deriver->actions.items[i];

        if (action->trigger.summary & deriver->summary ? ew__triggered(action->trigger)
                                                       : action->at_start && !deriver->started)
            action->act(action, now);
    }
    deriver->started = true;
    if (alarm != EW_NEVER)
        ew_next(self, &(ew_trigger){.timeout = alarm - now, .or_static = true});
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
    if (!deriver->process || !deriver->gaps)
        return NULL;
    ew_sensitive_event(deriver->process, ew_gap_event(sim));
    return ew_sim_set_data(sim, &deriver_key, deriver) == EW_OK ? deriver : NULL;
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

void ew__place_source(const ew__deriver *deriver, ew__source *source)
{
    enum { PLACES = 64 / EW__MOVED };

    source->place =
        (unsigned)((deriver->signals.count + deriver->events.count) % PLACES) * EW__MOVED;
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
    ew__place_source(deriver, source);
    ew_sensitive(deriver->process, signal, EW_CHANGE);
    return source;
}

ew__trigger ew__trigger_of(ew__deriver *deriver, ew_transition edge)
{
    const ew__source *source = NULL;

    if (!edge.signal || ew_signal_sim(edge.signal) != deriver->sim ||
        (unsigned)edge.edge > EW_CHANGE)
        ew_sim_fail(deriver->sim, EW_ERR_ARGUMENT,
                    "an event or a state needs edges of signals of its own simulation");
    else if (edge.edge != EW_CHANGE && ew_signal_get_kind(edge.signal) != EW_BIT)
        ew_sim_fail(deriver->sim, EW_ERR_ARGUMENT, "only a single bit can rise or fall, not %s",
                    ew_signal_name(edge.signal));
    else
        source = source_of(deriver, edge.signal);
    if (!source)
        return (ew__trigger){0};

    uint64_t mask = ew__edge_bit(0, edge.edge);
    return (ew__trigger){source, mask, ew__summarise(source, mask)};
}

ew_status ew__act_on(ew_module *module, ew_transition edge, ew__action action)
{
    ew__deriver *deriver = ew__deriver_of(module);
    ew__action *copy = deriver ? ew_alloc(deriver->sim, sizeof *copy) : NULL;

    if (copy) {
        *copy = action;
        if (!action.at_start)
            copy->trigger = ew__trigger_of(deriver, edge);
        ew__list_append(deriver->sim, &deriver->actions, copy);
    }
    return ew_sim_status(module ? ew_module_sim(module) : NULL);
}

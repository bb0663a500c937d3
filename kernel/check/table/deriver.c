/* The process that derives a simulation's events and states. */
#include "kernel/check/table/derive.h"
#include "kernel/core/arithmetic.h"

static const char deriver_key = 0;

EW__INLINE void rouse(ew__deriver *deriver, const ew__source *source)
{
    const ew__dependents *roused = &source->dependents[source->edges % EW__EDGE_SETS];

    if (source->edges & EW__WAVERED)
        roused = &source->dependents[EW__EDGE_SETS - 1];
    deriver->roused.events |= roused->events;
    deriver->roused.actions |= roused->actions;
}

static void read_source(ew__deriver *deriver, ew__source *source, ew_time now)
{
    uint64_t old = source->input.value;

    source->edges = ew__is_written_bit(&source->input) ? ew__read_written_bit(&source->input)
                                                       : ew__read_any_edges(&source->input);
    if (!source->edges)
        return;
    source->steady = now - source->moved;
    source->moved = now;
    source->whole = source->has_edged;
    source->has_edged = source->edges & ew__edge_bit(0, EW_CHANGE);
    rouse(deriver, source);
    if (EW__UNLIKELY(ew__is_vague(&source->input, old) && source->has_edged))
        ew__taint_events(deriver, source, now);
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

        ew__restart_input(&source->input);
        source->has_edged = false;
        source->moved = now;
    }
    for (size_t i = 0; i < deriver->events.count; i++) {
        ew__event *event = deriver->events.items[i];

        event->length = 0;
        event->due = EW_NEVER;
    }
    return false;
}

/* The first place from this one on whose bit is set, or SIZE_MAX. */
static size_t next_place(uint64_t bits, size_t from)
{
    uint64_t ahead = bits >> from % 64;

    if (ahead)
        return from + (size_t)__builtin_ctzll(ahead);
    return bits ? (from | 63) + 1 + (size_t)__builtin_ctzll(bits) : SIZE_MAX;
}

#define FOR_PLACES(i, bits, list)                                                                  \
    for (size_t i = next_place(bits, 0); (i) < (list).count; (i) = next_place(bits, (i) + 1))

/* Most events are roused in vain, and for the same reason as the last time. */
EW__INLINE bool is_still_barred(const ew__event *event, ew_time now)
{
    const ew__test *test = event->obstacle;

    return test && !ew__term_holds(&test->term, test->kind) && !ew__may_waver(test, now);
}

static void step_events(ew__deriver *deriver, ew_time now)
{
    ew__event **events = (ew__event **)deriver->events.items;

    FOR_PLACES (i, deriver->came, deriver->events)
        events[i]->source.edges = 0;
    deriver->came = 0;
    if (deriver->alarm <= now)
        deriver->roused.events |= deriver->delayed;
    FOR_PLACES (i, deriver->roused.events, deriver->events) {
        if (!is_still_barred(events[i], now) && ew__event_step(deriver, events[i], now)) {
            deriver->came |= ew__place_bit(i);
            rouse(deriver, &events[i]->source);
        }
    }
    deriver->alarm = EW_NEVER;
    FOR_PLACES (i, deriver->delayed, deriver->events)
        deriver->alarm = events[i]->due < deriver->alarm ? events[i]->due : deriver->alarm;
}

static void act(const ew__deriver *deriver, const ew__action *action, ew_time now)
{
    ew_doubt cause;
    ew__outcome outcome =
        action->at_start ? !deriver->started : ew__outcome_of(action->trigger, &cause);

    if (outcome && action->bound && (outcome != EW__YES || action->wavering->until == EW_NEVER))
        action->bound(action, now);
    if (outcome & EW__YES)
        action->act(action, now);
}

static void take_instrument(ew__deriver *deriver)
{
    deriver->instrument = ew__log_of(deriver->sim)->instrument;
    deriver->instrument.rounding_ppm = 0;
    deriver->doubts = ew__uncertainty(&deriver->instrument, EW_SEC) > 0;
    for (size_t i = 0; i < deriver->events.count; i++) {
        ew__event *event = deriver->events.items[i];

        event->delay_error = ew__uncertainty(&deriver->instrument, event->delay);
    }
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
    if (!deriver->started)
        take_instrument(deriver);
    deriver->roused.events = deriver->roused.actions = deriver->started ? 0 : UINT64_MAX;
    for (size_t i = 0; i < deriver->signals.count; i++)
        read_source(deriver, deriver->signals.items[i], now);
    step_events(deriver, now);
    FOR_PLACES (i, deriver->roused.actions, deriver->actions)
        act(deriver, deriver->actions.items[i], now);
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
    for (unsigned edges = 0; edges < EW__EDGE_SETS; edges++) {
        if (edges & trigger.mask) {
            trigger.source->dependents[edges].events |= added.events;
            trigger.source->dependents[edges].actions |= added.actions;
        }
    }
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

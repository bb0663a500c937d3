/* A computed signal: catching up with its formula, and queueing only the edges observed. */
#include "kernel/clock/driver.h"

EW__APART void advance_real(ew_signal *signal, ew_time now, uint64_t delta)
{
    ew__formula *formula = &signal->parts->driver->formula;

    do {
        signal->head.changes += 2 * ew__formula_leap(formula, now);

        const ew_series *next = &formula->edges[formula->turn];
        ew_time time = next->first;

        ew__record_value(signal, ew__formula_step(formula), time, ew__series_delta(next));
    } while (ew__formula_has_passed(formula, now, delta));
}

EW__APART void leap_bit(ew_signal *signal, ew_time now)
{
    uint64_t periods;

    while ((periods = ew__formula_leap(&signal->parts->driver->formula, now)))
        signal->head.changes += 2 * periods;
}

/* Takes the next edge of a bit, whose series, edges and values all have the same numbers. */
EW__INLINE void step_bit(ew_signal *signal, ew__formula *formula, unsigned turn)
{
    ew_series *series = &formula->edges[turn];

    formula->turn = !turn;
    ew__record_value(signal, turn, series->first, ew__series_delta(series));
    ew__series_step(series);
}

/* The hot case, unrolled so that each half knows its series. */
EW__INLINE void advance_bit(ew_signal *signal, ew_time now, uint64_t delta)
{
    ew__formula *formula = &signal->parts->driver->formula;
    const ew_series *next = &formula->edges[formula->turn];

    if ((now - next->first) / 2 > next->step)
        leap_bit(signal, now);
    if (formula->turn == EW_FALL)
        step_bit(signal, formula, EW_FALL);
    while (ew__series_has_passed(&formula->edges[EW_RISE], now, delta)) {
        step_bit(signal, formula, EW_RISE);
        if (!ew__series_has_passed(&formula->edges[EW_FALL], now, delta))
            break;
        step_bit(signal, formula, EW_FALL);
    }
}

void ew__load_burst_edge(ew__driver *driver)
{
    driver->formula.turn = ew__burst_turn(driver->bursts);
    driver->formula.edges[driver->formula.turn] = ew__burst_edge(driver->bursts, 0);
}

static void step_bursts(ew_signal *signal)
{
    ew__driver *driver = signal->parts->driver;
    const ew_series *edge = &driver->formula.edges[driver->formula.turn];

    ew__record_value(signal, driver->formula.turn, edge->first, ew__series_delta(edge));
    driver->bursts->next++;
    ew__load_burst_edge(driver);
}

EW__APART void advance_bursts(ew_signal *signal, ew_time now, uint64_t delta)
{
    ew__driver *driver = signal->parts->driver;

    step_bursts(signal);
    if (!ew__formula_has_passed(&driver->formula, now, delta))
        return;

    /* The last two are stepped through, as the signal keeps their times. */
    uint64_t left = ew__burst_edges_passed(driver->bursts, now, delta) - driver->bursts->next;

    if (left > 2) {
        signal->head.changes += left - 2;
        driver->bursts->next += left - 2;
        ew__load_burst_edge(driver);
    }
    if (left > 1)
        step_bursts(signal);
    step_bursts(signal);
}

/* Applies the edges that a process in `delta` of the present time would see: one at least. */
EW__INLINE void advance(ew_signal *signal, uint64_t delta)
{
    if (EW__UNLIKELY(signal->parts->driver->has_bursts))
        advance_bursts(signal, ew__sim_of(signal)->now, delta);
    else if (EW__LIKELY(signal->kind == EW_BIT))
        advance_bit(signal, ew__sim_of(signal)->now, delta);
    else
        advance_real(signal, ew__sim_of(signal)->now, delta);
}

void ew__catch_up(ew_signal *signal)
{
    const ew_sim *sim = ew__sim_of(signal);

    if (ew__formula_has_passed(&signal->parts->driver->formula, sim->now, sim->delta))
        advance(signal, sim->delta);
}

/* Edges are numbered from the next one, 0, counting both series. */
#define NO_EDGE UINT64_MAX

static uint64_t first_waited_for(const ew_signal *signal, ew_edge edge, unsigned turn)
{
    const ew__edge_waits *waits = &signal->parts->watchers->edge_waits[edge];

    if (!waits->count)
        return NO_EDGE;

    uint64_t skip = waits->items[0].target - ew__edge_count(signal, edge) - 1;

    return edge == EW_CHANGE ? skip : ew__saturate((ew__wide)skip * 2 + (edge != turn));
}

/* Played samples and bursts are no rhythm. */
EW__INLINE bool is_rhythm(const ew__driver *driver)
{
    return !driver->formula.samples && !driver->has_bursts;
}

/* Each edge of theirs is a change that no rhythm foretold. */
EW__INLINE ew_event *event_for_each_edge(const ew_signal *signal)
{
    return signal->parts->watchers && !is_rhythm(signal->parts->driver)
               ? signal->parts->watchers->rhythm_event
               : NULL;
}

EW__INLINE uint64_t first_observed(const ew_signal *signal, unsigned turn)
{
    const ew__watchers *watchers = signal->parts->watchers;

    if (ew__is_awaited(signal->parts->events[turn]) ||
        ew__is_awaited(signal->parts->events[EW_CHANGE]) || signal->first_pin)
        return 0;

    uint64_t first = ew__is_awaited(signal->parts->events[!turn]) ? 1 : NO_EDGE;

    if (!watchers)
        return first;
    if (watchers->listening_inputs || watchers->resets || event_for_each_edge(signal))
        return 0;
    for (ew_edge edge = EW_FALL; edge <= EW_CHANGE; edge++) {
        uint64_t waited_for = first_waited_for(signal, edge, turn);

        first = waited_for < first ? waited_for : first;
    }
    return first;
}

/* Sets a free timer for the first edge of `series`, or for a later one at `time`. */
EW__INLINE void set_timer(ew_sim *sim, ew__driver *driver, const ew_series *series, ew_time time)
{
    driver->timer_delta = ew__series_delta(series);
    if (EW__UNLIKELY(time == sim->now))
        ew__driver_timer_expired(sim, driver);
    else if (EW__LIKELY(time != EW_NEVER))
        ew__queue_add(&sim->queue, &driver->timer, time);
}

EW__APART void aim_at(ew_signal *signal, uint64_t number)
{
    ew_sim *sim = ew__sim_of(signal);
    ew__driver *driver = signal->parts->driver;
    const ew__formula *formula = &driver->formula;
    const ew_series *series = &formula->edges[(formula->turn + number) % 2];
    ew_time time = series->first;
    ew_series in_burst;

    if (number == NO_EDGE || (formula->samples && number >= formula->samples_left)) {
        time = EW_NEVER;
    } else if (driver->has_bursts && number) {
        in_burst = ew__burst_edge(driver->bursts, number);
        series = &in_burst;
        time = in_burst.first;
    } else if (number > 1) {
        time = ew_series_time(series, number / 2);
    }

    driver->edge_delta = 0;
    if (ew__timer_is_set(&driver->timer) && driver->timer.time == time) {
        driver->timer_delta = ew__series_delta(series);
        return;
    }
    ew__queue_cancel(&sim->queue, &driver->timer);
    set_timer(sim, driver, series, time);
}

void ew__aim(ew_signal *signal)
{
    aim_at(signal, first_observed(signal, signal->parts->driver->formula.turn));
}

void ew__observe_computed(ew_signal *signal)
{
    ew__catch_up(signal);
    ew__aim(signal);
}

void ew__observe_next_edge(ew_signal *signal, ew_edge edge)
{
    ew_sim *sim = ew__sim_of(signal);
    ew__driver *driver = signal->parts->driver;
    const ew__formula *formula = &driver->formula;
    const ew_series *series = &formula->edges[edge == EW_CHANGE ? formula->turn : edge];

    if (EW__UNLIKELY(!is_rhythm(driver) || driver->on_agenda ||
                     formula->edges[formula->turn].first <= sim->now))
        ew__observe_computed(signal);
    else if (!ew__timer_is_set(&driver->timer))
        set_timer(sim, driver, series, series->first);
    else if (driver->timer.time > series->first)
        ew__aim(signal);
}

/* Queues the next observed edge, after one has been taken. */
EW__INLINE void aim_again(ew_sim *sim, ew_signal *signal, unsigned turn, bool has_rhythm)
{
    uint64_t number = first_observed(signal, turn);

    if (number <= 1 && has_rhythm) {
        const ew_series *series = &signal->parts->driver->formula.edges[turn ^ number];

        set_timer(sim, signal->parts->driver, series, series->first);
    } else if (number != NO_EDGE) {
        aim_at(signal, number);
    }
}

EW__APART void take_any_edge(ew_signal *signal)
{
    ew_sim *sim = ew__sim_of(signal);
    ew__driver *driver = signal->parts->driver;

    advance(signal, sim->delta + 1);
    ew__announce_change(sim, signal, false);
    ew__tell_gates(sim, signal);
    if (event_for_each_edge(signal))
        ew__fire(sim, signal->parts->watchers->rhythm_event);
    if (EW__UNLIKELY(driver->has_bursts) && !ew__may_burst(driver))
        ew__stir(driver);
    aim_again(sim, signal, driver->formula.turn, is_rhythm(driver));
}

/* The same for a bit in rhythm, when `edge` is due and at most one other went by unseen. */
EW__INLINE void take_bit_edge(ew_signal *signal, ew_edge edge)
{
    ew_sim *sim = ew__sim_of(signal);
    ew__formula *formula = &signal->parts->driver->formula;

    if (formula->turn != edge)
        step_bit(signal, formula, !edge);
    step_bit(signal, formula, edge);
    ew__announce_edge(sim, signal, edge, false);
    ew__tell_gates(sim, signal);
    aim_again(sim, signal, !edge, true);
}

void ew__take_observed_edge(ew_signal *signal)
{
    const ew_time now = ew__sim_of(signal)->now;
    const ew_series *edges = signal->parts->driver->formula.edges;
    const bool is_bit_in_rhythm =
        EW__LIKELY(signal->kind == EW_BIT && !signal->parts->driver->has_bursts);

    if (is_bit_in_rhythm && EW__LIKELY(edges[EW_RISE].first == now))
        take_bit_edge(signal, EW_RISE);
    else if (is_bit_in_rhythm && edges[EW_FALL].first == now)
        take_bit_edge(signal, EW_FALL);
    else
        take_any_edge(signal);
}

bool ew_get_rhythm(ew_signal *signal, ew_rhythm *rhythm)
{
    if (!signal || !signal->head.computed)
        return false;
    if (signal->parts->driver->has_bursts) {
        signal->parts->driver->needs_rhythm = true;
        ew__stir(signal->parts->driver);
    }
    if (!is_rhythm(signal->parts->driver))
        return false;

    const ew__formula *formula = &signal->parts->driver->formula;

    ew__catch_up(signal);
    for (size_t i = 0; i < 2; i++) {
        rhythm->edges[i] = formula->edges[i];
        rhythm->levels[i] = signal->kind == EW_BIT ? (double)i : ew__bits_real(formula->levels[i]);
    }
    return true;
}

ew_event *ew_rhythm_event(ew_signal *signal)
{
    ew__watchers *watchers = signal ? ew__watchers_of(signal) : NULL;

    if (watchers && !watchers->rhythm_event) {
        watchers->rhythm_event = ew__event_new(ew__sim_of(signal));
        ew__observe(signal);
    }
    return watchers ? watchers->rhythm_event : NULL;
}

/* No formula has an X, so going to one is always news. */
ew_event *ew_unknown_event(ew_signal *bit)
{
    if (!ew_rhythm_event(bit))
        return NULL;
    if (!bit->parts->watchers->unknown_event)
        bit->parts->watchers->unknown_event = ew__event_new(ew__sim_of(bit));
    return bit->parts->watchers->unknown_event;
}

/* A computed signal: catching up with its formula, and queueing only the edges observed. */
#include "kernel/core/driver.h"

EW__INLINE void take_edge(ew_signal *signal, ew__formula *formula)
{
    const ew_series *next = &formula->edges[formula->turn];
    ew_time time = next->first;

    ew__record_change(signal, ew__formula_step(formula), time, ew__series_delta(next));
}

__attribute__((noinline)) static void take_many_edges(ew_signal *signal, ew_time now,
                                                      uint64_t delta)
{
    ew__formula *formula = &signal->driver->formula;

    do {
        uint64_t periods = ew__formula_leap(formula, now);

        signal->changes += 2 * periods;
        if (signal->kind == EW_BIT) {
            signal->edge_counts[EW_FALL] += periods;
            signal->edge_counts[EW_RISE] += periods;
        }
        take_edge(signal, formula);
    } while (ew__formula_has_passed(formula, now, delta));
}

void ew__advance(ew_signal *signal, uint64_t delta)
{
    ew__formula *formula = &signal->driver->formula;
    ew_time now = ew__sim_of(signal)->now;
    const ew_series *next = &formula->edges[formula->turn];

    if (now - next->first > next->step) {
        take_many_edges(signal, now, delta);
        return;
    }
    do
        take_edge(signal, formula);
    while (ew__formula_has_passed(formula, now, delta));
}

void ew__catch_up(ew_signal *signal)
{
    const ew_sim *sim = ew__sim_of(signal);

    if (ew__formula_has_passed(&signal->driver->formula, sim->now, sim->delta))
        ew__advance(signal, sim->delta);
}

/* Edges are numbered from the next one, 0, counting both series. */
#define NO_EDGE UINT64_MAX

static uint64_t first_waited_for(const ew_signal *signal, ew_edge edge, unsigned turn)
{
    const ew__edge_waits *waits = &signal->watchers->edge_waits[edge];

    if (!waits->count)
        return NO_EDGE;

    uint64_t skip = waits->items[0].target - ew__edge_count(signal, edge) - 1;

    return edge == EW_CHANGE ? skip : ew__saturate((ew__wide)skip * 2 + (edge != turn));
}

static uint64_t first_observed(const ew_signal *signal, unsigned turn)
{
    const ew__watchers *watchers = signal->watchers;

    if (ew__is_awaited(signal->events[turn]) || ew__is_awaited(signal->events[EW_CHANGE]))
        return 0;

    uint64_t first = ew__is_awaited(signal->events[!turn]) ? 1 : NO_EDGE;

    if (!watchers)
        return first;
    if (watchers->listening_inputs || watchers->resets)
        return 0;
    for (ew_edge edge = EW_FALL; edge <= EW_CHANGE; edge++) {
        uint64_t waited_for = first_waited_for(signal, edge, turn);

        first = waited_for < first ? waited_for : first;
    }
    return first;
}

void ew__observe_computed(ew_signal *signal)
{
    ew__catch_up(signal);
    ew__aim(signal);
}

void ew__aim(ew_signal *signal)
{
    ew_sim *sim = ew__sim_of(signal);
    ew__driver *driver = signal->driver;
    const ew__formula *formula = &driver->formula;
    uint64_t number = first_observed(signal, formula->turn);

    driver->edge_delta = 0;
    if (number == NO_EDGE || (formula->samples && number >= formula->samples_left)) {
        ew__queue_cancel(&sim->queue, &driver->timer);
        return;
    }

    const ew_series *series = &formula->edges[(formula->turn + number) % 2];
    ew_time time = number > 1 ? ew_series_time(series, number / 2) : series->first;

    driver->timer_delta = ew__series_delta(series);
    if (ew__timer_is_set(&driver->timer)) {
        if (driver->timer.time == time)
            return;
        ew__queue_cancel(&sim->queue, &driver->timer);
    }
    if (time == sim->now)
        ew__driver_timer_expired(driver);
    else if (time != EW_NEVER)
        ew__queue_add(&sim->queue, &driver->timer, time);
}

bool ew_get_rhythm(ew_signal *signal, ew_rhythm *rhythm)
{
    if (!signal || !signal->head.computed || signal->driver->formula.samples)
        return false;

    const ew__formula *formula = &signal->driver->formula;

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

    if (watchers && !watchers->rhythm_event)
        watchers->rhythm_event = ew_event_new(ew__sim_of(signal));
    return watchers ? watchers->rhythm_event : NULL;
}

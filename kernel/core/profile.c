/* Statistics, and the list of what cost most. */
#include "kernel/clock/driver.h"

#include <stdlib.h>

ew_statistics ew_sim_statistics(const ew_sim *sim)
{
    if (!sim)
        return (ew_statistics){0};

    ew_statistics statistics = sim->statistics;

    statistics.processes = sim->processes.count - sim->spare_processes.count;
    statistics.signals = sim->signals.count;
    return statistics;
}

static ew_process *awaiting_process(const ew_signal *signal)
{
    for (size_t i = 0; i <= EW_CHANGE; i++) {
        ew_event *event = signal->parts->events[i];

        if (ew__is_awaited(event))
            return event->listeners.count
                       ? event->listeners.items[0]
                       : EW__CONTAINER(event->waiters.next, ew__waiter, link)->process;
    }
    for (size_t i = 0; signal->parts->watchers && i <= EW_CHANGE; i++)
        if (signal->parts->watchers->edge_waits[i].count)
            return signal->parts->watchers->edge_waits[i].items[0].process;
    return NULL;
}

void ew__note_observer(ew__driver *driver)
{
    ew_process *observer = awaiting_process(driver->out);

    driver->steps++;
    driver->evaluations += driver->evaluated;
    if (observer && observer->sim->options.profile) {
        observer->pinned = true;
        driver->observer = observer;
    }
}

static const ew_signal *listening_reader(const ew_signal *signal)
{
    if (!signal->parts->watchers)
        return NULL;

    ew__link *inputs = &signal->parts->watchers->inputs;

    for (ew__link *link = inputs->next; link != inputs; link = link->next)
        if (EW__CONTAINER(link, ew__input, link)->listening)
            return EW__CONTAINER(link, ew__input, link)->driver->out;
    return NULL;
}

static const char *blame_input(ew_sim *sim, const ew_signal *input)
{
    return ew_format(sim, "its input '%s' is not periodic", ew_signal_name(input));
}

static const char *explain(ew_sim *sim, const ew_signal *signal)
{
    const ew__driver *driver = signal->parts->driver;
    const ew_signal *reader = listening_reader(signal);

    if (signal->is_gated)
        return ew_strdup(sim, "an ew_gate() drives it");
    if (!driver)
        return signal->is_delayed ? blame_input(sim, signal->parts->delay->in) : NULL;
    if (sim->options.every_edge)
        return ew_strdup(sim, "every edge was asked for");
    if (driver->evaluations <= driver->steps / 2) {
        if (reader)
            return ew_format(sim, "'%s' needs each edge", ew_signal_name(reader));
        if (signal->first_pin)
            return ew_strdup(sim, "an ew_gate() reads it");
        return driver->observer ? ew_format(sim, "'%s' waits on it", driver->observer->name) : NULL;
    }
    for (size_t i = 0; i < 2; i++) {
        const ew_signal *input = driver->inputs[i].signal;

        if (input && !input->head.computed && input->head.changes >= driver->evaluations / 2)
            return blame_input(sim, input);
    }
    return ew_strdup(sim, "it has no steady formula: it is switched, retuned or irregular");
}

static int dearest_first(const void *left, const void *right)
{
    const ew_cost *a = left;
    const ew_cost *b = right;

    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->seconds < b->seconds || a->seconds > b->seconds)
        return a->seconds > b->seconds ? -1 : 1;
    return a->count != b->count ? (a->count > b->count ? -1 : 1) : strcmp(a->name, b->name);
}

const ew_cost *ew_profile(ew_sim *sim, size_t *count)
{
    *count = 0;
    if (!sim || !sim->options.profile ||
        !EW__RESERVE(sim, sim->costs, sim->processes.count + sim->signals.count + 1))
        return NULL;

    ew_cost *cost = sim->costs.items;

    for (size_t i = 0; i < sim->processes.count; i++) {
        const ew_process *process = sim->processes.items[i];

        if (process->profiled_runs)
            *cost++ = (ew_cost){EW_COST_PROCESS, process->name, process->profiled_runs,
                                process->profiled_seconds, NULL};
    }
    for (size_t i = 0; i < sim->signals.count; i++) {
        const ew_signal *signal = sim->signals.items[i];
        const ew__driver *driver = signal->parts->driver;
        uint64_t handled = driver ? driver->steps : signal->head.changes;

        if (handled)
            *cost++ =
                (ew_cost){EW_COST_SIGNAL, ew_signal_name(signal), handled, 0, explain(sim, signal)};
    }
    *count = (size_t)(cost - sim->costs.items);
    qsort(sim->costs.items, *count, sizeof *cost, dearest_first);
    return sim->costs.items;
}

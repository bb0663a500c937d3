/* Making processes, and their static sensitivity. */
#include "kernel/clock/driver.h"
#include "kernel/core/control/crew.h"
#include "kernel/core/group.h"
#include "kernel/core/thread.h"

/* Twice the need, so that reclaiming the runnable array is rare. */
static bool make_room(ew_sim *sim)
{
    size_t count = sim->processes.count + 1;
    ptrdiff_t next = sim->runnable.items ? sim->next_runnable - sim->runnable.items : 0;
    ptrdiff_t end = sim->runnable.items ? sim->runnable_end - sim->runnable.items : 0;

    if (!EW__RESERVE(sim, sim->runnable, 2 * count))
        return false;
    sim->next_runnable = sim->runnable.items + next;
    sim->runnable_end = sim->runnable.items + end;
    return EW__RESERVE(sim, sim->postponed, count) &&
           EW__RESERVE(sim, sim->spare_processes, count) && EW__GROW(sim, sim->processes);
}

/* A method that has ended itself is not free until it has returned, and meanwhile may come to be
 * named again. */
static ew_process *take_spare(ew_sim *sim)
{
    ew_process **spares = sim->spare_processes.items;

    for (size_t i = sim->spare_processes.count; i-- > 0;) {
        ew_process *process = spares[i];

        if (ew__is_mid_run(process))
            continue;
        spares[i] = spares[--sim->spare_processes.count];
        if (!process->pinned && !process->mentions && !process->resets)
            return process;
    }
    return NULL;
}

static ew_process *blank_process(ew_sim *sim)
{
    ew_process *process = take_spare(sim);

    if (process) {
        ew_free(sim, process->name);
        ew_free(sim, process->more_waiters);
        *process = (ew_process){.timeout = process->timeout, .ties = process->ties};
    } else if (make_room(sim)) {
        process = ew__alloc_hot(sim, &sim->process_arena, sizeof *process);
        if (process)
            sim->processes.items[sim->processes.count++] = process;
    }
    return process;
}

ew_process *ew_process_new(ew_module *module, const char *name, ew_body *body, void *data,
                           const ew_process_options *options)
{
    ew_process_options chosen = options ? *options : (ew_process_options){0};
    ew_sim *sim = ew_module_sim(module);

    if (!sim || !body) {
        ew__missing(sim, __func__);
        return NULL;
    }
    if (!name)
        name = "(unnamed)";
    if (chosen.thread && (chosen.postponed || chosen.observer)) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "'%s' is a thread; only methods can be postponed", name);
        return NULL;
    }

    ew_process *process = blank_process(sim);

    if (!process)
        return NULL;
    process->sim = sim;
    process->run = body;
    process->data = data;
    process->group = ew__current_group(sim);
    process->timeout.kind = EW__TIMEOUT;
    process->first_waiter.process = process;
    process->flags = chosen.postponed || chosen.observer ? EW__POSTPONED : 0;
    process->is_observer = chosen.observer;
    sim->has_observers |= chosen.observer;
    process->name = ew__full_name(module, name);
    if (!process->name || (chosen.thread && !ew__give_thread(process, chosen.stack_size)))
        return NULL;
    if (sim->head.running && !ew_has_ended(sim->head.running) && !sim->building_group &&
        !(process->flags & EW__POSTPONED))
        ew__set_parent(process, sim->head.running);
    if (!chosen.no_initial_run)
        ew__make_runnable(process);
    return process;
}

ew_process *ew_method_new(ew_module *module, const char *name, ew_body *body, void *data)
{
    return ew_process_new(module, name, body, data, NULL);
}

ew_process *ew_thread_new(ew_module *module, const char *name, ew_body *body, void *data)
{
    return ew_process_new(module, name, body, data, &(ew_process_options){.thread = true});
}

ew_process *ew_method_on(ew_module *module, const char *name, ew_body *body, void *data,
                         ew_signal *signal, ew_edge edge)
{
    ew_process *process =
        ew_process_new(module, name, body, data, &(ew_process_options){.no_initial_run = true});

    return ew_sensitive(process, signal, edge) == EW_OK ? process : NULL;
}

/* Ended listeners go before the list grows, as the event may never come to drop them. Half of it
 * is then left free, so that this is rare. */
static bool make_room_to_listen(ew_sim *sim, ew_event *event)
{
    if (event->listeners.count < event->listeners.capacity)
        return true;
    if (event->listeners.count)
        ew__drop_ended_listeners(event);
    return EW__RESERVE(sim, event->listeners, event->listeners.count * 2) &&
           EW__GROW(sim, event->listeners);
}

ew_status ew_sensitive_event(ew_process *process, ew_event *event)
{
    if (!process || !event)
        return ew__missing(ew_process_sim(process), "ew_sensitive");

    ew__thread *thread = process->thread;

    ew__leave_crew(process);
    ew__disband_crews(event);
    if (!make_room_to_listen(process->sim, event) ||
        (thread && !EW__GROW(process->sim, thread->sensitivity)))
        return EW_ERR_MEMORY;
    if (thread)
        thread->sensitivity.items[thread->sensitivity.count++] = event;
    event->listeners.items[event->listeners.count++] = process;
    process->mentions++;
    if (event->signal) {
        ew__choose_update(event->signal);
        ew__observe(event->signal);
    }
    return EW_OK;
}

ew_status ew_sensitive(ew_process *process, ew_signal *signal, ew_edge edge)
{
    return ew_sensitive_event(process, ew_edge_event(signal, edge));
}

const char *ew_process_name(const ew_process *process)
{
    return process && process->name ? process->name : "(unnamed)";
}

ew_sim *ew_process_sim(const ew_process *process)
{
    return process ? process->sim : NULL;
}

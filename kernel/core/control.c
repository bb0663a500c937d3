/* One process acting on another: suspend, disable, kill and reset, and reset signals. */
#include "kernel/clock/driver.h"
#include "kernel/core/control/crew.h"
#include "kernel/core/thread.h"

bool ew_has_ended(const ew_process *process)
{
    return !process || (process->flags & EW__ENDED);
}

static ew_event *event_about(ew_process *process, ew_event **event, const char *phrase)
{
    if (!*event && (*event = ew__event_new(process->sim)))
        (*event)->meaning = (ew__meaning){.phrase = phrase, .process = process};
    return *event;
}

ew_event *ew_end_event(ew_process *process)
{
    ew__ties *ties = ew__ties_of(process);

    return ties ? event_about(process, &ties->end_event, "the end of") : NULL;
}

void ew__announce_reset(ew_process *process)
{
    if (process->ties) {
        process->ties->was_rewound = false;
        ew_notify(process->ties->reset_event);
    }
}

static void run_announcing_resets(ew_process *self, void *data)
{
    if (self->ties->was_rewound || ew__reset_is_asserted(self))
        ew__announce_reset(self);
    self->ties->body(self, data);
}

ew_event *ew_reset_event(ew_process *process)
{
    ew__ties *ties = ew__ties_of(process);

    if (!ties)
        return NULL;
    if (!process->thread && !ew_has_ended(process) && process->run != run_announcing_resets) {
        ew__leave_crew(process);
        ties->body = process->run;
        ties->was_rewound = false;
        process->run = run_announcing_resets;
    }
    return event_about(process, &ties->reset_event, "a reset of");
}

static void drop_resets(ew_process *process)
{
    while (process->resets) {
        ew__reset *reset = process->resets;
        ew__reset **link =
            reset->signal->parts->watchers ? &reset->signal->parts->watchers->resets : NULL;

        while (link && *link && *link != reset)
            link = &(*link)->next_of_signal;
        if (link && *link)
            *link = reset->next_of_signal;
        process->resets = reset->next_of_process;
        ew_free(process->sim, reset);
    }
}

static void reuse_if_free(ew_process *process)
{
    ew_sim *sim = process->sim;
    ew__ties *ties = process->ties;

    if (!process->detached || !ew_has_ended(process) || process->thread || process->pinned ||
        process->mentions || process->must_finish ||
        (ties && (ew__is_awaited(ties->end_event) || ew__is_awaited(ties->reset_event))))
        return;
    if (ties)
        ties->reset_is_on = false;
    drop_resets(process);
    ew__set_parent(process, NULL);
    process->detached = false;
    sim->spare_processes.items[sim->spare_processes.count++] = process;
}

void ew__unmention(ew_process *process)
{
    process->mentions--;
    reuse_if_free(process);
}

/* Makes `process` the running one, inside the caller, which it returns. */
static ew_process *enter(ew_process *process)
{
    ew_process *caller = process->sim->head.running;

    if (caller)
        caller->flags |= EW__NESTING;
    process->sim->head.running = process;
    return caller;
}

static void leave(ew_sim *sim, ew_process *caller)
{
    sim->head.running = caller;
    if (caller)
        caller->flags &= ~(uint32_t)EW__NESTING;
}

/* A thread that was killed, reset or thrown to while another process ran inside it goes no further.
 */
static void obey_what_was_nested(ew_process *caller)
{
    if (!caller || !caller->has_thread)
        return;
    if (caller->thread->doomed)
        ew_kill(caller);
    else if (caller->thread->starts_over)
        ew__start_over(caller);
    else if (caller->thread->exception)
        ew__catch(caller);
}

void ew__clean_up_for(ew_process *process)
{
    ew_process *caller = enter(process);

    process->has_thread = false;
    ew__run_cleanups(process->thread);
    process->has_thread = true;
    leave(process->sim, caller);
}

void ew__end(ew_process *process)
{
    ew__cancel_wait(process);
    ew__unqueue(process);
    process->flags |= EW__ENDED;
    if (process->thread) {
        ew__clean_up_for(process);
        ew__release_thread(process);
    }
    if (process->ties)
        ew_notify(process->ties->end_event);
    reuse_if_free(process);
}

void ew_detach(ew_process *process)
{
    if (!process || process->was_detached)
        return;
    process->detached = process->was_detached = true;
    reuse_if_free(process);
}

void ew_suspend(ew_process *process)
{
    if (ew_has_ended(process))
        return;
    ew__leave_crew(process);

    bool stops_here = process->has_thread && process == process->sim->head.running;

    if (stops_here || (process->flags & EW__RUNNABLE))
        process->flags |= EW__OWED_RUN;
    process->flags |= EW__SUSPENDED;
    ew__unqueue(process);
    if (stops_here)
        ew__yield(process);
}

void ew_resume(ew_process *process)
{
    if (ew_has_ended(process))
        return;

    bool owed = process->flags & EW__OWED_RUN;

    process->flags &= ~(uint32_t)(EW__SUSPENDED | EW__OWED_RUN);
    if (owed)
        ew__make_runnable(process);
}

void ew_disable(ew_process *process)
{
    if (ew_has_ended(process) || (process->flags & EW__DISABLED))
        return;
    ew__leave_crew(process);
    process->flags |= EW__DISABLED;
    if (process->flags & EW__HAS_EDGE_WAIT)
        ew__toggle_edge_wait(process);
    if (process->sim->state == EW_BUILDING)
        ew__unqueue(process);
}

void ew_enable(ew_process *process)
{
    if (!process || !(process->flags & EW__DISABLED))
        return;
    process->flags &= ~(uint32_t)EW__DISABLED;
    if (process->flags & EW__HAS_EDGE_WAIT)
        ew__toggle_edge_wait(process);
}

void ew_kill(ew_process *process)
{
    if (ew_has_ended(process))
        return;

    ew_sim *sim = process->sim;
    ew__thread *thread = process->thread;

    if (thread && ((process->flags & EW__NESTING) || !process->has_thread)) {
        thread->doomed = true;
        return;
    }
    ew__end(process);
    if (thread && process == sim->head.running)
        ew__abandon(sim, thread);
    else if (thread)
        obey_what_was_nested(sim->head.running);
}

/* Drops what the process was waiting for or doing, so that it next runs from its beginning. */
static void rewind_process(ew_process *process)
{
    ew__cancel_wait(process);
    process->flags &= ~(uint32_t)EW__CAUSE;
    if (process->ties)
        process->ties->was_rewound = true;
    if (process->thread) {
        process->thread->starts_over = true;
        process->run = ew__resume_unless_reset;
    }
}

void ew__run_nested(ew_process *process, ew_body *run)
{
    ew_sim *sim = process->sim;
    ew_process *caller = enter(process);
    ew__context here = {0};
    ew__context *home = sim->home;
    ew_body *direct_run = sim->direct_run;

    sim->home = &here;
    sim->direct_run = NULL;
    run(process, process->data);
    sim->home = home;
    sim->direct_run = direct_run;
    leave(sim, caller);
    obey_what_was_nested(caller);
}

void ew_reset(ew_process *process)
{
    if (ew_has_ended(process) || process->sim->error.status)
        return;
    if (process->sim->state == EW_BUILDING || process->sim->state == EW_FINISHED) {
        ew_sim_fail(process->sim, EW_ERR_STATE, "'%s' was reset outside the simulation's life",
                    process->name);
        return;
    }
    rewind_process(process);
    ew__unqueue(process);
    process->flags &= ~(uint32_t)EW__OWED_RUN;
    if (!ew__is_mid_run(process))
        ew__run_nested(process, process->run);
    else if (!process->thread)
        ew__make_runnable(process);
    else if (process == process->sim->head.running && process->has_thread)
        ew__start_over(process);
}

bool ew__reset_is_asserted(const ew_process *process)
{
    for (const ew__reset *reset = process->resets; reset; reset = reset->next_of_process)
        if (ew_read(reset->signal) == reset->level)
            return true;
    return process->ties && process->ties->reset_is_on;
}

/* A thread that is counting edges wakes to look at a synchronous reset, and its wait stands. */
void ew__assert_resets(const ew__reset *first, ew_logic value)
{
    for (const ew__reset *reset = first; reset; reset = reset->next_of_signal) {
        ew_process *process = reset->process;

        if (reset->level != value || ew_has_ended(process))
            continue;
        if (process->thread)
            process->run = ew__resume_unless_reset;
        if (reset->is_asynchronous)
            rewind_process(process);
        if (reset->is_asynchronous ||
            (process->flags & (EW__HAS_EDGE_WAIT | EW__DISABLED)) == EW__HAS_EDGE_WAIT)
            ew__make_runnable(process);
    }
}

/* A reset of the thread may be asserted from now on. */
static void heed_resets(ew_process *process)
{
    if (process->thread)
        process->run = ew__resume_unless_reset;
    if (process->flags & EW__HAS_EDGE_WAIT)
        ew__aim_edge_wait(process);
}

void ew_sync_reset_on(ew_process *process)
{
    if (ew_has_ended(process) || !ew__ties_of(process))
        return;
    process->ties->reset_is_on = true;
    heed_resets(process);
}

void ew_sync_reset_off(ew_process *process)
{
    if (process && process->ties)
        process->ties->reset_is_on = false;
}

static ew_status add_reset(const char *function, ew__reset wanted)
{
    ew_process *process = wanted.process;

    if (!process || !wanted.signal)
        return ew__missing(ew_process_sim(process), function);
    if (!ew__require_kind(wanted.signal, EW_BIT, "a reset"))
        return ew_sim_status(process->sim);

    ew__reset *reset = ew_alloc(process->sim, sizeof *reset);

    if (!reset)
        return EW_ERR_MEMORY;
    *reset = wanted;
    reset->next_of_process = process->resets;
    process->resets = reset;
    if (!process->thread && !wanted.is_asynchronous)
        return EW_OK; /* a method always starts over, so need not watch the signal */

    ew__watchers *watchers = ew__watchers_of(wanted.signal);

    if (!watchers)
        return EW_ERR_MEMORY;
    reset->next_of_signal = watchers->resets;
    watchers->resets = reset;
    heed_resets(process);
    ew__observe(wanted.signal);
    return EW_OK;
}

ew_status ew_sync_reset(ew_process *process, ew_signal *signal, ew_logic level)
{
    return add_reset(__func__, (ew__reset){.process = process, .signal = signal, .level = level});
}

ew_status ew_async_reset(ew_process *process, ew_signal *signal, ew_logic level)
{
    return add_reset(
        __func__,
        (ew__reset){.process = process, .signal = signal, .level = level, .is_asynchronous = true});
}

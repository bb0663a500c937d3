/* One process acting on another: suspend, disable, kill and reset, and reset signals. */
#include "kernel/clock/driver.h"
#include "kernel/core/thread.h"

bool ew_has_ended(const ew_process *process)
{
    return !process || (process->flags & EW__ENDED);
}

ew_event *ew_end_event(ew_process *process)
{
    if (process && !process->end_event)
        process->end_event = ew_event_new(process->sim);
    return process ? process->end_event : NULL;
}

static void reuse_if_free(ew_process *process)
{
    ew_sim *sim = process->sim;

    if (process->detached && !process->pinned && !ew__is_awaited(process->end_event)) {
        process->detached = false;
        sim->spare_processes.items[sim->spare_processes.count++] = process;
    }
}

void ew__end(ew_process *process)
{
    ew__leave_crew(process);
    /* An ended method still has to return, so its memory is not free yet. */
    if (!process->thread && ew__is_mid_run(process))
        process->pinned = true;
    ew__cancel_wait(process);
    ew__unqueue(process);
    process->flags |= EW__ENDED;
    if (process->thread) {
        ew__run_cleanups(process->thread);
        ew__release_thread(process);
    }
    ew_notify(process->end_event);
    reuse_if_free(process);
}

void ew_detach(ew_process *process)
{
    if (!process)
        return;
    process->detached = true;
    if (ew_has_ended(process))
        reuse_if_free(process);
}

void ew_suspend(ew_process *process)
{
    if (ew_has_ended(process))
        return;
    ew__leave_crew(process);

    bool stops_here = process->thread && process == process->sim->head.running;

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
    if (ew_has_ended(process))
        return;
    ew__leave_crew(process);
    process->flags |= EW__DISABLED;
    if (process->sim->state == EW_BUILDING)
        ew__unqueue(process);
}

void ew_enable(ew_process *process)
{
    if (process)
        process->flags &= ~(uint32_t)EW__DISABLED;
}

void ew_kill(ew_process *process)
{
    if (ew_has_ended(process))
        return;

    ew_sim *sim = process->sim;
    ew__thread *thread = process->thread;

    if (thread && (process->flags & EW__NESTING)) {
        thread->doomed = true;
        return;
    }
    ew__end(process);
    if (thread && process == sim->head.running)
        ew__abandon(sim, thread);
}

/* Drops what the process was waiting for or doing, so that it next runs from its beginning. */
static void rewind_process(ew_process *process)
{
    ew__leave_crew(process);
    ew__cancel_wait(process);
    process->flags &= ~(uint32_t)EW__HAS_CAUSE;
    if (process->thread)
        process->thread->starts_over = process->thread->checks_on_wake = true;
}

/* Runs `process` now, inside the caller, until it waits or returns. */
static void run_nested(ew_process *process)
{
    ew_sim *sim = process->sim;
    ew_process *caller = sim->head.running;
    ew__context here = {0};

    if (caller)
        caller->flags |= EW__NESTING;
    sim->head.running = process;
    if (process->thread) {
        process->thread->resumer = &here;
        ew__context_switch(&here, &process->thread->context, sim);
    } else {
        process->body(process, process->data);
    }
    sim->head.running = caller;
    if (!caller)
        return;
    caller->flags &= ~(uint32_t)EW__NESTING;
    if (caller->thread && caller->thread->doomed)
        ew_kill(caller);
    else if (caller->thread && caller->thread->starts_over)
        ew__start_over_if_reset(caller);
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
        run_nested(process);
    else if (!process->thread)
        ew__make_runnable(process);
    else if (process == process->sim->head.running)
        ew__start_over_if_reset(process);
}

bool ew__reset_is_asserted(const ew_process *process)
{
    for (const ew__reset *reset = process->resets; reset; reset = reset->next_of_process)
        if (ew_read(reset->signal) == reset->level)
            return true;
    return false;
}

void ew__assert_resets(const ew__reset *first, ew_logic value)
{
    for (const ew__reset *reset = first; reset; reset = reset->next_of_signal) {
        if (reset->level == value && !ew_has_ended(reset->process)) {
            rewind_process(reset->process);
            ew__make_runnable(reset->process);
        }
    }
}

ew_status ew_sync_reset(ew_process *process, ew_signal *signal, ew_logic level)
{
    if (!process || !signal)
        return ew__missing(ew_process_sim(process), __func__);
    if (!ew__require_kind(signal, EW_BIT, "a reset"))
        return ew_sim_status(process->sim);

    ew__reset *reset = ew_alloc(process->sim, sizeof *reset);

    if (!reset)
        return EW_ERR_MEMORY;
    *reset = (ew__reset){process->resets, NULL, process, signal, level};
    ew__leave_crew(process);
    process->resets = reset;
    process->pinned = true;
    if (process->thread)
        process->thread->checks_on_wake = true;
    return EW_OK;
}

ew_status ew_async_reset(ew_process *process, ew_signal *signal, ew_logic level)
{
    ew_status status = ew_sync_reset(process, signal, level);

    if (status || !process || !signal)
        return status;

    ew__watchers *watchers = ew__watchers_of(signal);

    if (!watchers)
        return EW_ERR_MEMORY;
    process->resets->next_of_signal = watchers->resets;
    watchers->resets = process->resets;
    ew__observe(signal);
    return EW_OK;
}

/* The scheduler: evaluate, update, notify, and advance time. */
#include "kernel/clock/driver.h"
#include "kernel/core/thread.h"

#include <time.h>

/* Postponed processes run at a multiple of this delta, which is past every computed edge. */
enum { SETTLED_DELTA = 1 << 20 };

/* A change of formula takes deltas and wakes observers where a plain clock would not. A run that
 * then finds nothing left goes on to a multiple of this, so that the two cannot be told apart. */
enum { IDLE_DELTA = 64 * SETTLED_DELTA };

EW__INLINE void activate(ew_sim *sim, ew_process *process)
{
    process->flags &= ~(uint32_t)EW__RUNNABLE;
    sim->head.running = process;
    if (process->has_thread)
        ew__context_switch(&sim->scheduler, &process->thread->context, sim);
    else
        process->body(process, process->data);
}

static double clock_seconds(void)
{
    struct timespec now;

    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void evaluate_carefully(ew_sim *sim)
{
    while (sim->next_runnable != sim->runnable_end) {
        size_t left = (size_t)(sim->runnable_end - sim->next_runnable);
        size_t pick = sim->options.shuffle ? ew_random(&sim->shuffle_state) % left : 0;
        ew_process *process = sim->next_runnable[pick];
        double start = sim->options.profile ? clock_seconds() : 0;

        sim->next_runnable[pick] = *sim->next_runnable;
        sim->next_runnable++;
        activate(sim, process);
        if (sim->options.profile) {
            process->profiled_runs++;
            process->profiled_seconds += clock_seconds() - start;
        }
    }
}

EW__INLINE void evaluate(ew_sim *sim)
{
    if (sim->next_runnable == sim->runnable_end)
        return;
    if (EW__UNLIKELY(sim->careful)) {
        evaluate_carefully(sim);
    } else {
        do
            activate(sim, *sim->next_runnable++);
        while (sim->next_runnable != sim->runnable_end);
    }
    sim->head.running = NULL;
    sim->statistics.activations += (uint64_t)(sim->runnable_end - sim->runnable.items);
    sim->next_runnable = sim->runnable_end = sim->runnable.items;
    sim->delta_count++;
}

EW__INLINE void update_signals(ew_sim *sim)
{
    const ew_time now = sim->now;
    const uint64_t delta = sim->delta;
    ew_signal **end = sim->head.updates_end;

    for (ew_signal **next = sim->updates.items; next != end; next++) {
        ew_signal *signal = *next;

        signal->head.queued = false;
        if (!signal->head.intricate) {
            if (signal->head.next != signal->head.value)
                ew__record_value(signal, signal->head.next, now, delta);
        } else if (!signal->sole_listener) {
            ew__update(signal);
        } else if (signal->head.next != signal->head.value) {
            ew__record_value(signal, signal->head.next, now, delta);
            ew__wake_listener(sim, signal->sole_listener);
        }
    }
    sim->head.updates_end = sim->updates.items;
}

/* A channel that asks again from its own update is served in the next delta. */
static void update_channels(ew_sim *sim)
{
    ew_channel *channel = sim->first_request;

    sim->first_request = NULL;
    sim->requests_end = &sim->first_request;
    sim->work &= ~(unsigned)EW__CHANNEL_WORK;
    while (channel) {
        ew_channel *next = channel->next_request;

        channel->requested = false;
        channel->update(channel->data);
        channel = next;
    }
}

/* Firing one timer may cancel another in the same list. */
EW__INLINE void fire_timers(ew_sim *sim, ew__link *timers)
{
    while (!ew__list_is_empty(timers)) {
        ew__timer *timer = EW__CONTAINER(timers->next, ew__timer, link);

        ew__list_remove(&timer->link);
        if (timer->kind == EW__TIMEOUT) {
            ew_process *process = EW__CONTAINER(timer, ew_process, timeout);

            if (process->flags & (EW__HAS_WAITERS | EW__HAS_EDGE_WAIT))
                ew__cancel_wait(process);
            ew__wake_freed(sim, process, EW_BY_TIME);
        } else if (timer->kind == EW__DRIVER_TIMER) {
            ew__driver_timer_expired(EW__CONTAINER(timer, ew__driver, timer));
        } else {
            ew__fire(sim, EW__CONTAINER(timer, ew_event, notification));
        }
    }
}

static void update_everything(ew_sim *sim)
{
    if (sim->work & EW__CHANNEL_WORK)
        update_channels(sim);
    if (sim->head.moved_sides)
        ew__update_fifos(sim);
    if (sim->work & EW__DRIVER_WORK)
        ew__plan_drivers(sim);
    update_signals(sim);
    if (sim->batch.count)
        ew__update_drivers(sim);
    if (sim->work & EW__NEXT_DELTA_WORK) {
        sim->work &= ~(unsigned)EW__NEXT_DELTA_WORK;
        fire_timers(sim, &sim->next_delta);
    }
}

/* Observers stay behind while there is any other. */
static void release_postponed(ew_sim *sim)
{
    ew_process **waiting = sim->postponed.items;
    size_t observers = 0;

    for (size_t i = 0; i < sim->postponed.count; i++) {
        if (waiting[i]->is_observer)
            waiting[observers++] = waiting[i];
        else
            *sim->runnable_end++ = waiting[i];
    }
    if (observers == sim->postponed.count) {
        for (size_t i = 0; i < observers; i++)
            *sim->runnable_end++ = waiting[i];
        observers = 0;
    }
    sim->postponed.count = observers;
    if (!observers)
        sim->work &= ~(unsigned)EW__POSTPONED_WORK;
}

/* With no process runnable, moves to the next delta that has work at this time, if any has. */
static bool find_later_delta(ew_sim *sim)
{
    if (sim->work & EW__CHANNEL_WORK)
        return true;

    uint64_t delta = sim->work & EW__DRIVER_WORK ? ew__next_driver_delta(sim) : 0;

    if (!delta) {
        if (!sim->postponed.count)
            return false;
        release_postponed(sim);
        delta = (sim->delta / SETTLED_DELTA + 1) * SETTLED_DELTA;
        sim->delta_stop = ew__later(sim->delta_stop, delta - sim->delta);
    }
    sim->delta = delta;
    return true;
}

EW__INLINE void move_time(ew_sim *sim, ew_time time)
{
    sim->now = time;
    sim->delta = EW__FIRST_DELTA;
    sim->delta_stop = sim->options.delta_limit;
}

/* When all that is due is an edge of a computed signal, nothing happens before its delta and
 * nothing else in it, so that delta is done here. */
EW__INLINE bool take_lone_edge(ew_sim *sim, ew__link *due)
{
    ew__timer *timer = EW__CONTAINER(due->next, ew__timer, link);

    if (timer->kind != EW__DRIVER_TIMER || due->next != due->previous || sim->careful)
        return false;

    ew__driver *driver = EW__CONTAINER(timer, ew__driver, timer);

    if (!driver->out->head.computed)
        return false;
    ew__list_remove(&timer->link);
    sim->delta = driver->timer_delta;
    ew__take_observed_edge(driver->out);
    sim->statistics.driver_steps++;
    sim->delta++;
    return true;
}

EW__INLINE bool has_only_signals_to_update(const ew_sim *sim)
{
    return !((sim->work & ~(unsigned)EW__POSTPONED_WORK) | (uintptr_t)sim->head.moved_sides);
}

/* The signal, if all that this delta did was to change one that wakes an idle method. */
EW__INLINE ew_signal *lone_change(const ew_sim *sim)
{
    if (sim->head.updates_end != sim->updates.items + 1)
        return NULL;

    ew_signal *signal = sim->updates.items[0];

    return signal->sole_listener && !signal->sole_listener->flags &&
                   signal->head.next != signal->head.value && has_only_signals_to_update(sim) &&
                   sim->delta <= sim->delta_stop
               ? signal
               : NULL;
}

/* A change passes through a chain of logic as a run of such deltas, which need no lists. */
EW__INLINE void follow_lone_changes(ew_sim *sim)
{
    ew_signal *signal = lone_change(sim);
    uint64_t first_count = sim->delta_count;

    if (!signal)
        return;
    do {
        ew_process *method = signal->sole_listener;

        signal->head.queued = false;
        sim->head.updates_end = sim->updates.items;
        ew__record_value(signal, signal->head.next, sim->now, sim->delta++);
        sim->head.running = method;
        method->body(method, method->data);
        if (EW__UNLIKELY(sim->next_runnable != sim->runnable_end))
            evaluate(sim);
        else
            sim->delta_count++;
    } while ((signal = lone_change(sim)));
    sim->head.running = NULL;
    sim->statistics.activations += sim->delta_count - first_count;
}

/* Runs deltas and time steps. Returns true if nothing is left to do before `end`, and false if it
 * was interrupted or has fired what is due at `end`. */
static bool run_steps(ew_sim *sim, ew_time end)
{
    for (;;) {
        evaluate(sim);
        follow_lone_changes(sim);
        if (has_only_signals_to_update(sim))
            update_signals(sim);
        else
            update_everything(sim);
        if (EW__UNLIKELY(sim->delta++ > sim->delta_stop))
            return false;
        if (sim->next_runnable != sim->runnable_end || (sim->work && find_later_delta(sim)))
            continue;

        ew__link due;

        ew__list_init(&due);
        if (!ew__queue_take(&sim->queue, end, &due))
            return true;
        move_time(sim, sim->queue.base);
        sim->statistics.time_steps++;
        if (sim->now != end && take_lone_edge(sim, &due))
            continue;
        fire_timers(sim, &due);
        if (EW__UNLIKELY(sim->now == end))
            return false;
    }
}

/* False if a start callback paused or stopped the run. */
static bool start(ew_sim *sim)
{
    ew__check_ports(sim);
    sim->is_starting = true;
    sim->delta_stop = sim->options.delta_limit;
    for (size_t i = 0; i < sim->on_start.count && !sim->error.status; i++)
        sim->on_start.items[i].callback(sim->on_start.items[i].data);
    sim->is_starting = false;
    if (sim->error.status)
        return false;
    sim->state = sim->stop_requested ? EW_STOPPED : EW_PAUSED;
    for (size_t i = 0; i < sim->signals.count; i++)
        if (sim->signals.items[i]->driver)
            ew__stir(sim->signals.items[i]->driver);
    update_everything(sim);
    sim->delta = EW__FIRST_DELTA;
    return sim->delta_stop != 0;
}

typedef enum run_mode { TO_THE_END, WHILE_ACTIVE, ONE_DELTA } run_mode;

static void end_idle_run(ew_sim *sim, ew_time end, run_mode mode)
{
    if (mode == WHILE_ACTIVE && !ew_is_active(sim)) {
        if (sim->driver_count)
            sim->delta = (sim->delta / IDLE_DELTA + 1) * IDLE_DELTA;
    } else if (end == EW_NEVER) {
        ew__fail_time(sim);
    } else {
        move_time(sim, end);
    }
}

static ew_status run(ew_sim *sim, ew_time end, run_mode mode)
{
    if (!sim)
        return EW_ERR_MEMORY;
    if (sim->state == EW_RUNNING || sim->is_starting)
        return ew_sim_fail(sim, EW_ERR_STATE, "a run was started from within a run");
    if (mode == TO_THE_END && end == EW_NEVER)
        ew__fail_time(sim);
    if (sim->state == EW_BUILDING && !sim->error.status && !start(sim))
        return sim->error.status;
    if (sim->error.status || sim->state != EW_PAUSED || (end <= sim->now && mode != ONE_DELTA))
        return sim->error.status;

    sim->state = EW_RUNNING;
    sim->delta_stop = mode == ONE_DELTA ? 0 : ew__later(sim->delta - 1, sim->options.delta_limit);
    if (sim->thread_count)
        ew__set_overflow_trap(sim);
    if (run_steps(sim, end))
        end_idle_run(sim, end, mode);
    else if (sim->delta_stop && sim->now != end)
        ew__fail_loop(sim);
    ew__clear_overflow_trap(sim);
    sim->state = sim->stop_requested ? EW_STOPPED : EW_PAUSED;
    return sim->error.status;
}

ew_status ew_run(ew_sim *sim, ew_time duration)
{
    return run(sim, ew__later(ew_now(sim), duration), duration ? TO_THE_END : ONE_DELTA);
}

ew_status ew_run_until(ew_sim *sim, ew_time end)
{
    return run(sim, end, TO_THE_END);
}

ew_status ew_run_while_active(ew_sim *sim, ew_time end)
{
    return run(sim, end, WHILE_ACTIVE);
}

bool ew_is_active(ew_sim *sim)
{
    if (!sim || sim->error.status || sim->state >= EW_STOPPED)
        return false;
    return sim->next_runnable != sim->runnable_end || sim->head.updates_end != sim->updates.items ||
           sim->first_request || sim->head.moved_sides || !ew__list_is_empty(&sim->next_delta) ||
           sim->postponed.count || ew__next_driver_delta(sim) || sim->queue.occupied_levels ||
           sim->running_clocks;
}

void ew_pause(ew_sim *sim)
{
    if (sim)
        sim->delta_stop = 0;
}

void ew_stop(ew_sim *sim)
{
    if (!sim)
        return;
    sim->stop_requested = true;
    sim->delta_stop = 0;
    if (sim->state == EW_PAUSED || (sim->state == EW_BUILDING && !sim->is_starting))
        sim->state = EW_STOPPED;
}

ew_status ew_finish(ew_sim *sim)
{
    if (!sim || sim->state == EW_FINISHED)
        return ew_sim_status(sim);
    if (sim->state == EW_RUNNING || sim->is_starting || sim->head.running)
        return ew_sim_fail(sim, EW_ERR_STATE, "ew_finish() was called in a run; use ew_stop()");
    if (sim->state == EW_BUILDING && !sim->error.status)
        start(sim);
    if (sim->error.status)
        return sim->error.status;
    sim->ran_dry = !sim->stop_requested && !ew_is_active(sim);

    /* Observers still owed a look at the last time get it; other processes do not run. */
    while (sim->next_runnable != sim->runnable_end)
        (*--sim->runnable_end)->flags &= ~(uint32_t)EW__RUNNABLE;
    sim->state = EW_STOPPED;
    while (sim->postponed.count)
        release_postponed(sim);
    evaluate(sim);
    sim->state = EW_FINISHED;
    for (size_t i = 0; i < sim->on_finish.count; i++)
        sim->on_finish.items[i].callback(sim->on_finish.items[i].data);
    return sim->error.status;
}

ew_time ew_now(const ew_sim *sim)
{
    return sim ? sim->now : 0;
}

uint64_t ew_delta(const ew_sim *sim)
{
    return sim && sim->delta ? sim->delta - EW__FIRST_DELTA : 0;
}

uint64_t ew_delta_count(const ew_sim *sim)
{
    return sim ? sim->delta_count : 0;
}

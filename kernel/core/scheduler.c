/* The scheduler: evaluate, update, notify, and advance time. */
#include "kernel/clock/driver.h"
#include "kernel/core/thread.h"

#include <edgewise/host.h>
#include <time.h>

/* Postponed processes run at a multiple of this delta, which is past every computed edge. */
enum { SETTLED_DELTA = 1 << 20 };

/* A change of formula takes deltas and wakes observers where a plain clock would not. A run that
 * then finds nothing left goes on to a multiple of this, so that the two cannot be told apart. */
enum { IDLE_DELTA = 64 * SETTLED_DELTA };

EW__INLINE uint64_t next_multiple(uint64_t delta, uint64_t step)
{
    return (delta / step + 1) * step;
}

EW__INLINE void activate(ew_sim *sim, ew_process *process)
{
    process->flags &= ~(uint32_t)EW__RUNNABLE;
    sim->head.running = process;
    process->run(process, process->data);
}

static double clock_seconds(void)
{
    struct timespec now;

    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

EW__APART void evaluate_carefully(ew_sim *sim)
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
    ew__serve_remotes(sim);
}

EW__INLINE bool has_runnable(const ew_sim *sim)
{
    return sim->next_runnable != sim->runnable_end;
}

EW__INLINE void activate_first(ew_sim *sim, ew_process **place, ew_process *process)
{
    sim->next_runnable = place + 1;
    activate(sim, process);
}

/* Runs the runnable processes, of which `first` is at `next`, and returns the end of their list,
 * which is then its front again. */
EW__INLINE ew_process **evaluate(ew_sim *sim, ew_process **next, ew_process *first)
{
    if (EW__UNLIKELY(sim->careful)) {
        evaluate_carefully(sim);
    } else {
        activate_first(sim, next, first);
        while (EW__UNLIKELY(has_runnable(sim)))
            activate_first(sim, sim->next_runnable, *sim->next_runnable);
    }
    next = sim->runnable.items;
    sim->head.running = NULL;
    sim->statistics.activations += (uint64_t)(sim->runnable_end - next);
    sim->next_runnable = sim->runnable_end = next;
    sim->delta_count++;
    return next;
}

EW__INLINE ew_process *first_runnable(const ew_sim *sim)
{
    return has_runnable(sim) ? *sim->next_runnable : NULL;
}

/* The ends of the runnable list, kept out of memory through an update. */
typedef struct woken {
    ew_process *first; /* NULL if the list is empty */
    ew_process **end;
} woken;

EW__INLINE woken woken_so_far(const ew_sim *sim)
{
    return (woken){first_runnable(sim), sim->runnable_end};
}

EW__INLINE woken wake_near_listeners(ew_sim *sim, woken list, const ew_signal *signal)
{
    ew_process *const *listener = signal->near_listeners;
    ew_process *process = *listener;

#pragma GCC unroll 1
    while (process) {
        if (EW__LIKELY(process->flags <= EW__CAUSE)) {
            process->flags = EW__RUNNABLE;
            *list.end++ = process;
            list.first = list.first ? list.first : process;
        } else if (EW__UNLIKELY(!(process->flags & (EW__RUNNABLE | EW__DEAF)))) {
            sim->runnable_end = list.end;
            ew__wake_static(process);
            list = woken_so_far(sim);
        }
        process = ++listener == signal->near_listeners + EW__NEAR_LISTENERS ? NULL : *listener;
    }
    return list;
}

/* Neither wakes a process. */
EW__APART void tell_delays_and_gates(ew_sim *sim, ew_signal *signal)
{
    ew__send_to_delays(sim, signal);
    ew__tell_gates(sim, signal);
}

EW__INLINE woken update_signal(ew_sim *sim, woken list, ew_signal *signal)
{
    ew__signal_head *head = &signal->head;

    head->queued = false;
    if (EW__UNLIKELY(head->next == head->value) ||
        EW__UNLIKELY((head->next | head->value) & (uint64_t)(int64_t)head->detour)) {
        sim->runnable_end = list.end;
        ew__update(signal);
        return woken_so_far(sim);
    }
    ew__record_value(signal, head->next, sim->now, sim->delta);
    if (head->has_readers) {
        list = wake_near_listeners(sim, list, signal);
        if (EW__UNLIKELY((uintptr_t)signal->delays | signal->first_pin))
            tell_delays_and_gates(sim, signal);
    }
    return list;
}

/* Gives the first runnable process, or NULL. */
EW__INLINE ew_process *update_signals(ew_sim *sim, woken list)
{
    ew_signal **end = sim->head.updates_end;
    ew_signal **next = sim->head.updates_end = sim->updates.items;

    while (next != end)
        list = update_signal(sim, list, *next++);
    sim->runnable_end = list.end;
    return list.first;
}

/* A channel that asks again from its own update is served in the next delta. */
EW__APART void update_channels(ew_sim *sim)
{
    ew_channel *channel = sim->first_request;

    sim->first_request = NULL;
    sim->requests_end = &sim->first_request;
    sim->head.work &= ~(unsigned)EW__CHANNEL_WORK;
    while (channel) {
        ew_channel *next = channel->next_request;

        channel->requested = false;
        channel->update(channel->data);
        channel = next;
    }
}

EW__INLINE void fire_timer(ew_sim *sim, ew__timer *timer)
{
    if (timer->kind == EW__TIMEOUT) {
        ew_process *process = EW__CONTAINER(timer, ew_process, timeout);

        if (!ew__wake_simply(sim, process, EW__HAS_TIMEOUT, EW_BY_TIME))
            ew__wake_expired(process, EW_BY_TIME);
    } else if (timer->kind == EW__TRANSITION) {
        ew__complete_transition(sim, EW__CONTAINER(timer, ew__transition, timer));
    } else if (timer->kind == EW__ARRIVAL) {
        ew__arrive(sim, EW__CONTAINER(timer, ew__delay, timer));
    } else if (timer->kind == EW__DRIVER_TIMER) {
        ew__driver_timer_expired(sim, EW__CONTAINER(timer, ew__driver, timer));
    } else {
        ew__fire(sim, EW__CONTAINER(timer, ew_event, notification));
    }
}

/* Time moves to the entry's, unless it is stale. */
EW__INLINE void fire_entry(ew_sim *sim, const ew__entry *entry)
{
    if (ew__queue_expire(&sim->queue, entry)) {
        sim->now = entry->time;
        fire_timer(sim, entry->timer);
    }
}

EW__APART void fire_slot(ew_sim *sim, ew__slot *slot)
{
    EW__FOR_EACH_ENTRY(entry, slot)
    fire_entry(sim, entry);
    ew__slot_clear(&sim->queue, slot);
}

EW__INLINE bool has_writes(const ew_sim *sim)
{
    return sim->head.updates_end != sim->updates.items;
}

EW__APART void update_signals_apart(ew_sim *sim)
{
    update_signals(sim, woken_so_far(sim));
}

EW__INLINE void update_everything(ew_sim *sim)
{
    if (EW__UNLIKELY(sim->head.work & EW__CHANNEL_WORK))
        update_channels(sim);
    if (sim->head.work & EW__FIFO_WORK)
        ew__update_fifos(sim);
    if (sim->head.work & EW__GATE_WORK)
        ew__evaluate_gates(sim);
    if (sim->head.work & EW__PLANNING_WORK)
        ew__plan_drivers(sim);
    if (has_writes(sim))
        update_signals_apart(sim);
    if (sim->head.work & EW__DRIVER_WORK)
        ew__update_drivers(sim);
    if (sim->head.work & EW__NEXT_DELTA_WORK) {
        sim->head.work &= ~(unsigned)EW__NEXT_DELTA_WORK;
        fire_slot(sim, &sim->queue.slots[EW__NEXT_DELTA_SLOT]);
    }
}

/* Observers stay behind while there is any other. */
EW__APART void release_postponed(ew_sim *sim)
{
    ew_process **waiting = sim->postponed.items;
    ew_process **end = sim->runnable_end;
    size_t count = sim->postponed.count;
    size_t observers = 0;

    for (; observers < count && waiting[observers]->is_observer; observers++)
        end[observers] = waiting[observers];
    if (observers == count) {
        sim->runnable_end = end + count;
        sim->postponed.count = 0;
        return;
    }
    for (size_t i = observers; i < count; i++) {
        if (waiting[i]->is_observer)
            waiting[observers++] = waiting[i];
        else
            *end++ = waiting[i];
    }
    sim->runnable_end = end;
    sim->postponed.count = observers;
}

/* With no process runnable, moves to the next delta that has work at this time, if any has. */
EW__INLINE bool find_later_delta(ew_sim *sim)
{
    if (sim->head.work) {
        if (sim->head.work == EW__DRIVER_WORK && sim->first_edge_delta > sim->delta)
            sim->delta = sim->first_edge_delta;
        return true;
    }
    if (!sim->postponed.count)
        return false;

    uint64_t delta = next_multiple(sim->delta, SETTLED_DELTA);

    release_postponed(sim);
    sim->delta_stop = ew__later(sim->delta_stop, delta - sim->delta);
    sim->delta = delta;
    return true;
}

EW__INLINE void move_time(ew_sim *sim, ew_time time)
{
    sim->now = time;
    sim->delta = EW__FIRST_DELTA;
    sim->delta_stop = EW__UNLIKELY(sim->error.status) ? 0 : sim->options.delta_limit;
}

/* With many timers, neither they nor their processes' data are likely to be in the cache. */
EW__INLINE void fetch_ahead(const ew__queue *queue)
{
    enum { MANY_TIMERS = 1024, DATA_AHEAD = 4, TIMER_AHEAD = 8 };

    if (EW__LIKELY(queue->live < MANY_TIMERS) || queue->end - queue->first <= TIMER_AHEAD)
        return;

    ew__timer *timer = queue->first[DATA_AHEAD].timer;

    __builtin_prefetch(queue->first[TIMER_AHEAD].timer);
    if (timer->kind == EW__TIMEOUT)
        __builtin_prefetch(EW__CONTAINER(timer, ew_process, timeout)->data);
}

EW__INLINE bool has_entry_at(const ew__queue *queue, ew_time time)
{
    return queue->first != queue->end && queue->first->time == time;
}

/* An observed edge that has its time to itself needs no agenda, as nothing can come before it or
 * share its delta. False if this timer is for no such edge. */
EW__INLINE bool take_edge_at_once(ew_sim *sim, ew__timer *timer, ew_time end)
{
    if (timer->kind != EW__DRIVER_TIMER)
        return false;

    const ew__driver *driver = EW__CONTAINER(timer, ew__driver, timer);

    if (EW__UNLIKELY(!driver->out->head.computed || has_entry_at(&sim->queue, sim->now) ||
                     sim->now == end || sim->careful || driver->timer_delta > sim->delta_stop))
        return false;
    sim->delta = driver->timer_delta;
    sim->statistics.driver_steps++;
    ew__take_observed_edge(driver->out);
    sim->delta++;
    return true;
}

/* Moves to the time of the list's first entry, which is live, and fires all that are due then. */
EW__INLINE void fire_first_entries(ew_sim *sim, ew_time end)
{
    ew__queue *queue = &sim->queue;
    const ew__entry *entry = queue->first;
    const ew_time time = entry->time;
    ew__timer *timer = entry->timer;

    fetch_ahead(queue);
    queue->first++;
    ew__queue_free(queue, timer);
    move_time(sim, time);
    if (take_edge_at_once(sim, timer, end))
        return;
    fire_timer(sim, timer);
    while (has_entry_at(queue, time))
        fire_entry(sim, queue->first++);
}

EW__INLINE bool has_entry_by(const ew__queue *queue, ew_time end)
{
    return queue->first != queue->end && queue->first->time <= end;
}

/* Refills the list and passes its stale entries, until it begins with a live one up to `end`. False
 * if there is none, or if time has moved instead to a crowd in the wheel, which has been fired. */
EW__APART bool find_live_entry(ew_sim *sim, ew_time end)
{
    const ew_time before = sim->now;
    ew__queue *queue = &sim->queue;

    while (sim->now == before) {
        ew__slot *crowd = queue->first == queue->end ? ew__queue_refill(queue, end) : NULL;

        if (crowd)
            fire_slot(sim, crowd);
        else if (!has_entry_by(queue, end))
            return false;
        else if (ew__entry_is_live(queue->first))
            return true;
        else
            fire_entry(sim, queue->first++);
    }
    move_time(sim, sim->now);
    return false;
}

/* Moves to the time of the next timers, and fires them. False if there are none up to `end`. */
EW__INLINE bool advance_time(ew_sim *sim, ew_time end)
{
    const ew_time before = sim->now;

    if (EW__LIKELY(has_entry_by(&sim->queue, end) && ew__entry_is_live(sim->queue.first)) ||
        find_live_entry(sim, end))
        fire_first_entries(sim, end);
    else if (sim->now == before)
        return false;
    sim->statistics.time_steps++;
    return true;
}

/* Runs deltas until no process is runnable. False if it was interrupted. */
EW__INLINE bool run_deltas(ew_sim *sim)
{
    ew_process **front = sim->next_runnable;
    ew_process *first = first_runnable(sim);

    do {
        if (EW__LIKELY(first))
            front = evaluate(sim, front, first);
        if (EW__LIKELY(!sim->head.work)) {
            first = update_signals(sim, (woken){.end = front});
        } else {
            update_everything(sim);
            front = sim->next_runnable;
            first = first_runnable(sim);
        }
        if (EW__UNLIKELY(sim->delta++ > sim->delta_stop))
            return false;
    } while (first);
    return true;
}

/* Runs deltas and time steps. Returns true if nothing is left to do before `end`, and false if it
 * was interrupted or has fired what is due at `end`. */
EW__APART bool run_steps(ew_sim *sim, ew_time end)
{
    for (;;) {
        if (!run_deltas(sim))
            return false;
        if (find_later_delta(sim))
            continue;
        if (!advance_time(sim, end))
            return true;
        if (EW__UNLIKELY(sim->now == end))
            return false;
        if (EW__UNLIKELY(sim->head.work) && !has_runnable(sim) && !has_writes(sim))
            find_later_delta(sim);
    }
}

/* False if it was interrupted. An edge that nothing observes is no work, so with clocks the first
 * turn at a time is taken to have had some, and each turn ends past every computed edge. */
EW__APART bool run_present(ew_sim *sim)
{
    bool is_first = sim->hosted_at != sim->now;
    bool is_look = false;

    if (!has_runnable(sim) && !has_writes(sim) && !sim->head.work &&
        !(is_first && sim->driver_count))
        is_look = !find_later_delta(sim) || first_runnable(sim)->is_observer;
    while (has_runnable(sim) || has_writes(sim) || (sim->head.work && find_later_delta(sim)))
        if (!run_deltas(sim))
            return false;
    if (sim->driver_count)
        sim->delta = next_multiple(sim->delta, SETTLED_DELTA);
    sim->has_looked = is_look || (sim->has_looked && !is_first);
    sim->hosted_at = sim->now;
    return true;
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
    for (size_t i = 0; i < sim->signals.count; i++) {
        if (sim->signals.items[i]->parts->driver)
            ew__stir(sim->signals.items[i]->parts->driver);
        ew__send_to_delays(sim, sim->signals.items[i]);
    }
    update_everything(sim);
    sim->delta = EW__FIRST_DELTA;
    return sim->delta_stop != 0;
}

typedef enum run_mode { TO_THE_END, WHILE_ACTIVE, ONE_DELTA, THE_PRESENT } run_mode;

static void end_idle_run(ew_sim *sim, ew_time end, run_mode mode)
{
    if (mode == WHILE_ACTIVE && !ew_is_active(sim)) {
        if (sim->driver_count)
            sim->delta = next_multiple(sim->delta, IDLE_DELTA);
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
    if (sim->error.status || sim->state != EW_PAUSED || (end <= sim->now && mode < ONE_DELTA))
        return sim->error.status;

    sim->state = EW_RUNNING;
    sim->delta_stop = mode == ONE_DELTA ? 0 : ew__later(sim->delta - 1, sim->options.delta_limit);
    ew__serve_remotes(sim);
    if (sim->thread_count)
        ew__set_overflow_trap(sim);
    if (mode == THE_PRESENT) {
        if (!run_present(sim) && sim->delta_stop)
            ew__fail_loop(sim);
    } else if (run_steps(sim, end)) {
        end_idle_run(sim, end, mode);
    } else if (sim->delta_stop && sim->now != end) {
        ew__fail_loop(sim);
    }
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

ew_status ew_run_deltas(ew_sim *sim)
{
    return run(sim, ew_now(sim), THE_PRESENT);
}

bool ew_is_active(ew_sim *sim)
{
    if (!sim || sim->error.status || sim->state >= EW_STOPPED)
        return false;
    return has_runnable(sim) || has_writes(sim) || sim->first_request ||
           (sim->head.work & (EW__FIFO_WORK | EW__GATE_WORK)) || sim->postponed.count ||
           ew__has_driver_work(sim) || sim->queue.live || sim->running_clocks;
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
    if (has_runnable(sim))
        evaluate(sim, sim->next_runnable, *sim->next_runnable);
    sim->state = EW_FINISHED;
    for (size_t i = 0; i < sim->on_finish.count; i++)
        sim->on_finish.items[i].callback(sim->on_finish.items[i].data);
    return sim->error.status;
}

ew_time ew_now(const ew_sim *sim)
{
    return sim ? sim->now : 0;
}

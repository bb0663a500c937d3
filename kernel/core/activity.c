/* What a host asks: when the next activity is, and what is running. */
#include "kernel/core/activity.h"

#include "kernel/core/process.h"

/* The slot's own bound may be that of a stale entry, but nothing is sooner. */
static ew_time earliest_in_slot(const ew__slot *slot)
{
    ew_time earliest = EW_NEVER;

    EW__FOR_EACH_ENTRY(entry, slot)
    {
        if (entry->time < earliest && ew__entry_is_live(entry))
            earliest = entry->time;
        if (earliest == slot->earliest)
            return earliest;
    }
    return earliest;
}

/* It only looks, as refilling the list would move the wheel past the present. */
static ew_time earliest_timer(const ew__queue *queue)
{
    ew_time earliest = EW_NEVER;

    for (const ew__entry *entry = queue->first; entry != queue->end; entry++)
        if (ew__entry_is_live(entry))
            return entry->time;
    for (unsigned level = 0; level < EW__LEVELS && queue->live; level++)
        for (uint64_t left = queue->occupied_slots[level]; left && earliest == EW_NEVER;
             left &= left - 1)
            earliest = earliest_in_slot(
                &queue->slots[level * EW__DIGITS + (unsigned)__builtin_ctzll(left)]);
    return earliest;
}

/* Cancelling a notification leaves its entry, and the bit of work that stands for it. */
static bool has_work_for_next_delta(const ew_sim *sim)
{
    if (sim->head.work != EW__NEXT_DELTA_WORK)
        return sim->head.work;
    EW__FOR_EACH_ENTRY(entry, &sim->queue.slots[EW__NEXT_DELTA_SLOT])
    {
        if (ew__entry_is_live(entry))
            return true;
    }
    return false;
}

bool ew__host_has_looked(const ew_sim *sim)
{
    return sim->hosted_at == sim->now && sim->has_looked;
}

/* An observer may be sleeping through an edge that would wake it with every_edge. */
static bool owes_a_look(const ew_sim *sim)
{
    return sim->has_observers && sim->driver_count && sim->hosted_at == sim->now &&
           !sim->has_looked;
}

ew_time ew_next_activity(const ew_sim *sim)
{
    if (!sim || sim->error.status || sim->state >= EW_STOPPED)
        return EW_NEVER;
    if (sim->state == EW_BUILDING || sim->next_runnable != sim->runnable_end ||
        sim->head.updates_end != sim->updates.items || has_work_for_next_delta(sim) ||
        sim->postponed.count || owes_a_look(sim))
        return sim->now;
    return earliest_timer(&sim->queue);
}

bool ew_is_active_now(const ew_sim *sim)
{
    return ew_next_activity(sim) == ew_now(sim);
}

bool ew_is_active_later(const ew_sim *sim)
{
    if (!sim || sim->error.status || sim->state >= EW_STOPPED)
        return false;
    return sim->running_clocks || earliest_timer(&sim->queue) != EW_NEVER;
}

ew_glimpse ew_sim_glimpse(const ew_sim *sim)
{
    if (!sim)
        return (ew_glimpse){0};

    const ew_process *process = __atomic_load_n(&sim->head.running, __ATOMIC_RELAXED);

    return (ew_glimpse){.process = process,
                        .is_thread = process && __atomic_load_n(&process->thread, __ATOMIC_RELAXED),
                        .delta_count = __atomic_load_n(&sim->delta_count, __ATOMIC_RELAXED)};
}

uint64_t ew_delta(const ew_sim *sim)
{
    return sim && sim->delta ? sim->delta - EW__FIRST_DELTA : 0;
}

uint64_t ew_delta_count(const ew_sim *sim)
{
    return sim ? sim->delta_count : 0;
}

/* Forming, running and disbanding crews. See crew.h. */
#include "kernel/core/control/crew.h"

/* The wake-ups between tries, which so cost little in a model that keeps disturbing its crews. */
enum { PATIENCE = 64 };

void ew__run_crew(ew_process *stand_in, void *data)
{
    ew__crew *crew = data;
    ew_sim *sim = stand_in->sim;
    const ew__member *member = crew->first;

    do {
        crew->owed = member + 1;
        sim->head.running = member->process;
        member->run(member->process, member->data);
    } while (++member != crew->end);
    sim->statistics.activations += (uint64_t)(member - crew->first) - 1;
}

static bool may_join(const ew_process *process)
{
    return process->flags <= EW__CAUSE && !process->thread && process->mentions == 1;
}

/* How many listeners in a row may join a crew, from the one at `first`. */
static size_t count_joiners(const ew_event *event, size_t first)
{
    size_t end = first;

    while (end < event->listeners.count && may_join(event->listeners.items[end]))
        end++;
    return end - first;
}

static bool has_enough_joiners(const ew_event *event)
{
    for (size_t i = 0; i < event->listeners.count; i++)
        if (count_joiners(event, i) >= EW__LEAST_CREW)
            return true;
    return false;
}

static bool make_room(ew_sim *sim, ew_event *event)
{
    size_t count = event->listeners.count;

    if (!event->roster)
        event->roster = ew_alloc(sim, sizeof *event->roster);
    return event->roster && EW__RESERVE_UNTOUCHED(sim, event->roster->order, count) &&
           EW__RESERVE_UNTOUCHED(sim, event->roster->crews, count / EW__LEAST_CREW) &&
           EW__RESERVE_UNTOUCHED(sim, event->roster->members, count);
}

/* Gives the new crew's stand-in. */
static ew_process *add_crew(ew_event *event, size_t first, size_t count)
{
    ew__crew *crew = &event->roster->crews.items[event->roster->crews.count++];
    ew__member *members = event->roster->members.items + first;

    for (size_t i = 0; i < count; i++) {
        ew_process *process = event->listeners.items[first + i];

        members[i] = (ew__member){process->run, process->data, process};
        process->flags = EW__IN_CREW;
        process->crew_event = event;
    }
    *crew = (ew__crew){
        .stand_in = {.run = ew__run_crew, .data = crew, .sim = event->sim, .crew_event = event},
        .first = members,
        .end = members + count,
        .owed = members + count,
    };
    return &crew->stand_in;
}

void ew__form_crews(ew_event *event)
{
    ew_sim *sim = event->sim;

    event->wakes_to_form = PATIENCE;
    if (sim->options.shuffle || sim->options.profile || !has_enough_joiners(event) ||
        !make_room(sim, event))
        return;

    ew__processes *order = &event->roster->order;

    event->roster->crews.count = 0;
    for (size_t i = 0; i < event->listeners.count;) {
        size_t count = count_joiners(event, i);

        if (count >= EW__LEAST_CREW) {
            order->items[order->count++] = add_crew(event, i, count);
            i += count;
        } else {
            order->items[order->count++] = event->listeners.items[i++];
        }
    }
}

static bool is_stand_in(const ew_process *process, const ew_event *event)
{
    return process->run == ew__run_crew && process->crew_event == event;
}

/* Queues members ahead of `place`, and gives the place of the first. */
static ew_process **queue_before(ew_process **place, const ew__member *first, const ew__member *end)
{
    while (end != first) {
        *--place = (--end)->process;
        (*place)->flags |= EW__RUNNABLE;
    }
    return place;
}

/* The members still owed a run take their stand-ins' places, and so add `growth` to the list. */
static void queue_members(ew_event *event, const ew__crew *running, size_t growth)
{
    ew_sim *sim = event->sim;

    ew__make_room_to_run(sim, growth);

    ew_process **from = sim->runnable_end;
    ew_process **to = sim->runnable_end += growth;

    while (from != sim->next_runnable) {
        ew_process *process = *--from;
        const ew__crew *crew = process->data;

        if (is_stand_in(process, event))
            to = queue_before(to, crew->first, crew->end);
        else
            *--to = process;
    }
    if (running)
        queue_before(to, running->owed, running->end);
}

void ew__disband_crews(ew_event *event)
{
    if (!ew__has_crews(event))
        return;

    ew__roster *roster = event->roster;
    ew__crew *running = NULL;
    size_t growth = 0;

    roster->order.count = 0;
    for (size_t i = 0; i < roster->crews.count; i++) {
        ew__crew *crew = &roster->crews.items[i];

        for (const ew__member *member = crew->first; member != crew->end; member++)
            member->process->flags &= ~(uint32_t)EW__IN_CREW;
        if (crew->stand_in.flags & EW__RUNNABLE) {
            growth += (size_t)(crew->end - crew->first) - 1;
        } else if (crew->owed != crew->end) {
            growth += (size_t)(crew->end - crew->owed);
            running = crew;
        }
    }
    if (growth)
        queue_members(event, running, growth);
    if (running)
        running->end = running->owed;
}

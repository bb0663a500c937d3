/* Crews: the plain listeners of one signal's edge, woken and run as one prepared list.
 *
 * A clock's registers are typically methods that wait on that edge and on nothing else. They need
 * no bookkeeping of their own, so a stand-in process takes their place in the runnable list and
 * calls each in turn. Whatever would make a member less plain disbands the crew first. */
#include "kernel/core/signal.h"

enum { LEAST_MEMBERS = 4 };

typedef struct member {
    ew_body *body;
    void *data;
    ew_process *process;
} member;

typedef struct ew__crew {
    ew_process stand_in;
    const member *end; /* the first member, once it is disbanded */
    member members[];
} ew__crew;

static void run_crew(ew_process *stand_in, void *data)
{
    ew__crew *crew = data;
    ew_sim *sim = stand_in->sim;
    const member *next = crew->members;

    for (; next < crew->end; next++) {
        sim->head.running = next->process;
        next->body(next->process, next->data);
    }
    sim->statistics.activations += (uint64_t)(next - crew->members) - 1;
}

static bool is_plain(const ew_process *process)
{
    return !process->flags && !process->thread && !process->resets &&
           process->sensitivity.count == 1;
}

/* An event gets one chance, so a model that keeps disturbing its listeners pays nothing more. */
void ew__form_crew(ew_event *event)
{
    size_t count = event->listeners.count;

    event->is_past_forming = true;
    if (count < LEAST_MEMBERS || !event->signal || event->sim->careful)
        return;
    for (size_t i = 0; i < count; i++)
        if (!is_plain(event->listeners.items[i]))
            return;

    ew__crew *crew = ew_alloc(event->sim, sizeof *crew + count * sizeof(member));

    if (!crew)
        return;
    crew->stand_in = (ew_process){.body = run_crew, .data = crew, .sim = event->sim};
    crew->stand_in.name = event->listeners.items[0]->name;
    crew->end = crew->members + count;
    for (size_t i = 0; i < count; i++) {
        ew_process *process = event->listeners.items[i];

        crew->members[i] = (member){process->body, process->data, process};
        process->flags = EW__IN_CREW;
        process->static_event = event;
    }
    event->crew = &crew->stand_in;
}

/* The first member that is still to run in this delta, or the end. */
static const member *first_owed(const ew__crew *crew)
{
    const ew_process *running = crew->stand_in.sim->head.running;

    if (crew->stand_in.flags & EW__RUNNABLE)
        return crew->members;
    for (const member *next = crew->members; next < crew->end; next++)
        if (next->process == running || (next->process->flags & EW__NESTING))
            return next + 1;
    return crew->end;
}

static void reverse(ew_process **first, ew_process **end)
{
    while (first + 1 < end) {
        ew_process *kept = *first;

        *first++ = *--end;
        *end = kept;
    }
}

/* The members still owed a run take the stand-in's place, so a crew never shows in the order. */
void ew__disband_crew(ew_event *event)
{
    if (!event->crew)
        return;

    ew_sim *sim = event->sim;
    ew__crew *crew = event->crew->data;
    const member *owed = first_owed(crew);
    ptrdiff_t place = 0;

    while ((crew->stand_in.flags & EW__RUNNABLE) && sim->next_runnable[place] != &crew->stand_in)
        place++;
    ew__unqueue(&crew->stand_in);

    ptrdiff_t others = sim->runnable_end - sim->next_runnable;

    for (const member *next = crew->members; next < crew->end; next++) {
        next->process->flags &= ~(uint32_t)EW__IN_CREW;
        if (next >= owed)
            ew__make_runnable(next->process);
    }
    reverse(sim->next_runnable + place, sim->next_runnable + others);
    reverse(sim->next_runnable + others, sim->runnable_end);
    reverse(sim->next_runnable + place, sim->runnable_end);
    crew->end = crew->members;
    event->crew = NULL;
}

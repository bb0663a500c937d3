/* Crews: neighbours among an event's listeners that are woken and run as one.
 *
 * A method that listens to one event and is left alone needs no state of its own, so one stand-in
 * takes the place of a run of them in the runnable list. The event's other listeners keep their
 * places between the crews. Whatever concerns a single member first disbands the event's crews,
 * which form again later. So a crew never shows, even in the order of runs. */
#ifndef EDGEWISE_CORE_CREW_H
#define EDGEWISE_CORE_CREW_H

#include "kernel/core/process.h"

enum { EW__LEAST_CREW = 4 };

typedef struct ew__member {
    ew_body *run;
    void *data;
    ew_process *process;
} ew__member;

typedef struct ew__crew {
    ew_process stand_in; /* whose `run` is ew__run_crew(), and whose `data` is the crew */
    const ew__member *first, *end;
    const ew__member *owed; /* the next to run; `end` unless the stand-in is running */
} ew__crew;

typedef struct ew__roster {
    ew__processes order; /* the listeners, with stand-ins for members; empty once disbanded */
    EW__ARRAY(ew__crew) crews;
    EW__ARRAY(ew__member) members;
} ew__roster;

ew_body ew__run_crew;

/* Only between evaluation phases, and when the event is about to wake its listeners. */
void ew__form_crews(ew_event *event);

void ew__disband_crews(ew_event *event);

static inline bool ew__has_crews(const ew_event *event)
{
    return event->roster && event->roster->order.count;
}

/* To be called before a process's flags or `run` are relied on or changed. */
static inline void ew__leave_crew(const ew_process *process)
{
    if (EW__UNLIKELY(process->flags & EW__IN_CREW))
        ew__disband_crews(process->crew_event);
}

#endif

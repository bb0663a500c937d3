/* The message for a zero-delay loop. */
#include "kernel/core/control/crew.h"
#include "kernel/core/signal.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_NAMES = 8 };

typedef struct name_list {
    char text[EW_ERROR_SIZE / 3];
    size_t count;
} name_list;

static void add_name(name_list *list, const char *heading, const char *name)
{
    size_t used = strlen(list->text);

    if (list->count < MOST_NAMES)
        (void)snprintf(list->text + used, sizeof list->text - used, "%s'%s'",
                       list->count ? ", " : heading, name);
    else if (list->count == MOST_NAMES)
        (void)snprintf(list->text + used, sizeof list->text - used, " and more");
    list->count++;
}

static void add_runnable(name_list *list, const ew_process *process)
{
    const ew__crew *crew = process->data;

    if (process->run != ew__run_crew)
        add_name(list, ", running ", process->name);
    else
        for (const ew__member *member = crew->first; member != crew->end; member++)
            add_name(list, ", running ", member->process->name);
}

void ew__fail_loop(ew_sim *sim)
{
    name_list signals = {0};
    name_list processes = {0};

    /* What merely set the loop off changed long ago. */
    for (size_t i = 0; i < sim->signals.count; i++) {
        const ew_signal *signal = sim->signals.items[i];
        uint32_t age = (uint32_t)sim->delta - signal->head.changed_delta;

        if (signal->head.changed_at == sim->now && age <= sim->options.delta_limit / 2 &&
            sim->delta > sim->options.delta_limit)
            add_name(&signals, " through ", ew_signal_name(signal));
    }
    if (sim->head.running)
        add_name(&processes, ", running ", sim->head.running->name);
    for (ew_process **next = sim->next_runnable; next != sim->runnable_end; next++)
        add_runnable(&processes, *next);
    ew_sim_fail(sim, EW_ERR_LOOP,
                "at %s: a zero-delay loop%s%s; add a delay, or raise delta_limit (%" PRIu64
                ") if the model is untimed",
                ew_time_format(sim->now).text, signals.text, processes.text,
                sim->options.delta_limit);
}

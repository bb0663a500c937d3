/* What the log says of the threads that are left at the end, and of what each waits for. */
#include "kernel/check/log/threads.h"
#include "kernel/core/signal.h"
#include "kernel/core/thread.h"

#include <edgewise/log.h>
#include <inttypes.h>
#include <stdio.h>

enum { MOST_THREADS_NAMED = 12 };

static const ew_rule_info unfinished_rule = {
    .id = "thread.unfinished",
    .summary = "Each thread that must finish has returned by the end of the run",
};

static const ew_rule_info waiting_rule = {
    .id = "thread.waiting",
    .summary = "No thread is left waiting when there is nothing more to do",
    .severity = EW_NOTE,
};

typedef struct sentence {
    char text[EW_ERROR_SIZE];
    const char *joint; /* what comes before the next part of a wait */
} sentence;

EW_PRINTF(2, 3) static void add(sentence *out, const char *format, ...)
{
    size_t used = strlen(out->text);
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(out->text + used, sizeof out->text - used, format, arguments);
    va_end(arguments);
}

static void begin_part(sentence *out, const char *next_joint)
{
    add(out, "%s", out->joint ? out->joint : "waits for ");
    out->joint = next_joint;
}

static void add_edges(sentence *out, const ew_signal *signal, ew_edge edge, uint64_t count)
{
    static const char *const nouns[] = {"fall", "rise", "change"};

    if (count == 1)
        add(out, "a %s of '%s'", nouns[edge], ew_signal_name(signal));
    else
        add(out, "%" PRIu64 " more %ss of '%s'", count, nouns[edge], ew_signal_name(signal));
}

static void add_event(sentence *out, const ew_event *event, const char *next_joint)
{
    const ew__meaning *meaning = &event->meaning;

    begin_part(out, next_joint);
    if (event->signal && !meaning->phrase) {
        add_edges(out, event->signal, event->edge, 1);
        return;
    }
    add(out, "%s", meaning->phrase ? meaning->phrase : "an unnamed event");
    if (meaning->process)
        add(out, " '%s'", meaning->process->name);
    if (meaning->number)
        add(out, " %u", meaning->number);
}

static void add_dynamic_wait(sentence *out, const ew_process *thread)
{
    for (size_t i = 0; (thread->flags & EW__HAS_WAITERS) && i < thread->waiter_count; i++) {
        const ew__waiter *waiter = i ? &thread->more_waiters[i - 1] : &thread->first_waiter;
        bool is_joined = thread->events_missing && i + 1 < thread->waiter_count;

        if (waiter->link.next)
            add_event(out, waiter->event, is_joined ? " and " : " or ");
    }
    if (thread->flags & EW__HAS_EDGE_WAIT) {
        const ew__edge_waits *waits = thread->edge_waits;

        begin_part(out, " or ");
        add_edges(out, waits->signal, waits->edge,
                  waits->items[thread->edge_wait_index].last -
                      ew_edges(waits->signal, waits->edge));
    }
    if (thread->flags & EW__HAS_TIMEOUT) {
        begin_part(out, " or ");
        add(out, "the time %s", ew_time_format(thread->timeout.time).text);
    }
}

static void add_state(sentence *out, const ew_process *thread, bool is_dry)
{
    out->joint = NULL;
    if (thread->flags & EW__ENDED) {
        add(out, "was killed");
    } else if (thread->flags & (EW__SUSPENDED | EW__DISABLED)) {
        add(out, "is %s", thread->flags & EW__SUSPENDED ? "suspended" : "disabled");
    } else {
        add_dynamic_wait(out, thread);
        for (size_t i = 0; !(thread->flags & EW__DEAF) && i < thread->thread->sensitivity.count;
             i++)
            add_event(out, thread->thread->sensitivity.items[i], " or ");
        if (!out->joint)
            add(out, is_dry ? "waits for ever" : "was still at work");
    }
}

static void note_waiting_threads(ew_sim *sim)
{
    sentence list = {0};
    size_t count = 0;

    for (size_t i = 0; sim->ran_dry && i < sim->processes.count; i++) {
        const ew_process *process = sim->processes.items[i];

        if (process->has_thread && count++ < MOST_THREADS_NAMED) {
            add(&list, "%s'%s' ", count > 1 ? "; " : "", process->name);
            add_state(&list, process, true);
        }
    }
    if (!count || ew_rule_find(sim, waiting_rule.id))
        return;
    if (count > MOST_THREADS_NAMED)
        add(&list, "; and %zu more", count - MOST_THREADS_NAMED);
    ew_rule_fail(ew_rule_new(sim, &waiting_rule), NULL, "the run ended with nothing left to do: %s",
                 list.text);
}

static void fail_unfinished(ew_sim *sim, ew_rule *rule)
{
    bool was_cut_short = ew_log_verdict(sim, false).stopped;

    ew_rule_evaluated(rule, sim->threads_finished);
    for (size_t i = 0; !was_cut_short && i < sim->processes.count; i++) {
        const ew_process *process = sim->processes.items[i];

        if (process->must_finish) {
            sentence state = {0};

            add_state(&state, process, sim->ran_dry);
            ew_rule_evaluated(rule, 1);
            ew_rule_fail(rule, NULL, "thread '%s' did not finish: it %s", process->name,
                         state.text);
        }
    }
}

void ew__judge_threads(ew_sim *sim)
{
    ew_rule *unfinished = ew_rule_find(sim, unfinished_rule.id);

    note_waiting_threads(sim);
    if (unfinished)
        fail_unfinished(sim, unfinished);
}

ew_status ew_must_finish(ew_process *thread)
{
    if (!thread)
        return EW_ERR_ARGUMENT;

    ew_sim *sim = thread->sim;

    if (!thread->has_thread)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "'%s' is no live thread, so it cannot finish",
                           thread->name);
    thread->must_finish = true;
    ew_rule_new(sim, &unfinished_rule);
    return ew_sim_status(sim);
}

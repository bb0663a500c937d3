/* Doubt in events and states, and how it reaches the checks that use them.
 *
 * An event comes or not as the capture reads, and wavers if the instrument's error leaves room for
 * the other outcome. A check that uses it is then uncertain, and so is each attempt it had open. */
#include "kernel/check/table/derive.h"

typedef struct heir {
    const ew_signal *signal;
    ew__wavering *wavering;
} heir;

void ew__wavers(ew__wavering *wavering, ew_time now, ew_time until)
{
    ew_doubt doubt = wavering->cause;

    doubt.first = now;
    wavering->until = until;
    ew__score_doubt(&wavering->all, &doubt);
}

static bool is_near(const ew__deriver *deriver, ew__event *event, ew_span span, ew_times limits)
{
    ew__weighed weighed = ew__weigh_time(&deriver->instrument, span, limits.least, limits.most);

    if (weighed.judgement == EW_DOUBTFUL)
        event->wavering.cause = weighed.doubt;
    return weighed.judgement == EW_DOUBTFUL;
}

bool ew__is_width_in_doubt(const ew__deriver *deriver, ew__event *event, const ew__source *source)
{
    if (!source->whole && event->width.most != EW_NEVER)
        return false;
    return is_near(deriver, event, (ew_span){source->moved - source->steady, source->moved},
                   event->width);
}

bool ew__is_cancel_in_doubt(const ew__deriver *deriver, ew__event *event, ew_time due, ew_time now)
{
    return is_near(deriver, event, (ew_span){due - event->delay, now},
                   (ew_times){event->delay, EW_NEVER});
}

/* Conditions. */

static bool splits(const ew_term *term, ew_counts values)
{
    uint64_t low = values.least - term->values.least;
    uint64_t high = values.most - term->values.least;
    uint64_t top = term->values.most - term->values.least;

    return top != UINT64_MAX && (low > high || (low <= top && high > top));
}

/* An event that names an edge of the signal has said what it means when that shares its sample. */
static bool names_edge_of(const ew__event *event, const ew_signal *signal)
{
    for (size_t i = 0; !event->delay && i < event->trigger_count; i++)
        if (ew__triggered(event->triggers[i]) &&
            ew__plain_edge(ew_change(event->triggers[i].source->input.signal)).signal == signal)
            return true;
    for (size_t i = 0; i < event->test_count; i++)
        if (!event->tests[i].term.signal && event->tests[i].term.edge.signal == signal)
            return true;
    return false;
}

/* Whether the terms on a signal that has just changed may hold at one of its levels and not at the
 * other. A bus may have passed through any value. */
static bool hangs_on_level(const ew__event *event, const ew_signal *signal)
{
    bool low = true;
    bool high = true;

    for (const ew__test *test = event->tests; test < event->tests + event->test_count; test++) {
        low &= test->term.signal != signal || ew__accepts(&test->term, 0);
        high &= test->term.signal != signal || ew__accepts(&test->term, 1);
    }
    return low != high || ew_signal_get_kind(signal) != EW_BIT;
}

bool ew__is_level_in_doubt(const ew__deriver *deriver, ew__event *event, const ew__test *test,
                           ew_time now)
{
    const ew__source *source = test->edge.source;

    if (test->state) {
        if (!splits(&test->term, test->state->values))
            return false;
        event->wavering.cause = test->state->cause;
        return true;
    }
    if (!source || source->moved != now || !source->has_edged || deriver->instrument.simulated ||
        !deriver->instrument.sample_period || !hangs_on_level(event, test->term.signal) ||
        names_edge_of(event, test->term.signal))
        return false;
    event->wavering.cause = ew__doubt_of_order(&deriver->instrument, now);
    return true;
}

/* Unknown levels. */

static bool is_tainted(ew__trigger trigger, const ew__source *unknown)
{
    const ew__event *event = trigger.mask ? ew__event_of(trigger.source->input.signal) : NULL;

    if (event)
        return event->is_tainted;
    return trigger.source == unknown && ew__triggered(trigger) &&
           trigger.mask != ew__edge_bit(0, EW_CHANGE);
}

/* An event is made from earlier ones alone, so one pass will do. */
void ew__taint_events(ew__deriver *deriver, const ew__source *source, ew_time now)
{
    const ew_doubt doubt = {1, now, .unknown = source->input.signal};

    for (size_t i = 0; now >= ew__log_of(deriver->sim)->from && i < deriver->events.count; i++) {
        ew__event *event = deriver->events.items[i];

        event->is_tainted = false;
        for (size_t k = 0; k < event->trigger_count; k++)
            event->is_tainted |= is_tainted(event->triggers[k], source);
        if (event->is_tainted && !event->unknowns)
            event->unknowns = ew_alloc(deriver->sim, sizeof *event->unknowns);
        if (event->is_tainted && event->unknowns)
            ew__score_doubt(event->unknowns, &doubt);
    }
}

/* Checks. */

void ew__bequeath(ew__deriver *deriver, const ew_signal *signal, ew__wavering *wavering)
{
    heir *added = ew_alloc(deriver->sim, sizeof *added);

    if (ew__list_append(deriver->sim, &deriver->heirs, added))
        *added = (heir){signal, wavering};
}

ew__wavering *ew__next_wavering(const ew_signal *signal, size_t *cursor)
{
    const ew__deriver *deriver = signal ? ew__find_deriver(ew_signal_sim(signal)) : NULL;

    while (deriver && *cursor < deriver->heirs.count) {
        const heir *each = deriver->heirs.items[(*cursor)++];

        if (each->signal == signal)
            return each->wavering;
    }
    return NULL;
}

void ew__find_waverings(ew__watch *watch)
{
    for (size_t i = 0; ew__doubt(watch, EW_SEC) && i < watch->input_count; i++) {
        size_t cursor = 0;

        for (ew__wavering *each; (each = ew__next_wavering(watch->inputs[i].signal, &cursor));)
            ew__list_append(watch->sim, &watch->waverings, each);
    }
}

void ew__mind_waverings(ew__watch *watch)
{
    ew__state *state = &watch->state;

    for (size_t i = 0; i < watch->waverings.count; i++) {
        const ew__wavering *wavering = watch->waverings.items[i];

        if (!wavering->all.doubt.count || wavering->until < watch->minded)
            continue;
        watch->has_wavered = true;
        watch->now.unordered |= wavering->until >= watch->now.time;
        for (size_t k = 0; k < EW__MARKS; k++)
            state->marks[k].unordered |= state->marks[k].set;
        for (size_t k = 0; k < state->length; k++)
            ew__queued(state, k)->unordered = true;
    }
    watch->minded = watch->now.time + 1;
}

void ew__count_waverings(ew__watch *watch)
{
    ew_rule *rule = watch->rule;

    for (size_t i = 0; i < watch->input_count; i++) {
        const ew__event *event = ew__event_of(watch->inputs[i].signal);

        if (event && event->unknowns && ew__score_of(rule))
            ew__score_doubt(rule->score, &event->unknowns->doubt);
    }
    for (size_t i = 0; i < watch->waverings.count; i++) {
        const ew__wavering *wavering = watch->waverings.items[i];

        if (!wavering->all.doubt.count || watch->coarse || !ew__score_of(rule))
            continue;
        ew__score_doubt(rule->score, &wavering->all.doubt);
        if (rule->tally.evaluations < rule->score->doubt.count)
            rule->tally.evaluations = rule->score->doubt.count;
    }
}

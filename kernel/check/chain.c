/* Assertion chains: after A, B within a range, then C within another, and so on.
 *
 * Each open attempt is a stamp of when it last advanced, tagged with the link that it waits for.
 * An attempt never overtakes an older one, so the queue stays sorted by tag, highest first, and
 * only the oldest attempt at each link needs looking at. */
#include "kernel/check/watch.h"

#include <stdio.h>

/* The marks: the last edge that was too early for its link, and the last attempt whose edge did not
 * come, until another begins. */
enum { IGNORED, MISSED };

typedef struct chain_link {
    ew__edges edge;
    ew__edges previous; /* with no mask, the start */
    ew_counts range;
    bool in_edges;
} chain_link;

typedef struct chain_check {
    ew__watch watch;
    ew__edges clock;
    size_t link_count;
    chain_link links[];
} chain_check;

/* Such as "ACK must rise 1 to 3 rises of CLK after REQ rises". */
static void describe_link(const chain_check *check, const chain_link *link, bool broken,
                          ew_error *text)
{
    const ew__edges *previous = &link->previous;

    ew_error_set(text, EW_OK, "%s%s %s %s ", text->message, link->edge.name,
                 broken ? "did not" : "must", link->edge.verb);
    if (link->in_edges)
        ew_error_set(text, EW_OK, "%s%s %ss of %s", text->message,
                     ew__counts_text(link->range).text, check->clock.verb, check->clock.name);
    else if (link->range.least)
        ew_error_set(text, EW_OK, "%s%s", text->message,
                     ew__times_text(link->range.least, link->range.most).text);
    else if (link->range.most != EW_NEVER)
        ew_error_set(text, EW_OK, "%swithin %s", text->message,
                     ew_time_format(link->range.most).text);
    else
        ew_error_set(text, EW_OK, "%sat some time", text->message);
    if (!previous->mask)
        ew_error_set(text, EW_OK, "%s after the start", text->message);
    else
        ew_error_set(text, EW_OK, "%s after %s %s%s", text->message, previous->name,
                     broken ? previous->past : previous->verb, broken ? "" : "s");
}

/* An edge that came too early, or that has now come too late, gives the measured time. */
static void report_attempt(chain_check *check, const ew__stamp *attempt)
{
    ew__watch *watch = &check->watch;
    const chain_link *link = &check->links[attempt->tag];
    const ew__stamp *ignored = &watch->state.marks[IGNORED];
    bool early = !watch->amending && ignored->set && ignored->tag == attempt->tag &&
                 ignored->time >= attempt->time && !link->in_edges;
    ew_violation violation = ew__timed(watch, attempt->time, link->range.most);
    ew_error what = {0};

    describe_link(check, link, true, &what);
    if (link->in_edges) {
        violation.unit = "edges";
        violation.measured = (double)(watch->now.count - attempt->count);
        violation.limit = (double)link->range.most;
    } else if (early || watch->amending) {
        ew_time time = (early ? ignored->time : watch->now.time) - attempt->time;
        ew_time limit = early ? link->range.least : link->range.most;

        violation.measured = ew_time_seconds(time);
        violation.limit = ew_time_seconds(limit);
        violation.gap.end = attempt->time + time;
        ew_error_set(&what, EW_OK, "%s: it %s %s, after %s", what.message, link->edge.past,
                     early ? "early" : "late", ew__against(time, limit).text);
    }
    if (!early && !link->in_edges && !watch->amending)
        watch->state.marks[MISSED] = *attempt;
    ew__report(watch, &violation, "%s", what.message);
}

static void amend_missed(chain_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *missed = &watch->state.marks[MISSED];

    if (!missed->set || !ew__came(watch, &check->links[missed->tag].edge))
        return;
    watch->amending = true;
    if (ew__fails(watch))
        report_attempt(check, missed);
    watch->amending = missed->set = false;
}

static bool takes_edge(ew__watch *watch, const chain_link *link, ew__stamp *attempt)
{
    bool same_edge = link->edge.mask == link->previous.mask;

    if (!ew__came(watch, &link->edge) || (same_edge && ew__within(watch, attempt, 1)))
        return false;
    if (link->in_edges)
        return !ew__fewer(watch, attempt, link->range.least);
    return !ew__within(watch, attempt, ew__lower(watch, link->range.least));
}

static void note_link(ew__watch *watch, const chain_link *link, ew__stamp *attempt)
{
    if (link->in_edges)
        ew__note_count(watch, watch->now.count - attempt->count, link->range);
    else
        ew__note_time(watch, attempt, link->range.least, link->range.most);
}

static bool breaks_link(ew__watch *watch, const chain_link *link, ew__stamp *attempt)
{
    if (link->in_edges)
        return ew__breaks_count(watch, attempt, watch->now.count - attempt->count, link->range);
    return ew__breaks_time(watch, attempt, link->range.least, link->range.most);
}

/* The oldest attempt at `link` or an earlier one, among the first `end`. */
static size_t oldest_at(const ew__state *state, size_t link, size_t end)
{
    size_t low = 0;

    while (low < end) {
        size_t middle = low + (end - low) / 2;

        if (ew__queued(state, middle)->tag > link)
            low = middle + 1;
        else
            end = middle;
    }
    return low;
}

/* The link's attempts end at `end`. Returns where those that stay with it begin. */
static size_t advance_link(chain_check *check, size_t number, size_t end)
{
    ew__watch *watch = &check->watch;
    const chain_link *link = &check->links[number];
    size_t oldest = oldest_at(&watch->state, number, end);
    ew_time deadline = link->in_edges ? EW_NEVER : ew__upper(watch, link->range.most);

    while (oldest < end) {
        ew__stamp *attempt = ew__queued(&watch->state, oldest);
        bool due = !ew__within(watch, attempt, deadline);
        bool late =
            link->in_edges && !ew__fewer(watch, attempt, ew__add_times(link->range.most, 1));
        bool taken = !late && takes_edge(watch, link, attempt);

        if (!taken && !due && !late) {
            if (ew__came(watch, &link->edge) && link->edge.mask != link->previous.mask) {
                watch->state.marks[IGNORED] = watch->now;
                watch->state.marks[IGNORED].tag = (uint32_t)number;
            }
            ew__set_alarm(watch, attempt, deadline);
            break;
        }
        if (taken && number + 1 < check->link_count) {
            bool unordered = attempt->unordered;

            note_link(watch, link, attempt);
            *attempt = watch->now;
            attempt->unordered = unordered;
            attempt->tag = (uint32_t)number + 1;
            oldest++;
            continue;
        }
        if (taken || late ? breaks_link(watch, link, attempt) : ew__fails_from(watch, attempt))
            report_attempt(check, attempt);
        ew__dequeue(&watch->state, oldest);
        end--;
    }
    return oldest;
}

static void step_chain(ew__watch *watch)
{
    chain_check *check = (chain_check *)watch;
    const ew__edges *reference = &check->links[0].previous;

    amend_missed(check);
    if (ew__enabled(watch) &&
        (reference->mask ? ew__came(watch, reference) : !watch->state.phase)) {
        ew__enqueue(watch, watch->now);
        watch->state.marks[MISSED].set = false;
    }
    watch->state.phase = 1;
    if (ew__counted_now(watch)) {
        (void)ew__arrive(watch);
        ew__await(watch);
    }

    size_t end = watch->state.length;
    for (size_t number = 0; number < check->link_count && end; number++)
        end = advance_link(check, number, end);
}

/* With its clock stopped, a link in edges would never reach its limit. */
static void wait_for_clock(const ew__watch *watch, ew__patience *patience)
{
    const chain_check *check = (const chain_check *)watch;
    const ew__state *state = &watch->state;

    for (size_t number = 0; number < check->link_count; number++) {
        const chain_link *link = &check->links[number];
        size_t oldest = oldest_at(state, number, state->length);

        if (link->in_edges && link->range.most != EW_NEVER && oldest < state->length &&
            ew__queued(state, oldest)->tag == number &&
            ew__age(watch, ew__queued(state, oldest)) > state->pace)
            patience->edge = &check->clock;
    }
    patience->usual = state->pace;
}

static void finish_chain(ew__watch *watch)
{
    watch->rule->tally.unfinished += watch->state.length + watch->undecided;
}

static void add_links(chain_check *check, const ew_chain *chain)
{
    ew__watch *watch = &check->watch;

    for (size_t i = 0; i < check->link_count; i++) {
        const ew_link *given = &chain->links[i];
        chain_link *link = &check->links[i];

        link->edge = ew__watch_edges(watch, given->edge);
        link->range = (ew_counts){given->least, given->most};
        link->in_edges = given->in_edges;
        if (i)
            link->previous = check->links[i - 1].edge;
        ew__require(watch, given->least <= given->most, "ranges that do not end before they begin");
        if (given->in_edges && ew__require(watch, chain->clock.signal, "a clock to count edges")) {
            ew__watch_counts(watch, chain->clock);
            check->clock = ew__watch_edges(watch, chain->clock);
        }
    }
    if (chain->reference.signal)
        check->links[0].previous = ew__watch_reference(watch, chain->reference);
}

ew_rule *ew_check_chain(ew_module *module, const ew_chain *chain, const ew_check_options *options)
{
    static const ew__kind kind = {
        step_chain,    finish_chain,       .has_reference = true, .patience = wait_for_clock,
        .paced = true, .only_at_end = true};
    size_t count =
        chain && chain->links && chain->link_count <= EW_CHECK_EDGES ? chain->link_count : 0;
    chain_check *check =
        ew__watch_new(module, &kind, "chain", sizeof *check + count * sizeof(chain_link));
    ew_error legal = {0};

    if (!check || !ew__require(&check->watch, count > 0, "from 1 to 12 links"))
        return NULL;
    check->link_count = count;
    add_links(check, chain);
    if (ew_sim_status(check->watch.sim) != EW_OK)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        ew_error_set(&legal, EW_OK, "%s%s", legal.message, i ? "; then " : "");
        describe_link(check, &check->links[i], false, &legal);
    }
    return ew__watch_start(&check->watch, options, "%s.", legal.message);
}

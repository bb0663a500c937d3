/* Gaps in a recording, and damage to it. */
#include "kernel/check/log/gap.h"

#include <edgewise/event.h>
#include <edgewise/sim.h>

static const ew_rule_info gap_rule = {
    .id = EW__GAP_RULE,
    .summary = "The recording has no gap, in which nothing can be judged",
    .severity = EW_NOTE,
};

static const ew_rule_info damage_rule = {
    .id = EW__DAMAGE_RULE,
    .summary = "The recording is whole",
    .severity = EW_WARNING,
};

void ew_report_damage(ew_sim *sim, const char *file, const char *how)
{
    const ew_violation violation = {.effect = "A fault in what was lost cannot be seen."};

    ew_rule_fail(ew_rule_new(sim, &damage_rule), &violation, "%s %s", file, how);
}

ew__gaps *ew__gaps_of(ew_sim *sim)
{
    ew__gaps *gaps = sim ? ew_sim_data(sim, &gap_rule) : NULL;

    if (gaps || !sim)
        return gaps;
    gaps = ew_alloc(sim, sizeof *gaps);
    if (!gaps || ew_sim_set_data(sim, &gap_rule, gaps) != EW_OK)
        return NULL;
    gaps->sim = sim;
    return gaps;
}

static bool is_open(const ew__gaps *gaps)
{
    return gaps && gaps->latest.end == EW_NEVER;
}

static void note_gap(const ew__gaps *gaps)
{
    ew_time start = gaps->latest.start;
    ew_time now = ew_now(gaps->sim);
    const ew_violation violation = {.time = start ? start : EW_FS, .window = {start, now}};

    ew_rule_fail(ew_rule_new(gaps->sim, &gap_rule), &violation,
                 "nothing was recorded for %s, so nothing was judged",
                 ew_time_format(now - start).text);
}

static void note_open_gap(void *gaps)
{
    if (is_open(gaps))
        note_gap(gaps);
}

void ew_gap_begin(ew_sim *sim)
{
    ew__gaps *gaps = ew__gaps_of(sim);

    if (!gaps || is_open(gaps))
        return;
    if (!gaps->count++)
        ew_on_finish(sim, note_open_gap, gaps);
    gaps->latest = (ew_span){ew_now(sim), EW_NEVER};
    if (gaps->event)
        ew_notify_after(gaps->event, 0);
}

void ew_gap_end(ew_sim *sim)
{
    ew__gaps *gaps = ew__gaps_of(sim);

    if (!is_open(gaps))
        return;
    gaps->latest.end = ew_now(sim);
    note_gap(gaps);
    if (gaps->event)
        ew_notify_after(gaps->event, 0);
}

void ew_set_recording_start(ew_sim *sim, ew_time time)
{
    ew__gaps *gaps = ew__gaps_of(sim);

    if (gaps)
        gaps->recording_start = time;
}

ew_time ew_recording_start(ew_sim *sim)
{
    const ew__gaps *gaps = ew__gaps_of(sim);

    return gaps ? gaps->recording_start : 0;
}

ew_span ew_last_gap(ew_sim *sim)
{
    const ew__gaps *gaps = ew__gaps_of(sim);

    return gaps ? gaps->latest : (ew_span){0};
}

bool ew_in_gap(ew_sim *sim)
{
    const ew__gaps *gaps = ew__gaps_of(sim);

    return gaps && gaps->count && ew_now(sim) <= gaps->latest.end;
}

bool ew__touches_gap(ew_sim *sim, ew_span span)
{
    const ew__gaps *gaps = ew_sim_data(sim, &gap_rule);

    return gaps && span.start < gaps->latest.end && span.end > gaps->latest.start;
}

ew_event *ew_gap_event(ew_sim *sim)
{
    ew__gaps *gaps = ew__gaps_of(sim);

    if (gaps && !gaps->event)
        gaps->event = ew_event_new(sim);
    return gaps ? gaps->event : NULL;
}

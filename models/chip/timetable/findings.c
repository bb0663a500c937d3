/* The words for a timetable's violations. */
#include "models/chip/timetable/timetable.h"

#include <edgewise/sim.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* By ew_edge. */
static const char *const verbs[] = {"fall", "rise", "change"};
static const char *const past_verbs[] = {"fell", "rose", "changed"};

const char *ew__level_word(ew_logic level)
{
    static const char *const words[] = {"low", "high", "floating", "unknown"};

    return words[level];
}

typedef struct phrase {
    char text[96];
} phrase;

/* A generic part's pins have names such as IN, which say less than their nets' do. */
static const char *name_of(const ew__row *row, ew_pin_edge edge)
{
    const ew_pin *pin = &ew_chip_get_type(row->table->chip)->pins[edge.pin];
    const ew_signal *signal = ew_chip_pin(row->table->chip, edge.pin);
    bool is_named = ew_signal_find(row->table->sim, ew_signal_name(signal)) == signal;

    return pin->number == 0 && is_named ? ew_signal_name(signal) : pin->name;
}

static ew_time_text length(double seconds)
{
    return ew_time_format(ew_time_from_seconds(fabs(seconds)));
}

/* "2 µs after", "30 ns before". */
static phrase offset(double seconds)
{
    phrase words;

    snprintf(words.text, sizeof words.text, "%s %s", length(seconds).text,
             seconds < 0 ? "before" : "after");
    return words;
}

/* "a cycle of HD", "2 cycles of VD". */
static phrase cycles(const ew__row *row)
{
    const char *name = name_of(row, row->timing.from);
    phrase words;

    if (ew__row_cycles(row) == 1 && row->timing.kind == EW_TIMING_COUNT &&
        row->timing.from.edge == EW_CHANGE)
        snprintf(words.text, sizeof words.text, "one level of %s", name);
    else if (ew__row_cycles(row) == 1)
        snprintf(words.text, sizeof words.text, "a cycle of %s", name);
    else
        snprintf(words.text, sizeof words.text, "%" PRIu64 " cycles of %s", ew__row_cycles(row),
                 name);
    return words;
}

static void describe_rate(const ew__row *row, bool overdue, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;
    ew_violation *violation = &finding->violation;
    const char *name = name_of(row, timing->edge);
    ew_time now = ew_now(row->table->sim);
    ew_time last = ew_last_edge(row->subject, timing->edge.edge);
    double cycle = timing->most / (double)ew__row_cycles(row);
    ew_time silent_from = last == EW_NEVER || last < row->table->made ? row->table->made : last;

    if (overdue && (ew__row_cycles(row) == 1 || ew_time_seconds(now - silent_from) > 2 * cycle)) {
        violation->measured = ew_time_seconds(now - silent_from);
        violation->limit = fmin(cycle, violation->measured);
        violation->gap = (ew_span){silent_from, now};
        snprintf(finding->what, sizeof finding->what, "%s is overdue: it did not %s for %s", name,
                 verbs[timing->edge.edge], length(violation->measured).text);
    } else {
        snprintf(finding->what, sizeof finding->what, "%s lasted %s%s", cycles(row).text,
                 overdue ? "over " : "", length(violation->measured).text);
    }
    if (timing->first > 0 && last == EW_NEVER && violation->measured < timing->most)
        snprintf(finding->legal, sizeof finding->legal, "It should first %s within %s.",
                 verbs[timing->edge.edge], length(timing->first).text);
    else if (timing->least > 0)
        snprintf(finding->legal, sizeof finding->legal, "From %s to %s is legal for %s.",
                 length(timing->least).text, length(timing->most).text, cycles(row).text);
    else
        snprintf(finding->legal, sizeof finding->legal, "Up to %s is legal for %s.",
                 length(timing->most).text, cycles(row).text);
}

static void describe_wander(const ew__row *row, ew_finding *finding)
{
    ew_violation *violation = &finding->violation;
    double step = violation->measured - row->previous;

    violation->limit = row->previous + copysign(row->timing.wander, step);
    snprintf(finding->what, sizeof finding->what, "%s lasted %s %s than the time before",
             cycles(row).text, length(step).text, step > 0 ? "more" : "less");
    snprintf(finding->legal, sizeof finding->legal, "They may differ by %s.",
             length(row->timing.wander).text);
}

static void describe_gap(const ew__row *row, bool overdue, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;

    if (overdue)
        snprintf(finding->what, sizeof finding->what, "%s did not %s within %s of %s's %s",
                 name_of(row, timing->edge), verbs[timing->edge.edge], length(timing->most).text,
                 name_of(row, timing->from), verbs[timing->from.edge]);
    else
        snprintf(finding->what, sizeof finding->what, "%s %s %s %s %s", name_of(row, timing->edge),
                 past_verbs[timing->edge.edge], offset(finding->violation.measured).text,
                 name_of(row, timing->from), past_verbs[timing->from.edge]);
    snprintf(finding->legal, sizeof finding->legal, "It should %s from %s to %s.",
             verbs[timing->edge.edge], offset(timing->least).text, offset(timing->most).text);
}

static void describe_count(const ew__row *row, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;
    double count = finding->violation.measured;

    finding->violation.unit = "edges";
    snprintf(finding->what, sizeof finding->what, "%s %s %.0f time%s in %s",
             name_of(row, timing->edge), past_verbs[timing->edge.edge], count,
             count == 1 ? "" : "s", cycles(row).text);
    if (timing->least == timing->most || isinf(timing->most))
        snprintf(finding->legal, sizeof finding->legal, "The count should be %.0f%s.",
                 timing->least, isinf(timing->most) ? " or more" : "");
    else
        snprintf(finding->legal, sizeof finding->legal, "The count should be from %.0f to %.0f.",
                 timing->least, timing->most);
}

static void describe_level(const ew__row *row, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;

    finding->violation.unit = NULL;
    snprintf(finding->what, sizeof finding->what, "%s was %s %s %s %s", name_of(row, timing->edge),
             ew__level_word(ew_read(row->subject)),
             timing->after > 0 ? offset(timing->after).text : "as", name_of(row, timing->from),
             past_verbs[timing->from.edge]);
    snprintf(finding->legal, sizeof finding->legal, "It should be %s then.",
             ew__level_word(timing->level));
}

static void describe_order(const ew__row *row, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;

    finding->violation.unit = NULL;
    finding->violation.signals[2] = row->until == row->subject ? NULL : row->until;
    snprintf(finding->what, sizeof finding->what,
             "%s did not %s between the %s of %s and the %s of %s", name_of(row, timing->edge),
             verbs[timing->edge.edge], verbs[timing->from.edge], name_of(row, timing->from),
             verbs[timing->until.edge], name_of(row, timing->until));
}

/* A deadline allows for the instrument. The report gives the time when the edge was due. */
static void date_overdue(const ew__row *row, ew_violation *violation)
{
    const ew_timing *timing = &row->timing;
    double due =
        timing->most * (1 + (timing->kind == EW_TIMING_GAP ? row->table->options.drift : 0));
    ew_time late = ew_time_from_seconds(violation->measured) - ew_time_from_seconds(due);

    if (violation->measured > due && late < row->table->options.interval)
        violation->time -= late;
}

/* A pin that may allow what was found is worth probing. */
static void name_absent_excuse(const ew__row *row, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;
    const ew_chip *chip = row->table->chip;
    uint64_t pins = ew__row_excuses(row);

    for (size_t pin = 0; pins && !ew_chip_has_model(chip); pin++, pins >>= 1) {
        if (pins & 1 && !ew_chip_pin(chip, pin)) {
            snprintf(finding->effect, sizeof finding->effect,
                     "%s%sIf %s was in use, capture it too: it is taken to be idle.",
                     timing->effect ? timing->effect : "", timing->effect ? " " : "",
                     ew_chip_get_type(chip)->pins[pin].name);
            finding->violation.effect = finding->effect;
            return;
        }
    }
}

void ew__row_describe(const ew__row *row, double measured, bool overdue, ew_finding *finding)
{
    const ew_timing *timing = &row->timing;
    ew_time now = ew_now(row->table->sim);
    ew_violation *violation = &finding->violation;

    *violation = (ew_violation){.time = now,
                                .signals = {row->subject},
                                .effect = timing->effect,
                                .unit = "s",
                                .measured = measured,
                                .limit = measured < timing->least ? timing->least : timing->most};
    if (overdue)
        date_overdue(row, violation);
    if (row->began < now)
        violation->gap = (ew_span){row->began, now};
    if (timing->wander > 0 && !overdue && measured >= timing->least && measured <= timing->most)
        describe_wander(row, finding);
    else if (timing->kind == EW_TIMING_RATE)
        describe_rate(row, overdue, finding);
    else if (timing->kind == EW_TIMING_GAP)
        describe_gap(row, overdue, finding);
    else if (timing->kind == EW_TIMING_COUNT)
        describe_count(row, finding);
    else if (timing->kind == EW_TIMING_LEVEL)
        describe_level(row, finding);
    else
        describe_order(row, finding);
    if (row->from != row->subject && row->from != violation->signals[2]) {
        violation->signals[1] = row->from;
    } else {
        violation->signals[1] = violation->signals[2];
        violation->signals[2] = NULL;
    }
    name_absent_excuse(row, finding);
    violation->legal = finding->legal[0] ? finding->legal : NULL;
}

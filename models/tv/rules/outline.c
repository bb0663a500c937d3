/* Works out what a composite field sync is made of, and puts that into words. */
#include "models/tv/rules/monitor.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_EQUALISING = 18, FAR_FROM_STANDARD = 3 };

/* Sync that is high for less than this has a spike, as no serration is so short. */
static const ew_time longest_spike = 1500 * EW_NS;

/* A move of less than this is left to the rules that time each pulse. */
static const ew_time least_move = EW_US;

/* Queued pulses that only spikes part. */
typedef struct dip {
    ew_time fall, rise;
    uint64_t first, last;
    ew_time spike;
} dip;

typedef struct tracing {
    tv_monitor *monitor;
    ew_time line, sync; /* the signal's own */
    dip dips[2 * TV_OUTLINE_REACH];
    int count;
} tracing;

/* The number of each of the three kinds of pulse. */
static unsigned standard_count(const tv_monitor *monitor)
{
    return monitor->tv == ew_tv_pal() ? 5 : 6;
}

/* Returns the dip that holds the trigger. */
static int gather(tracing *trace, uint64_t trigger)
{
    tv_monitor *monitor = trace->monitor;
    int found = 0;

    for (uint64_t index = trigger > TV_OUTLINE_REACH ? trigger - TV_OUTLINE_REACH : 0;
         index < monitor->queued; index++) {
        const tv_pulse *pulse = tv_queued(monitor, index);
        dip *last = &trace->dips[trace->count ? trace->count - 1 : 0];

        if (trace->count > 0 && pulse->fall - last->rise < longest_spike) {
            last->spike = pulse->fall - last->rise;
        } else {
            last = &trace->dips[trace->count++];
            *last = (dip){.fall = pulse->fall, .first = index};
        }
        last->rise = pulse->fall + pulse->width;
        last->last = index;
        if (index == trigger)
            found = trace->count - 1;
    }
    return found;
}

static ew_time width_of(const tracing *trace, int at)
{
    return trace->dips[at].rise - trace->dips[at].fall;
}

static ew_time rest_after(const tracing *trace, int at)
{
    return at + 1 < trace->count ? trace->dips[at + 1].fall - trace->dips[at].rise : EW_NEVER;
}

static bool is_broad(const tracing *trace, int at)
{
    return width_of(trace, at) >= trace->line / 4 || width_of(trace, at) > rest_after(trace, at);
}

static void give_role(tracing *trace, int at, tv_role role)
{
    const dip *taken = &trace->dips[at];

    for (uint64_t index = taken->first; index <= taken->last; index++)
        tv_queued(trace->monitor, index)->role = index == taken->first ? role : TV_AS_NOTHING;
}

/* Counts equalising pulses from the broad one `at` outwards, and returns the line sync beyond them,
 * or -1. Their spacing tells, as they may have any width, but the outermost is a line from its
 * neighbour and is told by its width. */
static int walk_to_line_sync(tracing *trace, int at, int step, unsigned *count, ew_time *width)
{
    const tv_monitor *monitor = trace->monitor;
    ew_time doubt = 2 * monitor->sample_period;
    bool in_run = false;

    for (at += step; at >= 0 && at < trace->count && *count < MOST_EQUALISING; at += step) {
        bool has_next = at + step >= 0 && at + step < trace->count;
        bool runs_on =
            has_next && tv_is_about(tv_distance(trace->dips[at].fall, trace->dips[at + step].fall),
                                    trace->line / 2);
        ew_time from_sync = tv_distance(width_of(trace, at), trace->sync);
        ew_time from_equalising =
            tv_distance(width_of(trace, at), *count ? *width : monitor->tv->equalising.nominal);
        bool is_line_sync = in_run && *count < standard_count(monitor)
                                ? from_sync + doubt < from_equalising
                                : from_sync <= from_equalising + doubt;

        if (!has_next) {
            give_role(trace, at, TV_AS_NOTHING);
            break;
        }
        if (!runs_on && is_line_sync)
            return at;
        give_role(trace, at, TV_AS_EQUALISING);
        *width = width_of(trace, at);
        ++*count;
        in_run = runs_on;
    }
    return -1;
}

/* From the nearest multiple of `period`, or 0 if that is too little to speak of. */
static int64_t move_in(const tracing *trace, ew_time duration, ew_time period)
{
    int64_t move = (int64_t)((duration + period / 2) % period) - (int64_t)(period / 2);

    return (ew_time)llabs(move) > least_move + trace->monitor->sample_period ? move : 0;
}

static void trace_broad_pulses(tracing *trace, int first, int last, tv_outline *outline)
{
    const dip *dips = trace->dips;

    outline->serration = first == last ? TV_UNSERRATED : TV_AT_HALF_LINES;
    for (int at = first; at <= last; at++) {
        give_role(trace, at, TV_AS_BROAD);
        outline->broad++;
        if (at > first && dips[at].fall - dips[at - 1].fall > trace->line / 4 * 3)
            outline->serration = TV_AT_LINE_RATE;
        if (dips[at].spike) {
            outline->spiked++;
            outline->spike = dips[at].spike;
        }
    }
    outline->length = dips[last].rise - dips[first].fall;
    outline->halves = (unsigned)((outline->length + trace->line / 3) / (trace->line / 2));
}

tv_field ew__tv_trace_field_sync(tv_monitor *monitor, uint64_t trigger)
{
    tracing trace = {monitor, ew__tv_usual_line(monitor), .sync = ew__tv_usual_sync(monitor)};
    const dip *dips = trace.dips;
    int first = gather(&trace, trigger), last = first;
    tv_outline outline = {0};
    ew_time width_after = 0;

    while (first > 0 && is_broad(&trace, first - 1) && rest_after(&trace, first - 1) < trace.line)
        first--;
    while (rest_after(&trace, last) < trace.line && is_broad(&trace, last + 1))
        last++;
    trace_broad_pulses(&trace, first, last, &outline);

    int from = walk_to_line_sync(&trace, first, -1, &outline.before, &outline.equalising);
    int to = walk_to_line_sync(&trace, last, 1, &outline.after, &width_after);
    tv_field field = {dips[first].fall, dips[last].rise, first == 0, .phase = EW_NEVER};

    if (last + 1 == trace.count)
        field.end = EW_NEVER;
    if (from >= 0)
        field.phase = (field.start - dips[from].fall) % trace.line;
    if (from >= 0 && to >= 0) {
        outline.whole = true;
        outline.equalising = outline.before ? outline.equalising : width_after;
        outline.late = move_in(&trace, dips[last].fall - dips[from].fall, trace.line / 2);
        outline.jump = move_in(&trace, dips[to].fall - dips[from].fall, trace.line);
        for (int at = from; at < to; at++) {
            if (rest_after(&trace, at) > trace.line + trace.line / 4)
                outline.gap = dips[at + 1].fall - dips[at].fall;
        }
        field.outline = outline;
    }
    return field;
}

static bool has_wide_equalising(const tv_monitor *monitor, const tv_outline *outline)
{
    const ew_tv *tv = monitor->tv;

    return outline->equalising >=
           (tv->equalising.nominal + tv->sync.nominal) / 2 + monitor->sample_period;
}

/* About as many as the pulses that are wrong. */
static unsigned count_departures(const tv_monitor *monitor, const tv_outline *outline)
{
    int standard = (int)standard_count(monitor);
    int broad = outline->serration == TV_AT_HALF_LINES ? (int)outline->broad : 0;

    if (!outline->whole)
        return 0;
    return (unsigned)(abs((int)outline->before - standard) + abs(broad - standard) +
                      abs((int)outline->after - standard)) +
           outline->spiked + (outline->late != 0) + (outline->jump != 0) + (outline->gap != 0) +
           (has_wide_equalising(monitor, outline) ? outline->before : 0);
}

bool ew__tv_is_odd(const tv_monitor *monitor, const tv_outline *outline)
{
    return count_departures(monitor, outline) > 0;
}

bool ew__tv_is_very_odd(const tv_monitor *monitor, const tv_outline *outline)
{
    return count_departures(monitor, outline) >= FAR_FROM_STANDARD;
}

bool ew__tv_are_alike(const tv_outline *a, const tv_outline *b)
{
    return a->whole == b->whole && a->before == b->before && a->after == b->after &&
           a->halves == b->halves && a->serration == b->serration && a->spiked == b->spiked &&
           !a->late == !b->late && !a->jump == !b->jump && !a->gap == !b->gap;
}

/* Words. */

void ew__tv_say(tv_text *said, const char *format, ...)
{
    size_t used = strlen(said->text);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(said->text + used, sizeof said->text - used, format, arguments);
    va_end(arguments);
}

tv_text ew__tv_lines_text(int64_t halves)
{
    tv_text said = {""};

    ew__tv_say(&said, "%lld%s line%s", (long long)halves / 2, halves % 2 ? ".5" : "",
               halves == 2 ? "" : "s");
    return said;
}

static void say_equalising(tv_text *said, const tv_monitor *monitor, const tv_outline *outline)
{
    if (outline->before + outline->after == 0) {
        ew__tv_say(said, ", with no equalising pulses");
        return;
    }
    ew__tv_say(said, ", with %u %sequalising pulse%s of %s before and %u after", outline->before,
               has_wide_equalising(monitor, outline) ? "wide " : "",
               outline->before == 1 ? "" : "s", ew_time_format(outline->equalising).text,
               outline->after);
}

tv_text ew__tv_describe(const tv_monitor *monitor, const tv_outline *outline)
{
    tv_text said = {""};
    ew_time half = ew__tv_usual_line(monitor) / 2;

    if (outline->serration == TV_AT_HALF_LINES)
        ew__tv_say(&said, "is %u broad pulses", outline->broad);
    else
        ew__tv_say(&said, "is %s long and %s", ew__tv_lines_text(outline->halves).text,
                   outline->serration == TV_AT_LINE_RATE ? "serrated at line rate"
                                                         : "has no serrations");
    say_equalising(&said, monitor, outline);
    if (outline->spiked)
        ew__tv_say(&said, ", and has a spike of %s in ", ew_time_format(outline->spike).text);
    if (outline->spiked == outline->broad)
        ew__tv_say(&said, "each broad pulse");
    else if (outline->spiked)
        ew__tv_say(&said, "%u of its broad pulses", outline->spiked);
    if (outline->late)
        ew__tv_say(&said, ", and falls %s %s", ew_time_format((ew_time)llabs(outline->late)).text,
                   outline->late > 0 ? "late" : "early");
    if (outline->gap)
        ew__tv_say(&said, ", and has a gap of %s (%s) with no sync beside it",
                   ew__tv_lines_text((int64_t)((outline->gap + half / 2) / half)).text,
                   ew_time_format(outline->gap).text);
    if (outline->jump)
        ew__tv_say(&said, ", and line sync jumps by %s across it",
                   ew_time_format((ew_time)llabs(outline->jump)).text);
    return said;
}

tv_text ew__tv_describe_standard(const tv_monitor *monitor)
{
    tv_text said = {""};
    unsigned count = standard_count(monitor);

    ew__tv_say(&said,
               "%s's field sync is %u broad pulses, one to each half line, with %u equalising "
               "pulses of %s before and %u after",
               monitor->tv->title, count, count,
               ew_time_format(monitor->tv->equalising.nominal).text, count);
    return said;
}

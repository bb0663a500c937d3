/* Measures the first frame or so, and chooses the mode that it is nearest to. */
#include "models/rules/vga/monitor.h"

#include <edgewise/sim.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_SAMPLES = 63, LONGEST_VSYNC = 64 };

/* Longer than any mode's line, many times over. */
static const ew_time longest_rest = EW_MS;

/* A pin's usual stretches at 0 and at 1, in femtoseconds; 0 for one that was not seen. */
typedef struct rhythm {
    double stretches[2];
} rhythm;

/* What is known of the signal; 0 for what is not. */
typedef struct sighting {
    double line;
    double hsync, enabled; /* as parts of a line */
    double lines, vsync;   /* in lines */
    double clocks;         /* in a line */
    ew_logic active[2];
} sighting;

static int by_size(const void *first, const void *second)
{
    const ew_time *a = first, *b = second;

    return (*a > *b) - (*a < *b);
}

/* The medians of the latest few, so that neither a fault nor a reset counts. */
static rhythm rhythm_of(const vga_monitor *monitor, vga_pin pin, size_t most)
{
    ew_time samples[2][MOST_SAMPLES];
    size_t counts[2] = {0, 0};
    ew_time later = EW_NEVER;
    rhythm found = {{0, 0}};

    for (size_t i = monitor->waiting_count; i-- > 0;) {
        const vga_event *event = &monitor->waiting[i];

        if (event->pin != pin || !event->is_edge)
            continue;
        if (later != EW_NEVER && counts[event->value] < most)
            samples[event->value][counts[event->value]++] = later - event->time;
        later = event->time;
    }
    for (size_t level = 0; level < 2; level++) {
        qsort(samples[level], counts[level], sizeof(ew_time), by_size);

        ew_time median = counts[level] ? samples[level][counts[level] / 2] : 0;
        found.stretches[level] = (double)median;
    }
    return found;
}

static bool starts_sync(const vga_event *event, vga_pin pin, const ew_logic active[2])
{
    return event->pin == pin && event->is_edge && event->value == active[pin];
}

/* Sampling and rounding blur one line, so the mean is taken over those that agree with it. */
static void measure_lines(const vga_monitor *monitor, double usual, sighting *seen)
{
    const vga_event *previous = NULL;
    double time = 0, clocks = 0, lines = 0, clocked = 0;

    for (size_t i = 0; i < monitor->waiting_count; i++) {
        const vga_event *event = &monitor->waiting[i];

        if (!starts_sync(event, VGA_HSYNC, seen->active))
            continue;
        if (previous && fabs((double)(event->time - previous->time) - usual) <=
                            usual / 500 + 2 * monitor->error) {
            time += (double)(event->time - previous->time);
            lines++;
            clocks += event->clocks - previous->clocks;
            clocked += event->clocks != previous->clocks;
        }
        previous = event;
    }
    seen->line = lines > 0 ? time / lines : usual;
    seen->clocks = clocked > 0 ? round(clocks / clocked) : 0;
}

/* False if there is no whole line. */
static bool look(const vga_monitor *monitor, sighting *seen)
{
    const rhythm across = rhythm_of(monitor, VGA_HSYNC, MOST_SAMPLES);
    const rhythm down = rhythm_of(monitor, VGA_VSYNC, 1);
    double low = down.stretches[0], high = down.stretches[1];

    if (across.stretches[0] == 0 || across.stretches[1] == 0)
        return false;
    seen->active[VGA_HSYNC] = ew_level(across.stretches[1] < across.stretches[0]);
    measure_lines(monitor, across.stretches[0] + across.stretches[1], seen);
    seen->hsync = across.stretches[seen->active[VGA_HSYNC]] / seen->line;
    seen->enabled = rhythm_of(monitor, VGA_DE, MOST_SAMPLES).stretches[1] / seen->line;
    seen->active[VGA_VSYNC] = EW_X;
    if (low > 0 && high > 0) {
        seen->active[VGA_VSYNC] = ew_level(high < low);
        seen->lines = (low + high) / seen->line;
    } else if (low + high > 0) {
        seen->active[VGA_VSYNC] = ew_level((high > 0) == (low + high < LONGEST_VSYNC * seen->line));
    }
    if (seen->active[VGA_VSYNC] != EW_X)
        seen->vsync = down.stretches[seen->active[VGA_VSYNC]] / seen->line;
    return true;
}

/* PCLK may be a clock that the design divides, or may carry several pixels. */
static double clocks_per_pixel(double clocks, const ew_vga_mode *mode)
{
    double ratio = clocks / vga_total(&mode->horizontal);

    return ratio > 0.7 || ratio == 0 ? fmax(round(ratio), 1) : 1 / round(1 / ratio);
}

/* A mismatch costs little more once it is past `near`, so that one gross fault does not outweigh
 * all that agrees. */
static double cost(double seen, double wanted, double near)
{
    double off = seen > 0 ? fabs(log(seen / wanted)) : 0;

    return fmin(off / near, 1) + off / 2;
}

static bool has_polarity(ew_logic active, const ew_vga_axis *axis)
{
    return active == EW_X || !axis->polarity || active == ew_level(axis->polarity == '+');
}

static double distance_to(const sighting *seen, const ew_vga_mode *mode)
{
    const ew_vga_axis *across = &mode->horizontal, *down = &mode->vertical;
    double total = vga_total(across), ratio = clocks_per_pixel(seen->clocks, mode);

    return 2 * cost(seen->line, vga_line_of(mode), 0.05) +
           1.5 * cost(seen->lines, vga_field_lines(mode), 0.02) +
           cost(seen->hsync, across->sync / total, 0.1) + 0.5 * cost(seen->vsync, down->sync, 0.5) +
           0.5 * cost(seen->enabled, across->active / total, 0.05) +
           cost(seen->clocks, ratio * total, 0.02) + (ratio != 1 ? 0.05 : 0) +
           0.1 * !has_polarity(seen->active[VGA_HSYNC], across) +
           0.1 * !has_polarity(seen->active[VGA_VSYNC], down);
}

/* Where a short signal leaves modes tied, it is likelier to be one that both standards have. */
static ew_vga_mode nearest_mode(const sighting *seen)
{
    const ew_vga_mode *best = ew_vga_mode_at(0);
    double least = INFINITY;

    for (size_t i = 0; ew_vga_mode_at(i); i++) {
        const ew_vga_mode *mode = ew_vga_mode_at(i);
        double distance = distance_to(seen, mode) - (mode->dmt && mode->vic ? 0.001 : 0);

        if (distance < least - 1e-4) {
            least = distance;
            best = mode;
        }
    }
    return *best;
}

static const vga_event *first_start(const vga_monitor *monitor, vga_pin pin)
{
    for (size_t i = 0; i < monitor->waiting_count; i++) {
        if (starts_sync(&monitor->waiting[i], pin, monitor->active))
            return &monitor->waiting[i];
    }
    return NULL;
}

static void judge_polarity(vga_monitor *monitor, vga_pin pin, ew_logic active)
{
    const ew_vga_axis *axis =
        pin == VGA_HSYNC ? &monitor->mode.horizontal : &monitor->mode.vertical;
    ew_rule *rule = vga_rule_of(monitor, VGA_POLARITY);
    const char *name = ew_chip_get_type(monitor->chip)->pins[pin].name;
    char what[80], legal[120];

    monitor->active[pin] = active != EW_X ? active : ew_level(axis->polarity == '+');
    if (active == EW_X || !axis->polarity) {
        ew_rule_skip(rule,
                     active == EW_X ? "no whole pulse of %s was seen"
                                    : "the modeline gives none for %s",
                     name);
        return;
    }
    ew_rule_evaluated(rule, 1);
    if (has_polarity(active, axis))
        return;

    const vga_event *first = first_start(monitor, pin);
    snprintf(what, sizeof what, "%s has the wrong polarity: it is active %s", name,
             active == EW_1 ? "high" : "low");
    snprintf(legal, sizeof legal, "In %s it is active %s.", monitor->mode.name,
             active == EW_1 ? "low" : "high");
    ew__vga_report(monitor, VGA_POLARITY,
                   (ew_violation){first ? first->time : 0,
                                  {monitor->pins[pin]},
                                  .effect = "Monitors tell modes apart by polarity.",
                                  .legal = legal},
                   what);
}

/* A simulation often starts at the top of its picture, so the lines before the first syncs are
 * placed by counting back from them. */
static void place_beam(vga_monitor *monitor)
{
    const vga_event *hsync = first_start(monitor, VGA_HSYNC);
    const vga_event *vsync = first_start(monitor, VGA_VSYNC);
    vga_beam *beam = &monitor->beam;

    if (!hsync)
        return;
    beam->hsync_start = hsync->time - (ew_time)monitor->line;
    beam->has_top = vsync != NULL;
    if (vsync)
        beam->vsync_half =
            ew__vga_nearest_half(monitor, (double)(int64_t)(vsync->time - beam->hsync_start)) -
            (int64_t)(2 * vga_field_lines(&monitor->mode));
}

static void give_up(vga_monitor *monitor, const char *reason)
{
    monitor->state = VGA_GIVEN_UP;
    for (vga_rule rule = 0; rule < VGA_RULE_COUNT; rule++) {
        if (ew_rule_get_tally(vga_rule_of(monitor, rule)).violations == 0)
            ew_rule_skip(vga_rule_of(monitor, rule), "%s", reason);
    }
}

void ew__vga_survey(vga_monitor *monitor)
{
    double sample = (double)ew_log_get_instrument(monitor->sim).sample_period;
    sighting seen = {0};

    monitor->error = (double)ew_log_uncertainty(monitor->sim, 0);
    if (!look(monitor, &seen)) {
        if (ew_now(monitor->sim) > longest_rest)
            ew__vga_report_silence(monitor, VGA_LINE_PERIOD, VGA_HSYNC,
                                   (ew_span){0, ew_now(monitor->sim)});
        give_up(monitor, "no whole line was seen");
        return;
    }
    if (!monitor->mode_given)
        monitor->mode = nearest_mode(&seen);

    double total = vga_total(&monitor->mode.horizontal);
    double ratio = clocks_per_pixel(seen.clocks, &monitor->mode);
    if (sample >= vga_line_of(&monitor->mode) * monitor->mode.horizontal.sync / total) {
        give_up(monitor, "the capture is too coarse: HSYNC can fall between two samples");
        return;
    }
    if (monitor->pins[VGA_PCLK] && 2 * sample * ratio * total >= seen.line)
        ew_rule_skip(vga_rule_of(monitor, VGA_PIXELS_PER_LINE),
                     "the capture is too coarse to count PCLK");
    else if (monitor->pins[VGA_PCLK])
        monitor->clocks_per_pixel = ratio;
    monitor->state = VGA_JUDGING;
    monitor->line = seen.line;
    monitor->pixel =
        seen.line /
        (monitor->clocks_per_pixel > 0 && seen.clocks > 0 ? seen.clocks / ratio : total);
    judge_polarity(monitor, VGA_HSYNC, seen.active[VGA_HSYNC]);
    judge_polarity(monitor, VGA_VSYNC, seen.active[VGA_VSYNC]);
    place_beam(monitor);
    ew__vga_add_measurements(monitor);
    ew__vga_open_screen(monitor);
}

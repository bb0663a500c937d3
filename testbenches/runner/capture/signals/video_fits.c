/* Knows television and VGA by their line sync. The bounds are loose, as they judge nothing. */
#include "testbenches/runner/capture/signals/fits.h"
#include "testbenches/runner/capture/signals/spellings.h"

#include <math.h>

enum { FEWEST_LINES = 6, FEWEST_FIELD_LINES = 200, MOST_FIELD_LINES = 2400, LONGEST_VSYNC = 30 };

#define US ((double)EW_US)

typedef struct line_sync {
    ew__sketch *sketch;
    ew_logic level;
    double period, width;
} line_sync;

/* The mean of the periods near the usual one, or 0 if too few are. */
static double steady_period(const ew__fits *fits, const ew__sketch *sketch, ew_logic level,
                            double share)
{
    double usual = ew__quantile(sketch, level, 2, 0.5), slack = usual / 50 + fits->sample;
    double sum = 0, count = 0;

    for (size_t i = ew__first_edge(sketch, level); i + 2 < sketch->trace.count; i += 2) {
        bool is_near = fabs(ew__between(sketch, i, i + 2) - usual) <= slack;

        sum += is_near ? ew__between(sketch, i, i + 2) : 0;
        count += is_near;
    }
    return count >= FEWEST_LINES && 2 * count >= share * (double)sketch->trace.count ? sum / count
                                                                                     : 0;
}

/* The time between two field syncs, which are runs of broad pulses; 0 if there is just one, and
 * negative if there is none. */
static double composite_field(const line_sync *sync)
{
    const ew__sketch *sketch = sync->sketch;
    size_t last = SIZE_MAX;
    double field = -1;

    for (size_t i = ew__first_edge(sketch, sync->level); i + 1 < sketch->trace.count; i += 2) {
        if (ew__between(sketch, i, i + 1) < sync->period / 4)
            continue;
        if (last == SIZE_MAX)
            field = 0;
        else if (ew__between(sketch, last, i) > FEWEST_FIELD_LINES * sync->period)
            field = ew__between(sketch, last, i);
        else
            continue;
        last = i;
    }
    return field;
}

/* Of several, the one that is named so, or else the narrowest: the others are blanking. */
static ew__sketch *find_vsync(const ew__fits *fits, const line_sync *sync, const char **doubt)
{
    ew__sketch *best = NULL;
    double best_width = INFINITY;

    for (size_t i = 0; i < fits->signal_count; i++) {
        ew__sketch *sketch = fits->signals[i];
        ew_logic level = ew__pulse_level(sketch);
        double width = ew__quantile(sketch, level, 1, 0.5) / sync->period;
        double lines = ew__quantile(sketch, level, 2, 0.5) / sync->period;

        if (ew__likeness_to("VSYNC", sketch->variable) == EW__SPELT) {
            *doubt = NULL;
            return sketch;
        }
        if (sketch->kind != EW_BIT || width < 0.4 || width > LONGEST_VSYNC ||
            (lines > 0 && (lines < FEWEST_FIELD_LINES || lines > MOST_FIELD_LINES)))
            continue;
        if (best)
            *doubt = ew_format(fits->inspection->sim, "VSYNC may be %s instead",
                               (width < best_width ? best : sketch)->variable->name);
        if (width < best_width) {
            best = sketch;
            best_width = width;
        }
    }
    return best;
}

static ew__sketch *find_enable(const ew__fits *fits, const line_sync *sync)
{
    for (size_t i = 0; i < fits->signal_count; i++) {
        ew__sketch *sketch = fits->signals[i];
        double width = ew__quantile(sketch, EW_1, 1, 0.5) / sync->period;

        if (sketch->kind == EW_BIT && !sketch->is_taken && sketch != sync->sketch && width > 0.5 &&
            width < 1 - sync->width / sync->period &&
            fabs(steady_period(fits, sketch, EW_1, 0.9) / sync->period - 1) < 0.01 &&
            ew__quantile(sketch, EW_0, 1, 1) > 3 * sync->period)
            return sketch;
    }
    return NULL;
}

static const char *television_rules(double line, double field)
{
    const double between_lines = 63.78 * US, between_fields = 575;
    long halves = lround(2 * field / line);

    if (field <= 0)
        return line < between_lines ? "ntsc" : "pal";
    if ((double)halves < between_fields)
        return halves % 2 ? "ntsc" : "240p";
    return halves % 2 ? "pal" : "288p";
}

static void fit_television(ew__fits *fits, const line_sync *sync)
{
    double field = composite_field(sync);
    const char *doubt = NULL;
    ew__sketch *vsync =
        field < 0 && sync->sketch->kind == EW_BIT ? find_vsync(fits, sync, &doubt) : NULL;
    ew__fit fit = {.pins = {{vsync ? "HSYNC" : "CSYNC", sync->sketch, sync->level == EW_1}},
                   .doubt = doubt};

    if (vsync) {
        field = ew__quantile(vsync, ew__pulse_level(vsync), 2, 0.5);
        fit.pins[1] = (ew__fit_pin){"VSYNC", vsync, ew__pulse_level(vsync) == EW_1};
    }
    fit.rules = television_rules(sync->period, field);
    if (field <= 0 && !doubt)
        fit.doubt = "by its lines alone";
    ew__add_fit(fits, fit);
}

static void fit_vga(ew__fits *fits, const line_sync *sync)
{
    const char *doubt = NULL;
    ew__sketch *vsync = find_vsync(fits, sync, &doubt);
    ew__sketch *enable = find_enable(fits, sync);

    /* One inside a design, and not named so, may well be a clock ahead of the outputs. */
    if (enable && strchr(enable->variable->name, '.') &&
        ew__likeness_to("DE", enable->variable) != EW__SPELT)
        enable = NULL;
    if (vsync || ew__likeness_to("HSYNC", sync->sketch->variable) == EW__SPELT)
        ew__add_fit(fits, (ew__fit){"vga",
                                    {{"HSYNC", .sketch = sync->sketch},
                                     {"VSYNC", .sketch = vsync},
                                     {"DE", .sketch = enable}},
                                    doubt});
}

void ew__fit_video(ew__fits *fits)
{
    for (size_t i = 0; i < fits->signal_count; i++) {
        line_sync sync = {fits->signals[i], .level = ew__pulse_level(fits->signals[i])};
        const ew_variable *variable = sync.sketch->variable;
        bool is_named = ew__likeness_to("HSYNC", variable) == EW__SPELT ||
                        ew__likeness_to("CSYNC", variable) == EW__SPELT;

        sync.period = steady_period(fits, sync.sketch, sync.level, 0.5);
        sync.width = ew__quantile(sync.sketch, sync.level, 1, 0.5);

        double duty = sync.period > 0 ? sync.width / sync.period : 0;
        bool never_rests = ew__quantile(sync.sketch, sync.level, 2, 1) < 3.5 * sync.period;
        if (sync.sketch->is_taken || !(is_named || never_rests))
            continue;
        if (sync.period > 56 * US && sync.period < 72 * US &&
            (is_named || fabs(sync.width - 4.7 * US) < 1.5 * US + fits->sample))
            fit_television(fits, &sync);
        else if (sync.period > 4 * US && sync.period <= 56 * US && sync.sketch->kind == EW_BIT &&
                 (is_named || (duty > 0.006 && duty < 0.15)))
            fit_vga(fits, &sync);
    }
}

/* Checks on figures that are worked out from a clock's edges: duty, mean frequency and phase. */
#include "kernel/check/watch.h"

#include <math.h>

typedef struct clock_check {
    ew__watch watch;
    ew__edges edge, other;
    ew_range range;
    uint64_t cycles;
} clock_check;

typedef struct figure {
    double value;
    double per_femtosecond; /* how much an edge that far out would change it */
    ew_time doubt;          /* how far out the instrument may have put the edges */
} figure;

static bool breaks_range(clock_check *check, figure measured)
{
    ew__watch *watch = &check->watch;
    double allowance = measured.per_femtosecond * (double)measured.doubt;
    double above = measured.value - (check->range.least - allowance);
    double below = check->range.most + allowance - measured.value;

    /* Up to three edges are rounded, and so are the arithmetic and any allowance. */
    if (allowance > 0 ||
        fmin(above, below) <= 4 * measured.per_femtosecond + fabs(measured.value) * 0x1p-48)
        watch->forecast.shaky = true;
    if (above < 0 || below < 0)
        return ew__fails(watch);
    if (allowance > 0 && allowance >= check->range.most - check->range.least)
        watch->state.doubts++;
    else
        ew__passes(watch);
    return false;
}

static ew_violation out_of_range(const clock_check *check, double value, const char *unit,
                                 ew_span gap)
{
    return (ew_violation){.unit = unit,
                          .measured = value,
                          .limit =
                              value < check->range.least ? check->range.least : check->range.most,
                          .gap = gap};
}

/* A ratio of two durations, in which the error of the instrument's clock cancels. */
static figure share(const ew__watch *watch, double scale, ew_time part, ew_time whole)
{
    ew_time sample = watch->instrument.sample_period;

    return (figure){scale * (double)part / (double)whole, scale / (double)whole,
                    ew__add_times(sample, sample)};
}

static clock_check *clock_new(ew_module *module, const ew__kind *kind, const char *name,
                              ew_transition edge, ew_range range)
{
    clock_check *check = ew__watch_new(module, kind, name, sizeof *check);

    if (!check)
        return NULL;
    check->edge = ew__watch_edges(&check->watch, edge);
    check->range = range;
    ew__require(&check->watch, range.least <= range.most,
                "a lower limit that is not above the upper one");
    return check;
}

static void step_duty(ew__watch *watch)
{
    clock_check *check = (clock_check *)watch;
    ew__stamp *rise = &watch->state.marks[0];
    ew__stamp *fall = &watch->state.marks[1];

    if (ew__came(watch, &check->other) && rise->set)
        *fall = watch->now;
    if (!ew__came(watch, &check->edge))
        return;
    if (fall->set && ew__age(watch, rise)) {
        figure duty = share(watch, 100, fall->time - rise->time, ew__age(watch, rise));
        ew_violation violation;

        if (breaks_range(check, duty)) {
            violation = out_of_range(check, duty.value, "%", (ew_span){rise->time, fall->time});
            ew__report(watch, &violation, "%s was high for %s of its cycle", check->edge.name,
                       ew__figure_text(duty.value, "%").text);
        }
    }
    *rise = watch->now;
    fall->set = false;
}

ew_rule *ew_check_duty(ew_module *module, ew_signal *clock, ew_range percent,
                       const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_duty};
    clock_check *check = clock_new(module, &kind, "duty", ew_rise(clock), percent);

    if (!check)
        return NULL;
    check->other = ew__watch_edges(&check->watch, ew_fall(clock));
    return ew__watch_start(&check->watch, options, "%s must be high for %s of each cycle.",
                           check->edge.name, ew__range_text(percent, "%").text);
}

static void judge_frequency(ew__watch *watch)
{
    clock_check *check = (clock_check *)watch;
    const ew__stamp *first = &watch->state.marks[0];
    const ew__stamp *last = &watch->state.marks[1];
    ew_time duration = last->time - first->time;

    if (!first->set || !duration)
        return;

    double hertz = (double)(last->count - first->count) * (double)EW_SEC / (double)duration;
    if (breaks_range(check,
                     (figure){hertz, hertz / (double)duration, ew__doubt(watch, duration)})) {
        ew_violation violation = out_of_range(check, hertz, "Hz", (ew_span){0, 0});

        ew__report(watch, &violation, "%s ran at a mean of %s for %s", check->edge.name,
                   ew__figure_text(hertz, "Hz").text, ew_time_format(duration).text);
    }
}

static void step_frequency(ew__watch *watch)
{
    clock_check *check = (clock_check *)watch;
    ew__stamp *first = &watch->state.marks[0];

    if (!ew__came(watch, &check->edge))
        return;
    watch->state.marks[1] = watch->now;
    if (first->set && ew__fewer(watch, first, check->cycles))
        return;
    judge_frequency(watch);
    *first = watch->now;
}

ew_rule *ew_check_frequency(ew_module *module, ew_transition clock, ew_range hertz, uint64_t cycles,
                            const ew_check_options *options)
{
    /* A short run of cycles is a cycle of the forecast, and a long one a rare wake. */
    enum { SHORT_RUN = 1024 };
    ew__kind kind = {.step = step_frequency, .finish = cycles ? NULL : judge_frequency};
    clock_check *check = clock_new(module, &kind, "frequency", clock, hertz);

    if (!check)
        return NULL;
    ew__watch_counts(&check->watch, clock);
    check->cycles = cycles ? cycles : UINT64_MAX;
    check->watch.stride = check->cycles <= SHORT_RUN ? (uint32_t)cycles : 1;
    return ew__watch_start(&check->watch, options, "The mean frequency of %s must be %s.",
                           check->edge.name, ew__range_text(hertz, "Hz").text);
}

static void judge_phase(clock_check *check, const ew__stamp *latest, const ew__stamp *previous)
{
    ew__watch *watch = &check->watch;
    ew_time period = latest->time - previous->time;
    figure angle = share(watch, 360, ew__age(watch, latest), period);
    double middle = (check->range.least + check->range.most) / 2;

    angle.per_femtosecond *= 1 + angle.value / 360;
    angle.value -= 360 * round((angle.value - middle) / 360);
    if (breaks_range(check, angle)) {
        ew_violation violation =
            out_of_range(check, angle.value, "degrees", (ew_span){latest->time, watch->now.time});

        ew__report(watch, &violation, "%s lagged %s by %s", check->edge.name, check->other.name,
                   ew__figure_text(angle.value, "°").text);
    }
}

/* The phase is 1 while the latest reference waits for its data. */
static void step_phase(ew__watch *watch)
{
    clock_check *check = (clock_check *)watch;
    ew__stamp *latest = &watch->state.marks[0];
    ew__stamp *previous = &watch->state.marks[1];

    if (ew__came(watch, &check->other)) {
        *previous = *latest;
        *latest = watch->now;
        watch->state.phase = previous->set && ew__age(watch, previous) && ew__enabled(watch);
    }
    if (watch->state.phase && ew__came(watch, &check->edge)) {
        judge_phase(check, latest, previous);
        watch->state.phase = 0;
    }
}

ew_rule *ew_check_phase(ew_module *module, ew_transition reference, ew_transition data,
                        ew_range degrees, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_phase, .has_reference = true};
    clock_check *check = clock_new(module, &kind, "phase", data, degrees);

    if (!check)
        return NULL;
    check->other = ew__watch_edges(&check->watch, reference);
    ew__require(&check->watch, degrees.most - degrees.least < 360, "a range of less than 360°");
    return ew__watch_start(&check->watch, options, "Each %s of %s must lag a %s of %s by %s.",
                           check->edge.verb, check->edge.name, check->other.verb, check->other.name,
                           ew__range_text(degrees, "°").text);
}

/* Checks on figures that are worked out from a clock's edges: duty, mean frequency and phase. */
#include "kernel/check/watch.h"

#include <math.h>

typedef struct clock_check {
    ew__watch watch;
    ew__edges edge, other;
    ew_range range;
    uint64_t cycles;
    ew_time slowest; /* the period at the least frequency, or 0 if the clock may stop */
} clock_check;

typedef struct figure {
    double value;
    double per_femtosecond; /* how much an edge that far out would change it */
    unsigned samples;       /* how many sample periods of error it may have */
} figure;

static bool breaks_range(clock_check *check, figure measured, const char *unit)
{
    ew__watch *watch = &check->watch;
    ew_reading reading = {measured.value, check->range.least, check->range.most, unit,
                          .error = measured.per_femtosecond * measured.samples *
                                   (double)watch->instrument.sample_period};
    double drift =
        strcmp(unit, "Hz")
            ? 0
            : measured.value * (watch->instrument.clock_ppm + watch->instrument.rounding_ppm) / 1e6;

    watch->coarse =
        reading.error + drift > 0 && reading.error + drift >= reading.most - reading.least;
    watch->state.too_coarse |= watch->coarse;

    /* Up to three edges are rounded, and so is the arithmetic. */
    return ew__breaks_figure(watch, reading,
                             4 * measured.per_femtosecond + fabs(measured.value) * 0x1p-48);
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
static figure share(double scale, ew_time part, ew_time whole)
{
    return (figure){scale * (double)part / (double)whole, scale / (double)whole, 2};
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
        figure duty = share(100, fall->time - rise->time, ew__age(watch, rise));
        ew_violation violation;

        if (breaks_range(check, duty, "%")) {
            violation = out_of_range(check, duty.value, "%", (ew_span){rise->time, fall->time});
            ew__report(watch, &violation, "%s was high for %s of its cycle", check->edge.name,
                       ew__figure_text(duty.value, "%").text);
        }
    }
    *rise = watch->now;
    fall->set = false;
    (void)ew__arrive(watch);
    ew__await(watch);
}

static void wait_for_cycle(const ew__watch *watch, ew__patience *patience)
{
    const clock_check *check = (const clock_check *)watch;
    const ew__stamp *marks = watch->state.marks;

    patience->edge = marks[0].set && !marks[1].set ? &check->other : &check->edge;
    patience->usual = watch->state.pace;
}

ew_rule *ew_check_duty(ew_module *module, ew_signal *clock, ew_range percent,
                       const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_duty, .patience = wait_for_cycle, .paced = true};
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
    if (breaks_range(check, (figure){hertz, hertz / (double)duration, 1}, "Hz")) {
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
    if (ew__arrive(watch))
        first->set = false; /* that run has failed already */
    ew__await(watch);
    watch->state.marks[1] = watch->now;
    if (first->set && ew__fewer(watch, first, check->cycles))
        return;
    judge_frequency(watch);
    *first = watch->now;
}

/* How long a run of cycles may last. */
static ew_time longest_run(const clock_check *check)
{
    ew_time longest;

    if (!check->slowest || __builtin_mul_overflow(check->slowest, check->cycles, &longest))
        return EW_NEVER;
    return longest;
}

/* The last run lacks some of its cycles, so it is judged only if its time is up. */
static void judge_last_run(ew__watch *watch)
{
    ew__stamp *first = &watch->state.marks[0];
    ew_time longest = ew__upper(watch, longest_run((clock_check *)watch));

    if (first->set && !watch->may_stop && !ew__within(watch, first, ew__add_times(longest, 2)))
        judge_frequency(watch);
}

/* One period that is longer than a whole run may be breaks the rule, whatever the others are. */
static void wait_for_tick(const ew__watch *watch, ew__patience *patience)
{
    const clock_check *check = (const clock_check *)watch;

    if (!check->slowest || watch->may_stop)
        return;
    patience->edge = &check->edge;
    patience->hertz = check->range.least;
    patience->usual = watch->state.pace > check->slowest ? watch->state.pace : check->slowest;
    patience->times.end = longest_run(check);
}

ew_rule *ew_check_frequency(ew_module *module, ew_transition clock, ew_range hertz, uint64_t cycles,
                            const ew_check_options *options)
{
    /* A short run of cycles is a cycle of the forecast, and a long one a rare wake. */
    enum { SHORT_RUN = 1024 };
    ew__kind kind = {.step = step_frequency,
                     .finish = cycles ? judge_last_run : judge_frequency,
                     .patience = wait_for_tick,
                     .paced = true};
    clock_check *check = clock_new(module, &kind, "frequency", clock, hertz);

    if (!check)
        return NULL;
    ew__watch_counts(&check->watch, clock);
    check->cycles = cycles ? cycles : UINT64_MAX;
    if (hertz.least * ew_time_seconds(EW_NEVER / 2) > 1)
        check->slowest = (ew_time)ceil((double)EW_SEC / hertz.least);
    check->watch.stride = check->cycles <= SHORT_RUN ? (uint32_t)cycles : 1;
    return ew__watch_start(&check->watch, options, "The mean frequency of %s must be %s.",
                           check->edge.name, ew__range_text(hertz, "Hz").text);
}

static void judge_phase(clock_check *check, const ew__stamp *latest, const ew__stamp *previous)
{
    ew__watch *watch = &check->watch;
    ew_time period = latest->time - previous->time;
    figure angle = share(360, ew__age(watch, latest), period);
    double middle = (check->range.least + check->range.most) / 2;

    angle.per_femtosecond *= 1 + angle.value / 360;
    angle.value -= 360 * round((angle.value - middle) / 360);
    if (breaks_range(check, angle, "degrees")) {
        ew_violation violation =
            out_of_range(check, angle.value, "degrees", (ew_span){latest->time, watch->now.time});

        ew__report(watch, &violation, "%s lagged %s by %s", check->edge.name, check->other.name,
                   ew__figure_text(angle.value, "°").text);
    }
}

/* The bits of the state's phase. Data may be a divided clock, which answers only some references.
 */
enum { WAITING = 1, IN_STEP = 2, DIVIDED = 4 };

/* How many references may pass from one data edge to the next while it keeps in step, and before
 * any has come. */
enum { STEP_REFERENCES = 2, FIRST_REFERENCES = 8 };

static void take_data(clock_check *check)
{
    ew__watch *watch = &check->watch;
    ew__state *state = &watch->state;
    bool is_first = ew__awaits_first(watch);
    bool in_step = ew__fewer(watch, &state->marks[EW__WAIT], STEP_REFERENCES + 2);

    if (!ew__arrive(watch) && !is_first)
        state->phase |= in_step ? IN_STEP : DIVIDED;
    ew__await(watch);
    watch->now.unordered |= state->marks[0].unordered;
    judge_phase(check, &state->marks[0], &state->marks[1]);
    state->phase &= ~(uint32_t)WAITING;
}

static void step_phase(ew__watch *watch)
{
    clock_check *check = (clock_check *)watch;
    ew__state *state = &watch->state;
    ew__stamp *latest = &state->marks[0];
    ew__stamp *previous = &state->marks[1];

    if (ew__came(watch, &check->other)) {
        *previous = *latest;
        *latest = watch->now;
        state->phase &= ~(uint32_t)WAITING;
        if (previous->set && ew__age(watch, previous) && ew__enabled(watch))
            state->phase |= WAITING;
        if (!ew__condition_holds(watch))
            ew__await_first(watch);
    }
    if ((state->phase & WAITING) && ew__came(watch, &check->edge))
        take_data(check);
}

static void wait_for_phase(const ew__watch *watch, ew__patience *patience)
{
    const clock_check *check = (const clock_check *)watch;
    uint32_t phase = watch->state.phase;

    if (!ew__condition_holds(watch))
        return;
    patience->edge = phase & WAITING ? &check->edge : &check->other;
    patience->counted = &check->other;
    patience->usual = phase & WAITING ? watch->state.pace : ew__steady_pace(watch);
    if ((phase & (IN_STEP | DIVIDED)) == IN_STEP)
        patience->counts.most = STEP_REFERENCES + 1;
    else if (!(phase & DIVIDED) && ew__awaits_first(watch))
        patience->counts.most = FIRST_REFERENCES;
}

ew_rule *ew_check_phase(ew_module *module, ew_transition reference, ew_transition data,
                        ew_range degrees, const ew_check_options *options)
{
    static const ew__kind kind = {
        .step = step_phase, .has_reference = true, .patience = wait_for_phase, .paced = true};
    clock_check *check = clock_new(module, &kind, "phase", data, degrees);

    if (!check)
        return NULL;
    check->other = ew__watch_reference(&check->watch, reference);
    ew__watch_counts(&check->watch, reference);
    ew__require(&check->watch, degrees.most - degrees.least < 360, "a range of less than 360°");
    return ew__watch_start(&check->watch, options, "Each %s of %s must lag a %s of %s by %s.",
                           check->edge.verb, check->edge.name, check->other.verb, check->other.name,
                           ew__range_text(degrees, "°").text);
}

/* Root clocks: starting, retuning, stopping and jitter. */
#include "kernel/clock/driver.h"

/* A clock's period and the lengths of its two phases, each in whole femtoseconds and parts. */
typedef struct clock_shape {
    ew__wide period;
    ew__wide phases[2]; /* low and high */
    uint64_t parts;
} clock_shape;

/* Returns what is wrong with the clock, or NULL. */
static const char *measure(const ew_clock *clock, clock_shape *result)
{
    uint64_t cycles = clock->frequency.cycles;
    bool even = !clock->high_parts && !clock->low_parts;
    uint64_t high = even ? 1 : clock->high_parts;
    uint64_t low = even ? 1 : clock->low_parts;

    if (!cycles || !clock->frequency.seconds)
        return "its frequency is zero or out of range";
    if (!high || !low)
        return "its duty cycle leaves no time high or no time low";

    ew__wide period = (ew__wide)clock->frequency.seconds * EW_SEC;
    uint64_t common = ew__gcd((uint64_t)(period % cycles), cycles);
    uint64_t duty_common = ew__gcd(high, low);
    uint64_t shares = (high + low) / duty_common;

    if (period / cycles >= EW_NEVER)
        return "its period is past the limit of 5.1 hours";
    if ((ew__wide)(cycles / common) * shares > EW__MOST_PARTS)
        return "its frequency and duty cycle have too many digits together";
    result->parts = cycles / common * shares;
    result->period = period / common * shares;
    result->phases[EW_0] = period / common * (low / duty_common);
    result->phases[EW_1] = period / common * (high / duty_common);

    ew__wide shorter = result->phases[high < low ? EW_1 : EW_0] / result->parts;

    if (!shorter)
        return "it would be high or low for less than a femtosecond";
    return (ew__wide)clock->jitter * 2 < shorter ? NULL : "its jitter is half of a phase or more";
}

/* Lays out the edges so that the next one, that of `phase->turn`, is at `first`. */
static void lay_out(ew__formula *phase, const clock_shape *shape, ew_time first)
{
    ew__wide until_second = shape->phases[phase->turn];
    ew_series series = {.first = first,
                        .step = (ew_time)(shape->period / shape->parts),
                        .step_part = (uint64_t)(shape->period % shape->parts),
                        .parts = shape->parts};

    phase->edges[phase->turn] = series;
    series.first = ew__saturate(first + until_second / shape->parts);
    series.first_part = (uint64_t)(until_second % shape->parts);
    phase->edges[!phase->turn] = series;
}

/* Stretches what is left of the present phase, which keeps the clock's place in its cycle. */
static void retune(ew__oscillator *oscillator, ew_time now)
{
    const ew_series *next = &oscillator->phase.edges[oscillator->phase.turn];
    double stretch = ew_frequency_hz(oscillator->clock.frequency) /
                     ew_frequency_hz(oscillator->wanted_frequency);
    ew_time left = next->first - now;
    clock_shape shape;

    /* A longer wait is the delay before the first edge, which is no part of a cycle. */
    if (left && left <= next->step) {
        double exact = (double)left + (double)next->first_part / (double)next->parts;

        left = ew_time_from_seconds(exact * stretch / (double)EW_SEC);
        left += !left;
    }
    oscillator->clock.frequency = oscillator->wanted_frequency;
    if (!measure(&oscillator->clock, &shape))
        lay_out(&oscillator->phase, &shape, ew__later(now, left));
}

static void place_next_edge(ew__oscillator *oscillator, ew_time earliest)
{
    ew_time time = oscillator->phase.edges[oscillator->phase.turn].first;
    ew_time jitter = oscillator->clock.jitter;

    if (jitter && time != EW_NEVER) {
        time = ew__later(time, ew_random(&oscillator->jitter_state) % (2 * jitter + 1));
        time = time > ew__later(earliest, jitter) ? time - jitter : earliest;
    }
    oscillator->next_edge = time;
}

static void resume(ew__oscillator *oscillator, ew_time now)
{
    ew_time pause = now - oscillator->stopped_at;

    for (size_t i = 0; i < 2; i++)
        oscillator->phase.edges[i].first = ew__later(oscillator->phase.edges[i].first, pause);
    oscillator->next_edge = ew__later(oscillator->next_edge, pause);
    oscillator->stopped_at = EW_NEVER;
}

static bool same_frequency(ew_frequency a, ew_frequency b)
{
    return (ew__wide)a.cycles * b.seconds == (ew__wide)b.cycles * a.seconds;
}

static void evaluate_oscillator(ew__driver *driver, ew__plan *plan)
{
    ew_sim *sim = ew__sim_of(driver->out);
    ew__oscillator *oscillator = &driver->as.oscillator;
    ew__formula *phase = &oscillator->phase;

    if (driver->out->head.computed && !driver->is_new) {
        *phase = driver->formula;
        oscillator->next_edge = phase->edges[phase->turn].first;
    }
    if (oscillator->stopped_at != EW_NEVER && !oscillator->wants_stop)
        resume(oscillator, sim->now);

    bool was_running = oscillator->stopped_at == EW_NEVER;
    ew_time origin = was_running ? sim->now : oscillator->stopped_at;

    if (was_running && oscillator->next_edge <= sim->now && sim->delta >= EW__FIRST_DELTA) {
        (void)ew__formula_step(phase);
        place_next_edge(oscillator, sim->now + 1);
    }
    /* An edge that jitter has made late is left alone, and the retune waits for it. */
    if (!same_frequency(oscillator->clock.frequency, oscillator->wanted_frequency) &&
        phase->edges[phase->turn].first >= origin) {
        retune(oscillator, origin);
        place_next_edge(oscillator, origin + (sim->delta >= EW__FIRST_DELTA));
    }
    if (oscillator->wants_stop)
        oscillator->stopped_at = origin;

    sim->running_clocks += (size_t)!oscillator->wants_stop - driver->is_running_clock;
    driver->is_running_clock = !oscillator->wants_stop;
    plan->value = !phase->turn;
    if (!driver->is_running_clock)
        return;
    plan->wake_at = oscillator->next_edge;
    plan->has_formula = !sim->options.every_edge && !oscillator->clock.jitter;
    if (plan->has_formula)
        plan->formula = *phase;
}

static ew_status check_clock(ew_signal *out, const ew_clock *clock, clock_shape *shape)
{
    const char *fault = measure(clock, shape);

    if (!fault)
        return EW_OK;
    ew_sim_fail(ew__sim_of(out), EW_ERR_ARGUMENT, "clock '%s' cannot run: %s", ew_signal_name(out),
                fault);
    return EW_ERR_ARGUMENT;
}

ew_status ew_oscillate(ew_signal *out, const ew_clock *clock)
{
    ew_sim *sim = ew_signal_sim(out);
    clock_shape shape;

    if (!out || !clock)
        return ew__missing(sim, __func__);
    if (!ew__require_kind(out, EW_BIT, "a clock") || check_clock(out, clock, &shape))
        return ew_sim_status(sim);

    ew__driver *driver = ew__give_driver(out, evaluate_oscillator, NULL, NULL);

    if (!driver)
        return ew_sim_status(sim);

    ew__oscillator *oscillator = &driver->as.oscillator;

    *oscillator = (ew__oscillator){
        .phase = {.levels = {EW_0, EW_1}, .turn = clock->falls_first ? EW_FALL : EW_RISE},
        .clock = *clock,
        .wanted_frequency = clock->frequency,
        .stopped_at = EW_NEVER,
        .jitter_state =
            ew__name_of(out) ? ew_seed(sim, ew__name_of(out)) : ew_seed(sim, "") + out->index,
    };
    lay_out(&oscillator->phase, &shape, ew__later(sim->now, clock->delay));
    place_next_edge(oscillator, sim->now);
    return ew__start_driver(driver);
}

ew_signal *ew_clock_new(ew_module *module, const char *name, ew_frequency frequency)
{
    ew_signal *clock = ew_bit_new(module, name, EW_0);

    return ew_oscillate(clock, &(ew_clock){.frequency = frequency}) == EW_OK ? clock : NULL;
}

static ew__oscillator *oscillator_to_change(ew_signal *clock)
{
    if (!clock)
        return NULL;
    if (!clock->parts->driver || clock->parts->driver->evaluate != evaluate_oscillator) {
        ew_sim_fail(ew__sim_of(clock), EW_ERR_ARGUMENT,
                    "'%s' is not a root clock, so it cannot be retuned, stopped or resumed",
                    ew_signal_name(clock));
        return NULL;
    }
    ew__stir(clock->parts->driver);
    return &clock->parts->driver->as.oscillator;
}

ew_status ew_clock_retune(ew_signal *clock, ew_frequency frequency)
{
    ew__oscillator *oscillator = oscillator_to_change(clock);
    clock_shape shape;

    if (!oscillator)
        return EW_ERR_ARGUMENT;

    ew_clock retuned = oscillator->clock;

    retuned.frequency = frequency;
    if (check_clock(clock, &retuned, &shape))
        return EW_ERR_ARGUMENT;
    oscillator->wanted_frequency = frequency;
    return EW_OK;
}

static ew_status want_stop(ew_signal *clock, bool stop)
{
    ew__oscillator *oscillator = oscillator_to_change(clock);

    if (!oscillator)
        return EW_ERR_ARGUMENT;
    oscillator->wants_stop = stop;
    return EW_OK;
}

ew_status ew_clock_stop(ew_signal *clock)
{
    return want_stop(clock, true);
}

ew_status ew_clock_resume(ew_signal *clock)
{
    return want_stop(clock, false);
}

/* Playing an array of samples onto a real signal, and recording one into an array. */
#include "kernel/core/driver.h"

/* A driver whose output is unused. It holds copies of its inputs' formulas, and works out what
 * it would have read only when they change or the samples are taken. */
struct ew_recorder {
    ew_sim *sim;
    ew_edge edge;
    bool knows_clock, knows_source;
    ew__formula clock, source;
    double value;
    ew__samples samples;
};

enum { SOURCE, CLOCK };

/* The source's value as read in `delta` of `time`, which must not go backwards. */
static inline double read_source(ew_recorder *recorder, ew_time time, uint64_t delta)
{
    ew__formula *source = &recorder->source;

    while (ew__formula_has_passed(source, time, delta)) {
        (void)ew__formula_leap(source, time);
        recorder->value = ew__bits_real(ew__formula_step(source));
    }
    return recorder->value;
}

static size_t count_reads(const ew_sim *sim, const ew_series *clock)
{
    /* A read is one delta after its edge. */
    return ew_series_count(clock, sim->now + (ew__series_delta(clock) + 1 < sim->delta));
}

static void read_one_by_one(ew_recorder *recorder, double *out, size_t count)
{
    ew__formula *clock = &recorder->clock;

    for (size_t i = 0; i < count; i++) {
        ew_series *next = &clock->edges[recorder->edge == EW_CHANGE ? clock->turn : recorder->edge];

        out[i] = recorder->knows_source
                     ? read_source(recorder, next->first, ew__series_delta(next) + 1)
                     : recorder->value;
        ew__series_step(next);
        clock->turn = !clock->turn;
    }
}

/* Makes the reads that were due before this delta. */
static void catch_up(ew_recorder *recorder)
{
    size_t count = 0;

    if (!recorder->knows_clock)
        return;
    for (ew_edge edge = EW_FALL; edge <= EW_RISE; edge++)
        if (recorder->edge == edge || recorder->edge == EW_CHANGE)
            count += count_reads(recorder->sim, &recorder->clock.edges[edge]);
    if (!count || !EW__RESERVE(recorder->sim, recorder->samples, recorder->samples.count + count))
        return;
    read_one_by_one(recorder, recorder->samples.items + recorder->samples.count, count);
    recorder->samples.count += count;
}

static void evaluate_recorder(ew__driver *driver, ew__plan *plan)
{
    ew_recorder *recorder = driver->as.recorder;
    ew_signal *source = driver->inputs[SOURCE].signal;
    const ew__formula *clock = ew__input_formula(driver, CLOCK);

    catch_up(recorder);
    recorder->value = ew_read_real(source);
    if (ew_had_edge(driver->inputs[CLOCK].signal, recorder->edge) && !driver->is_new &&
        EW__GROW(recorder->sim, recorder->samples))
        recorder->samples.items[recorder->samples.count++] = recorder->value;

    recorder->knows_clock = clock != NULL;
    recorder->knows_source = clock && source->head.computed;
    if (recorder->knows_clock)
        recorder->clock = *clock;
    if (recorder->knows_source)
        recorder->source = source->driver->formula;
    plan->listens[SOURCE] = false;
    plan->listens[CLOCK] = !clock;
}

ew_recorder *ew_recorder_new(ew_signal *source, ew_signal *clock, ew_edge edge)
{
    if (ew__check_wiring(__func__, source, EW_REAL, clock, EW_BIT) ||
        !ew__require_edge(clock, edge))
        return NULL;

    ew_sim *sim = ew__sim_of(source);
    ew_recorder *recorder = ew_alloc(sim, sizeof *recorder);
    ew_signal *unused = recorder ? ew_bit_new(ew_top(sim), NULL, EW_0) : NULL;
    ew__driver *driver = unused ? ew__give_driver(unused, evaluate_recorder, source, clock) : NULL;

    if (!driver)
        return NULL;
    recorder->sim = sim;
    recorder->edge = edge;
    driver->as.recorder = recorder;
    return ew__start_driver(driver) == EW_OK ? recorder : NULL;
}

const double *ew_recorder_take(ew_recorder *recorder, size_t *count)
{
    *count = 0;
    if (!recorder)
        return NULL;
    catch_up(recorder);
    *count = recorder->samples.count;
    recorder->samples.count = 0;
    return recorder->samples.items;
}

static void evaluate_player(ew__driver *driver, ew__plan *plan)
{
    ew_signal *clock = driver->inputs[0].signal;
    ew_edge edge = driver->as.player.edge;
    uint64_t played = ew_edges(clock, edge) - driver->as.player.origin;
    const ew__formula *in = ew__input_formula(driver, 0);

    if (ew__sim_of(clock)->state == EW_BUILDING)
        return;
    if (driver->is_new) {
        ew__samples spare = driver->samples;

        driver->samples = driver->next_samples;
        driver->next_samples = spare;
    }
    if (played && played <= driver->samples.count && ew_had_edge(clock, edge)) {
        plan->value = ew__real_bits(driver->samples.items[played - 1]);
        plan->is_change = true;
    }
    if (played >= driver->samples.count) {
        plan->listens[0] = false;
    } else if (in) {
        plan->formula = (ew__formula){
            .edges = {ew__formula_select(in, edge, 0, 2), ew__formula_select(in, edge, 1, 2)},
            .samples = driver->samples.items + played,
            .samples_left = driver->samples.count - played,
        };
        plan->formula.edges[0].delta++;
        plan->formula.edges[1].delta++;
        ew__trust_formula(plan);
    }
}

/* A recorder may still need the array that is about to be written over. */
static void catch_up_recorders(const ew_signal *signal)
{
    if (!signal->watchers)
        return;

    ew__link *inputs = &signal->watchers->inputs;

    for (ew__link *link = inputs->next; link != inputs; link = link->next) {
        const ew__driver *reader = EW__CONTAINER(link, ew__input, link)->driver;

        if (reader->evaluate == evaluate_recorder)
            catch_up(reader->as.recorder);
    }
}

ew_status ew_play(ew_signal *out, ew_signal *clock, ew_edge edge, const double *samples,
                  size_t count)
{
    ew_sim *sim = ew_signal_sim(out);
    ew_status status = ew__check_wiring(__func__, out, EW_REAL, clock, EW_BIT);

    if (status || (count && !samples))
        return status ? status : ew__missing(sim, __func__);

    ew__driver *driver =
        ew__require_edge(clock, edge) ? ew__give_driver(out, evaluate_player, clock, NULL) : NULL;

    if (!driver)
        return ew_sim_status(sim);
    catch_up_recorders(out);
    driver->as.player.edge = edge;
    driver->as.player.origin = ew_edges(clock, edge);
    driver->next_samples.count = 0;
    if (!EW__RESERVE(sim, driver->next_samples, count))
        return EW_ERR_MEMORY;
    if (count)
        memcpy(driver->next_samples.items, samples, count * sizeof *samples);
    driver->next_samples.count = count;
    return ew__start_driver(driver);
}

/* Recording a real signal into an array. */
#include "kernel/clock/driver.h"

/* A driver whose output is unused. It holds copies of its inputs' formulas, and works out what
 * it would have read only when they change or the samples are taken. */
struct ew_recorder {
    ew_sim *sim;
    ew_edge edge;
    bool knows_clock, knows_source;
    bool has_played; /* `value` came from the copy of the source's formula */
    ew__formula clock, source;
    double value;
    ew__samples samples;
};

enum { SOURCE, CLOCK };
enum { MOST_IN_ROUND = 8 };

/* The source's value as read in `delta` of `time`, which must not go backwards. */
static inline double read_source(ew_recorder *recorder, ew_time time, uint64_t delta)
{
    ew__formula *source = &recorder->source;

    while (ew__formula_has_passed(source, time, delta)) {
        (void)ew__formula_leap(source, time);
        recorder->value = ew__bits_real(ew__formula_step(source));
        recorder->has_played = true;
    }
    return recorder->value;
}

static size_t count_reads(const ew_sim *sim, const ew_series *clock)
{
    /* A read is one delta after its edge. */
    return ew_series_count(clock, sim->now + (ew__series_delta(clock) + 1 < sim->delta));
}

static inline double read_next(ew_recorder *recorder)
{
    ew__formula *clock = &recorder->clock;
    ew_series *next = &clock->edges[recorder->edge == EW_CHANGE ? clock->turn : recorder->edge];
    double value = recorder->knows_source
                       ? read_source(recorder, next->first, ew__series_delta(next) + 1)
                       : recorder->value;

    ew__series_step(next);
    clock->turn = !clock->turn;
    return value;
}

/* Two samples are played in each of the source's periods. If the clock is a relative, a whole
 * number of reads fits in that time too, and each such round reads two places further on. */
static size_t reads_in_round(const ew_recorder *recorder)
{
    size_t periods = recorder->source.edges[0].step / recorder->clock.edges[0].step;
    size_t reads = recorder->edge == EW_CHANGE ? 2 * periods : periods;

    return recorder->knows_source && recorder->source.samples && reads <= MOST_IN_ROUND ? reads : 0;
}

/* Makes one round of reads and notes the sample that each took. True if later rounds will fall
 * between their samples' edges in the same way. */
static bool read_round(ew_recorder *recorder, double *out, size_t reads, const double **taken)
{
    const ew__formula *source = &recorder->source;
    bool repeats = true;

    for (size_t i = 0; i < reads; i++) {
        ew_series read = ew__formula_select(&recorder->clock, recorder->edge, 0, reads);

        out[i] = read_next(recorder);

        ew_series before = source->edges[!source->turn];

        ew__series_step_back(&before);
        taken[i] = source->samples - 1;
        repeats = repeats && recorder->has_played && source->samples_left &&
                  ew__always_apart(&before, &read, 0) &&
                  ew__always_apart(&read, &source->edges[source->turn], 0);
    }
    return repeats;
}

/* Copies as many more rounds as there are room and samples for; returns the number of reads. */
static size_t repeat_round(ew_recorder *recorder, double *out, size_t room, size_t reads,
                           const double *const *taken)
{
    size_t rounds = room / reads;
    size_t periods = recorder->edge == EW_CHANGE ? reads / 2 : reads;

    if (rounds > recorder->source.samples_left / 2)
        rounds = recorder->source.samples_left / 2;
    for (size_t i = 0; i < reads; i++)
        for (size_t round = 0; round < rounds; round++)
            out[round * reads + i] = taken[i][2 * round + 2];
    for (ew_edge edge = EW_FALL; edge <= EW_RISE; edge++)
        if (recorder->edge == edge || recorder->edge == EW_CHANGE)
            ew__series_skip(&recorder->clock.edges[edge], rounds * periods);
    return rounds * reads;
}

/* How many of the source's edges come before a read that is still to be made. */
static uint64_t edges_before(const ew_recorder *recorder, size_t read)
{
    const ew_series *clock = &recorder->clock.edges[recorder->edge];
    ew_time time = ew_series_time(clock, read);
    uint64_t count = 0;

    for (ew_edge edge = EW_FALL; edge <= EW_RISE; edge++) {
        const ew_series *series = &recorder->source.edges[edge];

        count +=
            ew_series_count(series, time + (ew__series_delta(series) <= ew__series_delta(clock)));
    }
    return count;
}

static double mean_step(const ew_series *series)
{
    return (double)series->step + (double)series->step_part / (double)series->parts;
}

/* Reads played samples on one edge of any clock. Each read's place among them is found in fixed
 * point, as a number of the source's periods; only one too near an edge for that is worked out
 * exactly. Returns how many it made: none if the two rates are too far apart. */
static size_t resample(ew_recorder *recorder, double *restrict out, size_t count)
{
    enum { MOST_READS = 4096, MOST_PERIODS = 1024, ROUNDING_FS = 4 };
    const double one = 0x1p32;
    const ew__formula *source = &recorder->source;
    const ew_series *next = &source->edges[source->turn];
    ew_series *clock = &recorder->clock.edges[recorder->edge];
    double period = mean_step(next), step = mean_step(clock) / period;
    double start = (double)(clock->first - next->first) / period;
    double second = (double)(source->edges[!source->turn].first - next->first) / period;

    if (clock->first < next->first || start > MOST_PERIODS || step > MOST_PERIODS || second >= 1 ||
        period < MOST_READS)
        return 0;

    const uint32_t doubt = MOST_READS + (uint32_t)(ROUNDING_FS / period * one);
    const uint32_t later = (uint32_t)(second * one);
    const uint64_t stride = (uint64_t)(step * one), left = source->samples_left;
    const double *samples = source->samples, value = recorder->value;
    uint64_t place = (uint64_t)(start * one);

    count = count < MOST_READS ? count : MOST_READS;
    for (size_t i = 0; i < count; i++, place += stride) {
        uint32_t part = (uint32_t)place;
        uint64_t played = 2 * (place >> 32) + 1 + (part >= later);

        if (part + doubt < 2 * doubt || part - later + doubt < 2 * doubt)
            played = edges_before(recorder, i);
        played = played < left ? played : left;
        out[i] = played ? samples[played - 1] : value;
    }
    ew__series_skip(clock, count - 1);
    (void)read_next(recorder);
    return count;
}

/* Reads a source that stands still. */
static void repeat_value(ew_recorder *recorder, double *out, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = recorder->value;
    ew__series_skip(&recorder->clock.edges[recorder->edge], count);
}

static void read_many(ew_recorder *recorder, double *out, size_t count)
{
    enum { TRIES = 8, FEW = 4 };
    size_t reads = reads_in_round(recorder);
    size_t done = 0;

    for (int tries = 0; reads && tries < TRIES && count - done > 2 * reads;
         tries += recorder->has_played) {
        const double *taken[MOST_IN_ROUND];
        bool repeats = read_round(recorder, out + done, reads, taken);

        done += reads;
        if (repeats) {
            done += repeat_round(recorder, out + done, count - done, reads, taken);
            break;
        }
    }
    while (done < count) {
        bool many = recorder->edge != EW_CHANGE && count - done > FEW;
        size_t made = 0;

        if (many && (!recorder->knows_source || ew__formula_is_spent(&recorder->source))) {
            repeat_value(recorder, out + done, count - done);
            return;
        }
        if (many && recorder->source.samples)
            made = resample(recorder, out + done, count - done);
        if (!made)
            out[done + made++] = read_next(recorder);
        done += made;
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
    read_many(recorder, recorder->samples.items + recorder->samples.count, count);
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

    recorder->has_played = false;
    recorder->knows_clock = clock != NULL;
    recorder->knows_source = clock && source->head.computed;
    if (recorder->knows_clock)
        recorder->clock = *clock;
    if (recorder->knows_source)
        recorder->source = source->parts->driver->formula;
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

void ew__catch_up_recorders(const ew_signal *signal)
{
    if (!signal->parts->watchers)
        return;

    ew__link *inputs = &signal->parts->watchers->inputs;

    for (ew__link *link = inputs->next; link != inputs; link = link->next) {
        const ew__driver *reader = EW__CONTAINER(link, ew__input, link)->driver;

        if (reader->evaluate == evaluate_recorder)
            catch_up(reader->as.recorder);
    }
}

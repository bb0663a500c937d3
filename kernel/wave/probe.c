/* From a format's values to its probes' changes.
 *
 * A value is pending until time moves on, so only settled values are reported. Probes that slice
 * volts need the levels of the whole capture, which is then read twice. */
#include "kernel/wave/capture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 2048, HELD_FOR_SLICING = 16384, MOST_SLICED = 1024 };

const unsigned char ew__digit_levels[256] = {
    ['0'] = EW_0 + 1, ['l'] = EW_0 + 1, ['L'] = EW_0 + 1, ['1'] = EW_1 + 1, ['h'] = EW_1 + 1,
    ['H'] = EW_1 + 1, ['z'] = EW_Z + 1, ['Z'] = EW_Z + 1, ['x'] = EW_X + 1, ['X'] = EW_X + 1,
    ['u'] = EW_X + 1, ['U'] = EW_X + 1, ['w'] = EW_X + 1, ['W'] = EW_X + 1, ['-'] = EW_X + 1,
};

ew_status ew_capture_add_probe(ew_capture *capture, const ew_probe *probe, ew_error *error)
{
    const ew_variable *variable = ew_capture_variable_at(capture, probe->variable);

    if (capture->changes)
        return ew_error_set(error, EW_ERR_STATE, "%s: probes must be added before the first read",
                            capture->name);
    if (!variable || probe->kind == EW_VECTOR || (probe->bit && probe->bit >= variable->width))
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s: a probe has no such variable, bit or kind",
                            capture->name);
    if (variable->kind == EW_VARIABLE_EVENT || variable->kind == EW_VARIABLE_TEXT)
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s: '%s' is %s, which has no level",
                            capture->name, variable->name,
                            variable->kind == EW_VARIABLE_EVENT ? "an event" : "text");
    if (!ew__grow((void *)&capture->readings, &capture->reading_capacity, capture->reading_count,
                  sizeof *capture->readings))
        return ew__capture_no_memory(capture, error);

    bool slices = probe->kind == EW_BIT &&
                  (variable->kind == EW_VARIABLE_REAL || probe->has_threshold || probe->is_level);
    capture->readings[capture->reading_count] = (ew__reading){
        .probe = *probe,
        .index = capture->reading_count,
        .slices = slices,
        .is_plain = probe->kind == EW_BIT && !slices && !probe->bit && !probe->inverted,
    };
    capture->reading_count++;
    return EW_OK;
}

/* Values. */

static inline bool takes_number(const ew__reading *reading)
{
    return reading->slices || reading->probe.kind == EW_REAL;
}

/* A short value is extended with zeros, or with its first digit if that is Z or X. */
static inline ew_logic bit_of(ew__slice bits, unsigned bit)
{
    if (bit < bits.size)
        return ew__level_of(bits.text[bits.size - 1 - bit]);

    ew_logic first = bits.size ? ew__level_of(bits.text[0]) : EW_X;
    return first == EW_1 ? EW_0 : first;
}

static uint64_t integer_of(ew__slice bits)
{
    uint64_t value = 0;

    for (size_t i = bits.size > 64 ? bits.size - 64 : 0; i < bits.size; i++)
        value = value << 1 | (ew__level_of(bits.text[i]) == EW_1);
    return value;
}

static uint64_t hash_of(ew__slice bits)
{
    uint64_t hash = 0;

    for (size_t i = 0; i < bits.size; i++) {
        hash = hash * UINT64_C(0x9E3779B97F4A7C15) + (ew__level_of(bits.text[i]) == EW_1);
        hash ^= hash >> 32;
    }
    return hash;
}

void ew__channel_set_bits(ew_capture *capture, ew__channel channel, ew__slice bits)
{
    for (ew__reading *reading = channel; reading; reading = reading->next) {
        if (takes_number(reading))
            ew__reading_set(capture, reading, ew__real_bits((double)integer_of(bits)));
        else if (reading->probe.kind == EW_BIT)
            ew__reading_set(capture, reading, bit_of(bits, reading->probe.bit));
        else
            ew__reading_set(capture, reading, reading->hashes ? hash_of(bits) : integer_of(bits));
    }
}

void ew__channel_set_integer(ew_capture *capture, ew__channel channel, uint64_t value)
{
    for (ew__reading *reading = channel; reading; reading = reading->next) {
        if (takes_number(reading))
            ew__reading_set(capture, reading, ew__real_bits((double)value));
        else if (reading->probe.kind == EW_BIT)
            ew__reading_set(capture, reading,
                            reading->probe.bit < 64 ? value >> reading->probe.bit & 1 : 0);
        else
            ew__reading_set(capture, reading, value);
    }
}

void ew__channel_set_real(ew_capture *capture, ew__channel channel, double value)
{
    bool is_whole = fabs(value) < (double)INT64_MAX;

    for (ew__reading *reading = channel; reading; reading = reading->next) {
        if (takes_number(reading))
            ew__reading_set(capture, reading, ew__real_bits(value));
        else if (reading->probe.kind == EW_BIT)
            ew__reading_set(capture, reading, ew_level(value != 0));
        else
            ew__reading_set(capture, reading, is_whole ? (uint64_t)llround(value) : 0);
    }
}

/* Changes. */

static inline ew_probe_change make_change(const ew__reading *reading, ew_time time, uint64_t value)
{
    ew_probe_change change = {.time = time, .probe = reading->index};
    bool inverted = reading->probe.inverted;

    if (reading->is_plain)
        change.value.level = (ew_logic)value;
    else if (reading->probe.kind == EW_BIT)
        change.value.level = (ew_logic)(inverted && value <= EW_1 ? value ^ 1 : value);
    else if (reading->probe.kind == EW_REAL)
        change.value.real = inverted ? -ew__bits_real(value) : ew__bits_real(value);
    else
        change.value.integer = inverted ? ~value : value;
    return change;
}

static void insert_edge(ew_capture *capture, const ew__reading *reading, ew_sliced edge)
{
    ew_time time = edge.time > capture->released ? edge.time : capture->released;
    size_t place = capture->change_count++;

    for (; place > 0 && capture->changes[place - 1].time > time; place--)
        capture->changes[place] = capture->changes[place - 1];
    capture->changes[place] = make_change(reading, time, edge.level);
}

static void slice(ew_capture *capture, ew__reading *reading)
{
    double volts = ew__bits_real(reading->value);
    ew_sliced edge;

    if (capture->surveying)
        ew__slicer_look(reading->slicer, capture->info.end, volts);
    else if (ew__slicer_take(reading->slicer, capture->info.end, volts, &edge))
        insert_edge(capture, reading, edge);
}

static inline void settle(ew_capture *capture)
{
    ew__reading **end = capture->pending + capture->pending_count;

    for (ew__reading **next = capture->pending; next < end; next++) {
        ew__reading *reading = *next;

        reading->pending = false;
        if (reading->slices) {
            slice(capture, reading);
        } else if (reading->value != reading->reported || !reading->has_reported) {
            reading->reported = reading->value;
            reading->has_reported = true;
            capture->changes[capture->change_count++] =
                make_change(reading, capture->info.end, reading->value);
        }
    }
    capture->pending_count = 0;
}

bool ew__capture_advance(ew_capture *capture, ew_time time)
{
    if (!capture->has_time) {
        capture->has_time = true;
        capture->info.start = time;
    } else if (time != capture->info.end) {
        settle(capture);
    }
    capture->info.end = time;
    return capture->change_count < capture->enough;
}

/* Settles the last values, and lets each slicer see that its last one lasted to the end. */
static void settle_last(ew_capture *capture)
{
    settle(capture);
    for (size_t i = 0; i < capture->reading_count && !capture->surveying; i++) {
        ew__reading *reading = &capture->readings[i];

        if (reading->slices && reading->slicer->started)
            slice(capture, reading);
    }
}

/* Reading. */

static void connect_probes(ew_capture *capture)
{
    memset((void *)capture->channels, 0, capture->channel_count * sizeof(ew__channel));
    for (size_t i = capture->reading_count; i-- > 0;) {
        ew__reading *reading = &capture->readings[i];
        ew__channel *channel =
            &capture->channels[capture->declarations[reading->probe.variable].channel];

        if (reading->slices || !capture->surveying) {
            reading->next = *channel;
            *channel = reading;
        }
    }
}

static const double *given_threshold(const ew_capture *capture, const ew__reading *reading)
{
    if (reading->probe.has_threshold)
        return &reading->probe.threshold;
    return capture->options.has_threshold ? &capture->options.threshold : NULL;
}

static ew_status rewind_values(ew_capture *capture, ew_error *error)
{
    capture->surveying = capture->has_time = capture->ended = false;
    capture->info.end = 0;
    capture->gap_end_count = 0;
    return capture->format->rewind(capture, false, error);
}

static ew_status survey_levels(ew_capture *capture, ew_error *error)
{
    capture->surveying = true;
    connect_probes(capture);

    ew_status status = capture->format->rewind(capture, true, error);
    while (status == EW_OK && !capture->ended)
        status = capture->format->read(capture, error);
    if (status != EW_OK)
        return status;
    settle_last(capture);
    for (size_t i = 0; i < capture->reading_count; i++) {
        ew__reading *reading = &capture->readings[i];

        if (reading->slices)
            ew__slicer_conclude(reading->slicer, capture->sampled, capture->info.sample_period);
    }
    return rewind_values(capture, error);
}

static ew_status prepare(ew_capture *capture, ew_error *error)
{
    size_t sliced = 0;

    for (size_t i = 0; i < capture->reading_count; i++) {
        ew__reading *reading = &capture->readings[i];

        if (!reading->slices)
            continue;
        if (++sliced > MOST_SLICED)
            return ew_error_set(error, EW_ERR_LIMIT, "%s: more than %d signals to slice into logic",
                                capture->name, MOST_SLICED);
        reading->slicer = ew__slicer_new(reading->probe.slicer, given_threshold(capture, reading));
        if (!reading->slicer)
            return ew__capture_no_memory(capture, error);
    }
    capture->held_back = sliced ? HELD_FOR_SLICING : 0;
    capture->enough = BATCH + 2 * capture->held_back;

    /* One time can add a change for each probe, and the end can add two more. */
    capture->changes =
        malloc((capture->enough + 3 * capture->reading_count) * sizeof(ew_probe_change));
    capture->pending = (ew__reading **)calloc(capture->reading_count + 1, sizeof(ew__reading *));
    capture->channels = (ew__channel *)calloc(capture->channel_count + 1, sizeof(ew__channel));
    if (!capture->changes || !capture->pending || !capture->channels)
        return ew__capture_no_memory(capture, error);

    ew_status status = sliced ? survey_levels(capture, error) : EW_OK;
    connect_probes(capture);
    return status;
}

static ew_status read_batch(ew_capture *capture, ew_error *error)
{
    ew_status status = capture->changes ? EW_OK : prepare(capture, error);

    if (status != EW_OK)
        return status;
    capture->change_count -= capture->handed_over;
    memmove(capture->changes, capture->changes + capture->handed_over,
            capture->change_count * sizeof(ew_probe_change));
    while (status == EW_OK && !capture->ended && capture->change_count < capture->enough) {
        status = capture->format->read(capture, error);
        if (status == EW_OK && capture->ended)
            settle_last(capture);
    }
    if (status != EW_OK)
        return status;
    if (capture->ended && capture->scanner.cut)
        ew__capture_warn(capture, EW__CUT, "the gzip data is cut off, and was read up to the cut");
    if (capture->scanner.has_hole)
        ew__capture_warn(capture, EW__DAMAGE,
                         "part of it is overwritten with zeros, so edges may be missing");
    capture->handed_over = capture->change_count - (capture->ended ? 0 : capture->held_back);
    if (capture->handed_over > 0)
        capture->released = capture->changes[capture->handed_over - 1].time;
    return EW_OK;
}

ew_status ew_capture_read(ew_capture *capture, const ew_probe_change **changes, size_t *count,
                          ew_error *error)
{
    ew_error *failure = &capture->failure;

    if (failure->status == EW_OK)
        read_batch(capture, failure);
    *changes = capture->changes;
    *count = failure->status == EW_OK ? capture->handed_over : 0;
    if (failure->status != EW_OK)
        return ew_error_set(error, failure->status, "%s", failure->message);
    return EW_OK;
}

void ew__capture_drop_probes(ew_capture *capture)
{
    for (size_t i = 0; i < capture->reading_count; i++)
        ew__slicer_free(capture->readings[i].slicer);
    free((void *)capture->channels);
    free((void *)capture->pending);
    free(capture->changes);
    capture->channels = NULL;
    capture->pending = NULL;
    capture->changes = NULL;
    capture->reading_count = capture->pending_count = 0;
    capture->change_count = capture->handed_over = 0;
    capture->released = 0;
}

ew_status ew__capture_keep(ew_capture *capture, ew_error *error)
{
    return capture->format->rewind(capture, true, error);
}

ew_status ew__capture_restart(ew_capture *capture, ew_error *error)
{
    ew__capture_drop_probes(capture);
    return rewind_values(capture, error);
}

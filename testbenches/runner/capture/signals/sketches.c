/* Keeps the first edges of each signal, and measures them. */
#include "testbenches/runner/capture/signals/sketches.h"

#include <math.h>

/* Sync is over a quarter of video's swing. */
static const double near_least = 0.125;

bool ew__plain_probe(const ew_capture *capture, size_t variable, ew_probe *probe)
{
    const ew_variable *declared = ew_capture_variable_at(capture, variable);

    *probe = (ew_probe){.variable = variable, .kind = declared->width == 1 ? EW_BIT : EW_INT};
    if (declared->kind == EW_VARIABLE_REAL)
        probe->kind = capture->sampled || capture->options.has_threshold ? EW_BIT : EW_REAL;
    return declared->kind == EW_VARIABLE_REAL || declared->kind == EW_VARIABLE_LOGIC;
}

ew__sketches ew__sketches_new(ew__inspection *inspection)
{
    size_t count = ew_capture_get_info(inspection->capture)->variable_count;
    ew__sketches sketches = {
        inspection, .count = count < EW__SKETCHED_VARIABLES ? count : EW__SKETCHED_VARIABLES};

    sketches.items = ew_alloc(inspection->sim, (sketches.count + 1) * sizeof *sketches.items);
    sketches.count = sketches.items ? sketches.count : 0;
    sketches.sample = (double)ew_log_get_instrument(inspection->sim).sample_period;
    return sketches;
}

/* A first value may be a reset's, and says nothing of the range. */
static ew_logic level_of_number(ew__sketch *sketch, double value)
{
    if (sketch->changes == 0)
        return EW_X;
    if (sketch->changes == 1)
        sketch->least = sketch->most = value;
    if (value < sketch->least - near_least * (sketch->most - sketch->least)) {
        sketch->trace.count = 0;
        sketch->level = EW_1;
        sketch->trace.starts_high = true;
    }
    sketch->least = fmin(sketch->least, value);
    sketch->most = fmax(sketch->most, value);
    return ew_level(value > sketch->least + near_least * (sketch->most - sketch->least));
}

void ew__sketches_take(ew__sketches *sketches, const ew_probe *probe, const ew_probe_change *change)
{
    if (probe->variable >= sketches->count)
        return;

    ew__sketch *sketch = &sketches->items[probe->variable];
    if (!sketch->has_value) {
        sketch->variable = ew_capture_variable_at(sketches->inspection->capture, probe->variable);
        sketch->sim = sketches->inspection->sim;
        sketch->kind = probe->kind;
        sketch->level = EW_X;
    }
    sketch->changes += sketch->has_value && (probe->kind != EW_BIT || sketch->level <= EW_1);
    sketch->has_value = true;

    /* An open-drain bus is high where it floats. */
    ew_logic level =
        probe->kind == EW_BIT   ? change->value.level == EW_Z ? EW_1 : change->value.level
        : probe->kind == EW_INT ? level_of_number(sketch, (double)change->value.integer)
                                : level_of_number(sketch, change->value.real);
    if (level > EW_1 || level == sketch->level)
        return;
    if (sketch->level > EW_1) {
        sketch->trace.starts_high = level == EW_1;
    } else {
        uint64_t state = sketch->digest ^ change->time ^ level;

        sketch->digest = ew_random(&state);
        if (sketch->trace.count < EW__SKETCHED_EDGES &&
            ew_reserve(sketches->inspection->sim, (void *)&sketch->trace.edges,
                       &sketch->trace.capacity, sketch->trace.count + 1, sizeof(ew_time)))
            sketch->trace.edges[sketch->trace.count++] = change->time;
    }
    sketch->level = level;
}

ew__sketches ew__sketches_read(ew__inspection *inspection)
{
    ew_capture *capture = inspection->capture;
    ew__sketches sketches = ew__sketches_new(inspection);
    const ew_probe_change *changes = NULL;
    size_t count = 0;
    ew_error error;

    if (!ew__inspection_accept(inspection, ew__capture_keep(capture, &error), &error))
        return sketches;
    for (size_t i = 0; i < sketches.count; i++) {
        ew_probe probe;

        if (ew__plain_probe(capture, i, &probe))
            ew__inspection_accept(inspection, ew_capture_add_probe(capture, &probe, &error),
                                  &error);
    }
    do {
        ew__inspection_accept(inspection, ew_capture_read(capture, &changes, &count, &error),
                              &error);
        for (size_t i = 0; i < count; i++)
            ew__sketches_take(&sketches, &capture->readings[changes[i].probe].probe, &changes[i]);
    } while (count > 0);
    if (ew__inspection_ok(inspection))
        ew__inspection_accept(inspection, ew__capture_restart(capture, &error), &error);
    return sketches;
}

double ew__quantile(const ew__sketch *sketch, ew_logic level, size_t step, double part)
{
    ew__durations times =
        ew__durations_of(sketch->sim, &sketch->trace, ew__first_edge(sketch, level), 2, step);
    ew_time found = times.count ? times.items[lround(part * (double)(times.count - 1))] : 0;

    ew_free(sketch->sim, times.items);
    return (double)found;
}

double ew__share(const ew__sketch *sketch, ew_logic level, size_t step, double least, double most)
{
    double count = 0, within = 0;

    for (size_t i = ew__first_edge(sketch, level); i + step < sketch->trace.count; i += 2) {
        double time = ew__between(sketch, i, i + step);

        count++;
        within += time >= least && time <= most;
    }
    return count > 0 ? within / count : 0;
}

ew_logic ew__pulse_level(const ew__sketch *sketch)
{
    double low = ew__quantile(sketch, EW_0, 1, 0.5), high = ew__quantile(sketch, EW_1, 1, 0.5);

    return ew_level(high > 0 && (low == 0 || high < low));
}

/* Records signals in a waveform.
 *
 * One postponed method watches each group of signals, so a busy design pays one wake-up for a
 * whole group and a quiet one looks at few signals. A woken group only notes its values. They are
 * written, in the order of the groups, when a later tick begins: the file then does not depend on
 * the order of wake-ups, and changes within one tick become one. */
#include "kernel/wave/vcd/vcd_text.h"

#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { GROUP_SIZE = 16 };

typedef struct group {
    ew_wave *wave;
    size_t first; /* of its traces */
    bool changed;
} group;

struct ew_wave {
    ew_sim *sim;
    ew_wave_options options;
    ew_output *own_output;
    ew__sink *sink;

    ew__trace *traces;
    size_t trace_count, trace_capacity;
    bool started;

    group *groups;
    size_t group_count;
    size_t *changed; /* the groups that changed in this tick */
    size_t changed_count;
    bool out_of_order;

    ew_time now;
    uint64_t tick, written_tick;
    bool has_values;
    ew__vcd_text text;
};

static size_t group_size(const group *watched)
{
    size_t rest = watched->wave->trace_count - watched->first;

    return rest < GROUP_SIZE ? rest : GROUP_SIZE;
}

static int compare_indices(const void *left, const void *right)
{
    size_t first = *(const size_t *)left;
    size_t second = *(const size_t *)right;

    return (first > second) - (first < second);
}

static void write_first_values(ew_wave *wave)
{
    ew__vcd_put_time(&wave->text, wave->tick);
    ew__vcd_put(&wave->text, "$dumpvars\n");
    for (size_t i = 0; i < wave->trace_count; i++)
        wave->traces[i].written = ~wave->traces[i].latest;
    ew__vcd_put_changes(&wave->text, wave->traces, wave->trace_count);
    ew__vcd_put(&wave->text, "$end\n");
    wave->written_tick = wave->tick;
    wave->has_values = true;
}

static void stamp(ew_wave *wave)
{
    if (wave->written_tick != wave->tick)
        ew__vcd_put_time(&wave->text, wave->tick);
    wave->written_tick = wave->tick;
}

static void write_group(ew_wave *wave, group *changed)
{
    ew__trace *trace = wave->traces + changed->first;
    ew__trace *end = trace + group_size(changed);

    changed->changed = false;
    while (trace < end && trace->latest == trace->written)
        trace++;
    if (trace < end) {
        stamp(wave);
        ew__vcd_put_changes(&wave->text, trace, (size_t)(end - trace));
    }
}

static void write_tick(ew_wave *wave)
{
    if (!wave->has_values)
        write_first_values(wave);
    if (wave->out_of_order)
        qsort(wave->changed, wave->changed_count, sizeof *wave->changed, compare_indices);
    for (size_t i = 0; i < wave->changed_count; i++)
        write_group(wave, &wave->groups[wave->changed[i]]);
    wave->changed_count = 0;
    wave->out_of_order = false;
}

static void catch_up(ew_wave *wave)
{
    ew_time now = ew_now(wave->sim);
    ew_time timescale = wave->options.timescale;

    if (now == wave->now)
        return;
    wave->now = now;

    uint64_t tick = now / timescale + (now % timescale >= timescale - timescale / 2);
    if (tick != wave->tick) {
        write_tick(wave);
        wave->tick = tick;
    }
}

static inline uint64_t sample(ew__trace *trace)
{
    if (trace->kind == EW_INT)
        return ew_read_int(trace->signal) & (UINT64_MAX >> (64 - trace->width));
    if (trace->kind != EW_VECTOR)
        return ew__read(trace->signal);

    const char *bits = ew_read_vector(trace->signal);
    if (memcmp(trace->bits, bits, trace->width) == 0)
        return trace->latest;
    memcpy(trace->bits, bits, trace->width);
    return trace->latest + 1;
}

static void note_values(ew_process *self, void *data)
{
    group *watched = data;
    ew_wave *wave = watched->wave;
    ew__trace *traces = wave->traces + watched->first;
    size_t index = watched->first / GROUP_SIZE;

    (void)self;
    catch_up(wave);
    for (size_t i = 0, count = group_size(watched); i < count; i++)
        traces[i].latest = sample(&traces[i]);
    if (!watched->changed) {
        watched->changed = true;
        wave->out_of_order |= wave->changed_count && wave->changed[wave->changed_count - 1] > index;
        wave->changed[wave->changed_count++] = index;
    }
}

/* Orders by name, and equal names by the order of adding, which `latest` holds for now. */
static int compare_names(const void *left, const void *right)
{
    const ew__trace *first = left;
    const ew__trace *second = right;
    int order = strcmp(first->name, second->name);

    return order ? order : (first->latest > second->latest) - (first->latest < second->latest);
}

static int compare_order(const void *left, const void *right)
{
    const ew__trace *first = left;
    const ew__trace *second = right;

    return (first->latest > second->latest) - (first->latest < second->latest);
}

static void drop_repeats(ew_wave *wave)
{
    ew__trace *traces = wave->traces;
    size_t kept = 1;

    if (wave->trace_count == 0)
        return;
    qsort(traces, wave->trace_count, sizeof *traces, compare_names);
    for (size_t i = 1; i < wave->trace_count; i++) {
        if (strcmp(traces[i].name, traces[kept - 1].name) != 0)
            traces[kept++] = traces[i];
        else if (traces[i].signal != traces[kept - 1].signal)
            ew_sim_fail(wave->sim, EW_ERR_NAME, "%s: two signals are traced as '%s'",
                        ew_output_path(wave->options.output), traces[i].name);
    }
    wave->trace_count = kept;
    qsort(traces, kept, sizeof *traces, compare_order);
}

static void start(void *data)
{
    ew_wave *wave = data;

    wave->started = true;
    drop_repeats(wave);
    ew__vcd_put_header(&wave->text, &wave->options, wave->traces, wave->trace_count);

    size_t count = (wave->trace_count + GROUP_SIZE - 1) / GROUP_SIZE;
    wave->groups = ew_alloc(wave->sim, (count + 1) * sizeof *wave->groups);
    wave->changed = ew_alloc(wave->sim, (count + 1) * sizeof *wave->changed);
    for (; wave->groups && wave->changed && wave->group_count < count; wave->group_count++) {
        group *watched = &wave->groups[wave->group_count];
        ew_process *watcher = ew_process_new(ew_top(wave->sim), "waveform", note_values, watched,
                                             &(ew_process_options){.postponed = true});

        *watched = (group){.wave = wave, .first = wave->group_count * GROUP_SIZE};
        for (size_t i = 0; i < group_size(watched); i++)
            ew_sensitive(watcher, wave->traces[watched->first + i].signal, EW_CHANGE);
    }
}

/* Starts after the callbacks that are already waiting, since they may still add signals. */
static void start_last(void *data)
{
    ew_wave *wave = data;

    ew_on_start(wave->sim, start, wave);
}

static void finish(void *data)
{
    ew_wave *wave = data;
    ew_error error;

    if (!wave->started) {
        drop_repeats(wave);
        ew__vcd_put_header(&wave->text, &wave->options, wave->traces, wave->trace_count);
        for (size_t i = 0; i < wave->trace_count; i++)
            wave->traces[i].latest = sample(&wave->traces[i]);
    }
    catch_up(wave);
    for (size_t i = 0; i < wave->group_count; i++)
        note_values(NULL, &wave->groups[i]);
    write_tick(wave);
    stamp(wave);
    ew__vcd_flush(&wave->text);

    ew_status status = ew__sink_finish(wave->sink, &error);
    if (status == EW_OK && ew_sim_status(wave->sim) == EW_OK)
        status = ew_output_commit(&wave->own_output, 1, &error);
    if (status != EW_OK)
        ew_sim_fail(wave->sim, status, "%s", error.message);
}

static void release(void *data)
{
    ew_wave *wave = data;

    ew__sink_free(wave->sink);
    ew_output_free(wave->own_output);
}

static bool is_standard_timescale(ew_time timescale)
{
    ew_time power = 1;

    while (power < timescale && power < 100 * EW_SEC)
        power *= 10;
    return power == timescale;
}

static ew_status open_sink(ew_wave *wave, const char *path, ew_error *error)
{
    if (!path)
        return ew_error_set(error, EW_ERR_ARGUMENT, "a waveform needs a path");
    if (!is_standard_timescale(wave->options.timescale))
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "%s: a waveform's timescale must be 1, 10 or 100 of a unit, not %s",
                            path, ew_time_format_exact(wave->options.timescale).text);
    if (!wave->options.output)
        wave->options.output = wave->own_output = ew_output_open(path, error);
    if (wave->options.output)
        wave->sink = ew__sink_open(wave->options.output, error);
    return wave->sink ? EW_OK : error->status;
}

ew_wave *ew_wave_new(ew_sim *sim, const char *path, const ew_wave_options *options)
{
    ew_wave *wave = sim ? ew_alloc(sim, sizeof *wave) : NULL;
    ew_error error = {0};

    if (!wave || ew_on_free(sim, release, wave) != EW_OK)
        return NULL;
    if (ew_sim_get_state(sim) != EW_BUILDING) {
        ew_sim_fail(sim, EW_ERR_STATE, "a waveform must be made before the run starts");
        return NULL;
    }
    wave->sim = sim;
    if (options)
        wave->options = *options;
    if (!wave->options.timescale)
        wave->options.timescale = EW_PS;
    wave->options.scope = ew_strdup(sim, wave->options.scope ? wave->options.scope : "top");
    if (wave->options.comment)
        wave->options.comment = ew_strdup(sim, wave->options.comment);
    if (ew_sim_status(sim) != EW_OK)
        return NULL;
    if (open_sink(wave, path, &error) != EW_OK) {
        ew_sim_fail(sim, error.status, "%s", error.message);
        return NULL;
    }
    ew__vcd_begin(&wave->text, sim, wave->sink);
    ew_on_start(sim, start_last, wave);
    return ew_on_finish(sim, finish, wave) == EW_OK ? wave : NULL;
}

ew_status ew_wave_add(ew_wave *wave, ew_signal *signal, const char *name)
{
    if (!wave)
        return EW_ERR_ARGUMENT;
    if (!signal || ew_signal_sim(signal) != wave->sim)
        return ew_sim_fail(wave->sim, EW_ERR_ARGUMENT,
                           "a waveform was given no signal, or one of another simulation");
    if (wave->started)
        return ew_sim_fail(wave->sim, EW_ERR_STATE,
                           "'%s' must be added to the waveform before the run starts",
                           ew_signal_name(signal));

    ew__trace trace = {
        .signal = signal,
        .latest = wave->trace_count,
        .kind = ew_signal_get_kind(signal),
        .width = ew_signal_width(signal),
        .name = ew_strdup(wave->sim, name ? name : ew_signal_name(signal)),
    };
    if (trace.kind == EW_VECTOR)
        trace.bits = ew_alloc(wave->sim, (size_t)trace.width + 1);
    if (ew_sim_status(wave->sim) == EW_OK &&
        ew_reserve(wave->sim, (void *)&wave->traces, &wave->trace_capacity, wave->trace_count + 1,
                   sizeof trace))
        wave->traces[wave->trace_count++] = trace;
    return ew_sim_status(wave->sim);
}

static bool matches(const char *pattern, const char *name)
{
    for (;; name++) {
        if (strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0)
            return true;
        name = strchr(name, '.');
        if (!name)
            return false;
    }
}

size_t ew_wave_add_matching(ew_wave *wave, const char *pattern)
{
    size_t count = 0;

    for (size_t i = 0; wave && pattern && i < ew_signal_count(wave->sim); i++) {
        ew_signal *signal = ew_signal_at(wave->sim, i);

        if (matches(pattern, ew_signal_name(signal)))
            count += ew_wave_add(wave, signal, NULL) == EW_OK;
    }
    return count;
}

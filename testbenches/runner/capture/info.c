/* edgewise info: what a capture holds, and which rule sets fit it. It reads the changes itself,
 * with no simulation. */
#include "testbenches/runner/capture/commands.h"
#include "testbenches/runner/capture/inspection.h"
#include "testbenches/runner/capture/signals/fits.h"

#include <string.h>

typedef struct tally {
    ew_report_signal *signal;
    bool is_bit, has_value;
    ew_logic level;
    ew_time edge; /* that began the present pulse; EW_NEVER if none did */
    ew_time first_rise, last_rise;
} tally;

static void widen(ew_time *least, ew_time *most, ew_time width)
{
    if (*least == 0 || width < *least)
        *least = width;
    if (width > *most)
        *most = width;
}

static void count_edge(tally *counted, ew_time time, ew_logic level)
{
    ew_report_signal *signal = counted->signal;

    if (level == EW_1) {
        if (signal->rises++ == 0)
            counted->first_rise = time;
        counted->last_rise = time;
        if (counted->edge != EW_NEVER)
            widen(&signal->least_low, &signal->most_low, time - counted->edge);
    } else {
        signal->falls++;
        if (counted->edge != EW_NEVER)
            widen(&signal->least_high, &signal->most_high, time - counted->edge);
    }
}

static void count_change(tally *counted, const ew_probe_change *change)
{
    counted->signal->changes += counted->has_value;
    counted->has_value = true;
    if (!counted->is_bit)
        return;

    ew_logic level = change->value.level;
    bool is_edge = level <= EW_1 && counted->level <= EW_1;
    if (is_edge)
        count_edge(counted, change->time, level);
    counted->edge = is_edge ? change->time : EW_NEVER;
    counted->level = level;
}

static size_t add_probes(ew__inspection *inspection, ew_report_signal *signals, tally *tallies)
{
    ew_capture *capture = inspection->capture;
    size_t count = 0;
    ew_error error;

    for (size_t i = 0; ew__inspection_ok(inspection) && ew_capture_variable_at(capture, i); i++) {
        const ew_variable *variable = ew_capture_variable_at(capture, i);
        ew_probe probe;

        signals[i] = (ew_report_signal){.name = variable->name, .width = variable->width};
        if (!ew__plain_probe(capture, i, &probe))
            continue;
        tallies[count++] = (tally){&signals[i], .is_bit = probe.kind == EW_BIT, .level = EW_X};
        ew__inspection_accept(inspection, ew_capture_add_probe(capture, &probe, &error), &error);
        if (ew__inspection_ok(inspection))
            capture->readings[count - 1].hashes = variable->width > 64;
    }
    return count;
}

static void read_capture(ew__inspection *inspection, tally *tallies, ew__sketches *sketches)
{
    const ew_probe_change *changes = NULL;
    size_t count = 0;
    ew_error error;

    do {
        ew__inspection_accept(
            inspection, ew_capture_read(inspection->capture, &changes, &count, &error), &error);
        for (size_t i = 0; i < count; i++) {
            count_change(&tallies[changes[i].probe], &changes[i]);
            ew__sketches_take(sketches, &inspection->capture->readings[changes[i].probe].probe,
                              &changes[i]);
        }
    } while (count > 0);
}

static void suggest_rules(ew__sketches *sketches)
{
    const ew__fits fits = ew__find_fits(sketches);

    for (size_t i = 0; i < fits.count; i++)
        ew__inspection_note(sketches->inspection, "%s", ew__fit_text(&fits, &fits.items[i], NULL));
}

static void survey(ew__inspection *inspection)
{
    const ew_capture_info *info = ew_capture_get_info(inspection->capture);
    ew_report_signal *signals = ew_alloc(inspection->sim, info->variable_count * sizeof *signals);
    tally *tallies = ew_alloc(inspection->sim, info->variable_count * sizeof *tallies);
    size_t count = signals && tallies ? add_probes(inspection, signals, tallies) : 0;

    if (!tallies || !ew__inspection_ok(inspection))
        return;

    ew__sketches sketches = ew__sketches_new(inspection);
    read_capture(inspection, tallies, &sketches);
    for (const tally *counted = tallies; counted < tallies + count; counted++) {
        if (counted->last_rise > counted->first_rise)
            counted->signal->hertz = (double)(counted->signal->rises - 1) /
                                     ew_time_seconds(counted->last_rise - counted->first_rise);
    }
    inspection->report.signals = signals;
    inspection->report.signal_count = info->variable_count;
    ew__inspection_note(
        inspection, "%s with %zu signal%s, a duration of %s and a resolution of %s.", info->format,
        info->variable_count, info->variable_count == 1 ? "" : "s",
        ew_time_format(info->end - info->start).text, ew_time_format(info->resolution).text);
    if (info->sample_period > info->resolution)
        ew__inspection_note(inspection, "It was sampled every %s.",
                            ew_time_format(info->sample_period).text);
    suggest_rules(&sketches);
    ew_run_until(inspection->sim, info->end);
    ew_finish(inspection->sim);
}

int ew__info_command(const ew__options *options)
{
    return ew__inspect(options, survey);
}

/* The course of a command that reads a capture: open, replay, explain, report. */
#include "testbenches/runner/capture/inspection.h"

#include "kernel/file/decimal.h"
#include "kernel/wave/replay.h"
#include "testbenches/runner/capture/commands.h"
#include "testbenches/runner/console/outputs.h"
#include "testbenches/runner/console/progress.h"

#include <edgewise/gap.h>
#include <edgewise/number.h>
#include <edgewise/process.h>
#include <string.h>
#include <uv.h>

/* Assumed: what a plain crystal in an instrument is good for. */
static const double usual_clock_ppm = 100;

bool ew__inspection_accept(ew__inspection *inspection, ew_status status, const ew_error *error)
{
    if (status != EW_OK)
        ew_sim_fail(inspection->sim, status, "%s", error->message);
    return status == EW_OK;
}

void ew__inspection_note(ew__inspection *inspection, const char *format, ...)
{
    ew_error note;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&note, EW_OK, format, arguments);
    va_end(arguments);
    if (ew_reserve(inspection->sim, (void *)&inspection->notes, &inspection->note_capacity,
                   inspection->note_count + 2, sizeof(char *)))
        inspection->notes[inspection->note_count++] = ew_strdup(inspection->sim, note.message);
}

static ew_status read_time(const char *option, const char *text, ew_time *time, ew_error *error)
{
    if (text && ew_time_parse(text, NULL, time, error) != EW_OK)
        return ew_error_set(error, error->status, "%s: %s", option, error->message);
    return EW_OK;
}

static ew_status read_number(const char *option, const char *text, const char *unit, double *value,
                             ew_error *error)
{
    if (text && ew_real_parse(text, unit, value, error) != EW_OK)
        return ew_error_set(error, error->status, "%s: %s", option, error->message);
    return EW_OK;
}

void ew__inspection_time(ew__inspection *inspection, const char *option, const char *text,
                         ew_time *time)
{
    ew_error error;

    ew__inspection_accept(inspection, read_time(option, text, time, &error), &error);
}

ew_status ew__capture_options(const ew__options *options, ew_capture_options *capture,
                              ew_error *error)
{
    *capture = (ew_capture_options){.has_threshold = options->threshold != NULL};

    ew__slice text = {options->timescale, options->timescale ? strlen(options->timescale) : 0};
    if (ew__slice_contains(text, "Hz") || ew__slice_contains(text, "/s"))
        capture->timescale = ew__read_rate(text);
    if (!capture->timescale &&
        read_time("--timescale", options->timescale, &capture->timescale, error) != EW_OK)
        return error->status;
    if (options->timescale && capture->timescale == 0)
        return ew_error_set(error, EW_ERR_ARGUMENT, "--timescale: it must be 1 fs or more");
    return read_number("--threshold", options->threshold, "V", &capture->threshold, error);
}

static void set_instrument(ew__inspection *inspection)
{
    const ew__options *options = inspection->options;
    const ew_capture_info *info = ew_capture_get_info(inspection->capture);
    bool is_dump =
        info->exact_clock || (info->exact_order && !info->sample_period && !options->sample_period);
    ew_instrument instrument = {info->sample_period, is_dump ? 0 : usual_clock_ppm};
    ew_error error;

    ew__inspection_time(inspection, "--sample-period", options->sample_period,
                        &instrument.sample_period);
    ew__inspection_accept(
        inspection,
        read_number("--clock-error", options->clock_error, "ppm", &instrument.clock_ppm, &error),
        &error);
    if (ew__inspection_ok(inspection))
        ew_log_set_instrument(inspection->sim, &instrument);
    if (info->exact_order && !options->sample_period)
        ew_log_set_simulated(inspection->sim, is_dump && !info->exact_clock && !options->clock_error
                                                  ? usual_clock_ppm
                                                  : 0);
}

static void stop(ew_process *self, void *data)
{
    (void)data;
    ew_stop(ew_process_sim(self));
}

/* A capture's length is not known, so each stretch is sized by how long the last one took. */
static void run_in_stretches(ew__inspection *inspection, ew_time end)
{
    const uint64_t wanted_nanoseconds = 50000000;
    ew_sim *sim = inspection->sim;
    ew__progress progress = {0};
    ew_time stretch = EW_US;

    if (!inspection->options->quiet)
        ew__progress_start(&progress, 0);
    while (ew__inspection_ok(inspection) && ew_sim_get_state(sim) != EW_STOPPED &&
           !inspection->report.interrupted) {
        uint64_t began = uv_hrtime();

        ew_run_until(sim, stretch < end - ew_now(sim) ? ew_now(sim) + stretch : end);
        if (uv_hrtime() - began > wanted_nanoseconds)
            stretch -= stretch / 2;
        else if (stretch < EW_NEVER / 2)
            stretch *= 2;
        ew__progress_update(&progress, -1, "at %.3f s", ew_time_seconds(ew_now(sim)));
        inspection->report.interrupted = ew__interrupt_seen(inspection->interrupt);
        if (ew_now(sim) == end)
            break;
    }
    ew__progress_clear(&progress);
}

static bool is_interrupted(void *interrupt)
{
    return ew__interrupt_seen(interrupt);
}

/* The times that --from and --to give, both of which are judged. */
static ew_span choose_part(ew__inspection *inspection)
{
    const ew__options *options = inspection->options;
    ew_span part = {0, EW_NEVER - 2};

    ew__inspection_time(inspection, "--from", options->from, &part.start);
    ew__inspection_time(inspection, "--to", options->to, &part.end);
    if (part.end <= part.start)
        ew_sim_fail(inspection->sim, EW_ERR_ARGUMENT, "--to: it must come after %s",
                    ew_time_format_exact(part.start).text);
    if (options->from || options->to)
        ew__inspection_note(inspection, "Only the part from %s to %s was judged.",
                            options->from ? ew_time_format_exact(part.start).text : "the start",
                            options->to ? ew_time_format_exact(part.end).text : "the end");
    ew_log_judge_from(inspection->sim, part.start);
    return part;
}

void ew__inspection_run(ew__inspection *inspection)
{
    ew_sim *sim = inspection->sim;

    if (!ew__inspection_ok(inspection))
        return;

    ew__options_policy(inspection->options, sim);

    ew_span part = choose_part(inspection);
    ew_set_recording_start(sim, ew_capture_get_info(inspection->capture)->start);

    ew_wave *wave = ew__outputs_start(inspection->outputs, sim, NULL);
    if (inspection->options->traces.count == 0)
        ew_wave_add_matching(wave, "*");
    ew_sensitive_event(ew_process_new(ew_top(sim), "end of capture", stop, NULL,
                                      &(ew_process_options){.no_initial_run = true}),
                       ew_replay_end_event(inspection->replay));
    inspection->capture->scanner.canceller = (ew__canceller){0}; /* now there is a report to keep */
    ew__replay_set_canceller(inspection->replay,
                             (ew__canceller){is_interrupted, inspection->interrupt});
    run_in_stretches(inspection, part.end + EW_FS);
    if (part.start && ew_now(sim) <= part.start && !inspection->report.interrupted)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "--from: %s ends before that, at %s",
                    inspection->capture->name,
                    ew_time_format_exact(inspection->capture->info.end).text);
    ew_finish(sim);
}

static void explain_slicer(ew__inspection *inspection, const ew_variable *variable,
                           const ew__slicer *slicer)
{
    const char *unit = variable->kind == EW_VARIABLE_REAL ? " V" : "";
    const ew__levels *levels = &slicer->levels;
    const char *how = NULL;

    if (levels->idle)
        how = ew_format(inspection->sim,
                        "only carries noise, and was read as %s; --threshold slices it",
                        slicer->level == EW_1 ? "high" : "low");
    else if (slicer->special)
        how = ew_format(inspection->sim, "is %s, and was sliced at %.3g%s", slicer->special->name,
                        levels->threshold, unit);
    else
        how = ew_format(inspection->sim, "was sliced at %.3g%s", levels->threshold, unit);
    if (how)
        ew__inspection_note(inspection, "%s %s. It ranges from %.3g%s to %.3g%s%s.", variable->name,
                            how, levels->least, unit, levels->most, unit,
                            levels->clipped ? ", and also goes off the screen" : "");
}

static void explain_slicing(ew__inspection *inspection)
{
    const ew_capture *capture = inspection->capture;

    for (size_t i = 0; i < capture->reading_count; i++) {
        const ew__reading *reading = &capture->readings[i];

        if (reading->slicer && reading->slicer->started)
            explain_slicer(inspection, ew_capture_variable_at(capture, reading->probe.variable),
                           reading->slicer);
    }
    if (capture->info.warning)
        ew__inspection_note(inspection, "Warning: %s.", capture->info.warning);
}

static void open_capture(ew__inspection *inspection)
{
    ew_capture_options options;
    ew__capture_source source = {inspection->options->arguments.items[0], &options,
                                 .canceller = {is_interrupted, inspection->interrupt},
                                 .is_overview = inspection->options->command->bit == EW__INFO};
    ew_error error;

    if (ew__capture_options(inspection->options, &options, &error) == EW_OK)
        inspection->capture = ew__capture_open(&source, &error);
    if (!inspection->capture) {
        ew__inspection_accept(inspection, error.status, &error);
        return;
    }
    inspection->replay = ew_replay_new(inspection->sim, inspection->capture);
    if (inspection->replay) {
        inspection->report.title = inspection->capture->name;
        set_instrument(inspection);
    }
}

int ew__inspect(const ew__options *options, void (*body)(ew__inspection *))
{
    ew__options for_outputs = *options;
    ew__inspection inspection = {.options = options};
    ew_sim_options sim_options;
    ew_error error;

    for_outputs.timescale = NULL; /* it is the capture's */
    if (ew__options_sim(options, &sim_options, &error) == EW_OK)
        inspection.outputs = ew__outputs_new(&for_outputs, &error);
    if (!inspection.outputs)
        return ew__complain(options, &error);
    inspection.interrupt = ew__interrupt_open();
    inspection.sim = ew_sim_new(&sim_options);
    if (ew__inspection_ok(&inspection))
        open_capture(&inspection);
    if (ew__inspection_ok(&inspection))
        body(&inspection);
    if (ew__inspection_ok(&inspection) && inspection.capture)
        explain_slicing(&inspection);
    inspection.report.notes = inspection.notes;

    int status = ew__outputs_finish(inspection.outputs, inspection.sim, &inspection.report);
    if (!ew__inspection_ok(&inspection) && inspection.advice) {
        ew_error_set(&error, EW_ERR_NAME, "by their behaviour:%s", inspection.advice);
        ew__complain(options, &error);
    }
    ew_sim_free(inspection.sim);
    ew__outputs_free(inspection.outputs);
    ew__interrupt_close(inspection.interrupt);
    return status;
}

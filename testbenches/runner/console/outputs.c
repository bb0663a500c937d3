/* Opens, writes and commits a command's files. */
#include "testbenches/runner/console/outputs.h"

#include "models/chip/internal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_OUTPUTS = 64 };

struct ew__outputs {
    const ew__options *options;
    ew_output *files[MOST_OUTPUTS]; /* the reports come first */
    ew_report_format formats[MOST_OUTPUTS];
    size_t count;
    ew_output *wave;
    ew_time timescale;
    bool takes_stdout;
};

bool ew__is_stdout(const char *path)
{
    return !strcmp(path, "-") || !strcmp(path, "/dev/stdout") || !strcmp(path, "/dev/fd/1");
}

ew_status ew__refuse_input(const char *output, const char *input, ew_error *error)
{
    if (!input || ew__is_stdout(output) ||
        !ew_same_file(output, strcmp(input, "-") ? input : "/dev/stdin"))
        return EW_OK;
    return ew_error_set(
        error, EW_ERR_ARGUMENT,
        "%s: this output is also an input, which it would destroy; name another file", output);
}

ew_status ew__refuse_named_inputs(const ew__options *options, const char *output, ew_error *error)
{
    ew_status status = ew__refuse_input(output, options->stimulus, error);

    for (size_t i = 0; i < options->arguments.count && !status; i++)
        status = ew__refuse_input(output, options->arguments.items[i], error);
    for (size_t i = 0; i < options->rules.count && !status; i++)
        status = ew__refuse_input(output, options->rules.items[i], error);
    return status;
}

ew_status ew__refuse_repeat(const char *output, const char *other, ew_error *error)
{
    if (!other || ew__is_stdout(output) != ew__is_stdout(other) ||
        !(ew__is_stdout(output) || ew_same_file(output, other)))
        return EW_OK;
    return ew_error_set(error, EW_ERR_ARGUMENT,
                        "%s: this output is given twice; give each its own file", output);
}

bool ew__takes_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");

    return isatty(fileno(stream)) && !(no_colour && *no_colour);
}

static ew_status check_path(const ew__outputs *outputs, const char *path, ew_error *error)
{
    ew_status status = ew__refuse_named_inputs(outputs->options, path, error);

    for (size_t i = 0; i < outputs->count && !status; i++)
        status = ew__refuse_repeat(path, ew_output_path(outputs->files[i]), error);
    if (!status && outputs->count == MOST_OUTPUTS)
        return ew_error_set(error, EW_ERR_LIMIT, "past the limit of %d outputs", MOST_OUTPUTS);
    return status;
}

static ew_output *open_file(ew__outputs *outputs, const char *path, ew_error *error)
{
    ew_output *file = check_path(outputs, path, error) ? NULL : ew_output_open(path, error);

    if (file) {
        outputs->files[outputs->count++] = file;
        outputs->takes_stdout |= ew__is_stdout(path);
    }
    return file;
}

FILE *ew__outputs_add(ew__outputs *outputs, const char *path, ew_error *error)
{
    ew_output *file = open_file(outputs, path, error);

    return file ? ew_output_stream(file) : NULL;
}

ew_status ew__outputs_protect(const ew__outputs *outputs, const char *input, ew_error *error)
{
    ew_status status = EW_OK;

    for (size_t i = 0; outputs && i < outputs->count && !status; i++)
        status = ew__refuse_input(ew_output_path(outputs->files[i]), input, error);
    return status;
}

/* Any other name gets VCD, which one of these would belie. */
static bool names_another_format(const char *path)
{
    const char *ending = strrchr(path, '.');

    return ending && ew__find_choice("csv|sr|ghw|lxt|txt|json|xml|html|png", ending + 1) >= 0;
}

static bool open_wave(ew__outputs *outputs, ew_error *error)
{
    const ew__options *options = outputs->options;
    const char *option = options->wave_timescale ? "--wave-timescale" : "--timescale";
    const char *timescale = options->wave_timescale;
    ew_error cause;

    if (!timescale && !options->stimulus && options->command->bit == EW__RUN)
        timescale = options->timescale; /* there is no capture for it to be about */
    if (!options->wave && (options->traces.count || timescale))
        return !ew_error_set(error, EW_ERR_ARGUMENT, "%s needs --wave FILE",
                             timescale ? option : "--trace");
    if (timescale && ew_time_parse(timescale, NULL, &outputs->timescale, &cause))
        return !ew_error_set(error, cause.status, "%s: %s", option, cause.message);
    if (timescale && !outputs->timescale)
        return !ew_error_set(error, EW_ERR_ARGUMENT, "%s: it must be 1 fs or more", option);
    if (!options->wave)
        return true;
    outputs->wave = open_file(outputs, options->wave, error);
    if (outputs->wave && names_another_format(options->wave))
        return !ew_error_set(error, EW_ERR_ARGUMENT,
                             "%s: not a format of --wave; end the name in .vcd, .vcd.gz or .fst",
                             options->wave);
    return outputs->wave;
}

static bool open_report(ew__outputs *outputs, const char *path, ew_error *error)
{
    ew_report_format format = EW_REPORT_TEXT;

    if (check_path(outputs, path, error) || ew_report_format_of(path, &format, error) ||
        !open_file(outputs, path, error))
        return false;
    outputs->formats[outputs->count - 1] = format;
    return true;
}

ew__outputs *ew__outputs_new(const ew__options *options, ew_error *error)
{
    ew__outputs *outputs = calloc(1, sizeof *outputs);
    bool good = true;

    if (!outputs) {
        ew_error_set(error, EW_ERR_MEMORY, "out of memory");
        return NULL;
    }
    outputs->options = options;
    for (size_t i = 0; i < options->reports.count && good; i++)
        good = open_report(outputs, options->reports.items[i], error);
    if (good && open_wave(outputs, error))
        return outputs;
    ew__outputs_free(outputs);
    return NULL;
}

bool ew__outputs_have_html(const ew__outputs *outputs)
{
    for (size_t i = 0; i < outputs->options->reports.count; i++)
        if (outputs->formats[i] == EW_REPORT_HTML)
            return true;
    return false;
}

static void trace(ew_wave *wave, ew_sim *sim, const char *pattern)
{
    ew_nearest nearest = {.typed = pattern};

    if (ew_wave_add_matching(wave, pattern))
        return;
    for (size_t i = 0; i < ew_signal_count(sim); i++)
        ew_nearest_offer(&nearest, ew_signal_name(ew_signal_at(sim, i)));
    ew__fail_unknown(sim, "--trace", "signal", &nearest);
}

ew_wave *ew__outputs_start(ew__outputs *outputs, ew_sim *sim, const char *comment)
{
    const ew__options *options = outputs->options;
    const ew_wave_options wave_options = {
        .timescale = outputs->timescale, .comment = comment, .output = outputs->wave};
    ew_wave *wave = options->wave ? ew_wave_new(sim, options->wave, &wave_options) : NULL;

    for (size_t i = 0; wave && i < options->traces.count; i++)
        trace(wave, sim, options->traces.items[i]);
    if (ew__outputs_have_html(outputs))
        ew_report_keep_waveforms(sim, (const char *const[]){"HD", "VD", NULL});
    return ew_sim_status(sim) ? NULL : wave;
}

/* The report gives way to an output that has taken standard output. */
static ew_status print_report(const ew__outputs *outputs, ew_sim *sim, ew_report_options report,
                              ew_error *error)
{
    FILE *stream = outputs->takes_stdout ? stderr : stdout;
    ew_status status = EW_OK;

    report.colour = ew__takes_colour(stream);
    errno = 0;
    if (!outputs->options->quiet)
        status = ew_report_write(sim, EW_REPORT_TEXT, &report, stream, error);
    if (outputs->options->profile)
        ew__print_profile(sim, stream);
    if (fflush(stream) || ferror(stream))
        return ew_error_set(error, EW_ERR_IO, "cannot write the report to standard output: %s",
                            errno ? strerror(errno) : "a write failed");
    return status;
}

static ew_status write_report(const ew__outputs *outputs, size_t index, ew_sim *sim,
                              const ew_report_options *report, ew_error *error)
{
    ew_output *file = outputs->files[index];
    ew_error cause;
    ew_status status =
        ew_report_write(sim, outputs->formats[index], report, ew_output_stream(file), &cause);

    if (status)
        return ew_error_set(error, status, "%s: %s", ew_output_path(file), cause.message);
    return EW_OK;
}

int ew__outputs_finish(ew__outputs *outputs, ew_sim *sim, const ew_report_options *report)
{
    const ew__options *options = outputs->options;
    ew_report_options own = *report;
    ew_error error;

    own.strict = options->strict;

    ew_status status = ew_sim_status(sim)
                           ? ew_error_set(&error, ew_sim_status(sim), "%s", ew_sim_message(sim))
                           : print_report(outputs, sim, own, &error);

    for (size_t i = 0; i < options->reports.count && !status; i++)
        status = write_report(outputs, i, sim, &own, &error);
    if (status || ew_output_commit(outputs->files, outputs->count, &error))
        return ew__complain(options, &error);
    if (own.interrupted)
        return EW__EXIT_TROUBLE;
    return ew_log_verdict(sim, own.strict).passed ? EW__EXIT_PASSED : EW__EXIT_FAILED;
}

void ew__outputs_free(ew__outputs *outputs)
{
    for (size_t i = 0; outputs && i < outputs->count; i++)
        ew_output_free(outputs->files[i]);
    free(outputs);
}

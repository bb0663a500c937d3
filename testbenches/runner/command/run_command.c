/* `edgewise run`: one run, with its waveform, its picture, a progress bar and its reports. */
#include "testbenches/runner/command/commands.h"
#include "testbenches/runner/console/progress.h"
#include "testbenches/runner/scenario/run.h"

#include <edgewise/picture.h>

typedef struct watch {
    ew__progress progress;
    ew__interrupt *interrupt;
    bool interrupted;
} watch;

static bool keep_going(void *data, ew_time now, double done)
{
    watch *state = data;

    ew__progress_update(&state->progress, done, "at %.3f s", ew_time_seconds(now));
    state->interrupted = ew__interrupt_seen(state->interrupt);
    return !state->interrupted;
}

static const char *title_of(const ew__run *run)
{
    if (run->document)
        return ew__document_name(run->document);
    return run->options->testbench ? run->options->program : run->type->name;
}

/* Says how to get the nets that a waveform leaves out; NULL if there are none. */
static const char *pixel_rate_hint(const ew__run *run)
{
    const char *first = NULL;
    const ew_net *net = NULL;
    size_t count = 0;

    for (size_t i = 0; (net = ew_board_net_at(run->board, i)); i++) {
        count += net->pixel_rate;
        first = first || !net->pixel_rate ? first : net->name;
    }
    if (!first || !run->options->wave || run->options->traces.count)
        return NULL;
    return ew_format(run->sim,
                     "The waveform leaves out %zu pixel-rate net%s. Use --trace %s for one, or "
                     "--trace '*' for all, with a short --for.",
                     count, count == 1 ? "" : "s", first);
}

static void start_wave(ew__run *run)
{
    const char *hint = pixel_rate_hint(run);
    ew_wave *wave = ew__outputs_start(run->outputs, run->sim, hint);
    const ew_net *net = NULL;

    if (!wave || run->options->traces.count)
        return;
    for (size_t i = 0; (net = ew_board_net_at(run->board, i)); i++)
        if (!net->pixel_rate)
            ew_wave_add(wave, ew_board_net(run->board, net->name), NULL);
    for (size_t i = run->board_signals; i < ew_signal_count(run->sim); i++)
        ew_wave_add(wave, ew_signal_at(run->sim, i), NULL);
    ew__run_note(run, hint);
}

static ew_status save_pictures(const ew__run *run, FILE *stream, ew_picture_format format,
                               ew_error *error)
{
    const ew_picture *picture = NULL;

    for (size_t i = 0; (picture = ew_board_picture_at(run->board, i)); i++)
        if (ew__outputs_have_html(run->outputs))
            ew_picture_attach(run->sim, picture);
    return stream ? ew_picture_write(ew_board_picture_at(run->board, 0), format, stream, error)
                  : EW_OK;
}

static int carry_out(ew__run *run, watch *state, FILE *picture, ew_picture_format format)
{
    const ew__options *options = run->options;
    ew_error error;

    if (ew__run_protect_inputs(run, &error))
        return ew__complain(options, &error);
    if (picture && !ew_board_picture_at(run->board, 0))
        ew_sim_fail(run->sim, EW_ERR_ARGUMENT, "--picture: the board %s has no camera",
                    run->type->name);
    start_wave(run);
    if (!options->quiet)
        ew__progress_start(&state->progress, 0);

    ew_status status = ew__run_execute(run, keep_going, state, &error);

    ew__progress_clear(&state->progress);
    if (status || save_pictures(run, picture, format, &error))
        return ew__complain(options, &error);
    return ew__outputs_finish(run->outputs, run->sim,
                              &(ew_report_options){.title = title_of(run),
                                                   .notes = run->notes,
                                                   .interrupted = state->interrupted});
}

int ew__run_command(const ew__options *options)
{
    watch state = {.interrupt = ew__interrupt_open()};
    ew_picture_format format = EW_PICTURE_PNG;
    FILE *picture = NULL;
    ew__run *run = NULL;
    ew_error error;
    ew__outputs *outputs = ew__outputs_new(options, &error);

    if (outputs && options->picture && !ew_picture_format_of(options->picture, &format, &error))
        picture = ew__outputs_add(outputs, options->picture, &error);
    if (outputs && (picture || !options->picture))
        run = ew__run_open(options, NULL, outputs, &error);

    int status = run ? carry_out(run, &state, picture, format) : ew__complain(options, &error);

    ew__run_free(run);
    ew__outputs_free(outputs);
    ew__interrupt_close(state.interrupt);
    return status;
}

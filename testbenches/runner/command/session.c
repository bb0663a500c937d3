/* Opens and closes a run with its waveform, its picture and its reports. */
#include "testbenches/runner/command/session.h"

static const char *title_of(const ew__run *run)
{
    if (run->document)
        return ew__document_name(run->document);
    if (run->host && !run->has_board)
        return run->host->name;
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

ew_status ew__session_open(ew__session *session, const ew__options *options, const ew__host *host,
                           ew_error *error)
{
    *session = (ew__session){.options = options,
                             .interrupt = ew__interrupt_open(),
                             .outputs = ew__outputs_new(options, error)};
    if (session->outputs && options->picture &&
        !ew_picture_format_of(options->picture, &session->format, error))
        session->picture = ew__outputs_add(session->outputs, options->picture, error);
    if (session->outputs && (session->picture || !options->picture))
        session->run = ew__run_open_hosted(options, session->outputs, host, error);

    ew__run *run = session->run;

    if (!run || ew__run_protect_inputs(run, error))
        return error->status;
    if (session->picture && !ew_board_picture_at(run->board, 0))
        ew_sim_fail(run->sim, EW_ERR_ARGUMENT, "--picture: the board %s has no camera",
                    run->type->name);
    start_wave(run);
    ew__interrupt_watch(session->interrupt, run->sim, options->program);
    if (!options->quiet)
        ew__progress_start(&session->progress, 0);
    return EW_OK;
}

bool ew__session_goes_on(void *data, ew_time now, double done)
{
    ew__session *session = data;

    ew__progress_update(&session->progress, done, "at %.3f s", ew_time_seconds(now));
    session->interrupted = ew__interrupt_seen(session->interrupt);
    return !session->interrupted;
}

static int write_results(const ew__session *session)
{
    const ew__run *run = session->run;
    ew_error error;

    if (save_pictures(run, session->picture, session->format, &error))
        return ew__complain(session->options, &error);
    return ew__outputs_finish(session->outputs, run->sim,
                              &(ew_report_options){.title = title_of(run),
                                                   .notes = run->notes,
                                                   .interrupted = session->interrupted});
}

int ew__session_close(ew__session *session, const ew_error *failure)
{
    ew__progress_clear(&session->progress);
    ew__interrupt_watch(session->interrupt, NULL, NULL);

    int status = failure ? ew__complain(session->options, failure) : write_results(session);

    ew__run_free(session->run);
    ew__outputs_free(session->outputs);
    ew__interrupt_close(session->interrupt);
    return status;
}

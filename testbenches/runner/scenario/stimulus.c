/* --stimulus: replays a capture onto the inputs whose names it has. */
#include "models/chip/internal.h"
#include "testbenches/runner/capture/commands.h"
#include "testbenches/runner/capture/inspection.h"
#include "testbenches/runner/scenario/bench.h"

#include <strings.h>

void ew__open_stimulus(ew__run *run)
{
    const ew__options *options = run->options;
    ew_error error;

    if (!options->stimulus) {
        if ((options->maps.count && !run->host) || options->threshold)
            ew_sim_fail(run->sim, EW_ERR_ARGUMENT, "%s needs --stimulus CAPTURE",
                        options->threshold ? "--threshold" : "--map");
        return;
    }

    ew_capture_options reading;
    ew_capture *capture = ew__capture_options(options, &reading, &error)
                              ? NULL
                              : ew_capture_open(options->stimulus, &reading, &error);

    if (options->timescale && options->wave && !options->wave_timescale)
        ew__run_note(run,
                     "--timescale applies to the stimulus; --wave-timescale sets the waveform's.");
    if (!capture)
        ew_sim_fail(run->sim, error.status, "%s", error.message);
    else
        run->replay = ew_replay_new(run->sim, capture);
    run->capture = run->replay ? capture : NULL;
}

static const char *source_for(const ew__run *run, const char *input)
{
    const ew__assignments *maps = &run->options->maps;

    for (size_t i = maps->count; i-- > 0;)
        if (!strcasecmp(maps->items[i].key, input))
            return maps->items[i].value;
    return run->capture && ew_capture_has(run->capture, input) ? input : NULL;
}

ew_input_use ew__stimulus_use(const ew__run *run, const char *input)
{
    const char *source = run->capture ? source_for(run, input) : NULL;

    if (!source)
        return EW_NOT_DRIVEN;
    return ew__is_plain_volts(run->capture, source) ? EW_DRIVEN_WITH_VOLTS : EW_DRIVEN;
}

static void stop(ew_process *self, void *data)
{
    (void)data;
    ew_stop(ew_process_sim(self));
}

void ew__connect_stimulus(ew__run *run)
{
    const ew__options *options = run->options;
    const char *driven = NULL;
    const char *others = NULL;
    ew_error error;

    if (!run->replay)
        return;
    for (size_t i = 0; i < options->maps.count; i++)
        if (!ew__need_input(run, options->maps.items[i].key, &error))
            ew__fail_at(run->sim, "--map", error.status, "%s", error.message);
    for (ew__input *input = run->inputs; input < run->inputs + run->input_count; input++) {
        const char *source = source_for(run, input->name);

        if (!source && input->net && input->net->alias)
            source = source_for(run, input->net->alias);
        input->replayed = source;
        if (source) {
            ew_replay_drive(run->replay, input->signal, source);
            driven = ew__join(run->sim, driven, input->name);
        } else {
            others = ew__join(run->sim, others, input->name);
        }
    }
    if (run->ends_with_stimulus)
        ew_sensitive_event(ew_process_new(ew_top(run->sim), "end of stimulus", stop, NULL,
                                          &(ew_process_options){.no_initial_run = true}),
                           ew_replay_end_event(run->replay));
    if (driven)
        ew__run_note(run, ew_format(run->sim, "%s drives %s.", run->capture->name, driven));
    else
        ew__fail_at(run->sim, run->capture->name, EW_ERR_NAME,
                    "no signal is named after an input; use --map PIN=SIGNAL. The inputs are: %s",
                    others ? others : "none");
}

void ew__note_stimulus(ew__run *run)
{
    const ew_capture_info *info = run->capture ? ew_capture_get_info(run->capture) : NULL;

    if (info && info->warning)
        ew__run_note(run, info->warning);
    if (info && info->end > ew_now(run->sim))
        ew__run_note(run,
                     ew_format(run->sim, "%s goes on after the run's end; use --for to see more.",
                               run->capture->name));
}

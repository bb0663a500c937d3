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
        if (options->maps.count || options->threshold)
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

const char *ew__stimulus_for(const ew__run *run, const char *input)
{
    const ew__assignments *maps = &run->options->maps;

    for (size_t i = maps->count; i-- > 0;)
        if (!strcasecmp(maps->items[i].key, input))
            return maps->items[i].value;
    return run->capture && ew_capture_has(run->capture, input) ? input : NULL;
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
        const char *source = ew__stimulus_for(run, input->name);

        input->replayed = source;
        if (source) {
            ew_replay_drive(run->replay, input->signal, source);
            driven = ew__join(run->sim, driven, input->name);
        } else {
            others = ew__join(run->sim, others, input->name);
        }
    }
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

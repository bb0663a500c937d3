/* The state that the readers of a scenario share: its errors, notes and inputs. */
#include "testbenches/runner/scenario/bench.h"

#include "models/chip/internal.h"

#include <string.h>
#include <strings.h>

bool ew__run_is_good(const ew__run *run)
{
    return !ew__document_status(run->document, NULL) && !ew_sim_status(run->sim);
}

void ew__run_note(ew__run *run, const char *note)
{
    for (size_t i = 0; i < EW__MOST_NOTES; i++) {
        if (!run->notes[i]) {
            run->notes[i] = note;
            return;
        }
    }
}

void ew__list_input(ew__run *run, ew__input input)
{
    if (ew_reserve(run->sim, (void *)&run->inputs, &run->input_capacity, run->input_count + 1,
                   sizeof input))
        run->inputs[run->input_count++] = input;
}

ew__input *ew__need_input(ew__run *run, const char *name, ew_error *error)
{
    ew_nearest nearest = {.typed = name};

    for (size_t i = 0; i < run->input_count; i++)
        if (!strcmp(run->inputs[i].name, name))
            return &run->inputs[i];
    for (size_t i = 0; i < run->input_count; i++) {
        if (!strcasecmp(run->inputs[i].name, name))
            return &run->inputs[i];
        ew_nearest_offer(&nearest, run->inputs[i].name);
    }
    for (size_t i = 0; i < run->input_count; i++)
        if (run->inputs[i].net && run->inputs[i].net->alias &&
            !strcasecmp(run->inputs[i].net->alias, name))
            return &run->inputs[i];

    const ew__net *net = ew__net_find(run->board, name);

    if (net)
        ew_error_set(error, EW_ERR_PORT,
                     "%s is an output of %s, and only a board's inputs can be driven; "
                     "to force it, hold it under 'faults:'",
                     net->info.name, net->chip ? net->chip->name : "a part of the board");
    else
        ew__explain_unknown(error, "input pin", &nearest);
    return NULL;
}

/* What info, check and compare share: a capture, a simulation to replay it in, and the reports.
 * Every failure is the simulation's error, so the steps may be called unchecked. */
#ifndef EDGEWISE_RUNNER_CAPTURE_INSPECTION_H
#define EDGEWISE_RUNNER_CAPTURE_INSPECTION_H

#include "kernel/wave/capture.h"
#include "testbenches/runner/console/options.h"

#include <edgewise/report.h>
#include <edgewise/sim.h>

typedef struct ew__inspection {
    const ew__options *options;
    ew_sim *sim;
    ew_capture *capture; /* the simulation closes it */
    ew_replay *replay;
    struct ew__outputs *outputs;
    struct ew__interrupt *interrupt;

    ew_report_options report;
    const char **notes;
    size_t note_count, note_capacity;

    const char **map_keys; /* those that would have meant something */
    size_t map_key_count, map_key_capacity;

    ew_assignment *found; /* the signals that were chosen for pins */
    size_t found_count, found_capacity;
    struct ew__sketches *sketches; /* once the choice has needed them */
    const char *advice;            /* lines to print after an error, or NULL */
} ew__inspection;

/* Opens the capture and the outputs, calls `body` if that went well, and writes the reports.
 * Returns the exit status. */
int ew__inspect(const ew__options *options, void (*body)(ew__inspection *));

static inline bool ew__inspection_ok(const ew__inspection *inspection)
{
    return ew_sim_status(inspection->sim) == EW_OK;
}

/* Makes `error` the simulation's, unless `status` is EW_OK. Returns whether it is. */
bool ew__inspection_accept(ew__inspection *inspection, ew_status status, const ew_error *error);

/* Adds a line for the reader to the reports. */
void ew__inspection_note(ew__inspection *inspection, const char *format, ...) EW_PRINTF(2, 3);

/* Reads an option's time, and leaves `time` alone if `text` is NULL. */
void ew__inspection_time(ew__inspection *inspection, const char *option, const char *text,
                         ew_time *time);

/* Replays the capture to its end, and finishes the simulation. */
void ew__inspection_run(ew__inspection *inspection);

/* wiring.c */

/* One of a testbench's own types, or else a built-in one; or NULL. */
const ew_chip_type *ew__find_type(const ew__inspection *inspection, const char *name);

/* What the testbench gives a chip of this type for ew_chip_data(), or NULL. */
void *ew__own_data(const ew__inspection *inspection, const ew_chip_type *type);

/* Offers the names of a testbench's own types. */
ew_nearest *ew__offer_own_types(const ew__inspection *inspection, ew_nearest *nearest);

/* Whether --set gives the standard, which is then stored. */
bool ew__given_standard(ew_sim *sim, const ew__assignments *settings, ew_standard *standard);

/* Refuses a --set that is not `standard`, a figure of one of the types, or accepted by `other`. */
void ew__refuse_unknown_figures(ew__inspection *inspection, const ew_chip_type *const *types,
                                size_t count, ew_nearest *offer_others(void *, ew_nearest *),
                                void *data);

/* What --map gives for a name, or NULL. */
const char *ew__mapped_source(ew__inspection *inspection, const char *name);

/* Whether a source is volts as they reached a pin. A threshold or an inversion from the user says
 * that they stand for logic instead, as before a level shifter. */
bool ew__is_plain_volts(const ew_capture *capture, const char *source);

/* The captured signal for a pin, from --map, a choice, or its own or its net's name; NULL if there
 * is none. Stores what a report should call it. */
const char *ew__pin_source(ew__inspection *inspection, const ew_pin *pin, const char **name);

/* The signal called `name`, made now and driven from `source` if it is new. A NULL name makes a
 * private one. */
ew_signal *ew__captured_signal(ew__inspection *inspection, const char *name, const char *source,
                               ew_signal_kind kind);

/* Refuses a --map whose pin was never asked for. */
void ew__refuse_unknown_maps(ew__inspection *inspection);

/* "A, B, C", for messages; `list` starts as NULL. */
const char *ew__join(ew_sim *sim, const char *list, const char *name);

#endif

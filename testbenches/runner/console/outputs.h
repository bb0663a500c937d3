/* The files that one command writes, and its verdict.
 *
 * They are opened before any work is spent, and none takes the place of an earlier file until all
 * are whole. No two may be one file, and none may be an input. */
#ifndef EDGEWISE_RUNNER_OUTPUTS_H
#define EDGEWISE_RUNNER_OUTPUTS_H

#include "testbenches/runner/console/options.h"

#include <edgewise/report.h>
#include <edgewise/wave.h>

typedef struct ew__outputs ew__outputs;

/* Opens --report and --wave. The arguments, --stimulus and --rules are inputs. NULL on failure. */
ew__outputs *ew__outputs_new(const ew__options *options, ew_error *error);

/* Opens another output; NULL on failure. */
FILE *ew__outputs_add(ew__outputs *outputs, const char *path, ew_error *error);

/* Refuses an input that is among the outputs so far. */
ew_status ew__outputs_protect(const ew__outputs *outputs, const char *input, ew_error *error);

bool ew__outputs_have_html(const ew__outputs *outputs);

/* Once the circuit is built: keeps waveforms for HTML, and starts --wave with what --trace picks.
 * Without --trace the caller adds the usual signals. NULL without --wave, or after a failure, which
 * is the simulation's. */
ew_wave *ew__outputs_start(ew__outputs *outputs, ew_sim *sim, const char *comment);

/* After ew_finish(): prints the report and --profile, writes the reports and commits every file.
 * It fills in `strict` and `colour`, prints any error, and returns the exit status. */
int ew__outputs_finish(ew__outputs *outputs, ew_sim *sim, const ew_report_options *report);

/* After the simulation is freed. Discards whatever was not committed. */
void ew__outputs_free(ew__outputs *outputs);

/* What a sweep shares, as it opens its reports only at its end. */

bool ew__is_stdout(const char *path);
bool ew__takes_colour(FILE *stream);

/* Each fails if `output` would replace an input or another output, which may be NULL. The named
 * inputs are the arguments, --stimulus and --rules. */
ew_status ew__refuse_input(const char *output, const char *input, ew_error *error);
ew_status ew__refuse_named_inputs(const ew__options *options, const char *output, ew_error *error);
ew_status ew__refuse_repeat(const char *output, const char *other, ew_error *error);

/* profile.c */
void ew__print_profile(ew_sim *sim, FILE *stream);

#endif

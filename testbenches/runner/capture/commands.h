/* The commands that read a capture. */
#ifndef EDGEWISE_RUNNER_CAPTURE_COMMANDS_H
#define EDGEWISE_RUNNER_CAPTURE_COMMANDS_H

#include "testbenches/runner/console/options.h"

#include <edgewise/wave.h>

int ew__info_command(const ew__options *options);
int ew__check_command(const ew__options *options);
int ew__compare_command(const ew__options *options);

/* --timescale and --threshold. */
ew_status ew__capture_options(const ew__options *options, ew_capture_options *capture,
                              ew_error *error);

#endif

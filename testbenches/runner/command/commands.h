/* The commands of this folder, and the main() that chooses among all of them. */
#ifndef EDGEWISE_RUNNER_COMMANDS_H
#define EDGEWISE_RUNNER_COMMANDS_H

#include "testbenches/runner/console/options.h"

/* The row of `run`, for a host that takes its options. */
const ew__command *ew__command_to_run(void);

/* Fails if the options' command has too few arguments, or too many. */
ew_status ew__count_arguments(const ew__options *options, ew_error *error);

int ew__run_command(const ew__options *options);
int ew__describe_command(const ew__options *options);

#endif

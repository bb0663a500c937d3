/* The commands of this folder, and the main() that chooses among all of them. */
#ifndef EDGEWISE_RUNNER_COMMANDS_H
#define EDGEWISE_RUNNER_COMMANDS_H

#include "testbenches/runner/console/options.h"

int ew__run_command(const ew__options *options);
int ew__describe_command(const ew__options *options);

#endif

/* The commands that read a capture. */
#ifndef EDGEWISE_RUNNER_CAPTURE_COMMANDS_H
#define EDGEWISE_RUNNER_CAPTURE_COMMANDS_H

#include "testbenches/runner/options.h"

int ew__info_command(const ew__options *options);
int ew__check_command(const ew__options *options);
int ew__compare_command(const ew__options *options);

#endif

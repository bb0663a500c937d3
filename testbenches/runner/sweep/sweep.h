/* The commands `sweep` and `merge`. Each returns its exit status. */
#ifndef EDGEWISE_SWEEP_SWEEP_H
#define EDGEWISE_SWEEP_SWEEP_H

#include "testbenches/runner/console/options.h"

int ew__sweep_command(const ew__options *options);
int ew__merge_command(const ew__options *options);

#endif

/* The message that a task's arguments make, as for $display. */
#ifndef EDGEWISE_RUNNER_VPI_DISPLAY_H
#define EDGEWISE_RUNNER_VPI_DISPLAY_H

#include "testbenches/runner/vpi/variable.h"

#include <stdio.h>

/* Uses up `arguments`, an iterator or NULL. Unlike $display, it pads a decimal number only if asked
 * to, and gives %t with its unit, as no module can learn what $timeformat has set. */
void ew__verilog_display(FILE *stream, vpiHandle scope, vpiHandle arguments);

#endif

/* The part of the LC9931B's monitor that judges whether its clocks run at all. */
#ifndef EDGEWISE_LC9931B_RUNNING_H
#define EDGEWISE_LC9931B_RUNNING_H

#include <edgewise/chip.h>

void ew__lc9931b_watch_running(ew_chip *chip, ew_signal *const *pins);

#endif

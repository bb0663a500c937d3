/* What firmware and the buses do with a line. */
#ifndef EDGEWISE_FIRMWARE_LINE_H
#define EDGEWISE_FIRMWARE_LINE_H

#include <edgewise/buses.h>

/* Whether a line is of this kind. If not, the simulation has failed, with `what` in the message. */
bool ew__line_suits(ew_process *self, ew_line line, ew_signal_kind kind, const char *what);

/* The same for a line that is to be driven with logic. */
bool ew__line_takes_logic(ew_process *self, ew_line line, const char *what);

/* The same for a bus, which may not be NULL; and for a buffer, which may if `count` is 0. */
bool ew__bus_suits(ew_process *self, const void *bus);
bool ew__buffer_suits(ew_process *self, const void *bytes, size_t count);

/* Does nothing if it is not connected. */
void ew__line_drive(ew_line line, ew_logic level);

/* One cycle of `hertz`, or of `usual` if that is 0, rounded up. After a failure, 0. */
ew_time ew__period_of(ew_process *self, double hertz, double usual, const char *what);

/* After a failure: waits, which does not return, lest the caller try again for ever. */
ew_reply ew__give_up(ew_process *self);

#endif

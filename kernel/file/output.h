/* What the waveform writers and the command need beyond the public calls on outputs. */
#ifndef EDGEWISE_WAVE_OUTPUT_H
#define EDGEWISE_WAVE_OUTPUT_H

#include <edgewise/file.h>

/* Records a failure, as an errno value, so that the output can never be committed. */
ew_status ew__output_fail(ew_output *output, int cause, ew_error *error);

/* Fills the place of any standard stream that is closed. Otherwise the next file to be opened would
 * take it, and get what is printed; and libuv aborts rather than close one. */
void ew__reserve_standard_streams(void);

#endif

/* What the waveform writers need from an ew_output beyond its public calls. */
#ifndef EDGEWISE_WAVE_OUTPUT_H
#define EDGEWISE_WAVE_OUTPUT_H

#include <edgewise/file.h>

/* Records a failure, as an errno value, so that the output can never be committed. */
ew_status ew__output_fail(ew_output *output, int cause, ew_error *error);

#endif

/* Where a waveform's text goes: in blocks, to a thread that writes, compresses or converts them
 * while the simulation carries on. */
#ifndef EDGEWISE_WAVE_SINK_H
#define EDGEWISE_WAVE_SINK_H

#include <edgewise/file.h>

enum { EW__SINK_BLOCK = 1 << 18 };

typedef struct ew__sink ew__sink;

/* The ending of the output's path chooses plain text, gzip or FST. NULL on failure. */
ew__sink *ew__sink_open(ew_output *output, ew_error *error);

/* The block to fill. */
char *ew__sink_block(ew__sink *sink);

/* Hands the block over and makes another one current. It reports earlier blocks' failures. */
ew_status ew__sink_send(ew__sink *sink, size_t size, ew_error *error);

/* Waits until everything is in the output. */
ew_status ew__sink_finish(ew__sink *sink, ew_error *error);
void ew__sink_free(ew__sink *sink);

#endif

/* The text of a VCD, written straight into a sink's blocks. A failure is the simulation's error,
 * and later text is dropped. */
#ifndef EDGEWISE_WAVE_VCD_TEXT_H
#define EDGEWISE_WAVE_VCD_TEXT_H

#include "kernel/wave/sink.h"

#include <edgewise/wave.h>

/* One variable of a waveform. */
typedef struct ew__trace {
    ew_signal *signal;
    uint64_t latest, written; /* the signal's raw value; for a vector, a count of its changes */
    ew_signal_kind kind;
    unsigned width;
    char ending[7]; /* its identifier and a line end */
    uint8_t ending_size;
    char *bits; /* a vector's latest value */
    char *name;
} ew__trace;

typedef struct ew__vcd_text {
    ew_sim *sim;
    ew__sink *sink;
    char *at, *full;     /* any one line of bounded length fits before `full` is passed */
    char octets[256][8]; /* each byte in binary */
} ew__vcd_text;

void ew__vcd_begin(ew__vcd_text *text, ew_sim *sim, ew__sink *sink);

/* Declares the traces, and gives each its identifier. */
void ew__vcd_put_header(ew__vcd_text *text, const ew_wave_options *options, ew__trace *traces,
                        size_t count);
void ew__vcd_put(ew__vcd_text *text, const char *words);
void ew__vcd_put_time(ew__vcd_text *text, uint64_t tick);

/* Writes each trace whose latest value is not yet written. */
void ew__vcd_put_changes(ew__vcd_text *text, ew__trace *traces, size_t count);
void ew__vcd_flush(ew__vcd_text *text);

#endif

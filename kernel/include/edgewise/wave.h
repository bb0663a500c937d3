/* Waveforms: writing a simulation's signals to a file, and reading a capture back onto signals. */
#ifndef EDGEWISE_WAVE_H
#define EDGEWISE_WAVE_H

#include <edgewise/file.h>
#include <edgewise/signal.h>
#include <edgewise/slicer.h>

EW_BEGIN_DECLS

/* A waveform records the value that each of its signals has settled to at each time. */
typedef struct ew_wave ew_wave;

typedef struct ew_wave_options {
    ew_time timescale;   /* a power of ten; 1 ps by default. Times are rounded to the nearest. */
    const char *scope;   /* the name of the outermost scope; "top" by default */
    const char *comment; /* for the file's header */

    /* An output already open on the path, which the caller commits after ew_finish() and frees
     * after the simulation. Without one, ew_finish() commits unless the simulation has failed. */
    ew_output *output;
} ew_wave_options;

/* Writes VCD; gzipped if the path ends in ".gz", and FST, through vcd2fst, if in ".fst". A failed
 * write is an error of the simulation. */
ew_wave *ew_wave_new(ew_sim *sim, const char *path, const ew_wave_options *options);

/* Adds a signal, before the start. Dots in `name` make scopes; NULL gives the signal's own name.
 * Adding it again under the same name does nothing. A traced clock costs each of its edges. */
ew_status ew_wave_add(ew_wave *wave, ew_signal *signal, const char *name);

/* Adds each signal whose full name, or the part of it after any dot, matches a shell pattern.
 * Returns how many match. */
size_t ew_wave_add_matching(ew_wave *wave, const char *pattern);

/* A capture is a waveform file, read once from start to end in bounded memory: VCD or CSV, gzipped
 * or not, FST, a sigrok session, a SPICE raw file or Saleae's binary export. The content tells
 * which. VCD and FST keep their own times, and the others begin at time 0. */
typedef struct ew_capture ew_capture;

typedef struct ew_capture_options {
    ew_time timescale; /* replaces the unit of the file's times, or its sample period */

    /* Where volts are sliced into a bit, for probes that do not say. */
    bool has_threshold;
    double threshold;
} ew_capture_options;

/* Reads as far as the signals' declarations. NULL on failure. */
ew_capture *ew_capture_open(const char *path, const ew_capture_options *options, ew_error *error);
void ew_capture_close(ew_capture *capture);

typedef enum ew_variable_kind {
    EW_VARIABLE_LOGIC,
    EW_VARIABLE_REAL,
    EW_VARIABLE_EVENT,
    EW_VARIABLE_TEXT
} ew_variable_kind;

typedef struct ew_variable {
    const char *name; /* its scopes and its own name, joined by dots, without a range of bits */
    ew_variable_kind kind;
    unsigned width;
} ew_variable;

typedef struct ew_capture_info {
    const char *format; /* "VCD", "CSV", "FST", "sigrok" and so on */
    size_t variable_count;
    ew_time resolution;    /* the smallest step that its times can take */
    ew_time sample_period; /* how far off an edge may be; 0 for a simulator's dump */
    bool exact_clock;      /* Edgewise wrote it, so no instrument's clock was involved */
    ew_time start, end;    /* the first and last times read so far */
    const char *warning;   /* what was wrong but could be read past, so far, or NULL */
    bool exact_order; /* nothing says that it was sampled, so edges that share a time came together
                       */
} ew_capture_info;

/* Both are valid until the capture is closed. An index past the count gives NULL. */
const ew_capture_info *ew_capture_get_info(const ew_capture *capture);
const ew_variable *ew_capture_variable_at(const ew_capture *capture, size_t index);

/* A probe is what is read from a capture: a variable or one bit of it, as a kind of signal. */
typedef struct ew_probe {
    size_t variable;
    ew_signal_kind kind; /* EW_BIT, EW_INT (the low 64 bits, with Z and X as 0) or EW_REAL */
    unsigned bit;        /* for EW_BIT; 0 is the least significant */
    bool inverted;

    /* Where volts are sliced into a bit. By default that is halfway between the two levels. */
    bool has_threshold;
    double threshold;

    /* For EW_BIT: the kind of signal that is expected if the variable is volts, or NULL. */
    const ew_slicer *slicer;
    bool is_level; /* a bus's value is sliced as volts are, even with no threshold */
} ew_probe;

/* Finds the probe that `text` names, in any letter case: "hd", "tb.dut.hd", "bus[3]", "!hd" or
 * "~hd" to invert, "CH1@1.4" to give a threshold. If the name is missing or ambiguous, the status
 * is EW_ERR_NAME and the message lists the candidates. */
ew_status ew_capture_find(const ew_capture *capture, const char *text, ew_signal_kind kind,
                          ew_probe *probe, ew_error *error);

/* Whether ew_capture_find() has one or more candidates for `text`. */
bool ew_capture_has(const ew_capture *capture, const char *text);

/* Asks for a probe's changes, before the first read. Probes are numbered from 0 as they are added.
 * Variables without one are skipped at little cost. */
ew_status ew_capture_add_probe(ew_capture *capture, const ew_probe *probe, ew_error *error);

typedef struct ew_probe_change {
    ew_time time;
    size_t probe;
    union {
        ew_logic level;
        uint64_t integer;
        double real;
    } value;
} ew_probe_change;

/* The next changes in order of time, valid until the next call; a count of 0 is the end. A probe
 * gives its first value and then each new value that it has settled to. */
ew_status ew_capture_read(ew_capture *capture, const ew_probe_change **changes, size_t *count,
                          ew_error *error);

/* A replay drives signals from a capture as the simulation runs. Values at the capture's start are
 * initial values, without an edge, and the last ones stay when it ends. A fault in the file is an
 * error of the simulation. */
typedef struct ew_replay ew_replay;

/* The simulation takes over the capture, which must have no probes, and closes it. */
ew_replay *ew_replay_new(ew_sim *sim, ew_capture *capture);

/* Before the start, drives a bit, an integer or a real from what ew_capture_find() finds. A name
 * that recurs in nested scopes, as a port's does, is ambiguous only if its variables differ. */
ew_status ew_replay_drive(ew_replay *replay, ew_signal *signal, const char *source);

/* The same, with a slicer for the probe. It takes a whole bus, such as a DAC's, as a level. */
ew_status ew_replay_drive_sliced(ew_replay *replay, ew_signal *signal, const char *source,
                                 const ew_slicer *slicer);

/* Fires a femtosecond after the capture's last time, when its last changes have been judged. */
ew_event *ew_replay_end_event(ew_replay *replay);

EW_END_DECLS
#endif

/* Reports of a simulation's log, for people and for programs. doc/reports.md has the formats.
 *
 * Names may hold any bytes: they stay text in every format, and bytes that are not UTF-8 are read
 * as Windows-1252. No format depends on the locale. */
#ifndef EDGEWISE_REPORT_H
#define EDGEWISE_REPORT_H

#include <edgewise/time.h>
#include <stdio.h>

EW_BEGIN_DECLS

typedef enum ew_report_format {
    EW_REPORT_TEXT,  /* .txt: what a terminal shows */
    EW_REPORT_JSON,  /* .json */
    EW_REPORT_JUNIT, /* .xml: a test case for each rule */
    EW_REPORT_HTML   /* .html or .htm: one page that needs no other file */
} ew_report_format;

/* Chooses by the extension, in any letter case. "-" and /dev/stdout mean JSON. */
ew_status ew_report_format_of(const char *path, ew_report_format *format, ew_error *error);

/* What was seen of one signal of a capture. Figures that are not known are 0. */
typedef struct ew_report_signal {
    const char *name;
    unsigned width;
    uint64_t rises, falls; /* settled changes of a 1-bit signal from 0 to 1, and from 1 to 0 */
    uint64_t changes;
    double hertz;
    ew_time least_high, most_high, least_low, most_low; /* widths of whole pulses */
} ew_report_signal;

typedef struct ew_report_options {
    const char *title;        /* what was run or judged, such as a file's name */
    const char *const *notes; /* hints for the reader: NULL, or a list that ends with NULL */
    bool strict;              /* warnings fail the verdict */
    bool interrupted;         /* the run was cut short from outside */
    bool colour;              /* for text on a terminal */

    /* If not NULL, the report lists these, and text gives no verdict unless there are rules. */
    const ew_report_signal *signals;
    size_t signal_count;
} ew_report_options;

/* Before the run: keeps a short history of each named signal, so that an HTML report can draw
 * the waveforms around each violation. Computed clocks stay computed, and memory is bounded.
 * `context` is NULL, or a NULL-ended list of signals' names to draw below those of every
 * violation; names that no signal has are ignored. */
ew_status ew_report_keep_waveforms(ew_sim *sim, const char *const *context);

/* Writes the report, normally after ew_finish(). The run ends at ew_now(). */
ew_status ew_report_write(ew_sim *sim, ew_report_format format, const ew_report_options *options,
                          FILE *stream, ew_error *error);

/* The same to a file, in the format of its extension. A failure leaves an earlier file whole. */
ew_status ew_report_save(ew_sim *sim, const char *path, const ew_report_options *options,
                         ew_error *error);

EW_END_DECLS
#endif

/* The short phrases that several formats share, and printing users' text so that it stays text. */
#ifndef EDGEWISE_REPORT_PHRASE_H
#define EDGEWISE_REPORT_PHRASE_H

#include "kernel/report/document.h"

/* Returned by value, for use within one expression. */
typedef struct ew__phrase {
    char text[256];
} ew__phrase;

/* Text that does not fit is cut between characters. */
ew__phrase ew__phrase_format(const char *format, ...) EW_PRINTF(1, 2);

/* "4.7 µs", "300 mV", "0.04 %", "18 lines". */
ew__phrase ew__phrase_quantity(double value, const char *unit);

/* The same, with enough digits to tell it from its neighbours `step` away on an axis. */
ew__phrase ew__phrase_tick(double value, double step, const char *unit);

/* "4.7 µs", or "4.6 µs to 4.8 µs" if the two read differently. */
ew__phrase ew__phrase_range(double least, double most, const char *unit);

/* Whether two figures are the same to the digits that are shown, so a plot would tell nothing. */
bool ew__reads_alike(double first, double second);

/* With one decimal: "30.0 µs". */
ew__phrase ew__phrase_offset(ew_time offset);

/* Of a violation or an instance: its time, to the picosecond. */
ew__phrase ew__phrase_instant(const json_t *item);

/* Of a violation: that, or "34.477 ms: frame 2, line 18 + 30.0 µs (34.476923 ms)". */
ew__phrase ew__phrase_when(const json_t *violation);

/* Of a report: its seed, or nothing for the usual 0. */
ew__phrase ew__phrase_seed(const json_t *document);

/* "1,000,000"; "1 error", "2 errors". */
ew__phrase ew__phrase_number(uint64_t number);
ew__phrase ew__phrase_count(uint64_t count, const char *noun);

/* Of a report: "2 errors, 1 waived in 133.47 ms". */
ew__phrase ew__phrase_outcome(const json_t *document);

/* The document's verdict; but "uncertain" for a pass that has no certain value. */
const char *ew__shown_verdict(const json_t *document);

/* Of a measurement: "at most 150 ns", or nothing if it has no limits. */
ew__phrase ew__phrase_limits(const json_t *measurement);
bool ew__outside_limits(const json_t *measurement);

/* Of a violation: "measured 4.2 µs, limit 4.6 µs", or nothing if it has no figures. */
ew__phrase ew__phrase_figures(const json_t *violation);

/* A column of the table of a capture's signals, after their names. */
enum { EW__SIGNAL_COLUMNS = 6 };

const char *ew__signal_heading(size_t column);
ew__phrase ew__phrase_signal(const json_t *signal, size_t column);

/* How many characters UTF-8 text has. */
size_t ew__text_width(const char *text);

typedef enum ew__escaping {
    EW__PLAIN, /* control characters, which could command a terminal, are replaced */
    EW__MARKUP /* also safe in XML and HTML, in content and in quoted attributes */
} ew__escaping;

/* As fprintf(), but each "%s" is made UTF-8 and escaped. The only other conversions are "%zu",
 * "%d", "%.1f" and "%%". */
void ew__print(FILE *stream, ew__escaping escaping, const char *format, ...) EW_PRINTF(3, 4);

#define ew__print_plain(stream, ...) ew__print(stream, EW__PLAIN, __VA_ARGS__)
#define ew__print_markup(stream, ...) ew__print(stream, EW__MARKUP, __VA_ARGS__)

#endif

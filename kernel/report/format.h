/* What each report format provides, and the parts of formats that sweeps reuse. */
#ifndef EDGEWISE_REPORT_FORMAT_H
#define EDGEWISE_REPORT_FORMAT_H

#include "kernel/report/phrase.h"

#include <locale.h>

typedef struct ew__report_writer {
    const char *extensions[2];

    /* Adds what only this format shows; may be NULL. Both return false if out of memory. */
    bool (*enrich)(json_t *document, ew_sim *sim);
    bool (*write)(FILE *stream, const json_t *document, bool colour);
} ew__report_writer;

const ew__report_writer *ew__text_writer(void);
const ew__report_writer *ew__json_writer(void);
const ew__report_writer *ew__junit_writer(void);
const ew__report_writer *ew__html_writer(void);

/* A violation, or a row of them, as a compiler would put it, in several lines. */
void ew__print_violation(FILE *stream, ew__escaping escaping, const json_t *violation, bool colour);

/* A severity, a verdict or a run's status in its terminal colour; `word` is what is shown. */
void ew__print_coloured(FILE *stream, const char *kind, const char *word, bool colour);

/* "PASS", "FAIL", ... */
const char *ew__verdict_word(const char *verdict);

/* A cell of a table, and a column's width once it holds `text`. One long entry must not push a
 * whole column off the screen, and is left out of that. */
void ew__print_padded(FILE *stream, const char *text, size_t width);
size_t ew__widen(size_t width, const char *text);

/* A list in filled, indented lines. Start from {.stream}, and end the last line yourself. */
typedef struct ew__filler {
    FILE *stream;
    size_t column;
} ew__filler;

void ew__fill(ew__filler *filler, const char *item);

/* How many of the cover points among `rules` were hit, and how often; nothing if there are none. */
void ew__print_cover(FILE *stream, json_t *rules);

typedef struct ew__junit_totals {
    size_t tests, failures, errors, skipped;
    bool interrupted; /* which adds a test case with an error */
} ew__junit_totals;

/* What goes before and after the test cases. `interruption` is NULL or that case's message. */
void ew__junit_begin(FILE *stream, const char *title, ew__junit_totals totals);
void ew__junit_end(FILE *stream, const char *interruption);

/* Between these two calls, the host program's locale cannot put commas into this thread's numbers.
 * Entering fails only for want of memory. */
typedef struct ew__neutral_locale {
    locale_t neutral, callers;
} ew__neutral_locale;

bool ew__neutral_locale_enter(ew__neutral_locale *locale);
void ew__neutral_locale_leave(ew__neutral_locale *locale);

#endif

/* What each report format provides, and the parts of formats that sweeps reuse. */
#ifndef EDGEWISE_REPORT_FORMAT_H
#define EDGEWISE_REPORT_FORMAT_H

#include "kernel/report/phrase.h"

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

/* A violation as a compiler would put it, in several lines. */
void ew__print_violation(FILE *stream, ew__escaping escaping, const json_t *violation, bool colour);

/* A severity, a verdict or a run's status in its terminal colour; `word` is what is shown. */
void ew__print_coloured(FILE *stream, const char *kind, const char *word, bool colour);

/* "PASS", "FAIL", ... */
const char *ew__verdict_word(const char *verdict);

#endif

/* A sweep's reports. Runs stream from the journal through every format at once, so memory does not
 * grow with their size. */
#ifndef EDGEWISE_SWEEP_PUBLISH_H
#define EDGEWISE_SWEEP_PUBLISH_H

#include "testbenches/runner/sweep/digest.h"

#include <edgewise/file.h>

/* Each may be NULL, and gives false if out of memory. The digest is complete only for `end`. */
typedef struct ew__sweep_writer {
    bool (*begin)(FILE *stream, const ew__digest *digest);
    bool (*run)(FILE *stream, const ew__digest *digest, const json_t *run, bool first);
    bool (*end)(FILE *stream, const ew__digest *digest, bool colour);
} ew__sweep_writer;

const ew__sweep_writer *ew__sweep_text_writer(void);
const ew__sweep_writer *ew__sweep_json_writer(void);
const ew__sweep_writer *ew__sweep_junit_writer(void);
const ew__sweep_writer *ew__sweep_html_writer(void);

typedef struct ew__results {
    const ew__plan *plan;
    const ew__journal *journal;
    json_t *margin; /* a margin search's finding, or NULL */
    bool interrupted;
} ew__results;

typedef struct ew__destination {
    ew_report_format format;
    FILE *stream;
    bool colour;
} ew__destination;

ew_status ew__results_write(const ew__results *results, const ew__destination *destinations,
                            size_t count, ew_error *error);

/* Finds a report that cannot be written, or would replace an input, before any work is spent. It
 * leaves no file behind. `plan` may be NULL. */
ew_status ew__reports_check(const ew__options *options, const ew__plan *plan, ew_error *error);

/* Saves the reports, all or none, and prints the summary. */
ew_status ew__results_publish(const ew__results *results, const ew__options *options,
                              ew_error *error);

int ew__results_exit_status(const ew__results *results);

#endif

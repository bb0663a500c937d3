/* A report's violations as rows for people, in which the repeats of one fault are one row. */
#ifndef EDGEWISE_REPORT_FOLD_H
#define EDGEWISE_REPORT_FOLD_H

#include "kernel/report/phrase.h"

/* A row is a copy of the first of its violations, with the others in the array "repeats". */
typedef struct ew__rows {
    json_t *in_time; /* an array of them all */
    json_t *by_rule; /* an object with an array for each rule that has any */
} ew__rows;

/* False if out of memory. The rows must be freed even then. */
bool ew__rows_fold(ew__rows *rows, const json_t *document);
void ew__rows_free(ew__rows *rows);

/* How many violations a row stands for. */
size_t ew__row_size(const json_t *row);

/* "Again at 2 µs and 3 µs.", or nothing for a row of one. */
ew__phrase ew__phrase_repeats(const json_t *row);

/* The violation of a rule's rows that is furthest past its limit, of those that count; or NULL. */
const json_t *ew__worst_row(const json_t *rows);

#endif

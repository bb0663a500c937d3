/* Reads a JSON file one value at a time, so that a report of any size needs the memory of one run.
 * It only finds where each value ends; Jansson parses it. A splitter keeps its first error. */
#ifndef EDGEWISE_SWEEP_SPLITTER_H
#define EDGEWISE_SWEEP_SPLITTER_H

#include "kernel/file/input.h"
#include "kernel/report/document.h"

typedef struct ew__splitter {
    ew__input *input;
    char block[BUFSIZ];
    size_t at, size;
    size_t line, column;

    char *value;
    size_t capacity;

    ew_status status;
    ew_error *error;
} ew__splitter;

/* Close it even if opening failed. */
void ew__splitter_open(ew__splitter *splitter, const char *path, ew_error *error);
void ew__splitter_close(ew__splitter *splitter);

/* Records "FILE:LINE:COLUMN: message" unless there is an error already. */
void ew__splitter_fail(ew__splitter *splitter, const char *format, ...) EW_PRINTF(2, 3);

/* Steps over `mark`, or EOF, if it is next after white space. */
bool ew__splitter_accept(ew__splitter *splitter, int mark);
void ew__splitter_expect(ew__splitter *splitter, int mark);

/* After the opening bracket of an object or an array: whether another item comes before `closer`.
 * `*count` starts at 0. False after an error. */
bool ew__splitter_more(ew__splitter *splitter, int closer, size_t *count);

/* NULL after an error. */
json_t *ew__splitter_value(ew__splitter *splitter);

#endif

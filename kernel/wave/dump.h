/* What VCD and FST share: names that are built from scopes, and what a writer says of itself. */
#ifndef EDGEWISE_WAVE_DUMP_H
#define EDGEWISE_WAVE_DUMP_H

#include "kernel/wave/capture.h"

enum { EW__LONGEST_NAME = 1 << 16, EW__DEEPEST_SCOPE = 1024 };

/* Starts as zeros but for `capture`. */
typedef struct ew__dump {
    ew_capture *capture;
    ew_error excess; /* a limit that was passed, without its place */
    bool has_writer; /* its version names one */
    bool from_simulator;

    size_t depth;
    size_t scope_sizes[EW__DEEPEST_SCOPE]; /* of `name` outside each open scope */
    size_t scopes_size, name_size;
    char name[EW__LONGEST_NAME]; /* the open scopes, each followed by a dot, and the words so far */
} ew__dump;

/* Adds to the name of the next scope or variable. */
void ew__dump_add_word(ew__dump *dump, ew__slice word);

void ew__dump_enter_scope(ew__dump *dump);
void ew__dump_leave_scope(ew__dump *dump);

/* The declaration has its kind, width and channel. */
ew_status ew__dump_declare(ew__dump *dump, ew__declaration declared, ew_error *error);

void ew__dump_read_version(ew__dump *dump, ew__slice text);
void ew__dump_read_comment(ew__dump *dump, ew__slice text);

/* Gives the capture its resolution and its sample period. */
void ew__dump_conclude(const ew__dump *dump, ew_time timescale);

#endif

/* A dump's variables, by the names that an SDF file knows them by. */
#ifndef EDGEWISE_RUNNER_SDF_DUMP_H
#define EDGEWISE_RUNNER_SDF_DUMP_H

#include "kernel/core/index.h"
#include "kernel/wave/capture.h"
#include "testbenches/runner/sdf/file.h"

typedef struct ew__dump {
    ew_sim *sim;
    const ew_capture *capture;
    ew__pool pool;
    ew__slice *names; /* plain ones, for each variable */
    ew__index variables;
    char *path; /* what ew__dump_path() gives */
    size_t path_capacity;
} ew__dump;

/* A failure is the simulation's. */
void ew__dump_open(ew__dump *dump, ew_sim *sim, const ew_capture *capture);
void ew__dump_close(ew__dump *dump);

/* Joins two paths, either of which may be empty. Valid until the next call with this dump. */
ew__slice ew__dump_path(ew__dump *dump, const char *outer, const char *inner);

/* Some bits of a variable, by their numbers; or without one, of variables named "bus[3]". */
typedef struct ew__bits {
    const ew__declaration *declared;
    int64_t first, last;
} ew__bits;

/* Finds a pin, such as "D", "D[3]" or "D[3:0]", of the instance at a full path. */
bool ew__dump_find(ew__dump *dump, const char *instance, const char *pin, ew__bits *bits);

static inline size_t ew__bit_count(const ew__bits *bits)
{
    return (size_t)(bits->first < bits->last ? bits->last - bits->first
                                             : bits->first - bits->last) +
           1;
}

/* One of the bits that were found for that pin, counting from 0, as one of a variable's. */
ew__bits ew__dump_bit(ew__dump *dump, const char *instance, const char *pin, const ew__bits *bits,
                      size_t index);

/* Calls `visit` for each variable whose name, less any bit's number, ends in a key of the index:
 * with that key's item, and the scope in which it has that name. */
typedef void ew__tail_visitor(void *data, void *item, ew__slice scope);

void ew__dump_match_tails(const ew__dump *dump, const ew__index *tails, ew__tail_visitor *visit,
                          void *data);

/* A name without a final "[3]" or "[3:0]". */
ew__slice ew__without_bits(ew__slice name);

/* The scope that holds the file's design, which lasts until the dump is closed: the one given, or
 * if that is NULL the one with the most of its pins. NULL on failure. */
const char *ew__dump_scope(ew__dump *dump, const ew__sdf_file *file, const char *given);

#endif

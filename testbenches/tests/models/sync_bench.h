/* What the tests of the LZ92E60 and LZ93N61 share: a board, stimuli, and probes on its pins. */
#ifndef EDGEWISE_TESTS_SYNC_BENCH_H
#define EDGEWISE_TESTS_SYNC_BENCH_H

#include "testbenches/tests/suite.h"

#include <edgewise/models.h>

/* A signal's settled history. Entry 0 is its first value. */
typedef struct change {
    ew_time time;
    ew_logic level;
} change;

typedef struct probe {
    ew_signal *signal;
    change *changes;
    size_t count, capacity;
} probe;

probe *probe_new(ew_signal *signal);
ew_logic level_at(const probe *trace, ew_time time);

/* The first change to `level` at or after `from`, and the last before `to`; or EW_NEVER. */
ew_time next_edge(const probe *trace, ew_logic level, ew_time from);
ew_time last_edge(const probe *trace, ew_logic level, ew_time to);

/* Changes to `level` from `from` up to, but not at, `to`. */
size_t count_edges(const probe *trace, ew_logic level, ew_time from, ew_time to);

typedef struct bench_options {
    bool pal;
    bool ckm1; /* CKM1 is high, and CKI runs a third faster to suit */
    bool every_edge;
    bool own_clock; /* the test drives CKI */
    ew_assignment setting;
    ew_fault fault;
} bench_options;

/* The board sync-timing. */
typedef struct bench {
    ew_sim *sim;
    ew_board *board;
    const ew_tv *tv;
    ew_frequency clki;
    unsigned line_clocks; /* of CLKI */
} bench;

bench bench_new(const bench_options *options);
probe *bench_probe(const bench *test, const char *net);

/* The time of a rise of CLKI. Lines count on from 1 through later frames. */
ew_time time_of(const bench *test, unsigned line, unsigned clocks);

/* Gives an input its first value, and a later one. The write is in the first delta of its time. */
void tie(const bench *test, const char *input, ew_logic level);
void set_at(const bench *test, const char *input, ew_time time, ew_logic level);
void pulse_low(const bench *test, const char *input, ew_time from, ew_time to);

/* Writes a signal `deltas` deltas into a time. */
void write_at(ew_signal *signal, ew_time time, unsigned deltas, ew_logic level);

/* Runs to the start of a line, and finishes. */
void run_to_line(const bench *test, unsigned line);

ew_tally tally_of(ew_sim *sim, const char *rule);

/* The first violation of a rule, which must have one. */
const ew_violation *first_violation(ew_sim *sim, const char *rule);

#define assert_near(actual, expected, tolerance)                                                   \
    ck_assert_double_eq_tol((double)(actual), (double)(expected), (double)(tolerance))

#endif

/* The first edges of a capture's signals, from which their purposes are guessed. */
#ifndef EDGEWISE_RUNNER_CAPTURE_SIGNALS_SKETCHES_H
#define EDGEWISE_RUNNER_CAPTURE_SIGNALS_SKETCHES_H

#include "models/rules/infer/infer.h"
#include "testbenches/runner/capture/inspection.h"

/* The edges are three frames of television. Later variables get no sketch. */
enum { EW__SKETCHED_EDGES = 4096, EW__SKETCHED_VARIABLES = 512 };

/* A bus or a simulator's real is low where it is near its least value, as video's sync is. */
typedef struct ew__sketch {
    const ew_variable *variable; /* NULL if it was not read */
    ew_signal_kind kind;
    ew__trace trace;
    ew_sim *sim;

    uint64_t changes, digest; /* of the whole capture */
    ew_logic level;
    double least, most;
    bool has_value;
    bool is_inner; /* one of the many inside a design */
    bool is_taken; /* a guess has explained it */
} ew__sketch;

typedef struct ew__sketches {
    ew__inspection *inspection;
    ew__sketch *items; /* by variable */
    size_t count;
    double sample; /* the capture's sample period, in femtoseconds */
} ew__sketches;

/* An instrument's volts are read as the logic that they make, and a simulator's reals as numbers.
 * False for a variable that has no level. */
bool ew__plain_probe(const ew_capture *capture, size_t variable, ew_probe *probe);

/* For a caller that reads the capture itself, and hands over each change of such probes. */
ew__sketches ew__sketches_new(ew__inspection *inspection);
void ew__sketches_take(ew__sketches *sketches, const ew_probe *probe,
                       const ew_probe_change *change);

/* Reads the capture, which has no probes yet, and starts it again. */
ew__sketches ew__sketches_read(ew__inspection *inspection);

/* Whether edge `index` is a rise. */
static inline bool ew__is_rise(const ew__sketch *sketch, size_t index)
{
    return (index % 2 == 0) != sketch->trace.starts_high;
}

/* The first edge to a level. */
static inline size_t ew__first_edge(const ew__sketch *sketch, ew_logic level)
{
    return sketch->trace.starts_high == (level == EW_1);
}

/* From one edge to a later one, in femtoseconds. */
static inline double ew__between(const ew__sketch *sketch, size_t from, size_t to)
{
    return (double)(sketch->trace.edges[to] - sketch->trace.edges[from]);
}

/* Until when its edges are all known. */
static inline ew_time ew__sketch_end(const ew__sketch *sketch)
{
    return sketch->trace.count == EW__SKETCHED_EDGES ? sketch->trace.edges[sketch->trace.count - 1]
                                                     : EW_NEVER;
}

static inline size_t ew__edges_by(const ew__sketch *sketch, ew_time time)
{
    return ew__trace_count(&sketch->trace, time);
}

/* Of the times from each edge to `level` until the edge `step` later, so widths for 1 and periods
 * for 2: the one with `part` of them below it, and the share in a range. Both are 0 for none. */
double ew__quantile(const ew__sketch *sketch, ew_logic level, size_t step, double part);
double ew__share(const ew__sketch *sketch, ew_logic level, size_t step, double least, double most);

/* The level of its pulses: the one that usually lasts the shorter time. */
ew_logic ew__pulse_level(const ew__sketch *sketch);

#endif

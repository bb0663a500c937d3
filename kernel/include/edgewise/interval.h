/* The rows of a timing table: the time from one edge to another. <edgewise/check.h> says what
 * checks see, and <edgewise/derive.h> how to put a condition on either edge. */
#ifndef EDGEWISE_INTERVAL_H
#define EDGEWISE_INTERVAL_H

#include <edgewise/derive.h>
#include <edgewise/measure.h>

EW_BEGIN_DECLS

typedef struct ew_interval {
    ew_transition from, to;

    /* The rest are optional. This one ends the wait, with no verdict unless `to` was overdue. */
    ew_transition cancel;

    /* With this, the time is from the latest `from` to the last `to`, if there was one, and is
     * judged when `until` comes. */
    ew_transition until;

    ew_time threshold; /* a time of this or less is not judged, unless this is 0 */
    ew_time pause;     /* nor is one of this or more */
} ew_interval;

/* The time from each `from` to the first `to` at or after it, or to the next if they are edges of
 * one signal, must be in one of the ranges. The condition is read at `from`.
 *
 * An overdue `to` is late if it still comes. It is missing, as of its deadline, if another `from`,
 * a `cancel` or the end of the run comes first. */
ew_rule *ew_check_interval(ew_module *module, const ew_interval *interval, const ew_times *ranges,
                           size_t count, const ew_check_options *options);

/* Measures from the latest `from` to each first `to` after it, unless `cancel` comes between: in
 * seconds, or as a rate if the measurement's unit is "Hz". */
ew_status ew_measure_interval(ew_module *module, const ew_interval *interval,
                              ew_measurement *measurement);

/* The multiples of a number, which may be 1, that are in a range. */
typedef struct ew_multiples {
    ew_counts counts;
    uint64_t of;
} ew_multiples;

/* As ew_check_count(), but the count may be any of these. */
ew_rule *ew_check_multiples(ew_module *module, ew_transition start, ew_transition reference,
                            ew_transition counted, const ew_multiples *ranges, size_t count,
                            const ew_check_options *options);

/* A bit must have this level when the run ends or a gap begins, if the condition holds then. */
ew_rule *ew_check_final(ew_module *module, ew_signal *signal, ew_logic level,
                        const ew_check_options *options);

typedef struct ew_bitrate {
    ew_transition from, until; /* the first edge of a frame, and its end */
    ew_signal *signal;
    ew_time bit;          /* its nominal length */
    double percent;       /* how far the rate may be off */
    uint32_t least_bits;  /* a frame whose edges span fewer is not judged */
    ew_measurement *rate; /* gets each frame's; or NULL */
} ew_bitrate;

/* The rate of a signal without a clock, over each frame from its first edge to its last. A frame
 * with a pulse of under half a bit is not judged. */
ew_rule *ew_check_bitrate(ew_module *module, const ew_bitrate *bitrate,
                          const ew_check_options *options);

EW_END_DECLS
#endif

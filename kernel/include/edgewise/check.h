/* Timing checks and assertions. Each call starts one, and returns its rule or NULL on failure.
 *
 * A check sees the values that signals have settled to at each time, so the order of deltas never
 * matters and a pulse of no width is not seen. As in Verilog, a bit rises when it leaves 0 or
 * reaches 1, and falls when it leaves 1 or reaches 0. Its first value is not an edge: neither the
 * one at the time that the check starts, nor the one that ends an initial X or a bit's Z. A pass
 * that rests on a later X is uncertain.
 *
 * A check that waits for an edge fails when that is overdue, as doc/log.md describes.
 * Checks do not make a computed clock take single edges, and allow for the log's instrument.
 * Below, d is the time between two edges, and a range includes both of its ends. */
#ifndef EDGEWISE_CHECK_H
#define EDGEWISE_CHECK_H

#include <edgewise/log.h>

EW_BEGIN_DECLS

/* One kind of edge of one signal. Only bits rise and fall; any signal can change. */
typedef struct ew_transition {
    ew_signal *signal;
    ew_edge edge;
} ew_transition;

ew_transition ew_rise(ew_signal *signal);
ew_transition ew_fall(ew_signal *signal);
ew_transition ew_change(ew_signal *signal);

/* A fall for a rise, and a rise for a fall. */
ew_transition ew_opposite(ew_transition transition);

enum { EW_SENTENCE_SIZE = 512 };

/* A violation on its way to the log, with the three parts of its message. */
typedef struct ew_finding {
    ew_violation violation;
    char what[EW_SENTENCE_SIZE];
    char effect[EW_SENTENCE_SIZE];
    char legal[EW_SENTENCE_SIZE];
    bool dismissed; /* set it, and the evaluation passes after all */

    /* The edge has not come, so the figures are those of the wait so far. If it does come, the
     * callback is not called again. */
    bool overdue;
    bool stopped; /* besides, no value broke the check's limit, and `may_stop` would excuse it */
} ew_finding;

/* Called for every violation, once its time has settled. It may change the finding. */
typedef void ew_check_callback(void *data, ew_finding *finding);

typedef struct ew_check_options {
    ew_rule_info rule; /* the id is such as "setup.D" by default; checks may share one */

    /* The condition: bits that must be 1 and must not be 1. It is read at each `reference` edge,
     * which is ignored if it is false. A check that has no reference is off while it is false,
     * and starts afresh. */
    ew_signal *when, *unless;

    const char *effect; /* what the design does about a violation */
    ew_check_callback *callback;
    void *data;

    /* Its clocks may stop for good. Only a wait that breaks the check's own limit is overdue. */
    bool may_stop;
} ew_check_options;

/* The checks of Verilog. */

/* Violated when `data` comes before `reference`, 0 < d < limit. */
ew_rule *ew_check_setup(ew_module *module, ew_transition reference, ew_transition data,
                        ew_time limit, const ew_check_options *options);

/* Violated when `data` comes with or after `reference`, 0 <= d < limit. */
ew_rule *ew_check_hold(ew_module *module, ew_transition reference, ew_transition data,
                       ew_time limit, const ew_check_options *options);

/* Both, in femtoseconds. One limit may be negative if their sum is positive: the window then lies
 * wholly to one side of the reference, and both of its ends are legal. */
ew_rule *ew_check_setuphold(ew_module *module, ew_transition reference, ew_transition data,
                            int64_t setup, int64_t hold, const ew_check_options *options);

/* Violated when a control's `release` comes after the clock, `reference`, 0 < d < limit. */
ew_rule *ew_check_removal(ew_module *module, ew_transition reference, ew_transition release,
                          ew_time limit, const ew_check_options *options);

/* Violated when the clock, `reference`, comes with or after `release`, 0 <= d < limit. */
ew_rule *ew_check_recovery(ew_module *module, ew_transition reference, ew_transition release,
                           ew_time limit, const ew_check_options *options);

/* Both, with limits as for ew_check_setuphold(). */
ew_rule *ew_check_recrem(ew_module *module, ew_transition reference, ew_transition release,
                         int64_t recovery, int64_t removal, const ew_check_options *options);

typedef struct ew_bounds {
    ew_time least;
    ew_time most;      /* 0 for no upper limit */
    ew_time threshold; /* a d of this or less is a glitch, and is not judged */
    ew_time pause;     /* a d of this or more is a pause, and is not judged; 0 for none */
} ew_bounds;

/* The time from each `leading` edge to the opposite one, and to the next like it. */
ew_rule *ew_check_width(ew_module *module, ew_transition leading, const ew_bounds *bounds,
                        const ew_check_options *options);
ew_rule *ew_check_period(ew_module *module, ew_transition leading, const ew_bounds *bounds,
                         const ew_check_options *options);

/* Violated when `data` comes, and d > limit since the latest `reference`. */
ew_rule *ew_check_skew(ew_module *module, ew_transition reference, ew_transition data,
                       ew_time limit, const ew_check_options *options);

/* Violated when `limit` passes after the latest `reference` with no `data`; d = limit is in
 * time. So references that keep coming sooner than that hide dead data. */
ew_rule *ew_check_timeskew(ew_module *module, ew_transition reference, ew_transition data,
                           ew_time limit, const ew_check_options *options);

/* As timeskew, from whichever comes first. The condition is read at that edge. */
ew_rule *ew_check_fullskew(ew_module *module, ew_transition reference, ew_transition data,
                           ew_time data_limit, ew_time reference_limit,
                           const ew_check_options *options);

/* Violated when `data` comes inside the pulse that `reference` begins, widened by `before` and
 * `after` femtoseconds, which may be negative. Both ends are legal. */
ew_rule *ew_check_nochange(ew_module *module, ew_transition reference, ew_transition data,
                           int64_t before, int64_t after, const ew_check_options *options);

/* Clocks. */

typedef struct ew_range {
    double least, most; /* an infinity leaves a side open */
} ew_range;

/* The part of each cycle, from rise to rise, for which `clock` is high. */
ew_rule *ew_check_duty(ew_module *module, ew_signal *clock, ew_range percent,
                       const ew_check_options *options);

/* The mean frequency over each run of `cycles`, or with 0 over the whole simulation. */
ew_rule *ew_check_frequency(ew_module *module, ew_transition clock, ew_range hertz, uint64_t cycles,
                            const ew_check_options *options);

/* How far the first `data` lags each `reference`, as an angle of the reference's last period.
 * Angles wrap, so {-10, 10} is a range. */
ew_rule *ew_check_phase(ew_module *module, ew_transition reference, ew_transition data,
                        ew_range degrees, const ew_check_options *options);

/* Violated when `limit` passes, from the start or from an `edge`, with no further one. */
ew_rule *ew_check_alive(ew_module *module, ew_transition edge, ew_time limit,
                        const ew_check_options *options);

/* Counts. An edge at the same time as one that begins an interval belongs to that interval. */

typedef struct ew_counts {
    uint64_t least, most;
} ew_counts;

/* The `counted` edges from each `start` to the next `reference`, which may be the same edge. */
ew_rule *ew_check_count(ew_module *module, ew_transition start, ew_transition reference,
                        ew_transition counted, ew_counts counts, const ew_check_options *options);

/* The edges of `clock` in each run of `cycles` cycles of `base`: 455 in 2, say. */
ew_rule *ew_check_ratio(ew_module *module, ew_transition clock, ew_transition base,
                        ew_counts counts, uint32_t cycles, const ew_check_options *options);

/* Violated when `reference` comes while the number of `counted` edges since `start`, up to and
 * including that time, is in one of the windows. That number is the violation's `measured`. */
ew_rule *ew_check_forbidden(ew_module *module, ew_transition start, ew_transition reference,
                            ew_transition counted, const ew_counts *windows, size_t window_count,
                            const ew_check_options *options);

/* Violated when that number, counted from `reference`, leaves the window with no `data` in it. */
ew_rule *ew_check_required(ew_module *module, ew_transition reference, ew_transition data,
                           ew_transition counted, ew_counts window,
                           const ew_check_options *options);

/* Levels. */

/* The pulse that `reference` begins must last until the next later `until`. It may end at that
 * very time. */
ew_rule *ew_check_held(ew_module *module, ew_transition reference, ew_transition until,
                       const ew_check_options *options);

/* The bit `signal` must be at `level` at each `reference`. */
ew_rule *ew_check_level(ew_module *module, ew_transition reference, ew_signal *signal,
                        ew_logic level, const ew_check_options *options);

/* The pulses that `first` and `second` begin must be at least `gap` apart; with 0 they may
 * touch. */
ew_rule *ew_check_nonoverlap(ew_module *module, ew_transition first, ew_transition second,
                             ew_time gap, const ew_check_options *options);

enum { EW_CHECK_EDGES = 12 };

/* From 2 to EW_CHECK_EDGES different edges must come in this order, round and round, starting
 * anywhere. Neighbours may come together. */
ew_rule *ew_check_order(ew_module *module, const ew_transition *edges, size_t count,
                        const ew_check_options *options);

/* Violated when a bit or a vector starts with an X or a Z in it, or gains one. */
ew_rule *ew_check_known(ew_module *module, ew_signal *signal, const ew_check_options *options);

/* Violated when a real or an integer starts outside all of the ranges, or leaves them. `unit`,
 * such as "V", may be NULL. */
ew_rule *ew_check_range(ew_module *module, ew_signal *signal, const ew_range *ranges, size_t count,
                        const char *unit, const ew_check_options *options);

/* Assertions. */

/* A link of a chain: `edge` must come from `least` to `most` after the link before. */
typedef struct ew_link {
    ew_transition edge;
    uint64_t least, most; /* `most` may be EW_NEVER */
    bool in_edges;        /* they count later edges of the chain's clock, and not time */
} ew_link;

typedef struct ew_chain {
    ew_transition reference; /* with no signal, the start of the check */
    const ew_link *links;    /* from 1 to EW_CHECK_EDGES */
    size_t link_count;
    ew_transition clock; /* only for links in edges */
} ew_chain;

/* Each reference begins an attempt, and attempts may overlap. A link takes the first edge in its
 * range and ignores earlier ones. Attempts still open at the end are the rule's `unfinished`. */
ew_rule *ew_check_chain(ew_module *module, const ew_chain *chain, const ew_check_options *options);

EW_END_DECLS
#endif

/* The one mechanism under every timing check.
 *
 * A kind of check is a step function: a small state machine that is shown each moment at which
 * one of its edges came, with settled values. It knows nothing of computed clocks. The watch
 * around it wakes only for changes that no rhythm foretold, and forecast.c runs the same step
 * function over the foretold ones.
 *
 * For that a step function keeps three promises:
 * - All that it remembers is in the watch's state, and every time in there is a stamp.
 * - A stamp that it keeps is compared, in place, by ew__within(), ew__fewer() and the
 *   functions of judging.c alone.
 * - A step at which none of its edges came changes nothing, unless its alarm is due. */
#ifndef EDGEWISE_CHECK_WATCH_H
#define EDGEWISE_CHECK_WATCH_H

#include "kernel/check/log/gap.h"
#include "kernel/check/log/log.h"

#include <edgewise/check.h>
#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/rhythm.h>

enum {
    EW__INPUTS = EW_CHECK_EDGES + 4, /* a chain's reference and clock, and two conditions */
    EW__WAIT = 3,                    /* the mark of overdue.c; those before it are the kind's own */
    EW__MARKS = EW__WAIT + 1,
    EW__NO_LANE = UINT8_MAX
};

/* What happened to an input. Each has four bits of a mask, the first three by ew_edge. A first
 * value sets the fourth alone. */
enum { EW__MOVED = 3, EW__BITS_PER_INPUT = 4, EW__ALL_EDGES = (1 << EW__BITS_PER_INPUT) - 1 };

/* A moment that a check remembers. */
typedef struct ew__stamp {
    ew_time time;
    uint64_t count; /* the counted edges so far */
    uint32_t tag;   /* the kind's own */
    bool set;
    bool unordered; /* it may not count: that hangs on the order of two edges in one sample */
    bool measured;  /* a time from it has been judged */

    /* For the forecast. */
    uint8_t lane;    /* whose edge made the moment, or EW__NO_LANE */
    uint64_t index;  /* and which edge */
    ew_time expires; /* when a comparison with it would first come out otherwise */
} ew__stamp;

typedef struct ew__state {
    ew__stamp marks[EW__MARKS];
    uint32_t phase;       /* the kind's own; 0 at first */
    bool under_way;       /* it has had a step since the start, a gap or a false condition */
    ew_time alarm;        /* when a step is due even without an edge */
    uint64_t count_alarm; /* and at which count */
    bool has_rested;      /* one came after a wait far longer than the pace */
    ew_time pace;         /* about the longest wait for an edge that came, or 0 */

    double least_margin; /* of the values that this watch has measured */

    /* Not yet passed on to the rule. */
    ew__score *score; /* once there has been a forecast */
    uint64_t evaluations;
    bool too_coarse; /* the instrument was, for a range that is not one of times */

    ew__stamp *stamps; /* a queue, of `length` from `first` */
    size_t first, length, capacity;
} ew__state;

/* A place in one series of foretold edges. */
typedef struct ew__lane {
    ew_series next;     /* begins with the next edge */
    uint64_t index;     /* of that edge, from the start of the forecast */
    uint64_t per_cycle; /* its edges in one cycle of all the lanes */
    uint8_t input, edge;
} ew__lane;

typedef struct ew__input {
    ew_signal *signal;
    ew_signal_kind kind;
    uint64_t value; /* at the moment in hand; for a vector, EW_X if any bit is unknown */
    char *text;     /* a vector's bits */
    bool begun;     /* it has had its first value */
    bool begun_bit; /* and is a bit, in one test */

    /* If it has a rhythm. */
    bool foretold;
    ew_edge first_edge;
    uint64_t levels[2];
    ew_series series[2];
} ew__input;

typedef struct ew__forecast {
    ew__lane *lanes;   /* those that make moments, then those that are only counted */
    size_t lane_count; /* the first sort */
    size_t counter_count;
    uint64_t count; /* the counted edges when it began */
    bool idle;      /* no input is computed, so there is nothing to catch up with */

    ew_time reached; /* the last moment run ahead of the simulation, or 0 */
    ew__state saved; /* from before those moments */
    size_t budget;   /* how many moments to run ahead */

    bool steady;       /* the state repeats in each cycle from `reached` on */
    bool shaky;        /* rounding could make a later cycle go another way */
    bool violation;    /* one is foreseen at `reached` */
    ew__state earlier; /* the state one cycle before */
    uint64_t counted_per_cycle;
} ew__forecast;

typedef struct ew__watch ew__watch;

/* Some edges of an input, with the words for them. */
typedef struct ew__edges {
    uint64_t mask;
    int input;
    const char *name;
    const char *verb;     /* "rise", which is the noun too */
    const char *past;     /* "rose" */
    const ew_signal *pin; /* what a sample records them on; NULL for a state, which has no doubt */
} ew__edges;

/* The edge that a check waits for, and how long it may take. */
typedef struct ew__patience {
    const ew__edges *edge; /* NULL if silence is legal just now */
    ew_span times;         /* least and most; open at first */
    ew_counts counts;      /* likewise, in edges of `counted` */
    const ew__edges *counted;
    ew_time usual;    /* a pace to hold it to, or 0 */
    double hertz;     /* the least frequency, if the rule speaks in those */
    bool measures;    /* the limits are the rule's own, so a wait past them has a margin */
    bool only_at_end; /* until watching ends, the edge may still come without a violation */
} ew__patience;

typedef struct ew__kind {
    void (*step)(ew__watch *watch);
    void (*finish)(ew__watch *watch); /* before its state is reset; or NULL */
    bool has_reference; /* it reads the condition itself; otherwise false resets its state */

    /* For a kind that calls ew__await(). It goes by the state alone. */
    void (*patience)(const ew__watch *watch, ew__patience *patience);
    bool paced;       /* it needs the state's `pace` */
    bool bursts;      /* which says nothing of what follows a stop in watching */
    bool only_at_end; /* as the patience's, for every wait */

    bool hyphenates; /* its default id has no spaces; other kinds' ids are promised as they are */
} ew__kind;

typedef enum ew__mode {
    EW__LIVE,
    EW__AHEAD,  /* a violation only ends the forecast */
    EW__CLOSING /* the run ended before this time had settled, so a violation is not certain */
} ew__mode;

/* The first member of each kind's struct. */
struct ew__watch {
    ew__kind kind;
    ew_sim *sim;
    ew__mode mode;

    /* The moment in hand. */
    ew__stamp now;
    uint64_t edges;
    uint64_t vague;     /* those of them that it relies on, and that went to or from X */
    ew_time woke_at;    /* the latest wake before it */
    ew_time counted_at; /* the latest wake that had a counted edge */
    bool overdue;       /* its violation is of an edge that has not come */
    bool stopped;       /* and that would be none if its clocks might stop */
    bool amending;      /* its violation is one that was reported as overdue */

    ew__input *inputs;
    size_t input_count;
    uint64_t wanted;    /* the edges that make a moment */
    uint64_t counted;   /* the edges that stamps count */
    int when, unless;   /* inputs, or -1 */
    uint64_t reference; /* the edges at which it reads them */
    uint64_t relied_on; /* the edges that leave a pass in doubt if they are vague */
    bool may_stop;
    bool started; /* and not yet finished */
    const ew__gaps *gaps;
    uint64_t gaps_seen;

    ew__list waverings; /* the doubts of the events and states among its inputs */
    ew_time minded;     /* those before this time have been taken into its stamps */
    bool has_wavered;

    ew__instrument instrument;
    ew_span limits; /* least and most, which the instrument must be able to tell apart */
    bool coarse;
    ew__familiars familiars; /* of the times that it has judged live */
    uint32_t stride;         /* the state can repeat only after this many cycles of the lanes */

    ew__state state;
    ew__forecast forecast;

    ew_module *module;
    const char *name;
    ew_rule *rule;
    const char *effect, *legal;
    ew_check_callback *callback;
    void *data;
    ew_margin unconfirmed; /* an illegal value that the callback may yet dismiss */
    uint64_t undecided;    /* violations that were dropped while closing */
    size_t input_capacity;
};

/* Setting up (setup.c). Errors go to the simulation, and ew__watch_start() then gives NULL. */

/* A zeroed struct of `size` that begins with a watch, or NULL. */
void *ew__watch_new(ew_module *module, const ew__kind *kind, const char *name, size_t size);

/* Fails the simulation, saying what the check needs. */
void ew__watch_refuse(ew__watch *watch, const char *need);

/* The same unless `holds`, which it returns. */
static inline bool ew__require(ew__watch *watch, bool holds, const char *need)
{
    if (!holds)
        ew__watch_refuse(watch, need);
    return holds;
}

/* Steps on such edges, counts them without a step, and steps on each new value. The first signal
 * named is the culprit in violations. */
ew__edges ew__watch_edges(ew__watch *watch, ew_transition transition);
ew__edges ew__watch_counts(ew__watch *watch, ew_transition transition);
ew__edges ew__watch_values(ew__watch *watch, ew_signal *signal);

/* As ew__watch_edges(), for edges that can only break the check, and so need not be sure. */
ew__edges ew__watch_hazard(ew__watch *watch, ew_transition transition);

/* As ew__watch_edges(), for the edges at which the kind reads the condition. */
ew__edges ew__watch_reference(ew__watch *watch, ew_transition transition);

/* A copy of an array in the simulation's memory, or NULL. */
void *ew__watch_copy(ew__watch *watch, const void *items, size_t count, size_t item_size);

/* The format gives the sentence that says what is legal. */
ew_rule *ew__watch_start(ew__watch *watch, const ew_check_options *options, const char *format, ...)
    EW_PRINTF(3, 4);

/* Running (watch.c). */

void ew__watch_wake(ew_process *self, void *data);
void ew__watch_finish(void *data);

/* The edges that an input has had since the last call, as the bits of a first input. */
uint64_t ew__read_any_edges(ew__input *input);

/* Its next value will be a first one again. */
static inline void ew__restart_input(ew__input *input)
{
    input->begun = input->begun_bit = false;
}

/* Those of a bit, by Verilog's table. */
static inline uint64_t ew__bit_edges(uint64_t old, uint64_t value)
{
    enum {
        ANY = 1 << EW_CHANGE | 1 << EW__MOVED,
        UP = ANY | 1 << EW_RISE,
        DOWN = ANY | 1 << EW_FALL
    };
    static const uint8_t edges[][EW_X + 1] = {[EW_0] = {0, UP, UP, UP},
                                              [EW_1] = {DOWN, 0, DOWN, DOWN},
                                              [EW_Z] = {DOWN, UP, 0, ANY},
                                              [EW_X] = {DOWN, UP, ANY, 0}};

    return edges[old][value];
}

/* The same more quickly, for what nearly all inputs are. */
static inline bool ew__is_written_bit(const ew__input *input)
{
    return input->begun_bit && !ew__head(input->signal)->computed;
}

/* Whether a bit's edge from `old` to its present value went to or from X. */
static inline bool ew__is_vague(const ew__input *input, uint64_t old)
{
    return (old == EW_X || input->value == EW_X) && input->kind == EW_BIT;
}

static inline uint64_t ew__read_written_bit(ew__input *input)
{
    uint64_t old = input->value;

    input->value = ew__head(input->signal)->value;
    return ew__bit_edges(old, input->value);
}

/* Shows the kind the moment in hand. */
void ew__watch_step(ew__watch *watch);

/* Forecasts (forecast.c). */

/* Reads the inputs' rhythms and runs ahead. Returns when the watch must next wake. */
ew_time ew__forecast_plan(ew__watch *watch);

/* Brings the state, the values and the count to just before `time`. */
void ew__forecast_catch_up(ew__watch *watch, ew_time time);

/* When the count of edges will be `count`; EW_NEVER if that is not foretold. */
ew_time ew__forecast_time_of(const ew__watch *watch, uint64_t count);

/* Lanes (lanes.c). */

void ew__lane_skip(ew__lane *lane, uint64_t edges);

/* Whether the next edges of two lanes are at the same time before rounding too. */
bool ew__lanes_coincide(const ew__lane *a, const ew__lane *b);

/* Sets each lane's `per_cycle`, or returns false if they share no cycle of a useful length. */
bool ew__find_cycle(ew__lane *lanes, size_t count, uint32_t stride);

/* For step functions. */

static inline uint64_t ew__edge_bit(size_t input, unsigned edge)
{
    return UINT64_C(1) << (input * EW__BITS_PER_INPUT + edge);
}

static inline bool ew__came(const ew__watch *watch, const ew__edges *edges)
{
    return (watch->edges & edges->mask) != 0;
}

/* 1 if a counted edge is at this very time, where it belongs to an interval that begins. */
static inline uint64_t ew__counted_now(const ew__watch *watch)
{
    return (watch->edges & watch->counted) != 0;
}

static inline bool ew__condition_holds(const ew__watch *watch)
{
    return (watch->when < 0 || watch->inputs[watch->when].value == EW_1) &&
           (watch->unless < 0 || watch->inputs[watch->unless].value != EW_1);
}

/* True too where the condition changed in the reference's sample, and so may have held. */
static inline bool ew__enabled(const ew__watch *watch)
{
    return watch->now.unordered || ew__condition_holds(watch);
}

static inline ew_time ew__age(const ew__watch *watch, const ew__stamp *stamp)
{
    return watch->now.time - stamp->time;
}

/* Whether less than `limit` has passed since the stamp. */
static inline bool ew__within(ew__watch *watch, ew__stamp *stamp, ew_time limit)
{
    ew_time age = ew__age(watch, stamp);

    if (age && (age == limit || age + 1 == limit))
        watch->forecast.shaky = true;
    if (age >= limit)
        return false;
    if (ew__add_times(stamp->time, limit) < stamp->expires)
        stamp->expires = stamp->time + limit;
    return true;
}

/* Whether fewer than `limit` edges have been counted since the stamp. */
bool ew__fewer(ew__watch *watch, ew__stamp *stamp, uint64_t limit);

/* Asks for a step `delay` after the stamp. Each step must ask anew. */
static inline void ew__set_alarm(ew__watch *watch, const ew__stamp *stamp, ew_time delay)
{
    if (ew__add_times(stamp->time, delay) < watch->state.alarm)
        watch->state.alarm = stamp->time + delay;
}

/* A lower and an upper limit, moved outwards by the instrument's uncertainty. */
static inline ew_time ew__doubt(const ew__watch *watch, ew_time duration)
{
    bool exact = !watch->instrument.sample_period &&
                 watch->instrument.clock_ppm + watch->instrument.rounding_ppm <= 0;

    return exact ? 0 : ew__uncertainty(&watch->instrument, duration);
}

static inline ew_time ew__lower(const ew__watch *watch, ew_time least)
{
    ew_time doubt = ew__doubt(watch, least);

    return least > doubt ? least - doubt : 0;
}

static inline ew_time ew__upper(const ew__watch *watch, ew_time most)
{
    return ew__add_times(most, ew__doubt(watch, most));
}

static inline ew__stamp *ew__queued(const ew__state *state, size_t index)
{
    return &state->stamps[state->first + index];
}

void ew__enqueue(ew__watch *watch, ew__stamp stamp);
void ew__dequeue(ew__state *state, size_t index);

/* Measured values (judging.c). Each counts an evaluation as passed, uncertain or failed, and keeps
 * the margin. True if the caller must go on to ew__report(). A violation is only uncertain if the
 * moment in hand or the stamp is `unordered`. */

/* The time since the stamp. A `least` of 0 and a `most` of EW_NEVER are open. */
bool ew__breaks_time(ew__watch *watch, ew__stamp *stamp, ew_time least, ew_time most);

/* A number of edges since the stamp. */
bool ew__breaks_count(ew__watch *watch, ew__stamp *stamp, uint64_t count, ew_counts counts);

/* Any other figure, which the rounding of edges may move by `jitter` from cycle to cycle. */
bool ew__breaks_figure(ew__watch *watch, ew_reading reading, double jitter);

/* These keep the margin of a value that is no evaluation of its own, and any doubt about it. */
void ew__note_time(ew__watch *watch, ew__stamp *stamp, ew_time least, ew_time most);
void ew__note_figure(ew__watch *watch, ew_reading reading);
void ew__note_count(ew__watch *watch, uint64_t count, ew_counts counts);

/* For a time since the stamp that is not judged, as a glitch or a pause, because it lies in
 * `spared`. It is uncertain if it may lie outside, where the limits would not allow it. */
void ew__spare_time(ew__watch *watch, ew__stamp *stamp, ew_span spared, ew_span limits);

/* Keeps the margin of a violation if the callback has let it stand. */
void ew__settle_value(ew__watch *watch, bool stands);

/* Whether edges of two signals that share a time may have come in either order. */
static inline bool ew__is_sampled(const ew__watch *watch)
{
    return watch->instrument.sample_period && !watch->instrument.simulated;
}

/* Whether that is so of these two, in the moment in hand. */
static inline bool ew__tied(const ew__watch *watch, const ew__edges *a, const ew__edges *b)
{
    return ew__is_sampled(watch) && ew__came(watch, a) && ew__came(watch, b) && a->pin && b->pin &&
           a->pin != b->pin;
}

/* Counts an evaluation whose verdict hangs on that order. */
void ew__doubts_order(ew__watch *watch);

/* Makes one of the rule's evaluations uncertain, if it has any, as this signal is at no level. */
void ew__doubts_level(ew__watch *watch, const ew_signal *signal);

/* For watch.c (unknown.c): a moment that has `vague` edges, and a step while `when` is at X. */
void ew__doubt_vague_edges(ew__watch *watch);
void ew__doubt_condition(ew__watch *watch);

/* Silence (overdue.c). A watch waits for one edge at a time, and at first for the first. */

/* Begins a wait, in place of any other. */
void ew__await(ew__watch *watch);

/* The same for a signal that may be yet to start. That is judged only when watching ends. */
void ew__await_first(ew__watch *watch);
bool ew__awaits_first(const ew__watch *watch);

/* Ends the wait. True if it was reported as overdue. */
bool ew__arrive(ew__watch *watch);

/* The counted edges from the start of the wait until just before now. */
uint64_t ew__edges_waited(const ew__watch *watch);

/* The pace for a wait that breaks nothing by itself; 0 if the signals come in bursts. */
static inline ew_time ew__steady_pace(const ew__watch *watch)
{
    return watch->state.has_rested ? 0 : watch->state.pace;
}

/* For watch.c: after each step, and when watching ends. */
void ew__watch_silence(ew__watch *watch);
void ew__end_silence(ew__watch *watch);

/* Verdicts (finding.c). */

/* Counts an evaluation that failed, or that is uncertain if the moment is `unordered`. True if the
 * caller must go on to ew__report(). */
bool ew__fails(ew__watch *watch);

/* The same for one that began at the stamp, which may be `unordered` too. */
bool ew__fails_from(ew__watch *watch, const ew__stamp *stamp);

static inline void ew__passes(ew__watch *watch)
{
    watch->state.evaluations += !watch->coarse;
}

/* One or the other. */
static inline bool ew__breaks(ew__watch *watch, bool legal)
{
    if (legal)
        ew__passes(watch);
    return !legal && ew__fails(watch);
}

/* Completes the violation, which may be NULL, and logs it. The format says what happened. */
void ew__report(ew__watch *watch, const ew_violation *violation, const char *format, ...)
    EW_PRINTF(3, 4);

/* A violation that measures the time from `start` to now. */
ew_violation ew__timed(const ew__watch *watch, ew_time start, ew_time limit);

/* A duration, with enough digits to tell it from the limit. */
ew_time_text ew__against(ew_time duration, ew_time limit);

typedef struct ew__phrase {
    char text[128];
} ew__phrase;

/* "5 V" with a full stop for a decimal point in any locale. The unit may be empty. */
ew__phrase ew__figure_text(double value, const char *unit);

/* "2 ns to 3 ns", "at least 4.5 V", "exactly 1212" and so on. */
ew__phrase ew__times_text(ew_time least, ew_time most);
ew__phrase ew__range_text(ew_range range, const char *unit);
ew__phrase ew__counts_text(ew_counts counts);

#endif

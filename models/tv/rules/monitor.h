/* The state of the television rule sets. fields.c finds the field syncs, and habit.c decides from
 * them whether the signal is made to the standard. If so, its pulses pass through three stages:
 *
 *   grid.c      counts the half lines between them, and sets aside those that fit nowhere;
 *   numbering.c finds which half line of the frame each is, from the field syncs;
 *   judge.c     holds each to the standard, and blanking.c does so for CBLK and BF.
 *
 * A pulse that is where it should be goes straight through. One that is not waits in a queue
 * until later pulses show what went wrong. So do all before the first field sync, which is why a
 * fault there still gets its line number. Any other signal, and all for `240p` and `288p`, reaches
 * judge.c through freehand.c. findings.c keeps one fault from becoming a flood. */
#ifndef EDGEWISE_TV_RULES_MONITOR_H
#define EDGEWISE_TV_RULES_MONITOR_H

#include "models/tv/rules/fields.h"

#include <edgewise/chip.h>
#include <edgewise/margin.h>
#include <edgewise/tv.h>

enum { TV_CSYNC, TV_HSYNC, TV_VSYNC, TV_CBLK, TV_BF, TV_ARMED, TV_PIN_COUNT };

typedef enum tv_rule {
    TV_LINE_PERIOD,
    TV_LINE_RATE,
    TV_SYNC_WIDTH,
    TV_EQUALISING_WIDTH,
    TV_SERRATION_WIDTH,
    TV_FIELD_SEQUENCE,
    TV_LINES_PER_FRAME,
    TV_BLANKING_WIDTH,
    TV_FRONT_PORCH,
    TV_BURST_POSITION,
    TV_BURST_LINES,
    TV_LINES_PER_FIELD,
    TV_FIELD_SYNC_WIDTH,
    TV_RULE_COUNT
} tv_rule;

/* What begins a half line. With separate syncs, every pulse is one of the last three. */
typedef enum tv_shape {
    TV_NOTHING = EW_TV_NO_PULSE,
    TV_EQUALISING = EW_TV_EQUALISING,
    TV_BROAD = EW_TV_BROAD,
    TV_LINE_SYNC = EW_TV_LINE_SYNC,
    TV_VSYNC_IN_FIRST_HALF = EW_TV_BROAD + 1,
    TV_VSYNC_IN_SECOND_HALF
} tv_shape;

/* Whether field blanking covers a half line. */
typedef enum tv_cover { TV_SHOWN, TV_BLANKED, TV_EITHER } tv_cover;

/* A pin's pulses up to some time: how many had reached their rise, and its latest edges. */
typedef struct tv_history {
    uint64_t rises;
    ew_time rise, fall; /* EW_NEVER for none */
    bool low;
} tv_history;

enum { TV_UNNUMBERED = -1 };

/* What the field sync around a pulse shows it to be meant as. */
typedef enum tv_role { TV_AS_LINE_SYNC, TV_AS_EQUALISING, TV_AS_BROAD, TV_AS_NOTHING } tv_role;

typedef struct tv_pulse {
    ew_time fall, width;
    tv_shape shape;
    tv_role role;
    bool stray;     /* it begins no half line */
    bool shifted;   /* it and those after it are off the grid of those before */
    int64_t count;  /* of half lines since the first pulse */
    int64_t number; /* of its half line, from 0 at the start of frame 1; or TV_UNNUMBERED */
    tv_history blanking, burst; /* CBLK and BF as it fell, so that they need no process */
} tv_pulse;

/* The queue holds four fields and more, which is the longest that a pulse waits. A field sync is
 * sought this many pulses to each side of where it showed. */
enum { TV_QUEUE_SIZE = 2048, TV_OUTLINE_REACH = 48, TV_MOST_HALVES = 1250 };

typedef struct tv_field_sync {
    uint64_t index; /* of its first pulse in the queue */
    int64_t count;
} tv_field_sync;

typedef struct tv_grid {
    bool begun;
    ew_time anchor; /* the latest pulse that was on time */
    tv_shape anchor_shape;
    int64_t anchor_count, last_count;

    tv_field_sync run; /* broad pulses that may add up to a field sync */
    ew_time run_width;
    tv_field_sync latest_sync, earlier_sync;
    uint64_t sync_count;
} tv_grid;

/* Where a field sync was last seen as the numbering expects. */
typedef struct tv_mark {
    bool set;
    int64_t number, offset;
    ew_time time;
} tv_mark;

typedef enum tv_state { TV_SEARCHING, TV_LOCKED, TV_FREEHAND, TV_GIVEN_UP } tv_state;

typedef struct tv_numbering {
    tv_state state;
    int64_t offset;        /* from a pulse's count to its number */
    uint64_t syncs_tried;  /* while searching */
    bool silence_reported; /* that there is no field sync */
    bool excused;          /* a fault has been reported that may have put the numbers out */
    bool count_in_doubt;   /* and it may have hidden lines */
    tv_mark marks[2];      /* by field */
} tv_numbering;

typedef struct tv_lines {
    bool has_previous, has_start;
    tv_pulse previous; /* the last pulse judged, strays aside */
    tv_pulse start;    /* the one that began the present line */
    int64_t error;     /* of the last line's period in femtoseconds, if it failed; otherwise 0 */

    /* Unbroken runs of good lines, for the mean rate. */
    ew_time run_time, best_time;
    uint64_t run_lines, best_lines;

    bool burst_known, burst_doubted;
    unsigned burst_frames; /* to add to the frame's number, for PAL's two-frame pattern */
} tv_lines;

enum { TV_TEXT_SIZE = 480 };

typedef struct tv_text {
    char text[TV_TEXT_SIZE];
} tv_text;

/* A violation in the making. `near` gives it a position, and is a pulse at or before its time. */
typedef struct tv_finding {
    tv_rule rule;
    tv_pulse near;
    ew_violation violation;
    char what[TV_TEXT_SIZE];
    tv_text legal;
} tv_finding;

/* Failures of one rule with no pass between them. */
typedef struct tv_streak {
    uint64_t length;
    tv_finding first, last;
    ew_time latest;
    bool withheld; /* the first has not been reported yet */
} tv_streak;

typedef struct tv_findings {
    tv_streak streaks[TV_RULE_COUNT];
    ew_time suspect_until; /* sync was at fault, so what is measured from it is not judged */
    /* Pulses went astray, and whatever else is found meanwhile is the same fault. */
    ew_time disturbed_from, disturbed_until;
    unsigned reports;       /* in this disturbance */
    bool sequence_reported; /* in this disturbance */
} tv_findings;

/* HSYNC or VSYNC, as a train of pulses. */
typedef struct tv_separate {
    ew_signal *signal;
    ew_rule *rule;
    ew_measurement *measurement;
    ew_logic level, active; /* X until they are known */
    ew_time edge;
    ew_span first, fault;
    uint64_t faults;
} tv_separate;

/* As parts of the whole. The last two are for a progressive signal. */
typedef struct tv_tolerances {
    double line, rate, field;
} tv_tolerances;

/* What a rule set holds a signal to. */
typedef struct tv_terms {
    const ew_tv *tv;
    bool progressive;
    const char *title;
    ew_tv_limit sync;
    tv_tolerances tolerances;
    const tv_rule *rules; /* the one in each row of its table */
} tv_terms;

typedef struct tv_monitor {
    const ew_tv *tv;
    bool progressive;
    const char *title;
    ew_tv_limit sync_width;
    tv_tolerances tolerances;

    ew_sim *sim;
    ew_signal *pins[TV_PIN_COUNT];
    ew_signal *sync; /* CSYNC, or else HSYNC */
    bool composite;
    ew_rule *rules[TV_RULE_COUNT];               /* NULL for those of other sets */
    ew_measurement *measurements[TV_RULE_COUNT]; /* NULL for a rule that has none */
    ew_measurement *field_lines, *field_rate;
    ew_rule *polarity;

    ew_time line, half;
    ew_tv_limit period;
    ew_time sample_period;
    ew_time started;               /* when watching began */
    ew_time first_fall;            /* of sync */
    int64_t halves;                /* in a frame */
    uint8_t map[TV_MOST_HALVES];   /* a tv_shape for each */
    uint8_t cover[TV_MOST_HALVES]; /* a tv_cover for each */

    /* Indices only grow: judged <= counted <= queued. */
    tv_pulse queue[TV_QUEUE_SIZE];
    uint64_t judged, counted, queued;

    unsigned inverted_run; /* pulses in a row that are low for most of a line */
    unsigned foreign_run;  /* likewise, that keep a period which is not television's */
    tv_separate separate[2];
    tv_fields fields;
    tv_habit habit;
    tv_grid grid;
    tv_numbering numbering;
    tv_lines lines;
    tv_findings findings;
} tv_monitor;

static inline tv_pulse *tv_queued(tv_monitor *monitor, uint64_t index)
{
    return &monitor->queue[index % TV_QUEUE_SIZE];
}

static inline unsigned tv_half_of(const tv_monitor *monitor, int64_t number)
{
    int half = (int)(number % monitor->halves);

    return (unsigned)(half < 0 ? half + monitor->halves : half);
}

static inline tv_shape tv_expected(const tv_monitor *monitor, int64_t number)
{
    return (tv_shape)monitor->map[tv_half_of(monitor, number)];
}

static inline unsigned tv_line_of(const tv_monitor *monitor, int64_t number)
{
    return tv_half_of(monitor, number) / 2 + 1;
}

static inline bool tv_is_field_sync(tv_shape shape)
{
    return shape >= TV_BROAD;
}

static inline ew_time tv_distance(ew_time a, ew_time b)
{
    return a > b ? a - b : b - a;
}

static inline const ew_tv *tv_other_standard(const tv_monitor *monitor)
{
    return monitor->tv == ew_tv_pal() ? ew_tv_ntsc() : ew_tv_pal();
}

static inline bool tv_is_about(ew_time value, ew_time nominal)
{
    return tv_distance(value, nominal) <= nominal / 8;
}

static inline ew_tv_limit tv_around(ew_time nominal, double tolerance)
{
    ew_time slack = (ew_time)((double)nominal * tolerance + 0.5);

    return (ew_tv_limit){nominal - slack, nominal, nominal + slack};
}

static inline bool tv_is_progressive(const tv_habit *habit)
{
    return habit->halves[0] && habit->halves[0] == habit->halves[1] && habit->halves[0] % 2 == 0;
}

/* The edge that a pin has just made, Z and X aside; EW_CHANGE for none. */
static inline ew_edge tv_settled_edge(ew_signal *signal, ew_logic *level)
{
    ew_logic was = *level, now = ew_read(signal);

    if (now > EW_1 || now == was)
        return EW_CHANGE;
    *level = now;
    if (was > EW_1)
        return EW_CHANGE;
    return now == EW_1 ? EW_RISE : EW_FALL;
}

/* sets.c: the name of the rule set whose fields have so many half lines, or NULL. */
const char *ew__tv_rules_for(int64_t field_halves);

/* monitor.c: the entry of every rule set. */
void ew__tv_watch(ew_chip *chip, const tv_terms *terms, ew_signal *const *pins);

/* separate.c. Faults are reported at the end, when the signal is known to be television. */
void ew__tv_prepare_separate(tv_monitor *monitor);
void ew__tv_watch_separate(tv_monitor *monitor, ew_time now);
void ew__tv_report_separate(tv_monitor *monitor);

/* fields.c. It takes each pulse as it is queued, and each fall of VSYNC. */
void ew__tv_follow_fields(tv_monitor *monitor);
void ew__tv_take_vsync(tv_monitor *monitor, ew_time fall, ew_time line_start);
void ew__tv_end_field_sync(tv_monitor *monitor);

/* The signal's own line period and sync width of late; the standard's until it has shown any. */
ew_time ew__tv_usual_line(const tv_monitor *monitor);
ew_time ew__tv_usual_sync(const tv_monitor *monitor);

/* outline.c. Tracing gives the pulses their roles. */
tv_field ew__tv_trace_field_sync(tv_monitor *monitor, uint64_t trigger);
bool ew__tv_is_odd(const tv_monitor *monitor, const tv_outline *outline);
bool ew__tv_is_very_odd(const tv_monitor *monitor, const tv_outline *outline);
bool ew__tv_are_alike(const tv_outline *a, const tv_outline *b);

/* The first reads on from "field sync", and the second is a sentence without its full stop. */
tv_text ew__tv_describe(const tv_monitor *monitor, const tv_outline *outline);
tv_text ew__tv_describe_standard(const tv_monitor *monitor);
tv_text ew__tv_lines_text(int64_t halves);
void ew__tv_say(tv_text *said, const char *format, ...) EW_PRINTF(2, 3);

/* habit.c. It learns from each new field. */
typedef enum tv_make { TV_UNKNOWN_MAKE, TV_STANDARD_MAKE, TV_OTHER_MAKE } tv_make;

void ew__tv_learn_habit(tv_monitor *monitor);
tv_make ew__tv_make_of(tv_monitor *monitor, bool end);
void ew__tv_explain_habit(tv_monitor *monitor);

/* freehand.c. */
void ew__tv_go_freehand(tv_monitor *monitor);
void ew__tv_judge_freehand(tv_monitor *monitor, bool end);

/* grid.c and numbering.c. Each takes the queue as far as it can; at the `end`, all the way. */
void ew__tv_count_pulses(tv_monitor *monitor, bool end);
void ew__tv_number_pulses(tv_monitor *monitor, bool end);

/* fit.c: how well the queued pulses from `first` up to `last` suit a numbering. */
typedef struct tv_fit {
    int64_t offset;
    unsigned faults; /* wrong pulses and missing ones */
} tv_fit;

bool ew__tv_could_be(const tv_monitor *monitor, const tv_pulse *pulse, tv_shape shape);
int64_t ew__tv_next_due(const tv_monitor *monitor, int64_t number);
tv_fit ew__tv_fit(tv_monitor *monitor, uint64_t first, uint64_t last, int64_t offset);

/* The best of `rival` and the numberings that explain a field sync among those pulses. */
tv_fit ew__tv_best_fit(tv_monitor *monitor, uint64_t first, uint64_t last, tv_fit rival);

/* diagnosis.c: faults of the signal as a whole. The first gives up on one that is inverted or is
 * not television. */
void ew__tv_recognise(tv_monitor *monitor, bool end);
bool ew__tv_has_other_period(tv_monitor *monitor);
void ew__tv_report_other_standard(tv_monitor *monitor, int64_t field_halves);
void ew__tv_report_no_field_sync(tv_monitor *monitor, bool misshapen);
void ew__tv_give_up(tv_monitor *monitor, const char *reason);

/* judge.c and blanking.c. */
bool ew__tv_allows_frame(tv_monitor *monitor, int64_t halves, ew_time time);
tv_finding ew__tv_frame_finding(tv_monitor *monitor, const tv_pulse *near, ew_time time,
                                int64_t halves);
void ew__tv_judge_pulse(tv_monitor *monitor, const tv_pulse *pulse);
void ew__tv_judge_line_rate(tv_monitor *monitor, ew_time wander);
void ew__tv_judge_blanking(tv_monitor *monitor, const tv_pulse *start, const tv_pulse *next);

/* findings.c. */

/* Starts a finding about `pin` at `time`. The format gives what happened. */
tv_finding ew__tv_finding(tv_monitor *monitor, tv_rule rule, const tv_pulse *near, ew_time time,
                          const char *format, ...) EW_PRINTF(5, 6);

/* A duration to judge. */
typedef struct tv_duration {
    tv_rule rule;
    const char *subject; /* reads on with the duration: "line sync lasted" */
    const tv_pulse *near;
    ew_time from, to;
    const ew_tv_limit *limit;
    bool measured; /* it is what the rule's measurement shows */
    const char *hint;
} tv_duration;

/* Judges it, and fails the rule if need be. The caller says when the rule has passed. */
bool ew__tv_allows(tv_monitor *monitor, const tv_duration *duration);

/* Of a streak of failures, the first is reported at once and the last when a pass ends it.
 * Freehand, where a fault is likely to come back in each field, it takes a frame of passes. */
void ew__tv_fail(tv_monitor *monitor, const tv_finding *finding);
void ew__tv_end_streak(tv_monitor *monitor, tv_rule rule);

/* Bursts stop some lines ahead of a field sync, so they seem wrong before one that is early or
 * late. This forgets such findings once the field sync has explained them. */
void ew__tv_excuse_bursts(tv_monitor *monitor);

static inline void tv_pass(tv_monitor *monitor, tv_rule rule)
{
    const tv_streak *streak = &monitor->findings.streaks[rule];

    if (streak->length > 0 && (monitor->numbering.state != TV_FREEHAND ||
                               monitor->lines.previous.fall >
                                   streak->latest + monitor->tv->lines * monitor->line / 4 * 5))
        ew__tv_end_streak(monitor, rule);
}

/* Notes that pulses are astray from one time to another. A disturbance lasts until a few calm
 * lines have passed, and gets two reports, one at most for the sequence. */
void ew__tv_disturb(tv_monitor *monitor, ew_time from, ew_time to);
void ew__tv_report_in_disturbance(tv_monitor *monitor, const tv_finding *finding);

/* Reports whatever else is going on. */
void ew__tv_report(tv_monitor *monitor, const tv_finding *finding);

/* The same, and counts it as an evaluation. */
void ew__tv_report_failure(tv_monitor *monitor, const tv_finding *finding);

#endif

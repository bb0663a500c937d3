/* Timetables: a monitor lists what a chip's pins do, a row for each fact, and the rows are judged.
 *
 * A row fails when its edge is overdue, up to the end of the run, and is reported once until it has
 * passed again. A row whose pins a capture lacks, or samples too coarsely, is named as not judged.
 * Rows read edge counts and times, so a pixel clock is never taken edge by edge: every one of its
 * cycles is counted, and its phases are looked at once in each `interval`. */
#ifndef EDGEWISE_TIMETABLE_H
#define EDGEWISE_TIMETABLE_H

#include <edgewise/chip.h>

EW_BEGIN_DECLS

/* A pin, as its row in the type's table. A pin in volts has only EW_CHANGE. */
typedef struct ew_pin_edge {
    size_t pin;
    ew_edge edge;
} ew_pin_edge;

typedef enum ew_timing_kind {
    EW_TIMING_RATE,  /* each `cycles` cycles of `edge` last from `least` to `most` */
    EW_TIMING_GAP,   /* `edge` comes from `least`, which may be negative, to `most` after `from` */
    EW_TIMING_COUNT, /* each `cycles` cycles of `from` have from `least` to `most` of `edge` */
    EW_TIMING_LEVEL, /* the pin of `edge` is at `level` at each `from` */
    EW_TIMING_ORDER  /* `edge` comes between each `from` and the next `until` */
} ew_timing_kind;

/* Times are in seconds. The macros below fill in what each kind needs. */
typedef struct ew_timing {
    ew_timing_kind kind;
    const ew_rule_info *rule; /* rows may share one, and it need not be in the type's table */
    ew_pin_edge edge, from, until;
    double least, most;
    uint64_t cycles; /* 0 means 1 */
    ew_logic level;

    bool is_clock;   /* a rate: while this pin stands still, no other row is judged */
    double first;    /* a rate: a model gives the first edge this soon after it starts */
    double wander;   /* a rate: the most by which one measurement may differ from the last */
    double after;    /* a gap or a level: look only from this long after `from` */
    double horizon;  /* a gap: if no edge comes for this long, it was rightly left out */
    bool or_unknown; /* a level: X will do too */

    /* The narrowest pulse on the pin of `edge`. One row gives it for all that use the pin. */
    double narrowest;

    /* Legal stops: masks of EW_PIN_BIT(). The row is judged only while these pins are not high, not
     * low and not moving, and have been so for `settle`, or else for the table's interval. A pin
     * that is absent is no bar. */
    uint64_t unless_high, unless_low, unless_moving;
    double settle;
    bool off;                             /* in this mode */
    bool (*applies)(const ew_chip *chip); /* any other condition, asked at each verdict; or NULL */

    const char *effect; /* what the design does about a violation; may be NULL */
} ew_timing;

/* For the first 64 pins. */
#define EW_PIN_BIT(pin) (UINT64_C(1) << (pin))

#define EW_RISE_OF(pin) ((ew_pin_edge){(pin), EW_RISE})
#define EW_FALL_OF(pin) ((ew_pin_edge){(pin), EW_FALL})
#define EW_CHANGE_OF(pin) ((ew_pin_edge){(pin), EW_CHANGE})

/* Each begins a row: {EW_GAP(&rule, EW_RISE_OF(HD), EW_FALL_OF(HD), 6e-6, 7e-6), .off = idle}. */
#define EW_RATE(info, what, low, high)                                                             \
    .kind = EW_TIMING_RATE, .rule = (info), .edge = (what), .least = (low), .most = (high)
#define EW_GAP(info, start, what, low, high)                                                       \
    .kind = EW_TIMING_GAP, .rule = (info), .from = (start), .edge = (what), .least = (low),        \
    .most = (high)
#define EW_AT(info, start, what, time, slack)                                                      \
    .kind = EW_TIMING_GAP, .rule = (info), .from = (start), .edge = (what),                        \
    .least = (time) - (slack), .most = (time) + (slack)
#define EW_TALLY(info, start, what, low, high)                                                     \
    .kind = EW_TIMING_COUNT, .rule = (info), .from = (start), .edge = (what), .least = (low),      \
    .most = (high)
#define EW_LEVEL(info, start, pin, value)                                                          \
    .kind = EW_TIMING_LEVEL, .rule = (info), .from = (start), .edge = {(pin), EW_CHANGE},          \
    .level = (value)
#define EW_ORDER(info, start, what, end)                                                           \
    .kind = EW_TIMING_ORDER, .rule = (info), .from = (start), .edge = (what), .until = (end)

typedef struct ew_timetable ew_timetable;

/* Adds the rows for the chip's present mode: as many each time, in the same order. */
typedef void ew_timetable_writer(ew_timetable *table, ew_chip *chip, void *data);

typedef struct ew_timetable_options {
    ew_timetable_writer *write;
    void *data;

    /* A change of one of these pins stops the table. An interval later it is written anew. */
    uint64_t modes;

    ew_time interval; /* needed: a line, in television */
    double drift;     /* the share by which a gap may be off, as the chip's clock may be */

    /* The model's outputs repeat until a mode changes. So beside it rows with an output, and rates
     * under 8 intervals, rest between looks: up to 4096 intervals. That is only on a board with no
     * fault, which drives its own clocks. */
    bool model_repeats;

    ew_signal *const *pins; /* in place of the monitor's own, such as bits for volts; or NULL */
} ew_timetable_options;

/* For a monitor to call as it starts. A chip may have several. */
ew_status ew_timetable_start(ew_chip *chip, const ew_timetable_options *options);

/* For `write` to call. The rows are copied, and their text is not. */
void ew_timetable_add(ew_timetable *table, const ew_timing *rows, size_t count);

/* For a monitor's other rules: whether it has this pin, sampled finely enough to show each pulse of
 * `narrowest` seconds. If not, the report says why `rule` was not judged. */
bool ew_chip_resolves(const ew_chip *chip, ew_rule *rule, size_t pin, double narrowest);

/* Whether the datasheet lets this output be at X or Z, as it now is. */
typedef bool ew_level_excuse(const ew_chip *chip, size_t pin);

/* For a monitor to call as it starts: a logic output breaks `rule` if it goes to X or Z. A first
 * value does so only if it lasts to the end, and a pixel clock's later ones are left to the rows
 * that count it. `excuse` may be NULL. */
void ew_chip_watch_driven(ew_chip *chip, const ew_rule_info *rule, ew_level_excuse *excuse);

/* Likewise: an output's net breaks `rule` if a fault takes it outside the volts that the model gave
 * to ew_chip_bound_output(). */
void ew_chip_watch_bounds(ew_chip *chip, const ew_rule_info *rule);

/* An output that has no fixed place, but a level that the monitor works out from other pins. */
typedef struct ew_expected_output {
    const ew_rule_info *rule;
    size_t pin;
    ew_signal *expected;        /* a bit; X while it is not known */
    ew_time lag;                /* how long the pin may take to follow it */
    const char *effect, *legal; /* as in a violation; not copied */
} ew_expected_output;

void ew_chip_watch_expected(ew_chip *chip, const ew_expected_output *wanted);

EW_END_DECLS
#endif

/* The state of a timetable. Each row is a postponed process that sleeps from one edge that it
 * needs to the next, so it sees settled values and is the same in both clock modes. */
#ifndef EDGEWISE_CHIP_TIMETABLE_H
#define EDGEWISE_CHIP_TIMETABLE_H

#include <edgewise/check.h>
#include <edgewise/process.h>
#include <edgewise/timetable.h>

typedef enum ew__row_phase {
    EW__ROW_RESTING,
    EW__ROW_WAITING,  /* for `from` */
    EW__ROW_DELAYING, /* for `after` to pass */
    EW__ROW_MEASURING
} ew__row_phase;

typedef struct ew__row {
    ew_timetable *table;
    ew_timing timing; /* a rate's `from` is its `edge`, and a count's `until` is its `from` */
    ew_rule *rule;
    ew_signal *subject, *from, *until;
    bool judged;         /* it is on, and the capture shows its pins well enough */
    bool failing;        /* since it was last reported */
    ew_finding *finding; /* until its time has settled and it is reported; or NULL */
    ew_time found_at;    /* EW_NEVER for silence, which no skew explains */

    uint64_t epoch; /* the table's, when the row last started over */
    ew__row_phase phase;
    ew_time rest;
    ew_time began;      /* the last `from`, or when it started over */
    uint64_t target;    /* the count of edges that it waits for */
    uint64_t count;     /* of the subject's edges at `began` */
    double previous;    /* a rate's last measurement since it started over, or 0 */
    bool began_on_edge; /* one of them was within a sample of `began` */
    bool from_was_unknown;
} ew__row;

struct ew_timetable {
    ew_chip *chip;
    ew_sim *sim;
    ew_timetable_options options;
    bool rests;

    ew__row **rows;
    size_t row_count, row_capacity;
    size_t written; /* rows so far, while it is being written */
    bool complete;  /* it has been written once */
    ew__row *clock; /* or NULL */

    ew_time made;
    bool running, retired;
    uint64_t epoch;        /* how often it has begun to run */
    ew_time resumed_at;    /* when it last did */
    ew_event *resumed;     /* wakes the rows */
    ew_event *interrupted; /* wakes the table */
    ew_event *found;       /* wakes its reporter */
    ew_timetable *next;    /* in the simulation */
};

/* timetable.c: stops the rows until the clock runs again. */
void ew__timetable_halt(ew_timetable *table);

/* rows.c */
void ew__row_step(ew_process *self, void *data);

/* Where a row counts within each level of a pixel clock, sees to the levels between its looks. */
void ew__row_watch_levels(ew__row *row);

/* Judges a rate for the silence that a run ends with. */
void ew__row_finish(ew__row *row);

/* findings.c. `measured` is in seconds, or a count. */
void ew__row_describe(const ew__row *row, double measured, bool overdue, ew_finding *finding);
const char *ew__level_word(ew_logic level);

/* reporter.c. A table is enrolled from its start until its chip or the run ends. */
void ew__timetable_enrol(ew_timetable *table);
void ew__timetable_retire(ew_timetable *table);

/* Reports a row, unless it is failing already. */
void ew__row_fail(ew__row *row, double measured, bool overdue);

static inline uint64_t ew__row_cycles(const ew__row *row)
{
    return row->timing.cycles ? row->timing.cycles : 1;
}

/* The pins that may allow a stop. */
static inline uint64_t ew__row_excuses(const ew__row *row)
{
    return row->timing.unless_high | row->timing.unless_low | row->timing.unless_moving;
}

#endif

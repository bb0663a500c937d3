/* Plays what a scenario's `drive:` asks for onto inputs: steps, pulses and serial words.
 *
 * An input has a resting value, which a step changes. A pulse or a word holds it at another for a
 * while, and of several holds the latest wins. */
#ifndef EDGEWISE_RUNNER_PLAYER_H
#define EDGEWISE_RUNNER_PLAYER_H

#include <edgewise/board.h>

/* A clock, if that is not zero; otherwise the level or the volts, as the signal needs. */
typedef struct ew__value {
    ew_logic level;
    double volts;
    ew_frequency clock;
} ew__value;

typedef struct ew__hold {
    struct ew__driver *driver; /* NULL if the action does not use it */
    ew__value value;
    struct ew__hold *older, *newer;
    bool active;
} ew__hold;

typedef struct ew__driver {
    ew_signal *signal;
    ew__value rest;
    ew__value shown;
    ew_time clock_delay; /* to the first rise of a clock that runs from the start */
    ew__hold *latest;
    struct ew__sender *sender; /* of the transfers under it, once there are any */
} ew__driver;

typedef struct ew__word {
    uint64_t value;
    unsigned bits; /* 0 unless the action is a word */
    bool msb_first;
    ew_time period;
    ew__hold clock, latch;
    ew_logic clock_level, latch_level; /* after their active edges */
    unsigned phase;                    /* in half periods */
} ew__word;

typedef struct ew__action {
    ew_board *board;
    ew_moment at; /* the next start */
    ew__hold hold;
    ew_time duration; /* a pulse's; 0 for a step */
    ew__word word;
    ew_callback *start; /* a transfer's, in place of those */
    void *data;

    uint64_t count; /* starts still to come */
    ew_time every;  /* from one start to the next, unless that is counted in lines */
    uint64_t every_lines;
    bool started;
} ew__action;

/* Before the start: makes the resting value the initial one. */
void ew__driver_start(ew__driver *driver);

/* From the first bit to the end of the latch pulse, or EW_NEVER. */
ew_time ew__word_length(const ew__word *word);

/* Books an action, which must stay at its address. */
void ew__action_start(ew__action *action);

#endif

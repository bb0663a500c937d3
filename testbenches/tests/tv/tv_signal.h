/* Makes television sync with chosen faults, and runs a rule set on it. */
#ifndef EDGEWISE_TESTS_TV_SIGNAL_H
#define EDGEWISE_TESTS_TV_SIGNAL_H

#include <edgewise/core.h>
#include <edgewise/tv.h>

typedef enum flaw_kind {
    NO_FLAW,
    PULSE_WIDTH,    /* the pulse lasts `amount` */
    PULSE_MISSING,  /* for `amount` half lines, or just one */
    PULSE_EARLY,    /* it falls so much sooner, and rises as usual */
    STRAY_PULSE,    /* 1 µs long, `amount` into the half line */
    STRETCH,        /* the half line lasts so much longer; it may be negative */
    SKIP_HALVES,    /* so many half lines are left out from here, or repeated if negative */
    BLANKING_WIDTH, /* these four take the value `amount` */
    FRONT_PORCH,
    BURST_START,
    BURST_LENGTH,
    BURST_SWAPPED,    /* present if it should be absent, and absent if present */
    BLANKING_SWAPPED, /* likewise for field blanking, over the whole line */
    VSYNC_MISSING
} flaw_kind;

typedef struct flaw {
    flaw_kind kind;
    unsigned frame, line; /* a line of 0 means every line */
    bool middle;          /* the line's second half */
    int64_t amount;
} flaw;

typedef struct tv_signal {
    ew_standard standard;
    bool other_rules;           /* judge it by the other standard */
    unsigned first_half, lines; /* where it starts in frame 1, or 2; and its length */
    double ppm;                 /* too slow */
    unsigned progressive_lines; /* every field is field 1, and this long */
    bool plain_field_sync;      /* with that: no equalising pulses or serrations */
    bool separate;              /* HSYNC and VSYNC */
    ew_time vsync_delay;
    int blanking_halves; /* by which field blanking ends late; it may be negative */
    const char *stuck;   /* a pin's name: it keeps `stuck_level` from `stuck_from` on */
    ew_logic stuck_level;
    ew_time stuck_from;
    bool sync_only;           /* no CBLK and no BF */
    const char *inverted;     /* a pin's name */
    ew_time silence;          /* at the end */
    ew_instrument instrument; /* edges are moved on to its samples */
    flaw flaws[2];
} tv_signal;

/* Returns the finished simulation, for the caller to free. */
ew_sim *judge_signal(const tv_signal *signal);

/* The violations as "sync-width@1:100 line-period@2:7", in the log's order. */
typedef struct verdict_text {
    char text[2048];
} verdict_text;

verdict_text list_violations(ew_sim *sim);

#endif

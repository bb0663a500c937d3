/* Fields as a receiver finds them: by the charge that broad pulses build up, or by VSYNC. This
 * needs no line numbers, so it works on sync of any make. */
#ifndef EDGEWISE_TV_RULES_FIELDS_H
#define EDGEWISE_TV_RULES_FIELDS_H

#include <edgewise/time.h>

typedef enum tv_serration { TV_UNSERRATED, TV_AT_LINE_RATE, TV_AT_HALF_LINES } tv_serration;

/* What a composite field sync is made of. Each fault is 0 where there is none. */
typedef struct tv_outline {
    bool whole;             /* it was seen from line sync to line sync; if not, the rest is void */
    unsigned before, after; /* equalising pulses */
    ew_time equalising;     /* the width of one */
    ew_time length;         /* from the first broad pulse to the end of the last */
    unsigned halves;        /* the same, in half lines */
    tv_serration serration;

    unsigned broad, spiked; /* broad pulses, and those that a spike breaks */
    ew_time spike;
    int64_t late; /* how far the broad pulses fall after the start of a half line */
    int64_t jump; /* how far line sync has moved afterwards */
    ew_time gap;  /* between two falls, with pulses missing */
} tv_outline;

typedef struct tv_field {
    ew_time start, end; /* of its broad pulses; for VSYNC, both are its fall */
    bool is_cut;        /* the capture began after the true start; a cut end is EW_NEVER */
    ew_time phase;      /* of the start, in its line; EW_NEVER if unknown */
    int64_t halves;     /* since the field sync before; 0 if unknown */
    tv_outline outline;
} tv_field;

enum { TV_FIELDS_KEPT = 8 };

typedef struct tv_fields {
    ew_time charge;
    bool charged;
    bool pending; /* a field sync has been found at `trigger`, and its end is awaited */
    uint64_t trigger;

    /* Ordinary lines since the last field sync, and their means in the field before. */
    uint64_t lines;
    ew_time period; /* the latest, which an ordinary line agrees with */
    ew_time line_sum, sync_sum;
    ew_time line, sync;

    tv_field latest[TV_FIELDS_KEPT];
    uint64_t count;
} tv_fields;

/* What a signal does field after field, where that is not the standard. */
typedef struct tv_habit {
    bool suspected, confirmed;
    bool settled;           /* the first fields have been seen, so no pulse waits for more */
    int64_t halves[2];      /* of successive fields; 0 if unknown */
    tv_outline outlines[2]; /* likewise */

    uint64_t fields_judged;
    tv_field present;       /* the latest of them */
    int64_t past_halves[2]; /* the latest first */
} tv_habit;

static inline const tv_field *tv_field_at(const tv_fields *fields, uint64_t index)
{
    return &fields->latest[index % TV_FIELDS_KEPT];
}

/* The field that many before the latest, or one of no length and no outline. */
static inline tv_field tv_field_back(const tv_fields *fields, uint64_t back)
{
    return back < fields->count ? *tv_field_at(fields, fields->count - 1 - back) : (tv_field){0};
}

#endif

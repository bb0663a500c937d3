/* A four-phase CCD register: rows of charge that follow the well under the gates that are high.
 * A shift costs one row, however many the register holds. */
#ifndef EDGEWISE_PARTS_FOUR_PHASE_H
#define EDGEWISE_PARTS_FOUR_PHASE_H

#include <edgewise/process.h>

/* A well's centre is counted in half gates: 0 under gate 1, 1 between gates 1 and 2, and so on. */
enum { EW__PHASES = 4, EW__PLACES = 2 * EW__PHASES };

/* The centre of the well for a pattern that has a bit for each gate that is high. -1 if there is
 * not just one well. */
int ew__well_centre(unsigned pattern);

/* How far charge moves between two centres, from -4 to 3. It takes the shorter way, and falls back
 * if the two ways are equal. */
int ew__well_step(unsigned from, unsigned to);

typedef enum ew__shift { EW__BACKWARD = -1, EW__STILL, EW__FORWARD } ew__shift;

/* Whether a step takes charge across the boundary between rows, which is just before `exit`. */
ew__shift ew__well_crossing(unsigned from, int step, unsigned exit);

typedef struct ew__register_design {
    ew_signal *gates[EW__PHASES]; /* in volts, in the order that moves charge to the exit */
    double threshold;             /* above this a gate holds charge */
    unsigned exit_place;          /* a row leaves as the well's centre reaches this */
    size_t rows, stride;
} ew__register_design;

typedef struct ew__register {
    ew__register_design design;
    unsigned pattern; /* a bit for each gate that is high */
    unsigned place;
    ew_time since; /* the gates have been as they are */
    double volts;  /* on the highest gate */

    float *charge;
    bool *charged; /* for each row; one that is not holds zeros */
    size_t first;
} ew__register;

/* Makes `follower` sensitive to the gates. False if out of memory. */
bool ew__register_init(ew__register *ccd, ew_process *follower, const ew__register_design *design);

/* Reads the gates after a change, and says whether the rows are to move. If the gates had all been
 * low the charge is lost, and if they had all been high each column runs together. */
ew__shift ew__register_follow(ew__register *ccd, ew_time now);

/* The row that is `position` from the exit, to add charge to. */
float *ew__register_row(ew__register *ccd, size_t position);

/* The row at the exit, or NULL if it is empty. */
const float *ew__register_exit(const ew__register *ccd);

/* The row at one end is drained, and an empty one enters at the other. */
void ew__register_shift(ew__register *ccd, ew__shift shift);

#endif

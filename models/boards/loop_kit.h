/* What the boards with a phase-locked loop share. */
#ifndef EDGEWISE_BOARDS_LOOP_KIT_H
#define EDGEWISE_BOARDS_LOOP_KIT_H

#include <edgewise/board.h>
#include <edgewise/parts.h>

/* Rows for a board's table of settings. */
/* clang-format off */
#define EW__LOOP_SETTINGS                                                                          \
    {"offset", EW_SETTING_NUMBER, "0.3", "How far off frequency the VCO starts", NULL, "%",        \
     -10, 10},                                                                                     \
    {"comparator", EW_SETTING_CHOICE, "normal", "Swapping its inputs breaks the loop",             \
     "normal|swapped", NULL, 0, 0}
/* clang-format on */

/* Past the lock detector's time-out, so that a broken loop fails. */
#define EW__LOOP_DURATION "22 frames"

/* The nets of a loop, by name. */
typedef struct ew__loop {
    const char *reference, *local;       /* the line pulses to bring together */
    const char *reference_in, *local_in; /* made here: the comparator's inputs */
    const char *reference_vd, *local_vd; /* the field pulses to align; may be NULL */
    const char *comparator;              /* its output */
    const char *filtered;                /* made here: the filter's output */
    const char *control;                 /* the VCO's input */
    const char *clock;                   /* made here: the VCO's output */
    double filter_gain;
    unsigned clocks_per_line;
} ew__loop;

/* Adds all of a loop but its comparator and divider, with its rules and the television ones. */
void ew__add_loop(ew_board *board, const ew__loop *loop);

/* Adds a crystal oscillator under a name of its own, to drive `net`. */
void ew__add_crystal(ew_board *board, const char *name, const char *net, ew_frequency frequency);

/* Adds a sync source with its crystal, "reference". It drives the nets named, which may be NULL. */
typedef struct ew__reference_nets {
    const char *hd, *vd, *csync, *cblk;
} ew__reference_nets;

void ew__add_reference(ew_board *board, const ew__reference_nets *nets, unsigned first_line);

#endif

/* The state that the files of the LZ93N61's monitor share. */
#ifndef EDGEWISE_LZ93N61_MONITOR_H
#define EDGEWISE_LZ93N61_MONITOR_H

#include "models/lz93n61/lz93n61.h"

#include <edgewise/check.h>

typedef struct lz93n61_monitor {
    ew_chip *chip;
    ew_sim *sim;
    ew_signal *const *pins; /* NULL for those that a capture lacks */
    lz93n61_lines lines;

    /* Line `known_line` began with HDI's rise number `known_rise`. It is 0 until VDI has come. */
    unsigned known_line;
    uint64_t known_rise;
    lz93n61_input vdi;
    ew_time vdi_rose, vdi_line_began; /* until the next line begins; otherwise EW_NEVER */
    bool field_was_wrong;
    ew_signal *lost;     /* high until the first rise of VDI */
    ew_signal *disabled; /* high through the lines where the trigger is */

    lz93n61_input psmd, flmd, d0, d1, exst, exmd, read_out;
    bool trigger_waits, trigger_came;
    uint64_t trigger_rise; /* HDI's count when the waiting trigger fell */

    uint64_t serial_clocks;
    ew_time first_clock;
    bool word_came;
    bool after_gap; /* no word has ended since a gap in the capture */

    ew_time made; /* after time 0 if the supply came up in the run */
    bool reported_unestablished;
    ew_time last_read_out; /* EW_NEVER before the first */
    ew_time storage_time;  /* the latest; 0 if it is not known */
} lz93n61_monitor;

/* Starts to follow HDI, VDI and TVMD, and to judge cki-ratio and field-length. */
void ew__lz93n61_follow_lines(lz93n61_monitor *monitor);

/* The line that began last, or 0 if that is not known. */
unsigned ew__lz93n61_current_line(const lz93n61_monitor *monitor);

/* Judges whether the shutter has had its data, as a read-out comes. */
void ew__lz93n61_judge_read_out(lz93n61_monitor *monitor);

#endif

/* What the timetables of the generic parts share. They have no datasheet, so all is assumed. */
#ifndef EDGEWISE_PARTS_PART_TIMETABLE_H
#define EDGEWISE_PARTS_PART_TIMETABLE_H

#include <edgewise/timetable.h>
#include <edgewise/tv.h>

/* clang-format off */
#define EW__PART_RULE(id, summary)                                                                 \
    {id, summary, EW_WARNING, EW_ASSUMED, .source = "Edgewise's design of this part"}
/* clang-format on */

/* No part's line pulse is narrower, in seconds. */
#define EW__LINE_PULSE 2e-6

/* No clock driver is slower, in seconds: about a tenth of a pixel. */
#define EW__DRIVER_LAG 10e-9

static inline double ew__line_seconds(const ew_chip *chip)
{
    return 1 / ew_frequency_hz(ew_tv_of(ew_chip_standard(chip))->line_rate);
}

/* The drift leaves a locking loop room to pull in. */
static inline void ew__watch_part(ew_chip *chip, ew_timetable_writer *write)
{
    ew_timetable_start(chip, &(ew_timetable_options){
                                 .write = write,
                                 .interval = ew_time_from_seconds(ew__line_seconds(chip)),
                                 .drift = 0.02,
                                 .model_repeats = true,
                             });
}

#endif

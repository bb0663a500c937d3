/* Tells the two fields apart, as a chip does that sees only line and field pulses. */
#ifndef EDGEWISE_PARTS_FIELD_START_H
#define EDGEWISE_PARTS_FIELD_START_H

#include <edgewise/sim.h>
#include <edgewise/tv.h>

typedef enum ew__field_start {
    EW__WITH_THIS_LINE, /* field 1, and line 1 has just begun */
    EW__IN_MID_LINE,    /* field 2 */
    EW__WITH_NEXT_LINE  /* field 1, and line 1 is about to begin */
} ew__field_start;

/* Where a field pulse that rises now lies among the rises of `lines`. */
static inline ew__field_start ew__place_field_start(const ew_tv *tv, ew_signal *lines)
{
    ew_time quarter = ew_cycles(tv->line_rate, 1) / 4;
    ew_time rise = ew_last_edge(lines, EW_RISE);
    ew_time since = rise == EW_NEVER ? EW_NEVER : ew_now(ew_signal_sim(lines)) - rise;

    if (since < quarter)
        return EW__WITH_THIS_LINE;
    return since < 3 * quarter ? EW__IN_MID_LINE : EW__WITH_NEXT_LINE;
}

#endif

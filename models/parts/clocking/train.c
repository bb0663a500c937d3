/* Pulse trains on the kernel's dividers. */
#include "models/parts/clocking/train.h"

#include <edgewise/sim.h>

ew__pattern ew__high_pulses(uint64_t period, uint64_t start, uint64_t width)
{
    if (width == 0 || width >= period)
        return ew__steady(width != 0);
    return (ew__pattern){(uint32_t)period, (uint32_t)(start % period), (uint32_t)width};
}

ew__pattern ew__low_pulses(uint64_t period, uint64_t start, uint64_t width)
{
    return ew__high_pulses(period, start + width, width < period ? period - width : 0);
}

void ew__train_restart(ew__train *train, ew__pattern pattern, uint64_t position)
{
    train->pattern = pattern;
    if (pattern.period != 0) {
        ew_divider divider = {
            .edge = EW_RISE,
            .period = pattern.period,
            .high = pattern.high,
            .count = (position + pattern.period - pattern.rise) % pattern.period,
        };
        ew_divide(train->out, train->clock, &divider);
    } else if (ew_sim_get_state(ew_signal_sim(train->out)) == EW_BUILDING) {
        ew_init(train->out, ew_level(pattern.high != 0));
    } else {
        ew_write(train->out, ew_level(pattern.high != 0));
    }
}

/* Frequencies as exact fractions, and conversions between cycles, seconds and time. */
#include "kernel/core/arithmetic.h"

#include <math.h>

static ew_frequency reduced(uint64_t cycles, uint64_t seconds)
{
    if (!cycles || !seconds)
        return (ew_frequency){0, 1};

    uint64_t common = ew__gcd(cycles, seconds);

    return (ew_frequency){cycles / common, seconds / common};
}

ew_frequency ew_hz(double hertz)
{
    const double fifteen_digits = 1e14;
    const double too_large = 1e18;
    uint64_t seconds = 1;

    if (!(hertz > 0 && hertz < too_large))
        return reduced(0, 1);
    while (hertz * (double)seconds < fifteen_digits && seconds <= UINT64_MAX / 10)
        seconds *= 10;
    return reduced((uint64_t)llround(hertz * (double)seconds), seconds);
}

ew_frequency ew_every(ew_time period)
{
    return reduced(EW_SEC, period);
}

ew_frequency ew_frequency_scale(ew_frequency frequency, uint64_t multiplier, uint64_t divisor)
{
    ew_frequency given = reduced(frequency.cycles, frequency.seconds);
    ew_frequency factor = reduced(multiplier, divisor);
    ew_frequency left = reduced(given.cycles, factor.seconds);
    ew_frequency right = reduced(factor.cycles, given.seconds);
    ew_frequency product;

    if (__builtin_mul_overflow(left.cycles, right.cycles, &product.cycles) ||
        __builtin_mul_overflow(left.seconds, right.seconds, &product.seconds))
        return reduced(0, 1);
    return reduced(product.cycles, product.seconds);
}

double ew_frequency_hz(ew_frequency frequency)
{
    return frequency.seconds ? (double)frequency.cycles / (double)frequency.seconds : 0;
}

ew_time ew_cycles(ew_frequency frequency, uint64_t count)
{
    if (!frequency.cycles)
        return EW_NEVER;

    ew__wide scaled = (ew__wide)count * frequency.seconds;
    ew__wide whole_seconds = ew__saturate(scaled / frequency.cycles);

    return ew__saturate(whole_seconds * EW_SEC +
                        scaled % frequency.cycles * EW_SEC / frequency.cycles);
}

uint64_t ew_cycles_in(ew_frequency frequency, ew_time time)
{
    if (!frequency.cycles || !frequency.seconds)
        return 0;
    /* Ends are rounded down, so a cycle counts if its exact end is before time + 1. */
    return ew__saturate((((ew__wide)time + 1) * frequency.cycles - 1) /
                        ((ew__wide)frequency.seconds * EW_SEC));
}

double ew_time_seconds(ew_time time)
{
    return (double)time / (double)EW_SEC;
}

ew_time ew_time_from_seconds(double seconds)
{
    double time = round(seconds * (double)EW_SEC);

    if (!(time > 0))
        return 0;
    return time < (double)EW_NEVER ? (ew_time)time : EW_NEVER;
}

/* Time in femtoseconds, and frequencies as exact fractions. */
#ifndef EDGEWISE_TIME_H
#define EDGEWISE_TIME_H

#include <edgewise/base.h>

EW_BEGIN_DECLS

typedef uint64_t ew_time;

#define EW_FS UINT64_C(1)
#define EW_PS (1000 * EW_FS)
#define EW_NS (1000 * EW_PS)
#define EW_US (1000 * EW_NS)
#define EW_MS (1000 * EW_US)
#define EW_SEC (1000 * EW_MS)

/* Later than any time that a simulation can reach (about 5.1 hours). */
#define EW_NEVER UINT64_MAX

/* `cycles` in every `seconds`: NTSC's line rate is {4500000, 286}. */
typedef struct ew_frequency {
    uint64_t cycles;
    uint64_t seconds;
} ew_frequency;

/* The frequency nearest to `hertz`, to 15 digits; zero, which no clock accepts, if none is. */
ew_frequency ew_hz(double hertz);

/* The frequency that has exactly this period. */
ew_frequency ew_every(ew_time period);

/* frequency × multiplier ÷ divisor, exactly; zero if that does not fit. */
ew_frequency ew_frequency_scale(ew_frequency frequency, uint64_t multiplier, uint64_t divisor);

double ew_frequency_hz(ew_frequency frequency);

/* How long `count` cycles take, rounded down as a clock's edges are; EW_NEVER on overflow. */
ew_time ew_cycles(ew_frequency frequency, uint64_t count);

/* How many whole cycles have ended by `time`: the inverse of ew_cycles(). */
uint64_t ew_cycles_in(ew_frequency frequency, ew_time time);

double ew_time_seconds(ew_time time);

/* The nearest time; 0 for a negative value and EW_NEVER for one too large. */
ew_time ew_time_from_seconds(double seconds);

/* A unit beyond the SI ones, such as {"line", {15625, 1}}. A plural "s" is accepted. */
typedef struct ew_time_unit {
    const char *name;
    ew_frequency rate;
} ew_time_unit;

/* Reads "20ms", "4.7 µs", "1e-3 s" or "30 lines" exactly, in any locale. The units are fs, ps, ns,
 * us, ms, s, min, h and those of `units`: NULL, or a list that ends with a NULL name. Only zero
 * may go without one. */
ew_status ew_time_parse(const char *text, const ew_time_unit *units, ew_time *time,
                        ew_error *error);

/* Text returned by value, for use within one expression: ew_time_format(t).text. */
typedef struct ew_time_text {
    char text[32];
} ew_time_text;

/* Five significant digits in the unit that suits: "34.477 ms", "4.7 µs". */
ew_time_text ew_time_format(ew_time time);

/* Every digit, so that two times a femtosecond apart read differently: "1.999999 ns". */
ew_time_text ew_time_format_exact(ew_time time);

EW_END_DECLS
#endif

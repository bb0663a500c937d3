/* Evenly spaced rows give the sample period at once. Rows for changes alone still lie on its grid,
 * though printing has rounded them, so the usual rates of logic analysers are tried in turn. */
#include "kernel/wave/spacing.h"

#include <math.h>

enum { FEWEST_FOR_GRID = 32 };

/* Assumed: a coarser grid belongs to the signals, not to the instrument. */
#define COARSEST_GRID (10 * EW_US)
#define UNKNOWN_PERIOD EW_NS

void ew__spacing_add(ew__spacing *spacing, ew_time step, ew_time digit)
{
    if (spacing->count == 0 || step < spacing->least)
        spacing->least = step;
    if (spacing->count == 0 || digit < spacing->digit)
        spacing->digit = digit ? digit : EW_FS;
    if (step > spacing->most)
        spacing->most = step;
    for (ew_time rest = step; rest != spacing->common && rest != 0;) {
        ew_time remainder = spacing->common % rest;

        spacing->common = rest;
        rest = remainder;
    }
    if (spacing->count < EW__STEPS_KEPT)
        spacing->steps[spacing->count] = step;
    spacing->total += step;
    spacing->count++;
}

static bool fits_grid(const ew__spacing *spacing, double period, double tolerance)
{
    for (size_t i = 0; i < spacing->count && i < EW__STEPS_KEPT; i++) {
        double step = (double)spacing->steps[i];

        if (fabs(step - fmax(1, round(step / period)) * period) > tolerance)
            return false;
    }
    return true;
}

static ew_time find_grid(const ew__spacing *spacing)
{
    static const double rates[] = {1, 1.2, 1.25, 1.6, 2, 2.4, 2.5, 3, 3.2, 4, 4.8, 5, 6, 6.25, 8};
    double tolerance = 1.5 * (double)(spacing->digit > EW_PS ? spacing->digit : EW_PS);
    ew_time exact = spacing->common <= COARSEST_GRID ? spacing->common : 0;

    if ((double)exact >= 4 * tolerance) /* so no step was rounded */
        return exact;
    for (ew_time decade = COARSEST_GRID; decade > 0; decade /= 10) {
        for (size_t i = 0; i < EW_COUNT(rates); i++) {
            double period = (double)decade / rates[i];

            if (period <= (double)exact || period < 4 * tolerance)
                return exact;
            if (fits_grid(spacing, period, tolerance))
                return (ew_time)llround(period);
        }
    }
    return exact;
}

ew_time ew__spacing_period(const ew__spacing *spacing, bool sampled)
{
    enum { EVEN_PART = 20, ROUGH_RATIO = 2 };

    if (spacing->count == 0)
        return UNKNOWN_PERIOD;
    if (sampled && spacing->most - spacing->least <= spacing->least / EVEN_PART)
        return spacing->total / spacing->count;
    if (sampled && spacing->most / ROUGH_RATIO <= spacing->least)
        return spacing->most; /* too few digits make even steps look uneven */

    ew_time grid = spacing->count >= FEWEST_FOR_GRID ? find_grid(spacing) : 0;
    if (grid)
        return grid;
    return spacing->digit < UNKNOWN_PERIOD ? spacing->digit : UNKNOWN_PERIOD;
}

bool ew__spacing_has_gap(const ew__spacing *spacing)
{
    enum { ODD_PART = 16 };
    size_t count = spacing->count < EW__STEPS_KEPT ? spacing->count : EW__STEPS_KEPT;
    size_t odd = 0;

    /* Too few digits can make a step twice as long as another. */
    for (size_t i = 0; i < count; i++)
        odd += spacing->steps[i] / 2 > spacing->least;
    return count >= FEWEST_FOR_GRID && odd <= count / ODD_PART &&
           (double)spacing->most > 2.5 * (double)spacing->least;
}

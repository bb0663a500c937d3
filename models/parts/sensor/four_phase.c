/* The four-phase register. Its rows are a ring, so a shift moves an index and clears one row. */
#include "models/parts/sensor/four_phase.h"

#include "models/parts/sensor/rows.h"

#include <edgewise/sim.h>

enum { ALL_LOW = 0, ALL_HIGH = 15, NO_WELL = -1 };

int ew__well_centre(unsigned pattern)
{
    static const int centres[] = {NO_WELL, 0, 2,       1, 4, NO_WELL, 3, 2,
                                  6,       7, NO_WELL, 0, 5, 6,       4, NO_WELL};

    return centres[pattern];
}

int ew__well_step(unsigned from, unsigned to)
{
    return (int)((to - from + EW__PHASES) % EW__PLACES) - EW__PHASES;
}

ew__shift ew__well_crossing(unsigned from, int step, unsigned exit)
{
    int past_exit = (int)((from - exit) % EW__PLACES) + step;

    return past_exit >= EW__PLACES ? EW__FORWARD : past_exit < 0 ? EW__BACKWARD : EW__STILL;
}

static void read_gates(ew__register *ccd)
{
    ccd->pattern = ALL_LOW;
    ccd->volts = ccd->design.threshold;
    for (unsigned i = 0; i < EW__PHASES; i++) {
        double volts = ew_read_real(ccd->design.gates[i]);

        ccd->pattern |= (unsigned)(volts > ccd->design.threshold) << i;
        if (volts > ccd->volts)
            ccd->volts = volts;
    }
}

bool ew__register_init(ew__register *ccd, ew_process *follower, const ew__register_design *design)
{
    ew_sim *sim = ew_process_sim(follower);

    for (size_t i = 0; i < EW__PHASES; i++)
        ew_sensitive(follower, design->gates[i], EW_CHANGE);
    *ccd = (ew__register){.design = *design, .since = EW_NEVER};
    ccd->charge = ew_alloc(sim, design->rows * design->stride * sizeof *ccd->charge);
    ccd->charged = ew_alloc(sim, design->rows * sizeof *ccd->charged);
    return ccd->charge && ccd->charged;
}

static void drain(ew__register *ccd, size_t index)
{
    if (ccd->charged[index])
        memset(ccd->charge + index * ccd->design.stride, 0, ccd->design.stride * sizeof(float));
    ccd->charged[index] = false;
}

static void level_columns(ew__register *ccd)
{
    size_t stride = ccd->design.stride;
    float *mean = ew__register_row(ccd, 0);

    for (size_t position = 1; position < ccd->design.rows; position++)
        ew__add_row(mean, ew__register_row(ccd, position), 1, stride);
    for (size_t x = 0; x < stride; x++)
        mean[x] /= (float)ccd->design.rows;
    for (size_t position = 1; position < ccd->design.rows; position++)
        memcpy(ew__register_row(ccd, position), mean, stride * sizeof *mean);
}

ew__shift ew__register_follow(ew__register *ccd, ew_time now)
{
    bool first_look = ccd->since == EW_NEVER;

    for (size_t i = 0; now > ccd->since && ccd->pattern == ALL_LOW && i < ccd->design.rows; i++)
        drain(ccd, i);
    if (now > ccd->since && ccd->pattern == ALL_HIGH)
        level_columns(ccd);
    ccd->since = now;
    read_gates(ccd);

    int centre = ew__well_centre(ccd->pattern);
    unsigned from = ccd->place;
    if (centre == NO_WELL)
        return EW__STILL;
    ccd->place = (unsigned)centre;
    if (first_look)
        return EW__STILL;
    return ew__well_crossing(from, ew__well_step(from, ccd->place), ccd->design.exit_place);
}

static size_t index_of(const ew__register *ccd, size_t position)
{
    size_t index = ccd->first + position;

    return index < ccd->design.rows ? index : index - ccd->design.rows;
}

float *ew__register_row(ew__register *ccd, size_t position)
{
    size_t index = index_of(ccd, position);

    ccd->charged[index] = true;
    return ccd->charge + index * ccd->design.stride;
}

const float *ew__register_exit(const ew__register *ccd)
{
    return ccd->charged[ccd->first] ? ccd->charge + ccd->first * ccd->design.stride : NULL;
}

void ew__register_shift(ew__register *ccd, ew__shift shift)
{
    if (shift == EW__FORWARD) {
        drain(ccd, ccd->first);
        ccd->first = index_of(ccd, 1);
    } else if (shift == EW__BACKWARD) {
        ccd->first = index_of(ccd, ccd->design.rows - 1);
        drain(ccd, ccd->first);
    }
}

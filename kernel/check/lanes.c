/* Exact arithmetic on foretold edges: stepping along a series, and the cycle that several share. */
#include "kernel/check/watch.h"

#include <math.h>

__extension__ typedef unsigned __int128 wide;

/* A longer cycle would take longer to prove than it is likely to last. */
enum { CYCLE_LIMIT = 1 << 16 };

/* A lane that is only counted may be far faster than those that make moments. */
#define RATIO_LIMIT 0x1p36

void ew__lane_skip(ew__lane *lane, uint64_t edges)
{
    ew_series *next = &lane->next;

    lane->index += edges;
    if (edges > 1) {
        *next = ew_series_select(next, edges, 1);
    } else if (edges) {
        bool carry = next->first_part >= next->parts - next->step_part;

        next->first_part += next->step_part - (carry ? next->parts : 0);
        next->first = ew__add_times(next->first, ew__add_times(next->step, carry));
    }
}

static bool same_fraction(uint64_t a, uint64_t a_parts, uint64_t b, uint64_t b_parts)
{
    return (wide)a * b_parts == (wide)b * a_parts;
}

bool ew__lanes_coincide(const ew__lane *a, const ew__lane *b)
{
    return a->next.first == b->next.first &&
           same_fraction(a->next.first_part, a->next.parts, b->next.first_part, b->next.parts);
}

static bool same_step(const ew_series *a, const ew_series *b)
{
    return a->step == b->step && a->step != EW_NEVER &&
           same_fraction(a->step_part, a->parts, b->step_part, b->parts);
}

static double step_of(const ew_series *series)
{
    return (double)series->step + (double)series->step_part / (double)series->parts;
}

/* Finds the fewest steps of each that take the same time. A continued fraction of their ratio
 * offers the candidates, and whole numbers decide. */
static bool relate(const ew_series *a, const ew_series *b, uint64_t *a_steps, uint64_t *b_steps)
{
    *a_steps = *b_steps = 1;
    if (same_step(a, b))
        return true;

    double ratio = step_of(a) / step_of(b);
    double rest = ratio;
    double numerators[2] = {0, 1};
    double denominators[2] = {1, 0};

    for (;;) {
        double whole = floor(rest);
        double numerator = whole * numerators[1] + numerators[0];
        double denominator = whole * denominators[1] + denominators[0];

        if (!(denominator <= CYCLE_LIMIT && numerator <= RATIO_LIMIT))
            return false;
        if (fabs(numerator - ratio * denominator) < numerator * 0x1p-48) {
            *a_steps = (uint64_t)denominator;
            *b_steps = (uint64_t)numerator;

            ew_series long_a = ew_series_select(a, 0, *a_steps);
            ew_series long_b = ew_series_select(b, 0, *b_steps);
            return same_step(&long_a, &long_b);
        }
        if (rest <= whole)
            return false;
        rest = 1 / (rest - whole);
        numerators[0] = numerators[1];
        numerators[1] = numerator;
        denominators[0] = denominators[1];
        denominators[1] = denominator;
    }
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (b) {
        uint64_t remainder = a % b;

        a = b;
        b = remainder;
    }
    return a;
}

static bool lengthen_cycle(ew__lane *lanes, size_t count, uint64_t factor)
{
    if (factor > CYCLE_LIMIT || lanes[0].per_cycle * factor > CYCLE_LIMIT)
        return false;
    for (size_t i = 0; i < count; i++)
        lanes[i].per_cycle *= factor;
    return true;
}

bool ew__find_cycle(ew__lane *lanes, size_t count, uint32_t stride)
{
    lanes[0].per_cycle = 1;
    for (size_t i = 1; i < count; i++) {
        uint64_t first_steps;
        uint64_t steps;

        if (!relate(&lanes[0].next, &lanes[i].next, &first_steps, &steps))
            return false;
        if (first_steps == 1) {
            lanes[i].per_cycle = lanes[0].per_cycle * steps;
            continue;
        }
        if (!lengthen_cycle(lanes, i,
                            first_steps / common_divisor(lanes[0].per_cycle, first_steps)))
            return false;
        lanes[i].per_cycle = lanes[0].per_cycle / first_steps * steps;
    }
    return lengthen_cycle(lanes, count, stride);
}

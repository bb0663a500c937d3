/* One variable of a sweep and its values, from "KEY=A..B[:STEP]", "KEY=A,B,C" or a mixture.
 * Ranges are exact decimals and are never spelt out, so their length costs nothing. */
#ifndef EDGEWISE_SWEEP_AXIS_H
#define EDGEWISE_SWEEP_AXIS_H

#include "kernel/report/phrase.h"

enum { EW__UNIT_SIZE = 24 };

/* `count` numbers from `first` by `step`, both in units of 10^exponent; or one value as typed. */
typedef struct ew__piece {
    char *text; /* NULL for a range */
    bool numeric;
    int64_t first, step;
    int exponent;
    char unit[EW__UNIT_SIZE];
    uint64_t start, count; /* its place among the axis's values */
} ew__piece;

typedef struct ew__axis {
    char *name;
    ew__piece *pieces;
    size_t piece_count;
    uint64_t count;
} ew__axis;

/* Both fill in a zeroed axis, which must be freed even if they fail. */
ew_status ew__axis_parse(ew__axis *axis, const char *text, ew_error *error);
ew_status ew__axis_list(ew__axis *axis, const char *name, const char *const *values, size_t count,
                        ew_error *error);
void ew__axis_free(ew__axis *axis);

/* The value as --set takes it. The text is the axis's own or is put in `scratch`. */
const char *ew__axis_value(const ew__axis *axis, uint64_t index, ew__phrase *scratch);

/* A number if the value is a plain one, and otherwise a string. */
json_t *ew__axis_json(const ew__axis *axis, uint64_t index);

/* Whether "A..B" may stand for this value and the next. */
bool ew__axis_joins(const ew__axis *axis, uint64_t index);

/* The unit, if the values are numbers of one unit in order, and so can be plotted; else NULL. */
const char *ew__axis_unit(const ew__axis *axis);
double ew__axis_number(const ew__axis *axis, uint64_t index);

#endif

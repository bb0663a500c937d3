/* The monitor of a chip's phase comparator. */
#ifndef EDGEWISE_PARTS_COMPARATOR_H
#define EDGEWISE_PARTS_COMPARATOR_H

#include <edgewise/timetable.h>

/* Holds `output.pin` to what ew_compare_phases() makes of the two pins. A recording does not say
 * which input leads as it begins, so it is judged only once it has shown the output floating. */
void ew__watch_comparator(ew_chip *chip, ew_expected_output output, size_t raise, size_t lower);

#endif

/* Numbers as users write them, read in any locale. Messages give the cause and not the place. */
#ifndef EDGEWISE_CHIP_NUMBER_H
#define EDGEWISE_CHIP_NUMBER_H

#include <edgewise/base.h>

/* A finite number. Where `unit` is not NULL, an SI prefix and that unit may follow: "50 mV",
 * "3.58M". Seconds need their unit, unless the number is 0. */
ew_status ew__parse_real(const char *text, const char *unit, double *value, ew_error *error);

/* Decimal, 0x or 0b, from `least` to `most`. */
ew_status ew__parse_uint(const char *text, uint64_t least, uint64_t most, uint64_t *value,
                         ew_error *error);

typedef struct ew__quantity_text {
    char text[64];
} ew__quantity_text;

/* "50 mV", "3.579545 MHz", "35 ticks". */
ew__quantity_text ew__format_quantity(double value, const char *unit);

#endif

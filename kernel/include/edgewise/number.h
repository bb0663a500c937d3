/* Numbers as people and instruments write them, read exactly and in any locale. Messages give the
 * cause and not the place. */
#ifndef EDGEWISE_NUMBER_H
#define EDGEWISE_NUMBER_H

#include <edgewise/base.h>

EW_BEGIN_DECLS

/* digits × 10^exponent, to 19 significant digits or more. */
typedef struct ew_decimal {
    uint64_t digits;
    int exponent;
    bool negative;
} ew_decimal;

/* Reads a number from the front of the text before `end`. Returns what follows it, or NULL if there
 * is none. If `loose`, a comma may stand for the point, and digits may be grouped: "4.647 800",
 * "1.234,5", "1'000". */
const char *ew_decimal_scan(const char *text, const char *end, bool loose, ew_decimal *number);

/* Reads the whole of the text before `end` as an SI prefix, which may be empty: "k", "µ", "nano".
 */
bool ew_prefix_parse(const char *text, const char *end, int *power);

/* A finite number. Where `unit` is not NULL, an SI prefix and that unit may follow: "50 mV",
 * "3.58M". Seconds need their unit, unless the number is 0. */
ew_status ew_real_parse(const char *text, const char *unit, double *value, ew_error *error);

/* Decimal, 0x or 0b, from `least` to `most`. */
ew_status ew_uint_parse(const char *text, uint64_t least, uint64_t most, uint64_t *value,
                        ew_error *error);

typedef struct ew_quantity_text {
    char text[64];
} ew_quantity_text;

/* "50 mV", "3.579545 MHz", "35 ticks". */
ew_quantity_text ew_quantity_format(double value, const char *unit);

EW_END_DECLS
#endif

/* Decimal numbers as instruments and spreadsheets print them, read exactly and in any locale. */
#ifndef EDGEWISE_WAVE_DECIMAL_H
#define EDGEWISE_WAVE_DECIMAL_H

#include "kernel/file/scanner.h"

#include <edgewise/number.h>

/* Femtoseconds, signed and wide enough for dates. */
__extension__ typedef __int128 ew__instant;

/* A loose ew_decimal_scan(), which leaves what follows the number in `text`. */
bool ew__decimal_read(ew__slice *text, ew_decimal *number);

double ew__decimal_value(ew_decimal number);

/* The number of `unit`s, rounded to the nearest. False if that is absurdly large. */
bool ew__decimal_times(ew_decimal number, uint64_t unit, ew__instant *product);

/* Reads the whole of `text` as an SI prefix and `base`, such as "ms" or "kHz", and stores the
 * prefix's power of ten. */
bool ew__read_unit(ew__slice text, const char *base, int *power);

/* The length of "s", "ms", "usec", "nanoseconds" and the like; 0 for anything else. */
uint64_t ew__time_unit(ew__slice text);

/* The period of a rate such as "12 MHz", "1e+08Hz" or "2.5GSa/s" at the front of `text`, or 0. */
uint64_t ew__read_rate(ew__slice text);

#endif

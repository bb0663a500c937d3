/* Decimal numbers and their units. Times never pass through floating point, where a date to the
 * nanosecond would not fit. */
#include "kernel/file/decimal.h"

#include <edgewise/time.h>
#include <math.h>
#include <string.h>

enum { GROUP_DIGITS = 3, LARGEST_POWER = 19 };

static const uint64_t powers_of_ten[LARGEST_POWER + 1] = {
    1,
    10,
    100,
    1000,
    10000,
    100000,
    1000000,
    10000000,
    100000000,
    1000000000,
    10000000000,
    100000000000,
    1000000000000,
    10000000000000,
    100000000000000,
    1000000000000000,
    10000000000000000,
    100000000000000000,
    1000000000000000000,
    10000000000000000000U,
};

bool ew__decimal_read(ew__slice *text, ew_decimal *number)
{
    const char *end = text->text + text->size;
    const char *rest = ew_decimal_scan(text->text, end, true, number);

    if (rest)
        *text = (ew__slice){rest, (size_t)(end - rest)};
    return rest;
}

double ew__decimal_value(ew_decimal number)
{
    double value = (double)number.digits;

    if (number.exponent < 0 && number.exponent >= -LARGEST_POWER)
        value /= (double)powers_of_ten[-number.exponent];
    else if (number.exponent != 0 && number.digits != 0)
        value = (double)((long double)number.digits * powl(10, number.exponent));
    return number.negative ? -value : value;
}

bool ew__decimal_times(ew_decimal number, uint64_t unit, ew__instant *product)
{
    const ew__instant largest = (ew__instant)1 << 120;
    ew__instant value = 0;
    int exponent = number.exponent;

    /* Units are mostly powers of ten, which spares the slow division below. */
    for (; exponent <= -GROUP_DIGITS && unit % 1000 == 0 && unit; exponent += GROUP_DIGITS)
        unit /= 1000;
    for (; exponent < 0 && unit % 10 == 0 && unit; exponent++)
        unit /= 10;
    if (__builtin_mul_overflow(number.digits, unit, &value) || value > largest)
        return false;
    for (; exponent > 0 && value; exponent--) {
        value *= 10;
        if (value > largest)
            return false;
    }
    while (exponent < 0 && value) {
        int power = -exponent < LARGEST_POWER ? -exponent : LARGEST_POWER;

        value = (value + powers_of_ten[power] / 2) / powers_of_ten[power];
        exponent += power;
    }
    *product = number.negative ? -value : value;
    return true;
}

bool ew__read_unit(ew__slice text, const char *base, int *power)
{
    size_t size = strlen(base);

    if (text.size == 0 || text.size < size)
        return false;

    const char *split = text.text + text.size - size;

    return ew__slice_is((ew__slice){split, size}, base) && ew_prefix_parse(text.text, split, power);
}

uint64_t ew__time_unit(ew__slice text)
{
    enum { LONGEST = 16, SECOND_POWER = 15 };
    static const char *const bases[] = {"s", "sec", "second", "seconds"};
    char lowered[LONGEST]; /* no instrument means megaseconds by "MS" */
    int power = 0;

    if (text.size > LONGEST)
        return 0;
    for (size_t i = 0; i < text.size; i++)
        lowered[i] = ew__lower(text.text[i]);
    for (size_t i = 0; i < EW_COUNT(bases); i++) {
        if (ew__read_unit((ew__slice){lowered, text.size}, bases[i], &power) && power <= 0)
            return powers_of_ten[SECOND_POWER + power];
    }
    return 0;
}

uint64_t ew__read_rate(ew__slice text)
{
    static const char *const bases[] = {"Hz", "S/s", "Sa/s", "Sps"};
    ew_decimal rate;

    text = ew__slice_trim(text);
    if (!ew__decimal_read(&text, &rate) || rate.digits == 0 || rate.negative)
        return 0;
    text = ew__slice_trim(text);

    ew__slice unit = {text.text, 0};
    while (unit.size < text.size && !ew__is_space(text.text[unit.size]))
        unit.size++;

    int power = 0;
    bool has_unit = unit.size == 0;
    for (size_t i = 0; !has_unit && i < EW_COUNT(bases); i++)
        has_unit = ew__read_unit(unit, bases[i], &power);
    rate.exponent += power;

    ew_time period = has_unit ? ew_time_from_seconds(1 / ew__decimal_value(rate)) : 0;
    return period == EW_NEVER ? 0 : period;
}

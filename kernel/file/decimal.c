/* Decimal numbers and their units. Times never pass through floating point, where a date to the
 * nanosecond would not fit. */
#include "kernel/file/decimal.h"

#include <edgewise/time.h>
#include <math.h>
#include <string.h>

enum { LARGEST_EXPONENT = 9999, GROUP_DIGITS = 3, LARGEST_POWER = 19 };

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

/* Takes a run of digits, and returns how many there were. */
static inline int take_digits(const char **at, const char *end, ew__decimal *number)
{
    const char *start = *at;
    const char *next = start;

    for (; next < end && ew__is_digit(*next); next++) {
        if (number->digits < powers_of_ten[LARGEST_POWER - 1])
            number->digits = number->digits * 10 + (uint64_t)(*next - '0');
        else
            number->exponent++;
    }
    *at = next;
    return (int)(next - start);
}

static size_t prefix_size(const char *at, const char *end, const char *prefix)
{
    size_t size = strlen(prefix);

    return (size_t)(end - at) >= size && memcmp(at, prefix, size) == 0 ? size : 0;
}

/* The size of a space or an apostrophe that groups digits, or 0. */
static size_t gap_size(const char *at, const char *end)
{
    static const char *const gaps[] = {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};

    for (size_t i = 0; i < EW_COUNT(gaps); i++) {
        size_t size = prefix_size(at, end, gaps[i]);

        if (size && at + size < end && ew__is_digit(at[size]))
            return size;
    }
    return 0;
}

static bool take_sign(const char **at, const char *end)
{
    if (*at < end && (**at == '-' || **at == '+'))
        return *(*at)++ == '-';

    size_t minus = *at < end && !ew__is_digit(**at) ? prefix_size(*at, end, "\u2212") : 0;
    *at += minus;
    return minus > 0;
}

static void take_exponent(const char **at, const char *end, ew__decimal *number)
{
    if (*at == end || ew__lower(**at) != 'e')
        return;

    const char *next = *at + 1;
    bool negative = take_sign(&next, end);
    int exponent = 0;

    for (; next < end && ew__is_digit(*next); *at = ++next) {
        if (exponent < LARGEST_EXPONENT)
            exponent = exponent * 10 + (*next - '0');
    }
    number->exponent += negative ? -exponent : exponent;
}

bool ew__decimal_read(ew__slice *text, ew__decimal *number)
{
    const char *at = text->text;
    const char *end = at + text->size;
    char mark = '\0'; /* the latest point or comma, unless it proved to group digits */
    int decimals = 0;

    *number = (ew__decimal){.negative = take_sign(&at, end)};

    int run = take_digits(&at, end, number);
    int total = run;
    while (at < end && ew__lower(*at) != 'e') {
        bool is_mark = *at == '.' || *at == ',';
        size_t size = is_mark ? 1 : gap_size(at, end);

        if (size == 0 || (mark && run != GROUP_DIGITS) || (!is_mark && run > GROUP_DIGITS))
            break;
        if (is_mark) {
            mark = (char)(mark == *at ? '\0' : *at);
            decimals = 0;
        }
        at += size;
        run = take_digits(&at, end, number);
        total += run;
        decimals += mark ? run : 0;
    }
    if (total == 0)
        return false;
    number->exponent -= decimals;
    take_exponent(&at, end, number);
    *text = (ew__slice){at, (size_t)(end - at)};
    return true;
}

double ew__decimal_value(ew__decimal number)
{
    double value = (double)number.digits;

    if (number.exponent < 0 && number.exponent >= -LARGEST_POWER)
        value /= (double)powers_of_ten[-number.exponent];
    else if (number.exponent != 0 && number.digits != 0)
        value = (double)((long double)number.digits * powl(10, number.exponent));
    return number.negative ? -value : value;
}

bool ew__decimal_times(ew__decimal number, uint64_t unit, ew__instant *product)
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
    static const struct {
        const char *name;
        int power;
    } prefixes[] = {
        {"", 0},        {"f", -15},     {"p", -12},    {"n", -9},    {"u", -6},     {"\u00B5", -6},
        {"\u03BC", -6}, {"\xB5", -6},   {"m", -3},     {"k", 3},     {"K", 3},      {"M", 6},
        {"G", 9},       {"femto", -15}, {"pico", -12}, {"nano", -9}, {"micro", -6}, {"milli", -3},
    };

    for (size_t i = 0; text.size > 0 && i < EW_COUNT(prefixes); i++) {
        size_t size = prefix_size(text.text, text.text + text.size, prefixes[i].name);

        if ((size || i == 0) &&
            ew__slice_is((ew__slice){text.text + size, text.size - size}, base)) {
            *power = prefixes[i].power;
            return true;
        }
    }
    return false;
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
    ew__decimal rate;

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

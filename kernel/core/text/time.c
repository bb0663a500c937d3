/* Reading and writing times as text, in integers only, so exactly and in any locale. */
#include "kernel/core/arithmetic.h"

#include <edgewise/number.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const ew_time_unit si_units[] = {
    {"ms", {1000, 1}},
    {"us", {1000000, 1}},
    {"ns", {EW_SEC / EW_NS, 1}},
    {"ps", {EW_SEC / EW_PS, 1}},
    {"fs", {EW_SEC, 1}},
    {"s", {1, 1}},
    {"sec", {1, 1}},
    {"second", {1, 1}},
    {"min", {1, 60}},
    {"minute", {1, 60}},
    {"h", {1, 3600}},
    {"hour", {1, 3600}},
    {"\xc2\xb5s", {1000000, 1}}, /* the micro sign */
    {"\xce\xbcs", {1000000, 1}}, /* Greek mu */
    {NULL, {0, 0}},
};

/* Word processors put no-break and thin spaces before units. */
static const char *skip_spaces(const char *text)
{
    static const char *const spaces[] = {" ", "\t", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89"};

    for (size_t i = 0; i < EW_COUNT(spaces);) {
        if (strncmp(text, spaces[i], strlen(spaces[i])) == 0) {
            text += strlen(spaces[i]);
            i = 0;
        } else {
            i++;
        }
    }
    return text;
}

/* Letter case is free, except that "H" is a line to television people, not an hour. */
static const ew_time_unit *find_unit(const ew_time_unit *units, const char *text)
{
    for (const ew_time_unit *unit = units; unit && unit->name; unit++) {
        size_t length = strlen(unit->name);

        if (strncasecmp(text, unit->name, length) != 0 || (length == 1 && *text == 'H'))
            continue;

        bool plural = length > 2 && (text[length] == 's' || text[length] == 'S');

        if (!*skip_spaces(text + length + plural))
            return unit;
    }
    return NULL;
}

static ew_status unknown_unit(const char *text, const char *typed, const ew_time_unit *units,
                              ew_error *error)
{
    ew_nearest nearest = {.typed = typed};

    for (const ew_time_unit *unit = si_units; unit->name; unit++)
        ew_nearest_offer(&nearest, unit->name);
    for (const ew_time_unit *unit = units; unit && unit->name; unit++)
        ew_nearest_offer(&nearest, unit->name);
    return ew_error_set(error, EW_ERR_FORMAT, "unknown unit '%.40s' in '%.80s'; did you mean '%s'?",
                        typed, text, nearest.best);
}

static ew_time in_unit(ew_decimal number, ew_frequency rate)
{
    const ew__wide most = ~(ew__wide)0 / 10;
    ew__wide scaled = (ew__wide)number.digits * rate.seconds;
    long exponent = number.exponent + 15; /* seconds to femtoseconds */

    for (; exponent < 0 && scaled; exponent++)
        scaled /= 10;
    for (; exponent > 0 && scaled; exponent--) {
        if (scaled > most)
            return EW_NEVER;
        scaled *= 10;
    }
    return rate.cycles ? ew__saturate(scaled / rate.cycles) : EW_NEVER;
}

ew_status ew_time_parse(const char *text, const ew_time_unit *units, ew_time *time, ew_error *error)
{
    ew_decimal number;
    const char *start = skip_spaces(text);
    const char *rest = ew_decimal_scan(start, start + strlen(start), false, &number);

    if (!rest || number.negative)
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' is %s; write a time such as 20ms", text,
                            *start == '-' ? "negative" : "not a time");
    if (*rest == ',')
        return ew_error_set(error, EW_ERR_FORMAT,
                            "'%.80s' has a comma; write a decimal point and no grouping", text);
    rest = skip_spaces(rest);
    if (!*rest && number.digits)
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' has no unit; add one such as us or ms",
                            text);

    const ew_time_unit *unit = *rest ? find_unit(units, rest) : si_units;

    if (!unit)
        unit = find_unit(si_units, rest);
    if (!unit)
        return unknown_unit(text, rest, units, error);

    ew_time result = in_unit(number, unit->rate);

    if (result == EW_NEVER)
        return ew_error_set(error, EW_ERR_TIME, "'%.80s' is past the limit of 5.1 hours", text);
    *time = result;
    return EW_OK;
}

ew_time_text ew_time_format_exact(ew_time time)
{
    static const char *const names[] = {"fs", "ps", "ns", "\xc2\xb5s", "ms", "s"};
    size_t name = time ? 0 : EW_COUNT(names) - 1;
    ew_time unit = 1;
    char digits[sizeof "18446.744073709551615"];
    ew_time_text result;

    for (; name + 1 < EW_COUNT(names) && time / unit >= 1000; name++)
        unit *= 1000;

    int length = snprintf(digits, sizeof digits, "%" PRIu64, time / unit);

    if (time % unit)
        digits[length++] = '.';
    for (ew_time rest = time % unit; rest; rest %= unit) {
        unit /= 10;
        digits[length++] = (char)('0' + rest / unit);
    }
    (void)snprintf(result.text, sizeof result.text, "%.*s %s", length, digits, names[name]);
    return result;
}

ew_time_text ew_time_format(ew_time time)
{
    const ew_time six_digits = 100000;
    ew_time grain = 1;

    while (time / grain >= six_digits)
        grain *= 10;
    return ew_time_format_exact(ew__later(time, grain / 2) / grain * grain);
}

/* Reads and writes numbers with SI prefixes and units. */
#include "models/chip/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_DIGITS = 64, MOST_EXPONENT = 9999 };

/* For each power, the first is the one that is written. */
static const struct prefix {
    const char *text;
    int power;
} prefixes[] = {{"G", 9},  {"M", 6},  {"k", 3},  {"K", 3},  {"", 0},    {"m", -3},
                {"µ", -6}, {"μ", -6}, {"u", -6}, {"n", -9}, {"p", -12}, {"f", -15}};

/* A number without its point, which is the one part of strtod() that depends on the locale. */
typedef struct decimal {
    char digits[MOST_DIGITS + 2];
    int exponent;
} decimal;

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static const char *scan_exponent(const char *text, int *exponent)
{
    if (*text != 'e' && *text != 'E')
        return text;

    const char *next = text + 1 + (text[1] == '-' || text[1] == '+');
    int size = 0;

    if (!is_digit(*next))
        return text;
    for (; is_digit(*next); next++)
        size = size > MOST_EXPONENT ? size : size * 10 + (*next - '0');
    *exponent += text[1] == '-' ? -size : size;
    return next;
}

/* Returns what follows the number, or NULL if there is no number. */
static const char *scan_decimal(const char *text, decimal *number)
{
    size_t length = 1;
    bool past_point = false;

    *number = (decimal){.digits = {*text == '-' ? '-' : '+'}};
    for (text += *text == '-' || *text == '+';; text++) {
        if (*text == '.' && !past_point) {
            past_point = true;
        } else if (is_digit(*text) && length <= MOST_DIGITS) {
            number->digits[length++] = *text;
            number->exponent -= past_point;
        } else {
            return length > 1 ? scan_exponent(text, &number->exponent) : NULL;
        }
    }
}

static bool takes_prefix(const char *unit)
{
    return !strcmp(unit, "s") || !strcmp(unit, "Hz") || !strcmp(unit, "V") || !strcmp(unit, "F");
}

/* Whether `text` is the unit, another spelling of it, or the singular of one such as "ticks". */
static bool is_unit(const char *text, const char *unit)
{
    static const char *const spellings[][2] = {
        {"°C", "C"}, {"lx", "lux"}, {"ohm", "ohms"}, {"ohm", "\u03A9"}, {"ohm", "\u2126"}};
    size_t length = strlen(text);

    for (size_t i = 0; i < EW_COUNT(spellings); i++)
        if (!strcmp(unit, spellings[i][0]) && !strcasecmp(text, spellings[i][1]))
            return true;
    return !strcasecmp(text, unit) ||
           (length > 1 && !strncasecmp(text, unit, length) && !strcmp(unit + length, "s"));
}

static bool scan_suffix(const char *suffix, const char *unit, int *exponent)
{
    if (!unit || !*suffix)
        return !*suffix;
    if (is_unit(suffix, unit))
        return true;
    for (size_t i = 0; i < EW_COUNT(prefixes); i++) {
        size_t length = strlen(prefixes[i].text);

        if (length && !strncmp(suffix, prefixes[i].text, length) &&
            (!suffix[length] || is_unit(suffix + length, unit))) {
            *exponent += prefixes[i].power;
            return true;
        }
    }
    return false;
}

ew_status ew__parse_real(const char *text, const char *unit, double *value, ew_error *error)
{
    decimal number;
    const char *suffix = scan_decimal(text + strspn(text, " \t"), &number);
    char plain[sizeof number.digits + 16];

    if (suffix)
        suffix += strspn(suffix, " \t");
    if (!suffix || !scan_suffix(suffix, unit, &number.exponent))
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' is not a number%s%s", text,
                            unit && *unit ? " in " : "", unit ? unit : "");
    if (!strcmp(suffix, "mhz"))
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' is ambiguous; write MHz or mHz", text);
    snprintf(plain, sizeof plain, "%se%d", number.digits, number.exponent);

    double result = strtod(plain, NULL);

    if (!isfinite(result))
        return ew_error_set(error, EW_ERR_LIMIT, "'%.80s' is too large", text);
    if (unit && !strcmp(unit, "s") && !*suffix && result != 0)
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' has no unit; add one, such as ns or us",
                            text);
    *value = result;
    return EW_OK;
}

static unsigned digit_value(char letter)
{
    if (is_digit(letter))
        return (unsigned)(letter - '0');
    if ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'f')
        return (unsigned)((letter | 0x20) - 'a' + 10);
    return UINT8_MAX;
}

ew_status ew__parse_uint(const char *text, uint64_t least, uint64_t most, uint64_t *value,
                         ew_error *error)
{
    unsigned base = !strncasecmp(text, "0x", 2) ? 16 : !strncasecmp(text, "0b", 2) ? 2 : 10;
    const char *digits = base == 10 ? text + (*text == '+' || *text == '-') : text + 2;
    const char *next = digits;
    bool overflow = false;
    uint64_t result = 0;

    for (; digit_value(*next) < base; next++) {
        overflow |= __builtin_mul_overflow(result, base, &result);
        overflow |= __builtin_add_overflow(result, digit_value(*next), &result);
    }
    if (next == digits || *next)
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' is not a whole number", text);
    if (overflow || (*text == '-' && result) || result < least || result > most)
        return ew_error_set(error, EW_ERR_LIMIT,
                            "%.80s is out of range; it must be from %" PRIu64 " to %" PRIu64, text,
                            least, most);
    *value = result;
    return EW_OK;
}

ew__quantity_text ew__format_quantity(double value, const char *unit)
{
    ew__quantity_text result;
    const char *prefix = "";

    unit = unit && strcmp(unit, "count") != 0 ? unit : "";
    for (size_t i = 0; i < EW_COUNT(prefixes) && takes_prefix(unit); i++) {
        double scaled = value * pow(10, -prefixes[i].power);

        if (fabs(scaled) >= 1 - 1e-12) {
            value = scaled;
            prefix = prefixes[i].text;
            break;
        }
    }
    snprintf(result.text, sizeof result.text, "%.7g%s%s%s", value, *unit ? " " : "", prefix, unit);
    return result;
}

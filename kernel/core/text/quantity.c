/* Reads and writes numbers with SI prefixes and units. */
#include <edgewise/number.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* For each power, the first is the one that is written. */
static const struct prefix {
    const char *text;
    int power;
} prefixes[] = {{"G", 9},     {"M", 6},      {"k", 3},      {"K", 3},      {"", 0},
                {"m", -3},    {"µ", -6},     {"μ", -6},     {"u", -6},     {"n", -9},
                {"p", -12},   {"f", -15},    {"\xB5", -6},  {"milli", -3}, {"micro", -6},
                {"nano", -9}, {"pico", -12}, {"femto", -15}};

bool ew_prefix_parse(const char *text, const char *end, int *power)
{
    size_t size = (size_t)(end - text);

    for (size_t i = 0; i < EW_COUNT(prefixes); i++) {
        if (strlen(prefixes[i].text) == size && !memcmp(text, prefixes[i].text, size)) {
            *power = prefixes[i].power;
            return true;
        }
    }
    return false;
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

ew_status ew_real_parse(const char *text, const char *unit, double *value, ew_error *error)
{
    ew_decimal number;
    const char *suffix =
        ew_decimal_scan(text + strspn(text, " \t"), text + strlen(text), false, &number);
    char plain[sizeof "-18446744073709551615e-2147483648"];

    if (suffix)
        suffix += strspn(suffix, " \t");
    if (!suffix || !scan_suffix(suffix, unit, &number.exponent))
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' is not a number%s%s", text,
                            unit && *unit ? " in " : "", unit ? unit : "");
    if (!strcmp(suffix, "mhz"))
        return ew_error_set(error, EW_ERR_FORMAT, "'%.80s' is ambiguous; write MHz or mHz", text);

    /* The point is the one part of strtod() that depends on the locale. */
    snprintf(plain, sizeof plain, "%s%" PRIu64 "e%d", number.negative ? "-" : "", number.digits,
             number.exponent);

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
    if (letter >= '0' && letter <= '9')
        return (unsigned)(letter - '0');
    if ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'f')
        return (unsigned)((letter | 0x20) - 'a' + 10);
    return UINT8_MAX;
}

ew_status ew_uint_parse(const char *text, uint64_t least, uint64_t most, uint64_t *value,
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

ew_quantity_text ew_quantity_format(double value, const char *unit)
{
    ew_quantity_text result;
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

/* Figures and counts in words. */
#include "kernel/report/phrase.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { USUAL_DIGITS = 5, MOST_DIGITS = 15 };

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

size_t ew__text_width(const char *text)
{
    size_t width = 0;

    for (; *text; text++)
        width += !continues_character(*text);
    return width;
}

ew__phrase ew__phrase_format(const char *format, ...)
{
    ew__phrase phrase = {""};
    va_list arguments;

    va_start(arguments, format);
    int length = vsnprintf(phrase.text, sizeof phrase.text, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof phrase.text) {
        size_t end = sizeof phrase.text - 2;

        while (end && continues_character(phrase.text[end]))
            end--;
        phrase.text[end] = '\0';
    }
    return phrase;
}

static bool takes_prefix(const char *unit)
{
    static const char *const units[] = {"s", "Hz", "V", "A", "W", "F", "Ω", "m"};

    for (size_t i = 0; i < EW_COUNT(units); i++) {
        if (strcmp(unit, units[i]) == 0)
            return true;
    }
    return false;
}

static ew__phrase quantity_to(int digits, double value, const char *unit)
{
    static const char *const prefixes[] = {"f", "p", "n", "µ", "m", "", "k", "M", "G"};
    enum { NO_PREFIX = 5 };
    const double rounds_to_one = 1 - pow(10, -digits) / 2;
    size_t prefix = NO_PREFIX;

    if (value != 0 && takes_prefix(unit)) {
        size_t largest = strcmp(unit, "s") == 0 ? NO_PREFIX : EW_COUNT(prefixes) - 1;

        for (; prefix > 0 && fabs(value) < rounds_to_one; prefix--)
            value *= 1000;
        for (; prefix < largest && fabs(value) >= 1000 * rounds_to_one; prefix++)
            value /= 1000;
    }
    /* A large figure is shown whole rather than with an exponent. */
    if (fabs(value) >= pow(10, digits) * rounds_to_one)
        value = round(value);
    if (fabs(value) >= 1e4 && value == floor(value))
        digits = MOST_DIGITS;
    return ew__phrase_format("%.*g%s%s%s", digits, value + 0.0, unit[0] ? " " : "",
                             prefixes[prefix], unit);
}

ew__phrase ew__phrase_quantity(double value, const char *unit)
{
    return quantity_to(USUAL_DIGITS, value, unit);
}

ew__phrase ew__phrase_tick(double value, double step, const char *unit)
{
    double needed = ceil(log10(fabs(value) / step + 1)) + 1;

    return quantity_to((int)fmin(fmax(needed, USUAL_DIGITS), MOST_DIGITS), value, unit);
}

bool ew__reads_alike(double first, double second)
{
    return strcmp(ew__phrase_quantity(first, "").text, ew__phrase_quantity(second, "").text) == 0;
}

ew__phrase ew__phrase_range(double least, double most, const char *unit)
{
    ew__phrase from = ew__phrase_quantity(least, unit);

    if (ew__reads_alike(least, most))
        return from;
    return ew__phrase_format("%s to %s", from.text, ew__phrase_quantity(most, unit).text);
}

ew__phrase ew__phrase_offset(ew_time offset)
{
    static const struct {
        const char *name;
        ew_time size;
    } units[] = {{"s", EW_SEC}, {"ms", EW_MS}, {"µs", EW_US}, {"ns", EW_NS}};
    size_t unit = 0;

    while (unit + 1 < EW_COUNT(units) && offset < units[unit].size)
        unit++;
    return ew__phrase_format("%.1f %s", (double)offset / (double)units[unit].size,
                             units[unit].name);
}

ew__phrase ew__phrase_instant(const json_t *item)
{
    return ew__phrase_format("%s", ew_time_format_exact(ew__json_time(item, "time_ps")).text);
}

ew__phrase ew__phrase_when(const json_t *violation)
{
    const char *position = ew__json_text(violation, "position");
    ew_time_text rounded = ew_time_format(ew__json_time(violation, "time_ps"));
    ew__phrase exact = ew__phrase_instant(violation);

    if (!position[0])
        return exact;
    if (strcmp(rounded.text, exact.text) == 0)
        return ew__phrase_format("%s: %s", exact.text, position);
    return ew__phrase_format("%s: %s (%s)", rounded.text, position, exact.text);
}

ew__phrase ew__phrase_seed(const json_t *document)
{
    const char *large = ew__json_text(document, "seed");
    uint64_t seed = ew__json_count(document, "seed");

    if (seed)
        return ew__phrase_format("%" PRIu64, seed);
    return ew__phrase_format("%s", large);
}

ew__phrase ew__phrase_number(uint64_t number)
{
    uint64_t group = 1;

    while (number / group >= 1000)
        group *= 1000;
    ew__phrase phrase = ew__phrase_format("%" PRIu64, number / group);
    for (group /= 1000; group; group /= 1000)
        phrase = ew__phrase_format("%s,%03" PRIu64, phrase.text, number / group % 1000);
    return phrase;
}

ew__phrase ew__phrase_count(uint64_t count, const char *noun)
{
    return ew__phrase_format("%s %s%s", ew__phrase_number(count).text, noun, count == 1 ? "" : "s");
}

static ew__phrase list_counts(const json_t *counts)
{
    static const struct {
        const char *key, *singular;
    } kinds[] = {
        {"errors", "error"},  {"warnings", "warning"},  {"notes", "note"},
        {"waived", "waived"}, {"expected", "expected"},
    };
    ew__phrase list = {""};

    for (size_t i = 0; i < EW_COUNT(kinds); i++) {
        uint64_t count = ew__json_count(counts, kinds[i].key);

        if (count) {
            list = ew__phrase_format("%s%s%s %s", list.text, list.text[0] ? ", " : "",
                                     ew__phrase_number(count).text,
                                     count == 1 ? kinds[i].singular : kinds[i].key);
        }
    }
    return list;
}

ew__phrase ew__phrase_outcome(const json_t *document)
{
    ew__phrase counts = list_counts(json_object_get(document, "counts"));
    const char *verdict = ew__shown_verdict(document);
    const char *none = strcmp(verdict, "unchecked") ? "no violations" : "no rule was evaluated";
    uint64_t uncertain = ew__json_count(json_object_get(document, "counts"), "uncertain");
    ew__phrase doubt = {""};
    const char *cut = "";

    if (uncertain && (!strcmp(verdict, "pass") || !strcmp(verdict, "uncertain")))
        doubt = ew__phrase_format(", but %s", ew__phrase_count(uncertain, "uncertain value").text);
    if (ew__json_flag(document, "interrupted"))
        cut = ", when the run was interrupted";
    else if (ew__json_flag(document, "stopped"))
        cut = ", when the run stopped at its limit of errors";
    return ew__phrase_format("%s in %s%s%s", counts.text[0] ? counts.text : none,
                             ew_time_format(ew__json_time(document, "end_ps")).text, doubt.text,
                             cut);
}

const char *ew__shown_verdict(const json_t *document)
{
    bool any_doubt = ew__json_count(json_object_get(document, "counts"), "uncertain");

    return any_doubt && ew__json_is(document, "verdict", "unchecked")
               ? "uncertain"
               : ew__json_text(document, "verdict");
}

ew__phrase ew__phrase_limits(const json_t *measurement)
{
    const char *unit = ew__json_text(measurement, "unit");
    const json_t *least = json_object_get(measurement, "least");
    const json_t *most = json_object_get(measurement, "most");

    if (least && most)
        return ew__phrase_range(json_number_value(least), json_number_value(most), unit);
    if (!least && !most)
        return (ew__phrase){""};
    return ew__phrase_format(
        "at %s %s", least ? "least" : "most",
        ew__phrase_quantity(json_number_value(least ? least : most), unit).text);
}

bool ew__outside_limits(const json_t *measurement)
{
    const json_t *least = json_object_get(measurement, "least");
    const json_t *most = json_object_get(measurement, "most");

    return ew__json_count(measurement, "count") &&
           ((least && ew__json_number(measurement, "min") < json_number_value(least)) ||
            (most && ew__json_number(measurement, "max") > json_number_value(most)));
}

ew__phrase ew__phrase_figures(const json_t *violation)
{
    const char *unit = ew__json_text(violation, "unit");

    /* A value that is its own limit, such as a forbidden line, says nothing new. */
    if (!json_object_get(violation, "measured") || !json_object_get(violation, "limit") ||
        ew__json_number(violation, "measured") == ew__json_number(violation, "limit"))
        return (ew__phrase){""};
    return ew__phrase_format("measured %s, limit %s",
                             ew__phrase_quantity(ew__json_number(violation, "measured"), unit).text,
                             ew__phrase_quantity(ew__json_number(violation, "limit"), unit).text);
}

const char *ew__signal_heading(size_t column)
{
    static const char *const headings[EW__SIGNAL_COLUMNS] = {
        "Width", "Rises", "Changes", "Frequency", "High", "Low",
    };

    return headings[column];
}

static ew__phrase pulse_widths(const json_t *signal, const char *least, const char *most)
{
    if (!json_object_get(signal, most))
        return (ew__phrase){"-"};
    return ew__phrase_range(ew_time_seconds(ew__json_time(signal, least)),
                            ew_time_seconds(ew__json_time(signal, most)), "s");
}

ew__phrase ew__phrase_signal(const json_t *signal, size_t column)
{
    static const char *const counts[] = {"width", "rises", "changes"};
    enum { FREQUENCY = EW_COUNT(counts), HIGH };
    double hertz = ew__json_number(signal, "frequency_hz");

    if (column < FREQUENCY)
        return ew__phrase_format("%" PRIu64, ew__json_count(signal, counts[column]));
    if (column == FREQUENCY)
        return hertz > 0 ? ew__phrase_quantity(hertz, "Hz") : (ew__phrase){"-"};
    return column == HIGH ? pulse_widths(signal, "min_high_ps", "max_high_ps")
                          : pulse_widths(signal, "min_low_ps", "max_low_ps");
}

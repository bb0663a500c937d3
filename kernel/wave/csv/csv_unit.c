/* A unit usually ends a heading, but may be any word of it. */
#include "kernel/wave/csv/csv_unit.h"

#include <string.h>

enum { MEGA = 6, MILLI = -3, LONGEST_WORD = 24 };

typedef struct word {
    char text[LONGEST_WORD];
    size_t size;
} word;

ew__heading ew__heading_split(ew__slice cell)
{
    bool closed =
        cell.size > 0 && (cell.text[cell.size - 1] == ')' || cell.text[cell.size - 1] == ']');
    const char *openers = closed ? "([" : "_/ ";

    for (size_t i = cell.size; i-- > 0;) {
        if (!cell.text[i] || !strchr(openers, cell.text[i]))
            continue;

        ew__slice unit = ew__slice_trim((ew__slice){cell.text + i + 1, cell.size - i - 1 - closed});
        if (closed || ew__time_unit(unit))
            return (ew__heading){ew__slice_trim((ew__slice){cell.text, i}), unit};
    }
    return (ew__heading){cell, cell};
}

static bool is_separator(char character)
{
    return strchr(" _-/.,:()[]{}<>", character) != NULL;
}

static ew__slice take_last(ew__slice *text)
{
    while (text->size > 0 && is_separator(text->text[text->size - 1]))
        text->size--;

    size_t end = text->size;
    while (text->size > 0 && !is_separator(text->text[text->size - 1]))
        text->size--;
    return (ew__slice){text->text + text->size, end - text->size};
}

/* Joins a prefix that stands apart, as in "m V". The word is empty if it is too long for a unit. */
static word take_last_word(ew__slice *text)
{
    ew__slice last = take_last(text);
    ew__slice before = *text;
    ew__slice prefix = take_last(&before);
    word joined = {0};

    if (!ew__slice_is(prefix, "m") && !ew__slice_is(prefix, "milli") &&
        !ew__slice_is(prefix, "micro") && !ew__slice_is(prefix, "nano"))
        prefix.size = 0;
    if (prefix.size + last.size <= sizeof joined.text) {
        memcpy(joined.text, prefix.text, prefix.size);
        memcpy(joined.text + prefix.size, last.text, last.size);
        joined.size = prefix.size + last.size;
    }
    return joined;
}

/* No instrument means megavolts by "MV". */
bool ew__read_volts(ew__slice unit, int *power)
{
    static const char *const bases[] = {"V", "volt", "volts", "V DC", "Vdc", "Vpp", "Vrms"};

    for (size_t i = 0; i < EW_COUNT(bases); i++) {
        if (ew__read_unit(unit, bases[i], power)) {
            *power = *power == MEGA ? MILLI : *power;
            return true;
        }
    }
    return false;
}

/* Before the last word only "mV" counts, and only so spelt, or "uv_lamp" would be microvolts. */
bool ew__heading_volts(ew__slice cell, int *power)
{
    if (ew__read_volts(ew__heading_split(cell).unit, power))
        return true;
    for (bool is_last = true; cell.size > 0; is_last = false) {
        word tried = take_last_word(&cell);

        if ((is_last || memcmp(tried.text, "mV", 2) == 0) &&
            ew__read_volts((ew__slice){tried.text, tried.size}, power))
            return true;
    }
    return false;
}

/* Such as "10ns" or "x1e-6 s". */
static ew_time read_multiple(ew__slice unit)
{
    ew__instant multiple = 0;

    if (ew__slice_starts(unit, "x") || ew__slice_starts(unit, "*"))
        unit = (ew__slice){unit.text + 1, unit.size - 1};
    return ew__csv_time(unit, 0, &multiple, NULL) && !memchr(unit.text, ':', unit.size) &&
                   multiple > 0 && multiple < EW_NEVER
               ? (ew_time)multiple
               : 0;
}

ew_time ew__heading_time(ew__slice cell)
{
    const size_t glued = strlen("time"); /* as in "TimeUs" */
    ew_time unit = read_multiple(ew__heading_split(cell).unit);

    while (!unit && cell.size > 0) {
        word tried = take_last_word(&cell);
        ew__slice text = {tried.text, tried.size};

        if (ew__slice_starts(text, "time") && text.size > glued + 1)
            text = (ew__slice){text.text + glued, text.size - glued};
        unit = ew__time_unit(text);
    }
    return unit;
}

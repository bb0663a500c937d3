/* The cells of a CSV, in the spellings of instruments and spreadsheets. */
#include "kernel/wave/csv/csv.h"

#include <math.h>
#include <string.h>

enum { NO_DIGIT = 16, SECONDS_IN_MINUTE = 60, MINUTES_IN_HOUR = 60, HOURS_IN_DAY = 24 };

/* Returns where the cell ends. A doubled quote inside it is left doubled. */
static const char *take_quoted(const char *at, const char *end, ew__slice *cell)
{
    const char *start = ++at;

    while (at < end && (*at != '"' || (at + 1 < end && at[1] == '"')))
        at += *at == '"' ? 2 : 1;
    *cell = (ew__slice){start, (size_t)(at - start)};
    return at;
}

/* Spreadsheets and web pages leave no-break spaces around values. */
static ew__slice trim(ew__slice cell)
{
    for (size_t size = 0; size != cell.size;) {
        cell = ew__slice_trim(cell);
        size = cell.size;
        if (size >= 2 && memcmp(cell.text, "\u00A0", 2) == 0)
            cell = (ew__slice){cell.text + 2, size - 2};
        else if (size >= 2 && memcmp(cell.text + size - 2, "\u00A0", 2) == 0)
            cell.size -= 2;
    }
    return cell;
}

static inline bool is_plain(char character)
{
    return character > ' ' && character <= '~';
}

size_t ew__csv_split(ew__slice line, char delimiter, ew__slice cells[EW__MOST_CELLS + 1])
{
    const char *at = line.text;
    const char *end = at + line.size;
    size_t filled = 0;

    for (size_t count = 0; at < end && filled <= EW__MOST_CELLS; count++) {
        while (at < end && *at == ' ')
            at++;

        ew__slice cell = {at, 0};
        bool quoted = at < end && *at == '"';
        if (quoted)
            at = take_quoted(at, end, &cell);
        while (at < end && *at != delimiter)
            at++;
        if (!quoted)
            cell.size = (size_t)(at - cell.text);
        if (cell.size > 0 && !(is_plain(cell.text[0]) && is_plain(cell.text[cell.size - 1])))
            cell = trim(cell);

        size_t place = count < EW__MOST_CELLS ? count : EW__MOST_CELLS;
        cells[place] = cell;
        if (cell.size > 0)
            filled = place + 1;
        at += at < end;
    }
    return filled;
}

bool ew__csv_is_comment(ew__slice line, char delimiter)
{
    static const char *const starts[] = {"#", "%", "//", ",#", "\"#", "```"};
    static const char *const spreadsheet_errors[] = {"#DIV/0!", "#N/A",  "#NAME?",
                                                     "#NUM!",   "#REF!", "#VALUE!"};
    const size_t total = strlen("total");

    if (line.size == 0 || ew__is_digit(line.text[0]) || line.text[0] == '-')
        return false;
    if (line.text[0] == ';')
        return delimiter != ';' || !memchr(line.text + 1, ';', line.size - 1);
    for (size_t i = 0; i < EW_COUNT(spreadsheet_errors); i++) {
        if (ew__slice_starts(line, spreadsheet_errors[i]))
            return false;
    }
    for (size_t i = 0; i < EW_COUNT(starts); i++) {
        if (ew__slice_starts(line, starts[i]))
            return true;
    }
    return line.size > total + 1 && ew__slice_starts(line, "total") &&
           line.text[total] == delimiter && line.text[total + 1] <= ';';
}

uint64_t ew__csv_likeness(ew__slice line)
{
    enum { LETTERS = 12 };
    uint64_t hash = 0;

    for (size_t i = 0, count = 0; i < line.size && count < LETTERS; i++) {
        if (ew__lower(line.text[i]) >= 'a' && ew__lower(line.text[i]) <= 'z') {
            hash = (hash + (unsigned char)line.text[i]) * UINT64_C(0x9E3779B97F4A7C15);
            count++;
        }
    }
    return hash;
}

void ew__csv_narrow_digits(ew__scanner *scanner, ew__slice line)
{
    enum { LEAD = 0xEF, SECOND = 0xBC, BRACKET = 0x88, NINE = 0x99 }; /* U+FF08 to U+FF19 */
    unsigned char *bytes = (unsigned char *)scanner->buffer + (line.text - scanner->buffer);
    size_t kept = 0;

    if (!memchr(bytes, LEAD, line.size))
        return;
    for (size_t at = 0; at < line.size; at++) {
        bool is_wide = at + 2 < line.size && bytes[at] == LEAD && bytes[at + 1] == SECOND &&
                       bytes[at + 2] >= BRACKET && bytes[at + 2] <= NINE;

        at += is_wide ? 2 : 0;
        bytes[kept++] = (unsigned char)(is_wide ? bytes[at] - BRACKET + '(' : bytes[at]);
    }
    memset(bytes + kept, ' ', line.size - kept);
}

bool ew__csv_may_be_grouped(ew__slice cell, char delimiter)
{
    enum { GROUP = 3 };
    size_t first = cell.size > 0 && cell.text[0] == '-';

    if (cell.size < first + GROUP + 2 || cell.size > first + (size_t)2 * GROUP + 1 ||
        cell.text[first] == '0')
        return false;
    for (size_t i = first; i < cell.size; i++) {
        bool is_mark = cell.text[i] == ',' || (cell.text[i] == '.' && delimiter == ';');

        if (i == cell.size - GROUP - 1 ? !is_mark : !ew__is_digit(cell.text[i]))
            return false;
    }
    return true;
}

/* Dates. */

static bool take_field(ew__slice *text, size_t digits, int *value)
{
    if (text->size < digits)
        return false;
    *value = 0;
    for (size_t i = 0; i < digits; i++) {
        if (!ew__is_digit(text->text[i]))
            return false;
        *value = *value * 10 + (text->text[i] - '0');
    }
    *text = (ew__slice){text->text + digits, text->size - digits};
    return true;
}

static bool take_mark(ew__slice *text, const char *marks)
{
    if (text->size == 0 || !text->text[0] || !strchr(marks, text->text[0]))
        return false;
    *text = (ew__slice){text->text + 1, text->size - 1};
    return true;
}

/* Days from an arbitrary day. Years start in March, so that a leap day comes last. */
static bool take_date(ew__slice *text, int64_t *days)
{
    int year = 0;
    int month = 0;
    int day = 0;

    if (!take_field(text, 4, &year) || !take_mark(text, "-/") || !take_field(text, 2, &month) ||
        !take_mark(text, "-/") || !take_field(text, 2, &day) || !take_mark(text, "T "))
        return false;
    year -= month < 3;
    month = (month + 9) % 12;
    *days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    return true;
}

static bool read_zone(ew__slice text, int *minutes)
{
    int hours = 0;

    *minutes = 0;
    text = ew__slice_trim(text);
    if (text.size == 0 || ew__slice_is(text, "Z") || ew__slice_is(text, "UTC"))
        return true;

    int sign = text.text[0] == '-' ? -1 : 1;
    if (!take_mark(&text, "+-") || !take_field(&text, 2, &hours))
        return false;
    take_mark(&text, ":");
    if (text.size > 0 && !take_field(&text, 2, minutes))
        return false;
    *minutes = sign * (hours * MINUTES_IN_HOUR + *minutes);
    return text.size == 0;
}

/* Leaves the seconds in `seconds`, and stores the time of their minute. */
static bool read_clock(ew__slice text, ew__instant *minute, ew_decimal *seconds)
{
    ew__slice rest = text;
    int64_t days = 0;
    int hours = 0;
    int minutes = 0;
    int zone = 0;

    if (take_date(&rest, &days))
        text = rest;
    if (!(take_field(&text, 2, &hours) || take_field(&text, 1, &hours)) || !take_mark(&text, ":") ||
        !take_field(&text, 2, &minutes) || !take_mark(&text, ":") ||
        !ew__decimal_read(&text, seconds) || !read_zone(text, &zone))
        return false;
    *minute = (ew__instant)((days * HOURS_IN_DAY + hours) * MINUTES_IN_HOUR + minutes - zone) *
              SECONDS_IN_MINUTE * EW_SEC;
    return true;
}

bool ew__csv_time(ew__slice cell, ew_time unit, ew__instant *time, ew__instant *digit)
{
    ew__slice rest = cell;
    ew__instant minute = 0;
    ew_decimal number;

    if (!ew__decimal_read(&rest, &number))
        return false;
    if (rest.size > 0 && !(unit = ew__time_unit(trim(rest)))) {
        unit = EW_SEC;
        if (!read_clock(cell, &minute, &number))
            return false;
    }
    if (!ew__decimal_times(number, unit, time))
        return false;
    *time += minute;
    if (digit && !ew__decimal_times((ew_decimal){1, number.exponent, false}, unit, digit))
        *digit = unit;
    return true;
}

/* Values. */

bool ew__csv_number(ew__slice cell, int power, double *value)
{
    static const char *const missing[] = {"nan", "n/a", "#n/a"};
    static const char *const clipped[] = {"inf",    "infinity", "\u221E",
                                          "1.#inf", "over",     "overload"};
    ew__slice rest = cell;
    ew_decimal number;

    if (ew__decimal_read(&rest, &number) &&
        (rest.size == 0 || ew__read_unit(trim(rest), "V", &power))) {
        number.exponent += power;
        *value = ew__decimal_value(number);
        return true;
    }

    bool is_negative = take_mark(&cell, "-");
    take_mark(&cell, "+");
    *value = is_negative ? -INFINITY : INFINITY;
    for (size_t i = 0; i < EW_COUNT(clipped); i++) {
        if (ew__slice_is(cell, clipped[i]))
            return true;
    }
    *value = NAN;
    for (size_t i = 0; i < EW_COUNT(missing); i++) {
        if (ew__slice_is(cell, missing[i]))
            return true;
    }
    return false;
}

char ew__csv_level(ew__slice cell)
{
    static const struct {
        const char *word;
        char digit;
    } words[] = {{"false", '0'}, {"true", '1'}, {"low", '0'}, {"high", '1'}};
    ew_decimal number;

    if (cell.size == 1)
        return (char)(ew__digit_levels[(unsigned char)cell.text[0]] ? cell.text[0] : '\0');
    for (size_t i = 0; i < EW_COUNT(words); i++) {
        if (ew__slice_is(cell, words[i].word))
            return words[i].digit;
    }

    bool is_padded = cell.size > 1 && cell.text[0] == '0' && ew__is_digit(cell.text[1]);
    if (is_padded || !ew__decimal_read(&cell, &number) || cell.size > 0)
        return '\0';
    if (number.digits == 0)
        return '0';
    return ew__decimal_value(number) == 1 ? '1' : '\0';
}

unsigned ew__hexadecimal_digit(char digit)
{
    char lower = ew__lower(digit);

    if (ew__is_digit(digit))
        return (unsigned)(digit - '0');
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a') + 10 : NO_DIGIT;
}

bool ew__csv_digits(ew__slice *cell, unsigned base)
{
    if (cell->size > 2 && ew__slice_starts(*cell, base == 2 ? "0b" : "0x"))
        *cell = (ew__slice){cell->text + 2, cell->size - 2};
    else if (base == 16 && cell->size > 1 && cell->text[cell->size - 1] == 'h' &&
             cell->text[cell->size - 2] < 'a') /* "FFh", but not "each" */
        cell->size--;
    for (size_t i = 0; i < cell->size; i++) {
        char digit = ew__lower(cell->text[i]);

        if (ew__hexadecimal_digit(digit) >= base && !(base == 2 && (digit == 'x' || digit == 'z')))
            return false;
    }
    return true;
}

bool ew__csv_is_value(ew__slice cell)
{
    ew__slice binary = cell;
    double value = 0;

    return cell.size > 0 && (ew__csv_number(cell, 0, &value) || ew__csv_level(cell) ||
                             ew__csv_digits(&binary, 2) || ew__csv_digits(&cell, 16));
}

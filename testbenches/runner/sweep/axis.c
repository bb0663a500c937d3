/* Reading a variable's ranges and lists, and giving its values one at a time. */
#include "testbenches/runner/sweep/axis.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 18, MOST_EXPONENT = 30 };

/* Below this, the difference of two numbers cannot overflow. */
#define LARGEST INT64_C(999999999999999999)

/* digits × 10^exponent */
typedef struct decimal {
    int64_t digits;
    int exponent;
    char unit[EW__UNIT_SIZE];
} decimal;

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static char *trim(char *text)
{
    text += strspn(text, " \t");
    for (size_t end = strlen(text); end && strchr(" \t", text[end - 1]); end--)
        text[end - 1] = '\0';
    return text;
}

/* Each of these three returns the text that is left, or NULL if there is no such number. */

static const char *read_whole(const char *text, int base, decimal *number)
{
    char *end;
    unsigned long long value = strtoull(text, &end, base);

    number->digits = (int64_t)(value & INT64_MAX);
    return end == text || value > LARGEST ? NULL : end;
}

static const char *read_fraction(const char *text, decimal *number)
{
    bool point = false;
    bool any = false;

    for (; is_digit(*text) || (*text == '.' && !point); text++) {
        if (*text == '.') {
            point = true;
            continue;
        }
        if (number->digits > LARGEST / 10 || number->exponent < -MOST_EXPONENT)
            return NULL;
        number->digits = number->digits * 10 + (*text - '0');
        number->exponent -= point;
        any = true;
    }
    return any ? text : NULL;
}

static const char *read_exponent(const char *text, decimal *number)
{
    char *end;

    if (!text || (*text != 'e' && *text != 'E'))
        return text;
    long exponent = strtol(text + 1, &end, 10);
    if (end == text + 1)
        return text;
    if (exponent < -MOST_EXPONENT || exponent > MOST_EXPONENT)
        return NULL;
    number->exponent += (int)exponent;
    return end;
}

static bool read_decimal(const char *text, decimal *number)
{
    bool negative = *text == '-';

    *number = (decimal){0};
    text += negative || *text == '+';
    if (text[0] == '0' && (text[1] == 'x' || text[1] == 'b'))
        text = read_whole(text + 2, text[1] == 'x' ? 16 : 2, number);
    else
        text = read_exponent(read_fraction(text, number), number);
    if (!text)
        return false;
    text += strspn(text, " ");
    if (strlen(text) >= EW__UNIT_SIZE || strpbrk(text, "0123456789.:/+- "))
        return false;
    memcpy(number->unit, text, strlen(text) + 1);
    number->digits = negative ? -number->digits : number->digits;
    return true;
}

/* The power of ten of a unit's SI prefix, and the rest of the unit. */
static int split_unit(const char *unit, const char **base)
{
    static const char *const bases[] = {"", "s", "V", "Hz", "A", "F", "W"};
    static const struct {
        const char *name;
        int power;
    } prefixes[] = {{"f", -15}, {"p", -12}, {"n", -9}, {"u", -6}, {"µ", -6},
                    {"μ", -6},  {"m", -3},  {"k", 3},  {"M", 6},  {"G", 9}};

    for (size_t i = 0; i < EW_COUNT(prefixes); i++) {
        size_t length = strlen(prefixes[i].name);

        for (size_t j = 0; j < EW_COUNT(bases); j++) {
            if (strncmp(unit, prefixes[i].name, length) == 0 && !strcmp(unit + length, bases[j])) {
                *base = unit + length;
                return prefixes[i].power;
            }
        }
    }
    *base = unit;
    return 0;
}

/* "line" and "lines" are one unit. */
static size_t singular_length(const char *unit)
{
    size_t length = strlen(unit);

    return length > 2 && unit[length - 1] == 's' ? length - 1 : length;
}

/* Brings a range's ends and step to their smallest unit. One with no unit takes the others'. */
static bool share_unit(decimal *numbers, size_t count, char unit[EW__UNIT_SIZE])
{
    const char *shared = "";
    int smallest = 0;

    for (size_t i = 0; i < count; i++) {
        const char *base;
        int power = split_unit(numbers[i].unit, &base);

        if (!numbers[i].unit[0])
            continue;
        if (unit[0] && (singular_length(base) != singular_length(shared) ||
                        strncmp(base, shared, singular_length(base)) != 0))
            return false;
        if (!unit[0] || power < smallest) {
            memcpy(unit, numbers[i].unit, EW__UNIT_SIZE);
            smallest = power;
        }
        shared = base;
    }
    /* Prefixes that stand alone, as in 900..1.2k, only scale plain numbers. */
    if (!shared[0]) {
        unit[0] = '\0';
        smallest = 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (numbers[i].unit[0])
            numbers[i].exponent += split_unit(numbers[i].unit, &shared) - smallest;
    }
    return true;
}

/* Brings them to the last decimal place that any has, or to whole numbers. */
static bool share_exponent(decimal *numbers, size_t count, int *exponent)
{
    *exponent = 0;
    for (size_t i = 0; i < count; i++)
        *exponent = numbers[i].exponent < *exponent ? numbers[i].exponent : *exponent;
    for (size_t i = 0; i < count; i++) {
        for (; numbers[i].exponent > *exponent; numbers[i].exponent--) {
            if (llabs(numbers[i].digits) > LARGEST / 10)
                return false;
            numbers[i].digits *= 10;
        }
    }
    return true;
}

/* `parts` are the two ends and the step, which may be NULL. */
static ew_status read_range(ew__piece *piece, char *const parts[3], ew_error *error)
{
    decimal numbers[3] = {[2] = {.digits = 1}};
    size_t count = parts[2] ? 3 : 2;

    for (size_t i = 0; i < count; i++) {
        if (!read_decimal(trim(parts[i]), &numbers[i]))
            return ew_error_set(error, EW_ERR_FORMAT,
                                "'%s' is not a number of at most %d digits; a range is A..B or "
                                "A..B:STEP, as in 1..525 or 0us..60us:5us",
                                trim(parts[i]), MOST_DIGITS);
    }
    if (!share_unit(numbers, count, piece->unit))
        return ew_error_set(error, EW_ERR_FORMAT, "a range's ends and step must share a unit");
    if (!share_exponent(numbers, count, &piece->exponent))
        return ew_error_set(error, EW_ERR_LIMIT, "the range needs more than %d digits",
                            MOST_DIGITS);

    int64_t length = numbers[1].digits - numbers[0].digits;
    int64_t step = numbers[2].digits;
    if (step == 0 || (step < 0 && length > 0))
        return ew_error_set(error, EW_ERR_FORMAT, "with that step the range never reaches its end");
    piece->numeric = true;
    piece->first = numbers[0].digits;
    piece->step = length < 0 ? -llabs(step) : llabs(step);
    piece->count = (uint64_t)(length / piece->step) + 1;
    return EW_OK;
}

static ew_status read_literal(ew__piece *piece, const char *text, ew_error *error)
{
    decimal number;

    piece->count = 1;
    piece->numeric = read_decimal(text, &number);
    piece->first = number.digits;
    piece->exponent = number.exponent;
    memcpy(piece->unit, number.unit, sizeof piece->unit);
    piece->text = strdup(text);
    return piece->text ? EW_OK : ew_error_set(error, EW_ERR_MEMORY, "out of memory");
}

/* Two dots make a range, except in a path such as ../scene.png. */
static ew_status read_piece(ew__piece *piece, char *text, ew_error *error)
{
    char *dots = strstr(text, "..");

    if (!text[0])
        return ew_error_set(error, EW_ERR_FORMAT, "a value is missing");
    if (!dots || strchr(text, '/'))
        return read_literal(piece, text, error);
    if (dots[2] == '.')
        return ew_error_set(error, EW_ERR_FORMAT, "a range has two dots, as in 1..5 or 1..0.5");

    char *colon = strchr(dots, ':');
    *dots = '\0';
    if (colon)
        *colon = '\0';
    return read_range(piece, (char *[]){text, dots + 2, colon ? colon + 1 : NULL}, error);
}

static ew_status read_pieces(ew__axis *axis, char *values, ew_error *error)
{
    size_t count = 1;

    for (const char *comma = values; (comma = strchr(comma, ',')); comma++)
        count++;
    axis->pieces = calloc(count, sizeof axis->pieces[0]);
    if (!axis->pieces)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    while (values) {
        ew__piece *piece = &axis->pieces[axis->piece_count++];
        ew_status status = read_piece(piece, trim(strsep(&values, ",")), error);

        if (status != EW_OK)
            return status;
        piece->start = axis->count;
        axis->count += piece->count;
        if (axis->count > 2 * LARGEST)
            return ew_error_set(error, EW_ERR_LIMIT, "there are too many values");
    }
    return EW_OK;
}

ew_status ew__axis_parse(ew__axis *axis, const char *text, ew_error *error)
{
    /* The name comes first in the copy, and so owns it. */
    axis->name = strdup(text + strspn(text, " \t"));
    if (!axis->name)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");

    char *values = axis->name;
    if (!trim(strsep(&values, "="))[0] || !values)
        return ew_error_set(error, EW_ERR_FORMAT, "write KEY=A..B, KEY=A..B:STEP or KEY=A,B,C");
    return read_pieces(axis, values, error);
}

ew_status ew__axis_list(ew__axis *axis, const char *name, const char *const *values, size_t count,
                        ew_error *error)
{
    axis->name = strdup(name);
    axis->pieces = calloc(count, sizeof axis->pieces[0]);
    if (!axis->name || !axis->pieces)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    while (axis->count < count) {
        ew__piece *piece = &axis->pieces[axis->piece_count++];

        piece->start = axis->count;
        if (read_literal(piece, values[axis->count++], error) != EW_OK)
            return EW_ERR_MEMORY;
    }
    return EW_OK;
}

void ew__axis_free(ew__axis *axis)
{
    for (size_t i = 0; i < axis->piece_count; i++)
        free(axis->pieces[i].text);
    free(axis->pieces);
    free(axis->name);
    *axis = (ew__axis){0};
}

static const ew__piece *piece_at(const ew__axis *axis, uint64_t index)
{
    size_t low = 0;
    size_t high = axis->piece_count;

    while (high - low > 1) {
        size_t middle = (low + high) / 2;

        *(axis->pieces[middle].start <= index ? &low : &high) = middle;
    }
    return &axis->pieces[low];
}

static int64_t digits_at(const ew__piece *piece, uint64_t index)
{
    return piece->first + (int64_t)(index - piece->start) * piece->step;
}

const char *ew__axis_value(const ew__axis *axis, uint64_t index, ew__phrase *scratch)
{
    const ew__piece *piece = piece_at(axis, index);
    int64_t digits = digits_at(piece, index);
    int decimals = -piece->exponent;

    if (piece->text)
        return piece->text;
    for (; decimals && digits % 10 == 0; decimals--)
        digits /= 10;

    ew__phrase padded = ew__phrase_format("%0*lld", decimals + 1, llabs(digits));
    int whole = (int)strlen(padded.text) - decimals;
    *scratch = ew__phrase_format("%s%.*s%s%s%s", digits < 0 ? "-" : "", whole, padded.text,
                                 decimals ? "." : "", padded.text + whole, piece->unit);
    return scratch->text;
}

json_t *ew__axis_json(const ew__axis *axis, uint64_t index)
{
    ew__phrase scratch;
    const char *text = ew__axis_value(axis, index, &scratch);
    json_t *number = NULL;

    if (is_digit(text[text[0] == '-']))
        number = json_loads(text, JSON_DECODE_ANY, NULL);
    return number ? number : ew__json_string(text);
}

double ew__axis_number(const ew__axis *axis, uint64_t index)
{
    const ew__piece *piece = piece_at(axis, index);

    return (double)digits_at(piece, index) * pow(10, piece->exponent);
}

bool ew__axis_joins(const ew__axis *axis, uint64_t index)
{
    const ew__piece *here = piece_at(axis, index);
    const ew__piece *next = piece_at(axis, index + 1);

    return here == next ||
           (here->numeric && next->numeric && here->exponent == 0 && next->exponent == 0 &&
            strcmp(here->unit, next->unit) == 0 && next->first == digits_at(here, index) + 1);
}

const char *ew__axis_unit(const ew__axis *axis)
{
    bool rising = ew__axis_number(axis, axis->count - 1) > ew__axis_number(axis, 0);

    for (size_t i = 0; i < axis->piece_count; i++) {
        const ew__piece *piece = &axis->pieces[i];

        if (!piece->numeric || strcmp(piece->unit, axis->pieces[0].unit) != 0 ||
            (piece->count > 1 && (piece->step > 0) != rising))
            return NULL;
        if (i && (ew__axis_number(axis, piece->start) > ew__axis_number(axis, piece->start - 1)) !=
                     rising)
            return NULL;
    }
    return axis->pieces[0].unit;
}

/* What a CSV's column holds: it is learnt from all of its cells, declared, and then read. */
#include "kernel/wave/csv/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDEST_BUS = 1024, HEXADECIMAL_BITS = 4, INTEGER_BITS = 64, THOUSAND = 1000 };

static ew__slice name_of(const ew__column *column)
{
    return (ew__slice){column->name, strlen(column->name)};
}

static bool is_unknown(ew__slice cell)
{
    for (size_t i = 0; i < cell.size; i++) {
        if (ew__digit_levels[(unsigned char)cell.text[i]] <= EW_1 + 1)
            return false;
    }
    return true;
}

static bool read_integer(ew__slice cell, ew__instant *integer)
{
    ew_decimal number;

    return ew__decimal_read(&cell, &number) && cell.size == 0 &&
           ew__decimal_times(number, 1, integer) && *integer >= INT64_MIN &&
           *integer <= UINT64_MAX &&
           (number.exponent >= 0 || fabs(ew__decimal_value(number) - (double)*integer) < 1e-9);
}

static size_t bits_in(uint64_t value)
{
    return value ? INTEGER_BITS - (size_t)__builtin_clzll(value) : 0;
}

/* Without the zeros in front. */
static size_t bits_in_digits(ew__slice digits, size_t bits_each)
{
    while (digits.size > 0 && digits.text[0] == '0')
        digits = (ew__slice){digits.text + 1, digits.size - 1};
    if (digits.size == 0)
        return 0;
    return (digits.size - 1) * bits_each +
           (bits_each == 1 ? 1 : bits_in(ew__hexadecimal_digit(digits.text[0])));
}

/* Learning. */

static void rule_out_unless(ew__column *column, ew__notation notation, bool fits, size_t bits)
{
    column->is_not[notation] |= !fits;
    if (fits && bits > column->bits[notation])
        column->bits[notation] = bits;
}

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && ew__is_digit(*at))
        at++;
    return at;
}

static size_t unsigned_size(ew__slice cell)
{
    return cell.size - (cell.size > 0 && (cell.text[0] == '-' || cell.text[0] == '+'));
}

/* Such as "-3.30e-01". */
static bool is_plain_number(ew__slice cell)
{
    const char *end = cell.text + cell.size;
    const char *at = skip_digits(end - unsigned_size(cell), end);

    if (at < end && *at == '.')
        at = skip_digits(at + 1, end);
    if (end - at > 2 && ew__is_digit(*(end - unsigned_size(cell))) && ew__lower(*at) == 'e' &&
        (at[1] == '-' || at[1] == '+'))
        at = skip_digits(at + 2, end);
    return at == end && ew__is_digit(end[-1]);
}

/* Once a column can only be volts, a glance at each cell will do until it is read. */
static bool is_plain_volts(const ew__column *column, ew__slice cell)
{
    return column->is_not[EW__LEVELS] && column->is_not[EW__HEXADECIMAL] &&
           column->is_not[EW__BINARY] && (column->is_not[EW__INTEGERS] || !column->width) &&
           !column->is_not[EW__NUMBERS] && is_plain_number(cell);
}

static bool study_value(ew__column *column, ew__slice cell)
{
    ew__slice hexadecimal = cell;
    ew__slice binary = cell;
    ew__instant integer = 0;
    double value = 0;
    bool is_hexadecimal = ew__csv_digits(&hexadecimal, 16);
    bool is_number =
        !(is_hexadecimal && column->is_not[EW__NUMBERS]) && ew__csv_number(cell, 0, &value);

    if (is_number && isnan(value)) {
        column->has_holes = true;
        return true;
    }

    bool is_integer = is_number && read_integer(cell, &integer);
    bool is_binary = ew__csv_digits(&binary, 2);
    rule_out_unless(column, EW__LEVELS, !column->is_not[EW__LEVELS] && ew__csv_level(cell), 1);
    rule_out_unless(column, EW__NUMBERS, is_number, 0);
    rule_out_unless(column, EW__INTEGERS, is_integer,
                    integer < 0 ? bits_in((uint64_t)(-integer - 1)) + 1
                                : bits_in((uint64_t)integer));
    rule_out_unless(column, EW__HEXADECIMAL, is_hexadecimal,
                    bits_in_digits(hexadecimal, HEXADECIMAL_BITS));
    rule_out_unless(column, EW__BINARY, is_binary, bits_in_digits(binary, 1));
    column->padded |= cell.size > 1 && cell.text[0] == '0';

    size_t digits = hexadecimal.size < binary.size ? hexadecimal.size : binary.size;
    if (digits > column->longest)
        column->longest = digits;
    for (int notation = 0; notation < EW__NOTATIONS; notation++) {
        if (!column->is_not[notation])
            return true;
    }
    return false;
}

bool ew__column_seems_cut(const ew__column *column, ew__slice cell)
{
    return !column->is_text && column->narrowest == column->widest &&
           unsigned_size(cell) < column->narrowest;
}

bool ew__column_study(ew__column *column, ew__slice cell)
{
    size_t size = unsigned_size(cell);

    if (cell.size == 0 || column->is_text)
        return true;
    if (!column->widest || size < column->narrowest)
        column->narrowest = size;
    if (size > column->widest)
        column->widest = size;
    if (is_plain_volts(column, cell))
        return true;
    if (column->may_be_text && !column->has_value && !ew__csv_is_value(cell)) {
        column->is_text = true;
        return true;
    }
    column->has_value = true;
    if ((cell.size == 1 && (cell.text[0] == '0' || cell.text[0] == '1')) || is_unknown(cell))
        return true;

    ew__column studied = *column;
    if (!study_value(&studied, cell))
        return false;
    *column = studied;
    return true;
}

/* Declaring. */

static bool take_channel(ew__slice *text, int64_t *number)
{
    enum { MOST_DIGITS = 2 };
    size_t size = 1;

    if (!ew__slice_starts(*text, "D"))
        return false;
    for (*number = 0; size < text->size && size <= MOST_DIGITS && ew__is_digit(text->text[size]);)
        *number = *number * 10 + (text->text[size++] - '0');
    *text = (ew__slice){text->text + size, text->size - size};
    return size > 1;
}

/* A scope packs its digital channels into a column headed "D0-D7" or "D15-D8". */
static bool read_packing(ew__slice name, int64_t *left, int64_t *right)
{
    int64_t first = 0;
    int64_t last = 0;

    if (!take_channel(&name, &first) || !ew__slice_starts(name, "-"))
        return false;
    name = (ew__slice){name.text + 1, name.size - 1};
    if (!take_channel(&name, &last) || name.size > 0)
        return false;
    *left = first > last ? first : last;
    *right = first > last ? last : first;
    return true;
}

void ew__column_read_range(ew__column *column)
{
    ew__slice name = name_of(column);
    size_t size = ew__name_range(name, &column->left, &column->right);

    column->is_packed = read_packing(name, &column->left, &column->right);
    if (column->left == column->right || (!column->is_packed && (size == 0 || size == name.size)))
        return;
    column->width = (size_t)llabs(column->left - column->right) + 1;
    column->range_size = size;
}

/* Digits alone are decimal, unless they are padded with zeros or always fill the name's range. */
static ew__notation choose_notation(const ew__column *column)
{
    const bool *is_not = column->is_not;
    size_t width = column->width;
    bool has_own_look = column->padded || is_not[EW__NUMBERS];
    bool is_bus = has_own_look || (width > 0 && !column->is_packed);
    bool is_filled = column->padded || column->narrowest * HEXADECIMAL_BITS >= width;

    if (!is_not[EW__LEVELS] && (!width || is_not[EW__HEXADECIMAL]))
        return EW__LEVELS;
    if (column->radix != EW__LEVELS && !is_not[column->radix])
        return column->radix == EW__INTEGERS && !width ? EW__NUMBERS : column->radix;
    if (is_bus && !is_not[EW__BINARY] &&
        (is_not[EW__HEXADECIMAL] || column->longest == width || (!width && column->longest > 2) ||
         (width && column->bits[EW__HEXADECIMAL] > width && column->bits[EW__INTEGERS] > width)))
        return EW__BINARY;
    if (is_bus && !is_not[EW__HEXADECIMAL] &&
        (is_not[EW__INTEGERS] || !width || (is_filled && column->bits[EW__HEXADECIMAL] <= width)))
        return EW__HEXADECIMAL;
    return width && !is_not[EW__INTEGERS] ? EW__INTEGERS : EW__NUMBERS;
}

static ew_status find_width(const ew_capture *capture, ew__column *column, ew_error *error)
{
    size_t needed = column->bits[column->notation];

    if (column->notation == EW__NUMBERS || !column->width) {
        column->width = column->notation == EW__HEXADECIMAL ? column->longest * HEXADECIMAL_BITS
                        : column->notation == EW__BINARY    ? column->longest
                                                            : 1;
        column->left = (int64_t)column->width - 1;
        column->right = 0;
        column->range_size = 0;
        column->is_packed = false;
    }
    if (column->width > WIDEST_BUS)
        return ew_error_set(error, EW_ERR_LIMIT,
                            "%s: the column '%s' is wider than the limit of %d bits", capture->name,
                            ew__slice_quote(name_of(column)).text, WIDEST_BUS);
    if (needed > column->width)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: the column '%s' has a value of %zu bits, but its heading gives "
                            "it %zu; correct the heading",
                            capture->name, ew__slice_quote(name_of(column)).text, needed,
                            column->width);
    return EW_OK;
}

static ew_status declare_packed_bits(ew_capture *capture, const ew__column *column, ew_error *error)
{
    ew_status status = EW_OK;

    for (int64_t bit = column->right; status == EW_OK && bit <= column->left; bit++) {
        char name[sizeof "D-9223372036854775808"];

        (void)snprintf(name, sizeof name, "D%lld", (long long)bit);
        status = ew__capture_declare(capture, (ew__slice){name, strlen(name)},
                                     (ew__declaration){{NULL, EW_VARIABLE_LOGIC, 1},
                                                       .channel = capture->info.variable_count},
                                     error);
    }
    return status;
}

ew_status ew__column_declare(ew_capture *capture, ew__column *column, ew_error *error)
{
    ew__slice name = name_of(column);

    column->notation = choose_notation(column);
    if (find_width(capture, column, error) != EW_OK)
        return error->status;

    bool is_real = column->notation == EW__NUMBERS;
    ew__declaration declared = {
        {NULL, is_real ? EW_VARIABLE_REAL : EW_VARIABLE_LOGIC, (unsigned)column->width},
        .channel = capture->info.variable_count,
        .left = column->left,
        .right = column->right};
    capture->sampled |= is_real;
    column->channel = declared.channel;
    name.size -= column->range_size;

    ew_status status = ew__capture_declare(capture, ew__slice_trim(name), declared, error);
    return status == EW_OK && column->is_packed ? declare_packed_bits(capture, column, error)
                                                : status;
}

/* Reading. */

bool ew__column_volts(const ew__csv *csv, const ew__column *column, ew__slice cell, double *volts)
{
    if (!ew__csv_number(cell, column->power, volts)) {
        *volts = NAN;
        return is_unknown(cell);
    }
    if (column->grouped && ew__csv_may_be_grouped(cell, csv->delimiter))
        *volts *= THOUSAND;
    return true;
}

/* Fills the column's width with digits, most significant first. */
static bool spell(const ew__column *column, ew__slice cell, char *bits)
{
    bool is_binary = column->notation == EW__BINARY;
    ew__instant integer = 0;

    if (column->notation == EW__INTEGERS ? !read_integer(cell, &integer)
                                         : !ew__csv_digits(&cell, is_binary ? 2 : 16))
        return false;
    for (size_t bit = 0; bit < column->width; bit++) {
        size_t place = is_binary ? bit : bit / HEXADECIMAL_BITS;
        char digit = (char)(place < cell.size ? cell.text[cell.size - 1 - place] : '0');

        if (column->notation == EW__INTEGERS)
            digit = (bit < INTEGER_BITS ? (uint64_t)integer >> bit & 1 : integer < 0) ? '1' : '0';
        else if (!is_binary)
            digit = ew__hexadecimal_digit(digit) >> bit % HEXADECIMAL_BITS & 1 ? '1' : '0';
        bits[column->width - 1 - bit] = digit;
    }
    return true;
}

bool ew__column_read(ew_capture *capture, const ew__column *column, ew__slice cell)
{
    const ew__channel *channels = &capture->channels[column->channel];
    char bits[WIDEST_BUS];
    double volts = 0;

    if (cell.size == 0 || (!*channels && !column->is_packed))
        return true;
    if (column->notation == EW__NUMBERS) {
        bool is_read = ew__column_volts(capture->state, column, cell, &volts);

        if (!isnan(volts))
            ew__channel_set_real(capture, *channels, volts);
        return is_read;
    }
    if (is_unknown(cell)) {
        memset(bits, cell.text[0], column->width);
    } else if (column->notation == EW__LEVELS && (bits[column->width - 1] = ew__csv_level(cell))) {
        memset(bits, '0', column->width - 1);
    } else if (!spell(column, cell, bits)) {
        return ew__csv_number(cell, 0, &volts) && isnan(volts); /* a missing sample */
    }
    ew__channel_set_bits(capture, *channels, (ew__slice){bits, column->width});
    for (size_t bit = 0; column->is_packed && bit < column->width; bit++)
        ew__channel_set_bits(capture, channels[1 + bit],
                             (ew__slice){&bits[column->width - 1 - bit], 1});
    return true;
}

/* A CSV's rows. Opening reads them all once, to learn what each column holds and how often it was
 * sampled; no first part of a file can tell that. */
#include "kernel/wave/csv/csv.h"
#include "kernel/wave/spacing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDEST_BUS = 1024, HEXADECIMAL_BITS = 4, THOUSAND = 1000 };

typedef struct row {
    ew__slice line; /* empty at the end of the file */
    size_t count;   /* of cells */
    ew_time time, step, digit;
} row;

static ew__slice cell_of(const ew__csv *csv, const row *current, size_t cell)
{
    return cell < current->count ? csv->cells[cell] : (ew__slice){"", 0};
}

static ew_status next_line(ew_capture *capture, row *current, ew_error *error)
{
    ew__scanner *scanner = &capture->scanner;
    ew__csv *csv = capture->state;

    do {
        if (scanner->at == scanner->limit) {
            ew_status status = scanner->ended ? EW_OK : ew__scanner_fill(scanner, error);

            current->line.size = 0;
            if (status != EW_OK || scanner->at == scanner->limit)
                return status;
        }

        const char *end = memchr(scanner->at, '\n', (size_t)(scanner->limit - scanner->at));
        current->line = (ew__slice){scanner->at, (size_t)(end - scanner->at)};
        ew__csv_narrow_digits(scanner, current->line);
        current->count = ew__csv_split(current->line, csv->delimiter, csv->cells);
        scanner->at = end + 1;
    } while (current->count == 0 || ew__csv_is_comment(current->line, csv->delimiter));
    return EW_OK;
}

/* A fault in a last line that was never ended is only the cut of a file in mid-write. */
static ew_status reject(ew_capture *capture, row *current, ew_error *error, const char *format, ...)
    EW_PRINTF(4, 5);

static ew_status reject(ew_capture *capture, row *current, ew_error *error, const char *format, ...)
{
    ew_error cause;
    va_list arguments;

    if (ew__scanner_is_cut_at(&capture->scanner, current->line.text)) {
        ew__capture_warn(capture, "the last row is cut off, and was left out");
        current->line.size = 0;
        return EW_OK;
    }
    va_start(arguments, format);
    ew_error_vset(&cause, EW_ERR_FORMAT, format, arguments);
    va_end(arguments);
    return ew__scanner_fail(&capture->scanner, current->line.text, error, EW_ERR_FORMAT, "%s",
                            cause.message);
}

static ew_status read_time(ew_capture *capture, row *current, bool with_digit, ew_error *error)
{
    ew__csv *csv = capture->state;
    ew__slice cell = cell_of(csv, current, csv->time_cell);
    ew__instant time = (ew__instant)csv->row * csv->time_unit;
    ew__instant digit = csv->time_unit;
    bool is_grouped = csv->time_is_grouped && ew__csv_may_be_grouped(cell, csv->delimiter);

    if (csv->time_cell != EW__NO_CELL &&
        !ew__csv_time(cell, csv->time_unit, &time, with_digit ? &digit : NULL))
        return reject(capture, current, error, "'%s' in column %zu is not a time",
                      ew__slice_quote(cell).text, csv->time_cell + 1);
    if (is_grouped) {
        time *= THOUSAND;
        digit *= THOUSAND;
    }
    if (csv->row == 0)
        csv->origin = csv->latest = time;
    if (time < csv->latest)
        return reject(capture, current, error, "the time '%s' is earlier than the one before it",
                      ew__slice_quote(cell).text);
    if (time - csv->origin >= EW_NEVER - 1)
        return ew__scanner_fail(&capture->scanner, current->line.text, error, EW_ERR_TIME,
                                "in units of %s, this row is past the limit of 5.1 hours; if that "
                                "unit is wrong, give another with --timescale",
                                ew_time_format(csv->time_unit).text);
    current->time = (ew_time)(time - csv->origin);
    current->step = (ew_time)(time - csv->latest);
    current->digit = digit < EW_NEVER ? (ew_time)digit : EW_NEVER;
    csv->latest = time;
    csv->row++;
    return EW_OK;
}

static ew_status next_row(ew_capture *capture, row *current, bool with_digit, ew_error *error)
{
    const ew__csv *csv = capture->state;
    ew_status status = next_line(capture, current, error);

    if (status != EW_OK || current->line.size == 0)
        return status;
    if (current->count > csv->cell_count)
        return reject(capture, current, error, "this row has more cells than the table's %zu",
                      csv->cell_count);
    return read_time(capture, current, with_digit, error);
}

static ew_status reject_cell(ew_capture *capture, row *current, const ew__column *column,
                             ew_error *error)
{
    ew__slice cell = cell_of(capture->state, current, column->cell);

    return reject(capture, current, error,
                  "'%s' in column %zu ('%s') is not a level or a number like the others",
                  ew__slice_quote(cell).text, column->cell + 1,
                  ew__slice_quote((ew__slice){column->name, strlen(column->name)}).text);
}

/* The first reading. */

typedef struct study {
    ew__spacing spacing;
    uint64_t values;    /* a hash of the latest row's */
    uint64_t unchanged; /* rows that repeat the values before them */
} study;

/* False if the column can then be read in no way at all. */
static bool study_cell(ew__column *column, ew__slice cell)
{
    ew__slice hexadecimal = cell;
    ew__slice binary = cell;
    double value = 0;

    if (cell.size == 0 || (column->not_levels && column->not_hexadecimal && column->not_binary))
        return true; /* numbers are checked as they are read */
    column->is_text |= column->may_be_text && !column->has_value && !ew__csv_is_value(cell);
    if (column->is_text)
        return true;
    column->has_value = true;
    if (cell.size == 1 && (cell.text[0] == '0' || cell.text[0] == '1'))
        return true;

    bool is_number = ew__csv_number(cell, 0, &value);
    if (is_number && isnan(value))
        return true;
    column->not_numbers |= !is_number;
    column->not_levels |= !ew__csv_level(cell);
    column->not_hexadecimal |=
        !ew__csv_digits(&hexadecimal, 16) ||
        hexadecimal.size > WIDEST_BUS / (column->not_binary ? HEXADECIMAL_BITS : 1);
    column->not_binary |= !ew__csv_digits(&binary, 2) || binary.size > WIDEST_BUS;
    column->padded |= cell.size > 1 && cell.text[0] == '0';

    size_t digits = hexadecimal.size < binary.size ? hexadecimal.size : binary.size;
    if (digits > column->longest)
        column->longest = digits;
    return !(column->not_levels && column->not_numbers && column->not_hexadecimal &&
             column->not_binary);
}

static ew_status study_row(ew_capture *capture, study *learnt, row *current, ew_error *error)
{
    ew__csv *csv = capture->state;
    uint64_t values = 0;

    for (size_t i = 0; i < csv->column_count; i++) {
        ew__slice cell = cell_of(csv, current, csv->columns[i].cell);
        ew__column studied = csv->columns[i];

        if (!study_cell(&studied, cell))
            return reject_cell(capture, current, &studied, error);
        csv->columns[i] = studied;
        for (size_t j = 0; j < cell.size; j++)
            values = (values + (unsigned char)cell.text[j]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    if (current->step > 0) {
        ew__spacing_add(&learnt->spacing, current->step, current->digit);
        learnt->unchanged += values == learnt->values;
    } else if (csv->row > 1 && values != learnt->values) {
        return reject(capture, current, error,
                      "the time '%s' is repeated, so it has too few digits to tell the samples "
                      "apart; export the capture again with more digits",
                      ew__slice_quote(cell_of(csv, current, csv->time_cell)).text);
    }
    learnt->values = values;
    return EW_OK;
}

/* Digits alone are decimal, unless a range in the name or zeros in front show them to be a bus's.
 */
static void choose_notation(ew__column *column, unsigned range)
{
    bool is_bus = !column->is_decimal && (range > 1 || column->padded || column->not_numbers);
    bool is_too_long = range > 1 && !column->padded && !column->not_numbers &&
                       column->longest > (range + HEXADECIMAL_BITS - 1) / HEXADECIMAL_BITS;

    if (!column->not_levels && (range <= 1 || column->not_hexadecimal))
        column->notation = EW__LEVELS;
    else if (is_bus && !column->not_binary &&
             (column->not_hexadecimal || column->longest == range ||
              (!range && column->longest > 2)))
        column->notation = EW__BINARY;
    else if (is_bus && !column->not_hexadecimal && !is_too_long)
        column->notation = EW__HEXADECIMAL;
    else
        column->notation = EW__NUMBERS;
}

static ew_status declare(ew_capture *capture, ew__column *column, ew_error *error)
{
    ew__slice name = {column->name, strlen(column->name)};
    ew__declaration declared = {.channel = capture->info.variable_count};
    size_t range_size = ew__name_range(name, &declared.left, &declared.right);
    int64_t range =
        range_size && range_size < name.size ? llabs(declared.left - declared.right) + 1 : 0;
    unsigned width = range > 1 && range <= WIDEST_BUS ? (unsigned)range : 0;

    choose_notation(column, width);
    if (column->notation == EW__NUMBERS && (!width || column->not_hexadecimal)) {
        declared.variable.kind = EW_VARIABLE_REAL;
        capture->sampled = true;
        width = 0;
    }
    if (width) {
        name = ew__slice_trim((ew__slice){name.text, name.size - range_size});
    } else {
        width = column->notation == EW__HEXADECIMAL ? (unsigned)column->longest * HEXADECIMAL_BITS
                : column->notation == EW__BINARY    ? (unsigned)column->longest
                                                    : 1;
        declared.left = (int64_t)width - 1;
        declared.right = 0;
    }
    declared.variable.width = width;
    column->channel = declared.channel;
    return ew__capture_declare(capture, name, declared, error);
}

/* Text beside levels or volts is somebody's remarks. Beside nothing but words, it is a decoder's.
 */
static ew_status pass_over_text(ew_capture *capture, ew_error *error)
{
    const ew__csv *csv = capture->state;
    const ew__column *end = csv->columns + csv->column_count;
    bool has_signal = false;

    for (const ew__column *column = csv->columns; column < end; column++)
        has_signal |= column->has_value && column->notation <= EW__NUMBERS;
    for (const ew__column *column = csv->columns; column < end; column++) {
        ew__slice name = {column->name, strlen(column->name)};

        if (column->is_text && !has_signal)
            return ew__csv_fail_decoded(capture, name, error);
        if (column->is_text)
            ew__capture_warn(capture,
                             "the column '%s' holds text or decoded words, and was left out",
                             ew__slice_quote(name).text);
    }
    return EW_OK;
}

static ew_status conclude(ew_capture *capture, const study *learnt, ew_error *error)
{
    ew__csv *csv = capture->state;
    ew_status status = EW_OK;

    for (size_t i = 0; status == EW_OK && i < csv->column_count; i++) {
        csv->columns[i].channel = EW__NO_CELL;
        if (csv->columns[i].has_value)
            status = declare(capture, &csv->columns[i], error);
    }
    if (status == EW_OK)
        status = pass_over_text(capture, error);
    if (status == EW_OK && capture->info.variable_count == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: the table has no signal beside its times",
                            capture->name);

    /* A list of changes may repeat its values once, to mark its end. */
    bool sampled = capture->sampled || learnt->unchanged > 1 || csv->time_cell == EW__NO_CELL;
    ew_time period = ew__spacing_period(&learnt->spacing, sampled);
    if (csv->stated_period && (!sampled || period < csv->stated_period))
        period = csv->stated_period;
    capture->info.resolution = capture->info.sample_period = period;
    return status;
}

static ew_status rewind_csv(ew_capture *capture, bool first, ew_error *error)
{
    ew__csv *csv = capture->state;

    csv->row = 0;
    return first ? EW_OK : ew__scanner_rewind(&capture->scanner, error);
}

static ew_status open_csv(ew_capture *capture, ew_error *error)
{
    study learnt = {0};
    row current = {0};

    capture->state = calloc(1, sizeof(ew__csv));
    if (!capture->state)
        return ew__capture_no_memory(capture, error);

    ew_status status = ew__csv_find_table(capture, error);
    if (status == EW_OK)
        status = ew__scanner_mark(&capture->scanner, error);
    while (status == EW_OK) {
        status = next_row(capture, &current, learnt.spacing.count < EW__STEPS_KEPT, error);
        if (status != EW_OK || current.line.size == 0)
            break;
        status = study_row(capture, &learnt, &current, error);
    }
    if (status == EW_OK)
        status = conclude(capture, &learnt, error);
    return status == EW_OK ? rewind_csv(capture, false, error) : status;
}

/* Later readings. */

static bool set_hexadecimal(ew_capture *capture, ew__channel channel, ew__slice cell)
{
    char bits[WIDEST_BUS];
    size_t size = 0;

    if (!ew__csv_digits(&cell, 16) || cell.size * HEXADECIMAL_BITS > WIDEST_BUS)
        return false;
    for (size_t i = 0; i < cell.size; i++) {
        for (unsigned mask = 1U << (HEXADECIMAL_BITS - 1); mask; mask >>= 1)
            bits[size++] = ew__hexadecimal_digit(cell.text[i]) & mask ? '1' : '0';
    }
    ew__channel_set_bits(capture, channel, (ew__slice){bits, size});
    return true;
}

static bool set_value(ew_capture *capture, const ew__column *column, ew__slice cell)
{
    ew__channel channel = capture->channels[column->channel];
    double value = 0;

    if (column->notation == EW__HEXADECIMAL && set_hexadecimal(capture, channel, cell))
        return true;
    if (column->notation == EW__BINARY && ew__csv_digits(&cell, 2)) {
        ew__channel_set_bits(capture, channel, cell);
        return true;
    }

    char digit = (char)(column->notation == EW__LEVELS ? ew__csv_level(cell) : '\0');
    if (digit) {
        ew__channel_set_bits(capture, channel, (ew__slice){&digit, 1});
        return true;
    }
    if (!ew__csv_number(cell, column->power, &value))
        return false;
    if (isnan(value)) /* a missing sample */
        return true;
    if (column->grouped &&
        ew__csv_may_be_grouped(cell, ((const ew__csv *)capture->state)->delimiter))
        value *= THOUSAND;
    if (capture->declarations[column->channel].variable.kind == EW_VARIABLE_REAL)
        ew__channel_set_real(capture, channel, value);
    else if (value >= 0 && value < (double)UINT64_MAX)
        ew__channel_set_integer(capture, channel, (uint64_t)value);
    return true;
}

static ew_status read_csv(ew_capture *capture, ew_error *error)
{
    const ew__csv *csv = capture->state;
    row current = {0};

    for (bool has_room = true; has_room;) {
        ew_status status = next_row(capture, &current, false, error);

        capture->ended = current.line.size == 0;
        if (status != EW_OK || capture->ended)
            return status;
        has_room = ew__capture_advance(capture, current.time);
        for (const ew__column *column = csv->columns; column < csv->columns + csv->column_count;
             column++) {
            ew__slice cell = cell_of(csv, &current, column->cell);

            if (cell.size > 0 && column->channel != EW__NO_CELL &&
                capture->channels[column->channel] && !set_value(capture, column, cell))
                return reject_cell(capture, &current, column, error);
        }
    }
    return EW_OK;
}

static void close_csv(ew_capture *capture)
{
    ew__csv *csv = capture->state;

    for (size_t i = 0; i < csv->column_count; i++)
        free(csv->columns[i].name);
    free(csv->columns);
    free(csv);
}

const ew__format ew__csv_format = {"CSV", open_csv, read_csv, rewind_csv, close_csv};

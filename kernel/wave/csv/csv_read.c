/* A CSV's rows. Opening reads them all once, to learn what each column holds and how often it was
 * sampled; no first part of a file can tell that. */
#include "kernel/wave/csv/csv.h"
#include "kernel/wave/spacing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { THOUSAND = 1000, FEWEST_PAIRS = 3, FEWEST_IN_RUN = 8, MOST_NAMED = 3 };

typedef struct row {
    ew__slice line; /* empty at the end of the file */
    size_t count;   /* of cells */
    bool follows_heading, follows_text;
    ew_time time, step, digit;
} row;

static ew__slice cell_of(const ew__csv *csv, const row *current, size_t cell)
{
    return cell < current->count ? csv->cells[cell] : (ew__slice){"", 0};
}

/* Whether a line among the rows is a page's heading, a rule, or other text that fills one cell. */
static bool is_aside(const ew__csv *csv, row *current)
{
    ew__slice first = csv->cells[0];
    ew__instant time = 0;

    if ((first.size > 0 && ew__is_digit(first.text[first.size - 1]) && first.text[0] <= '9') ||
        (csv->time_cell == EW__NO_CELL
             ? ew__csv_is_value(first) || first.size == 0
             : ew__csv_time(cell_of(csv, current, csv->time_cell), csv->time_unit, &time, NULL)))
        return false;

    uint64_t likeness = ew__csv_likeness(current->line);
    bool is_heading = current->count == 1 && ew__slice_starts(first, "---");
    for (size_t i = 0; likeness && i < csv->heading_count; i++)
        is_heading |= likeness == csv->headings[i];

    bool is_text = !is_heading && likeness && current->count == 1 && csv->cell_count > 1 &&
                   first.text[0] > '9';
    current->follows_heading |= is_heading;
    current->follows_text |= is_text;
    return is_heading || is_text;
}

static ew_status next_line(ew_capture *capture, row *current, ew_error *error)
{
    ew__scanner *scanner = &capture->scanner;
    ew__csv *csv = capture->state;

    current->follows_heading = current->follows_text = false;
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
    } while (current->count == 0 || ew__csv_is_comment(current->line, csv->delimiter) ||
             is_aside(csv, current));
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
        ew__capture_warn(capture, EW__CUT, "the last row is cut off, and was left out");
        current->line.size = 0;
        return EW_OK;
    }
    va_start(arguments, format);
    ew_error_vset(&cause, EW_ERR_FORMAT, format, arguments);
    va_end(arguments);
    return ew__scanner_fail(&capture->scanner, current->line.text, error, EW_ERR_FORMAT, "%s",
                            cause.message);
}

static bool begins_run(const ew__csv *csv, const row *current, ew__instant time)
{
    bool is_near_origin = time == csv->origin || (csv->row >= FEWEST_IN_RUN && time < csv->second);

    if (csv->row > 0 && (csv->row == csv->segment_rows ||
                         ew__slice_is(cell_of(csv, current, csv->window_cell), "0")))
        return true;
    return time < csv->latest &&
           (is_near_origin || current->follows_heading || current->follows_text);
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
    if (csv->latest == csv->origin)
        csv->second = time;
    if (begins_run(csv, current, time)) {
        ew__capture_warn(capture, EW__ODDITY,
                         "it has several runs or segments, and only the first was read");
        current->line.size = 0;
        return EW_OK;
    }
    if (current->follows_text)
        ew__capture_warn(capture, EW__ODDITY, "lines of text among its rows were left out");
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
    size_t previous_count = current->count;
    ew_status status = next_line(capture, current, error);

    if (status != EW_OK || current->line.size == 0)
        return status;
    if (current->count > csv->cell_count)
        return reject(capture, current, error, "this row has more cells than the table's %zu",
                      csv->cell_count);
    if (current->count < previous_count &&
        current->line.text[current->line.size - 1] != csv->delimiter &&
        ew__scanner_is_cut_at(&capture->scanner, current->line.text))
        return reject(capture, current, error, "this row is cut short");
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
    bool lacks_pairs;

    /* The first of each, which is an error unless later rows excuse it. */
    ew_error repeat; /* a time that comes again with other values */
    ew_error text;   /* a column that turns to text */
} study;

/* In peak detection, each time has the least volts and then the greatest. */
static bool may_be_paired(ew__csv *csv, const row *current)
{
    bool is_second = csv->row % 2 == 0;

    for (ew__column *column = csv->columns; column < csv->columns + csv->column_count; column++) {
        double volts = NAN;

        ew__column_volts(csv, column, cell_of(csv, current, column->cell), &volts);
        if (is_second && volts < column->least)
            return false;
        column->least = volts;
    }
    return csv->row == 1 || is_second == (current->step == 0);
}

/* A cut inside the last value leaves a number that can be read, but is wrong. */
static bool is_cut_in_value(const ew_capture *capture, const study *learnt, const row *current)
{
    const ew__csv *csv = capture->state;

    if (csv->column_count == 0 || csv->row <= learnt->unchanged + FEWEST_IN_RUN / 2 ||
        !capture->scanner.unterminated)
        return false;

    const ew__column *last = &csv->columns[csv->column_count - 1];
    ew__slice cell = cell_of(csv, current, last->cell);
    return cell.size > 0 && cell.text + cell.size == current->line.text + current->line.size &&
           ew__column_seems_cut(last, cell) &&
           ew__scanner_is_cut_at(&capture->scanner, current->line.text);
}

/* False if the row is only the cut end of the file. */
static bool leave_out(ew_capture *capture, study *learnt, row *current, ew__column *column)
{
    ew_error cause;

    if (reject_cell(capture, current, column, &cause) == EW_OK)
        return false;
    if (learnt->text.status == EW_OK)
        learnt->text = cause;
    column->is_text = true;
    column->has_value = false;
    return true;
}

static ew_status study_row(ew_capture *capture, study *learnt, row *current, ew_error *error)
{
    ew__csv *csv = capture->state;
    uint64_t values = 0;

    if (is_cut_in_value(capture, learnt, current))
        return reject(capture, current, error, "this row is cut short");
    for (ew__column *column = csv->columns; column < csv->columns + csv->column_count; column++) {
        ew__slice cell = cell_of(csv, current, column->cell);

        if (!ew__column_study(column, cell) && !leave_out(capture, learnt, current, column)) {
            csv->rows = csv->row - 1;
            return EW_OK;
        }
        for (size_t j = 0; j < cell.size; j++)
            values = (values + (unsigned char)cell.text[j]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    csv->rows = csv->row;
    learnt->lacks_pairs = learnt->lacks_pairs || !may_be_paired(csv, current);
    if (current->step > 0) {
        ew__spacing_add(&learnt->spacing, current->step, current->digit);
        learnt->unchanged += values == learnt->values;
    } else if (csv->row > 1 && values != learnt->values && learnt->repeat.status == EW_OK &&
               reject(capture, current, &learnt->repeat,
                      "the time '%s' is repeated, so it has too few digits to tell the samples "
                      "apart; export the capture again with more digits",
                      ew__slice_quote(cell_of(csv, current, csv->time_cell)).text) == EW_OK) {
        csv->rows--;
    }
    learnt->values = values;
    if (learnt->lacks_pairs && learnt->repeat.status != EW_OK)
        *error = learnt->repeat;
    return error->status;
}

/* Text beside levels or volts is somebody's remarks. Beside nothing but words, it is a decoder's.
 */
static ew_status pass_over_text(ew_capture *capture, const study *learnt, ew_error *error)
{
    const ew__csv *csv = capture->state;
    const ew__column *end = csv->columns + csv->column_count;
    bool has_signal = false;
    int left_out = 0;

    for (const ew__column *column = csv->columns; column < end; column++)
        has_signal |= column->has_value && (column->notation <= EW__INTEGERS || column->range_size);
    if (!has_signal && learnt->text.status != EW_OK) {
        *error = learnt->text;
        return error->status;
    }
    for (const ew__column *column = csv->columns; column < end; column++) {
        ew__slice name = {column->name, strlen(column->name)};

        if (column->is_text && !has_signal)
            return ew__csv_fail_decoded(capture, name, error);
        if (column->is_text && ++left_out <= MOST_NAMED)
            ew__capture_warn(capture, EW__ODDITY,
                             "the column '%s' holds text or decoded words, and was left out",
                             ew__slice_quote(name).text);
    }
    if (left_out > MOST_NAMED)
        ew__capture_warn(capture, EW__ODDITY, "so were %d more", left_out - MOST_NAMED);
    return EW_OK;
}

/* Its names are such as "V(out)", and it chooses its own uneven steps. */
static bool is_from_spice(const ew_capture *capture)
{
    for (size_t i = 0; i < capture->info.variable_count; i++) {
        const char *name = capture->declarations[i].variable.name;

        if (ew__lower(name[0]) == 'v' && name[1] == '(' && strcmp(name + 1, "(V)") != 0)
            return true;
    }
    return false;
}

static void warn_of_losses(ew_capture *capture, const study *learnt)
{
    const ew__csv *csv = capture->state;
    bool is_sampled = capture->sampled || learnt->unchanged > csv->rows / 2;

    if (csv->rows < csv->stated_rows)
        ew__capture_warn(capture, EW__CUT,
                         "it has %llu of the %llu rows that it states, and may be cut off",
                         (unsigned long long)csv->rows, (unsigned long long)csv->stated_rows);
    if (is_sampled && !is_from_spice(capture) && ew__spacing_has_gap(&learnt->spacing))
        ew__capture_warn(capture, EW__DAMAGE,
                         "its evenly spaced rows have a gap of %s, in which edges may be missing",
                         ew_time_format(learnt->spacing.most).text);
    for (size_t i = 0; i < csv->column_count; i++) {
        if (csv->columns[i].has_holes && csv->columns[i].has_value)
            ew__capture_warn(capture, EW__ODDITY,
                             "some samples are NaN, and keep the value before them");
    }
}

static ew_status conclude(ew_capture *capture, const study *learnt, ew_error *error)
{
    ew__csv *csv = capture->state;
    ew_status status = EW_OK;

    for (size_t i = 0; status == EW_OK && i < csv->column_count; i++) {
        csv->columns[i].channel = EW__NO_CELL;
        if (csv->columns[i].has_value)
            status = ew__column_declare(capture, &csv->columns[i], error);
    }
    if (status == EW_OK)
        status = pass_over_text(capture, learnt, error);
    if (status == EW_OK && capture->info.variable_count == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: the table has no signal beside its times",
                            capture->name);

    csv->has_pairs = learnt->repeat.status != EW_OK;
    if (status == EW_OK && csv->has_pairs && (!capture->sampled || csv->rows / 2 < FEWEST_PAIRS)) {
        *error = learnt->repeat;
        return error->status;
    }
    warn_of_losses(capture, learnt);

    /* A list of changes may repeat its values once, to mark its end. */
    bool sampled = capture->sampled || learnt->unchanged > 1 || csv->time_cell == EW__NO_CELL;
    ew_time period = ew__spacing_period(&learnt->spacing, sampled);
    if (csv->stated_period && (!sampled || period < csv->stated_period))
        period = csv->stated_period;
    capture->info.resolution = capture->info.sample_period = period;
    if (capture->sampled && learnt->spacing.most > 2 * period && is_from_spice(capture))
        capture->info.sample_period = 0;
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

/* A pair's values are given half a period apart, the nearer to the value before them first, so
 * that an edge stays one edge and a glitch is kept. */
static bool read_pair(ew_capture *capture, const row *current)
{
    ew__csv *csv = capture->state;
    bool is_second = csv->row % 2 == 0;

    for (ew__column *column = csv->columns; column < csv->columns + csv->column_count; column++) {
        double volts = NAN;

        if (column->channel == EW__NO_CELL || column->notation != EW__NUMBERS)
            continue;
        ew__column_volts(csv, column, cell_of(csv, current, column->cell), &volts);

        bool is_falling = is_second && csv->row > 2 &&
                          fabs(volts - column->latest) < fabs(column->least - column->latest);
        if (!isnan(volts) && (!is_second || is_falling))
            ew__channel_set_real(capture, capture->channels[column->channel], volts);
        if (is_second)
            column->latest = is_falling ? column->least : volts;
        column->least = volts;
    }
    return !is_second ||
           ew__capture_advance(capture, current->time + capture->info.sample_period / 2);
}

static ew_status read_csv(ew_capture *capture, ew_error *error)
{
    const ew__csv *csv = capture->state;
    row current = {0};

    for (bool has_room = true; has_room;) {
        ew_status status = csv->row < csv->rows ? next_row(capture, &current, false, error) : EW_OK;

        capture->ended = current.line.size == 0;
        if (status != EW_OK || capture->ended)
            return status;
        has_room = ew__capture_advance(
            capture, current.time > capture->info.end ? current.time : capture->info.end);
        if (csv->has_pairs)
            has_room &= read_pair(capture, &current);
        for (const ew__column *column = csv->columns; column < csv->columns + csv->column_count;
             column++) {
            if (column->channel == EW__NO_CELL)
                continue;
            if (!csv->has_pairs || column->notation != EW__NUMBERS) {
                if (!ew__column_read(capture, column, cell_of(csv, &current, column->cell)))
                    return reject_cell(capture, &current, column, error);
            } else if (csv->row % 2 == 0 && !isnan(column->latest)) {
                ew__channel_set_real(capture, capture->channels[column->channel], column->latest);
            }
        }
        current.line.size = 0;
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

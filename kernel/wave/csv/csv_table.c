/* Finds the table in a CSV without knowing which tool wrote it.
 *
 * Titles, settings and headings come first or stand beside the first rows, so the late lines of the
 * look-ahead show the table alone: its delimiter and the cells that it fills. The table begins at
 * the first line that has a number where those lines have their time. */
#include "kernel/wave/csv/csv_table.h"

#include <stdlib.h>
#include <string.h>

enum { MODEL_ROWS = 8, BYTES_AHEAD = EW__LONGEST_LINE / 4 };

static bool is_blank(ew__slice line)
{
    for (size_t i = 0; i < line.size; i++) {
        if (!ew__is_space(line.text[i]) && !strchr(",;\"", line.text[i]))
            return false;
    }
    return true;
}

static ew_status look_ahead(ew__table *table, ew_error *error)
{
    ew__scanner *scanner = &table->capture->scanner;

    while (!scanner->ended && scanner->limit - scanner->at < BYTES_AHEAD) {
        ew_status status = ew__scanner_fill(scanner, error);

        if (status != EW_OK)
            return status;
    }
    for (const char *at = scanner->at;
         at < scanner->limit && table->line_count < EW__LINES_AHEAD;) {
        const char *end = memchr(at, '\n', (size_t)(scanner->limit - at));
        ew__slice line = {at, (size_t)(end - at)};

        ew__csv_narrow_digits(scanner, line);
        if (!is_blank(line))
            table->lines[table->line_count++] = line;
        at = end + 1;
    }
    if (table->line_count == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: the file is empty", table->capture->name);
    return EW_OK;
}

static bool has_unquoted(ew__slice line, char character)
{
    bool quoted = false;

    for (size_t i = 0; i < line.size; i++) {
        quoted ^= line.text[i] == '"';
        if (line.text[i] == character && !quoted)
            return true;
    }
    return false;
}

static bool has_digit(ew__slice line)
{
    for (size_t i = 0; i < line.size; i++) {
        if (ew__is_digit(line.text[i]))
            return true;
    }
    return false;
}

/* A comma comes late in the order, since beside the others it is a decimal mark. */
static char choose_delimiter(const ew__table *table)
{
    for (const char *candidate = "\t;|, "; *candidate; candidate++) {
        size_t lines = 0;
        size_t votes = 0;

        for (size_t i = table->line_count; i-- > 0 && lines < MODEL_ROWS;) {
            if (!ew__csv_is_comment(table->lines[i], ';') &&
                (i == 0 || has_digit(table->lines[i]))) {
                lines++;
                votes += has_unquoted(ew__slice_trim(table->lines[i]), *candidate);
            }
        }
        if (2 * votes > lines)
            return *candidate;
    }
    return ',';
}

static bool is_number(ew__slice cell)
{
    ew__instant time = 0;
    double value = 0;

    return ew__csv_time(cell, EW_FS, &time, NULL) || ew__csv_number(cell, 0, &value);
}

static bool is_comment(const ew__table *table, size_t line)
{
    return ew__csv_is_comment(table->lines[line], table->csv->delimiter);
}

/* The model is the last line with a number in it, short of one that may be cut off. */
static bool find_model(ew__table *table)
{
    for (size_t line = table->line_count; line-- > 0;) {
        bool may_be_cut = ew__scanner_is_cut_at(&table->capture->scanner, table->lines[line].text);

        if (is_comment(table, line) || (may_be_cut && line > MODEL_ROWS))
            continue;
        ew__table_split(table, line, &table->model);
        for (size_t i = 0; i < table->model.count; i++) {
            if (is_number(table->model.cells[i])) {
                table->last = line;
                return true;
            }
        }
    }
    return false;
}

/* Whether a line has numbers, or nothing, wherever the model has numbers. */
static bool is_like_model(const ew__table *table, const ew__row *row)
{
    bool has_number = false;

    for (size_t i = 0; i < table->model.count; i++) {
        ew__slice cell = ew__row_cell(row, i);

        if (cell.size > 0 && is_number(table->model.cells[i])) {
            if (!is_number(cell) && !ew__csv_is_value(cell))
                return false;
            has_number |= is_number(cell);
        }
    }
    return has_number;
}

/* Splits a line, unless it is a comment, a rule, or a later page's copy of a heading. */
static bool split_row(ew__table *table, size_t line)
{
    uint64_t likeness = ew__csv_likeness(table->lines[line]);

    if (is_comment(table, line) || ew__slice_starts(table->lines[line], "---"))
        return false;
    ew__table_split(table, line, &table->scratch);
    if (!likeness || is_like_model(table, &table->scratch))
        return true;
    while (line-- > 0) {
        if (ew__csv_likeness(table->lines[line]) == likeness)
            return false;
    }
    return true;
}

/* Whether a cell's numbers never fall from line `first` to the model, and are not mere levels. */
static bool rises(ew__table *table, size_t cell, size_t first)
{
    ew__instant previous = 0;
    size_t steps = 0;
    bool are_levels = true;

    for (size_t line = first; line <= table->last; line++) {
        ew__instant time = 0;

        if (!split_row(table, line))
            continue;

        ew__slice text = ew__row_cell(&table->scratch, cell);
        if (!ew__csv_time(text, EW_SEC, &time, NULL) || (line > first && time < previous))
            return false;
        steps += line > first && time > previous;
        are_levels &= ew__csv_level(text) != '\0';
        previous = time;
    }
    return steps > 0 && !are_levels;
}

/* A row may have text in one column, if it and the line before it begin as numbers do. */
static bool is_among_rows(const ew__table *table, size_t line)
{
    return line > 0 && is_number(ew__row_cell(&table->scratch, 0)) &&
           (ew__is_digit(table->lines[line - 1].text[0]) || table->lines[line - 1].text[0] == '-');
}

static void study_late_rows(ew__table *table)
{
    enum { MOST_TRIED = 64 }; /* of the columns at each end, for speed */
    size_t first = table->last;

    for (size_t line = table->last + 1; line-- > 0 && table->last - line < MODEL_ROWS;) {
        if (!split_row(table, line))
            continue;
        if (!is_like_model(table, &table->scratch) && !is_among_rows(table, line))
            break;
        first = line;
        for (size_t i = 0; i < table->scratch.count && i < EW__MOST_CELLS; i++) {
            table->used[i] |= table->scratch.cells[i].size > 0;
            if (table->used[i] && i >= table->cell_count)
                table->cell_count = i + 1;
        }
    }
    table->key = EW__NO_CELL;
    for (size_t i = table->cell_count; i-- > 0;) {
        bool is_tried = i < MOST_TRIED || table->cell_count - i <= MOST_TRIED;

        table->rising[i] = is_tried && table->used[i] && rises(table, i, first);
        if (table->rising[i])
            table->key = i;
    }

    /* In a short table, even the late rows have settings beside them. */
    for (size_t i = 0; table->key != EW__NO_CELL && ew__row_cell(&table->model, i).size == 0; i++)
        table->used[i] = false;
}

static bool is_first_row(ew__table *table, size_t line)
{
    ew__row *row = &table->scratch;
    size_t others = 0;

    if (is_comment(table, line))
        return false;
    ew__table_split(table, line, row);
    for (size_t i = 0; i < table->cell_count; i++)
        others += table->used[i] && ew__row_cell(row, i).size > 0;
    if (others < 2 && table->model.count > 1 && row->count < table->model.count)
        return false;
    if (table->key != EW__NO_CELL)
        return is_number(ew__row_cell(row, table->key));
    return is_like_model(table, row);
}

/* A column with fixed decimals never has a bare whole number, and one with trimmed decimals soon
 * has other than three. So bare numbers among nothing but threes mean thousands. */
static void find_grouped_columns(ew__table *table)
{
    ew__csv *csv = table->csv;
    bool bare[EW__MOST_CELLS] = {0};
    bool decimal[EW__MOST_CELLS] = {0};

    for (size_t line = table->first; line <= table->last; line++) {
        if (is_comment(table, line))
            continue;
        ew__table_split(table, line, &table->scratch);
        for (size_t i = 0; i < table->scratch.count && i < EW__MOST_CELLS; i++) {
            ew__slice cell = table->scratch.cells[i];
            size_t marks = 0;

            for (size_t at = 0; at < cell.size; at++)
                marks += cell.text[at] == '.' || cell.text[at] == ',';
            bare[i] |= cell.size > 0 && marks == 0;
            decimal[i] |= marks == 1 && !ew__csv_may_be_grouped(cell, csv->delimiter);
        }
    }
    if (csv->time_cell != EW__NO_CELL)
        csv->time_is_grouped = bare[csv->time_cell] && !decimal[csv->time_cell];
    for (ew__column *column = csv->columns; column < csv->columns + csv->column_count; column++)
        column->grouped = bare[column->cell] && !decimal[column->cell];
}

static ew_status find_table(ew__table *table, ew_error *error)
{
    ew_capture *capture = table->capture;
    ew_status status = look_ahead(table, error);

    if (status != EW_OK)
        return status;
    table->csv->delimiter = choose_delimiter(table);
    if (!find_model(table))
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: this is not a VCD, and as a CSV it has no row of numbers in its "
                            "first %d lines",
                            capture->name, EW__LINES_AHEAD);
    if (table->model.count > EW__MOST_CELLS)
        return ew__scanner_fail(&capture->scanner, table->lines[table->last].text, error,
                                EW_ERR_LIMIT, "more columns than the limit of %d", EW__MOST_CELLS);
    study_late_rows(table);
    while (table->first < table->last && !is_first_row(table, table->first))
        table->first++;
    status = ew__table_read_headings(table, error);
    if (status != EW_OK)
        return status;
    find_grouped_columns(table);
    for (size_t line = table->first; line-- > 0 && table->csv->heading_count < EW__HEADINGS_KEPT;)
        table->csv->headings[table->csv->heading_count++] = ew__csv_likeness(table->lines[line]);
    capture->scanner.at = table->lines[table->first].text;
    return EW_OK;
}

ew_status ew__csv_find_table(ew_capture *capture, ew_error *error)
{
    ew__table *table = calloc(1, sizeof *table);

    if (!table)
        return ew__capture_no_memory(capture, error);
    table->capture = capture;
    table->csv = capture->state;

    ew_status status = find_table(table, error);
    free(table);
    return status;
}

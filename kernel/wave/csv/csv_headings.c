/* What stands above and beside a CSV's rows: names, units and an instrument's settings. */
#include "kernel/wave/csv/csv_table.h"
#include "kernel/wave/csv/csv_unit.h"

#include <stdlib.h>
#include <string.h>

#define IS_ANY(slice, words) is_any(slice, words, EW_COUNT(words))

static const char *const time_words[] = {
    "time", "times", "timestamp", "time stamp", "time unit:", "zeit", "temps", "tiempo", "tempo"};
static const char *const axis_words[] = {"t", "x", "x-axis", "x axis", "in s"};
static const char *const index_words[] = {
    "sequence",      "sample",    "samples",          "index",           "#",
    "sample number", "samplenum", "sample in buffer", "sample in window"};
static const char *const value_words[] = {"volt", "volts", "value", "logic",
                                          "v dc", "v ac",  "a",     "amp"};
static const char *const source_words[] = {"source", "channel", "label", "name"};
static const char *const decoder_words[] = {
    "packet id", "start_time", "parity error",  "framing error",
    "ack/nak",   "read/write", "analyzer name", "decoded protocol result"};

static bool is_any(ew__slice slice, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (ew__slice_is(slice, words[i]))
            return true;
    }
    return false;
}

static bool is_units_row(const ew__table *table, const ew__row *row)
{
    bool has_axis = false;
    int power = 0;

    if (ew__slice_starts(ew__row_cell(row, 0), "radix - ")) /* Vivado's logic analyser */
        return true;
    for (size_t i = 0; i < table->cell_count; i++) {
        ew__slice unit = ew__heading_split(ew__row_cell(row, i)).unit;
        bool is_bare = ew__heading_split(ew__row_cell(row, i)).name.size == 0 ||
                       unit.size == ew__row_cell(row, i).size;
        bool is_axis = ew__time_unit(unit) || IS_ANY(unit, index_words) || ew__slice_is(unit, "-");

        if (!table->used[i] || unit.size == 0)
            continue;
        if (!is_bare || !(is_axis || IS_ANY(unit, value_words) || ew__read_volts(unit, &power)))
            return false;
        has_axis |= is_axis || ew__slice_is(unit, "logic") || ew__slice_is(unit, "v dc");
    }
    return has_axis;
}

/* Finds the nearest line above `*line` that fills the table's cells, as a title does not. A comment
 * counts only if it fills them exactly. */
static bool find_heading_row(ew__table *table, size_t *line, ew__row *row)
{
    while (*line > 0) {
        ew__slice text = table->lines[--*line];
        bool is_comment = ew__csv_is_comment(text, table->csv->delimiter);
        size_t filled = 0;

        if (is_comment && text.text[0] == '#' &&
            (text.text[1] == ' ' || text.text[1] != table->csv->delimiter))
            text = (ew__slice){text.text + 1, text.size - 1};
        else if (is_comment && text.text[0] != '#')
            continue;
        row->count = ew__csv_split(text, table->csv->delimiter, row->cells);
        if (row->count == 1 && table->csv->delimiter == '\t' && ew__slice_starts(text, "Index  "))
            row->count = ew__csv_split(text, ' ', row->cells); /* as SPICE prints it */
        for (size_t i = 0; i < table->cell_count; i++)
            filled += table->used[i] && ew__row_cell(row, i).size > 0;
        if (is_comment ? filled == table->cell_count && row->count == filled &&
                             !ew__slice_contains(text, "=") && !ew__slice_contains(text, ": ")
                       : filled >= 2 || filled == table->cell_count ||
                             (filled == 1 && row->count >= table->cell_count))
            return true;
    }
    row->count = 0;
    return false;
}

/* The text after a setting's name, wherever that is above or beside the rows. */
static ew__slice find_setting(const ew__table *table, const char *name)
{
    enum { ROWS_BESIDE = 24 };

    for (size_t line = 0; line < table->line_count && line < table->first + ROWS_BESIDE; line++) {
        ew__slice text = table->lines[line];

        while (text.size > 0 && (ew__is_space(text.text[0]) || strchr("#;,\"", text.text[0])))
            text = (ew__slice){text.text + 1, text.size - 1};
        if (!ew__slice_starts(text, name))
            continue;
        text = (ew__slice){text.text + strlen(name), text.size - strlen(name)};
        while (text.size > 0 && (ew__is_space(text.text[0]) || strchr(":=,;\"", text.text[0])))
            text = (ew__slice){text.text + 1, text.size - 1};
        return text;
    }
    return (ew__slice){"", 0};
}

static ew__slice first_cell(ew__table *table, ew__slice text)
{
    table->scratch.count = ew__csv_split(text, table->csv->delimiter, table->scratch.cells);
    return ew__row_cell(&table->scratch, 0);
}

/* A space may part the cells of rows, but does not part a setting's number from its unit. */
static ew__slice find_quantity(ew__table *table, const char *name)
{
    ew__slice text = find_setting(table, name);

    return table->csv->delimiter == ' ' ? ew__slice_trim(text) : first_cell(table, text);
}

static ew_time read_period(ew__slice cell)
{
    ew__instant period = 0;

    return ew__csv_time(cell, EW_SEC, &period, NULL) && period > 0 && period < EW_NEVER
               ? (ew_time)period
               : 0;
}

static ew_time find_stated_period(ew__table *table)
{
    static const char *const rates[] = {"samplerate", "sample rate", "sampling rate"};
    static const char *const periods[] = {"sample interval", "sample period", "time interval",
                                          "xincrement"};
    ew_time period = 0;

    for (size_t i = 0; i < table->names.count; i++) {
        ew__slice name = table->names.cells[i];
        const char *equals = memchr(name.text, '=', name.size);

        if (ew__slice_is(name, "increment"))
            period = read_period(ew__row_cell(&table->units, i));
        else if (equals && ew__slice_starts(name, "tinc")) /* Rigol's "tInc = 1e-09" */
            period = read_period(ew__slice_trim(
                (ew__slice){equals + 1, (size_t)(name.text + name.size - equals - 1)}));
    }
    for (size_t i = 0; !period && i < EW_COUNT(rates); i++)
        period = ew__read_rate(find_quantity(table, rates[i]));
    for (size_t i = 0; !period && i < EW_COUNT(periods); i++)
        period = read_period(find_quantity(table, periods[i]));
    return period;
}

static uint64_t read_count(ew__slice cell)
{
    double count = 0;

    ew__csv_number(cell, 0, &count);
    return count > 0 && count < (double)UINT32_MAX ? (uint64_t)count : 0;
}

static uint64_t find_count(ew__table *table, const char *name)
{
    return read_count(first_cell(table, find_setting(table, name)));
}

/* LeCroy's "Segments,2,SegmentSize,502" is the only sign of segments whose times run on. */
static uint64_t find_segment_rows(ew__table *table)
{
    if (find_count(table, "segments") < 2 ||
        !ew__slice_is(ew__row_cell(&table->scratch, 1), "segmentsize"))
        return 0;
    return read_count(ew__row_cell(&table->scratch, 2));
}

/* sigrok lists its channels in a comment, "; Channels (2/8): D0, D1". Its row of headings may have
 * only units, or numbers that look like samples. */
static void read_sigrok_channels(ew__table *table)
{
    ew__slice text = find_setting(table, "channels (");
    const char *colon = memchr(text.text, ':', text.size);
    ew__row *list = &table->scratch;
    ew__row *row = &table->names;

    if (!colon || table->names.count > 0)
        return;
    text = (ew__slice){colon + 1, text.size - (size_t)(colon + 1 - text.text)};
    list->count = ew__csv_split(text, ',', list->cells);
    if (list->count > table->cell_count || list->count + 1 < table->cell_count)
        return;

    ew__table_split(table, table->first, row);
    bool is_heading = table->units.count == 0 && table->first < table->last;
    size_t skipped = table->cell_count - list->count;
    for (size_t i = 0; i < list->count; i++) {
        ew__slice cell = ew__row_cell(row, skipped + i);

        is_heading &= cell.size == list->cells[i].size &&
                      memcmp(cell.text, list->cells[i].text, cell.size) == 0;
    }
    table->first += is_heading;
    row->cells[0] = ew__row_cell(&table->units, 0);
    memcpy(row->cells + skipped, list->cells, list->count * sizeof *list->cells);
    row->count = table->cell_count;
}

static ew__slice corner_of(const ew__table *table, const ew__row *row)
{
    return ew__heading_split(ew__row_cell(row, table->key)).name;
}

/* Whether the row under the names has units, though they are not all known ones. */
static bool has_some_units(const ew__table *table)
{
    ew__slice corner = ew__row_cell(&table->units, table->key);

    for (size_t i = 0; corner.size == 0 && i < table->cell_count; i++) {
        if (ew__csv_is_value(ew__row_cell(&table->units, i)))
            return false;
    }
    return corner.size == 0 || ew__time_unit(ew__heading_split(corner).unit);
}

/* The row next to the table may have names or units, or be a first row with a fault in its time. */
static void find_headings(ew__table *table)
{
    size_t line = table->first;
    ew__row *above = &table->scratch;

    if (!find_heading_row(table, &line, &table->names))
        return;

    size_t nearest = line;
    bool are_units = is_units_row(table, &table->names);
    find_heading_row(table, &line, above);

    ew__slice corner = corner_of(table, above);
    bool names_above =
        IS_ANY(corner, time_words) || IS_ANY(corner, axis_words) || IS_ANY(corner, index_words);
    if (are_units) {
        table->units = table->names;
        table->names = *above;
        if (!names_above && corner.size > 0 && !IS_ANY(corner, source_words))
            table->names.count = 0; /* they are settings */
    } else if (names_above && above->count == table->names.count &&
               !IS_ANY(corner_of(table, &table->names), time_words) &&
               !IS_ANY(corner_of(table, &table->names), axis_words)) {
        table->units = table->names;
        table->names = *above;
        if (!has_some_units(table))
            table->first = nearest;
    }
}

/* The time. */

typedef enum axis { NO_AXIS, UNNAMED_AXIS, INDEX_AXIS, LIKELY_TIME, NAMED_TIME } axis;

static axis judge_axis(const ew__table *table, size_t cell)
{
    ew__heading named = ew__heading_split(ew__row_cell(&table->names, cell));
    ew__slice unit = ew__heading_split(ew__row_cell(&table->units, cell)).unit;
    bool has_unit = ew__time_unit(named.unit) || ew__time_unit(unit);

    if (!table->used[cell])
        return NO_AXIS;
    if (IS_ANY(unit, index_words) || (IS_ANY(named.name, index_words) && table->rising[cell]))
        return INDEX_AXIS;
    if (IS_ANY(named.name, time_words) || ew__time_unit(unit))
        return NAMED_TIME;
    if ((has_unit || IS_ANY(named.name, axis_words)) && (table->rising[cell] || cell == 0))
        return LIKELY_TIME;

    /* With a stated rate, a column that happens to rise is a signal. */
    bool has_name = named.name.size > 0 || unit.size > 0;
    return cell == table->key && !(has_name && table->csv->stated_period) ? UNNAMED_AXIS : NO_AXIS;
}

/* libsigrok counts time in whole units of its own choice, adding the period rounded down for each
 * sample. So the first time, which is one such period, tells what a unit really was. */
static ew_time find_sigrok_unit(ew__table *table, ew_time unit)
{
    ew_time period = table->csv->stated_period;
    ew__instant first = 0;

    ew__table_split(table, table->first, &table->scratch);
    if (!ew__slice_starts(find_setting(table, "CSV generated by"), "libsigrok ") ||
        !ew__csv_time(ew__row_cell(&table->scratch, table->csv->time_cell), 1, &first, NULL))
        return unit;
    for (ew_time tried = EW_PS; first > 0 && tried <= EW_SEC; tried *= 1000) {
        if (period / tried == first)
            return period / (ew_time)first;
    }
    return unit;
}

static ew_time find_time_unit(ew__table *table)
{
    size_t cell = table->csv->time_cell;
    const ew__slice headings[] = {ew__row_cell(&table->units, cell),
                                  ew__row_cell(&table->names, cell)};
    ew__slice model = ew__row_cell(&table->model, cell);
    ew_decimal number;

    for (size_t i = 0; i < EW_COUNT(headings); i++) {
        ew_time unit = ew__heading_time(headings[i]);

        if (unit)
            return unit;
    }

    bool is_bare = ew__decimal_read(&model, &number) && model.size == 0;
    for (size_t i = 0; is_bare && i < EW_COUNT(headings); i++) {
        ew__slice unit = ew__heading_split(headings[i]).unit;

        if (unit.size > 0 && unit.size < headings[i].size)
            ew__capture_warn(table->capture, EW__ODDITY,
                             "'%s' is no known unit of time, so seconds are assumed; give another "
                             "with --timescale",
                             ew__slice_quote(unit).text);
    }
    return EW_SEC;
}

static ew_status find_time(ew__table *table, ew_error *error)
{
    ew_capture *capture = table->capture;
    ew__csv *csv = table->csv;
    axis best = NO_AXIS;

    csv->time_cell = EW__NO_CELL;
    for (size_t i = 0; i < table->cell_count; i++) {
        axis judged = judge_axis(table, i);

        if (judged > best) {
            best = judged;
            csv->time_cell = i;
        }
    }
    if (capture->options.timescale) {
        csv->time_unit = capture->options.timescale;
        csv->stated_period = 0;
    } else if (best == NO_AXIS || best == INDEX_AXIS) {
        csv->time_unit = csv->stated_period;
    } else {
        csv->time_unit = find_sigrok_unit(table, find_time_unit(table));
    }
    if (!csv->time_unit && best == INDEX_AXIS && capture->is_overview) {
        csv->time_unit = EW_NS;
        ew__capture_warn(capture, EW__ODDITY,
                         "it has no sample rate, so 1 ns a sample is assumed here; to judge "
                         "it, give the time between samples with --timescale");
    }
    if (csv->time_unit)
        return EW_OK;
    return ew__scanner_fail(&capture->scanner, table->lines[table->first].text, error,
                            EW_ERR_FORMAT,
                            "the table has no column of times and no sample rate; give the time "
                            "between samples with --timescale");
}

/* The signals. */

static ew_status refuse_others(const ew__table *table, ew_error *error)
{
    ew__slice first = ew__row_cell(&table->model, 0);

    if (first.size > 0 && first.text[first.size - 1] == ':' &&
        ew__slice_starts(find_setting(table, "CSV generated by"), "libsigrok "))
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: this is sigrok-cli's listing of analogue values, not a table; "
                            "save the session with -o FILE.sr, and give that",
                            table->capture->name);
    for (size_t i = 0; i < table->names.count; i++) {
        if (IS_ANY(table->names.cells[i], decoder_words))
            return ew__csv_fail_decoded(table->capture, table->names.cells[i], error);
    }
    return EW_OK;
}

ew_status ew__csv_fail_decoded(const ew_capture *capture, ew__slice heading_text, ew_error *error)
{
    return ew_error_set(error, EW_ERR_FORMAT,
                        "%s: its column '%s' shows this to be a table of decoded protocol words, "
                        "not of levels; export the raw channels instead",
                        capture->name, ew__slice_quote(heading_text).text);
}

static char *copy_name(ew__slice name, size_t number)
{
    enum { NUMBERED_SIZE = 24 };
    char *copy = malloc(name.size + NUMBERED_SIZE);
    size_t size = 0;

    if (!copy)
        return NULL;
    for (size_t i = 0; i < name.size; i++) {
        copy[size++] = name.text[i];
        i += name.text[i] == '"' && i + 1 < name.size && name.text[i + 1] == '"';
    }
    copy[size] = '\0';
    if (!copy[0])
        (void)snprintf(copy, NUMBERED_SIZE, "CH%zu", number);
    return copy;
}

/* Scopes that save each channel in its own block of columns repeat the time in each. */
static bool is_signal(const ew__table *table, size_t cell)
{
    ew__slice name = ew__row_cell(&table->names, cell);

    if (cell == table->csv->time_cell || cell == table->csv->window_cell)
        return false;
    if (cell >= table->cell_count || !table->used[cell])
        return table->used[0] && name.size > 0 && !ew__slice_is(name, "start") &&
               !ew__slice_is(name, "increment");
    if (!table->rising[cell])
        return true;

    ew__slice own = ew__row_cell(&table->model, cell);
    ew__slice time = ew__row_cell(&table->model, table->csv->time_cell);
    return judge_axis(table, cell) < INDEX_AXIS &&
           (name.size > 0 || own.size != time.size || memcmp(own.text, time.text, own.size) != 0);
}

/* Vivado gives a bus's radix under its name, and SignalTap at the end of "NAME =, BIT, BIT, ". */
static ew__notation find_radix(ew__table *table, size_t cell, const char *name)
{
    ew__slice group = find_setting(table, name);
    ew__slice radix = ew__row_cell(&table->units, cell);

    if (radix.size == 0 && group.size > 0) {
        first_cell(table, group);
        radix = ew__row_cell(&table->scratch, table->scratch.count - 1);
    }
    if (ew__slice_contains(radix, "hex"))
        return EW__HEXADECIMAL;
    if (ew__slice_contains(radix, "signed") || ew__slice_contains(radix, "decimal"))
        return EW__INTEGERS;
    return ew__slice_contains(radix, "binary") ? EW__BINARY : EW__LEVELS;
}

static ew_status add_columns(ew__table *table, ew_error *error)
{
    ew__csv *csv = table->csv;
    size_t named = table->names.count < EW__MOST_CELLS ? table->names.count : EW__MOST_CELLS;
    size_t count = named > table->cell_count ? named : table->cell_count;

    csv->cell_count = table->used[0] ? count : EW__MOST_CELLS; /* settings may be on either side */
    csv->columns = calloc(count + 1, sizeof *csv->columns);
    for (size_t i = 0; csv->columns && i < count; i++) {
        ew__slice name = ew__row_cell(&table->names, i);
        ew__column *column = &csv->columns[csv->column_count];

        if (!is_signal(table, i))
            continue;
        if (table->names.count == 0 && csv->column_count == 0)
            name = first_cell(table, find_setting(table, "source"));
        column->cell = i;
        column->may_be_text = !ew__csv_is_value(ew__row_cell(&table->model, i));
        column->name = copy_name(name, ++csv->column_count);
        if (!column->name)
            return ew__capture_no_memory(table->capture, error);
        ew__column_read_range(column);
        if (column->width || table->units.count > 0)
            column->radix = find_radix(table, i, column->name);
        if (!ew__heading_volts(ew__row_cell(&table->units, i), &column->power))
            ew__heading_volts(name, &column->power);
    }
    return csv->columns ? EW_OK : ew__capture_no_memory(table->capture, error);
}

ew_status ew__table_read_headings(ew__table *table, ew_error *error)
{
    find_headings(table);
    read_sigrok_channels(table);
    table->csv->stated_period = find_stated_period(table);
    table->csv->stated_rows = find_count(table, "record length");
    table->csv->segment_rows = find_segment_rows(table);
    table->csv->window_cell = EW__NO_CELL;
    for (size_t i = 1; i < table->names.count; i++) {
        if (ew__slice_is(table->names.cells[i], "sample in window"))
            table->csv->window_cell = i;
    }

    ew_status status = refuse_others(table, error);
    if (status != EW_OK)
        return status;
    if (table->names.count > 1 && table->cell_count > table->names.count && table->used[0] &&
        table->csv->delimiter == ',')
        return ew__scanner_fail(&table->capture->scanner, table->lines[table->last].text, error,
                                EW_ERR_FORMAT,
                                "this row has %zu cells but there are %zu headings; if commas are "
                                "decimal marks too, save the file with semicolons between cells",
                                table->cell_count, table->names.count);
    status = find_time(table, error);
    return status == EW_OK ? add_columns(table, error) : status;
}

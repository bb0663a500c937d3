/* The first lines of a CSV, from which its table is found. */
#ifndef EDGEWISE_WAVE_CSV_TABLE_H
#define EDGEWISE_WAVE_CSV_TABLE_H

#include "kernel/wave/csv/csv.h"

enum { EW__LINES_AHEAD = 400 };

typedef struct ew__row {
    size_t count;
    ew__slice cells[EW__MOST_CELLS + 1];
} ew__row;

typedef struct ew__table {
    ew_capture *capture;
    ew__csv *csv;
    ew__slice lines[EW__LINES_AHEAD]; /* those that are not blank */
    size_t line_count;
    size_t first, last; /* the lines of the first row and of a late one, the model */

    ew__row model, names, units, scratch;
    size_t cell_count;
    bool used[EW__MOST_CELLS];   /* late rows fill this cell */
    bool rising[EW__MOST_CELLS]; /* with numbers that rise from row to row */
    size_t key;                  /* a cell that is a number in rows and not above them */
} ew__table;

static inline ew__slice ew__row_cell(const ew__row *row, size_t cell)
{
    return cell < row->count ? row->cells[cell] : (ew__slice){"", 0};
}

static inline void ew__table_split(const ew__table *table, size_t line, ew__row *row)
{
    row->count = ew__csv_split(table->lines[line], table->csv->delimiter, row->cells);
}

/* Reads what is above and beside the rows: the time's column and unit, and the signals' names. */
ew_status ew__table_read_headings(ew__table *table, ew_error *error);

#endif

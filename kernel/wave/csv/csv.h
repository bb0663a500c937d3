/* The CSV reader's state, shared by the parts that find the table, read cells and read rows. */
#ifndef EDGEWISE_WAVE_CSV_H
#define EDGEWISE_WAVE_CSV_H

#include "kernel/file/decimal.h"
#include "kernel/wave/capture.h"

enum { EW__MOST_CELLS = 4096, EW__HEADINGS_KEPT = 32 };

#define EW__NO_CELL SIZE_MAX

typedef enum ew__notation {
    EW__LEVELS,
    EW__NUMBERS,  /* volts */
    EW__INTEGERS, /* a bus in decimal, signed or not */
    EW__HEXADECIMAL,
    EW__BINARY,
    EW__NOTATIONS
} ew__notation;

/* A column that holds a signal. */
typedef struct ew__column {
    size_t cell;
    char *name;
    int power;          /* of ten, from its unit to volts */
    bool grouped;       /* "1,250" is a whole number */
    bool may_be_text;   /* as a column of remarks is */
    ew__notation radix; /* that its headings give; EW__LEVELS if they do not */

    size_t width;        /* 0 until it is declared, unless its name has a range */
    int64_t left, right; /* the numbers of its first and last bits */
    size_t range_size;   /* of that text in its name */
    bool is_packed;      /* its bits are signals too, on the channels after its own */

    /* What its cells have been seen to be, and so how they are read. */
    bool has_value, is_text, padded, has_holes;
    bool is_not[EW__NOTATIONS];
    size_t bits[EW__NOTATIONS]; /* that its values need, if they are read so */
    size_t longest;             /* in digits */
    size_t narrowest, widest;   /* of its cells, without a sign */
    ew__notation notation;
    size_t channel; /* EW__NO_CELL if it proved to be empty, or text */

    double least, latest; /* with pairs: the first of the present one, and the last value given */
} ew__column;

typedef struct ew__csv {
    char delimiter;    /* ' ' stands for any run of spaces */
    size_t cell_count; /* how many a row may fill */
    size_t time_cell;  /* EW__NO_CELL if rows are evenly spaced samples */
    ew_time time_unit; /* of a time without its own, or of a row */
    bool time_is_grouped;
    ew_time stated_period;
    uint64_t stated_rows, segment_rows; /* 0 if they are not stated */
    size_t window_cell; /* a count that is 0 where a segment begins, or EW__NO_CELL */
    bool has_pairs;     /* each time has a row of least values and one of greatest */
    ew__column *columns;
    size_t column_count;

    uint64_t headings[EW__HEADINGS_KEPT]; /* the likenesses of the lines above the table */
    size_t heading_count;

    uint64_t row, rows;                 /* read so far, and in the first run */
    ew__instant origin, second, latest; /* the times of rows */
    ew__slice cells[EW__MOST_CELLS + 1];
} ew__csv;

/* Finds the table, its time and its columns, and leaves the scanner at its first row. */
ew_status ew__csv_find_table(ew_capture *capture, ew_error *error);

/* Finds a bus's width in a column's name. */
void ew__column_read_range(ew__column *column);

/* Whether a cell is narrower than all before it, which were equally wide. */
bool ew__column_seems_cut(const ew__column *column, ew__slice cell);

/* Learns from a cell. False if the column could then be read in no way at all. */
bool ew__column_study(ew__column *column, ew__slice cell);
ew_status ew__column_declare(ew_capture *capture, ew__column *column, ew_error *error);

/* Both are false if the cell cannot be read. A missing sample is NaN, or sets nothing. */
bool ew__column_volts(const ew__csv *csv, const ew__column *column, ew__slice cell, double *volts);
bool ew__column_read(ew_capture *capture, const ew__column *column, ew__slice cell);

/* A hash of a line's first letters, which a heading keeps from page to page; 0 if it has none. */
uint64_t ew__csv_likeness(ew__slice line);

/* Explains that a column gives the table away as a protocol decoder's. */
ew_status ew__csv_fail_decoded(const ew_capture *capture, ew__slice heading_text, ew_error *error);

/* Splits a line into trimmed cells without their quotes. Returns their number, less any empty ones
 * at the end, or EW__MOST_CELLS + 1 if there are more than fit. */
size_t ew__csv_split(ew__slice line, char delimiter, ew__slice cells[EW__MOST_CELLS + 1]);

/* Comments, and the fences and totals that people put around a table. */
bool ew__csv_is_comment(ew__slice line, char delimiter);

/* Rewrites the full-width digits and brackets of a line in a scanner's window as plain ones. */
void ew__csv_narrow_digits(ew__scanner *scanner, ew__slice line);

/* Whether a cell, such as "1,250", could as well have a mark between thousands as a decimal one. */
bool ew__csv_may_be_grouped(ew__slice cell, char delimiter);

/* Reads a number with or without a unit of time, an ISO 8601 date, or a time of day. `digit` is
 * what its last digit is worth, and may be NULL. */
bool ew__csv_time(ew__slice cell, ew_time unit, ew__instant *time, ew__instant *digit);

/* Reads a number with or without a unit of volts, which is otherwise 10^power volts. It is
 * infinite if it is off the screen, and NaN if it is missing. */
bool ew__csv_number(ew__slice cell, int power, double *value);

/* The VCD digit for "0", "1.0", "x", "high", "TRUE" and the like, or '\0'. */
char ew__csv_level(ew__slice cell);

/* Drops "0x", "0b" or a last "h", and says whether the rest is all digits of `base`, which is 2
 * or 16. Binary digits may be unknown. */
bool ew__csv_digits(ew__slice *cell, unsigned base);
unsigned ew__hexadecimal_digit(char digit);

/* Whether a cell is any of these. */
bool ew__csv_is_value(ew__slice cell);

#endif

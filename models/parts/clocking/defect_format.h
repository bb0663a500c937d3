/* What the defect ROM, the LZ92B31 and the timing IC agree on. All of it is assumed.
 *
 * The ROM holds a record for each defect, in the order that the sensor puts them out: the line's
 * number and then the column, each with its highest bit first. A line of all ones ends them. */
#ifndef EDGEWISE_PARTS_DEFECT_FORMAT_H
#define EDGEWISE_PARTS_DEFECT_FORMAT_H

#include <edgewise/tv.h>

enum {
    EW__ADDRESS_BITS = 10,
    EW__RECORD_BITS = 2 * EW__ADDRESS_BITS,
    EW__END_OF_RECORDS = (1 << EW__ADDRESS_BITS) - 1,
    EW__DEFECTS_IN_A_LINE = 8 /* that the timing IC can hold */
};

/* The picture of the interline sensor. */
enum { EW__SENSOR_COLUMNS = 512 };

static inline unsigned ew__sensor_rows(ew_standard standard)
{
    return standard == EW_PAL ? 576 : 486;
}

/* The line in which the timing IC reads the photodiodes, for field 1 or field 2. */
static inline unsigned ew__read_out_line(ew_standard standard, bool second_field)
{
    static const unsigned lines[2][2] = {[EW_NTSC] = {19, 281}, [EW_PAL] = {21, 333}};

    return lines[standard][second_field];
}

/* The line of the frame in which the sensor puts out a row. */
static inline unsigned ew__line_of_row(ew_standard standard, unsigned row)
{
    bool second_field = (row % 2 == 1) == (standard == EW_NTSC);
    unsigned rows_before = standard == EW_PAL ? row / 2 : (row - 1) / 2;

    return ew__read_out_line(standard, second_field) + 1 + rows_before;
}

/* The line in whose middle field 2 begins. Field numbering starts again after it. */
static inline unsigned ew__middle_line(const ew_tv *tv)
{
    return tv->lines / 2 + 1;
}

#endif

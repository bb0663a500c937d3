/* A serial ROM of defect addresses. It stands for the two that could be fitted, one for each mode
 * of integration, and a pin says which is in the socket. */
#include "models/parts/clocking/defect_format.h"
#include "models/parts/part_timetable.h"

#include <edgewise/core.h>
#include <edgewise/loops.h>
#include <math.h>
#include <stdlib.h>

enum { RST, CLK, FIELD, DA };
enum { RECORDS, ACCESS };

static const ew_pin pins[] = {
    [RST] = {0, "RST", EW_IN, "High goes back to the first bit"},
    [CLK] = {0, "CLK", EW_IN, "Each rise steps to the next bit"},
    [FIELD] = {0, "FIELD", EW_IN, "High numbers the lines in each field, and low through the frame",
               .pull = EW_PULL_UP, .net = "FIE"},
    [DA] = {0, "DA", EW_OUT, "The ROM's data; high past the last record"},
};

static const ew_figure figures[] = {
    [RECORDS] = {"records", "count", EW_BOTH(1024), EW_ASSUMED, "how many defects it holds", 0,
                 4096},
    [ACCESS] = {"access", "s", EW_BOTH(50e-9), EW_ASSUMED, "from RST or CLK to DA", 1e-12, 1e-3},
};

/* Records as numbers, the line above the column, so that they sort into the ROM's order. */
typedef struct image {
    uint32_t *records;
    size_t count;
} image;

typedef struct rom {
    ew_signal *const *pins;
    ew_signal *bit; /* DA, before the access time */
    image by_frame, by_field;
    const image *fitted;
    size_t address;
} rom;

static void step(ew_process *self, void *data)
{
    rom *part = data;

    (void)self;
    if (ew_is_high(part->pins[RST])) {
        part->fitted = ew_is_low(part->pins[FIELD]) ? &part->by_frame : &part->by_field;
        part->address = 0;
    } else if (ew_had_edge(part->pins[CLK], EW_RISE)) {
        part->address++;
    }

    size_t record = part->address / EW__RECORD_BITS;
    size_t shift = EW__RECORD_BITS - 1 - part->address % EW__RECORD_BITS;
    ew_write(part->bit, ew_level(record >= part->fitted->count ||
                                 (part->fitted->records[record] >> shift & 1)));
}

static int ascending(const void *first, const void *second)
{
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;

    return (a > b) - (a < b);
}

/* Two defects in one column, and in the same line of their fields, need only one record. */
static void sort_and_merge(image *contents)
{
    size_t kept = 0;

    qsort(contents->records, contents->count, sizeof *contents->records, ascending);
    for (size_t i = 0; i < contents->count; i++) {
        if (kept == 0 || contents->records[i] != contents->records[kept - 1])
            contents->records[kept++] = contents->records[i];
    }
    contents->count = kept;
}

static unsigned line_for(ew_standard standard, unsigned row, bool by_field)
{
    unsigned line = ew__line_of_row(standard, row);
    unsigned middle = ew__middle_line(ew_tv_of(standard));

    return by_field && line > middle ? line - middle : line;
}

static void program(ew_chip *chip, const ew_defect_rom_options *list, bool by_field,
                    image *contents)
{
    contents->records = ew_alloc(ew_chip_sim(chip), (list->defect_count + 1) * sizeof(uint32_t));
    if (!contents->records)
        return;
    for (size_t i = 0; i < list->defect_count; i++) {
        unsigned line = line_for(ew_chip_standard(chip), list->defects[i].row, by_field);

        contents->records[contents->count++] = line << EW__ADDRESS_BITS | list->defects[i].column;
    }
    sort_and_merge(contents);
}

static const char *name_of(const ew_defect_rom_options *list)
{
    return list->source ? list->source : "the defect list";
}

static ew_status check_list(ew_chip *chip, const ew_defect_rom_options *list)
{
    ew_standard standard = ew_chip_standard(chip);
    size_t capacity = ew_chip_int(chip, RECORDS, standard);

    if (list->defect_count > capacity) {
        return ew_sim_fail(ew_chip_sim(chip), EW_ERR_LIMIT,
                           "%s: %zu defects do not fit in a ROM of %zu; the setting "
                           "defect-rom.records makes it larger",
                           name_of(list), list->defect_count, capacity);
    }
    for (const ew_defect *defect = list->defects;
         defect && defect < list->defects + list->defect_count; defect++) {
        if (defect->column - 1 >= EW__SENSOR_COLUMNS ||
            defect->row - 1 >= ew__sensor_rows(standard)) {
            return ew_sim_fail(ew_chip_sim(chip), EW_ERR_ARGUMENT,
                               "%s: column %u, row %u is outside the picture", name_of(list),
                               defect->column, defect->row);
        }
    }
    return EW_OK;
}

/* Field numbering puts two rows in a line, so it is the one that can be too crowded. */
static void check_crowding(ew_chip *chip, const ew_defect_rom_options *list, const image *by_field)
{
    for (size_t i = EW__DEFECTS_IN_A_LINE; i < by_field->count; i++) {
        unsigned line = by_field->records[i] >> EW__ADDRESS_BITS;
        const ew_defect *defect = list->defects;

        if (line != by_field->records[i - EW__DEFECTS_IN_A_LINE] >> EW__ADDRESS_BITS)
            continue;
        while (line_for(ew_chip_standard(chip), defect->row, true) != line)
            defect++;
        ew_sim_fail(ew_chip_sim(chip), EW_ERR_LIMIT,
                    "%s: row %u and its partner in the other field have more than %d defects, "
                    "which is all that one line can compensate",
                    name_of(list), defect->row, EW__DEFECTS_IN_A_LINE);
        return;
    }
}

static void make_rom(ew_chip *chip, ew_signal *const *pin)
{
    static const ew_defect_rom_options blank = {0};
    const ew_defect_rom_options *list = ew_chip_data(chip) ? ew_chip_data(chip) : &blank;
    ew_module *module = ew_chip_module(chip);
    rom *part = check_list(chip, list) == EW_OK ? ew_alloc(ew_chip_sim(chip), sizeof *part) : NULL;

    if (!part)
        return;
    *part = (rom){.pins = pin, .bit = ew_bit_new(module, NULL, EW_1), .fitted = &part->by_field};
    program(chip, list, false, &part->by_frame);
    program(chip, list, true, &part->by_field);
    check_crowding(chip, list, &part->by_field);
    ew_delay(pin[DA], part->bit, ew_chip_time(chip, ACCESS, ew_chip_standard(chip)));

    ew_process *process = ew_method_on(module, "address", step, part, pin[RST], EW_RISE);
    ew_sensitive(process, pin[CLK], EW_RISE);
}

static const ew_rule_info outputs = EW__PART_RULE(
    "defect-rom.data", "DA gives records in each pass, or stays high if there are none");

static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    const ew_defect_rom_options *list = ew_chip_data(chip);
    bool is_blank = !list || list->defect_count == 0;
    const ew_timing rows[] = {
        {EW_TALLY(&outputs, EW_RISE_OF(RST), EW_CHANGE_OF(DA), 1, INFINITY), .off = is_blank,
         .effect = "No defect is compensated."},
        {EW_LEVEL(&outputs, EW_RISE_OF(CLK), DA, EW_1), .off = !is_blank},
    };

    (void)data;
    ew_timetable_add(table, rows, EW_COUNT(rows));
}

/* A capture does not say what the ROM holds. */
static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    if (ew_chip_has_model(chip))
        ew__watch_part(chip, write_outputs);
}

const ew_chip_type *ew_defect_rom(void)
{
    static const ew_chip_type type = {
        .name = "defect-rom",
        .description = "Generic serial ROM of defect addresses, for the LZ92B31",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_rom,
        .monitor = watch_outputs,
    };

    return &type;
}

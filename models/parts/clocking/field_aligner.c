/* Counts an outside generator's lines, and gives a vertical reset just before each of its frames.
 */
#include "models/parts/clocking/field_start.h"
#include "models/parts/part_timetable.h"

#include <edgewise/core.h>
#include <edgewise/parts.h>

enum { HD, VD, VRI };

static const ew_pin pins[] = {
    [HD] = {0, "HD", EW_IN, "The outside generator's lines", .net = "REFHD"},
    [VD] = {0, "VD", EW_IN, "Its fields", .net = "REFVD"},
    [VRI] = {0, "VRI", EW_OUT, "Low for a line, from the middle of the frame's last"},
};

typedef struct aligner {
    const ew_tv *tv;
    ew_signal *const *pins;
} aligner;

/* It counts from the start of field 2, which lies in the middle of a line. */
static void align(ew_process *self, void *data)
{
    const aligner *part = data;
    ew_signal *const *pin = part->pins;
    ew_time line = ew_cycles(part->tv->line_rate, 1);

    for (;;) {
        ew_wait_edges(self, pin[VD], EW_RISE, 1);
        if (ew__place_field_start(part->tv, pin[HD]) != EW__IN_MID_LINE)
            continue;
        ew_wait_edges(self, pin[HD], EW_RISE, part->tv->lines / 2);
        ew_wait_time(self, line / 2);
        ew_write(pin[VRI], EW_0);
        ew_wait_time(self, line);
        ew_write(pin[VRI], EW_1);
    }
}

static void make_aligner(ew_chip *chip, ew_signal *const *pin)
{
    aligner *part = ew_alloc(ew_chip_sim(chip), sizeof *part);

    if (!part)
        return;
    *part = (aligner){ew_tv_of(ew_chip_standard(chip)), pin};
    ew_init(pin[VRI], EW_1);
    ew_thread_new(ew_chip_module(chip), "align", align, part);
}

static const ew_rule_info outputs =
    EW__PART_RULE("field-aligner.reset", "VRI pulses once in each frame of the reference");

static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    enum { FIELDS = 4 }; /* so that a whole frame is among them */
    const ew_timing row = {EW_TALLY(&outputs, EW_RISE_OF(VD), EW_FALL_OF(VRI), 1, FIELDS / 2.0),
                           .cycles = FIELDS, .effect = "The fields may drift apart."};

    (void)chip;
    (void)data;
    ew_timetable_add(table, &row, 1);
}

static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    ew__watch_part(chip, write_outputs);
}

const ew_chip_type *ew_field_aligner(void)
{
    static const ew_chip_type type = {
        .name = "field-aligner",
        .description = "Generic maker of a vertical reset from an outside generator's HD and VD",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .model = make_aligner,
        .monitor = watch_outputs,
    };

    return &type;
}

/* A generic NTSC timing generator for the LC9931B, in the place of the LC9902 that its datasheet
 * names. Every position is assumed.
 *
 * The vertical clocks step in quarters of a line. Each field begins with a frame shift; some
 * quarters later the storage clocks start to run, one cycle a line. If the frame shift is not over
 * by then, the read-out waits by whole lines and slips against sync. */
#include "models/parts/part_timetable.h"

#include <edgewise/camera.h>
#include <edgewise/core.h>
#include <edgewise/parts.h>

enum { CLK, FSCK, HD, VD, CSYNC, CBLK, I1, I2, I3, I4, MID, S1, S2, S3, S4, H1, H2, R, SAMPLE };
enum { CLAMP = SAMPLE + 1, READ, FIELD };
enum { SLOW = EW_PIN_ASSUMED, FAST = EW_PIN_ASSUMED | EW_PIN_PIXEL_RATE };

static const ew_pin pins[] = {
    [CLK] = {0, "CLK", EW_IN, "910 times the line rate", EW_PIN_PIXEL_RATE},
    [FSCK] = {0, "FSCK", EW_IN, "Four times the frame shift's frequency", EW_PIN_PIXEL_RATE},
    [HD] = {0, "HD", EW_OUT, "Rises as each line begins"},
    [VD] = {0, "VD", EW_OUT, "Rises as each field begins"},
    [CSYNC] = {0, "CSYNC", EW_OUT, "Composite sync, active low"},
    [CBLK] = {0, "CBLK", EW_OUT, "Composite blanking, active low"},
    [I1] = {0, "I1", EW_OUT, "Image phase 1; high while field 2 passes", SLOW},
    [I2] = {0, "I2", EW_OUT, "Image phase 2", SLOW},
    [I3] = {0, "I3", EW_OUT, "Image phase 3; high while field 1 passes", SLOW},
    [I4] = {0, "I4", EW_OUT, "Image phase 4", SLOW},
    [MID] = {0, "MID", EW_OUT, "High while light is gathered: asks for the middle level", SLOW},
    [S1] = {0, "S1", EW_OUT, "Storage phase 1", SLOW},
    [S2] = {0, "S2", EW_OUT, "Storage phase 2", SLOW},
    [S3] = {0, "S3", EW_OUT, "Storage phase 3", SLOW},
    [S4] = {0, "S4", EW_OUT, "Storage phase 4", SLOW},
    [H1] = {0, "H1", EW_OUT, "Horizontal phase 1; rests low", FAST},
    [H2] = {0, "H2", EW_OUT, "Horizontal phase 2; rests high", FAST},
    [R] = {0, "R", EW_OUT, "Reset pulse; never stops", FAST},
    [SAMPLE] = {0, "SAMPLE", EW_OUT, "Falls in the middle of each pixel", FAST},
    [CLAMP] = {0, "CLAMP", EW_OUT, "High during the black pixels at the end of a row", SLOW},
    [READ] = {0, "READ", EW_OUT, "Rises as a field's first row is shifted out", SLOW},
    [FIELD] = {0, "FIELD", EW_OUT, "Low from field 1's frame shift, high from field 2's", SLOW},
};

enum {
    CLAMP_START,
    CLAMP_END,
    PIXELS_END,
    ROW_SHIFT,
    PIXELS_START,
    FRAME_SHIFT_CYCLES,
    LINE_SHIFTS
};

/* The ranges keep these in the order in which run_line() makes them. */
static const ew_figure figures[] = {
    [CLAMP_START] = {"clamp-start", "clocks", EW_BOTH(8), EW_ASSUMED, "after HD", 1, 19},
    [CLAMP_END] = {"clamp-end", "clocks", EW_BOTH(36), EW_ASSUMED, "after HD", 20, 40},
    [PIXELS_END] = {"pixels-end", "pixels", EW_BOTH(24), EW_ASSUMED, "after HD, H1 and H2 stop", 21,
                    40},
    [ROW_SHIFT] = {"row-shift", "clocks", EW_BOTH(96), EW_ASSUMED, "after HD, S3 falls", 80, 120},
    [PIXELS_START] = {"pixels-start", "pixels", EW_BOTH(71), EW_ASSUMED,
                      "after HD, H1 rises: the picture then begins as blanking ends", 61, 150},
    [FRAME_SHIFT_CYCLES] = {"frame-shift-cycles", "cycles", EW_BOTH(252), EW_DERIVED,
                            "one for each row of a field", 1, 10000},
    [LINE_SHIFTS] = {"line-shifts", "cycles", EW_BOTH(252), EW_DERIVED,
                     "one for each row of a field", 1, 252},
};

enum { CLOCKS_PER_LINE = 910, QUARTERS = 4, QUARTERS_PER_FIELD = 1050 };

/* In quarters of a line. Field 1's frame shift begins in line 3. The read-outs begin so that the
 * first rows are shifted in lines 13 and 275, which puts the picture, a line late, in its place. */
enum { FIRST_FRAME_SHIFT = 8, QUARTERS_TO_FIRST_ROW = 2 };
static const unsigned read_out_starts[] = {38, 36};

/* A bit for each phase. The storage clocks rest at step 0. */
static const unsigned steps[QUARTERS] = {0x3, 0x6, 0xc, 0x9};
enum { ONLY_PHASE_1 = 0x1, ONLY_PHASE_3 = 0x4 };

typedef struct generator {
    ew_signal *const *pins;
    uint64_t figures[EW_COUNT(figures)];
    uint64_t clock; /* in this line */

    unsigned field;   /* 0 or 1 */
    unsigned quarter; /* since the frame shift began */
    uint64_t read_steps_left;

    ew_event *shift_due;
    bool shifting;
    uint64_t shift_step;
} generator;

static void write_phases(ew_signal *const *phases, unsigned pattern)
{
    for (unsigned i = 0; i < QUARTERS; i++)
        ew_write(phases[i], ew_level(pattern >> i & 1));
}

/* Light is gathered under phase 1 alone before field 1's shift, and under phase 3 before field
 * 2's. The image clocks join the storage clocks' cycle from there, and leave it for the other. */
static unsigned image_pattern(const generator *part, uint64_t step, uint64_t last)
{
    if (part->field == 1 && step < 2)
        return ONLY_PHASE_3;
    if (part->field == 1 && step >= last)
        return ONLY_PHASE_1;
    return step == last + 2 ? ONLY_PHASE_3 : steps[step % QUARTERS];
}

static void shift_frame(ew_process *self, void *data)
{
    generator *part = data;
    uint64_t last = QUARTERS * part->figures[FRAME_SHIFT_CYCLES];

    if (ew_woken_by(self) != EW_BY_EDGES) {
        ew_write(part->pins[MID], EW_0);
        part->shift_step = 0;
    } else if (part->shift_step <= last + 2) {
        write_phases(part->pins + I1, image_pattern(part, part->shift_step, last));
        if (part->shift_step <= last)
            write_phases(part->pins + S1, steps[part->shift_step % QUARTERS]);
        part->shift_step++;
    } else if (part->shift_step == last + 3) {
        ew_write(part->pins[MID], EW_1);
        part->shift_step++;
    } else {
        /* Half a cycle of rest tells even a very slow frame shift from the line shifts. */
        part->shifting = false;
        return;
    }
    ew_next_edges(self, part->pins[FSCK], EW_RISE, 1);
}

static void step_quarter(generator *part)
{
    uint64_t read_steps = QUARTERS * part->figures[LINE_SHIFTS];

    if (++part->quarter == QUARTERS_PER_FIELD) {
        part->quarter = 0;
        part->field ^= 1;
        part->shifting = true;
        ew_write(part->pins[FIELD], ew_level(part->field));
        ew_write(part->pins[READ], EW_0);
        ew_notify_after(part->shift_due, 0);
    } else if (part->quarter == read_out_starts[part->field]) {
        if (part->shifting)
            part->quarter -= QUARTERS;
        else
            part->read_steps_left = read_steps;
    }
    if (part->read_steps_left == 0)
        return;
    if (read_steps - part->read_steps_left == QUARTERS_TO_FIRST_ROW)
        ew_write(part->pins[READ], EW_1);
    part->read_steps_left--;
    write_phases(part->pins + S1, steps[(read_steps - part->read_steps_left) % QUARTERS]);
}

static void wait_for_clock(ew_process *self, generator *part, uint64_t clock)
{
    uint64_t count = (clock + CLOCKS_PER_LINE - part->clock) % CLOCKS_PER_LINE;

    ew_wait_edges(self, part->pins[CLK], EW_RISE, count);
    part->clock = clock;
}

/* Halves CLK. The next `edge` takes the output from `level` to the other. */
static void halve_clock(const generator *part, size_t pin, ew_edge edge, ew_logic level)
{
    const ew_divider divider = {.edge = edge, .period = 2, .high = 1, .count = level == EW_0};

    ew_divide(part->pins[pin], part->pins[CLK], &divider);
}

static void run_line(ew_process *self, generator *part)
{
    const uint64_t *at = part->figures;

    wait_for_clock(self, part, at[CLAMP_START]);
    ew_write(part->pins[CLAMP], EW_1);
    wait_for_clock(self, part, at[CLAMP_END]);
    ew_write(part->pins[CLAMP], EW_0);
    wait_for_clock(self, part, 2 * at[PIXELS_END] - 1);
    ew_write(part->pins[H1], EW_0);
    ew_write(part->pins[H2], EW_1);
    wait_for_clock(self, part, at[ROW_SHIFT]);
    step_quarter(part);
    wait_for_clock(self, part, 2 * at[PIXELS_START] - 1);
    halve_clock(part, H1, EW_RISE, EW_0);
    halve_clock(part, H2, EW_RISE, EW_1);
    for (uint64_t quarter = 1; quarter < QUARTERS; quarter++) {
        wait_for_clock(self, part, at[ROW_SHIFT] + quarter * CLOCKS_PER_LINE / QUARTERS);
        step_quarter(part);
    }
}

static void run_lines(ew_process *self, void *data)
{
    ew_wait_edges(self, ((generator *)data)->pins[CLK], EW_RISE, 1);
    for (;;)
        run_line(self, data);
}

static void make_generator(ew_chip *chip, ew_signal *const *pin)
{
    ew_sim *sim = ew_chip_sim(chip);
    ew_module *module = ew_chip_module(chip);
    generator *part = ew_alloc(sim, sizeof *part);
    const ew_sync_source sync = {
        .tv = ew_tv_ntsc(),
        .clock = pin[CLK],
        .clocks_per_line = CLOCKS_PER_LINE,
        .outputs = {.hd = pin[HD], .vd = pin[VD], .csync = pin[CSYNC], .cblk = pin[CBLK]},
    };

    if (!part)
        return;
    *part = (generator){.pins = pin,
                        .field = 1,
                        .quarter = QUARTERS_PER_FIELD - FIRST_FRAME_SHIFT - 1,
                        .shift_due = ew_event_new(sim)};
    for (size_t i = 0; i < EW_COUNT(figures); i++)
        part->figures[i] = ew_chip_int(chip, i, EW_NTSC);

    static const size_t high_at_first[] = {I1, MID, S1, S2, H2, FIELD};
    for (size_t i = 0; i < EW_COUNT(high_at_first); i++)
        ew_init(pin[high_at_first[i]], EW_1);
    for (size_t i = S1; i <= S4; i++)
        ew_allow_many_writers(pin[i]);
    halve_clock(part, R, EW_RISE, EW_1);
    halve_clock(part, SAMPLE, EW_FALL, EW_1);
    ew_generate_sync(module, &sync);
    ew_thread_new(module, "lines", run_lines, part);
    ew_sensitive_event(ew_process_new(module, "frame shift", shift_frame, part,
                                      &(ew_process_options){.no_initial_run = true}),
                       part->shift_due);
}

static const ew_rule_info outputs = EW__PART_RULE(
    "frame-transfer-timing.outputs", "Each output runs, in the place that its figures give");

/* The sensor judges its own clocks, and the television rules CSYNC and CBLK. */
static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    enum { PIXELS = CLOCKS_PER_LINE / 2 };
    double line = ew__line_seconds(chip), clock = line / CLOCKS_PER_LINE;
    double field = line * QUARTERS_PER_FIELD / QUARTERS;
    double clamp = clock * ew_chip_figure(chip, CLAMP_START, EW_NTSC);
    double clamp_width = clock * ew_chip_figure(chip, CLAMP_END, EW_NTSC) - clamp;
    double shift =
        line * FIRST_FRAME_SHIFT / QUARTERS + clock * ew_chip_figure(chip, ROW_SHIFT, EW_NTSC);
    const ew_timing rows[] = {
        {EW_RATE(&outputs, EW_RISE_OF(CLK), 0, 2 * line), .cycles = CLOCKS_PER_LINE,
         .is_clock = true, .narrowest = clock / 2},
        {EW_RATE(&outputs, EW_RISE_OF(HD), line / 2, 1.5 * line), .narrowest = EW__LINE_PULSE},
        {EW_RATE(&outputs, EW_RISE_OF(VD), field / 2, 1.25 * field)},
        {EW_GAP(&outputs, EW_RISE_OF(VD), EW_RISE_OF(HD), -clock, line / 2 + clock)},
        {EW_AT(&outputs, EW_RISE_OF(VD), EW_FALL_OF(MID), shift, line / 8)},
        {EW_AT(&outputs, EW_FALL_OF(H1), EW_RISE_OF(R), 0, clock / 4), .narrowest = clock},
        {EW_AT(&outputs, EW_RISE_OF(HD), EW_RISE_OF(CLAMP), clamp, clock),
         .narrowest = clamp_width},
        {EW_AT(&outputs, EW_RISE_OF(CLAMP), EW_FALL_OF(CLAMP), clamp_width, clock)},
        {EW_TALLY(&outputs, EW_RISE_OF(HD), EW_FALL_OF(SAMPLE), PIXELS, PIXELS),
         .narrowest = clock},
        {EW_AT(&outputs, EW_RISE_OF(H1), EW_FALL_OF(SAMPLE), clock / 2, clock / 4),
         .narrowest = clock},
        {EW_AT(&outputs, EW_FALL_OF(MID), EW_CHANGE_OF(FIELD), 0, clock)},
        {EW_AT(&outputs, EW_CHANGE_OF(FIELD), EW_FALL_OF(MID), 0, clock)},
        {EW_LEVEL(&outputs, EW_FALL_OF(MID), READ, EW_0)},
        {EW_TALLY(&outputs, EW_FALL_OF(MID), EW_RISE_OF(READ), 1, 1)},
    };

    (void)data;
    ew_timetable_add(table, rows, EW_COUNT(rows));
}

static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    ew__watch_part(chip, write_outputs);
    ew_chip_watch_driven(chip, &outputs, NULL);
}

const ew_chip_type *ew_frame_transfer_timing(void)
{
    static const ew_chip_type type = {
        .name = "frame-transfer-timing",
        .description = "Generic NTSC sync and timing generator for the LC9931B",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_generator,
        .monitor = watch_outputs,
    };

    return &type;
}

/* A frame grabber: the picture of an LC9931B that has no camera around it, from its pins alone.
 *
 * Like a real one it counts line shifts from the frame shift, and pixels from the line shift, so
 * wrong clocks spoil its picture. */
#include "models/lc9931b/grabber.h"

#include "models/lc9931b/lc9931b.h"
#include "models/parts/sensor/four_phase.h"

#include <edgewise/core.h>
#include <math.h>

enum { ROW_SAMPLES = DUMMY_BITS + COLUMNS, NO_ROW = FIELD_ROWS };

/* From PHIH1's rise to the sample: OUT has changed, and PHIR has not yet cleared it. */
static const ew_time sample_delay = 5 * EW_NS;

/* As the cameras' processor has them. */
static const double white_share = 0.75; /* of saturation */
static const double display_gamma = 0.45;

typedef struct phases {
    ew_signal *gates[EW__PHASES];
    int place; /* of the well; negative until there is one */
} phases;

typedef struct grabber {
    ew_chip *chip;
    phases image, storage;
    ew_signal *sample;
    ew_recorder *recorder;
    ew_process *reader;

    ew_time image_moved, image_step; /* when, and how long after the move before */
    bool in_frame_shift;
    size_t parity, next_row; /* in the field */
    size_t row;              /* that is being read, or NO_ROW */
    bool has_field[2];

    ew_picture picture;
    uint8_t pixels[PICTURE_ROWS][PICTURE_COLUMNS];
} grabber;

/* Returns the step that the well has made, in half gates. */
static int follow_well(const grabber *self, phases *area)
{
    unsigned pattern = 0;

    for (unsigned i = 0; i < EW__PHASES; i++)
        pattern |= (unsigned)(ew_read_real(area->gates[i]) > figure(self->chip, GATE_THRESHOLD))
                   << i;

    int from = area->place;
    int to = ew__well_centre(pattern);

    area->place = to < 0 ? from : to;
    return from < 0 || to < 0 ? 0 : ew__well_step((unsigned)from, (unsigned)to);
}

static void develop(const grabber *self, const double *columns, uint8_t *row)
{
    const size_t first_black = BLACK_BEFORE + PICTURE_COLUMNS;
    double white = white_share * figure(self->chip, SATURATION);
    double black = 0;

    for (size_t x = first_black; x < COLUMNS; x++)
        black += columns[x] / (double)(COLUMNS - first_black);
    for (size_t x = 0; x < PICTURE_COLUMNS; x++) {
        double light = fmin(fmax((black - columns[BLACK_BEFORE + x]) / white, 0), 1);

        row[x] = (uint8_t)lround(UINT8_MAX * pow(light, display_gamma));
    }
}

/* A row that was cut short is filled with its last sample. Until both fields have come, a row
 * stands for its neighbour too. */
static void take_row(grabber *self)
{
    size_t count = 0;
    const double *taken = ew_recorder_take(self->recorder, &count);
    size_t y = 2 * self->row + self->parity - BLACK_ABOVE;
    double samples[ROW_SAMPLES];

    if (self->row != NO_ROW && y < PICTURE_ROWS) {
        for (size_t i = 0; i < ROW_SAMPLES; i++)
            samples[i] = count ? taken[i < count ? i : count - 1] : 0;
        develop(self, samples + DUMMY_BITS, self->pixels[y]);
        if (!self->has_field[!self->parity])
            memcpy(self->pixels[y ^ 1], self->pixels[y], PICTURE_COLUMNS);
        self->has_field[self->parity] = true;
    }
    self->row = NO_ROW;
}

/* Samples are taken even if no line shift comes, lest they pile up. */
static void read_row(ew_process *process, void *data)
{
    grabber *self = data;

    if (ew_woken_by(process) == EW_BY_EDGES)
        take_row(self);
    ew_next_edges(process, self->sample, EW_FALL, 2 * (uint64_t)ROW_SAMPLES);
}

static void follow_image(grabber *self, ew_time now)
{
    int rest = self->image.place;

    if (follow_well(self, &self->image) == 0)
        return;
    if (!self->in_frame_shift) {
        take_row(self);
        self->parity = ew__lc9931b_parity((unsigned)rest);
        self->next_row = 0;
    }
    self->image_step = self->in_frame_shift ? now - self->image_moved : EW_US;
    self->image_moved = now;
    self->in_frame_shift = true;
}

/* A shift that comes within a few steps of the image clocks' last belongs to the frame shift. */
static void follow_storage(grabber *self, ew_time now)
{
    const ew_time steps = 4;
    unsigned from = (unsigned)self->storage.place;
    int step = follow_well(self, &self->storage);

    if (step == 0 || ew__well_crossing(from, step, STORAGE_EXIT) != EW__FORWARD ||
        (self->in_frame_shift && (now - self->image_moved) / steps < self->image_step))
        return;
    take_row(self);
    self->in_frame_shift = false;
    self->row = self->next_row;
    self->next_row += self->next_row != NO_ROW;
    ew_reset(self->reader);
}

static void follow_clocks(ew_process *process, void *data)
{
    follow_image(data, ew_now(ew_process_sim(process)));
    follow_storage(data, ew_now(ew_process_sim(process)));
}

static void connect_phases(const grabber *self, phases *area, const size_t *pins,
                           ew_process *process)
{
    area->place = -1;
    for (size_t i = 0; i < EW__PHASES; i++) {
        area->gates[i] = ew_chip_pin(self->chip, pins[i]);
        ew_sensitive(process, area->gates[i], EW_CHANGE);
    }
}

static void connect(void *data)
{
    grabber *self = data;
    ew_module *module = ew_chip_module(self->chip);
    double threshold = figure(self->chip, GATE_THRESHOLD);
    ew_signal *last_gate = ew_bit_new(module, NULL, EW_0);
    ew_process *process = ew_method_new(module, "grab rows", follow_clocks, self);

    self->sample = ew_bit_new(module, NULL, EW_0);
    ew_from_volts(last_gate, ew_chip_pin(self->chip, PHIH1), threshold / 2, threshold);
    ew_delay(self->sample, last_gate, sample_delay);
    self->recorder = ew_recorder_new(ew_chip_pin(self->chip, OUT), self->sample, EW_RISE);
    self->reader = ew_method_new(module, "grab pixels", read_row, self);
    connect_phases(self, &self->image, (const size_t[]){PHI1, PHI2, PHI3, PHI4}, process);
    connect_phases(self, &self->storage, (const size_t[]){PHIS1, PHIS2, PHIS3, PHIS4}, process);
}

const ew_picture *ew__lc9931b_grab(ew_chip *sensor)
{
    ew_sim *sim = ew_chip_sim(sensor);
    grabber *self = sim ? ew_alloc(sim, sizeof *self) : NULL;

    if (!self)
        return NULL;
    self->chip = sensor;
    self->row = self->next_row = NO_ROW;
    self->picture = (ew_picture){.name = ew_module_name(ew_chip_module(sensor)),
                                 .width = PICTURE_COLUMNS,
                                 .height = PICTURE_ROWS,
                                 .pixels = self->pixels[0]};
    return ew_on_start(sim, connect, self) == EW_OK ? &self->picture : NULL;
}

/* The LC9931B's charge: from light to the image area, into storage, and on to the output.
 *
 * Light never stops falling on the image area, so a row gains some at every place that it passes.
 * That is smear. Adding it to the whole area at each shift would cost 252 passes in a frame shift;
 * instead, shifts at an even pace form a run, and each row is given its total as it leaves or as
 * the run ends. */
#include "models/image/scene.h"
#include "models/lc9931b/lc9931b.h"
#include "models/parts/sensor/cells.h"
#include "models/parts/sensor/four_phase.h"
#include "models/parts/sensor/readout.h"
#include "models/parts/sensor/rows.h"

#include <edgewise/core.h>
#include <math.h>

_Static_assert(COLUMNS % EW__BLOCK == 0, "rows need no padding");

/* The time between two shifts of the image area, and the longest rest in it. */
typedef struct dwell {
    ew_time start;
    double exposure; /* the scene's total at the start */
    ew_time rest;
    unsigned rest_place;
    double rest_volts;
} dwell;

typedef struct run {
    size_t shifts;
    double light, seconds; /* of all its dwells */
    float passed[COLUMNS]; /* the sum of the responses that the row now leaving has passed */
} run;

typedef struct sensor {
    ew_chip *chip;
    ew_sim *sim;
    ew_signal *const *pins;
    ew__cells *cells;
    ew__register image, storage;
    ew__readout *readout;
    size_t parity; /* which of each two rows of cells the wells were last under */
    dwell dwell;
    run run;
    float spill[FIELD_ROWS][COLUMNS];
} sensor;

static size_t first_cell(const sensor *ccd, size_t position)
{
    return (2 * position + ccd->parity) * COLUMNS;
}

static const float *response_at(const sensor *ccd, size_t position)
{
    return ccd->cells->response + first_cell(ccd, position);
}

/* Gives a row the light and the dark charge of `places` dwells of the run. */
static void add_smear(const sensor *ccd, float *restrict row, const float *restrict responses,
                      size_t places)
{
    double shifts = (double)ccd->run.shifts;
    float light = (float)(ccd->run.light / shifts);
    float dark = (float)(ccd->cells->dark_rate * ew__cells_warmth(ccd->cells) * ccd->run.seconds /
                         shifts * (double)places);

    for (size_t x = 0; x < COLUMNS; x++)
        row[x] += light * responses[x] + dark;
}

/* A row that is still in the area has passed the places behind it, as far as the run went. */
static void end_run(sensor *ccd)
{
    size_t shifts = ccd->run.shifts;
    float responses[COLUMNS] = {0};

    for (size_t position = FIELD_ROWS - 1; shifts > 0 && position-- > 0;) {
        size_t behind = FIELD_ROWS - 1 - position;

        ew__add_row(responses, response_at(ccd, position + 1), 1, COLUMNS);
        if (behind > shifts)
            ew__add_row(responses, response_at(ccd, position + 1 + shifts), -1, COLUMNS);
        add_smear(ccd, ew__register_row(&ccd->image, position), responses,
                  behind < shifts ? behind : shifts);
    }
    ccd->run = (run){0};
}

static void extend_run(sensor *ccd, double light, double seconds)
{
    const double unevenness = 0.25;
    run *current = &ccd->run;

    if (fabs(seconds * (double)current->shifts - current->seconds) > unevenness * current->seconds)
        end_run(ccd);
    if (current->shifts < FIELD_ROWS)
        ew__add_row(current->passed, response_at(ccd, current->shifts), 1, COLUMNS);
    current->shifts++;
    current->light += light;
    current->seconds += seconds;
    add_smear(ccd, ew__register_row(&ccd->image, 0), current->passed,
              current->shifts < FIELD_ROWS ? current->shifts : FIELD_ROWS);
}

/* Fills a row's wells from `flow`, and leaves in `flow` what they cannot hold. */
static void pour(float *restrict row, float *restrict flow, const float *restrict depth, float full)
{
    for (size_t x = 0; x < COLUMNS; x++) {
        float offered = row[x] + flow[x];

        row[x] = ew__lesser(offered, full * depth[x]);
        flow[x] = offered - row[x];
    }
}

/* Half of the share that escapes the drain runs each way along the column. */
static void bloom(sensor *ccd, float share, float full)
{
    for (int upward = 0; upward <= 1; upward++) {
        float flow[COLUMNS] = {0};

        for (size_t i = 0; i < FIELD_ROWS; i++) {
            size_t position = upward ? FIELD_ROWS - 1 - i : i;

            ew__add_row(flow, ccd->spill[position], share / 2, COLUMNS);
            pour(ew__register_row(&ccd->image, position), flow,
                 ccd->cells->depth + first_cell(ccd, position), full);
        }
    }
}

/* A well overflows into the drain at a level that rises with its gate and falls with OFD. Once
 * that level is above the barrier to the next well, more and more of the excess goes there. */
static void integrate(sensor *ccd, double light, double seconds)
{
    const double typical_drain = ew_lc9931b()->pins[OFD].ratings->typical;
    const ew_chip *chip = ccd->chip;
    double saturation = figure(chip, SATURATION);
    double barrier = saturation * figure(chip, WELL_CAPACITY) / 100;
    double drain = (typical_drain - ew_read_real(ccd->pins[OFD])) * figure(chip, DRAIN_EFFECT);
    double level =
        saturation * ccd->dwell.rest_volts / figure(chip, BEST_MIDDLE) * fmax(1 + drain / 100, 0);
    float full = (float)fmin(level, barrier);
    float dark = (float)(seconds * ew__cells_warmth(ccd->cells));

    end_run(ccd);
    ew__cells_look(ccd->cells, ccd->dwell.start);
    ccd->parity = ew__lc9931b_parity(ccd->dwell.rest_place);
    for (size_t position = 0; position < FIELD_ROWS; position++) {
        size_t first = first_cell(ccd, position);
        float *flow = memset(ccd->spill[position], 0, sizeof ccd->spill[position]);

        ew__add_row(flow, ccd->cells->response + first, (float)light, COLUMNS);
        ew__add_row(flow, ccd->cells->dark + first, dark, COLUMNS);
        pour(ew__register_row(&ccd->image, position), flow, ccd->cells->depth + first, full);
    }
    if (level > barrier)
        bloom(ccd, (float)fmin((level - barrier) / saturation, 1), full);
}

/* Light that falls between two backward steps is not counted: such rows are on their way to the
 * drain. */
static void end_dwell(sensor *ccd, ew__shift shift, ew_time now)
{
    ew_time length = now - ccd->dwell.start;
    double exposure = ew__scene_exposure(ccd->cells->scene);
    double light = exposure - ccd->dwell.exposure;
    bool stood_still = ccd->dwell.rest > length - length / 8;

    if (stood_still)
        integrate(ccd, light, ew_time_seconds(length));
    else if (shift == EW__FORWARD)
        extend_run(ccd, light, ew_time_seconds(length));
    else
        end_run(ccd);
    ccd->dwell = (dwell){.start = now, .exposure = exposure};
}

static void on_image_clock(ew_process *self, void *data)
{
    sensor *ccd = data;
    ew_time now = ew_now(ew_process_sim(self));
    ew__register *image = &ccd->image;

    if (now > image->since && now - image->since > ccd->dwell.rest) {
        ccd->dwell.rest = now - image->since;
        ccd->dwell.rest_place = image->place;
        ccd->dwell.rest_volts = image->volts;
    }

    ew__shift shift = ew__register_follow(image, now);
    if (shift == EW__STILL)
        return;
    end_dwell(ccd, shift, now);
    if (shift == EW__FORWARD && ew__register_exit(image)) {
        ew__add_row(ew__register_row(&ccd->storage, FIELD_ROWS - 1), ew__register_exit(image), 1,
                    COLUMNS);
    }
    ew__register_shift(image, shift);
}

/* Assumed: the output stage works while its two gates have half of their least rated voltages. */
static bool output_is_biased(const sensor *ccd)
{
    static const int biases[] = {VGG, OG};

    for (size_t i = 0; i < EW_COUNT(biases); i++) {
        if (ew_read_real(ccd->pins[biases[i]]) < ew_lc9931b()->pins[biases[i]].ratings->min / 2)
            return false;
    }
    return true;
}

static void on_storage_clock(ew_process *self, void *data)
{
    sensor *ccd = data;

    (void)self;
    ew__readout_feed(output_is_biased(ccd) ? ccd->readout : NULL, &ccd->storage, ew_now(ccd->sim));
}

static ew__cells *make_cells(ew_chip *chip)
{
    const ew__cell_design design = {
        .columns = COLUMNS,
        .rows = ROWS,
        .left = BLACK_BEFORE,
        .top = BLACK_ABOVE,
        .width = PICTURE_COLUMNS,
        .height = PICTURE_ROWS,
        .shading = figure(chip, SHADING) / 100,
        .saturation_shading = figure(chip, SATURATION_SHADING) / 100,
        .defect_degrees = WHITE_DEFECT_TEMPERATURE - ROOM_TEMPERATURE,
    };

    return ew__cells_new(chip, &design);
}

static void make_area(sensor *ccd, ew__register *area, ew__register_design design, const char *name,
                      ew_body *body)
{
    design.threshold = figure(ccd->chip, GATE_THRESHOLD);
    design.rows = FIELD_ROWS;
    design.stride = COLUMNS;
    ew__register_init(area, ew_method_new(ew_chip_module(ccd->chip), name, body, ccd), &design);
}

/* A sensor whose power returns frees its earlier charge, so that power cycles do not add up. */
static void replace_earlier(sensor *ccd)
{
    sensor *earlier = ew_sim_data(ccd->sim, ccd->pins);

    if (earlier) {
        ew_free(ccd->sim, earlier->image.charge);
        ew_free(ccd->sim, earlier->storage.charge);
        ew_free(ccd->sim, earlier);
    }
    ew_sim_set_data(ccd->sim, ccd->pins, ccd);
}

void ew__lc9931b_model(ew_chip *chip, ew_signal *const *pins)
{
    sensor *ccd = ew_alloc(ew_chip_sim(chip), sizeof *ccd);
    const ew__register_design image = {{pins[PHI1], pins[PHI2], pins[PHI3], pins[PHI4]},
                                       .exit_place = IMAGE_EXIT};
    const ew__register_design storage = {{pins[PHIS1], pins[PHIS2], pins[PHIS3], pins[PHIS4]},
                                         .exit_place = STORAGE_EXIT};
    const ew__readout_design readout = {
        .last_gate = pins[PHIH1],
        .other_gate = pins[PHIH2],
        .reset_gate = pins[PHIR],
        .out = pins[OUT],
        .gate_high = figure(chip, GATE_THRESHOLD),
        .dummies = DUMMY_BITS,
        .columns = COLUMNS,
        .capacity = figure(chip, SATURATION) * figure(chip, REGISTER_CAPACITY) / 100,
    };

    if (!ccd)
        return;
    ccd->chip = chip;
    ccd->sim = ew_chip_sim(chip);
    ccd->pins = pins;
    replace_earlier(ccd);
    ccd->cells = make_cells(chip);
    ccd->readout = ew__sensor_readout_new(chip, OUT, readout);
    if (!ccd->cells || !ccd->readout)
        return;
    ccd->dwell =
        (dwell){.start = ew_now(ccd->sim), .exposure = ew__scene_exposure(ccd->cells->scene)};
    make_area(ccd, &ccd->storage, storage, "storage area", on_storage_clock);
    make_area(ccd, &ccd->image, image, "image area", on_image_clock);
}

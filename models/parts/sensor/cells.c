/* The maps of a sensor's cells. They are drawn once from the seed; only a scene that changes or
 * moves costs a pass over them. */
#include "models/parts/sensor/cells.h"

#include "models/image/scene.h"
#include "models/parts/sensor/rows.h"

#include <edgewise/sim.h>
#include <edgewise/tv.h>
#include <math.h>

float ew__normal(uint64_t *random)
{
    /* The sum of four even 16-bit numbers has this mean and deviation. */
    const float mean = 131070;
    const float deviation = 37837;
    uint64_t bits = ew_random(random);
    uint64_t sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);

    return ((float)sum - mean) / deviation;
}

static double figure(const ew__cells *cells, size_t row)
{
    return ew_chip_figure(cells->chip, row, cells->design.standard);
}

static double field_seconds(const ew__cells *cells)
{
    const ew_tv *tv = ew_tv_of(cells->design.standard);

    return tv->lines / 2.0 / ew_frequency_hz(tv->line_rate);
}

static void draw_maps(ew__cells *cells, uint64_t random)
{
    const ew__cell_design *design = &cells->design;
    double gain = figure(cells, SENSITIVITY) / figure(cells, TEST_LIGHT) / field_seconds(cells);
    double gain_spread = figure(cells, GAIN_SPREAD) / 100;
    double dark_spread = figure(cells, DARK_SPREAD) / 100;

    for (size_t y = 0; y < design->rows; y++) {
        double down = 2 * ((double)y - (double)design->top) / (double)design->height - 1;

        for (size_t x = 0; x < design->columns; x++) {
            double across = 2 * ((double)x - (double)design->left) / (double)design->width - 1;
            double lit = (1 - design->shading * (across * across + down * down) / 2) *
                         (1 + gain_spread * ew__normal(&random));
            double leak = 1 + dark_spread * ew__normal(&random);
            size_t cell = y * cells->stride + x;

            cells->gain[cell] = ew__greater((float)(gain * lit), 0);
            cells->dark[cell] = ew__greater((float)(cells->dark_rate * leak), 0);
            cells->depth[cell] =
                ew__greater((float)(1 - design->saturation_shading * across * across), 0);
        }
    }
}

static void add_defect(ew_chip *chip, ew__cells *cells, const ew_defect *defect)
{
    const ew__cell_design *design = &cells->design;

    if (defect->column < 1 || defect->column > design->width || defect->row < 1 ||
        defect->row > design->height || !isfinite(defect->level)) {
        ew_sim_fail(ew_chip_sim(chip), EW_ERR_ARGUMENT,
                    "%s: a defect of %g V at column %u, row %u does not fit %zu x %zu pixels",
                    ew_chip_get_type(chip)->name, defect->level, defect->column, defect->row,
                    design->width, design->height);
        return;
    }

    size_t cell =
        (design->top + defect->row - 1) * cells->stride + design->left + defect->column - 1;
    if (defect->level > 0) {
        double warmth = exp2(design->defect_degrees / cells->doubling);

        cells->dark[cell] =
            (float)(cells->dark_rate + defect->level / warmth / field_seconds(cells));
    } else {
        float lost = (float)(-defect->level / cells->saturation);

        cells->gain[cell] *= ew__greater(1 - lost, 0);
        cells->depth[cell] = ew__greater(cells->depth[cell] - lost, 0);
    }
}

ew__cells *ew__cells_new(ew_chip *chip, const ew__cell_design *design)
{
    ew_sim *sim = ew_chip_sim(chip);
    const ew_sensor_options *options = ew_chip_data(chip);
    ew__cells *cells = ew_sim_data(sim, chip);

    if (cells)
        return cells;
    cells = ew_alloc(sim, sizeof *cells);
    if (!cells || ew_sim_set_data(sim, chip, cells))
        return NULL;
    *cells = (ew__cells){.design = *design, .chip = chip};
    cells->saturation = figure(cells, SATURATION);
    cells->dark_rate = figure(cells, DARK) / field_seconds(cells);
    cells->doubling = figure(cells, DOUBLING);
    cells->scene = options && options->scene ? options->scene : ew_scene_new(sim, NULL);
    cells->stride = ew__padded(design->columns);

    size_t size = design->rows * cells->stride * sizeof(float);
    cells->response = ew_alloc(sim, size);
    cells->dark = ew_alloc(sim, size);
    cells->depth = ew_alloc(sim, size);
    cells->gain = ew_alloc(sim, size);
    cells->view = ew_alloc(sim, size);
    for (size_t i = 0; i < EW__TINTS && design->filters; i++) {
        cells->tint_views[i] = ew_alloc(sim, size);
        cells->tint_rows[i] = ew_alloc(sim, cells->stride * sizeof(float));
    }
    if (ew_sim_status(sim) != EW_OK)
        return NULL;

    draw_maps(cells, ew_seed(sim, ew_module_name(ew_chip_module(chip))));
    for (size_t i = 0; options && i < options->defect_count; i++)
        add_defect(chip, cells, &options->defects[i]);
    return ew_sim_status(sim) == EW_OK ? cells : NULL;
}

/* Fills a row with the mean of `blur` copies of the view, the first of them `shift` to the right
 * and each later one a column further. */
static void sweep_row(const float *view, size_t width, size_t shift, size_t blur, float *row)
{
    size_t newest = width - shift - 1;
    size_t oldest = (newest + 1 + width - blur) % width;
    double share = 1 / (double)blur;
    double sum = 0;

    for (size_t i = 0; i < blur; i++)
        sum += view[(oldest + i) % width];
    for (size_t x = 0; x < width; x++) {
        newest = newest + 1 < width ? newest + 1 : 0;
        sum += (double)view[newest] - view[oldest];
        oldest = oldest + 1 < width ? oldest + 1 : 0;
        row[x] = (float)(sum * share);
    }
}

static void resample_scene(ew__cells *cells, size_t width)
{
    const ew__image *image = &cells->scene->image;
    size_t height = cells->design.height;

    ew__image_resample(image, width, height, cells->stride, cells->view);
    for (size_t i = 0; i < EW__TINTS && cells->design.filters; i++) {
        const ew__image tint = {image->width, image->height, .light = image->tints[i]};

        if (tint.light)
            ew__image_resample(&tint, width, height, cells->stride, cells->tint_views[i]);
        else
            memset(cells->tint_views[i], 0, height * cells->stride * sizeof(float));
    }
}

static float passed(ew__colour filter, ew__colour light)
{
    return filter.red * light.red + filter.green * light.green + filter.blue * light.blue;
}

/* Turns a row's luminance, with the tints in `tint_rows`, into what the mosaic passes. An optical
 * low-pass filter spreads each point over two columns, so that fine detail is not taken for colour.
 */
static void filter_row(const ew__cells *cells, size_t y, float *row)
{
    const ew__cell_design *design = &cells->design;
    const float *red = cells->tint_rows[EW__RED_TINT], *blue = cells->tint_rows[EW__BLUE_TINT];
    ew__colour pair[2];
    float of_light[2], of_red[2], of_blue[2];

    design->filters(cells->chip, design->top + y, pair);
    for (size_t i = 0; i < 2; i++) {
        of_light[i] = passed(pair[i], ew__colour_of(0.5f, 0, 0));
        of_red[i] = passed(pair[i], ew__colour_of(0, 0.5f, 0));
        of_blue[i] = passed(pair[i], ew__colour_of(0, 0, 0.5f));
    }
    for (size_t x = design->width; x-- > 0;) {
        size_t left = x ? x - 1 : 0, side = (design->left + x) % 2;

        row[x] = of_light[side] * (row[left] + row[x]) + of_red[side] * (red[left] + red[x]) +
                 of_blue[side] * (blue[left] + blue[x]);
    }
}

static void place_row(const ew__cells *cells, const float *view, size_t shift, size_t blur,
                      float *row)
{
    size_t offset = cells->design.lens_offset;

    sweep_row(view, cells->design.width - offset, shift, blur, row + offset);
    for (size_t x = 0; x < offset; x++)
        row[x] = row[offset];
}

void ew__cells_look(ew__cells *cells, ew_time start)
{
    const ew__cell_design *design = &cells->design;
    const ew_scene *scene = cells->scene;
    size_t width = design->width - design->lens_offset;

    ew_chip_set_temperature(cells->chip, scene->celsius);
    if (cells->edition != scene->edition)
        resample_scene(cells, width);
    else if (scene->options.pan == 0)
        return;
    cells->edition = scene->edition;

    double speed = scene->options.pan * (double)width;
    double from = floor(speed * ew_time_seconds(start));
    double to = floor(speed * ew_time_seconds(ew_now(scene->sim)));
    double least = fmin(from, to);
    size_t shift = (size_t)(least - floor(least / (double)width) * (double)width) % width;
    size_t blur = (size_t)fmin(fabs(to - from) + 1, (double)width);

    for (size_t y = 0; y < design->height; y++) {
        size_t first = (design->top + y) * cells->stride + design->left;
        float *row = cells->response + first;

        place_row(cells, cells->view + y * cells->stride, shift, blur, row);
        if (design->filters) {
            for (size_t i = 0; i < EW__TINTS; i++)
                place_row(cells, cells->tint_views[i] + y * cells->stride, shift, blur,
                          cells->tint_rows[i]);
            filter_row(cells, y, row);
        }
        for (size_t x = 0; x < design->width; x++)
            row[x] = ew__greater(row[x], 0) * cells->gain[first + x];
    }
}

double ew__cells_warmth(const ew__cells *cells)
{
    return exp2((cells->scene->celsius - EW__ROOM_TEMPERATURE) / cells->doubling);
}

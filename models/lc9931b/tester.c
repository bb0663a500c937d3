/* The datasheet's six measurements, made as an engineer would: a thread changes the pattern, the
 * aperture and the temperature, lets a field go by, and reads whole frames off OUT. It knows
 * nothing of the sensor but its layout. */
#include "models/lc9931b/tester.h"

#include <edgewise/core.h>
#include <edgewise/margin.h>
#include <edgewise/number.h>
#include <math.h>

enum { IN, SAMPLE, READ, FIELD };

static const ew_pin pins[] = {
    [IN] = {0, "IN", EW_IN, "The sensor's output", EW_PIN_VOLTS | EW_PIN_PIXEL_RATE, .net = "OUT"},
    [SAMPLE] = {0, "SAMPLE", EW_IN, "Each fall samples IN", EW_PIN_PIXEL_RATE},
    [READ] = {0, "READ", EW_IN, "Rises as a field's first row is shifted out"},
    [FIELD] = {0, "FIELD", EW_IN, "High for the field that has the picture's top row"},
};

static const ew_figure figures[] = {
    [LUMINANCE] = {"luminance", "nt", EW_BOTH(1320), EW_DATASHEET, "of the pattern box", 1, 1e6},
    [APERTURE] = {"aperture", "", EW_BOTH(11), EW_DATASHEET, "F-number for sensitivity", 1, 100},
    [OPEN_APERTURE] = {"open-aperture", "", EW_BOTH(1.4), EW_ASSUMED, "the lens's widest", 1, 100},
    [FIRST_PIXEL] = {"first-pixel", "samples", EW_BOTH(27), EW_ASSUMED,
                     "from a row's shift to its first pixel after the dummies", 17, 55},
    [ZONE_1] = {"zone-1", "%", EW_BOTH(40), EW_ASSUMED, "of the width and height, in the centre", 0,
                100},
    [ZONE_2] = {"zone-2", "%", EW_BOTH(80), EW_ASSUMED, "likewise; zone III is the rest", 0, 100},
    [LINE_LENGTH] = {"line-length", "pixels", EW_BOTH(8), EW_ASSUMED,
                     "so many adjacent pixels make a line", 2, ROWS},
};

#define DATASHEET EW_ERROR, EW_DATASHEET, "LC9931B datasheet"
#define ASSUMED EW_WARNING, EW_ASSUMED, "LC9931B datasheet"

static const ew_rule_info rules[] = {
    [CHARACTERISTICS] = {"lc9931b.image-characteristics",
                         "The six image characteristics are within their limits", DATASHEET},
    [DEFECT_LIMITS] = {"lc9931b.defect-limits",
                       "There are at most 12 white and 8 black defects, and none of 60 mV",
                       DATASHEET},
    [WHITE_DEFECTS] = {"lc9931b.white-defects",
                       "Zones I, II and III have at most 2, 5 and 5 white defects at 45 °C",
                       ASSUMED},
    [BLACK_DEFECTS] = {"lc9931b.black-defects",
                       "Zones I, II and III have at most 2, 3 and 3 black defects", ASSUMED},
    [ADJACENT_DEFECTS] = {"lc9931b.adjacent-defects",
                          "No defects are side by side, and at most four are above each other",
                          DATASHEET},
    [DEFECT_LINES] = {"lc9931b.defect-lines", "No line of pixels is 10 mV out", ASSUMED},
    [READ_OUT] = {"sensor-tester.read-out", "Fields are read out until the tester is done",
                  EW_ERROR, EW_DERIVED, "LC9931B datasheet"},
};

enum { S, VF, VSAT, VFS, SM, VDRK, WHITE_COUNT, BLACK_COUNT };

/* The table's columns are shifted: 300 mV is taken as the least saturation. Its smear, 0.04 %, is
 * what the shift's speed gives any such sensor, so the limit is one more in its only digit. */
static const ew_measurement_info measurements[] = {
    [S] = {"lc9931b.sensitivity", "The signal at the centre, at F11", "V", 0.05, INFINITY},
    [VF] = {"lc9931b.fluctuation", "The spread of nine points, at F11", "%", 0, 15},
    [VSAT] = {"lc9931b.saturation", "The signal at the centre, with the lens open", "V", 0.3,
              INFINITY},
    [VFS] = {"lc9931b.saturation-fluctuation", "The spread along the centre trace", "%", 0, 20},
    [SM] = {"lc9931b.smear", "Above and below a bright patch a tenth of the picture high", "%",
            -INFINITY, 0.05},
    [VDRK] = {"lc9931b.dark", "The signal with no light, at 25 °C", "V", -INFINITY, 0.008},
    [WHITE_COUNT] = {"lc9931b.white-defect-count", "In all zones, at 45 °C", "defects"},
    [BLACK_COUNT] = {"lc9931b.black-defect-count", "In all zones, at 25 °C", "defects"},
};

enum {
    SAMPLES_PER_LINE = 455,
    BLANK_SAMPLES = 12, /* at the start of a row, before the horizontal clocks run */
    POINT = 16,         /* pixels each way in a measuring point */
    TRACE_POINT = 9,    /* pixels along a trace that a scope shows as one */
    SMEAR_FRAMES = 3,   /* averaged, as smear is a third of the noise */
    CENTRE_X = PICTURE_COLUMNS / 2,
    CENTRE_Y = PICTURE_ROWS / 2
};

static const double smear_signal = 0.25; /* volts; datasheet */

/* While no row is being read, samples are thrown away at this interval. */
static const ew_time longest_wait = EW_MS;

typedef struct tester {
    ew_chip *chip;
    ew_process *thread;
    ew_signal *const *pins;
    ew__tester_options options;
    ew_recorder *recorder;
    ew__frame lit, dark, saturated;
    bool measured; /* all six characteristics */
} tester;

/* A rectangle of the picture, counted from 0, and every `row_step`th row of it. */
typedef struct patch {
    size_t x, y, width, height, row_step;
} patch;

static double mean(const ew__frame *frame, patch area)
{
    double sum = 0;
    size_t count = 0;

    for (size_t y = area.y; y < area.y + area.height; y += area.row_step) {
        for (size_t x = area.x; x < area.x + area.width; x++, count++)
            sum += frame->level[BLACK_ABOVE + y][BLACK_BEFORE + x];
    }
    return sum / (double)count;
}

static patch point(size_t x, size_t y)
{
    return (patch){x - POINT / 2, y - POINT / 2, POINT, POINT, 1};
}

double ew__optical_black(const ew__frame *frame)
{
    return mean(frame, (patch){PICTURE_COLUMNS, 0, COLUMNS - BLACK_BEFORE - PICTURE_COLUMNS,
                               PICTURE_ROWS, 1});
}

static void add_trace(const tester *bench, const double *samples, float weight, float *row)
{
    const double *pixels = samples + ew_chip_int(bench->chip, FIRST_PIXEL, EW_NTSC);
    double blank = 0;

    for (size_t i = 0; i < BLANK_SAMPLES; i++)
        blank += samples[i] / BLANK_SAMPLES;
    for (size_t x = 0; x < COLUMNS; x++)
        row[x] += weight * (float)(blank - pixels[x]);
}

/* Adds the next field to `frame`, or with NULL lets it go by. */
static void read_field(tester *bench, ew__frame *frame, float weight)
{
    const ew_trigger first_row = {
        .signal = bench->pins[READ], .edge = EW_RISE, .timeout = longest_wait};
    uint64_t reads = ew_edges(bench->pins[READ], EW_RISE);
    size_t count = 0;

    while (ew_edges(bench->pins[READ], EW_RISE) == reads) {
        ew_recorder_take(bench->recorder, &count);
        ew_wait(bench->thread, &first_row);
    }
    ew_wait_edges(bench->thread, bench->pins[SAMPLE], EW_FALL, 1);
    ew_recorder_take(bench->recorder, &count);

    for (size_t y = ew_is_high(bench->pins[FIELD]) ? 0 : 1; y < ROWS; y += 2) {
        ew_wait_edges(bench->thread, bench->pins[SAMPLE], EW_FALL, SAMPLES_PER_LINE);

        const double *samples = ew_recorder_take(bench->recorder, &count);
        if (frame && count >= SAMPLES_PER_LINE)
            add_trace(bench, samples, weight, frame->level[y]);
    }
}

/* The first field after a change was partly exposed before it. */
static void capture(tester *bench, const char *pattern, double lux, unsigned frames,
                    ew__frame *frame)
{
    ew_scene_set_pattern(bench->options.scene, pattern);
    ew_scene_set_light(bench->options.scene, lux);
    if (frame)
        memset(frame, 0, sizeof *frame);
    read_field(bench, NULL, 0);
    for (unsigned field = 0; field < 2 * frames; field++)
        read_field(bench, frame, 1 / (float)frames);
}

/* The light on the sensor, through a lossless lens. */
static double lux_at(const tester *bench, size_t aperture)
{
    double f_number = figure(bench->chip, aperture);

    return M_PI * figure(bench->chip, LUMINANCE) / (4 * f_number * f_number);
}

static void record(const tester *bench, size_t index, double value)
{
    const ew_measurement_info *info = &measurements[index];
    ew_rule *rule = ew_chip_rule(bench->chip, CHARACTERISTICS);
    bool is_minimum = isinf(info->most);
    char legal[EW_SENTENCE_SIZE];
    const ew_violation violation = {.signals = {bench->pins[IN]},
                                    .effect = "The sensor is out of specification.",
                                    .legal = legal,
                                    .unit = info->unit,
                                    .measured = value,
                                    .limit = is_minimum ? info->least : info->most};

    ew_measure(ew_chip_measurement(bench->chip, index), value);
    if (info->most == 0)
        return;

    const ew_reading reading = {value, is_minimum ? info->least : -INFINITY, info->most,
                                .unit = info->unit};
    bool is_legal = ew_rule_judge(rule, &reading) != EW_ILLEGAL;
    snprintf(legal, sizeof legal, "The %s is %s.", is_minimum ? "minimum" : "maximum",
             ew_quantity_format(violation.limit, info->unit).text);
    if (!isfinite(value))
        ew_rule_fail(rule, &violation, "%s cannot be measured, as there is no signal", info->id);
    else if (!is_legal)
        ew_rule_fail(rule, &violation, "%s is %s", info->id,
                     ew_quantity_format(value, info->unit).text);
}

/* Procedures 1 and 2. Returns the sensitivity. */
static double measure_sensitivity(tester *bench)
{
    const ew__frame *frame = &bench->lit;
    ew_range levels = {INFINITY, -INFINITY};
    double sum = 0;

    capture(bench, "white", lux_at(bench, APERTURE), 1, &bench->lit);

    double black = ew__optical_black(frame);
    for (size_t i = 0; i < 9; i++) {
        patch ninth =
            point((2 * (i % 3) + 1) * PICTURE_COLUMNS / 6, (2 * (i / 3) + 1) * PICTURE_ROWS / 6);
        double level = mean(frame, ninth) - black;

        levels = (ew_range){fmin(levels.least, level), fmax(levels.most, level)};
        sum += level;
    }

    double sensitivity = mean(frame, point(CENTRE_X, CENTRE_Y)) - black;
    record(bench, S, sensitivity);
    record(bench, VF, 100 * (levels.most - levels.least) / fabs(sum / 9));
    return sensitivity;
}

/* Procedures 3 and 4. */
static void measure_saturation(tester *bench)
{
    const ew__frame *frame = &bench->saturated;
    ew_range levels = {INFINITY, -INFINITY};
    patch odd = point(CENTRE_X, CENTRE_Y);
    patch even = point(CENTRE_X, CENTRE_Y + 1);

    capture(bench, "white", lux_at(bench, OPEN_APERTURE), 1, &bench->saturated);

    double black = ew__optical_black(frame);
    odd.row_step = even.row_step = 2;
    record(bench, VSAT, fmin(mean(frame, odd), mean(frame, even)) - black);

    for (size_t x = 0; x + TRACE_POINT <= PICTURE_COLUMNS; x += TRACE_POINT) {
        double level = mean(frame, (patch){x, CENTRE_Y, TRACE_POINT, 1, 1}) - black;

        levels = (ew_range){fmin(levels.least, level), fmax(levels.most, level)};
    }
    record(bench, VFS, 100 * (levels.most - levels.least) / fabs((levels.most + levels.least) / 2));
}

/* Procedure 6. */
static void measure_dark(tester *bench)
{
    capture(bench, "black", 0, SMEAR_FRAMES, &bench->dark);
    record(bench, VDRK, mean(&bench->dark, (patch){0, 0, PICTURE_COLUMNS, PICTURE_ROWS, 1}));
}

/* The signal in the given rows of the bar, less the dark frame's. Its edges are left out. */
static double bar_level(const tester *bench, size_t y, size_t height)
{
    const size_t width = PICTURE_COLUMNS / 10 - 4;
    const patch bar = {CENTRE_X - width / 2, y, width, height, 1};

    return mean(&bench->lit, bar) - mean(&bench->dark, bar);
}

/* Procedure 5, which needs the dark frame. */
static void measure_smear(tester *bench, double sensitivity)
{
    const size_t lit_rows = PICTURE_ROWS / 10 - 6;
    const size_t other_rows = CENTRE_Y - PICTURE_ROWS / 20 - 4;
    double lux = lux_at(bench, APERTURE) * smear_signal / fabs(sensitivity);

    capture(bench, "spot", fmin(lux, lux_at(bench, OPEN_APERTURE)), SMEAR_FRAMES, &bench->lit);

    double signal = bar_level(bench, CENTRE_Y - lit_rows / 2, lit_rows);
    double smear = (bar_level(bench, 0, other_rows) +
                    bar_level(bench, PICTURE_ROWS - other_rows, other_rows)) /
                   2;
    record(bench, SM, 100 * smear / (signal - smear));
}

static void grade(tester *bench)
{
    unsigned white = 0;
    unsigned black = 0;

    ew_scene_set_temperature(bench->options.scene, WHITE_DEFECT_TEMPERATURE);
    capture(bench, "black", 0, 1, &bench->dark);
    ew__grade(bench->chip, &bench->dark, &bench->saturated, &white, &black);
    record(bench, WHITE_COUNT, white);
    record(bench, BLACK_COUNT, black);
}

static void test(ew_process *self, void *data)
{
    tester *bench = data;

    ew_scene_set_temperature(bench->options.scene, ROOM_TEMPERATURE);

    double sensitivity = measure_sensitivity(bench);
    measure_saturation(bench);
    measure_dark(bench);
    measure_smear(bench, sensitivity);
    bench->measured = true;
    grade(bench);

    /* A second frame lets the AGC settle. */
    ew_scene_set_temperature(bench->options.scene, bench->options.temperature);
    capture(bench, bench->options.pattern, bench->options.light, 2, NULL);
    ew_stop(ew_process_sim(self));
}

static bool has_stalled(const tester *bench, size_t pin, ew_edge edge)
{
    ew_time last = ew_last_edge(bench->pins[pin], edge);
    ew_time silence = ew_now(ew_chip_sim(bench->chip)) - (last == EW_NEVER ? 0 : last);
    const ew_violation violation = {.signals = {bench->pins[pin]},
                                    .effect = "The tester gives up, and ends the run."};

    if (silence < bench->options.patience)
        return false;
    ew_rule_fail(ew_chip_rule(bench->chip, READ_OUT), &violation,
                 "no field can be read out: %s has stood still for %s", pins[pin].name,
                 ew_time_format(silence).text);
    return true;
}

/* Without this, a fault that stops the read-out would make the run endless. */
static void watch_progress(ew_process *self, void *data)
{
    tester *bench = data;

    ew_rule_evaluated(ew_chip_rule(bench->chip, READ_OUT), ew_now(ew_process_sim(self)) > 0);
    if (has_stalled(bench, READ, EW_RISE) || has_stalled(bench, SAMPLE, EW_FALL))
        ew_stop(ew_process_sim(self));
    ew_next(self, &(ew_trigger){.signal = bench->pins[READ],
                                .edge = EW_RISE,
                                .timeout = bench->options.patience});
}

static void explain_unfinished(void *data)
{
    const tester *bench = data;

    if (!bench->measured)
        ew_rule_skip(ew_chip_rule(bench->chip, CHARACTERISTICS),
                     "the run ended before all six were measured");
}

static void make_tester(ew_chip *chip, ew_signal *const *pin)
{
    const ew__tester_options *options = ew_chip_data(chip);
    tester *bench = options ? ew_alloc(ew_chip_sim(chip), sizeof *bench) : NULL;

    if (!bench)
        return;
    bench->chip = chip;
    bench->pins = pin;
    bench->options = *options;
    bench->recorder = ew_recorder_new(pin[IN], pin[SAMPLE], EW_FALL);
    bench->thread = ew_thread_new(ew_chip_module(chip), "procedures", test, bench);
    ew_method_new(ew_chip_module(chip), "watch progress", watch_progress, bench);
    ew_on_finish(ew_chip_sim(chip), explain_unfinished, bench);
}

const ew_chip_type *ew__sensor_tester(void)
{
    static const ew_chip_type type = {
        .name = "sensor-tester",
        .description = "Measures and grades an LC9931B as its datasheet says",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .rules = rules,
        .rule_count = EW_COUNT(rules),
        .measurements = measurements,
        .measurement_count = EW_COUNT(measurements),
        .model = make_tester,
    };

    return &type;
}

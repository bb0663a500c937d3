/* Generic signal processors: sampling, clamp, AGC, gamma, white clip and pedestal, and then
 * blanking and sync. They take each line's samples as a block and play them in the next. The colour
 * one also has a separator and an encoder. */
#include "models/parts/part_timetable.h"
#include "models/parts/video/processor.h"

#include <edgewise/camera.h>
#include <edgewise/core.h>
#include <math.h>

static const ew_pin pins[] = {
    [IN] = {0, "IN", EW_IN, "The sensor's output, which falls with light",
            EW_PIN_VOLTS | EW_PIN_PIXEL_RATE, .net = "OUT"},
    [SAMPLE] = {0, "SAMPLE", EW_IN, "Each fall samples IN; it must run all the time",
                EW_PIN_PIXEL_RATE},
    [RESET_SAMPLE] = {0, "RESET-SAMPLE", EW_IN, "If used, each fall samples the level to subtract",
                      EW_PIN_PIXEL_RATE, EW_PULL_DOWN},
    [CLAMP] = {0, "CLAMP", EW_IN, "The samples taken while it is high are black"},
    [HOLD] = {0, "HOLD", EW_IN, "A sample taken while it is high repeats the one before", 0,
              EW_PULL_DOWN},
    [AGC] = {0, "AGC", EW_IN, "Low fixes the gain at 1", 0, EW_PULL_UP},
    [HD] = {0, "HD", EW_IN, "Its rise begins a line"},
    [CBLK] = {0, "CBLK", EW_IN, "Blanking, active low"},
    [CSYNC] = {0, "CSYNC", EW_IN, "Sync, active low"},
    [VIDEO] = {0, "VIDEO", EW_OUT, "Composite video, one line late, with blanking at 0 V",
               EW_PIN_VOLTS | EW_PIN_PIXEL_RATE},
    [IRIS] = {0, "IRIS", EW_OUT, "The last field's mean signal, before the AGC", EW_PIN_VOLTS},

    [SP1] = {0, "SP1", EW_IN, "Each fall samples an even column's pixel", EW_PIN_PIXEL_RATE},
    [SP2] = {0, "SP2", EW_IN, "Each fall samples an odd column's pixel", EW_PIN_PIXEL_RATE},
    [SE] = {0, "SE", EW_IN, "High for even columns; takes the colour carrier out of the luminance",
            EW_PIN_PIXEL_RATE},
    [BCP2] = {0, "BCP2", EW_IN, "While it is high, the colour difference is clamped to zero"},
    [HG1] = {0, "HG1", EW_IN, "In field 1: high in lines of red, low in lines of blue"},
    [HG2] = {0, "HG2", EW_IN, "The same in field 2"},
    [FI] = {0, "FI", EW_IN, "Low in field 1"},
    [FSC4] = {0, "4FSC", EW_IN, "Four times the subcarrier; VIDEO steps on both edges",
              EW_PIN_PIXEL_RATE},
    [SC1] = {0, "SC1", EW_IN, "Subcarrier at 180°, for the burst and for B-Y", EW_PIN_PIXEL_RATE},
    [SC2] = {0, "SC2", EW_IN, "Subcarrier at 90° or 270°, for R-Y", EW_PIN_PIXEL_RATE},
    [BF] = {0, "BF", EW_IN, "High for the burst"},
    [LSW] = {0, "LSW", EW_IN, "In PAL, puts the burst at 135° if low and 225° if high"},
    [ENCP] = {0, "ENCP", EW_IN, "Its fall balances the modulators, and belongs in blanking"},
};

static const ew_figure figures[] = {
    [FULL_SCALE] = {"full-scale", "V", EW_BOTH(0.24), EW_ASSUMED, "gives white at a gain of 1",
                    1e-3, 10},
    [AGC_PEAK] = {"agc-peak", "%", EW_BOTH(88), EW_ASSUMED, "the AGC keeps the peak below this"},
    [AGC_MEAN] = {"agc-mean", "%", EW_BOTH(50), EW_ASSUMED, "and the mean below this"},
    [LEAST_GAIN] = {"least-gain", "", EW_BOTH(0.7), EW_ASSUMED, "of the AGC", 1e-3, 1},
    [MOST_GAIN] = {"most-gain", "", EW_BOTH(4), EW_ASSUMED, "of the AGC", 1, 1000},
    [GAMMA] = {"gamma", "", EW_BOTH(0.45), EW_STANDARD, "1 is linear", 0.1, 4},
    [WHITE_CLIP] = {"white-clip", "%", EW_BOTH(100), EW_ASSUMED, "of the way from black to white",
                    0, 100},
    [PEDESTAL] = {"pedestal", "%", EW_BOTH(2), EW_ASSUMED, "lifts darkness above black", 0, 100},
    [SYNC_DEPTH] = {"sync-depth", "V", {0.286, 0.3}, EW_STANDARD, "below blanking"},
    [BLACK_LEVEL] = {"black-level", "V", {0.0536, 0}, EW_STANDARD, "above blanking"},
    [WHITE_LEVEL] = {"white-level", "V", {0.714, 0.7}, EW_STANDARD, "above blanking"},

    [BURST] = {"burst", "V", {0.286, 0.3}, EW_STANDARD, "peak to peak", 0, 10},
    [HOLD_OFFSET] = {"hold-offset", "V", EW_BOTH(0.01), EW_ASSUMED,
                     "between the samples of SP1 and SP2, which BCP2 removes", -1, 1},
    [IMBALANCE] = {"imbalance", "V", EW_BOTH(0.05), EW_ASSUMED,
                   "of each modulator, which ENCP removes", -1, 1},
    [CLAMP_DROOP] = {"clamp-droop", "%", EW_BOTH(2), EW_ASSUMED,
                     "that those two clamps lose in a line without their pulse", 0, 100},
};

enum { SIGNAL, GAIN };

static const ew_measurement_info measurements[] = {
    [SIGNAL] = {"video-processor.signal", "The sensor's mean signal in each field", "V",
                .curve = true},
    [GAIN] = {"video-processor.gain", "The gain in each field", "", .curve = true},
};

static const ew_rule_info signals = EW__PART_RULE(
    "video-processor.signals", "IN carries pixels, VIDEO carries sync, and IRIS the mean");

enum { MOST_HOLDS = LONGEST_LINE };

/* Where the gamma curve stops getting steeper towards black, as a share of full scale. */
static const double toe = 0.002;

/* Without HD, samples are thrown away at this interval so that they do not pile up. */
static const ew_time longest_wait = EW_MS;

typedef struct processor {
    ew_chip *chip;
    ew_signal *const *pins;
    ew_recorder *samples, *references;
    uint64_t taken; /* samples before this line */
    double sync_level, full_scale;

    span clamp, holds[MOST_HOLDS];
    size_t hold_count;
    bool holding;
    double black; /* the input's level in the dark */
    bool clamped;

    /* The line before: its signal, and the video that it gives. */
    float signal[LONGEST_LINE];
    double video[LONGEST_LINE];
    size_t length;
    bool converted;
    size_t shown_from; /* LONGEST_LINE if blanked */

    /* The field so far. */
    double sum, gain;
    double iris; /* as last written */
    float peaks[EW__BLOCK];
    uint64_t count, fields;

    double curve[CURVE_STEPS + 1];

    /* For colour; else NULL. */
    ew__separator *separator;
    ew__encoder *encoder;
    ew__colour_line *colours;
} processor;

static double figure(const processor *part, size_t index)
{
    return ew__processor_figure(part->chip, index);
}

static void draw_curve(processor *part)
{
    double gamma = figure(part, GAMMA);
    double pedestal = figure(part, PEDESTAL) / 100;
    double clip = figure(part, WHITE_CLIP) / 100;
    double black = figure(part, BLACK_LEVEL);
    double swing = figure(part, WHITE_LEVEL) - black;
    double foot = pow(toe, gamma);
    double height = pow(1 + toe, gamma) - foot;

    for (size_t step = 0; step <= CURVE_STEPS; step++) {
        double level = (pow((double)step / CURVE_STEPS + toe, gamma) - foot) / height;

        part->curve[step] = black + swing * fmin(pedestal + (1 - pedestal) * level, clip);
    }
}

static size_t samples_so_far(const processor *part)
{
    uint64_t count = ew_edges(part->pins[SAMPLE], EW_FALL) - part->taken;

    return count < LONGEST_LINE ? count : LONGEST_LINE;
}

/* Only the model knows the mean, so it judges that pin itself. */
static void judge_iris(const processor *part)
{
    ew_signal *pin = ew_chip_pin(part->chip, IRIS);
    ew_rule *rule = ew_rule_find(ew_chip_sim(part->chip), signals.id);

    ew_rule_evaluated(rule, 1);
    if (rule && ew_read_real(pin) != part->iris)
        ew_rule_fail(rule, &(ew_violation){.signals = {pin}},
                     "IRIS does not give the last field's mean signal");
}

/* The first field began at power-up and is short of light, so it is not judged. */
static void end_field(processor *part)
{
    double mean = part->sum / (double)part->count;
    float peak = 0;

    for (size_t i = 0; i < EW__BLOCK; i++)
        peak = ew__greater(peak, part->peaks[i]);
    memset(part->peaks, 0, sizeof part->peaks);
    part->sum = 0;
    part->count = 0;
    if (part->fields++ == 0)
        return;

    judge_iris(part);
    part->iris = mean;
    ew_write_real(part->pins[IRIS], mean);
    ew_measure(ew_chip_measurement(part->chip, SIGNAL), mean);
    ew_measure(ew_chip_measurement(part->chip, GAIN), part->gain);

    double excess = fmax(peak / figure(part, AGC_PEAK), mean / figure(part, AGC_MEAN)) * 100;
    double wanted = excess > 0 ? part->full_scale / excess : INFINITY;
    part->gain = ew_is_low(part->pins[AGC])
                     ? 1
                     : fmin(fmax(wanted, figure(part, LEAST_GAIN)), figure(part, MOST_GAIN));
}

/* Adds the part of the line that was shown to the field's mean and peak, in whole blocks. */
static void meter_line(processor *part)
{
    float sums[EW__BLOCK] = {0};
    float peaks[EW__BLOCK];

    memcpy(peaks, part->peaks, sizeof peaks);
    for (size_t x = part->shown_from; x + EW__BLOCK <= part->length; x += EW__BLOCK) {
        for (size_t i = 0; i < EW__BLOCK; i++) {
            sums[i] += part->signal[x + i];
            peaks[i] = ew__greater(peaks[i], part->signal[x + i]);
        }
        part->count += EW__BLOCK;
    }
    memcpy(part->peaks, peaks, sizeof peaks);
    for (size_t i = 0; i < EW__BLOCK; i++)
        part->sum += sums[i];
}

/* Two loops, so that the first is vectorised without reading past the samples. */
static void subtract(float *restrict signal, const double *restrict samples,
                     const double *restrict references, double black, size_t count)
{
    size_t whole = count / EW__BLOCK * EW__BLOCK;

    for (size_t x = 0; x < whole; x++)
        signal[x] = (float)(references[x] - samples[x] - black);
    for (size_t x = whole; x < count; x++)
        signal[x] = (float)(references[x] - samples[x] - black);
}

static void clamp(processor *part, const double *samples, const double *references)
{
    size_t end = part->clamp.to < part->length ? part->clamp.to : part->length;
    double sum = 0;

    if (part->clamp.from >= end && !part->clamped && part->length > 0) {
        part->clamp.from = part->length - 1;
        end = part->length;
    }
    if (part->clamp.from >= end)
        return;
    for (size_t x = part->clamp.from; x < end; x++)
        sum += references[x] - samples[x];
    part->black = sum / (double)(end - part->clamp.from);
    part->clamped = true;
}

static void take_line(processor *part)
{
    static const double no_references[LONGEST_LINE];
    size_t count = 0;
    size_t reference_count = 0;
    const double *samples = ew_recorder_take(part->samples, &count);
    const double *references = ew_recorder_take(part->references, &reference_count);

    part->taken += count;
    if (reference_count > 0 && reference_count < count)
        count = reference_count;
    if (reference_count == 0)
        references = no_references;
    part->length = count < LONGEST_LINE ? count : LONGEST_LINE;
    clamp(part, samples, references);
    subtract(part->signal, samples, references, part->black, part->length);
    if (part->separator)
        ew__separate(part->separator, &(ew__sampled_line){references, part->black, part->length},
                     part->signal, part->colours);

    for (const span *hold = part->holds; hold < part->holds + part->hold_count; hold++) {
        for (size_t x = hold->from ? hold->from : 1; x < hold->to && x < part->length; x++)
            part->signal[x] = part->signal[x - 1];
    }
}

static void begin_line(processor *part)
{
    if (part->shown_from < LONGEST_LINE)
        meter_line(part);
    else if (part->count > 0)
        end_field(part);
    take_line(part);
    part->converted = false;
    part->shown_from = LONGEST_LINE;
    part->clamp = (span){0, ew_is_high(part->pins[CLAMP]) ? LONGEST_LINE : 0};
    part->hold_count = 0;
    part->holding = false;
}

static void convert_line(processor *part)
{
    float scale = (float)(part->gain / part->full_scale * CURVE_STEPS);

    part->converted = true;
    if (part->encoder) {
        ew__encoder_load(part->encoder, part->signal, part->colours, scale, part->curve);
        return;
    }
    for (size_t x = 0; x < part->length; x += EW__BLOCK) {
        int steps[EW__BLOCK];

        for (size_t i = 0; i < EW__BLOCK; i++) {
            float step = part->signal[x + i] * scale + 0.5f;

            steps[i] = (int)ew__lesser(ew__greater(step, 0), CURVE_STEPS);
        }
        for (size_t i = 0; i < EW__BLOCK; i++)
            part->video[x + i] = part->curve[steps[i]];
    }
}

static void drive_video(processor *part)
{
    ew_signal *video = part->pins[VIDEO];

    if (ew_is_low(part->pins[CSYNC])) {
        ew_write_real(video, part->sync_level);
        return;
    }

    size_t next = ew_is_low(part->pins[CBLK]) ? LONGEST_LINE : samples_so_far(part);
    if (next >= part->length) {
        if (part->encoder)
            ew__encode_blanking(part->encoder);
        else
            ew_write_real(video, 0);
        return;
    }
    if (!part->converted)
        convert_line(part);
    if (next < part->shown_from)
        part->shown_from = next;
    if (part->encoder)
        ew__encode_picture(part->encoder, next);
    else
        ew_play(video, part->pins[SAMPLE], EW_FALL, part->video + next, part->length - next);
}

static void note_hold(processor *part)
{
    bool high = ew_is_high(part->pins[HOLD]);

    if (high && !part->holding && part->hold_count < MOST_HOLDS)
        part->holds[part->hold_count++] = (span){samples_so_far(part), LONGEST_LINE};
    else if (!high && part->holding)
        part->holds[part->hold_count - 1].to = samples_so_far(part);
    part->holding = high;
}

static void process(ew_process *self, void *data)
{
    processor *part = data;
    ew_signal *const *pin = part->pins;
    bool new_line = ew_had_edge(pin[HD], EW_RISE);

    (void)self;
    if (new_line)
        begin_line(part);
    if (ew_had_edge(pin[CLAMP], EW_RISE))
        part->clamp = (span){samples_so_far(part), LONGEST_LINE};
    else if (ew_had_edge(pin[CLAMP], EW_FALL))
        part->clamp.to = samples_so_far(part);
    note_hold(part);
    if (part->separator) {
        ew__separator_follow(part->separator, samples_so_far(part));
        ew__encoder_follow(part->encoder, samples_so_far(part));
    }
    if ((part->encoder && ew_had_edge(pin[BF], EW_CHANGE)) || ew_had_edge(pin[CBLK], EW_CHANGE) ||
        ew_had_edge(pin[CSYNC], EW_CHANGE) ||
        (new_line && !ew_is_low(pin[CBLK]) && !ew_had_edge(pin[CBLK], EW_CHANGE)))
        drive_video(part);
}

static void discard_stale_samples(ew_process *self, void *data)
{
    processor *part = data;
    ew_time line = ew_last_edge(part->pins[HD], EW_RISE);
    ew_time now = ew_now(ew_chip_sim(part->chip));

    if (now > longest_wait && (line == EW_NEVER || now - line > longest_wait)) {
        take_line(part);
        part->length = 0;
    }
    ew_next_time(self, longest_wait);
}

static void add_colour(processor *part, ew_process *method)
{
    part->separator = ew__separator_new(part->chip, part->pins);
    part->encoder = ew__encoder_new(part->chip, part->pins);
    part->colours = ew_alloc(ew_chip_sim(part->chip), sizeof *part->colours);
    ew_sensitive(method, part->pins[BCP2], EW_CHANGE);
    ew_sensitive(method, part->pins[ENCP], EW_FALL);
    ew_sensitive(method, part->pins[BF], EW_CHANGE);
}

static void make_processor(ew_chip *chip, ew_signal *const *pin)
{
    ew_module *module = ew_chip_module(chip);
    processor *part = ew_alloc(ew_chip_sim(chip), sizeof *part);

    if (!part)
        return;
    part->chip = chip;
    part->pins = pin;
    part->samples = ew_recorder_new(pin[IN], pin[SAMPLE], EW_FALL);
    part->references = ew_recorder_new(pin[IN], pin[RESET_SAMPLE], EW_FALL);
    part->sync_level = -figure(part, SYNC_DEPTH);
    part->full_scale = figure(part, FULL_SCALE);
    part->shown_from = LONGEST_LINE;
    part->gain = 1;
    draw_curve(part);

    ew_process *method = ew_method_on(module, "process", process, part, pin[HD], EW_RISE);
    ew_sensitive(method, pin[CLAMP], EW_CHANGE);
    ew_sensitive(method, pin[HOLD], EW_CHANGE);
    ew_sensitive(method, pin[CBLK], EW_CHANGE);
    ew_sensitive(method, pin[CSYNC], EW_CHANGE);
    if (ew_chip_get_type(chip) == ew_colour_processor())
        add_colour(part, method);
    ew_method_new(module, "discard stale samples", discard_stale_samples, part);
}

static void write_signals(ew_timetable *table, ew_chip *chip, void *data)
{
    enum { LINES = 64 };      /* more than field blanking */
    const double lag = 10e-9; /* assumed: a tenth of a pixel */
    const ew_timing rows[] = {
        {EW_TALLY(&signals, EW_RISE_OF(HD), EW_CHANGE_OF(IN), 1, INFINITY), .cycles = LINES,
         .effect = "The picture is black."},
        {EW_AT(&signals, EW_FALL_OF(CSYNC), EW_CHANGE_OF(VIDEO), 0, lag),
         .effect = "A receiver cannot lock to it."},
        {EW_AT(&signals, EW_CHANGE_OF(IRIS), EW_RISE_OF(HD), 0, lag)},
    };

    (void)chip;
    (void)data;
    ew_timetable_add(table, rows, EW_COUNT(rows));
}

/* A measured voltage always changes, so a capture would prove nothing. */
static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    if (ew_chip_has_model(chip))
        ew__watch_part(chip, write_signals);
    if (ew_chip_get_type(chip) == ew_colour_processor())
        ew__watch_colour_inputs(chip);
}

const ew_chip_type *ew_video_processor(void)
{
    static const ew_chip_type type = {
        .name = "video-processor",
        .description = "Generic signal processor: clamp, AGC, gamma, white clip, pedestal and sync",
        .pins = pins,
        .pin_count = MONOCHROME_PINS,
        .figures = figures,
        .figure_count = MONOCHROME_FIGURES,
        .measurements = measurements,
        .measurement_count = EW_COUNT(measurements),
        .model = make_processor,
        .monitor = watch_outputs,
    };

    return &type;
}

const ew_chip_type *ew_colour_processor(void)
{
    static const ew_chip_type type = {
        .name = "colour-processor",
        .description = "Generic signal processor with colour separation and an NTSC or PAL encoder",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .rules = ew__colour_rules,
        .rule_count = COLOUR_RULES,
        .measurements = measurements,
        .measurement_count = EW_COUNT(measurements),
        .model = make_processor,
        .monitor = watch_outputs,
    };

    return &type;
}

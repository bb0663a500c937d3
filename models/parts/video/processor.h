/* The rows of the video processors' tables, and the stages that the colour one adds. */
#ifndef EDGEWISE_PARTS_PROCESSOR_H
#define EDGEWISE_PARTS_PROCESSOR_H

#include "models/parts/sensor/rows.h"

#include <edgewise/chip.h>

/* clang-format off */
enum {
    IN, SAMPLE, RESET_SAMPLE, CLAMP, HOLD, AGC, HD, CBLK, CSYNC, VIDEO, IRIS,
    MONOCHROME_PINS,
    SP1 = MONOCHROME_PINS, SP2, SE, BCP2, HG1, HG2, FI, FSC4, SC1, SC2, BF, LSW, ENCP
};

enum {
    FULL_SCALE, AGC_PEAK, AGC_MEAN, LEAST_GAIN, MOST_GAIN, GAMMA, WHITE_CLIP, PEDESTAL,
    SYNC_DEPTH, BLACK_LEVEL, WHITE_LEVEL,
    MONOCHROME_FIGURES,
    BURST = MONOCHROME_FIGURES, HOLD_OFFSET, IMBALANCE, CLAMP_DROOP
};
/* clang-format on */

enum { LONGEST_LINE = 2048, CURVE_STEPS = 4095 };

static inline double ew__processor_figure(const ew_chip *chip, size_t figure)
{
    return ew_chip_figure(chip, figure, ew_chip_standard(chip));
}

/* Samples of a line: `from` up to but not including `to`. */
typedef struct span {
    size_t from, to;
} span;

/* A line's signal is each of `references`, less its sample and `black`. */
typedef struct ew__sampled_line {
    const double *references;
    double black;
    size_t length;
} ew__sampled_line;

/* Red and blue less green, in the volts of the signal. */
typedef struct ew__colour_line {
    float red[LONGEST_LINE], blue[LONGEST_LINE];
    size_t length;
    double pixel; /* its period, in seconds */
} ew__colour_line;

/* The shares of red and of blue in the mosaic's luminance; the rest is green. */
#define EW__MOSAIC_SHARE 0.2f

/* Filters a line in place: three passes of 1, 2, 1 leave about a tenth of the pixel rate. */
void ew__low_pass(float *line, size_t length);

typedef struct ew__separator ew__separator;

ew__separator *ew__separator_new(ew_chip *chip, ew_signal *const *pins);

/* For each delta in which BCP2 may have changed, with the samples so far in this line. */
void ew__separator_follow(ew__separator *separator, size_t position);

/* As a line ends: renews the colour difference that it carried, and leaves luminance in `signal`.
 */
void ew__separate(ew__separator *separator, const ew__sampled_line *line, float *signal,
                  ew__colour_line *colours);

typedef struct ew__encoder ew__encoder;

ew__encoder *ew__encoder_new(ew_chip *chip, ew_signal *const *pins);

/* As ew__separator_follow(), for HD and ENCP. */
void ew__encoder_follow(ew__encoder *encoder, size_t position);

/* Takes a line. Each primary, times `scale`, is a step of `curve`, which gives its volts. */
void ew__encoder_load(ew__encoder *encoder, const float *luminance, const ew__colour_line *colours,
                      float scale, const double *curve);

/* These drive VIDEO from now on, with the burst if BF is high. `next` is the pixel that is due. */
void ew__encode_blanking(ew__encoder *encoder);
void ew__encode_picture(ew__encoder *encoder, size_t next);

/* The rules for the pulses that colour needs, and their monitor. */
enum { COLOUR_RULES = 6 };
extern const ew_rule_info ew__colour_rules[COLOUR_RULES];

void ew__watch_colour_inputs(ew_chip *chip);

#endif

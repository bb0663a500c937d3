/* The NTSC and PAL encoder. It forms the primaries, corrects their gamma, and modulates the colour
 * differences on sine waves that have the phases of SC1 and SC2. VIDEO takes eight steps in each of
 * their cycles. In PAL the sync generator switches SC2, so only the burst is switched here. */
#include "models/parts/video/processor.h"

#include <edgewise/core.h>
#include <edgewise/tv.h>
#include <math.h>

enum { U, V, AXES };
enum { STEPS = 8, MOST_STEPS = 4096, BURST_STEPS = 32 * STEPS };

/* From CCIR Report 624-4: the shares of luminance, and the weights of B-Y and R-Y. */
static const float red_share = 0.299f, green_share = 0.587f, blue_share = 0.114f;
static const float u_weight = 0.493f, v_weight = 0.877f;

struct ew__encoder {
    ew_sim *sim;
    ew_signal *const *pins;
    bool pal;
    double step; /* in seconds */
    float burst, imbalance, clamp_kept;

    float clamped[AXES]; /* what the clamp takes off each modulator's input */
    bool was_clamped;    /* in this line */

    size_t length;
    double pixel;
    float luma[LONGEST_LINE + 1], chroma[AXES][LONGEST_LINE];
    double video[MOST_STEPS];
};

/* A cycle of each axis, from the next step on, and what is added to it whatever the picture. */
typedef struct carriers {
    float axes[AXES][STEPS], constant[STEPS];
} carriers;

void ew__encoder_load(ew__encoder *encoder, const float *luminance, const ew__colour_line *colours,
                      float scale, const double *curve)
{
    encoder->length = colours->length;
    encoder->pixel = colours->pixel;
    for (size_t x = 0; x < colours->length; x += EW__BLOCK) {
        int steps[3][EW__BLOCK];
        float volts[3][EW__BLOCK];

        for (size_t i = 0; i < EW__BLOCK; i++) {
            float red = colours->red[x + i] * scale, blue = colours->blue[x + i] * scale;
            float green = luminance[x + i] * scale - EW__MOSAIC_SHARE * (red + blue) + 0.5f;

            steps[0][i] = (int)ew__lesser(ew__greater(green + red, 0), CURVE_STEPS);
            steps[1][i] = (int)ew__lesser(ew__greater(green, 0), CURVE_STEPS);
            steps[2][i] = (int)ew__lesser(ew__greater(green + blue, 0), CURVE_STEPS);
        }
        for (size_t primary = 0; primary < 3; primary++) {
            for (size_t i = 0; i < EW__BLOCK; i++)
                volts[primary][i] = (float)curve[steps[primary][i]];
        }
        for (size_t i = 0; i < EW__BLOCK; i++) {
            float luma =
                red_share * volts[0][i] + green_share * volts[1][i] + blue_share * volts[2][i];

            encoder->luma[x + i] = luma;
            encoder->chroma[U][x + i] = u_weight * (volts[2][i] - luma);
            encoder->chroma[V][x + i] = v_weight * (volts[0][i] - luma);
        }
    }
    encoder->luma[colours->length] = encoder->luma[colours->length - 1];
    ew__low_pass(encoder->chroma[U], colours->length);
    ew__low_pass(encoder->chroma[V], colours->length);
}

static double seconds_since(const ew__encoder *encoder, size_t pin, ew_edge edge)
{
    ew_time then = ew_last_edge(encoder->pins[pin], edge);

    return then == EW_NEVER ? INFINITY : ew_time_seconds(ew_now(encoder->sim) - then);
}

/* From now to the middle of the next step, or INFINITY if 4FSC has stopped. */
static double until_next_step(const ew__encoder *encoder)
{
    double since = seconds_since(encoder, FSC4, EW_CHANGE);

    return since < STEPS * encoder->step ? 1.5 * encoder->step - since : INFINITY;
}

/* The sine wave that rises with a pin, or nothing if that has stopped. */
static void follow_carrier(const ew__encoder *encoder, size_t pin, double ahead, float *wave)
{
    double cycles = (seconds_since(encoder, pin, EW_RISE) + ahead) / (STEPS * encoder->step);
    double sine = cycles < 2 ? sin(2 * M_PI * cycles) : 0;
    double cosine = cycles < 2 ? cos(2 * M_PI * cycles) : 0;

    for (size_t i = 0; i < STEPS; i++) {
        double next = (sine + cosine) * M_SQRT1_2;

        wave[i] = (float)sine;
        cosine = (cosine - sine) * M_SQRT1_2;
        sine = next;
    }
}

/* SC1 is at 180°, so B-Y has its inverse. A quarter of a cycle earlier, it was at 90°. */
static carriers find_carriers(const ew__encoder *encoder, double ahead)
{
    float burst = ew_is_high(encoder->pins[BF]) ? encoder->burst : 0;
    float swing = !encoder->pal ? 0 : ew_is_high(encoder->pins[LSW]) ? -burst : burst;
    float sc1[STEPS];
    carriers waves;

    follow_carrier(encoder, SC1, ahead, sc1);
    follow_carrier(encoder, SC2, ahead, waves.axes[V]);
    for (size_t i = 0; i < STEPS; i++) {
        waves.axes[U][i] = -sc1[i];
        waves.constant[i] = burst * sc1[i] + swing * sc1[(i + STEPS - STEPS / 4) % STEPS];
    }
    return waves;
}

void ew__encode_blanking(ew__encoder *encoder)
{
    double ahead = ew_is_high(encoder->pins[BF]) ? until_next_step(encoder) : INFINITY;

    if (isinf(ahead)) {
        ew_write_real(encoder->pins[VIDEO], 0);
        return;
    }

    const carriers waves = find_carriers(encoder, ahead);

    for (size_t i = 0; i < BURST_STEPS; i++)
        encoder->video[i] = waves.constant[i % STEPS];
    encoder->video[BURST_STEPS] = 0;
    ew_play(encoder->pins[VIDEO], encoder->pins[FSC4], EW_CHANGE, encoder->video, BURST_STEPS + 1);
}

/* Draws steps from a place in the line, in pixels, to its end. Returns how many. */
static size_t modulate(ew__encoder *encoder, const carriers *waves, double place)
{
    enum { FRACTION_BITS = 20, ONE = 1 << FRACTION_BITS };
    const float *luma = encoder->luma, *u = encoder->chroma[U], *v = encoder->chroma[V];
    uint64_t at = (uint64_t)(place * ONE), end = (uint64_t)encoder->length * ONE;
    uint64_t stride = (uint64_t)(fmin(encoder->step / encoder->pixel, LONGEST_LINE) * ONE);
    size_t count = 0;

    for (; at < end && count < MOST_STEPS; at += stride, count++) {
        size_t x = at / ONE, phase = count % STEPS;
        float onward = (float)(int)(at % ONE) / ONE;

        encoder->video[count] = luma[x] + onward * (luma[x + 1] - luma[x]) +
                                waves->constant[phase] + u[x] * waves->axes[U][phase] +
                                v[x] * waves->axes[V][phase];
    }
    return count;
}

/* Without 4FSC there is no colour, and the luminance steps with the pixels. */
static void play_luminance(ew__encoder *encoder, size_t next)
{
    for (size_t x = next; x < encoder->length; x++)
        encoder->video[x - next] = encoder->luma[x];
    ew_play(encoder->pins[VIDEO], encoder->pins[SAMPLE], EW_FALL, encoder->video,
            encoder->length - next);
}

void ew__encode_picture(ew__encoder *encoder, size_t next)
{
    double ahead = until_next_step(encoder);

    if (isinf(ahead)) {
        play_luminance(encoder, next);
        return;
    }

    carriers waves = find_carriers(encoder, ahead);
    double into_pixel = fmin((seconds_since(encoder, SAMPLE, EW_FALL) + ahead) / encoder->pixel, 2);

    for (size_t axis = 0; axis < AXES; axis++) {
        for (size_t i = 0; i < STEPS; i++)
            waves.constant[i] +=
                (encoder->imbalance - encoder->clamped[axis]) * waves.axes[axis][i];
    }
    ew_play(encoder->pins[VIDEO], encoder->pins[FSC4], EW_CHANGE, encoder->video,
            modulate(encoder, &waves, fmax((double)next - 1 + into_pixel, 0)));
}

/* The clamp takes whatever colour it meets for none. */
void ew__encoder_follow(ew__encoder *encoder, size_t position)
{
    if (ew_had_edge(encoder->pins[HD], EW_RISE)) {
        for (size_t axis = 0; axis < AXES && !encoder->was_clamped; axis++)
            encoder->clamped[axis] *= encoder->clamp_kept;
        encoder->was_clamped = false;
    }
    if (ew_had_edge(encoder->pins[ENCP], EW_FALL)) {
        bool shown = !ew_is_low(encoder->pins[CBLK]) && position < encoder->length;

        for (size_t axis = 0; axis < AXES; axis++)
            encoder->clamped[axis] =
                encoder->imbalance + (shown ? encoder->chroma[axis][position] : 0);
        encoder->was_clamped = true;
    }
}

ew__encoder *ew__encoder_new(ew_chip *chip, ew_signal *const *pins)
{
    ew__encoder *part = ew_alloc(ew_chip_sim(chip), sizeof *part);
    ew_standard standard = ew_chip_standard(chip);

    if (!part)
        return NULL;
    part->sim = ew_chip_sim(chip);
    part->pins = pins;
    part->pal = standard == EW_PAL;
    part->step = 1 / (STEPS * ew_frequency_hz(ew_tv_of(standard)->subcarrier));
    part->burst = (float)(ew__processor_figure(chip, BURST) / 2 * (part->pal ? M_SQRT1_2 : 1));
    part->imbalance = (float)ew__processor_figure(chip, IMBALANCE);
    part->clamp_kept = (float)(1 - ew__processor_figure(chip, CLAMP_DROOP) / 100);
    return part;
}

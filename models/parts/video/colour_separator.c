/* Colour separation. Under the mosaic, a line's pixels swing about its luminance by one colour
 * difference. SP1's samples less SP2's give that difference, the line index says which it is, and a
 * line's delay supplies the other. SE puts it back on its carrier, to cancel the swing. */
#include "models/parts/video/processor.h"

#include <edgewise/core.h>
#include <math.h>

/* The swing either way, for each volt of red or blue less green. */
static const float swing_per_volt = EW__MOSAIC_SHARE;

/* The share of its error that the clamp removes in a line, which averages out noise. */
static const float clamp_speed = 0.125f;

struct ew__separator {
    ew_sim *sim;
    ew_signal *const *pins;
    ew_recorder *samples[2]; /* of SP1 and SP2 */
    float hold_offset, clamp_kept;

    ew_time line_began;
    uint64_t se_changes; /* before this line */
    span window;         /* of BCP2 */
    float clamped;       /* the swing in the dark */

    float swing[LONGEST_LINE];
};

static void smooth(float *restrict out, const float *restrict in, size_t length)
{
    for (size_t x = 0; x < ew__padded(length); x++)
        out[x] = 0.25f * (in[x] + in[x + 2]) + 0.5f * in[x + 1];
}

void ew__low_pass(float *line, size_t length)
{
    enum { PASSES = 3, ROOM = LONGEST_LINE + 3 * EW__BLOCK };
    float a[ROOM], b[ROOM];

    if (length <= PASSES)
        return;
    memcpy(a + PASSES, line, length * sizeof *line);
    memset(a + PASSES + length, 0, (2 * EW__BLOCK + PASSES) * sizeof *a);
    for (size_t i = 1; i <= PASSES; i++) {
        a[PASSES - i] = line[i];
        a[PASSES + length - 1 + i] = line[length - 1 - i];
    }
    smooth(b, a, length + 2 * PASSES);
    memset(b + ew__padded(length + 2 * PASSES), 0, 2 * sizeof *b);
    smooth(a, b, length + PASSES + 1);
    smooth(line, a, length);
}

/* A pin's level at a recent time, after which it has changed at most once. */
static bool was_high(ew_signal *pin, ew_time time)
{
    ew_time changed = ew_last_edge(pin, EW_CHANGE);

    return changed != EW_NEVER && changed >= time ? ew_is_low(pin) : ew_is_high(pin);
}

/* How many pixels have begun since a pin last fell. FCDS begins each, or else FS ends it. */
static size_t pixels_since_fall(const ew__separator *part, ew_signal *pin, double pixel)
{
    ew_time fell = ew_last_edge(pin, EW_FALL);
    ew_time clamped = ew_last_edge(part->pins[RESET_SAMPLE], EW_FALL);
    ew_time sampled = ew_last_edge(part->pins[SAMPLE], EW_FALL);
    bool has_reference = clamped != EW_NEVER && clamped >= part->line_began;
    double began = has_reference ? ew_time_seconds(clamped) : ew_time_seconds(sampled) - pixel / 2;

    return (size_t)fmin(fmax(ceil((began - ew_time_seconds(fell)) / pixel), 0), LONGEST_LINE);
}

/* Adds the samples of SP1, or takes away those of SP2, each in the place of its pixel. They are
 * counted back from the last, and have the same reset level taken off as that pixel. */
static void add_samples(ew__separator *part, size_t channel, const ew__sampled_line *line,
                        double pixel)
{
    size_t count = 0;
    const double *samples = ew_recorder_take(part->samples[channel], &count);
    size_t since = count ? pixels_since_fall(part, part->pins[SP1 + channel], pixel) : line->length;

    if (since >= line->length)
        return;

    size_t end = line->length - since;
    size_t step = 2 * end > 3 * count ? 2 : 1;
    double black = line->black - (channel ? 0 : part->hold_offset);
    float weight = (channel ? -0.5f : 0.5f) * (float)step;

    for (size_t back = 0; back < count && back * step < end; back++) {
        size_t x = end - 1 - back * step;

        part->swing[x] += weight * (float)(line->references[x] - samples[count - 1 - back] - black);
    }
}

static void clamp_swing(ew__separator *part, size_t length)
{
    size_t end = part->window.to < length ? part->window.to : length;
    float sum = 0;

    for (size_t x = part->window.from; x < end; x++)
        sum += part->swing[x];
    if (part->window.from < end)
        part->clamped += clamp_speed * (sum / (float)(end - part->window.from) - part->clamped);
    else
        part->clamped *= part->clamp_kept;
    for (size_t x = 0; x < ew__padded(length); x++)
        part->swing[x] -= part->clamped;
    part->window = (span){0, ew_is_high(part->pins[BCP2]) ? LONGEST_LINE : 0};
}

static void cancel_swing(ew__separator *part, float *signal, size_t length)
{
    ew_signal *se = part->pins[SE];
    uint64_t changes = ew_edges(se, EW_CHANGE);
    float last = was_high(se, ew_last_edge(part->pins[SAMPLE], EW_FALL)) ? 1 : -1;
    float before = changes - part->se_changes > length / 2 ? -last : last;
    const float signs[] = {length % 2 ? last : before, length % 2 ? before : last};

    part->se_changes = changes;
    for (size_t x = 0; x < ew__padded(length); x += 2) {
        signal[x] -= signs[0] * part->swing[x];
        signal[x + 1] -= signs[1] * part->swing[x + 1];
    }
}

void ew__separate(ew__separator *separator, const ew__sampled_line *line, float *signal,
                  ew__colour_line *colours)
{
    ew_signal *const *pins = separator->pins;
    ew_time now = ew_now(separator->sim);
    bool red = was_high(pins[was_high(pins[FI], now) ? HG2 : HG1], now);
    float *difference = red ? colours->red : colours->blue;
    float scale = (red ? 1 : -1) / swing_per_volt;

    colours->length = line->length;
    if (line->length > 0 && now > separator->line_began)
        colours->pixel = ew_time_seconds(now - separator->line_began) / (double)line->length;
    memset(separator->swing, 0, ew__padded(line->length) * sizeof *separator->swing);
    add_samples(separator, 0, line, colours->pixel);
    add_samples(separator, 1, line, colours->pixel);
    ew__low_pass(separator->swing, line->length);
    clamp_swing(separator, line->length);
    cancel_swing(separator, signal, line->length);
    for (size_t x = 0; x < ew__padded(line->length); x++)
        difference[x] = scale * separator->swing[x];
    separator->line_began = now;
}

void ew__separator_follow(ew__separator *separator, size_t position)
{
    if (ew_had_edge(separator->pins[BCP2], EW_RISE))
        separator->window = (span){position, LONGEST_LINE};
    else if (ew_had_edge(separator->pins[BCP2], EW_FALL))
        separator->window.to = position;
}

ew__separator *ew__separator_new(ew_chip *chip, ew_signal *const *pins)
{
    ew_sim *sim = ew_chip_sim(chip);
    ew__separator *part = ew_alloc(sim, sizeof *part);

    if (!part)
        return NULL;
    part->sim = sim;
    part->pins = pins;
    part->samples[0] = ew_recorder_new(pins[IN], pins[SP1], EW_FALL);
    part->samples[1] = ew_recorder_new(pins[IN], pins[SP2], EW_FALL);
    part->hold_offset = (float)ew__processor_figure(chip, HOLD_OFFSET);
    part->clamp_kept = (float)(1 - ew__processor_figure(chip, CLAMP_DROOP) / 100);
    return part;
}

/* The colour decoder. It demodulates with a free oscillator, and then turns each line's result by
 * the phase of the bursts around it. PAL's R-Y is switched as the burst swings, and averaged with
 * the line before, as by a delay line. A line that has no bursts near it stays grey. */
#include "models/tv/colour_decoder.h"

#include <complex.h>
#include <edgewise/core.h>
#include <math.h>

/* Samples in a cycle of the subcarrier. So many keep the steps of a sampled signal from aliasing
 * into the colour; they are filtered down to four. */
enum { FINE = 16, COARSE = 4, THINNING = FINE / COARSE };

/* Of coarse samples, in either standard. */
enum { MOST_IN_LINE = 1152 };

/* Assumed: lines on either side whose bursts set a line's phase, and the least burst in volts. */
enum { NEIGHBOURS = 3 };
static const float least_burst = 0.03f;

/* From CCIR Report 624-4: the shares of luminance, and the weights of B-Y and R-Y. */
static const float red_share = 0.299f, green_share = 0.587f, blue_share = 0.114f;
static const float u_weight = 0.493f, v_weight = 0.877f;

typedef struct kept_line {
    bool is_kept;
    double place; /* of 0H, in coarse samples since the decoder was turned on */
    double start; /* 0H, in coarse samples from the first, which begins a cycle */
    float complex burst;
    float *samples; /* coarse */
} kept_line;

struct ew__colour_decoder {
    ew_sim *sim;
    ew__screen_layout layout;
    ew_frequency rate; /* of fine samples */
    size_t length;     /* coarse samples that are kept of a line */
    ew_signal *clock;
    ew_recorder *recorder;
    ew_time made, first_sample; /* the second is counted from the first */

    float *recent; /* coarse samples */
    size_t count, capacity;
    uint64_t dropped;
    double unused[2 * THINNING]; /* fine samples that await the rest of their filter */
    size_t unused_count;

    kept_line *lines; /* by row; NULL while it is off */
};

ew__colour_decoder *ew__decoder_new(ew_module *module, ew_signal *video,
                                    const ew__screen_layout *layout)
{
    ew_sim *sim = ew_module_sim(module);
    ew__colour_decoder *decoder = ew_alloc(sim, sizeof *decoder);

    if (!decoder)
        return NULL;
    decoder->sim = sim;
    decoder->layout = *layout;
    decoder->rate = ew_frequency_scale(layout->tv->subcarrier, FINE, 1);
    decoder->length = ew_cycles_in(decoder->rate, ew_cycles(layout->tv->line_rate, 1)) / THINNING;
    decoder->made = ew_now(sim);
    decoder->clock = ew_bit_new(module, NULL, EW_0);
    decoder->recorder = ew_recorder_new(video, decoder->clock, EW_RISE);
    return decoder;
}

bool ew__decoder_is_on(const ew__colour_decoder *decoder)
{
    return decoder->lines;
}

void ew__decoder_turn_on(ew__colour_decoder *decoder)
{
    ew_sim *sim = decoder->sim;
    size_t height = decoder->layout.height;
    ew_time delay = ew_cycles(decoder->rate, 1) / 3;

    if (ew_sim_get_state(sim) != EW_RUNNING)
        return;

    kept_line *lines = ew_alloc(sim, height * sizeof *lines);
    float *samples = ew_alloc(sim, height * decoder->length * sizeof *samples);

    if (!lines || !samples)
        return;
    for (size_t row = 0; row < height; row++)
        lines[row].samples = samples + row * decoder->length;
    decoder->lines = lines;
    decoder->first_sample = ew_now(sim) + delay - decoder->made;
    ew_oscillate(decoder->clock, &(ew_clock){.frequency = decoder->rate, .delay = delay});
}

/* A triangular filter over two coarse samples' worth, centred on the last of the first half. */
static float thin(const double *fine)
{
    return (float)((fine[0] + fine[6]) + 2 * (fine[1] + fine[5]) + 3 * (fine[2] + fine[4]) +
                   4 * fine[3]) /
           16;
}

static void add_samples(ew__colour_decoder *decoder, const double *fine, size_t count)
{
    enum { WINDOW = 2 * THINNING };
    size_t used = 0;

    /* Windows that began in an earlier block are filled a sample at a time. */
    for (size_t old = decoder->unused_count; old > 0 && used < count;) {
        decoder->unused[decoder->unused_count++] = fine[used++];
        if (decoder->unused_count == WINDOW) {
            decoder->recent[decoder->count++] = thin(decoder->unused);
            memcpy(decoder->unused, decoder->unused + THINNING, THINNING * sizeof *fine);
            decoder->unused_count = THINNING;
            old = old > THINNING ? old - THINNING : 0;
        }
    }
    if (decoder->unused_count > used)
        return;
    for (used -= decoder->unused_count; used + WINDOW <= count; used += THINNING)
        decoder->recent[decoder->count++] = thin(fine + used);
    decoder->unused_count = count - used;
    memcpy(decoder->unused, fine + used, decoder->unused_count * sizeof *fine);
}

void ew__decoder_take(ew__colour_decoder *decoder)
{
    size_t count = 0;
    const double *fine = ew_recorder_take(decoder->recorder, &count);
    size_t kept = 3 * decoder->length;

    if (decoder->count > kept) {
        memmove(decoder->recent, decoder->recent + decoder->count - kept, kept * sizeof(float));
        decoder->dropped += decoder->count - kept;
        decoder->count = kept;
    }
    if (count > 0 && ew_reserve(decoder->sim, &decoder->recent, &decoder->capacity,
                                decoder->count + count / THINNING + 2, sizeof(float)))
        add_samples(decoder, fine, count);
}

static double coarse_samples(const ew__colour_decoder *decoder, ew_time time)
{
    return ew_time_seconds(time) * ew_frequency_hz(decoder->rate) / THINNING;
}

void ew__decoder_keep(ew__colour_decoder *decoder, size_t row, ew_time start)
{
    const double filter_delay = (THINNING - 1.0) / THINNING;

    if (!decoder->lines || start < decoder->first_sample)
        return;

    kept_line *line = &decoder->lines[row];
    double place = coarse_samples(decoder, start - decoder->first_sample);
    uint64_t first = (uint64_t)place / COARSE * COARSE;

    line->is_kept =
        first >= decoder->dropped && first - decoder->dropped + decoder->length <= decoder->count;
    line->place = place;
    line->start = place - (double)first - filter_delay;
    if (line->is_kept)
        memcpy(line->samples, decoder->recent + (first - decoder->dropped),
               decoder->length * sizeof *line->samples);
}

/* The free oscillator at a coarse sample. A wave's phasor is twice its mean product with this. */
static float complex oscillator(size_t sample)
{
    static const float complex quarters[COARSE] = {1, -I, -1, I};

    return quarters[sample % COARSE];
}

/* The gate takes whole cycles from the middle of where the burst belongs. */
static float complex measure_burst(const ew__colour_decoder *decoder, const kept_line *line)
{
    enum { GATE = 6 * COARSE };
    const ew_tv *tv = decoder->layout.tv;
    ew_time middle = tv->burst_start.nominal + tv->burst_length.nominal / 2;
    size_t first = (size_t)(line->start + coarse_samples(decoder, middle)) - GATE / 2;
    float complex sum = 0;

    for (size_t i = first; i < first + GATE; i++)
        sum += line->samples[i] * oscillator(i);
    return 2 * sum / GATE;
}

/* Whether two rows were drawn in one sweep of the screen. */
static bool are_neighbours(const ew__colour_decoder *decoder, size_t a, size_t b)
{
    const kept_line *lines = decoder->lines;

    return lines[a].is_kept && lines[b].is_kept &&
           fabs(lines[a].place - lines[b].place) < (NEIGHBOURS + 1.0) * (double)decoder->length;
}

/* How to read a line's phasors: times `turn`, they are U + iV, with V times `sign`. */
typedef struct reference {
    float complex turn; /* 0 for no colour */
    float sign;
} reference;

/* Bursts are taken in pairs of lines, so that PAL's swing cancels. Without a swing, the switch
 * still changes in each line, but has nothing to put it in step. */
static reference find_reference(const ew__colour_decoder *decoder, size_t row)
{
    const kept_line *lines = decoder->lines;
    float complex mean = 0, swing = 0;
    float pairs = 0;

    for (size_t first = row >= 2 * NEIGHBOURS ? row - 2 * NEIGHBOURS : row % 2;
         first < row + 2 * NEIGHBOURS && first + 2 < decoder->layout.height; first += 2) {
        float complex a = lines[first].burst, b = lines[first + 2].burst;

        if (cabsf(a) < least_burst || cabsf(b) < least_burst ||
            !are_neighbours(decoder, row, first) || !are_neighbours(decoder, row, first + 2))
            continue;
        mean += a + b;
        swing += first / 2 % 2 == row / 2 % 2 ? a - b : b - a;
        pairs++;
    }
    if (pairs == 0 || cabsf(mean) < pairs * least_burst)
        return (reference){0, 1};

    float complex turn = -conjf(mean) / cabsf(mean);
    float towards_v = cimagf(swing * turn);

    if (decoder->layout.tv != ew_tv_pal())
        return (reference){turn, 1};
    if (fabsf(towards_v) < pairs * least_burst)
        return (reference){turn, row / 2 % 2 ? -1 : 1};
    return (reference){turn, towards_v < 0 ? -1 : 1};
}

typedef struct decoded_line {
    float luma[MOST_IN_LINE];
    float complex chroma[MOST_IN_LINE]; /* U + iV */
} decoded_line;

/* A mild filter against what a sampled signal has near twice the subcarrier. */
static const float kept_of_subcarrier = 0.75f;

static float without_steps(const float *sample)
{
    return (10 * sample[0] + 4 * (sample[-1] + sample[1]) - (sample[-2] + sample[2])) / 16;
}

/* The mean of a cycle and then another has a null at the subcarrier and at twice that. What it
 * finds is taken out of the luminance, which makes a notch there. */
static void demodulate(const ew__colour_decoder *decoder, const kept_line *line, reference phase,
                       decoded_line *out)
{
    static const float weights[] = {1, 2, 3, 4, 3, 2, 1};
    const size_t reach = EW_COUNT(weights) / 2;
    const float filter_gain = 0.821f; /* of thin(), at the subcarrier */

    for (size_t i = reach; i + reach < decoder->length; i++) {
        float complex wave = 0;

        for (size_t tap = 0; tap < EW_COUNT(weights); tap++)
            wave += weights[tap] / 8 * line->samples[i + tap - reach] * oscillator(i + tap - reach);

        float complex colour = wave * phase.turn / filter_gain;

        out->luma[i] = without_steps(line->samples + i);
        if (phase.turn != 0)
            out->luma[i] -= kept_of_subcarrier * crealf(wave * conjf(oscillator(i)));
        out->chroma[i] = crealf(colour) + I * phase.sign * cimagf(colour);
    }
}

static uint8_t byte_of(float level)
{
    return level >= 1 ? UINT8_MAX : level > 0 ? (uint8_t)lrintf(level * UINT8_MAX) : 0;
}

/* The colour is the mean of two lines, which may be the same. */
static void draw_row(const ew__colour_decoder *decoder, const kept_line *const lines[2],
                     const decoded_line *const decoded[2], uint8_t *grey, uint8_t *colours)
{
    const ew__screen_layout *layout = &decoder->layout;
    double left = coarse_samples(decoder, layout->left);
    double pitch = (coarse_samples(decoder, layout->right) - left) / (double)(layout->width - 1);
    float scale = (float)(1 / (layout->white - layout->black));

    for (size_t x = 0; x < layout->width; x++) {
        double place = left + pitch * (double)x;
        size_t i = (size_t)(lines[0]->start + place);
        float onward = (float)(lines[0]->start + place - (double)i);
        float volts = (1 - onward) * decoded[0]->luma[i] + onward * decoded[0]->luma[i + 1];
        float luma = (volts - (float)layout->black) * scale;
        float complex chroma = scale / 2 *
                               (decoded[0]->chroma[(size_t)(lines[0]->start + place + 0.5)] +
                                decoded[1]->chroma[(size_t)(lines[1]->start + place + 0.5)]);
        float red = cimagf(chroma) / v_weight, blue = crealf(chroma) / u_weight;

        grey[x] = byte_of(luma);
        *colours++ = byte_of(luma + red);
        *colours++ = byte_of(luma - (red_share * red + blue_share * blue) / green_share);
        *colours++ = byte_of(luma + blue);
    }
}

/* Returns whether any row had colour. */
static bool draw_field(const ew__colour_decoder *decoder, size_t first_row, decoded_line *room,
                       uint8_t *grey, uint8_t *colours)
{
    const ew__screen_layout *layout = &decoder->layout;
    bool coloured = false;

    for (size_t row = first_row; row < layout->height; row += 2) {
        const kept_line *line = &decoder->lines[row];
        decoded_line *now = &room[row / 2 % 2], *before = &room[!(row / 2 % 2)];
        reference phase = find_reference(decoder, row);
        bool delays =
            layout->tv == ew_tv_pal() && row >= 2 && are_neighbours(decoder, row, row - 2);

        if (line->is_kept) {
            demodulate(decoder, line, phase, now);
            draw_row(decoder, (const kept_line *[]){line, delays ? line - 2 : line},
                     (const decoded_line *[]){now, delays ? before : now},
                     grey + row * layout->width, colours + 3 * row * layout->width);
            coloured |= phase.turn != 0;
        }
    }
    return coloured;
}

const uint8_t *ew__decoder_develop(ew__colour_decoder *decoder, uint8_t *grey)
{
    size_t pixels = decoder->layout.width * decoder->layout.height;
    uint8_t *colours = decoder->lines ? ew_alloc(decoder->sim, 3 * pixels) : NULL;
    decoded_line *room = colours ? ew_alloc(decoder->sim, 2 * sizeof *room) : NULL;

    if (!room)
        return NULL;
    for (size_t i = 0; i < 3 * pixels; i++)
        colours[i] = grey[i / 3];
    for (kept_line *line = decoder->lines; line < decoder->lines + decoder->layout.height; line++)
        line->burst = line->is_kept ? measure_burst(decoder, line) : 0;

    bool first = draw_field(decoder, 0, room, grey, colours);
    bool second = draw_field(decoder, 1, room, grey, colours);

    return first || second ? colours : NULL;
}

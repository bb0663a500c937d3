/* A television receiver. It samples composite video and knows nothing else.
 *
 * As in a real set, two oscillators scan the screen and sync only pulls them into step. Left
 * alone both run slow, so without line sync the picture tears and without field sync it rolls.
 * A burst turns on the colour decoder, which then draws the lines that they pick. */
#include "models/tv/colour_decoder.h"

#include <edgewise/clock.h>
#include <edgewise/picture.h>
#include <edgewise/sim.h>
#include <math.h>

/* ITU-R BT.601's rate, which gives both standards a whole number of samples in a line. */
static const ew_frequency sample_rate = {13500000, 1};

/* Levels in volts above blanking, from the standards. */
static const double slicing_level = -0.15;
static const double ntsc_black = 0.0536;
static const double ntsc_white = 0.714;
static const double pal_white = 0.7;

/* The oscillators; all assumed. */
enum {
    LINE_SLOWNESS = 3,    /* samples that a line without sync is too long by */
    PULL_IN_SAMPLES = 40, /* how far from its place a locked receiver looks for line sync */
    HOLD_LINES = 8,       /* lines without sync that end the lock */
    FIELD_SLOWNESS = 24,  /* half lines that a field without sync is too long by */
    BROAD_PROBES = 8,     /* points of a half line that must all be low in a broad pulse */
    SHORTEST_SYNC = 4,    /* samples: a cycle of either subcarrier, which may dip as low */
    LINES_PER_WAKE = 8
};

enum { TAPS = 3 };

typedef struct filter {
    size_t first; /* of the samples that it weighs */
    double weights[TAPS], total;
} filter;

typedef struct receiver {
    const ew_tv *tv;
    ew_sim *sim;
    ew_signal *clock;
    ew_recorder *recorder;
    size_t line_length;

    /* Samples not yet scanned. The next line's 0H is expected at `line_start`. */
    double *samples;
    size_t count, capacity, line_start;
    uint64_t dropped; /* samples before these, with the blank ones that they began with */
    unsigned missed_lines;

    /* The standard's own count of half lines: where field sync begins, and the top row. */
    unsigned sync_half, top_half;
    unsigned halves_since_sync;
    bool was_broad;

    /* The samples that each row of the screen last showed, from the end of line blanking. */
    size_t visible_start, visible_length;
    double *screen;
    filter *columns; /* one for each of the picture's */
    uint8_t *pixels;
    ew_picture picture;
    ew__colour_decoder *decoder;
} receiver;

static bool stays_low(const double *samples)
{
    for (size_t i = 0; i < SHORTEST_SYNC; i++) {
        if (!(samples[i] < slicing_level))
            return false;
    }
    return true;
}

/* The first falling edge of a pulse in samples `from` up to `to`, or 0. */
static size_t find_sync(const receiver *set, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++) {
        if (stays_low(set->samples + i) && set->samples[i - 1] >= slicing_level)
            return i;
    }
    return 0;
}

static void lock_line(receiver *set)
{
    size_t expected = set->line_start;
    bool locked = set->missed_lines < HOLD_LINES;
    size_t sync = find_sync(set, expected - PULL_IN_SAMPLES,
                            expected + (locked ? PULL_IN_SAMPLES : set->line_length));

    set->line_start = sync ? sync : expected + LINE_SLOWNESS;
    set->missed_lines = sync ? 0 : set->missed_lines + locked;
}

static bool is_broad(const receiver *set, const double *half_line)
{
    size_t step = set->line_length / 2 / (BROAD_PROBES + 2);

    for (size_t probe = 1; probe <= BROAD_PROBES; probe++) {
        if (half_line[probe * step] >= slicing_level)
            return false;
    }
    return true;
}

/* Field sync that begins in mid-line puts the next field's lines between this one's. */
static void lock_field(receiver *set, const double *half_line)
{
    bool broad = is_broad(set, half_line);

    set->halves_since_sync++;
    if ((broad && !set->was_broad) || set->halves_since_sync >= set->tv->lines + FIELD_SLOWNESS)
        set->halves_since_sync = 0;
    set->was_broad = broad;
}

/* Whether the back porch swings to and fro about blanking. */
static bool has_burst(const receiver *set, const double *line)
{
    enum { LEAST_SWINGS = 6 };
    const double reach = 0.03;
    const ew_tv *tv = set->tv;
    size_t end = ew_cycles_in(sample_rate, tv->burst_start.nominal + tv->burst_length.nominal);
    unsigned swings = 0;

    for (size_t i = ew_cycles_in(sample_rate, tv->burst_start.nominal); i < end; i++)
        swings += swings % 2 ? line[i] > reach : line[i] < -reach;
    return swings >= LEAST_SWINGS;
}

static void show_line(receiver *set, size_t row, const double *line)
{
    uint64_t start = set->dropped + set->line_start;

    memcpy(set->screen + row * set->visible_length, line + set->visible_start,
           set->visible_length * sizeof *line);
    if (!ew__decoder_is_on(set->decoder) && has_burst(set, line))
        ew__decoder_turn_on(set->decoder);
    if (start > PULL_IN_SAMPLES)
        ew__decoder_keep(set->decoder, row, ew_cycles(sample_rate, start - PULL_IN_SAMPLES - 1));
}

static void scan_line(receiver *set)
{
    lock_line(set);

    const double *line = set->samples + set->line_start;
    lock_field(set, line);

    /* The beam moves down one row in each half line. */
    size_t row = (size_t)set->halves_since_sync + set->sync_half - set->top_half;
    if (row < set->picture.height)
        show_line(set, row, line);
    lock_field(set, line + set->line_length / 2);
    set->line_start += set->line_length;
}

static void scan(receiver *set)
{
    size_t count = 0;
    const double *taken = ew_recorder_take(set->recorder, &count);

    if (count == 0 ||
        !ew_reserve(set->sim, &set->samples, &set->capacity, set->count + count, sizeof *taken))
        return;
    memcpy(set->samples + set->count, taken, count * sizeof *taken);
    set->count += count;
    ew__decoder_take(set->decoder);
    while (set->line_start + 2 * set->line_length <= set->count)
        scan_line(set);

    size_t done = set->line_start - PULL_IN_SAMPLES - 1;
    if (done == 0)
        return;
    set->dropped += done;
    set->count -= done;
    set->line_start -= done;
    memmove(set->samples, set->samples + done, set->count * sizeof *set->samples);
}

static void receive(ew_process *self, void *data)
{
    receiver *set = data;

    scan(set);
    ew_next_edges(self, set->clock, EW_RISE, LINES_PER_WAKE * set->line_length);
}

/* A mild low-pass filter, for the level at a place between two of a row's `length` samples. */
static filter filter_at(double place, size_t length)
{
    const double reach = TAPS / 2.0;
    size_t first = place < reach ? 0 : (size_t)(place - reach) + 1;
    filter made = {.first = first + TAPS > length ? length - TAPS : first};

    for (size_t i = 0; i < TAPS; i++) {
        made.weights[i] = fmax(reach - fabs((double)(made.first + i) - place), 0);
        made.total += made.weights[i];
    }
    return made;
}

static double level_through(const filter *column, const double *row)
{
    double sum = 0;

    for (size_t i = 0; i < TAPS; i++)
        sum += column->weights[i] * row[column->first + i];
    return sum / column->total;
}

static double black_level(const ew_tv *tv)
{
    return tv == ew_tv_pal() ? 0 : ntsc_black;
}

static double white_level(const ew_tv *tv)
{
    return tv == ew_tv_pal() ? pal_white : ntsc_white;
}

static void develop(void *data)
{
    receiver *set = data;
    double black = black_level(set->tv);
    double scale = UINT8_MAX / (white_level(set->tv) - black);
    double pitch = (double)(set->visible_length - 1) / (double)(set->picture.width - 1);
    uint8_t *pixel = set->pixels;

    scan(set);
    for (size_t x = 0; x < set->picture.width; x++)
        set->columns[x] = filter_at((double)x * pitch, set->visible_length);
    for (size_t y = 0; y < set->picture.height; y++) {
        const double *row = set->screen + y * set->visible_length;

        for (size_t x = 0; x < set->picture.width; x++) {
            double grey = (level_through(&set->columns[x], row) - black) * scale;

            *pixel++ = grey >= UINT8_MAX ? UINT8_MAX : grey > 0 ? (uint8_t)lrint(grey) : 0;
        }
    }
    set->picture.pixels = set->pixels;
    set->picture.colours = ew__decoder_develop(set->decoder, set->pixels);
}

static void lay_out_screen(receiver *set)
{
    const ew_tv *tv = set->tv;
    size_t blanking = ew_cycles_in(sample_rate, tv->blanking.most) + 1;

    set->line_length =
        (size_t)lround(ew_frequency_hz(sample_rate) / ew_frequency_hz(tv->line_rate));
    set->visible_start = blanking - ew_cycles_in(sample_rate, tv->front_porch.nominal);
    set->visible_length = set->line_length - blanking - 2;

    while (ew_tv_pulse_in(tv, set->sync_half) != EW_TV_BROAD)
        set->sync_half++;
    while (ew_tv_is_blanked(tv, set->top_half + 1))
        set->top_half++;
    while (!ew_tv_is_blanked(tv, set->top_half + set->picture.height + 1))
        set->picture.height++;
    set->picture.height++;
    set->picture.width = set->picture.height * 4 / 3;
}

static void add_decoder(receiver *set, ew_module *module, ew_signal *video)
{
    const ew__screen_layout layout = {
        .tv = set->tv,
        .width = set->picture.width,
        .height = set->picture.height,
        .left = ew_cycles(sample_rate, set->visible_start),
        .right = ew_cycles(sample_rate, set->visible_start + set->visible_length - 1),
        .black = black_level(set->tv),
        .white = white_level(set->tv),
    };

    set->decoder = ew__decoder_new(module, video, &layout);
}

const ew_picture *ew_receive(ew_module *module, const char *name, const ew_tv *tv, ew_signal *video)
{
    ew_sim *sim = module ? ew_module_sim(module) : NULL;

    if (sim && (!name || !tv || !video || ew_signal_get_kind(video) != EW_REAL))
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a receiver needs a name, a standard and a real signal");

    receiver *set = ew_sim_status(sim) == EW_OK ? ew_alloc(sim, sizeof *set) : NULL;
    if (!set)
        return NULL;
    *set = (receiver){.tv = tv,
                      .sim = sim,
                      .count = PULL_IN_SAMPLES + 1,
                      .line_start = PULL_IN_SAMPLES + 1,
                      .missed_lines = HOLD_LINES,
                      .picture.name = ew_strdup(sim, name)};
    lay_out_screen(set);
    set->screen = ew_alloc(sim, set->picture.height * set->visible_length * sizeof *set->screen);
    set->columns = ew_alloc(sim, set->picture.width * sizeof *set->columns);
    set->pixels = ew_alloc(sim, set->picture.height * set->picture.width);
    ew_reserve(sim, &set->samples, &set->capacity, set->count, sizeof *set->samples);
    set->clock = ew_clock_new(module, NULL, sample_rate);
    set->recorder = ew_recorder_new(video, set->clock, EW_RISE);
    add_decoder(set, module, video);
    ew_method_new(module, "receiver", receive, set);
    if (ew_sim_status(sim) == EW_OK)
        ew_on_finish(sim, develop, set);
    return ew_sim_status(sim) == EW_OK ? &set->picture : NULL;
}

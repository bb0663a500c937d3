/* The shape of a CCD camera, written as a model would be: a 19.07 MHz clock is halved for a sync
 * counter, whose line pulse restarts a timing generator; a monitor watches the line-rate pins. */
#include "circuits.h"

#define CKI_PERIOD (52438 * EW_PS)

/* In cycles of DOUT, and in lines. */
enum { LINE_PIXELS = 606, HD_PIXELS = 60, FRAME_LINES = 525, VD_LINES = 9 };

/* In cycles of CKI, counted from the first one after HD rises. */
enum { V_PHASES = 4, V_START = 40, V_STEP = 16, V_WIDTH = 56, PIXELS_START = 160 };
enum { LINE_CLOCKS = 2 * LINE_PIXELS };

typedef struct timing_generator {
    ew_signal *cki, *blanking, *half, *v[V_PHASES];
    uint64_t line_start; /* CKI's rises when HD last rose */
} timing_generator;

/* A pulse of `high` in every `period` rises of `in`, the first at its first rise. */
static ew_signal *new_divided(ew_module *top, const char *name, ew_signal *in, uint64_t period,
                              uint64_t high)
{
    ew_signal *out = ew_bit_new(top, name, EW_0);

    ew_divide(out, in, &(ew_divider){EW_RISE, period, high, period - 1});
    return out;
}

/* Makes `out` high for `width` counts from `start`, where the count is now 0. */
static void restart(const timing_generator *chip, ew_signal *out, unsigned start, unsigned width)
{
    ew_divide(out, chip->cki,
              &(ew_divider){EW_RISE, LINE_CLOCKS, width, (LINE_CLOCKS - start) % LINE_CLOCKS});
}

/* HD's rise restarts the count at the next edge. The outputs are dividers, as the LZ93N61's are,
 * so a line of the usual length leaves them in step already. */
static void generate_timing(ew_process *self, void *data)
{
    timing_generator *chip = data;

    if (ew_woken_by(self) == EW_BY_STATIC) {
        uint64_t rises = ew_edges(chip->cki, EW_RISE);

        if (rises - chip->line_start != LINE_CLOCKS)
            ew_next_edges(self, chip->cki, EW_RISE, 1);
        chip->line_start = rises;
        return;
    }
    restart(chip, chip->blanking, 0, PIXELS_START);
    for (unsigned i = 0; i < V_PHASES; i++)
        restart(chip, chip->v[i], V_START + i * V_STEP, V_WIDTH);
    ew_divide(chip->half, chip->cki, &(ew_divider){EW_RISE, 2, 1, 0});
}

typedef struct watcher {
    ew_sim *sim;
    ew_signal *pin;
    uint64_t weight;
    uint64_t *sum;
} watcher;

static void watch(ew_process *self, void *data)
{
    const watcher *monitor = data;

    (void)self;
    *monitor->sum += now_ps(monitor->sim) * (monitor->weight + ew_is_high(monitor->pin));
}

uint64_t run_divider(ew_sim *sim, uint32_t parts, uint64_t size)
{
    ew_module *top = ew_top(sim);
    ew_signal *cki = ew_clock_new(top, "cki", ew_every(CKI_PERIOD));
    ew_signal *dout = new_divided(top, "dout", cki, 2, 1);
    ew_signal *hd = new_divided(top, "hd", dout, LINE_PIXELS, HD_PIXELS);
    ew_signal *vd = new_divided(top, "vd", dout, FRAME_LINES * LINE_PIXELS, VD_LINES * LINE_PIXELS);
    ew_signal *fh1 = ew_bit_new(top, "fh1", EW_0);
    timing_generator chip = {.cki = cki};
    uint64_t sum = 0;
    watcher watchers[2 + V_PHASES] = {{sim, hd, 1, &sum}, {sim, vd, 2, &sum}};

    (void)parts;
    chip.blanking = ew_bit_new(top, NULL, EW_1);
    chip.half = ew_bit_new(top, NULL, EW_0);
    ew_or(fh1, chip.blanking, chip.half);
    ew_invert(ew_bit_new(top, "fh2", EW_0), fh1);
    for (unsigned i = 0; i < V_PHASES; i++) {
        chip.v[i] = ew_bit_new(top, ew_format(sim, "v%u", i), EW_0);
        watchers[2 + i] = (watcher){sim, chip.v[i], 5 + i, &sum};
    }
    ew_method_on(top, "timing", generate_timing, &chip, hd, EW_RISE);
    for (size_t i = 0; i < EW_COUNT(watchers); i++)
        ew_method_on(top, "monitor", watch, &watchers[i], watchers[i].pin, EW_CHANGE);
    ew_run(sim, span(size, CKI_PERIOD * LINE_CLOCKS));
    return sum;
}

/* The shape of a CCD camera, written as a model would be: a 19.07 MHz clock is halved for a sync
 * counter, whose line pulse restarts a timing generator; a monitor watches the line-rate pins. */
#include "circuits.h"

#define CKI_PERIOD (52438 * EW_PS)

/* In cycles of DOUT, and in lines. */
enum { LINE_PIXELS = 606, HD_PIXELS = 60, FRAME_LINES = 525, VD_LINES = 9 };

/* In cycles of CKI, counted from the first one after HD rises. */
enum { V_PHASES = 4, V_START = 40, V_STEP = 16, V_WIDTH = 56, PIXELS_START = 160 };

typedef struct timing_generator {
    ew_signal *cki, *fh1, *fh2, *v[V_PHASES];
    unsigned count; /* of the edge that it waits for */
} timing_generator;

/* A pulse of `high` in every `period` rises of `in`, the first at its first rise. */
static ew_signal *new_divided(ew_module *top, const char *name, ew_signal *in, uint64_t period,
                              uint64_t high)
{
    ew_signal *out = ew_bit_new(top, name, EW_0);

    ew_divide(out, in, &(ew_divider){EW_RISE, period, high, period - 1});
    return out;
}

/* Sets the V pins for the present count, and gives the next count at which a pin moves. */
static unsigned drive_v(const timing_generator *chip)
{
    unsigned next = PIXELS_START;

    for (unsigned i = 0; i < V_PHASES; i++) {
        unsigned rise = V_START + i * V_STEP;
        unsigned fall = rise + V_WIDTH;
        unsigned coming = chip->count < rise ? rise : fall;

        if (chip->count == 0 || chip->count == rise || chip->count == fall)
            ew_write(chip->v[i], ew_level(chip->count == rise));
        if (coming > chip->count && coming < next)
            next = coming;
    }
    return next;
}

/* HD's rise, the static trigger, restarts the count at the next edge, as the start does. */
static void generate_timing(ew_process *self, void *data)
{
    timing_generator *chip = data;
    ew_trigger wait = {.signal = chip->cki, .edge = EW_RISE, .count = 1, .or_static = true};

    if (ew_woken_by(self) == EW_BY_STATIC) {
        chip->count = 0;
    } else if (chip->count == PIXELS_START) {
        ew_divide(chip->fh1, chip->cki, &(ew_divider){EW_RISE, 2, 1, 0});
        ew_divide(chip->fh2, chip->cki, &(ew_divider){EW_RISE, 2, 1, 1});
        return;
    } else {
        if (chip->count == 0) {
            ew_write(chip->fh1, EW_1);
            ew_write(chip->fh2, EW_0);
        }
        unsigned next = drive_v(chip);
        wait.count = next - chip->count;
        chip->count = next;
    }
    ew_next(self, &wait);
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
    timing_generator chip = {.cki = cki};
    uint64_t sum = 0;
    watcher watchers[2 + V_PHASES] = {{sim, hd, 1, &sum}, {sim, vd, 2, &sum}};

    (void)parts;
    chip.fh1 = ew_bit_new(top, "fh1", EW_0);
    chip.fh2 = ew_bit_new(top, "fh2", EW_0);
    for (unsigned i = 0; i < V_PHASES; i++) {
        chip.v[i] = ew_bit_new(top, ew_format(sim, "v%u", i), EW_0);
        watchers[2 + i] = (watcher){sim, chip.v[i], 5 + i, &sum};
    }
    ew_sensitive(ew_method_new(top, "timing", generate_timing, &chip), hd, EW_RISE);
    for (size_t i = 0; i < EW_COUNT(watchers); i++)
        ew_method_on(top, "monitor", watch, &watchers[i], watchers[i].pin, EW_CHANGE);
    ew_run(sim, span(size, CKI_PERIOD * 2 * LINE_PIXELS));
    return sum;
}

/* The LZ93N61's free-running pixel clocks, and the pulses that its phase inputs place.
 *
 * All are derived signals, so they cost nothing while CKI is periodic and nobody looks. */
#include "models/lz93n61/lz93n61.h"

#include <edgewise/clock.h>

typedef struct pixel_clocks {
    ew_signal *const *pins;
    ew_signal *reset_pulse; /* FR before its polarity is chosen */
    uint64_t idle_rises;    /* of CKI, before power-on */
} pixel_clocks;

static void halve(ew_signal *out, ew_signal *cki, ew_edge edge, bool high_now)
{
    ew_divide(out, cki,
              &(ew_divider){.edge = edge, .period = PIXEL_CLOCKS, .high = 1, .count = !high_now});
}

/* A quarter pixel is half a cycle of CKI. These start with its first rise, as MCK1 does. */
static void start_quadrature(ew_process *self, void *data)
{
    const pixel_clocks *state = data;

    if (ew_edges(state->pins[CKI], EW_RISE) == state->idle_rises) {
        ew_next_edges(self, state->pins[CKI], EW_RISE, 1);
        return;
    }
    halve(state->pins[MCK2], state->pins[CKI], EW_FALL, false);
    halve(state->pins[MCK4], state->pins[CKI], EW_FALL, true);
}

static void choose_reset_polarity(ew_process *self, void *data)
{
    const pixel_clocks *state = data;

    (void)self;
    if (ew_is_low(state->pins[FRS]))
        ew_follow(state->pins[FR], state->reset_pulse);
    else
        ew_invert(state->pins[FR], state->reset_pulse);
}

static void start_colour_sampling(ew_module *module, ew_signal *const *pins)
{
    ew_signal *sample = ew_bit_new(module, NULL, EW_0);
    ew_signal *se_low = ew_bit_new(module, NULL, EW_1);

    ew_pulse(sample, pins[SPI2], EW_RISE, pins[SPI1], EW_RISE);
    ew_invert(se_low, pins[SE]);
    ew_and(pins[SP1], sample, pins[SE]);
    ew_and(pins[SP2], sample, se_low);
}

void ew__lz93n61_start_pixel_clocks(ew_chip *chip, ew_signal *const *pins)
{
    ew_module *module = ew_chip_module(chip);
    pixel_clocks *state = ew_alloc(ew_chip_sim(chip), sizeof *state);

    if (!state)
        return;
    *state = (pixel_clocks){.pins = pins,
                            .reset_pulse = ew_bit_new(module, NULL, EW_0),
                            .idle_rises = ew_edges(pins[CKI], EW_RISE)};

    ew_invert(pins[CKO], pins[CKI]);
    halve(pins[DOUT], pins[CKI], EW_RISE, false);
    halve(pins[MCK1], pins[CKI], EW_RISE, false);
    halve(pins[MCK3], pins[CKI], EW_RISE, true);
    ew_init(pins[MCK4], EW_1);
    ew_method_new(module, "MCK2 and MCK4", start_quadrature, state);

    ew_pulse(pins[FS], pins[SI1], EW_RISE, pins[SI2], EW_RISE);
    ew_pulse(pins[FCDS], pins[CI1], EW_RISE, pins[CI2], EW_RISE);
    ew_pulse(state->reset_pulse, pins[RI1], EW_RISE, pins[RI2], EW_RISE);
    choose_reset_polarity(NULL, state);
    ew_sensitive(ew_method_new(module, "FR polarity", choose_reset_polarity, state), pins[FRS],
                 EW_CHANGE);
    start_colour_sampling(module, pins);
}

/* The LC9931B's monitor: the rules for the pixel-rate clocks, which stay computed, and for the
 * substrate. Those for the vertical clocks are in shift_rules.c. */
#include "models/lc9931b/lc9931b.h"
#include "models/lc9931b/running.h"

#include <edgewise/core.h>

ew_bounds ew__lc9931b_widths(const ew_chip *chip, size_t typical)
{
    double width = figure(chip, typical);
    double tolerance = width * figure(chip, WIDTH_TOLERANCE) / 100;

    return (ew_bounds){.least = ew_time_from_seconds(width - tolerance),
                       .most = ew_time_from_seconds(width + tolerance)};
}

static ew_check_options rule_options(size_t rule, const char *effect)
{
    return (ew_check_options){.rule = ew_lc9931b()->rules[rule], .effect = effect};
}

/* A clock pin as a bit, named so that a violation can point at it; NULL if the pin is absent. */
static ew_signal *pixel_clock(ew_chip *chip, size_t pin)
{
    static const ew_range levels[] = {{0, 0.5}, {8.5, 9.5}};
    ew_module *module = ew_chip_module(chip);
    ew_signal *volts = ew_chip_pin(chip, pin);

    ew_chip_needs(chip, CLOCK_LEVEL, pin);
    if (!ew_chip_needs(chip, PULSE_WIDTH, pin))
        return NULL;

    char *name = ew_format(ew_chip_sim(chip), "%s-on", ew_lc9931b()->pins[pin].name);
    ew_signal *bit = name ? ew_bit_new(module, name, EW_0) : NULL;
    ew_bounds widths = ew__lc9931b_widths(chip, PIXEL_WIDTH);
    const ew_check_options width =
        rule_options(PULSE_WIDTH, "A real sensor may leave charge behind; the model moves it all.");
    const ew_check_options level =
        rule_options(CLOCK_LEVEL, "The model only asks whether the gate is on or off.");

    widths.pause = ew_chip_time(chip, PIXEL_PAUSE, EW_NTSC);
    ew_from_volts(bit, volts, figure(chip, GATE_THRESHOLD) / 2, figure(chip, GATE_THRESHOLD));
    ew_check_width(module, ew_rise(bit), &widths, &width);
    ew_check_width(module, ew_fall(bit), &widths, &width);
    ew_check_range(module, volts, levels, EW_COUNT(levels), "V", &level);
    return bit;
}

void ew__lc9931b_monitor(ew_chip *chip, ew_signal *const *pins)
{
    /* Assumed: the datasheet gives the substrate no tolerance. */
    static const ew_range grounded = {-0.1, 0.1};
    ew_module *module = ew_chip_module(chip);
    ew_signal *h1 = pixel_clock(chip, PHIH1);
    ew_signal *h2 = pixel_clock(chip, PHIH2);
    ew_signal *reset = pixel_clock(chip, PHIR);
    const ew_check_options phases = rule_options(
        HORIZONTAL_PHASES, "Charge moves only if PHIH2 is high at some time while PHIH1 is low.");
    const ew_check_options resets = rule_options(RESET_TIMING, "The pixel drains away unseen.");
    const ew_check_options substrate =
        rule_options(SUBSTRATE, "Every other voltage is rated against the substrate.");

    if (ew_chip_needs(chip, HORIZONTAL_PHASES, PHIH1) &&
        ew_chip_needs(chip, HORIZONTAL_PHASES, PHIH2))
        ew_check_nonoverlap(module, ew_rise(h1), ew_rise(h2), 0, &phases);
    if (ew_chip_needs(chip, RESET_TIMING, PHIH1) && ew_chip_needs(chip, RESET_TIMING, PHIR))
        ew_check_level(module, ew_rise(h1), reset, EW_0, &resets);
    if (ew_chip_needs(chip, SUBSTRATE, SUB))
        ew_check_range(module, pins[SUB], &grounded, 1, "V", &substrate);
    ew__lc9931b_watch_shifts(chip, h1, h2, reset);
    ew__lc9931b_watch_running(chip, pins);
}

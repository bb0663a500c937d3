/* The LC9931B's monitor: the rules for the pixel-rate clocks, which stay computed, and for the
 * substrate. Those for the vertical clocks are in shift_rules.c. */
#include "models/lc9931b/lc9931b.h"
#include "models/lc9931b/running.h"

#include <edgewise/core.h>
#include <edgewise/timetable.h>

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

/* Measured clocks cross on their slopes, and probes have skew. So another clock has half of the
 * datasheet's 15 ns edge to go off, and this bit follows a clock's by that much. */
static ew_signal *settled(ew_chip *chip, size_t pin, ew_signal *bit)
{
    const ew_time half_edge = 7500 * EW_PS;
    ew_sim *sim = ew_chip_sim(chip);
    char *name = ew_format(sim, "%s-settled", ew_lc9931b()->pins[pin].name);
    ew_signal *late = name ? ew_bit_new(ew_chip_module(chip), name, EW_0) : NULL;

    ew_delay(late, bit, half_edge + ew_log_get_instrument(sim).sample_period);
    return late;
}

/* Whether a capture shows the order of PHIH1 and another pixel clock. */
static bool shows_order(ew_chip *chip, size_t rule, size_t other)
{
    double finest = figure(chip, PIXEL_WIDTH) / 3;

    return ew_chip_resolves(chip, ew_chip_rule(chip, rule), PHIH1, finest) &&
           ew_chip_needs(chip, rule, other);
}

static void check_order(ew_chip *chip, ew_signal *h1, ew_signal *h2, ew_signal *reset)
{
    ew_module *module = ew_chip_module(chip);
    bool is_measured = ew_log_is_sampled(ew_chip_sim(chip));
    ew_signal *h1_on = h1 && is_measured ? settled(chip, PHIH1, h1) : h1;
    const ew_check_options phases = rule_options(
        HORIZONTAL_PHASES, "Charge moves only if PHIH2 is high at some time while PHIH1 is low.");
    const ew_check_options resets = rule_options(RESET_TIMING, "The pixel drains away unseen.");
    bool shows_phases = shows_order(chip, HORIZONTAL_PHASES, PHIH2);

    if (shows_phases && is_measured) {
        ew_check_level(module, ew_rise(h1_on), h2, EW_0, &phases);
        ew_check_level(module, ew_rise(settled(chip, PHIH2, h2)), h1, EW_0, &phases);
    } else if (shows_phases) {
        ew_check_nonoverlap(module, ew_rise(h1), ew_rise(h2), 0, &phases);
    }
    if (shows_order(chip, RESET_TIMING, PHIR))
        ew_check_level(module, ew_rise(h1_on), reset, EW_0, &resets);
}

void ew__lc9931b_monitor(ew_chip *chip, ew_signal *const *pins)
{
    /* Assumed: the datasheet gives the substrate no tolerance. */
    static const ew_range grounded = {-0.1, 0.1};
    ew_module *module = ew_chip_module(chip);
    ew_signal *h1 = pixel_clock(chip, PHIH1);
    ew_signal *h2 = pixel_clock(chip, PHIH2);
    ew_signal *reset = pixel_clock(chip, PHIR);
    const ew_check_options substrate =
        rule_options(SUBSTRATE, "Every other voltage is rated against the substrate.");

    check_order(chip, h1, h2, reset);
    if (ew_chip_needs(chip, SUBSTRATE, SUB))
        ew_check_range(module, pins[SUB], &grounded, 1, "V", &substrate);
    ew__lc9931b_watch_shifts(chip, h1, h2, reset);
    ew__lc9931b_watch_running(chip, pins);
}

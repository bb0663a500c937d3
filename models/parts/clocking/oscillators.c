/* A crystal oscillator and a voltage-controlled one. Both are computed clocks. */
#include <edgewise/core.h>
#include <edgewise/parts.h>
#include <math.h>

/* Both parts' tables begin alike. */
enum { OUT, CONTROL };
enum { FREQUENCY, ERROR, START_UP, JITTER, GAIN = JITTER, SUPPLY };

#define OUT_PIN                                                                                    \
    {                                                                                              \
        0, "OUT", EW_OUT, "Oscillator", .flags = EW_PIN_PIXEL_RATE                                 \
    }
#define START_UP_FIGURE                                                                            \
    {                                                                                              \
        "start-up", "s", EW_BOTH(10e-9), EW_ASSUMED,                                               \
            "until the first rise, so that it is an edge", 0, 1                                    \
    }

static const ew_pin crystal_pins[] = {[OUT] = OUT_PIN};

static const ew_figure crystal_figures[] = {
    [FREQUENCY] = {"frequency", "Hz", EW_BOTH(10e6), EW_ASSUMED, "a board sets its own", 1, 1e9},
    [ERROR] = {"error", "ppm", EW_BOTH(0), EW_ASSUMED, "how far it is off", -1e5, 1e5},
    [START_UP] = START_UP_FIGURE,
    [JITTER] = {"jitter", "s", EW_BOTH(0), EW_ASSUMED,
                "of each edge, either way; any at all makes the run take every edge", 0, 1},
};

static const ew_pin vco_pins[] = {
    [OUT] = OUT_PIN,
    [CONTROL] = {0, "CONTROL", EW_IN, "Raises the frequency as it rises", .flags = EW_PIN_VOLTS},
};

static const ew_figure vco_figures[] = {
    [FREQUENCY] = {"frequency", "Hz", EW_BOTH(10e6), EW_ASSUMED, "nominal; a board sets its own", 1,
                   1e9},
    [ERROR] = {"error", "%", EW_BOTH(0), EW_ASSUMED, "how far it is off at half the supply", -10,
               10},
    [START_UP] = START_UP_FIGURE,
    [GAIN] = {"gain", "%", EW_BOTH(0.5), EW_ASSUMED, "for each volt of CONTROL", 0, 5},
    [SUPPLY] = {"supply", "V", EW_BOTH(5), EW_ASSUMED, "CONTROL acts from 0 V to this", 1, 15},
};

static double figure(const ew_chip *chip, size_t index)
{
    return ew_chip_figure(chip, index, ew_chip_standard(chip));
}

static void start(ew_chip *chip, ew_signal *out, double hertz, ew_time jitter)
{
    ew_oscillate(out, &(ew_clock){.frequency = ew_hz(hertz),
                                  .delay = ew_chip_time(chip, START_UP, ew_chip_standard(chip)),
                                  .jitter = jitter});
}

static void make_crystal(ew_chip *chip, ew_signal *const *pins)
{
    start(chip, pins[OUT], figure(chip, FREQUENCY) * (1 + figure(chip, ERROR) * 1e-6),
          ew_chip_time(chip, JITTER, ew_chip_standard(chip)));
}

typedef struct vco {
    ew_signal *out, *control;
    double centre, hertz_per_volt, supply;
} vco;

static double vco_hertz(const vco *part)
{
    double volts = fmin(fmax(ew_read_real(part->control), 0), part->supply);

    return part->centre + part->hertz_per_volt * (volts - part->supply / 2);
}

static void retune(ew_process *self, void *data)
{
    const vco *part = data;

    (void)self;
    ew_clock_retune(part->out, ew_hz(vco_hertz(part)));
}

static void make_vco(ew_chip *chip, ew_signal *const *pins)
{
    vco *part = ew_alloc(ew_chip_sim(chip), sizeof *part);
    double nominal = figure(chip, FREQUENCY);

    if (!part)
        return;
    *part = (vco){
        .out = pins[OUT],
        .control = pins[CONTROL],
        .centre = nominal * (1 + figure(chip, ERROR) / 100),
        .hertz_per_volt = nominal * figure(chip, GAIN) / 100,
        .supply = figure(chip, SUPPLY),
    };
    start(chip, part->out, part->centre, 0);
    ew_sensitive(ew_method_new(ew_chip_module(chip), "retune", retune, part), part->control,
                 EW_CHANGE);
}

const ew_chip_type *ew_oscillator(void)
{
    static const ew_chip_type type = {
        .name = "oscillator",
        .description = "Generic crystal oscillator",
        .pins = crystal_pins,
        .pin_count = EW_COUNT(crystal_pins),
        .figures = crystal_figures,
        .figure_count = EW_COUNT(crystal_figures),
        .model = make_crystal,
    };

    return &type;
}

const ew_chip_type *ew_vco(void)
{
    static const ew_chip_type type = {
        .name = "vco",
        .description = "Generic voltage-controlled oscillator",
        .pins = vco_pins,
        .pin_count = EW_COUNT(vco_pins),
        .figures = vco_figures,
        .figure_count = EW_COUNT(vco_figures),
        .model = make_vco,
    };

    return &type;
}

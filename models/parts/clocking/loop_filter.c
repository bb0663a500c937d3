/* A lag-lead filter for a three-state comparator, and an amplifier after it.
 *
 *   IN --[R1]--+--[ x gain ]-- OUT
 *              |
 *             [R2]
 *              |
 *             === C
 *
 * C charges while IN is driven and holds while it floats, so the loop settles with no phase error.
 * The step across R2 is spread over the next line, as a small second capacitor would spread it.
 * So OUT moves once in each line, and the VCO is retuned no more often than that. */
#include <edgewise/core.h>
#include <edgewise/parts.h>
#include <math.h>

enum { IN, OUT };
enum { R1, R2, C, GAIN, SUPPLY };

static const ew_pin pins[] = {
    [IN] = {0, "IN", EW_IN, "A comparator's output: high, low or floating",
            .flags = EW_PIN_MAY_FLOAT},
    [OUT] = {0, "OUT", EW_OUT, "The loop filter's output", .flags = EW_PIN_VOLTS},
};

static const ew_figure figures[] = {
    [R1] = {"r1", "ohm", EW_BOTH(100e3), EW_ASSUMED, "in series", 1, 1e9},
    [R2] = {"r2", "ohm", EW_BOTH(16e3), EW_ASSUMED, "above the capacitor; it damps the loop", 0,
            1e9},
    [C] = {"c", "F", EW_BOTH(470e-9), EW_ASSUMED, "starts at half the supply", 1e-12, 1},
    [GAIN] = {"gain", "", EW_BOTH(1), EW_ASSUMED, "about half the supply; below 0 it inverts",
              -1000, 1000},
    [SUPPLY] = {"supply", "V", EW_BOTH(5), EW_ASSUMED, "IN's high level, and OUT's highest", 1, 15},
};

typedef struct filter {
    ew_sim *sim;
    ew_signal *in, *out;
    double time_constant, divider, gain, supply;
    ew_time line;

    ew_logic level; /* of IN, since `changed` */
    ew_time changed;
    double capacitor;
    double area; /* across R2 since OUT last moved, in volt-seconds */
} filter;

static bool is_driven(ew_logic level)
{
    return level == EW_0 || level == EW_1;
}

static void charge(filter *part, double seconds)
{
    double drive = part->level == EW_1 ? part->supply : 0;
    double step = (drive - part->capacitor) * -expm1(-seconds / part->time_constant);

    part->capacitor += step;
    part->area += step * part->time_constant * part->divider;
}

static void move_output(filter *part)
{
    double middle = part->supply / 2;
    double tap = part->capacitor + part->area / ew_time_seconds(part->line);

    part->area = 0;
    ew_write_real(part->out, fmin(fmax(middle + part->gain * (tap - middle), 0), part->supply));
}

/* A pulse that outlasts a line is taken a line at a time. One of no width counts as a line with no
 * error. */
static void follow_input(ew_process *self, void *data)
{
    filter *part = data;
    ew_time now = ew_now(part->sim);

    if (is_driven(part->level)) {
        charge(part, ew_time_seconds(now - part->changed));
        move_output(part);
    }
    part->level = ew_read(part->in);
    part->changed = now;
    if (is_driven(part->level))
        ew_next(self, &(ew_trigger){.timeout = part->line, .or_static = true});
}

static void make_filter(ew_chip *chip, ew_signal *const *pin)
{
    ew_standard standard = ew_chip_standard(chip);
    filter *part = ew_alloc(ew_chip_sim(chip), sizeof *part);
    double r2 = ew_chip_figure(chip, R2, standard);
    double resistance = ew_chip_figure(chip, R1, standard) + r2;
    double supply = ew_chip_figure(chip, SUPPLY, standard);

    if (!part)
        return;
    *part = (filter){
        .sim = ew_chip_sim(chip),
        .in = pin[IN],
        .out = pin[OUT],
        .time_constant = resistance * ew_chip_figure(chip, C, standard),
        .divider = r2 / resistance,
        .gain = ew_chip_figure(chip, GAIN, standard),
        .supply = supply,
        .line = ew_cycles(ew_tv_of(standard)->line_rate, 1),
        .level = EW_Z,
        .capacitor = supply / 2,
    };
    ew_init_real(part->out, supply / 2);
    ew_sensitive(ew_method_new(ew_chip_module(chip), "filter", follow_input, part), part->in,
                 EW_CHANGE);
}

const ew_chip_type *ew_loop_filter(void)
{
    static const ew_chip_type type = {
        .name = "loop-filter",
        .description = "Generic lag-lead filter for a line-rate loop",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_filter,
    };

    return &type;
}

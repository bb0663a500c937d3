/* Generic drivers that turn the LZ93N61's pulses into an interline sensor's clock voltages. */
#include "models/parts/part_timetable.h"

#include <edgewise/camera.h>
#include <edgewise/core.h>
#include <math.h>
#include <stdlib.h>

enum { V1X, V2X, V3X, V4X, VH1X, VH3X, OFDX, FH1, FH2, FR, V1, V2, V3, V4, OFD, H1, H2, RG };
enum { FAST_VOLTS = EW_PIN_VOLTS | EW_PIN_PIXEL_RATE };

static const ew_pin pins[] = {
    [V1X] = {0, "V1X", EW_IN, "Low raises V1"},
    [V2X] = {0, "V2X", EW_IN, "Low raises V2"},
    [V3X] = {0, "V3X", EW_IN, "Low raises V3"},
    [V4X] = {0, "V4X", EW_IN, "Low raises V4"},
    [VH1X] = {0, "VH1X", EW_IN, "Low takes V1 to the read-out level"},
    [VH3X] = {0, "VH3X", EW_IN, "Low takes V3 to the read-out level"},
    [OFDX] = {0, "OFDX", EW_IN, "Low pulses OFD", 0, EW_PULL_UP},
    [FH1] = {0, "FH1", EW_IN, "High raises H1", EW_PIN_PIXEL_RATE},
    [FH2] = {0, "FH2", EW_IN, "High raises H2", EW_PIN_PIXEL_RATE},
    [FR] = {0, "FR", EW_IN, "Low raises RG", EW_PIN_PIXEL_RATE},
    [V1] = {0, "V1", EW_OUT, "Vertical clock, with read-out pulses", EW_PIN_VOLTS},
    [V2] = {0, "V2", EW_OUT, "Vertical clock", EW_PIN_VOLTS},
    [V3] = {0, "V3", EW_OUT, "Vertical clock, with read-out pulses", EW_PIN_VOLTS},
    [V4] = {0, "V4", EW_OUT, "Vertical clock", EW_PIN_VOLTS},
    [OFD] = {0, "OFD", EW_OUT, "Overflow drain, with shutter pulses", EW_PIN_VOLTS},
    [H1] = {0, "H1", EW_OUT, "Horizontal clock", FAST_VOLTS},
    [H2] = {0, "H2", EW_OUT, "Horizontal clock", FAST_VOLTS},
    [RG] = {0, "RG", EW_OUT, "Reset gate", FAST_VOLTS},
};

enum { VERTICAL_LOW, VERTICAL_HIGH, READ_OUT, DRAIN_BIAS, SHUTTER, HORIZONTAL_HIGH };

static const ew_figure figures[] = {
    [VERTICAL_LOW] = {"vertical-low", "V", EW_BOTH(-9), EW_ASSUMED, "of V1 to V4", -50, 50},
    [VERTICAL_HIGH] = {"vertical-high", "V", EW_BOTH(0), EW_ASSUMED, "of V1 to V4", -50, 50},
    [READ_OUT] = {"read-out", "V", EW_BOTH(15), EW_ASSUMED, "of V1 and V3", -50, 50},
    [DRAIN_BIAS] = {"drain-bias", "V", EW_BOTH(9), EW_ASSUMED, "of OFD between pulses", -50, 50},
    [SHUTTER] = {"shutter", "V", EW_BOTH(33), EW_ASSUMED, "of OFD in a pulse", -50, 50},
    [HORIZONTAL_HIGH] = {"horizontal-high", "V", EW_BOTH(5), EW_ASSUMED, "of H1, H2 and RG", -50,
                         50},
};

typedef struct three_level_driver {
    ew_signal *clock, *read_out, *out;
    double low, high, highest;
} three_level_driver;

static void drive_three_levels(ew_process *self, void *data)
{
    three_level_driver *driver = data;

    (void)self;
    if (ew_is_low(driver->read_out))
        ew_write_real(driver->out, driver->highest);
    else
        ew_to_volts(driver->out, driver->clock, driver->high, driver->low);
}

static void make_drivers(ew_chip *chip, ew_signal *const *pin)
{
    ew_standard standard = ew_chip_standard(chip);
    double low = ew_chip_figure(chip, VERTICAL_LOW, standard);
    double high = ew_chip_figure(chip, VERTICAL_HIGH, standard);
    double horizontal = ew_chip_figure(chip, HORIZONTAL_HIGH, standard);
    three_level_driver *drivers = ew_alloc(ew_chip_sim(chip), 2 * sizeof *drivers);

    for (int i = 0; i < 4; i++)
        ew_to_volts(pin[V1 + i], pin[V1X + i], high, low);
    for (int i = 0; drivers && i < 2; i++) {
        drivers[i] = (three_level_driver){pin[V1X + 2 * i],
                                          pin[VH1X + i],
                                          pin[V1 + 2 * i],
                                          low,
                                          high,
                                          ew_chip_figure(chip, READ_OUT, standard)};
        ew_method_on(ew_chip_module(chip), "read-out level", drive_three_levels, &drivers[i],
                     pin[VH1X + i], EW_CHANGE);
    }
    ew_to_volts(pin[OFD], pin[OFDX], ew_chip_figure(chip, SHUTTER, standard),
                ew_chip_figure(chip, DRAIN_BIAS, standard));
    ew_to_volts(pin[H1], pin[FH1], 0, horizontal);
    ew_to_volts(pin[H2], pin[FH2], 0, horizontal);
    ew_to_volts(pin[RG], pin[FR], horizontal, 0);
}

static const ew_rule_info outputs =
    EW__PART_RULE("vertical-driver.outputs", "Each voltage follows its logic input");
static const ew_rule_info polarity =
    EW__PART_RULE("vertical-driver.reset-polarity", "FR is high, and RG off, as each pixel comes");

static const struct {
    size_t in, out;
} channels[] = {{V1X, V1},  {V2X, V2},   {V3X, V3}, {V4X, V4}, {VH1X, V1},
                {VH3X, V3}, {OFDX, OFD}, {FH1, H1}, {FH2, H2}, {FR, RG}};

static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    const ew_timing reset = {EW_LEVEL(&polarity, EW_RISE_OF(FH2), FR, EW_1),
                             .effect = "Each pixel drains away unseen, so the picture is black."};

    (void)data;
    ew_timetable_add(table, &reset, 1);

    /* A measured voltage always changes, so a capture would prove nothing. */
    for (size_t i = 0; i < EW_COUNT(channels) && ew_chip_has_model(chip); i++) {
        const ew_timing row = {EW_AT(&outputs, EW_CHANGE_OF(channels[i].in),
                                     EW_CHANGE_OF(channels[i].out), 0, EW__DRIVER_LAG)};

        ew_timetable_add(table, &row, 1);
    }
}

typedef struct auditor {
    ew_chip *chip;
    ew_signal *const *pins;
    ew_rule *rule;
    double middle;                   /* volts, of H1 and H2 */
    int64_t surplus[EW_COUNT(pins)]; /* each output's changes so far, less those of its inputs */
    bool failing[EW_COUNT(pins)];
} auditor;

static bool rests_wrongly(const auditor *audit, size_t in, size_t out)
{
    ew_time stopped = ew_last_edge(audit->pins[in], EW_CHANGE);
    ew_time moved = ew_last_edge(audit->pins[out], EW_CHANGE);
    ew_time due = stopped + ew_time_from_seconds(EW__DRIVER_LAG);

    if (stopped == EW_NEVER || moved == EW_NEVER || ew_now(ew_chip_sim(audit->chip)) <= due)
        return false;
    return moved > due ||
           ew_is_high(audit->pins[in]) != (ew_read_real(audit->pins[out]) > audit->middle);
}

/* The rows see that each change comes, and a pixel clock's only once a line. This counts them in
 * each line, one of which may be on its way, and looks at the horizontal clocks as they rest. */
static void audit_line(ew_process *self, void *data)
{
    auditor *audit = data;
    int64_t surplus[EW_COUNT(pins)] = {0};

    (void)self;
    for (size_t i = 0; i < EW_COUNT(channels); i++)
        surplus[channels[i].out] -= (int64_t)ew_edges(audit->pins[channels[i].in], EW_CHANGE);
    for (size_t out = V1; out <= RG; out++) {
        const ew_violation violation = {.signals = {audit->pins[out]},
                                        .effect = "Charge is moved too far, or not at all."};

        surplus[out] += (int64_t)ew_edges(audit->pins[out], EW_CHANGE);

        int64_t extra = surplus[out] - audit->surplus[out];
        bool miscounted = extra > 1 || (extra < -1 && out >= H1);
        bool astray = (out == H1 || out == H2) && rests_wrongly(audit, FH1 + out - H1, out);

        if (miscounted && !audit->failing[out])
            ew_rule_fail(audit->rule, &violation,
                         "%s changed %lld %s times than its input in a line", pins[out].name,
                         llabs(extra), extra > 0 ? "more" : "fewer");
        else if (astray && !audit->failing[out])
            ew_rule_fail(audit->rule, &violation, "%s came to rest late, or at the wrong level",
                         pins[out].name);
        audit->failing[out] = miscounted || astray;
        audit->surplus[out] = surplus[out];
    }
    ew_rule_evaluated(audit->rule, 1);
}

static void start_audit(ew_chip *chip, ew_signal *const *pin)
{
    const ew_process_options options = {.postponed = true, .no_initial_run = true};
    auditor *audit = ew_alloc(ew_chip_sim(chip), sizeof *audit);

    if (!audit)
        return;
    *audit = (auditor){.chip = chip,
                       .pins = pin,
                       .rule = ew_rule_new(ew_chip_sim(chip), &outputs),
                       .middle = ew_chip_figure(chip, HORIZONTAL_HIGH, ew_chip_standard(chip)) / 2};
    ew_sensitive(ew_process_new(ew_chip_module(chip), "audit", audit_line, audit, &options),
                 pin[V4X], EW_RISE);
}

/* OFD stands still while there is no shutter, so its level is judged. */
static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    double bias = ew_chip_figure(chip, DRAIN_BIAS, ew_chip_standard(chip));
    double shutter = ew_chip_figure(chip, SHUTTER, ew_chip_standard(chip));
    const ew_range levels = {fmin(bias, shutter), fmax(bias, shutter)};

    ew__watch_part(chip, write_outputs);
    if (!ew_chip_has_model(chip))
        return;
    ew_check_range(ew_chip_module(chip), pin[OFD], &levels, 1, "V",
                   &(ew_check_options){.rule = outputs});
    start_audit(chip, pin);
}

const ew_chip_type *ew_vertical_driver(void)
{
    static const ew_chip_type type = {
        .name = "vertical-driver",
        .description = "Generic clock drivers for an interline sensor",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_drivers,
        .monitor = watch_outputs,
    };

    return &type;
}

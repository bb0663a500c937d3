/* Generic drivers that turn logic pulses into the LC9931B's clock voltages. */
#include "models/parts/part_timetable.h"

#include <edgewise/camera.h>
#include <edgewise/core.h>

enum { I1, I2, I3, I4, S1, S2, S3, S4, H1, H2, R, CHANNELS, MID = 2 * CHANNELS };
enum { FAST_VOLTS = EW_PIN_VOLTS | EW_PIN_PIXEL_RATE };

static const ew_pin pins[] = {
    [I1] = {0, "I1", EW_IN, "High raises PHI1"},
    [I2] = {0, "I2", EW_IN, "High raises PHI2"},
    [I3] = {0, "I3", EW_IN, "High raises PHI3"},
    [I4] = {0, "I4", EW_IN, "High raises PHI4"},
    [S1] = {0, "S1", EW_IN, "High raises PHIS1"},
    [S2] = {0, "S2", EW_IN, "High raises PHIS2"},
    [S3] = {0, "S3", EW_IN, "High raises PHIS3"},
    [S4] = {0, "S4", EW_IN, "High raises PHIS4"},
    [H1] = {0, "H1", EW_IN, "High raises PHIH1", EW_PIN_PIXEL_RATE},
    [H2] = {0, "H2", EW_IN, "High raises PHIH2", EW_PIN_PIXEL_RATE},
    [R] = {0, "R", EW_IN, "High raises PHIR", EW_PIN_PIXEL_RATE},
    [CHANNELS + I1] = {0, "PHI1", EW_OUT, "Image clock, with a middle level", EW_PIN_VOLTS},
    [CHANNELS + I2] = {0, "PHI2", EW_OUT, "Image clock", EW_PIN_VOLTS},
    [CHANNELS + I3] = {0, "PHI3", EW_OUT, "Image clock, with a middle level", EW_PIN_VOLTS},
    [CHANNELS + I4] = {0, "PHI4", EW_OUT, "Image clock", EW_PIN_VOLTS},
    [CHANNELS + S1] = {0, "PHIS1", EW_OUT, "Storage clock", EW_PIN_VOLTS},
    [CHANNELS + S2] = {0, "PHIS2", EW_OUT, "Storage clock", EW_PIN_VOLTS},
    [CHANNELS + S3] = {0, "PHIS3", EW_OUT, "Storage clock", EW_PIN_VOLTS},
    [CHANNELS + S4] = {0, "PHIS4", EW_OUT, "Storage clock", EW_PIN_VOLTS},
    [CHANNELS + H1] = {0, "PHIH1", EW_OUT, "Horizontal clock", FAST_VOLTS},
    [CHANNELS + H2] = {0, "PHIH2", EW_OUT, "Horizontal clock", FAST_VOLTS},
    [CHANNELS + R] = {0, "PHIR", EW_OUT, "Reset gate", FAST_VOLTS},
    [MID] = {0, "MID", EW_IN, "High puts the middle level in place of the high one"},
};

enum { IMAGE_HIGH, MIDDLE, STORAGE_HIGH, HORIZONTAL_HIGH, RESET_HIGH, LOW };

static const ew_figure figures[] = {
    [IMAGE_HIGH] = {"image-high", "V", EW_BOTH(12), EW_DATASHEET, "the LC9931B's typical", -50, 50},
    [MIDDLE] = {"middle", "V", EW_BOTH(8), EW_ASSUMED, "the LC9931B's Vp, to be adjusted", -50, 50},
    [STORAGE_HIGH] = {"storage-high", "V", EW_BOTH(12), EW_DATASHEET, "the LC9931B's typical", -50,
                      50},
    [HORIZONTAL_HIGH] = {"horizontal-high", "V", EW_BOTH(9), EW_DATASHEET, "the LC9931B's typical",
                         -50, 50},
    [RESET_HIGH] = {"reset-high", "V", EW_BOTH(9), EW_DATASHEET, "the LC9931B's typical", -50, 50},
    [LOW] = {"low", "V", EW_BOTH(0), EW_DATASHEET, "the LC9931B's typical, for every clock", -50,
             50},
};

static void connect(const ew_chip *chip, ew_signal *const *pin, size_t channel, size_t high)
{
    ew_to_volts(pin[CHANNELS + channel], pin[channel], ew_chip_figure(chip, LOW, EW_NTSC),
                ew_chip_figure(chip, high, EW_NTSC));
}

typedef struct drivers {
    const ew_chip *chip;
    ew_signal *const *pins;
} drivers;

static void choose_level(ew_process *self, void *data)
{
    const drivers *part = data;
    size_t high = ew_is_high(part->pins[MID]) ? MIDDLE : IMAGE_HIGH;

    (void)self;
    connect(part->chip, part->pins, I1, high);
    connect(part->chip, part->pins, I3, high);
}

static void make_drivers(ew_chip *chip, ew_signal *const *pin)
{
    static const size_t highs[CHANNELS] = {
        MIDDLE,       IMAGE_HIGH,   MIDDLE,          IMAGE_HIGH,      STORAGE_HIGH, STORAGE_HIGH,
        STORAGE_HIGH, STORAGE_HIGH, HORIZONTAL_HIGH, HORIZONTAL_HIGH, RESET_HIGH};
    drivers *part = ew_alloc(ew_chip_sim(chip), sizeof *part);

    if (!part)
        return;
    *part = (drivers){chip, pin};
    for (size_t channel = 0; channel < CHANNELS; channel++)
        connect(chip, pin, channel, highs[channel]);
    ew_sensitive(ew_method_new(ew_chip_module(chip), "middle level", choose_level, part), pin[MID],
                 EW_CHANGE);
}

static const ew_rule_info outputs =
    EW__PART_RULE("frame-transfer-driver.outputs", "Each pixel clock follows its logic input");

/* The sensor judges the rest, but would take these at several phases. */
static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    (void)chip;
    (void)data;
    for (size_t in = H1; in <= R; in++) {
        const ew_timing row = {
            EW_AT(&outputs, EW_CHANGE_OF(in), EW_CHANGE_OF(CHANNELS + in), 0, EW__DRIVER_LAG)};

        ew_timetable_add(table, &row, 1);
    }
}

/* A measured voltage always changes, so a capture would prove nothing. */
static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    if (ew_chip_has_model(chip))
        ew__watch_part(chip, write_outputs);
}

const ew_chip_type *ew_frame_transfer_driver(void)
{
    static const ew_chip_type type = {
        .name = "frame-transfer-driver",
        .description = "Generic vertical and horizontal clock drivers for the LC9931B",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_drivers,
        .monitor = watch_outputs,
    };

    return &type;
}

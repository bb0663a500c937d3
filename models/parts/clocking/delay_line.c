/* A delay line, such as a cable or a phase trimmer. */
#include <edgewise/core.h>
#include <edgewise/parts.h>

enum { IN, OUT };
enum { DELAY };

static const ew_pin pins[] = {
    [IN] = {0, "IN", EW_IN, "Any logic signal", .flags = EW_PIN_MAY_FLOAT},
    [OUT] = {0, "OUT", EW_OUT, "The same, later"},
};

static const ew_figure figures[] = {
    [DELAY] = {"delay", "s", EW_BOTH(0), EW_ASSUMED, "every pulse passes, however short", 0, 1},
};

static void make_delay(ew_chip *chip, ew_signal *const *pin)
{
    ew_time delay = ew_chip_time(chip, DELAY, ew_chip_standard(chip));

    if (delay > 0)
        ew_delay(pin[OUT], pin[IN], delay);
    else
        ew_follow(pin[OUT], pin[IN]);
}

const ew_chip_type *ew_delay_line(void)
{
    static const ew_chip_type type = {
        .name = "delay-line",
        .description = "Generic delay line",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_delay,
    };

    return &type;
}

/* The delays that place the LZ93N61's FR, FCDS, FS and SP pulses within a pixel.
 *
 * MCK1 to MCK4 rise a quarter pixel apart. The datasheet gives no circuit, so all is assumed: the
 * sensor is reset and then clamped while FH1 is high, and sampled while it is low. */
#include <edgewise/clock.h>
#include <edgewise/sync.h>

/* A delay's figure has the row of the output that it feeds. */
enum { RI1, RI2, CI1, CI2, SI1, SI2, SPI2, SPI1, DELAYS, MCK1 = DELAYS, MCK2, MCK3, MCK4, PINS };

static const unsigned sources[DELAYS] = {
    [RI1] = MCK1, [RI2] = MCK1, [CI1] = MCK2,  [CI2] = MCK2,
    [SI1] = MCK3, [SI2] = MCK4, [SPI2] = MCK3, [SPI1] = MCK4,
};

#define DELAY(name, nanoseconds, note)                                                             \
    {                                                                                              \
        name, "s", EW_BOTH((nanoseconds)*1e-9), EW_ASSUMED, note, 1e-12, 1e-6                      \
    }

static const ew_figure figures[DELAYS] = {
    [RI1] = DELAY("ri1", 2, "from MCK1; begins FR"),
    [RI2] = DELAY("ri2", 20, "from MCK1; ends FR"),
    [CI1] = DELAY("ci1", 4, "from MCK2; begins FCDS"),
    [CI2] = DELAY("ci2", 22, "from MCK2; ends FCDS"),
    [SI1] = DELAY("si1", 22, "from MCK3; begins FS"),
    [SI2] = DELAY("si2", 18, "from MCK4; ends FS"),
    [SPI2] = DELAY("spi2", 10, "from MCK3; begins SP1 and SP2"),
    [SPI1] = DELAY("spi1", 10, "from MCK4; ends SP1 and SP2"),
};

#define PIN(pin, way, text, extra)                                                                 \
    [pin] = {.name = #pin,                                                                         \
             .direction = (way),                                                                   \
             .description = (text),                                                                \
             .flags = EW_PIN_PIXEL_RATE | (extra)}

static const ew_pin pins[PINS] = {
    PIN(RI1, EW_OUT, "MCK1, delayed", EW_PIN_ASSUMED),
    PIN(RI2, EW_OUT, "MCK1, delayed", EW_PIN_ASSUMED),
    PIN(CI1, EW_OUT, "MCK2, delayed", EW_PIN_ASSUMED),
    PIN(CI2, EW_OUT, "MCK2, delayed", EW_PIN_ASSUMED),
    PIN(SI1, EW_OUT, "MCK3, delayed", EW_PIN_ASSUMED),
    PIN(SI2, EW_OUT, "MCK4, delayed", EW_PIN_ASSUMED),
    PIN(SPI2, EW_OUT, "MCK3, delayed", EW_PIN_ASSUMED),
    PIN(SPI1, EW_OUT, "MCK4, delayed", EW_PIN_ASSUMED),
    PIN(MCK1, EW_IN, "Master clock at 0°", EW_PIN_MAY_FLOAT),
    PIN(MCK2, EW_IN, "Master clock at 90°", EW_PIN_MAY_FLOAT),
    PIN(MCK3, EW_IN, "Master clock at 180°", EW_PIN_MAY_FLOAT),
    PIN(MCK4, EW_IN, "Master clock at 270°", EW_PIN_MAY_FLOAT),
};

static void model(ew_chip *chip, ew_signal *const *signals)
{
    for (size_t i = 0; i < DELAYS; i++)
        ew_delay(signals[i], signals[sources[i]], ew_chip_time(chip, i, ew_chip_standard(chip)));
}

static const ew_chip_type phase_delays = {
    .name = "phase-delays",
    .description = "Delays from the LZ93N61's master clocks to its phase inputs",
    .pins = pins,
    .pin_count = PINS,
    .figures = figures,
    .figure_count = DELAYS,
    .model = model,
};

const ew_chip_type *ew_phase_delays(void)
{
    return &phase_delays;
}

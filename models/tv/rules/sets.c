/* The rule sets `ntsc` and `pal`: their pins and rules. */
#include "models/tv/rules/monitor.h"

static const ew_pin pins[TV_PIN_COUNT] = {
    [TV_CSYNC] = {0, "CSYNC", EW_IN, "Composite sync, active low", .flags = EW_PIN_MAY_FLOAT},
    [TV_HSYNC] = {0, "HSYNC", EW_IN, "Line sync, active low, where there is no CSYNC",
                  .flags = EW_PIN_MAY_FLOAT},
    [TV_VSYNC] = {0, "VSYNC", EW_IN, "Field sync, active low, to go with HSYNC",
                  .flags = EW_PIN_MAY_FLOAT},
    [TV_CBLK] = {0, "CBLK", EW_IN, "Composite blanking, active low; optional",
                 .flags = EW_PIN_MAY_FLOAT},
    [TV_BF] = {0, "BF", EW_IN, "Burst flag, active high; optional", .flags = EW_PIN_MAY_FLOAT},
    [TV_ARMED] = {0, "ARMED", EW_IN, "Nothing is judged until this is high; optional",
                  .flags = EW_PIN_MAY_FLOAT},
};

enum { LINE_TOLERANCE };

static const ew_figure figures[] = {
    [LINE_TOLERANCE] = {"line-tolerance", "%", EW_BOTH(0.5), EW_DERIVED,
                        "how far one line's period may be off; less than NTSC and PAL differ by", 0,
                        10},
};

#define STANDARD(id, summary)                                                                      \
    {                                                                                              \
        "tv." id, summary, EW_ERROR, EW_STANDARD, "CCIR Report 624-4"                              \
    }

#define RULES(period, rate, sync, equalising, lines, blanking, porch, burst, no_burst)             \
    {                                                                                              \
        [TV_LINE_PERIOD] = {"tv.line-period", "Each line lasts " period " ± 0.5 %", EW_ERROR,      \
                            EW_DERIVED, "Edgewise's own tolerance"},                               \
        [TV_LINE_RATE] = {"tv.line-rate", "The mean line rate is " rate, EW_WARNING, EW_STANDARD,  \
                          "CCIR Report 624-4"},                                                    \
        [TV_SYNC_WIDTH] = STANDARD("sync-width", "Line sync lasts " sync),                         \
        [TV_EQUALISING_WIDTH] =                                                                    \
            STANDARD("equalising-width", "An equalising pulse lasts " equalising),                 \
        [TV_SERRATION_WIDTH] = STANDARD("serration-width", "A serration lasts " sync),             \
        [TV_FIELD_SEQUENCE] =                                                                      \
            STANDARD("field-sequence", "Each half line begins with the right pulse"),              \
        [TV_LINES_PER_FRAME] = STANDARD("lines-per-frame", "A frame has " lines " lines"),         \
        [TV_BLANKING_WIDTH] = STANDARD("blanking-width", "Blanking lasts " blanking),              \
        [TV_FRONT_PORCH] = STANDARD("front-porch", "Blanking begins " porch " before sync"),       \
        [TV_BURST_POSITION] = STANDARD("burst-position", "The burst begins " burst),               \
        [TV_BURST_LINES] = STANDARD("burst-lines", "Each line has a burst but " no_burst),         \
    }

static const ew_rule_info ntsc_rules[TV_RULE_COUNT] =
    RULES("63.556 µs", "4.5 MHz / 286 ± 3 ppm", "4.7 ± 0.1 µs", "2.3 ± 0.1 µs", "525",
          "10.9 ± 0.2 µs in a line and 19 to 21 lines in a field", "1.27 to 2.22 µs",
          "4.71 to 5.71 µs after sync and lasts 9 ± 1 cycles", "1 to 9 and 264 to 272");

static const ew_rule_info pal_rules[TV_RULE_COUNT] =
    RULES("64 µs", "15625 Hz ± 1 ppm, or ± 200 ppm without BF", "4.7 ± 0.2 µs", "2.35 ± 0.1 µs",
          "625", "12 ± 0.3 µs in a line and 25 lines in a field", "1.5 ± 0.3 µs",
          "5.6 ± 0.1 µs after sync and lasts 10 ± 1 cycles",
          "623 to 6, 310 to 318, 622 to 5 and 311 to 319 in turn");

static void watch_ntsc(ew_chip *chip, ew_signal *const *signals)
{
    ew__tv_watch(chip, ew_tv_ntsc(), ew_chip_figure(chip, LINE_TOLERANCE, EW_NTSC) / 100, signals);
}

static void watch_pal(ew_chip *chip, ew_signal *const *signals)
{
    ew__tv_watch(chip, ew_tv_pal(), ew_chip_figure(chip, LINE_TOLERANCE, EW_PAL) / 100, signals);
}

static const ew_chip_type ntsc = {
    .name = "ntsc",
    .description = "Rules for 525-line sync, blanking and burst",
    .pins = pins,
    .pin_count = EW_COUNT(pins),
    .figures = figures,
    .figure_count = EW_COUNT(figures),
    .rules = ntsc_rules,
    .rule_count = EW_COUNT(ntsc_rules),
    .monitor = watch_ntsc,
};

static const ew_chip_type pal = {
    .name = "pal",
    .description = "Rules for 625-line sync, blanking and burst",
    .pins = pins,
    .pin_count = EW_COUNT(pins),
    .figures = figures,
    .figure_count = EW_COUNT(figures),
    .rules = pal_rules,
    .rule_count = EW_COUNT(pal_rules),
    .monitor = watch_pal,
};

const ew_chip_type *ew_tv_rules(ew_standard standard)
{
    return standard == EW_PAL ? &pal : &ntsc;
}

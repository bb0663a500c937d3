/* The rule sets `ntsc`, `pal`, `240p` and `288p`: their pins and rules. */
#include "models/tv/rules/monitor.h"

#include <math.h>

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

/* A progressive set has the pins before CBLK, and an interlaced one the rules before these. */
enum { PROGRESSIVE_PINS = TV_CBLK, INTERLACED_RULES = TV_LINES_PER_FIELD };

enum { LINE_TOLERANCE, RATE_TOLERANCE, FIELD_TOLERANCE, SHORTEST_SYNC, LONGEST_SYNC };

static const ew_figure figures[] = {
    [LINE_TOLERANCE] = {"line-tolerance", "%", EW_BOTH(0.5), EW_DERIVED,
                        "how far one line's period may be off; less than NTSC and PAL differ by", 0,
                        10},
};

static const ew_figure progressive_figures[] = {
    [LINE_TOLERANCE] = {"line-tolerance", "%", EW_BOTH(1), EW_DERIVED,
                        "how far one line's period may be from the others'; some consoles drop a "
                        "pixel in each field",
                        0, 10},
    [RATE_TOLERANCE] = {"rate-tolerance", "%", EW_BOTH(2), EW_DERIVED,
                        "how far the mean line rate may be from broadcast's", 0, 10},
    [FIELD_TOLERANCE] = {"field-tolerance", "%", EW_BOTH(2), EW_DERIVED,
                         "how far the lines in a field may be from broadcast's", 0, 25},
    [SHORTEST_SYNC] = {"shortest-sync", "s", EW_BOTH(3.5e-6), EW_DERIVED,
                       "line sync; halfway to an equalising pulse", 1e-6, 15e-6},
    [LONGEST_SYNC] = {"longest-sync", "s", EW_BOTH(6e-6), EW_DERIVED,
                      "line sync; a longer one reaches into the burst", 1e-6, 15e-6},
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

static const ew_rule_info ntsc_rules[INTERLACED_RULES] =
    RULES("63.556 µs", "4.5 MHz / 286 ± 3 ppm", "4.7 ± 0.1 µs", "2.3 ± 0.1 µs", "525",
          "10.9 ± 0.2 µs in a line and 19 to 21 lines in a field", "1.27 to 2.22 µs",
          "4.71 to 5.71 µs after sync and lasts 9 ± 1 cycles", "1 to 9 and 264 to 272");

static const ew_rule_info pal_rules[INTERLACED_RULES] =
    RULES("64 µs", "15625 Hz ± 1 ppm, or ± 200 ppm without BF", "4.7 ± 0.2 µs", "2.35 ± 0.1 µs",
          "625", "12 ± 0.3 µs in a line and 25 lines in a field", "1.5 ± 0.3 µs",
          "5.6 ± 0.1 µs after sync and lasts 10 ± 1 cycles",
          "623 to 6, 310 to 318, 622 to 5 and 311 to 319 in turn");

#define OURS(id, summary)                                                                          \
    {                                                                                              \
        "tv." id, summary, EW_ERROR, EW_DERIVED, "Edgewise's own tolerance"                        \
    }

#define PROGRESSIVE_RULES(rate, lines)                                                             \
    {                                                                                              \
        OURS("line-period", "Each line lasts as long as the others, ± 1 %"),                       \
            OURS("line-rate", "The mean line rate is " rate " ± 2 %"),                             \
            OURS("sync-width", "Line sync lasts 3.5 to 6 µs"),                                     \
            OURS("field-sequence", "Each field has field sync, and no pulse strays"),              \
            OURS("lines-per-field", "Each field has the same whole number of lines, " lines),      \
            OURS("field-sync-width", "Field sync lasts 1.5 to 10 lines"),                          \
    }

static const tv_rule progressive_rows[] = {TV_LINE_PERIOD,     TV_LINE_RATE,
                                           TV_SYNC_WIDTH,      TV_FIELD_SEQUENCE,
                                           TV_LINES_PER_FIELD, TV_FIELD_SYNC_WIDTH};

static const ew_rule_info p240_rules[EW_COUNT(progressive_rows)] =
    PROGRESSIVE_RULES("15734 Hz", "258 to 267");
static const ew_rule_info p288_rules[EW_COUNT(progressive_rows)] =
    PROGRESSIVE_RULES("15625 Hz", "307 to 318");

static void watch_interlaced(ew_chip *chip, ew_signal *const *signals)
{
    ew_standard standard = ew_chip_get_type(chip)->rules == pal_rules ? EW_PAL : EW_NTSC;
    const ew_tv *tv = ew_tv_of(standard);
    tv_rule rows[INTERLACED_RULES];
    const tv_terms terms = {
        .tv = tv,
        .title = tv->title,
        .sync = tv->sync,
        .tolerances = {.line = ew_chip_figure(chip, LINE_TOLERANCE, standard) / 100},
        .rules = rows,
    };

    for (int row = 0; row < INTERLACED_RULES; row++)
        rows[row] = (tv_rule)row;
    ew__tv_watch(chip, &terms, signals);
}

static void watch_progressive(ew_chip *chip, ew_signal *const *signals)
{
    ew_standard standard = ew_chip_get_type(chip)->rules == p288_rules ? EW_PAL : EW_NTSC;
    const tv_terms terms = {
        .tv = ew_tv_of(standard),
        .progressive = true,
        .title = ew_chip_get_type(chip)->name,
        .sync = {.least = ew_chip_time(chip, SHORTEST_SYNC, standard),
                 .most = ew_chip_time(chip, LONGEST_SYNC, standard)},
        .tolerances = {ew_chip_figure(chip, LINE_TOLERANCE, standard) / 100,
                       ew_chip_figure(chip, RATE_TOLERANCE, standard) / 100,
                       ew_chip_figure(chip, FIELD_TOLERANCE, standard) / 100},
        .rules = progressive_rows,
    };

    ew__tv_watch(chip, &terms, signals);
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
    .monitor = watch_interlaced,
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
    .monitor = watch_interlaced,
};

static const ew_chip_type p240 = {
    .name = "240p",
    .description = "Rules for the progressive 60 Hz sync of consoles and home computers",
    .pins = pins,
    .pin_count = PROGRESSIVE_PINS,
    .figures = progressive_figures,
    .figure_count = EW_COUNT(progressive_figures),
    .rules = p240_rules,
    .rule_count = EW_COUNT(p240_rules),
    .monitor = watch_progressive,
};

static const ew_chip_type p288 = {
    .name = "288p",
    .description = "Rules for the progressive 50 Hz sync of consoles and home computers",
    .pins = pins,
    .pin_count = PROGRESSIVE_PINS,
    .figures = progressive_figures,
    .figure_count = EW_COUNT(progressive_figures),
    .rules = p288_rules,
    .rule_count = EW_COUNT(p288_rules),
    .monitor = watch_progressive,
};

const ew_chip_type *ew_tv_rules(ew_standard standard)
{
    return standard == EW_PAL ? &pal : &ntsc;
}

const ew_chip_type *ew_tv_progressive_rules(ew_standard standard)
{
    return standard == EW_PAL ? &p288 : &p240;
}

const char *ew__tv_rules_for(int64_t field_halves)
{
    double tolerance = progressive_figures[FIELD_TOLERANCE].value[0] / 100;

    for (ew_standard standard = EW_NTSC; standard <= EW_PAL; standard++) {
        double lines = ew_tv_of(standard)->lines, off = fabs((double)field_halves - lines);

        if (off == 0)
            return ew_tv_rules(standard)->name;
        if (field_halves % 2 == 0 && off <= lines * tolerance)
            return ew_tv_progressive_rules(standard)->name;
    }
    return NULL;
}

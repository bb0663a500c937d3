/* The LC9931B's timetable. Its other rules judge the edges that come; this says that they do. */
#include "models/lc9931b/running.h"

#include "models/lc9931b/lc9931b.h"

#include <edgewise/clock.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>
#include <edgewise/timetable.h>
#include <edgewise/tv.h>
#include <math.h>

enum { PINS = PHI2 + 1 };

static const ew_rule_info running = {
    "lc9931b.running", "Each clock runs in every field, and OUT with them, within its swing",
    EW_WARNING, EW_ASSUMED,
    .source = "Edgewise's figures, and the 60 fields a second of the LC9931B datasheet"};

static const size_t clocks[] = {PHIH1, PHIH2, PHIR,  PHI1,  PHI2, PHI3,
                                PHI4,  PHIS1, PHIS2, PHIS3, PHIS4};

static void write_clocks(ew_timetable *table, ew_chip *chip, void *data)
{
    const ew_tv *tv = ew_tv_ntsc();
    double field = 1.25 * tv->lines / 2 / ew_frequency_hz(tv->line_rate); /* with room for PAL */

    (void)data;
    for (size_t i = 0; i < EW_COUNT(clocks); i++) {
        bool is_fast = ew_lc9931b()->pins[clocks[i]].flags & EW_PIN_PIXEL_RATE;
        const ew_timing row = {EW_RATE(&running, EW_CHANGE_OF(clocks[i]), 0, field),
                               .narrowest = figure(chip, is_fast ? PIXEL_WIDTH : FRAME_WIDTH)};

        ew_timetable_add(table, &row, 1);
    }

    /* A capture of a dark scene may show no change. */
    const ew_timing out = {EW_TALLY(&running, EW_CHANGE_OF(PHIS1), EW_CHANGE_OF(OUT), 1, INFINITY),
                           .cycles = 4 * FIELD_ROWS, .off = !ew_chip_has_model(chip)};

    ew_timetable_add(table, &out, 1);
}

typedef struct output_watch {
    ew_signal *const *pins;
    ew_rule *rule;
    ew_time looked;
    uint64_t resets; /* changes of PHIR by then */
    bool failing;
} output_watch;

/* Once PHIH1 has stopped for a row shift, the next reset is the last thing to move OUT. */
static void judge_rest(ew_process *self, void *data)
{
    enum { SETTLING_LEVELS = 4 }; /* of PHIR; assumed */
    output_watch *watch = data;
    ew_time now = ew_now(ew_process_sim(self));
    ew_time stopped = ew_last_edge(watch->pins[PHIH1], EW_CHANGE);
    ew_time moved = ew_last_edge(watch->pins[OUT], EW_CHANGE);
    uint64_t resets = ew_edges(watch->pins[PHIR], EW_CHANGE) - watch->resets;
    ew_time settling = resets ? (now - watch->looked) / resets * SETTLING_LEVELS : EW_NEVER;

    watch->looked = now;
    watch->resets += resets;
    if (resets < COLUMNS || stopped == EW_NEVER || moved == EW_NEVER || now - stopped <= settling)
        return;

    bool is_late = moved > stopped + settling;
    const ew_violation violation = {
        .signals = {watch->pins[OUT], watch->pins[PHIH1]},
        .gap = {stopped, moved},
        .effect = "The picture moves, and is clamped on pixels that are not black."};

    ew_rule_evaluated(watch->rule, 1);
    if (is_late && !watch->failing)
        ew_rule_fail(watch->rule, &violation, "OUT changed %s after PHIH1 had stopped",
                     ew_time_format(moved - stopped).text);
    watch->failing |= is_late;
}

static void watch_output(ew_chip *chip, ew_signal *const *pins)
{
    const ew_process_options options = {.postponed = true, .no_initial_run = true};
    ew_sim *sim = ew_chip_sim(chip);
    output_watch *watch = ew_alloc(sim, sizeof *watch);

    if (!watch)
        return;
    *watch = (output_watch){.pins = pins,
                            .rule = ew_rule_new(sim, &running),
                            .looked = ew_now(sim),
                            .resets = ew_edges(pins[PHIR], EW_CHANGE)};
    ew_sensitive(ew_process_new(ew_chip_module(chip), "output", judge_rest, watch, &options),
                 pins[PHIS3], EW_CHANGE);
}

/* A measured voltage never stands still, so a capture's clocks are judged as on or off. */
void ew__lc9931b_watch_running(ew_chip *chip, ew_signal *const *pins)
{
    ew_signal **bits = (ew_signal **)ew_alloc(ew_chip_sim(chip), PINS * sizeof(ew_signal *));
    double threshold = figure(chip, GATE_THRESHOLD);

    for (size_t pin = 0; bits && pin < PINS; pin++)
        bits[pin] = pins[pin];
    for (size_t i = 0; bits && i < EW_COUNT(clocks) && !ew_chip_has_model(chip); i++) {
        if (pins[clocks[i]]) {
            bits[clocks[i]] = ew_bit_new(ew_chip_module(chip), NULL, EW_0);
            ew_from_volts(bits[clocks[i]], pins[clocks[i]], threshold / 2, threshold);
        }
    }
    if (ew_chip_has_model(chip))
        watch_output(chip, pins);
    ew_chip_watch_bounds(chip, &running);
    ew_timetable_start(chip, &(ew_timetable_options){
                                 .write = write_clocks,
                                 .interval = ew_cycles(ew_tv_ntsc()->line_rate, 1),
                                 .model_repeats = true,
                                 .pins = bits,
                             });
}

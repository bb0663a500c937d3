/* The LZ92E60's rules: its clocks, and how the pins that are not in use must be tied.
 *
 * The rule sets ntsc and pal judge its sync and blanking. */
#include "models/lz92e60/lz92e60.h"
#include "models/lz92e60/outputs.h"

#include <edgewise/check.h>
#include <edgewise/number.h>
#include <edgewise/timetable.h>
#include <stdio.h>

#define DATASHEET EW_DATASHEET, "LZ92E60 datasheet"
#define TOLERANCE EW_ASSUMED, "LZ92E60 datasheet, with an assumed tolerance"

const ew_rule_info ew__lz92e60_rules[RULE_COUNT] = {
    [CLKI_RATIO] = {"lz92e60.clki-ratio",
                    "A line is 606, 808, 618 or 824 cycles of CLKI, as TVM1 and CKM1 ask", EW_ERROR,
                    DATASHEET},
    [CLKI_FREQUENCY] = {"lz92e60.clki-frequency",
                        "CLKI has the frequency that is stated for TVM1 and CKM1", EW_WARNING,
                        TOLERANCE},
    [FSC4_FREQUENCY] = {"lz92e60.4fsc-frequency",
                        "4FSC, if it runs, is four times the subcarrier that TVM1 asks for",
                        EW_WARNING, TOLERANCE},
    [CFMI_WITHOUT_FSC4] = {"lz92e60.cfmi-without-4fsc", "CFMI is low if 4FSC is not used",
                           EW_WARNING, DATASHEET},
    [COMPARATOR_INPUT] = {"lz92e60.comparator-input", "RPI and CPI are low if they are not used",
                          EW_WARNING, DATASHEET},
    [CKM2_LEVEL] = {"lz92e60.ckm2-level", "CKM2 is low", EW_ERROR, DATASHEET},
    [TVM2_LEVEL] = {"lz92e60.tvm2-level", "TVM2 is low", EW_WARNING, EW_ASSUMED,
                    "the LZ92E60 datasheet's level is illegible"},
};

enum { MODES = 4 };

typedef struct monitor {
    ew_chip *chip;
    ew_signal *const *pins;

    lz92e60_mode mode;
    ew_signal *selected[MODES]; /* the condition of each mode's checks, once it has been seen */
    uint64_t clocks_before;     /* CLKI's count at HD's last rise, while CKM1 is sought */

    ew_time field_began;
    bool reported[PIN_COUNT]; /* a wrong tie is reported once, until it is put right */
} monitor;

/* Clocks. */

static void explain_ratio(void *data, ew_finding *finding)
{
    const monitor *state = data;

    if (finding->overdue)
        return;
    snprintf(finding->what, sizeof finding->what, "a line of HD lasted %.0f cycles of CLKI",
             finding->violation.measured);
    snprintf(finding->legal, sizeof finding->legal, "In %s with CKM1 %s, a line is %u cycles.",
             state->mode.tv->title, state->mode.ckm1 ? "high" : "low", (unsigned)state->mode.line);
}

static void explain_frequency(void *data, ew_finding *finding)
{
    const monitor *state = data;
    const ew_violation *violation = &finding->violation;
    ew_signal *fsc4 = state->pins[FSC4];

    /* A monochrome camera ties 4FSC off. */
    finding->dismissed =
        finding->overdue && violation->signals[0] == fsc4 && ew_edges(fsc4, EW_RISE) < 2;
    snprintf(finding->legal, sizeof finding->legal, "In %s with CKM1 %s, it may be no %s than %s.",
             state->mode.tv->title, state->mode.ckm1 ? "high" : "low",
             violation->measured > violation->limit ? "faster" : "slower",
             ew_quantity_format(violation->limit, "Hz").text);
}

/* Over each stretch of about a field. */
static void check_frequency(monitor *state, lz92e60_rule rule, lz92e60_pin pin, double hertz,
                            ew_signal *selected)
{
    const lz92e60_mode *mode = &state->mode;
    double error = hertz * ew_chip_figure(state->chip, CLOCK_TOLERANCE, mode->standard) / 100;
    double cycles = hertz / ew_frequency_hz(mode->tv->line_rate) * mode->tv->lines / 2;

    if (!ew_chip_resolves(state->chip, ew_chip_rule(state->chip, rule), pin, 0.5 / hertz))
        return;
    ew_check_frequency(ew_chip_module(state->chip), ew_rise(state->pins[pin]),
                       (ew_range){hertz - error, hertz + error}, (uint64_t)cycles,
                       &(ew_check_options){.rule = ew__lz92e60_rules[rule],
                                           .when = selected,
                                           .effect = "All that is counted from it is as far off.",
                                           .callback = explain_frequency,
                                           .data = state});
}

static void check_clocks(monitor *state, ew_signal *selected)
{
    ew_signal *const *pins = state->pins;
    const lz92e60_mode *mode = &state->mode;
    double hertz = mode->line * ew_frequency_hz(mode->tv->line_rate);

    if (pins[HD] &&
        ew_chip_resolves(state->chip, ew_chip_rule(state->chip, CLKI_RATIO), CLKI, 0.5 / hertz)) {
        ew_check_count(ew_chip_module(state->chip), ew_rise(pins[HD]), ew_rise(pins[HD]),
                       ew_rise(pins[CLKI]), (ew_counts){mode->line, mode->line},
                       &(ew_check_options){.rule = ew__lz92e60_rules[CLKI_RATIO],
                                           .when = selected,
                                           .callback = explain_ratio,
                                           .data = state});
    }
    check_frequency(state, CLKI_FREQUENCY, CLKI, hertz, selected);
    check_frequency(state, FSC4_FREQUENCY, FSC4, 4 * ew_frequency_hz(mode->tv->subcarrier),
                    selected);
}

static void select_mode(monitor *state, bool ckm1)
{
    ew_signal *tvm1 = state->pins[TVM1];
    ew_standard standard = !tvm1              ? ew_chip_standard(state->chip)
                           : ew_is_high(tvm1) ? EW_PAL
                                              : EW_NTSC;
    size_t index = (standard == EW_PAL ? 2U : 0U) + (ckm1 ? 1U : 0U);

    ew__lz92e60_get_mode(state->chip, standard, ckm1, &state->mode);
    if (!state->selected[index]) {
        state->selected[index] = ew_bit_new(ew_chip_module(state->chip), NULL, EW_1);
        check_clocks(state, state->selected[index]);
    }
    for (size_t i = 0; i < MODES; i++) {
        if (state->selected[i])
            ew_write(state->selected[i], ew_level(i == index));
    }
}

/* Without the pin CKM1, its level is the one that suits a whole line of the capture. */
static void follow_mode(ew_process *self, void *data)
{
    enum { BETWEEN_MODES = 700 }; /* clocks in a line */
    monitor *state = data;
    ew_signal *const *pins = state->pins;

    if (pins[CKM1] || state->mode.tv || !pins[HD] || !pins[CLKI]) {
        select_mode(state, pins[CKM1] ? ew_is_high(pins[CKM1]) : state->mode.ckm1);
        return;
    }

    uint64_t clocks = ew_edges(pins[CLKI], EW_RISE);

    if (ew_edges(pins[HD], EW_RISE) > 2) {
        select_mode(state, clocks - state->clocks_before > BETWEEN_MODES);
        return;
    }
    state->clocks_before = clocks;
    ew_next_edges(self, pins[HD], EW_RISE, 1);
}

/* Ties. */

static void judge_tie(monitor *state, lz92e60_rule row, lz92e60_pin pin, bool wrong,
                      const char *what)
{
    ew_rule *rule = ew_chip_rule(state->chip, row);

    ew_rule_evaluated(rule, 1);
    if (wrong && !state->reported[pin]) {
        const char *name = ew_lz92e60()->pins[pin].name;
        char legal[EW_SENTENCE_SIZE];

        snprintf(legal, sizeof legal, "Tie %s low.", name);
        ew_rule_fail(rule, &(ew_violation){.signals = {state->pins[pin]}, .legal = legal}, "%s %s",
                     name, what);
    }
    state->reported[pin] = wrong;
}

static void judge_mode_pins(ew_process *self, void *data)
{
    monitor *state = data;
    ew_signal *const *pins = state->pins;

    (void)self;
    if (pins[CKM2])
        judge_tie(state, CKM2_LEVEL, CKM2, ew_is_high(pins[CKM2]), "is high");
    if (pins[TVM2])
        judge_tie(state, TVM2_LEVEL, TVM2, ew_is_high(pins[TVM2]), "is high");
}

static bool was_still(const monitor *state, lz92e60_pin pin)
{
    ew_time changed = ew_last_edge(state->pins[pin], EW_CHANGE);

    return changed == EW_NEVER || changed <= state->field_began;
}

static void judge_idle_pins(ew_process *self, void *data)
{
    static const lz92e60_pin comparator[] = {RPI, CPI};
    monitor *state = data;
    ew_signal *const *pins = state->pins;
    ew_time now = ew_now(ew_process_sim(self));
    bool whole_field = state->field_began != EW_NEVER;

    for (size_t i = 0; i < EW_COUNT(comparator) && whole_field; i++) {
        lz92e60_pin pin = comparator[i];

        if (pins[pin]) {
            judge_tie(state, COMPARATOR_INPUT, pin, ew_is_high(pins[pin]) && was_still(state, pin),
                      "was high for a whole field");
        }
    }
    if (pins[CFMI] && pins[FSC4] && whole_field) {
        bool in_use = ew_is_high(pins[CFMI]) || !was_still(state, CFMI);

        judge_tie(state, CFMI_WITHOUT_FSC4, CFMI,
                  was_still(state, FSC4) && (in_use || state->reported[CFMI]),
                  "was not low while 4FSC stood still");
    }
    state->field_began = now;
}

static void name_missing_pins(ew_chip *chip, ew_signal *const *pins)
{
    static const struct {
        lz92e60_rule rule;
        lz92e60_pin pin;
    } needs[] = {
        {CLKI_RATIO, CLKI},      {CLKI_RATIO, HD},          {CLKI_FREQUENCY, CLKI},
        {FSC4_FREQUENCY, FSC4},  {CFMI_WITHOUT_FSC4, CFMI}, {CFMI_WITHOUT_FSC4, FSC4},
        {CFMI_WITHOUT_FSC4, VD}, {COMPARATOR_INPUT, VD},    {TVM2_LEVEL, TVM2},
        {CKM2_LEVEL, CKM2},
    };

    for (size_t i = 0; i < EW_COUNT(needs); i++)
        ew_chip_needs(chip, needs[i].rule, needs[i].pin);
    if (!pins[CPI])
        ew_chip_needs(chip, COMPARATOR_INPUT, RPI);
}

static void watch(ew_process *process, ew_signal *pin, ew_edge edge)
{
    if (pin)
        ew_sensitive(process, pin, edge);
}

void ew__lz92e60_monitor(ew_chip *chip, ew_signal *const *pins)
{
    ew_module *module = ew_chip_module(chip);
    monitor *state = ew_alloc(ew_chip_sim(chip), sizeof *state);

    if (!state)
        return;
    *state = (monitor){.chip = chip, .pins = pins, .field_began = EW_NEVER};
    name_missing_pins(chip, pins);

    ew_process *process = ew_method_new(module, "follow the mode", follow_mode, state);
    watch(process, pins[TVM1], EW_CHANGE);
    watch(process, pins[CKM1], EW_CHANGE);

    process = ew_process_new(module, "judge the mode pins", judge_mode_pins, state,
                             &(ew_process_options){.postponed = true});
    watch(process, pins[CKM2], EW_CHANGE);
    watch(process, pins[TVM2], EW_CHANGE);

    process = ew_process_new(module, "judge the idle pins", judge_idle_pins, state,
                             &(ew_process_options){.postponed = true, .no_initial_run = true});
    watch(process, pins[VD], EW_RISE);
    ew__lz92e60_watch_outputs(chip);
}

/* The LZ93N61's rules, and the monitor of its shutter pins.
 *
 * It works from the pins alone, so a capture may start anywhere. A capture that has EXST but no
 * EXMD is taken to be in external mode. */
#include "models/lz93n61/monitor.h"
#include "models/lz93n61/outputs.h"

#include <edgewise/gap.h>
#include <edgewise/margin.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define DATASHEET EW_DATASHEET, "LZ93N61 datasheet"

const ew_rule_info ew__lz93n61_rules[RULE_COUNT] = {
    [EXST_DISABLED_RANGE] =
        {"lz93n61.exst-disabled-range",
         "EXST does not fall in lines 18, 280, 281 (NTSC) or 20, 332, 333 (PAL)", EW_ERROR,
         DATASHEET},
    [EXST_TOO_SHORT] = {"lz93n61.exst-too-short", "EXST stays low until HDI rises", EW_ERROR,
                        DATASHEET},
    [EXST_PROHIBITED] = {"lz93n61.exst-prohibited", "EXST does not fall while EXMD is low",
                         EW_WARNING, DATASHEET},
    [MODE_NOT_ESTABLISHED] =
        {"lz93n61.mode-not-established",
         "After power-on in serial or external mode, data comes before a read-out", EW_WARNING,
         DATASHEET},
    [SERIAL_LENGTH] = {"lz93n61.serial-length", "With PSMD low, D0 falls after 8 clocks on D1",
                       EW_ERROR, DATASHEET},
    [CKI_RATIO] = {"lz93n61.cki-ratio", "A line is 1212 (NTSC) or 1236 (PAL) cycles of CKI",
                   EW_ERROR, DATASHEET},
    [FIELD_LENGTH] = {"lz93n61.field-length", "VDI rises every 262.5 (NTSC) or 312.5 (PAL) lines",
                      EW_WARNING, EW_STANDARD, "CCIR Report 624-4"},
};

/* The trigger. */

static void say_ignored(const lz93n61_monitor *monitor, ew_finding *finding, const char *verb)
{
    if (monitor->storage_time != 0) {
        snprintf(finding->effect, sizeof finding->effect,
                 "The chip %s it; storage time stays at %s.", verb,
                 ew_time_format(monitor->storage_time).text);
    } else {
        snprintf(finding->effect, sizeof finding->effect, "The chip %s it.", verb);
    }
}

static void name_signals(const lz93n61_monitor *monitor, ew_finding *finding, lz93n61_pin other)
{
    memset(finding->violation.signals, 0, sizeof finding->violation.signals);
    finding->violation.signals[0] = monitor->pins[EXST];
    finding->violation.signals[1] = other == EXST ? NULL : monitor->pins[other];
}

/* "18, 280 and 281"; a setting that disables very many lines cuts the list short. */
static void list_disabled_lines(const lz93n61_lines *lines, char *text, size_t size)
{
    unsigned left = lines->tv->lines - FIELDS * lines->most_pulses;
    size_t length = 0;

    text[0] = '\0';
    for (unsigned line = 1; line <= lines->tv->lines && length < size; line++) {
        if (ew__lz93n61_is_disabled(lines, line)) {
            const char *joint = length == 0 ? "" : left == 1 ? " and " : ", ";

            length += (size_t)snprintf(text + length, size - length, "%s%u", joint, line);
            left--;
        }
    }
}

static ew_span disabled_window(const lz93n61_monitor *monitor, unsigned line)
{
    const lz93n61_lines *lines = &monitor->lines;
    unsigned left = 1;

    while (left < lines->tv->lines &&
           ew__lz93n61_is_disabled(lines, (line + left - 1) % lines->tv->lines + 1))
        left++;
    return (ew_span){ew_last_edge(monitor->disabled, EW_RISE),
                     ew_last_edge(monitor->pins[HDI], EW_RISE) +
                         ew_cycles(lines->tv->line_rate, left)};
}

static void explain_disabled(void *data, ew_finding *finding)
{
    const lz93n61_monitor *monitor = data;
    unsigned line = ew__lz93n61_current_line(monitor);
    char list[EW_SENTENCE_SIZE / 2];

    list_disabled_lines(&monitor->lines, list, sizeof list);
    snprintf(finding->what, sizeof finding->what,
             "EXST fell in line %u, where the trigger is disabled", line);
    say_ignored(monitor, finding, "ignores");
    snprintf(finding->legal, sizeof finding->legal, "%s triggers may fall in any line but %s.",
             monitor->lines.tv->title, list);
    name_signals(monitor, finding, EXST);
    finding->violation.unit = "lines";
    finding->violation.measured = line;
    finding->violation.limit = line;
    finding->violation.window = disabled_window(monitor, line);
}

static void explain_too_short(void *data, ew_finding *finding)
{
    const lz93n61_monitor *monitor = data;
    ew_time fell = ew_last_edge(monitor->pins[EXST], EW_FALL);
    ew_time rose = ew_last_edge(monitor->pins[EXST], EW_RISE);
    ew_time began = ew_last_edge(monitor->pins[HDI], EW_RISE);

    if (fell >= rose || rose == EW_NEVER)
        return;
    snprintf(finding->what, sizeof finding->what, "EXST was high again after %s, before HDI rose",
             ew_time_format(rose - fell).text);
    say_ignored(monitor, finding, "misses");
    snprintf(finding->legal, sizeof finding->legal, "The pulse must last until HDI next rises.");
    name_signals(monitor, finding, HDI);

    ew_time due = began + ew_cycles(monitor->lines.tv->line_rate, 1);

    if (began <= fell && due > rose) {
        finding->violation.unit = "s";
        finding->violation.measured = ew_time_seconds(rose - fell);
        finding->violation.limit = ew_time_seconds(due - fell);
        finding->violation.window = (ew_span){fell, due};
        finding->violation.gap = (ew_span){fell, rose};
    }
}

static void explain_prohibited(void *data, ew_finding *finding)
{
    snprintf(finding->what, sizeof finding->what, "EXST fell while EXMD was low");
    snprintf(finding->effect, sizeof finding->effect, "The chip ignores it.");
    snprintf(finding->legal, sizeof finding->legal, "Raise EXMD to use the external shutter.");
    name_signals(data, finding, EXMD);
}

static bool has_pins(ew_chip *chip, lz93n61_rule rule, lz93n61_pin first, lz93n61_pin second)
{
    return ew_chip_needs(chip, rule, first) && ew_chip_needs(chip, rule, second);
}

static void check_trigger(lz93n61_monitor *monitor)
{
    ew_chip *chip = monitor->chip;
    ew_module *module = ew_chip_module(chip);
    ew_signal *const *pins = monitor->pins;

    if (has_pins(chip, EXST_DISABLED_RANGE, EXST, HDI) &&
        ew_chip_needs(chip, EXST_DISABLED_RANGE, VDI)) {
        ew_check_level(module, ew_fall(pins[EXST]), monitor->disabled, EW_0,
                       &(ew_check_options){.rule = ew__lz93n61_rules[EXST_DISABLED_RANGE],
                                           .when = pins[EXMD],
                                           .unless = monitor->lost,
                                           .callback = explain_disabled,
                                           .data = monitor});
    }
    if (has_pins(chip, EXST_TOO_SHORT, EXST, HDI)) {
        ew_check_held(module, ew_fall(pins[EXST]), ew_rise(pins[HDI]),
                      &(ew_check_options){.rule = ew__lz93n61_rules[EXST_TOO_SHORT],
                                          .when = pins[EXMD],
                                          .unless = monitor->disabled,
                                          .callback = explain_too_short,
                                          .data = monitor});
    }
    if (has_pins(chip, EXST_PROHIBITED, EXST, EXMD)) {
        ew_check_level(module, ew_fall(pins[EXST]), pins[EXMD], EW_1,
                       &(ew_check_options){.rule = ew__lz93n61_rules[EXST_PROHIBITED],
                                           .callback = explain_prohibited,
                                           .data = monitor});
    }
}

static void note_if_trigger_was_read(lz93n61_monitor *monitor)
{
    ew_signal *hdi = monitor->pins[HDI];

    if (monitor->trigger_waits && (!hdi || ew_edges(hdi, EW_RISE) > monitor->trigger_rise))
        monitor->trigger_came = true;
}

static void follow_trigger(lz93n61_monitor *monitor)
{
    ew_signal *hdi = monitor->pins[HDI];

    note_if_trigger_was_read(monitor);
    if (monitor->exst.rose || monitor->exmd.level == EW_0) {
        monitor->trigger_waits = false;
    } else if (monitor->exst.fell) {
        monitor->trigger_waits = ew_is_low(monitor->disabled);
        monitor->trigger_rise = hdi ? ew_edges(hdi, EW_RISE) : 0;
        if (ew_is_high(monitor->lost)) {
            ew_rule_skip(ew_chip_rule(monitor->chip, EXST_DISABLED_RANGE),
                         "a trigger came before the first rise of VDI, so its line is not known");
        }
    }
}

/* The serial word. */

/* Whether a capture may have begun, or a gap ended, within this word, to judge by the pace of its
 * clocks. */
static bool word_may_be_cut(const lz93n61_monitor *monitor)
{
    ew_time now = ew_now(monitor->sim);

    if (ew_chip_has_model(monitor->chip) || (monitor->word_came && !monitor->after_gap) ||
        monitor->serial_clocks >= SERIAL_BITS)
        return false;
    if (monitor->serial_clocks == 0)
        return true;
    return (monitor->first_clock - ew_last_gap(monitor->sim).end) / 2 <=
           (now - monitor->first_clock) / monitor->serial_clocks;
}

static void judge_word(lz93n61_monitor *monitor)
{
    ew_signal *const *pins = monitor->pins;
    ew_rule *rule = ew_chip_rule(monitor->chip, SERIAL_LENGTH);

    if (word_may_be_cut(monitor)) {
        ew_rule_skip(rule, "the capture may begin within its first serial word");
        return;
    }
    if (ew_rule_judge(rule, &(ew_reading){(double)monitor->serial_clocks, SERIAL_BITS, SERIAL_BITS,
                                          .unit = "clocks"}) != EW_ILLEGAL)
        return;

    ew_violation violation = {
        .signals = {pins[D0], pins[D1], pins[D2]},
        .effect = "The chip takes what is in its register, the last 8 bits that it was sent.",
        .legal = "A word is 8 rises of D1 and then a fall of D0.",
        .unit = "clocks",
        .measured = (double)monitor->serial_clocks,
        .limit = SERIAL_BITS,
    };

    if (monitor->serial_clocks > 0)
        violation.gap = (ew_span){monitor->first_clock, ew_now(monitor->sim)};
    ew_rule_fail(rule, &violation, "D0 fell after %" PRIu64 " serial clock%s",
                 monitor->serial_clocks, monitor->serial_clocks == 1 ? "" : "s");
}

static void follow_serial_word(lz93n61_monitor *monitor)
{
    if (monitor->psmd.level != EW_0) {
        monitor->serial_clocks = 0;
        return;
    }
    if (monitor->d1.rose && monitor->serial_clocks++ == 0)
        monitor->first_clock = ew_now(monitor->sim);
    if (monitor->d0.fell) {
        if (monitor->d1.signal)
            judge_word(monitor);
        monitor->word_came = true;
        monitor->after_gap = false;
        monitor->serial_clocks = 0;
    }
}

/* The read-out. */

/* When OFDX's last pulse ended, if that came after the last read-out; otherwise EW_NEVER. */
static ew_time last_pulse_end(const lz93n61_monitor *monitor)
{
    ew_signal *ofdx = monitor->pins[OFDX];

    if (!ofdx || !ew_is_high(ofdx))
        return EW_NEVER;

    ew_time fell = ew_last_edge(ofdx, EW_FALL);
    ew_time rose = ew_last_edge(ofdx, EW_RISE);
    bool pulse = fell < rose && rose - fell < ew_cycles(monitor->lines.tv->line_rate, 1);

    return pulse && (monitor->last_read_out == EW_NEVER || rose > monitor->last_read_out)
               ? rose
               : EW_NEVER;
}

/* An instrument may start at any time after the shutter's data. A simulator's dump starts with
 * power-on, and a model of the chip marks an open mode with X. */
static bool data_may_be_earlier(const lz93n61_monitor *monitor)
{
    ew_signal *ofdx = monitor->pins[OFDX];

    return !ew_chip_has_model(monitor->chip) && monitor->made == 0 &&
           ew_log_get_instrument(monitor->sim).sample_period && !(ofdx && ew_read(ofdx) == EW_X);
}

void ew__lz93n61_judge_read_out(lz93n61_monitor *monitor)
{
    ew_signal *const *pins = monitor->pins;
    bool external = monitor->exmd.level == EW_1;
    bool serial = !external && monitor->psmd.level == EW_0 && monitor->flmd.level != EW_0;
    bool *data_came = external ? &monitor->trigger_came : &monitor->word_came;
    ew_rule *rule = ew_chip_rule(monitor->chip, MODE_NOT_ESTABLISHED);

    note_if_trigger_was_read(monitor);
    if (!(external && pins[EXST]) && !(serial && pins[D0])) {
        monitor->reported_unestablished = false;
        return;
    }

    /* Pulses show that the data came before the capture began. */
    if (!ew_chip_has_model(monitor->chip) && last_pulse_end(monitor) != EW_NEVER)
        *data_came = true;
    if (!*data_came && data_may_be_earlier(monitor)) {
        ew_rule_skip(rule, "the capture may begin after the first %s; begin it before VCC rises",
                     external ? "trigger" : "serial word");
        return;
    }
    ew_rule_evaluated(rule, 1);
    if (!*data_came && !monitor->reported_unestablished) {
        ew_violation violation = {
            .signals = {pins[external ? EXMD : PSMD], pins[external ? EXST : D0], pins[OFDX]},
            .effect = "The shutter is undefined until then; the model drives OFDX to X.",
            .legal = external ? "Send a trigger before the first field that is used."
                              : "Send a word before the first field that is used.",
        };

        ew_rule_fail(rule, &violation, "a field was read out in %s",
                     external ? "external mode before any trigger" : "serial mode before any word");
    }
    monitor->reported_unestablished = !*data_came;
}

static void measure_storage_time(lz93n61_monitor *monitor)
{
    ew_signal *ofdx = monitor->pins[OFDX];
    ew_time start = last_pulse_end(monitor);

    if (start == EW_NEVER && ofdx && ew_is_high(ofdx)) {
        ew_time changed = ew_last_edge(ofdx, EW_CHANGE);

        if (changed == EW_NEVER || changed < monitor->last_read_out)
            start = monitor->last_read_out;
    }
    if (start < ew_last_gap(monitor->sim).end)
        start = EW_NEVER;
    monitor->storage_time = start == EW_NEVER ? 0 : ew_now(monitor->sim) - start;
    if (start != EW_NEVER) {
        ew_measure(ew_chip_measurement(monitor->chip, STORAGE_TIME),
                   ew_time_seconds(monitor->storage_time));
    }
}

static void watch_pins(ew_process *self, void *data)
{
    lz93n61_monitor *monitor = data;
    lz93n61_input *inputs[] = {&monitor->psmd, &monitor->flmd, &monitor->d0,      &monitor->d1,
                               &monitor->exst, &monitor->exmd, &monitor->read_out};

    (void)self;
    for (size_t i = 0; i < EW_COUNT(inputs); i++)
        ew__lz93n61_sample(inputs[i]);
    if (ew_in_gap(monitor->sim)) { /* the shutter's data may come in it */
        monitor->after_gap = monitor->word_came = monitor->trigger_came = true;
        monitor->serial_clocks = 0;
        return;
    }
    /* Only a mode that is chosen at power-on is open until its data comes. */
    monitor->word_came |= monitor->psmd.first == EW_1;
    monitor->trigger_came |= monitor->exmd.first == EW_0;
    follow_trigger(monitor);
    follow_serial_word(monitor);
    if (monitor->read_out.fell) {
        ew__lz93n61_judge_read_out(monitor);
        measure_storage_time(monitor);
        monitor->last_read_out = ew_now(monitor->sim);
    }
}

/* Says what mode-not-established and serial-length lack. */
static void name_missing_pins(lz93n61_monitor *monitor)
{
    ew_chip *chip = monitor->chip;
    ew_signal *const *pins = monitor->pins;

    if (has_pins(chip, SERIAL_LENGTH, PSMD, D0))
        ew_chip_needs(chip, SERIAL_LENGTH, D1);
    if (!pins[PSMD] || !pins[D0])
        has_pins(chip, MODE_NOT_ESTABLISHED, EXMD, EXST);
    if (!monitor->read_out.signal)
        has_pins(chip, MODE_NOT_ESTABLISHED, HDI, VDI);
}

void ew__lz93n61_monitor(ew_chip *chip, ew_signal *const *pins)
{
    ew_sim *sim = ew_chip_sim(chip);
    lz93n61_monitor *monitor = ew_alloc(sim, sizeof *monitor);
    ew_process *process = ew_process_new(ew_chip_module(chip), "watch the shutter", watch_pins,
                                         monitor, &(ew_process_options){.postponed = true});

    if (!monitor || !process)
        return;
    *monitor = (lz93n61_monitor){
        .chip = chip,
        .sim = sim,
        .pins = pins,
        .psmd = ew__lz93n61_watch(process, pins[PSMD]),
        .flmd = ew__lz93n61_watch(process, pins[FLMD]),
        .d0 = ew__lz93n61_watch(process, pins[D0]),
        .d1 = ew__lz93n61_watch(process, pins[D1]),
        .exst = ew__lz93n61_watch(process, pins[EXST]),
        .exmd = ew__lz93n61_watch(process, pins[EXMD]),
        .read_out = ew__lz93n61_watch(process, pins[VH1X] ? pins[VH1X] : pins[VH3X]),
        .made = ew_now(sim),
        .last_read_out = EW_NEVER,
    };
    ew_sensitive_event(process, ew_gap_event(sim));
    ew__lz93n61_follow_lines(monitor);
    check_trigger(monitor);
    name_missing_pins(monitor);
    ew__lz93n61_watch_outputs(chip, pins);
}

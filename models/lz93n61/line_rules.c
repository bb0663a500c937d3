/* The part of the LZ93N61's monitor that finds lines and fields, and judges their lengths.
 *
 * The line number is HDI's edge count less an origin, so it wakes only a few times in a field. */
#include "models/lz93n61/monitor.h"

#include <edgewise/clock.h>
#include <edgewise/gap.h>
#include <edgewise/timetable.h>
#include <stdio.h>

static ew_standard read_standard(const lz93n61_monitor *monitor)
{
    ew_signal *tvmd = monitor->pins[TVMD];

    if (!tvmd || ew_read(tvmd) == EW_X)
        return ew_chip_standard(monitor->chip);
    return ew_is_high(tvmd) ? EW_PAL : EW_NTSC;
}

unsigned ew__lz93n61_current_line(const lz93n61_monitor *monitor)
{
    if (monitor->known_line == 0)
        return 0;

    uint64_t since = ew_edges(monitor->pins[HDI], EW_RISE) - monitor->known_rise;

    return (unsigned)((monitor->known_line - 1 + since) % monitor->lines.tv->lines) + 1;
}

static void judge_field_length(lz93n61_monitor *monitor, unsigned line)
{
    const ew_tv *tv = monitor->lines.tv;
    ew_rule *rule = ew_chip_rule(monitor->chip, FIELD_LENGTH);
    unsigned counted = ew__lz93n61_current_line(monitor);
    bool wrong = counted != line;

    ew_rule_evaluated(rule, 1);
    if (wrong && !monitor->field_was_wrong) {
        char legal[EW_SENTENCE_SIZE];

        snprintf(legal, sizeof legal, "%s, %s, has a rise every %u.5 lines.%s", tv->title,
                 monitor->pins[TVMD] ? "which TVMD selects" : "the standard that is set",
                 tv->lines / 2,
                 monitor->pins[TVMD] ? "" : " Map TVMD or set standard to judge the other.");
        ew_rule_fail(rule,
                     &(ew_violation){.time = monitor->vdi_rose,
                                     .signals = {monitor->pins[VDI], monitor->pins[HDI]},
                                     .effect = "The chip follows VDI, so the storage time is off.",
                                     .legal = legal},
                     "VDI rose out of turn, and made line %u of what had been line %u", line,
                     counted);
    }
    monitor->field_was_wrong = wrong;
}

static void find_line(lz93n61_monitor *monitor)
{
    unsigned line = ew__lz93n61_line_after_vdi(monitor->lines.tv, monitor->vdi_line_began,
                                               monitor->vdi_rose, ew_now(monitor->sim));

    if (monitor->known_line != 0)
        judge_field_length(monitor, line);
    monitor->known_line = line;
    monitor->known_rise = ew_edges(monitor->pins[HDI], EW_RISE);
    monitor->vdi_rose = EW_NEVER;
}

/* Lines until the trigger is next disabled or enabled, or a read-out is due. */
static unsigned lines_to_next_mark(const lz93n61_lines *lines, unsigned line)
{
    unsigned frame = lines->tv->lines;
    unsigned nearest = frame;

    for (size_t field = 0; field < FIELDS; field++) {
        unsigned enabled = lines->first_pulse[field] - 1;
        unsigned marks[] = {enabled, enabled + lines->most_pulses, lines->read_out[field]};

        for (size_t i = 0; i < EW_COUNT(marks); i++) {
            unsigned distance = (marks[i] + 2 * frame - line - 1) % frame + 1;

            nearest = distance < nearest ? distance : nearest;
        }
    }
    return nearest;
}

static void follow_line(lz93n61_monitor *monitor, unsigned line)
{
    const lz93n61_lines *lines = &monitor->lines;
    bool reads_out = line == lines->read_out[0] || line == lines->read_out[1];

    ew_write(monitor->disabled, ew_level(ew__lz93n61_is_disabled(lines, line)));
    if (reads_out && !monitor->read_out.signal && ew_had_edge(monitor->pins[HDI], EW_RISE))
        ew__lz93n61_judge_read_out(monitor);
}

static void lose_line(lz93n61_monitor *monitor)
{
    monitor->known_line = 0;
    monitor->vdi_rose = EW_NEVER;
    ew_write(monitor->lost, EW_1);
    ew_write(monitor->disabled, EW_0);
}

static void track_lines(ew_process *self, void *data)
{
    lz93n61_monitor *monitor = data;
    ew_signal *const *pins = monitor->pins;
    ew_standard standard = read_standard(monitor);
    bool vdi_rising = monitor->vdi.level == EW_0 && ew_is_high(pins[VDI]);

    if (ew_in_gap(monitor->sim)) {
        lose_line(monitor);
        return;
    }
    if (standard != monitor->lines.standard) {
        ew__lz93n61_get_lines(monitor->chip, standard, &monitor->lines);
        monitor->field_was_wrong = monitor->known_line != 0;
    }
    if (vdi_rising)
        ew_write(monitor->lost, EW_0);
    if (monitor->vdi_rose != EW_NEVER && ew_had_edge(pins[HDI], EW_RISE))
        find_line(monitor);

    unsigned line = ew__lz93n61_current_line(monitor);
    uint64_t wait = 1;

    if (line != 0)
        follow_line(monitor, line);
    if (!vdi_rising && monitor->vdi_rose == EW_NEVER) {
        if (line == 0)
            return;
        wait = lines_to_next_mark(&monitor->lines, line);
    }
    ew_next(self,
            &(ew_trigger){.signal = pins[HDI], .edge = EW_RISE, .count = wait, .or_static = true});
}

static void note_vertical_drive(ew_process *self, void *data)
{
    lz93n61_monitor *monitor = data;

    (void)self;
    ew__lz93n61_sample(&monitor->vdi);
    if (monitor->vdi.rose && !ew_in_gap(monitor->sim)) {
        monitor->vdi_rose = ew_now(monitor->sim);
        monitor->vdi_line_began = ew_last_edge(monitor->pins[HDI], EW_RISE);
    }
}

static void explain_ratio(void *data, ew_finding *finding)
{
    const lz93n61_monitor *monitor = data;
    ew_standard standard = read_standard(monitor);

    if (finding->overdue)
        return;
    snprintf(finding->what, sizeof finding->what, "a line lasted %.0f cycles of CKI, not %.0f",
             finding->violation.measured, ew_chip_figure(monitor->chip, LINE_CLOCKS, standard));
    snprintf(finding->legal, sizeof finding->legal,
             "A line is %.0f cycles with TVMD low (NTSC) and %.0f with TVMD high (PAL).",
             ew_chip_figure(monitor->chip, LINE_CLOCKS, EW_NTSC),
             ew_chip_figure(monitor->chip, LINE_CLOCKS, EW_PAL));
}

static void check_ratio(lz93n61_monitor *monitor, ew_standard standard)
{
    ew_signal *const *pins = monitor->pins;
    uint64_t clocks = ew_chip_int(monitor->chip, LINE_CLOCKS, standard);

    if (!pins[TVMD] && standard != ew_chip_standard(monitor->chip))
        return;
    ew_check_count(ew_chip_module(monitor->chip), ew_rise(pins[HDI]), ew_rise(pins[HDI]),
                   ew_rise(pins[CKI]), (ew_counts){clocks, clocks},
                   &(ew_check_options){.rule = ew__lz93n61_rules[CKI_RATIO],
                                       .when = standard == EW_PAL ? pins[TVMD] : NULL,
                                       .unless = standard == EW_NTSC ? pins[TVMD] : NULL,
                                       .effect = "The chip follows HDI.",
                                       .callback = explain_ratio,
                                       .data = monitor});
}

void ew__lz93n61_follow_lines(lz93n61_monitor *monitor)
{
    ew_chip *chip = monitor->chip;
    ew_module *module = ew_chip_module(chip);
    ew_signal *const *pins = monitor->pins;

    ew__lz93n61_get_lines(chip, read_standard(monitor), &monitor->lines);
    monitor->vdi_rose = EW_NEVER;
    monitor->lost = ew_bit_new(module, NULL, EW_1);
    monitor->disabled = ew_bit_new(module, NULL, EW_0);

    double line = 1 / ew_frequency_hz(monitor->lines.tv->line_rate);
    double cki_pulse = line / ew_chip_figure(chip, LINE_CLOCKS, monitor->lines.standard) / 2;

    if (ew_chip_needs(chip, CKI_RATIO, HDI) &&
        ew_chip_resolves(chip, ew_chip_rule(chip, CKI_RATIO), CKI, cki_pulse)) {
        check_ratio(monitor, EW_NTSC);
        check_ratio(monitor, EW_PAL);
    }
    if (!ew_chip_resolves(chip, ew_chip_rule(chip, FIELD_LENGTH), HDI, line / 10) ||
        !ew_chip_needs(chip, FIELD_LENGTH, VDI))
        return;

    ew_process *process = ew_method_new(module, "find lines", track_lines, monitor);
    ew_sensitive(process, pins[VDI], EW_RISE);
    ew_sensitive_event(process, ew_gap_event(monitor->sim));
    if (pins[TVMD])
        ew_sensitive(process, pins[TVMD], EW_CHANGE);

    process = ew_process_new(module, "watch VDI", note_vertical_drive, monitor,
                             &(ew_process_options){.postponed = true});
    monitor->vdi = ew__lz93n61_watch(process, pins[VDI]);
}

/* Says when a line-rate loop has locked, and judges how it got there and whether it stays. */
#include "models/parts/part_timetable.h"

#include <edgewise/core.h>
#include <edgewise/number.h>
#include <edgewise/parts.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { REFERENCE, LOCAL, REFERENCE_VD, LOCAL_VD, CONTROL, LOCKED, ARMED };
enum { WINDOW, TIME_OUT };
enum { LOCK_TIME_OUT, LOST_LOCK, FIELD_ALIGNMENT, RUNNING, STEERING };
enum { LOCK_TIME, PHASE_ERROR, PULL_IN, CONTROL_VOLTAGE };

static const ew_pin pins[] = {
    [REFERENCE] = {0, "REFERENCE", EW_IN, "The line pulse to lock to", .flags = EW_PIN_MAY_FLOAT},
    [LOCAL] = {0, "LOCAL", EW_IN, "The loop's own line pulse", .flags = EW_PIN_MAY_FLOAT},
    [REFERENCE_VD] = {0, "REFERENCE-VD", EW_IN, "The field pulse to align with; optional",
                      .flags = EW_PIN_MAY_FLOAT},
    [LOCAL_VD] = {0, "LOCAL-VD", EW_IN, "The loop's own field pulse; optional",
                  .flags = EW_PIN_MAY_FLOAT},
    [CONTROL] = {0, "CONTROL", EW_IN, "The VCO's voltage, to plot; optional",
                 .flags = EW_PIN_VOLTS | EW_PIN_MAY_FLOAT},
    [LOCKED] = {0, "LOCKED", EW_OUT, "High once the phase has been right for a whole frame"},
    [ARMED] = {0, "ARMED", EW_OUT, "High for good once the loop has locked and the fields align"},
};

static const ew_figure figures[] = {
    [WINDOW] = {"window", "s", EW_BOTH(150e-9), EW_DERIVED,
                "Edgewise's own limit for lock; it admits the step in PAL's SCHD", 1e-12, 1e-5},
    [TIME_OUT] = {"timeout", "frames", EW_BOTH(20), EW_DERIVED,
                  "Edgewise's own limit for locking and aligning", 2, 10000},
};

static const ew_rule_info rules[] = {
    [LOCK_TIME_OUT] = {"pll.lock-timeout", "The loop locks within 20 frames", EW_ERROR, EW_DERIVED,
                       "Edgewise's definition of lock"},
    [LOST_LOCK] = {"pll.lost-lock", "Once locked, every line is within 150 ns of the reference",
                   EW_ERROR, EW_DERIVED, "Edgewise's definition of lock"},
    [FIELD_ALIGNMENT] =
        {"pll.field-alignment",
         "Within 20 frames the fields begin with the reference's, and keep doing so", EW_ERROR,
         EW_DERIVED, "Edgewise's definition of lock"},
    [RUNNING] = {"pll.running", "The pulses keep coming, and LOCKED and ARMED tell the truth",
                 EW_ERROR, EW_DERIVED, "Edgewise's definition of lock"},
    [STEERING] = {"pll.steering",
                  "A run that ends unlocked has not slipped while CONTROL stood still", EW_WARNING,
                  EW_ASSUMED, "Edgewise's definition of lock"},
};

static const ew_measurement_info measurements[] = {
    [LOCK_TIME] = {"pll.lock-time", "Until the phase error was within the window to stay", "s"},
    [PHASE_ERROR] = {"pll.phase-error", "How late each line was while locked", "s", .curve = true},
    [PULL_IN] = {"pll.pull-in", "How late each line was until then", "s", .curve = true},
    [CONTROL_VOLTAGE] = {"pll.control", "The VCO's control voltage", "V", .curve = true},
};

typedef struct detector {
    ew_chip *chip;
    ew_sim *sim;
    ew_signal *const *pins;
    bool drives; /* it has outputs; on a capture it only judges */
    ew_time line, window, time_out;
    unsigned frame_lines;

    ew_time
        waiting[2]; /* a rise of REFERENCE, and one of LOCAL, with no partner yet; or EW_NEVER */
    ew_time unlocked_at, good_since;
    unsigned good_lines;
    bool locked, aligned, overdue;
    bool flags[2], flag_is_wrong[2]; /* LOCKED and ARMED: as last driven, and as last seen */
    ew_event *deadline;

    bool has_control;
    double control; /* volts, as of when it last moved */
    ew_time steered_at;
    int64_t lead_when_steered;
} detector;

static void drive(detector *part, size_t pin, bool high)
{
    part->flags[pin - LOCKED] = high;
    if (part->drives)
        ew_write(part->pins[pin], ew_level(high));
}

static bool is_wired(ew_signal *pin)
{
    return pin && ew_read(pin) != EW_Z;
}

static bool has_fields(const detector *part)
{
    return is_wired(part->pins[REFERENCE_VD]) && is_wired(part->pins[LOCAL_VD]);
}

/* An ARMED that is stuck low would turn the television rules off unseen. */
static void judge_flags(ew_process *self, void *data)
{
    detector *part = data;
    ew_rule *rule = ew_chip_rule(part->chip, RUNNING);

    (void)self;
    for (size_t i = 0; i < EW_COUNT(part->flags); i++) {
        ew_signal *pin = ew_chip_pin(part->chip, LOCKED + i);
        bool wrong = ew_read(pin) != ew_level(part->flags[i]);

        if (wrong && !part->flag_is_wrong[i])
            ew_rule_fail(rule, &(ew_violation){.signals = {pin}}, "%s is at %c, and should be %s",
                         pins[LOCKED + i].name, ew_logic_char(ew_read(pin)),
                         part->flags[i] ? "high" : "low");
        part->flag_is_wrong[i] = wrong;
    }
}

static void gain_lock(detector *part)
{
    part->locked = true;
    drive(part, LOCKED, true);
    if (!has_fields(part))
        drive(part, ARMED, true);
    if (!part->overdue)
        ew_rule_allows(ew_chip_rule(part->chip, LOCK_TIME_OUT),
                       ew_now(part->sim) - part->unlocked_at, 0, part->time_out);
    ew_measure(ew_chip_measurement(part->chip, LOCK_TIME),
               ew_time_seconds(part->good_since - part->unlocked_at));
}

/* `error` is EW_NEVER if a pulse had no partner at all. */
static void lose_lock(detector *part, ew_time error)
{
    ew_time now = ew_now(part->sim);
    ew_violation violation = {.signals = {part->pins[LOCAL], part->pins[REFERENCE]},
                              .effect = "The loop has as long to lock again as it had at first."};
    ew_rule *rule = ew_chip_rule(part->chip, LOST_LOCK);
    char legal[64];

    snprintf(legal, sizeof legal, "Locked means within %s.", ew_time_format(part->window).text);
    violation.legal = legal;
    if (error == EW_NEVER) {
        ew_rule_fail(rule, &violation, "the loop lost lock: a line pulse had no partner");
    } else {
        violation.unit = "s";
        violation.measured = ew_time_seconds(error);
        violation.limit = ew_time_seconds(part->window);
        violation.gap = (ew_span){now - error, now};
        ew_rule_fail(rule, &violation, "the loop lost lock: its phase was off by %s",
                     ew_time_format(error).text);
    }
    part->locked = part->aligned = part->overdue = false;
    part->unlocked_at = now;
    drive(part, LOCKED, false);
    ew_cancel(part->deadline);
    ew_notify_after(part->deadline, part->time_out);
}

static void judge_line(detector *part, ew_time error)
{
    bool good = error <= part->window + ew_log_uncertainty(part->sim, 0);

    if (part->locked && error != EW_NEVER)
        ew_rule_allows(ew_chip_rule(part->chip, LOST_LOCK), error, 0, part->window);
    else if (part->locked)
        ew_rule_evaluated(ew_chip_rule(part->chip, LOST_LOCK), 1);
    if (!good) {
        part->good_lines = 0;
        if (part->locked)
            lose_lock(part, error);
    } else if (!part->locked) {
        if (part->good_lines == 0)
            part->good_since = ew_now(part->sim);
        if (part->good_lines++ == part->frame_lines)
            gain_lock(part);
    }
}

/* In lines. */
static int64_t lead_of(const detector *part)
{
    return (int64_t)ew_edges(part->pins[LOCAL], EW_RISE) -
           (int64_t)ew_edges(part->pins[REFERENCE], EW_RISE);
}

static void note_control(detector *part)
{
    const double least_step = 1e-3; /* volts */
    double volts = ew_read_real(part->pins[CONTROL]);

    if (fabs(volts - part->control) >= least_step) {
        part->control = volts;
        part->steered_at = ew_now(part->sim);
        part->lead_when_steered = lead_of(part);
    }
}

/* Pairs each rise with the other pin's nearest. */
static void note_rise(detector *part, int pin)
{
    ew_time now = ew_now(part->sim);
    ew_time partner = part->waiting[!pin];

    if (part->has_control)
        note_control(part);
    if (partner != EW_NEVER && now - partner <= part->line / 2) {
        double late = ew_time_seconds(now - partner) * (pin == LOCAL ? 1 : -1);

        judge_line(part, now - partner);
        ew_measure(ew_chip_measurement(part->chip, part->locked ? PHASE_ERROR : PULL_IN), late);
        if (part->pins[CONTROL])
            ew_measure(ew_chip_measurement(part->chip, CONTROL_VOLTAGE),
                       ew_read_real(part->pins[CONTROL]));
        part->waiting[!pin] = EW_NEVER;
        return;
    }
    if (partner != EW_NEVER || part->waiting[pin] != EW_NEVER)
        judge_line(part, EW_NEVER);
    part->waiting[!pin] = EW_NEVER;
    part->waiting[pin] = now;
}

static void report_time_out(detector *part)
{
    ew_violation violation = {.signals = {part->pins[LOCAL], part->pins[REFERENCE]}};
    ew_rule *rule = ew_chip_rule(part->chip, part->locked ? FIELD_ALIGNMENT : LOCK_TIME_OUT);
    char legal[96];

    snprintf(legal, sizeof legal, "Locked means within %s of the reference for a whole frame.",
             ew_time_format(part->window).text);
    if (part->locked) {
        violation = (ew_violation){.signals = {part->pins[LOCAL_VD], part->pins[REFERENCE_VD]},
                                   .effect = "Check that a vertical reset reaches the generator."};
    } else {
        violation.effect = "Check that both pulses reach the comparator, the right way round, and "
                           "that the VCO's range covers the reference.";
        violation.legal = legal;
    }
    part->overdue = true;
    ew_rule_evaluated(rule, 1);
    ew_rule_fail(rule, &violation, "%s within %s",
                 part->locked ? "the loop locked, but the fields did not align"
                              : "the loop did not lock",
                 ew_time_format(part->time_out).text);
}

/* Called as the reference's field pulse ends, when both have had time to begin. */
static void compare_fields(detector *part)
{
    ew_time reference = ew_last_edge(part->pins[REFERENCE_VD], EW_RISE);
    ew_time local = ew_last_edge(part->pins[LOCAL_VD], EW_RISE);
    ew_rule *rule = ew_chip_rule(part->chip, FIELD_ALIGNMENT);

    if (reference == EW_NEVER)
        return;

    bool aligned = local != EW_NEVER &&
                   (local > reference ? local - reference : reference - local) < part->line / 4;
    if (aligned || part->aligned)
        ew_rule_evaluated(rule, 1);
    if (aligned) {
        drive(part, ARMED, true);
    } else if (part->aligned) {
        ew_rule_fail(rule,
                     &(ew_violation){.time = reference,
                                     .signals = {part->pins[LOCAL_VD], part->pins[REFERENCE_VD]}},
                     "a field of the reference began without one of the loop's");
    }
    part->aligned = aligned;
}

static void watch(ew_process *self, void *data)
{
    detector *part = data;

    (void)self;
    for (int pin = REFERENCE; pin <= LOCAL; pin++) {
        if (ew_had_edge(part->pins[pin], EW_RISE))
            note_rise(part, pin);
    }
    if (part->locked && has_fields(part) && ew_had_edge(part->pins[REFERENCE_VD], EW_FALL))
        compare_fields(part);
}

static void keep_deadline(ew_process *self, void *data)
{
    detector *part = data;

    (void)self;
    if (!part->locked || (has_fields(part) && !part->aligned))
        report_time_out(part);
}

/* A run may end before the time-out. A loop that pulls in may sit at its rail for long, but the
 * comparator turns it back before it has gained a whole line. */
static void judge_steering(const detector *part)
{
    enum { SLIPPED_LINES = 3 }; /* one of them is in the counting */
    ew_rule *rule = ew_chip_rule(part->chip, STEERING);
    long long slipped = llabs(lead_of(part) - part->lead_when_steered);
    const ew_violation violation = {
        .signals = {part->pins[CONTROL], part->pins[LOCAL], part->pins[REFERENCE]},
        .gap = {part->steered_at, ew_now(part->sim)},
        .effect = "The loop is open or crossed, or the VCO's range is too small."};

    ew_rule_evaluated(rule, ew_edges(part->pins[REFERENCE], EW_RISE) > SLIPPED_LINES);
    if (!part->locked && !part->overdue && slipped >= SLIPPED_LINES)
        ew_rule_fail(rule, &violation, "the loop slipped by %lld lines while %s stayed at %s",
                     slipped, ew_signal_name(part->pins[CONTROL]),
                     ew_quantity_format(round(part->control * 100) / 100, "V").text);
}

static void explain_unfinished(void *data)
{
    const detector *part = data;

    if (part->has_control)
        judge_steering(part);
    else
        ew_rule_skip(ew_chip_rule(part->chip, STEERING), "there is no signal for CONTROL");
    if (!part->locked && !part->overdue) {
        ew_rule_skip(ew_chip_rule(part->chip, LOCK_TIME_OUT),
                     "the run ended unlocked, before the time-out of %s",
                     ew_time_format(part->time_out).text);
    }
    if (!has_fields(part))
        ew_rule_skip(ew_chip_rule(part->chip, FIELD_ALIGNMENT),
                     "there are no field pulses to compare");
}

static void start(ew_chip *chip, ew_signal *const *pin, bool drives)
{
    ew_standard standard = ew_chip_standard(chip);
    const ew_tv *tv = ew_tv_of(standard);
    ew_sim *sim = ew_chip_sim(chip);
    detector *part = ew_alloc(sim, sizeof *part);

    if (!part)
        return;
    *part = (detector){
        .chip = chip,
        .sim = sim,
        .pins = pin,
        .drives = drives,
        .line = ew_cycles(tv->line_rate, 1),
        .window = ew_chip_time(chip, WINDOW, standard),
        .time_out = ew_cycles(tv->line_rate, ew_chip_int(chip, TIME_OUT, standard) * tv->lines),
        .frame_lines = tv->lines,
        .waiting = {EW_NEVER, EW_NEVER},
        .deadline = ew_event_new(sim),
        .has_control = pin[CONTROL] && ew_signal_find(sim, ew_signal_name(pin[CONTROL])),
    };

    ew_module *module = ew_chip_module(chip);
    ew_process *process = ew_method_on(module, "phase", watch, part, pin[REFERENCE], EW_RISE);
    ew_sensitive(process, pin[LOCAL], EW_RISE);
    if (pin[REFERENCE_VD])
        ew_sensitive(process, pin[REFERENCE_VD], EW_FALL);

    const ew_process_options options = {.no_initial_run = true, .postponed = true};
    ew_sensitive_event(ew_process_new(module, "time-out", keep_deadline, part, &options),
                       part->deadline);
    if (part->deadline)
        ew_notify_after(part->deadline, part->time_out);
    ew_on_finish(sim, explain_unfinished, part);
    if (!drives)
        return;
    process = ew_process_new(module, "flags", judge_flags, part,
                             &(ew_process_options){.postponed = true});
    for (size_t flag = LOCKED; flag <= ARMED; flag++) {
        ew_sensitive(process, pin[flag], EW_CHANGE);
        ew_sensitive(process, ew_chip_pin(chip, flag), EW_CHANGE);
    }
}

/* The outputs and the rules come from one judgement, so the model makes it for both. */
static void make_model(ew_chip *chip, ew_signal *const *pin)
{
    start(chip, pin, true);
}

/* The loop's own pulse shows that the reference's is missing, so that needs no deadline. */
static void write_pulses(ew_timetable *table, ew_chip *chip, void *data)
{
    double line = ew__line_seconds(chip);
    double field = line * ew_tv_of(ew_chip_standard(chip))->lines / 2;
    const ew_rule_info *rule = &rules[RUNNING];
    const ew_timing rows[] = {
        {EW_RATE(rule, EW_RISE_OF(LOCAL), 0, 1.5 * line), .narrowest = EW__LINE_PULSE,
         .off = !is_wired(ew_chip_pin(chip, LOCAL))},
        {EW_GAP(rule, EW_RISE_OF(REFERENCE_VD), EW_RISE_OF(REFERENCE_VD), 0, 1.5 * field),
         .unless_low = EW_PIN_BIT(LOCKED), .off = !is_wired(ew_chip_pin(chip, REFERENCE_VD))},
    };

    (void)data;
    ew_timetable_add(table, rows, EW_COUNT(rows));
}

static void make_monitor(ew_chip *chip, ew_signal *const *pin)
{
    bool has_pins = true;

    ew__watch_part(chip, write_pulses);
    if (ew_chip_has_model(chip))
        return;
    for (size_t rule = 0; rule < EW_COUNT(rules); rule++)
        has_pins = ew_chip_needs(chip, rule, REFERENCE) && ew_chip_needs(chip, rule, LOCAL);
    if (has_pins)
        start(chip, pin, false);
}

const ew_chip_type *ew_lock_detector(void)
{
    static const ew_chip_type type = {
        .name = "pll",
        .description = "Lock detector for a line-rate loop, with its rules",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .rules = rules,
        .rule_count = EW_COUNT(rules),
        .measurements = measurements,
        .measurement_count = EW_COUNT(measurements),
        .model = make_model,
        .monitor = make_monitor,
    };

    return &type;
}

/* The rules TYPE.input-level and TYPE.slow-edge: a logic input is low, is high, or is briefly on
 * its way between them.
 *
 * A spell is the time for which an input is between its thresholds, or at X. One is legal if it
 * leads to the other level soon enough, or is the X with which a dump starts. */
#include "models/chip/internal.h"

#include <edgewise/check.h>
#include <edgewise/gap.h>
#include <edgewise/number.h>
#include <edgewise/rhythm.h>
#include <edgewise/sim.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Assumed. A spell of this length has stayed, and is reported without waiting for its end. */
static const ew_time longest_spell = EW_MS;

/* Assumed: four times what CMOS logic at 5 V is usually rated for. */
static const ew_time usual_longest_edge = 2 * EW_US;

/* A spell that does cross is a level, not a slow edge, if it stands still for most of its length
 * and for this many longest edges. Still means within this part of the band, as a capture is noisy.
 */
enum { EDGES_IN_A_LEVEL = 10 };
static const double stillness = 0.15;

/* How far an input may enter the band between its thresholds and turn back, as a part of it. Noise
 * on an edge does a little of that, and a Schmitt input is made for more. */
static const double plain_allowance = 0.05;
static const double schmitt_allowance = 0.5;

typedef struct spell {
    ew_time start; /* EW_NEVER if there is none */
    ew_position position;
    bool reported;
    ew_time changed;
    double volts; /* since then */
    double volt_seconds, lowest, highest;
    double still_at; /* volts */
    ew_time still_since, longest_stillness;
} spell;

typedef struct input {
    const ew_chip *chip;
    const ew_pin *pin;
    const ew_ratings *thresholds;
    ew_rule *level_rule, *edge_rule;
    ew_signal *signal; /* a bit, or volts */
    ew_signal *net;    /* for reports */
    bool in_volts, counted, slept;
    ew_time longest_edge;
    ew_logic level; /* the last that was legal; EW_X before the first */
    spell spell;
} input;

static ew_logic level_of(const input *pin, double volts)
{
    return volts <= pin->thresholds->low ? EW_0 : volts >= pin->thresholds->high ? EW_1 : EW_X;
}

static ew_time now_of(const input *pin)
{
    return ew_now(ew_chip_sim(pin->chip));
}

static bool outlasts(const input *pin, ew_time length, ew_time limit)
{
    return length > limit && length - limit > ew_log_uncertainty(ew_chip_sim(pin->chip), length);
}

static void count(input *pin)
{
    ew_rule_evaluated(pin->level_rule, !pin->counted);
    ew_rule_evaluated(pin->edge_rule, !pin->counted);
    pin->counted = true;
}

static void explain_volts(const input *pin, double volts, ew_finding *finding)
{
    const ew_ratings *limits = pin->thresholds;

    snprintf(finding->what, sizeof finding->what, "%s, between its thresholds",
             ew_quantity_format(round(volts * 1000) / 1000, "V").text);
    snprintf(finding->legal, sizeof finding->legal, "Low is at most %s, and high at least %s.",
             ew_quantity_format(limits->low, "V").text, ew_quantity_format(limits->high, "V").text);
    finding->violation.unit = "V";
    finding->violation.measured = volts;
    finding->violation.limit = 2 * volts < limits->low + limits->high ? limits->low : limits->high;
}

static void report(input *pin, double volts, bool is_over)
{
    ew_finding finding = {.violation = {.time = pin->spell.start,
                                        .position = pin->spell.position,
                                        .signals = {pin->net},
                                        .gap = {pin->spell.start, now_of(pin)}},
                          .what = "X"};

    /* To the log a time of 0 means now. */
    finding.violation.time += !pin->spell.start;
    finding.violation.effect = "A real chip may read either level; the model keeps the last one.";
    finding.violation.legal = finding.legal;
    if (pin->in_volts) {
        explain_volts(pin, volts, &finding);
        finding.violation.signals[1] = pin->signal == pin->net ? NULL : pin->signal;
    } else {
        snprintf(finding.legal, sizeof finding.legal,
                 "It must be 0 (at most %s) or 1 (at least %s).",
                 ew_quantity_format(pin->thresholds->low, "V").text,
                 ew_quantity_format(pin->thresholds->high, "V").text);
    }
    count(pin);
    pin->spell.reported = true;
    ew_rule_fail(pin->level_rule, &finding.violation, "input %s of %s %s at %s%s%s%s",
                 pin->pin->name, pin->chip->name, is_over ? "was" : "stays", finding.what,
                 is_over && pin->in_volts ? "," : "", is_over ? " for " : "",
                 is_over ? ew_time_format(now_of(pin) - pin->spell.start).text : "");
}

static double mean_volts(const input *pin)
{
    const spell *past = &pin->spell;
    ew_time now = now_of(pin);

    return (past->volt_seconds + past->volts * ew_time_seconds(now - past->changed)) /
           ew_time_seconds(now - past->start);
}

/* A spell that turned back may have been an edge to a real chip, however short it was. */
static void judge_return(input *pin, ew_time length)
{
    const ew_ratings *limits = pin->thresholds;
    double furthest = pin->level == EW_1 ? pin->spell.lowest : pin->spell.highest;
    double depth = fabs(furthest - (pin->level == EW_1 ? limits->high : limits->low));
    double allowance = limits->schmitt ? schmitt_allowance : plain_allowance;
    bool deep = !pin->in_volts || depth > allowance * (limits->high - limits->low);

    if (outlasts(pin, length, deep ? 0 : pin->longest_edge))
        report(pin, furthest, true);
}

static void report_slow_edge(input *pin, ew_time length)
{
    char legal[EW_SENTENCE_SIZE];
    const ew_violation violation = {
        .signals = {pin->net, pin->signal == pin->net ? NULL : pin->signal},
        .gap = {pin->spell.start, now_of(pin)},
        .effect = "A real chip may see several edges; the model takes one, at its end.",
        .legal = legal,
        .unit = "s",
        .measured = ew_time_seconds(length),
        .limit = ew_time_seconds(pin->longest_edge),
    };

    snprintf(legal, sizeof legal, "It should pass between %s and %s within %s.",
             ew_quantity_format(pin->thresholds->low, "V").text,
             ew_quantity_format(pin->thresholds->high, "V").text,
             ew_time_format(pin->longest_edge).text);
    count(pin);
    ew_rule_fail(pin->edge_rule, &violation, "input %s of %s took %s to %s", pin->pin->name,
                 pin->chip->name, ew_time_format(length).text,
                 pin->level == EW_0 ? "rise" : "fall");
}

static void end_stillness(spell *current, ew_time now)
{
    if (now - current->still_since > current->longest_stillness)
        current->longest_stillness = now - current->still_since;
    current->still_since = now;
    current->still_at = current->volts;
}

static bool stood_still(input *pin, ew_time length)
{
    end_stillness(&pin->spell, now_of(pin));
    return pin->spell.longest_stillness > length / 2 &&
           pin->spell.longest_stillness / EDGES_IN_A_LEVEL > pin->longest_edge;
}

static void judge_spell(input *pin, ew_logic next)
{
    ew_time length = now_of(pin) - pin->spell.start;
    bool is_first = pin->level == EW_X;
    bool may_be_slow = is_first ? !pin->in_volts : pin->in_volts && pin->thresholds->schmitt;

    if (next == pin->level)
        judge_return(pin, length);
    else if (may_be_slow || !outlasts(pin, length, pin->longest_edge))
        return;
    else if (is_first || stood_still(pin, length))
        report(pin, mean_volts(pin), true);
    else
        report_slow_edge(pin, length);
}

static void extend_spell(input *pin, double volts)
{
    spell *current = &pin->spell;
    ew_time now = now_of(pin);

    if (current->start == EW_NEVER) {
        *current = (spell){.start = now,
                           .position = ew_log_locate(ew_chip_sim(pin->chip), now),
                           .changed = now,
                           .volts = volts,
                           .lowest = volts,
                           .highest = volts,
                           .still_at = volts,
                           .still_since = now};
    } else if (volts != current->volts) {
        current->volt_seconds += current->volts * ew_time_seconds(now - current->changed);
        current->changed = now;
        current->volts = volts;
        current->lowest = fmin(current->lowest, volts);
        current->highest = fmax(current->highest, volts);
        if (fabs(volts - current->still_at) >
            stillness * (pin->thresholds->high - pin->thresholds->low))
            end_stillness(current, now);
    }
}

/* Returns how long the spell has left until it has stayed, or 0 once it has. A Schmitt input may
 * take any time to cross, while it keeps moving. */
static ew_time judge_stay(input *pin)
{
    const spell *current = &pin->spell;
    ew_time length = now_of(pin) - (pin->thresholds->schmitt ? current->changed : current->start);
    ew_time limit = pin->longest_edge > longest_spell ? pin->longest_edge : longest_spell;

    limit += ew_log_uncertainty(ew_chip_sim(pin->chip), limit);
    if (!current->reported && length > limit)
        report(pin, current->volts, false);
    return current->reported ? 0 : limit - length + 1;
}

static bool swings_wrong(const input *pin)
{
    ew_rhythm rhythm;

    return pin->in_volts && ew_get_rhythm(pin->signal, &rhythm) &&
           (level_of(pin, rhythm.levels[0]) == EW_X || level_of(pin, rhythm.levels[1]) == EW_X);
}

/* The watch sleeps through logic and clocks, so it may have missed the level that came last. */
static void recall_level(input *pin)
{
    ew_signal *kept = pin->in_volts ? pin->net : pin->signal;
    ew_time rose = ew_last_edge(kept, EW_RISE);
    ew_time fell = ew_last_edge(kept, EW_FALL);

    if (rose != EW_NEVER || fell != EW_NEVER)
        pin->level = ew_level(fell == EW_NEVER || (rose != EW_NEVER && rose > fell));
}

/* An input that never had a level is no brief X, however short the record. */
static void finish(void *data)
{
    input *pin = data;
    const spell *last = &pin->spell;

    if (last->start != EW_NEVER && !last->reported &&
        outlasts(pin, now_of(pin) - last->start, pin->level == EW_X ? 0 : pin->longest_edge))
        report(pin, last->volts, false);
}

static void follow(ew_process *self, input *pin)
{
    double volts = pin->in_volts ? ew_read_real(pin->signal) : 0;
    ew_logic level = pin->in_volts ? level_of(pin, volts) : ew_read(pin->signal);
    ew_trigger next = {.signal = pin->signal, .edge = EW_CHANGE, .or_static = true};
    ew_rhythm rhythm;

    /* That a logic analyser shows no X proves nothing. */
    if (pin->in_volts || ew_chip_has_model(pin->chip))
        count(pin);
    if (level == EW_X) {
        if (pin->slept)
            recall_level(pin);
        extend_spell(pin, volts);
        next.timeout = judge_stay(pin);
    } else {
        if (pin->spell.start != EW_NEVER && !pin->spell.reported)
            judge_spell(pin, level);
        pin->spell.start = EW_NEVER;
        pin->level = level;
    }

    bool needs_edges = level > EW_1 || swings_wrong(pin);

    pin->slept = !needs_edges && (!pin->in_volts || ew_get_rhythm(pin->signal, &rhythm));
    if (needs_edges)
        ew_next(self, &next);
}

static void watch(ew_process *self, void *data)
{
    input *pin = data;
    ew_sim *sim = ew_process_sim(self);

    if (ew_in_gap(sim)) {
        pin->spell.start = EW_NEVER;
        pin->level = EW_X;
        pin->slept = false;
    }
    if (ew_last_gap(sim).end != EW_NEVER)
        follow(self, pin);
}

static ew_time longest_edge_of(const ew_chip *chip)
{
    for (size_t i = 0; i < chip->type->figure_count; i++)
        if (!strcmp(chip->type->figures[i].name, "longest-edge"))
            return ew_chip_time(chip, i, chip->standard);
    return usual_longest_edge;
}

void ew__watch_level(const ew_chip *chip, size_t index, ew_rule *level_rule, ew_rule *edge_rule)
{
    ew_sim *sim = ew_chip_sim(chip);
    const ew__contact *contact = &chip->contacts[index];
    const ew_pin *table = &chip->type->pins[index];
    input *pin = ew_alloc(sim, sizeof *pin);

    if (!pin)
        return;
    *pin = (input){
        .chip = chip,
        .pin = table,
        .thresholds = ew__thresholds(table),
        .level_rule = level_rule,
        .edge_rule = edge_rule,
        .signal = contact->volts   ? contact->volts
                  : contact->logic ? contact->logic
                                   : contact->signal,
        .net = chip->monitor_pins[index],
        .in_volts = contact->volts,
        .longest_edge = longest_edge_of(chip),
        .level = EW_X,
        .spell.start = EW_NEVER,
    };
    if (pin->in_volts && pin->thresholds->schmitt)
        pin->longest_edge = longest_spell;

    ew_process *process = ew_process_new(chip->module, "input-level", watch, pin,
                                         &(ew_process_options){.postponed = true});

    ew_sensitive_event(process, (pin->in_volts ? ew_rhythm_event : ew_unknown_event)(pin->signal));
    ew_sensitive_event(process, ew_gap_event(sim));
    ew_on_finish(sim, finish, pin);
}

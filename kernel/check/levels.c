/* Checks on levels and values, and on the order of a set of phases. */
#include "kernel/check/watch.h"
#include "kernel/core/arithmetic.h"

#include <edgewise/interval.h>
#include <math.h>

static const char *level_text(uint64_t level)
{
    static const char *const names[] = {"low", "high", "Z", "X"};

    return names[level % EW_COUNT(names)];
}

static uint64_t value_of(const ew__watch *watch, const ew__edges *edges)
{
    return watch->inputs[edges->input].value;
}

static bool is_kind(const ew_signal *signal, ew_signal_kind kind)
{
    return signal && ew_signal_get_kind(signal) == kind;
}

typedef struct level_check {
    ew__watch watch;
    ew__edges reference, signal;
    ew_logic level;
} level_check;

static void step_level(ew__watch *watch)
{
    level_check *check = (level_check *)watch;
    uint64_t level = value_of(watch, &check->signal);

    if (!ew__came(watch, &check->reference) || !ew__enabled(watch))
        return;
    if (ew__tied(watch, &check->reference, &check->signal))
        ew__doubts_order(watch);
    else if (ew__breaks(watch, level == check->level))
        ew__report(watch, NULL, "%s %s while %s was %s", check->reference.name,
                   check->reference.past, check->signal.name, level_text(level));
}

ew_rule *ew_check_level(ew_module *module, ew_transition reference, ew_signal *signal,
                        ew_logic level, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_level, .has_reference = true};
    level_check *check = ew__watch_new(module, &kind, "level", sizeof *check);

    if (!check)
        return NULL;
    check->reference = ew__watch_reference(&check->watch, reference);
    check->signal = ew__watch_values(&check->watch, signal);
    check->level = level;
    ew__require(&check->watch, is_kind(signal, EW_BIT) && (unsigned)level <= EW_X,
                "a single bit and one of its levels");
    return ew__watch_start(&check->watch, options, "%s must be %s whenever %s %ss.",
                           check->signal.name, level_text(level), check->reference.name,
                           check->reference.verb);
}

static void step_final(ew__watch *watch)
{
    (void)watch;
}

static void finish_final(ew__watch *watch)
{
    level_check *check = (level_check *)watch;
    uint64_t level = value_of(watch, &check->signal);

    if (ew__condition_holds(watch) && ew__breaks(watch, level == check->level))
        ew__report(watch, NULL, "%s was %s at the end", check->signal.name, level_text(level));
}

ew_rule *ew_check_final(ew_module *module, ew_signal *signal, ew_logic level,
                        const ew_check_options *options)
{
    static const ew__kind kind = {
        .step = step_final, .finish = finish_final, .has_reference = true, .hyphenates = true};
    level_check *check = ew__watch_new(module, &kind, "final", sizeof *check);

    if (!check)
        return NULL;
    check->signal = ew__watch_values(&check->watch, signal);
    check->level = level;
    ew__require(&check->watch, is_kind(signal, EW_BIT) && (unsigned)level <= EW_X,
                "a single bit and one of its levels");
    return ew__watch_start(&check->watch, options, "%s must be %s at the end.", check->signal.name,
                           level_text(level));
}

/* Each side's mark is when its last pulse ended, and its bit of the phase says that it is in one.
 * Two more bits say that its level is unknown, and a third mark when that last ended, and whose. */
enum { BOTH = 3, UNKNOWN_SHIFT = 2, LAST_UNKNOWN = 2 };

typedef struct overlap_check {
    ew__watch watch;
    ew__edges sides[2];
    ew_logic levels[2];
    ew_time gap;
} overlap_check;

/* An open drain rests at Z between its low pulses. */
static bool is_unknown(const overlap_check *check, unsigned side)
{
    uint64_t value = value_of(&check->watch, &check->sides[side]);

    return value == EW_X || (value == EW_Z && check->levels[side] == EW_1);
}

static bool is_recent(overlap_check *check, ew__stamp *end)
{
    return end->set && ew__within(&check->watch, end, check->gap);
}

/* For a side that has just left its resting level. */
static void doubt_overlap(overlap_check *check, unsigned side, uint32_t active, uint32_t unknown)
{
    ew__watch *watch = &check->watch;
    ew__stamp *marks = watch->state.marks;
    uint32_t other = 1U << !side;

    if ((unknown & other) ||
        (marks[LAST_UNKNOWN].tag != side && is_recent(check, &marks[LAST_UNKNOWN])))
        ew__doubts_level(watch, watch->inputs[check->sides[!side].input].signal);
    else if (unknown && ((active & other) || is_recent(check, &marks[!side])))
        ew__doubts_level(watch, watch->inputs[check->sides[side].input].signal);
}

/* Returns the sides whose level is unknown, but for the X or Z with which they start. */
EW__APART uint32_t mind_unknown_sides(overlap_check *check, uint32_t active)
{
    ew__watch *watch = &check->watch;
    uint32_t was_unknown = watch->state.phase >> UNKNOWN_SHIFT;
    uint32_t unknown = 0;

    for (unsigned side = 0; side < 2; side++) {
        if (is_unknown(check, side) && watch->inputs[check->sides[side].input].begun) {
            unknown |= 1U << side;
        } else if (was_unknown & ~active & (1U << side)) {
            watch->state.marks[LAST_UNKNOWN] = watch->now;
            watch->state.marks[LAST_UNKNOWN].tag = side;
        }
    }
    for (unsigned side = 0; side < 2; side++)
        if ((active | unknown) & ~(watch->state.phase | was_unknown) & (1U << side))
            doubt_overlap(check, side, active, unknown);
    return unknown;
}

static void judge_gap(overlap_check *check, unsigned side)
{
    ew__watch *watch = &check->watch;
    ew__stamp *end = &watch->state.marks[!side];

    if (!end->set) {
        if (watch->inputs[check->sides[!side].input].begun || !is_unknown(check, !side))
            ew__passes(watch);
    } else if (!check->gap && ew__is_sampled(watch) && ew__within(watch, end, 1)) {
        ew__doubts_order(watch);
    } else if (ew__breaks_time(watch, end, check->gap, EW_NEVER)) {
        ew_violation violation = ew__timed(watch, end->time, check->gap);

        violation.window = (ew_span){end->time, ew__add_times(end->time, check->gap)};
        ew__report(watch, &violation, "%s %s %s after the pulse on %s ended",
                   check->sides[side].name, check->sides[side].past,
                   ew__against(ew__age(watch, end), check->gap).text, check->sides[!side].name);
    }
}

static void step_overlap(ew__watch *watch)
{
    overlap_check *check = (overlap_check *)watch;
    uint32_t before = watch->state.phase;
    uint64_t first = value_of(watch, &check->sides[0]);
    uint64_t second = value_of(watch, &check->sides[1]);
    uint32_t active = (first == check->levels[0]) | (uint32_t)(second == check->levels[1]) << 1;
    uint32_t unknown = 0;

    for (unsigned side = 0; side < 2; side++)
        if (before & ~active & (1U << side))
            watch->state.marks[side] = watch->now;
    if ((first | second) > EW_1 || before > BOTH || watch->state.marks[LAST_UNKNOWN].set)
        unknown = mind_unknown_sides(check, active);
    watch->state.phase = active | unknown << UNKNOWN_SHIFT;
    if (!(active & ~before))
        return;

    unsigned side = (active & ~before) >> 1;
    if (active != BOTH && ew__came(watch, &check->sides[side]))
        judge_gap(check, side);
    if (active == BOTH && ew__fails(watch))
        ew__report(watch, NULL, "%s went %s while %s was %s", check->sides[side].name,
                   level_text(check->levels[side]), check->sides[!side].name,
                   level_text(check->levels[!side]));
}

ew_rule *ew_check_nonoverlap(ew_module *module, ew_transition first, ew_transition second,
                             ew_time gap, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_overlap};
    const ew_transition sides[] = {first, second};
    overlap_check *check = ew__watch_new(module, &kind, "nonoverlap", sizeof *check);

    if (!check)
        return NULL;
    for (size_t i = 0; i < EW_COUNT(sides); i++) {
        check->sides[i] = ew__watch_hazard(&check->watch, sides[i]);
        check->levels[i] = ew_level(sides[i].edge == EW_RISE);
        ew__watch_values(&check->watch, sides[i].signal);
        ew__require(&check->watch, sides[i].edge != EW_CHANGE, "a rise or a fall of each signal");
    }
    check->gap = gap;
    check->watch.limits = (ew_span){gap, EW_NEVER};
    if (gap)
        return ew__watch_start(&check->watch, options,
                               "%s must not be %s within %s of %s being %s.", check->sides[0].name,
                               level_text(check->levels[0]), ew_time_format(gap).text,
                               check->sides[1].name, level_text(check->levels[1]));
    return ew__watch_start(&check->watch, options, "%s must not be %s while %s is %s.",
                           check->sides[0].name, level_text(check->levels[0]), check->sides[1].name,
                           level_text(check->levels[1]));
}

/* The phase is 1 more than the index of the edge that is due, or 0 before the first. The mark's tag
 * is the index of the first that came. */
typedef struct order_check {
    ew__watch watch;
    ew__edges edges[EW_CHECK_EDGES];
    uint32_t count;
} order_check;

/* Takes from `came`, a set of indices, those that follow on from `due`. */
static uint32_t take_run(const order_check *check, uint32_t *came, uint32_t due)
{
    for (; *came & (1U << due); due = due + 1 < check->count ? due + 1 : 0)
        *came &= ~(1U << due);
    return due;
}

static uint32_t start_of_run(const order_check *check, uint32_t came)
{
    for (uint32_t i = 0; i < check->count; i++)
        if ((came & (1U << i)) && !(came & (1U << (i ? i - 1 : check->count - 1))))
            return i;
    return 0;
}

static bool has_two_signals(const order_check *check, uint32_t came)
{
    int input = -1;

    for (uint32_t i = 0; i < check->count; i++) {
        if (!(came & (1U << i)))
            continue;
        if (input >= 0 && input != check->edges[i].input)
            return true;
        input = check->edges[i].input;
    }
    return false;
}

static void step_order(ew__watch *watch)
{
    order_check *check = (order_check *)watch;
    uint32_t phase = watch->state.phase;
    uint32_t came = 0;

    for (uint32_t i = 0; i < check->count; i++)
        came |= (uint32_t)ew__came(watch, &check->edges[i]) << i;
    if (!came)
        return;

    bool tied = ew__is_sampled(watch) && has_two_signals(check, came);
    uint32_t due = phase ? phase - 1 : start_of_run(check, came);

    if (!phase) {
        watch->state.marks[0] = watch->now;
        watch->state.marks[0].tag = due;
    }
    (void)ew__arrive(watch);
    ew__await(watch);
    due = take_run(check, &came, due);
    if (came) {
        uint32_t stray = start_of_run(check, came);

        if (ew__fails(watch))
            ew__report(watch, NULL, "%s %s when %s was due to %s", check->edges[stray].name,
                       check->edges[stray].past, check->edges[due].name, check->edges[due].verb);
        due = take_run(check, &came, stray);
    } else if (tied) {
        ew__doubts_order(watch);
    } else if (phase) {
        ew__passes(watch);
    }
    watch->state.phase = due + 1;
}

/* The cycle may rest where the list begins or where it was first seen, as a handshake does. */
static void wait_for_turn(const ew__watch *watch, ew__patience *patience)
{
    uint32_t phase = watch->state.phase;

    if (phase > 1 && phase - 1 != watch->state.marks[0].tag)
        patience->edge = &((const order_check *)watch)->edges[phase - 1];
    patience->usual = watch->state.pace;
}

ew_rule *ew_check_order(ew_module *module, const ew_transition *edges, size_t count,
                        const ew_check_options *options)
{
    static const ew__kind kind = {
        .step = step_order, .patience = wait_for_turn, .paced = true, .only_at_end = true};
    order_check *check = ew__watch_new(module, &kind, "order", sizeof *check);
    ew_error list = {0};

    if (!check || !ew__require(&check->watch, edges && count >= 2 && count <= EW_CHECK_EDGES,
                               "from 2 to 12 edges"))
        return NULL;
    check->count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        uint64_t earlier = check->watch.wanted;

        check->edges[i] = ew__watch_edges(&check->watch, edges[i]);
        ew__require(&check->watch, !(earlier & check->edges[i].mask), "edges that all differ");
        ew_error_set(&list, EW_OK, "%s%s%s %ss", list.message, i ? ", " : "", check->edges[i].name,
                     check->edges[i].verb);
    }
    return ew__watch_start(&check->watch, options, "The order must be: %s.", list.message);
}

/* One excursion is one violation, so the phase remembers how the last value was. */
enum { UNSEEN, GOOD, BAD };

typedef struct value_check {
    ew__watch watch;
    ew__edges signal;
    const ew_range *ranges;
    size_t range_count;
    const char *unit;
} value_check;

/* Whether the value is to be judged. */
static bool takes_value(value_check *check, bool good)
{
    ew__watch *watch = &check->watch;
    uint32_t before = watch->state.phase;

    if (before != UNSEEN && !ew__came(watch, &check->signal))
        return false;
    watch->state.phase = good ? GOOD : BAD;
    return good || before != BAD;
}

static void step_known(ew__watch *watch)
{
    value_check *check = (value_check *)watch;
    const ew__input *input = &watch->inputs[check->signal.input];

    if (takes_value(check, input->value < EW_Z) && ew__breaks(watch, input->value < EW_Z))
        ew__report(watch, NULL, "%s was %.128s", check->signal.name,
                   input->text ? input->text : level_text(input->value));
}

ew_rule *ew_check_known(ew_module *module, ew_signal *signal, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_known};
    value_check *check = ew__watch_new(module, &kind, "known", sizeof *check);

    if (!check)
        return NULL;
    check->signal = ew__watch_values(&check->watch, signal);
    ew__require(&check->watch, is_kind(signal, EW_BIT) || is_kind(signal, EW_VECTOR),
                "a bit or a vector");
    return ew__watch_start(&check->watch, options, "%s must never be X or Z.", check->signal.name);
}

/* The range in which the value has the most margin. */
static ew_reading best_reading(const value_check *check, double value)
{
    ew_range best = check->ranges[0];

    for (const ew_range *range = check->ranges; range < check->ranges + check->range_count; range++)
        if (fmin(value - range->least, range->most - value) >
            fmin(value - best.least, best.most - value))
            best = *range;
    return (ew_reading){value, best.least, best.most, .unit = check->unit};
}

static void step_range(ew__watch *watch)
{
    value_check *check = (value_check *)watch;
    const ew__input *input = &watch->inputs[check->signal.input];
    uint64_t bits = input->value;

    /* A bus may float, and be unknown until its first value. */
    if (input->kind == EW_VECTOR && !ew_read_vector_int(input->signal, &bits)) {
        if (watch->state.phase != UNSEEN && ew__came(watch, &check->signal) &&
            strchr(input->text, 'x'))
            ew__doubts_level(watch, input->signal);
        return;
    }

    double value = input->kind == EW_REAL ? ew__bits_real(bits) : (double)bits;
    ew_reading reading = best_reading(check, value);
    bool inside = value >= reading.least && value <= reading.most;

    if (!takes_value(check, inside)) {
        if (ew__came(watch, &check->signal)) /* an excursion may yet go further */
            ew__note_figure(watch, reading);
    } else if (ew__breaks_figure(watch, reading, 0)) {
        ew_violation violation = {.unit = isfinite(value) ? check->unit : NULL,
                                  .measured = value,
                                  .limit = value < reading.least ? reading.least : reading.most};

        ew__report(watch, &violation, "%s was at %s", check->signal.name,
                   ew__figure_text(value, check->unit).text);
    }
}

ew_rule *ew_check_range(ew_module *module, ew_signal *signal, const ew_range *ranges, size_t count,
                        const char *unit, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_range};
    value_check *check = ew__watch_new(module, &kind, "range", sizeof *check);
    ew_error list = {0};

    if (!check)
        return NULL;
    check->signal = ew__watch_values(&check->watch, signal);
    check->unit = ew__log_text(check->watch.sim, unit);
    check->ranges = ew__watch_copy(&check->watch, ranges, count, sizeof *ranges);
    check->range_count = count;
    ew__require(&check->watch,
                is_kind(signal, EW_REAL) || is_kind(signal, EW_INT) ||
                    (is_kind(signal, EW_VECTOR) && ew_signal_width(signal) <= 64),
                "a real or an integer");
    if (!ew__require(&check->watch, check->ranges, "a range"))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        ew__require(&check->watch, ranges[i].least <= ranges[i].most,
                    "a lower limit that is not above the upper one");
        ew_error_set(&list, EW_OK, "%s%s%s", list.message, i ? ", or " : "",
                     ew__range_text(ranges[i], check->unit).text);
    }
    return ew__watch_start(&check->watch, options, "%s must be %s.", check->signal.name,
                           list.message);
}

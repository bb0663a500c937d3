/* The checks that a scenario or a rules file can ask for: a table of their keys, and the call
 * that each becomes. */
#include "testbenches/runner/rules/fields.h"

typedef const ew__check_entry entry;

#define STARTER(name, ...)                                                                         \
    static ew_rule *start_##name(entry *given)                                                     \
    {                                                                                              \
        return ew_check_##name(given->module, __VA_ARGS__, &given->options);                       \
    }

static ew_transition delayed(entry *given)
{
    ew_event_spec later = {.edges = &given->reference, .edge_count = 1, .delay = given->delay};

    return given->delay ? ew_named_event(given->module, NULL, &later) : given->reference;
}

/* clang-format off */
STARTER(setup, given->reference, given->data, given->limit)
STARTER(hold, given->reference, given->data, given->limit)
STARTER(setuphold, given->reference, given->data, given->before, given->after)
STARTER(removal, given->reference, given->data, given->limit)
STARTER(recovery, given->reference, given->data, given->limit)
STARTER(recrem, given->reference, given->data, given->before, given->after)
STARTER(interval, &(ew_interval){given->reference, given->data, given->cancel, given->until,
                                 given->threshold, given->pause}, given->list, given->length)
STARTER(skew, given->reference, given->data, given->limit)
STARTER(timeskew, given->reference, given->data, given->limit)
STARTER(fullskew, given->reference, given->data, given->limit, given->other_limit)
STARTER(nochange, given->reference, given->data, given->before, given->after)
STARTER(duty, given->signal, given->range)
STARTER(frequency, given->reference, given->range, given->cycles)
STARTER(phase, given->reference, given->data, given->range)
STARTER(alive, given->data, given->limit)
STARTER(ratio, given->counted, given->reference, given->counts,
        given->cycles ? (uint32_t)given->cycles : 1)
STARTER(forbidden, given->start, given->reference, given->counted, given->list, given->length)
STARTER(required, given->reference, given->data, given->counted, given->counts)
STARTER(held, given->reference, given->counted)
STARTER(level, delayed(given), given->signal, given->level)
STARTER(final, given->signal, given->level)
STARTER(nonoverlap, given->reference, given->data, given->limit)
STARTER(order, given->list, given->length)
STARTER(known, given->signal)
STARTER(range, given->signal, given->list, given->length, given->unit)
STARTER(chain, &(ew_chain){given->reference, given->list, given->length, given->counted})

/* clang-format on */

typedef ew_rule *pulse_check(ew_module *, ew_transition, const ew_bounds *,
                             const ew_check_options *);

/* With a list of ranges, it is an interval. */
static ew_rule *start_pulse(entry *given, pulse_check *check, ew_transition end)
{
    const ew_times *range = given->list;
    ew_interval interval = {given->reference, end, .threshold = given->threshold,
                            .pause = given->pause};

    if (!range->most)
        ew_sim_fail(given->scope->sim, EW_ERR_ARGUMENT, "the most must be above 0");
    if (given->length > 1)
        return ew_check_interval(given->module, &interval, range, given->length, &given->options);
    return check(given->module, given->reference,
                 &(ew_bounds){range->least, range->most == EW_NEVER ? 0 : range->most,
                              given->threshold, given->pause},
                 &given->options);
}

static ew_rule *start_width(entry *given)
{
    return start_pulse(given, ew_check_width, ew_opposite(given->reference));
}

static ew_rule *start_period(entry *given)
{
    return start_pulse(given, ew_check_period, given->reference);
}

static ew_rule *start_count(entry *given)
{
    ew_transition start = given->start.signal ? given->start : given->reference;
    const ew_multiples *range = given->list;

    if (given->length == 1 && range->of == 1)
        return ew_check_count(given->module, start, given->reference, given->counted, range->counts,
                              &given->options);
    return ew_check_multiples(given->module, start, given->reference, given->counted, range,
                              given->length, &given->options);
}

static ew_rule *start_bitrate(entry *given)
{
    ew_bitrate bitrate = {
        given->reference,        given->until, given->signal, given->limit, given->percent,
        (uint32_t)given->cycles, NULL};

    if (given->measurement)
        bitrate.rate = ew_measurement_new(
            given->scope->sim,
            &(ew_measurement_info){ew__scope_id(given->scope, given->measurement),
                                   "the rate over each frame", .unit = "baud"});
    return ew_check_bitrate(given->module, &bitrate, &given->options);
}

/* clang-format off */
#define NEED(key, role) {key, EW__##role, false}
#define MAY(key, role) {key, EW__##role, true}
#define CHECK(name, unit, ...) {#name, start_##name, unit, {__VA_ARGS__}}
#define REFERENCE NEED("reference", REFERENCE)

static const ew__check_type types[] = {
    CHECK(interval, NULL, NEED("from", REFERENCE), NEED("to", SECOND_CLOCK), NEED("time", TIME_LIST),
          MAY("cancel", CANCEL), MAY("until", UNTIL), MAY("threshold", THRESHOLD),
          MAY("pause", PAUSE)),
    CHECK(setup, NULL, REFERENCE, NEED("data", DATA), NEED("limit", LIMIT)),
    CHECK(hold, NULL, REFERENCE, NEED("data", DATA), NEED("limit", LIMIT)),
    CHECK(setuphold, NULL, REFERENCE, NEED("data", DATA), NEED("setup", BEFORE),
          NEED("hold", AFTER)),
    CHECK(removal, NULL, REFERENCE, NEED("release", SECOND_CLOCK), NEED("limit", LIMIT)),
    CHECK(recovery, NULL, REFERENCE, NEED("release", SECOND_CLOCK), NEED("limit", LIMIT)),
    CHECK(recrem, NULL, REFERENCE, NEED("release", SECOND_CLOCK), NEED("recovery", BEFORE),
          NEED("removal", AFTER)),
    CHECK(width, NULL, NEED("edge", REFERENCE), NEED("time", TIME_LIST), MAY("threshold", THRESHOLD),
          MAY("pause", PAUSE)),
    CHECK(period, NULL, NEED("edge", REFERENCE), NEED("time", TIME_LIST), MAY("threshold", THRESHOLD),
          MAY("pause", PAUSE)),
    CHECK(skew, NULL, REFERENCE, NEED("data", SECOND_CLOCK), NEED("limit", LIMIT)),
    CHECK(timeskew, NULL, REFERENCE, NEED("data", SECOND_CLOCK), NEED("limit", LIMIT)),
    CHECK(fullskew, NULL, REFERENCE, NEED("data", SECOND_CLOCK), NEED("data-limit", LIMIT),
          NEED("reference-limit", OTHER_LIMIT)),
    CHECK(nochange, NULL, REFERENCE, NEED("data", DATA), MAY("before", BEFORE),
          MAY("after", AFTER)),
    CHECK(duty, "%", NEED("signal", BIT_SIGNAL), NEED("percent", FIGURES)),
    CHECK(frequency, "Hz", NEED("edge", REFERENCE), NEED("hertz", FIGURES), MAY("cycles", CYCLES)),
    CHECK(phase, "°", REFERENCE, NEED("data", SECOND_CLOCK), NEED("degrees", FIGURES)),
    CHECK(alive, NULL, NEED("edge", DATA), NEED("limit", LIMIT)),
    CHECK(bitrate, NULL, NEED("signal", BIT_SIGNAL), NEED("from", REFERENCE), NEED("until", UNTIL),
          NEED("bit", LIMIT), NEED("tolerance", PERCENT), MAY("least-bits", CYCLES),
          MAY("measure", MEASUREMENT)),
    CHECK(count, NULL, MAY("start", START), REFERENCE, NEED("counted", COUNTED),
          NEED("edges", COUNT_LIST)),
    CHECK(ratio, NULL, NEED("clock", COUNTED), NEED("base", REFERENCE), NEED("edges", COUNTS),
          MAY("cycles", CYCLES)),
    CHECK(forbidden, NULL, NEED("start", START), REFERENCE, NEED("counted", COUNTED),
          NEED("edges", WINDOW_LIST)),
    CHECK(required, NULL, REFERENCE, NEED("data", DATA), NEED("counted", COUNTED),
          NEED("edges", COUNTS)),
    CHECK(held, NULL, REFERENCE, NEED("until", COUNTED)),
    CHECK(level, NULL, REFERENCE, NEED("signal", BIT_SIGNAL), NEED("level", LEVEL),
          MAY("delay", DELAY)),
    CHECK(final, NULL, NEED("signal", BIT_SIGNAL), NEED("level", LEVEL)),
    CHECK(nonoverlap, NULL, NEED("first", REFERENCE), NEED("second", SECOND_CLOCK),
          MAY("gap", LIMIT)),
    CHECK(order, NULL, NEED("edges", EDGE_LIST)),
    CHECK(known, NULL, NEED("signal", ANY_SIGNAL)),
    CHECK(range, NULL, NEED("signal", REAL_SIGNAL), MAY("unit", UNIT), NEED("values", FIGURE_LIST)),
    CHECK(chain, NULL, MAY("reference", REFERENCE), MAY("clock", COUNTED),
          NEED("links", LINK_LIST)),
};
/* clang-format on */

const ew__check_type *ew__read_check_type(const ew__node *node)
{
    const char *names[EW_COUNT(types) + 1] = {0};
    int index;

    for (size_t i = 0; i < EW_COUNT(types); i++)
        names[i] = types[i].name;
    if (!ew__node_map(node, NULL))
        return NULL;
    if (!ew__node_get(node, "check")) {
        ew__node_fail(node, "the key 'check' is missing; it names the kind, as in 'check: setup'");
        return NULL;
    }
    return ew__node_choice(ew__node_get(node, "check"), names, &index) ? &types[index] : NULL;
}

/* The checks that a scenario or a rules file can ask for: a table of their keys, and the call
 * that each becomes. */
#include "testbenches/runner/rules/fields.h"

#include <edgewise/module.h>
#include <edgewise/sim.h>

typedef const ew__check_entry entry;

#define STARTER(name, ...)                                                                         \
    static ew_rule *start_##name(entry *given)                                                     \
    {                                                                                              \
        return ew_check_##name(given->module, __VA_ARGS__, &given->options);                       \
    }

/* clang-format off */
STARTER(setup, given->reference, given->data, given->limit)
STARTER(hold, given->reference, given->data, given->limit)
STARTER(setuphold, given->reference, given->data, given->before, given->after)
STARTER(removal, given->reference, given->data, given->limit)
STARTER(recovery, given->reference, given->data, given->limit)
STARTER(recrem, given->reference, given->data, given->before, given->after)
STARTER(width, given->reference, &given->bounds)
STARTER(period, given->reference, &given->bounds)
STARTER(skew, given->reference, given->data, given->limit)
STARTER(timeskew, given->reference, given->data, given->limit)
STARTER(fullskew, given->reference, given->data, given->limit, given->other_limit)
STARTER(nochange, given->reference, given->data, given->before, given->after)
STARTER(duty, given->signal, given->range)
STARTER(frequency, given->reference, given->range, given->cycles)
STARTER(phase, given->reference, given->data, given->range)
STARTER(alive, given->data, given->limit)
STARTER(count, given->start.signal ? given->start : given->reference, given->reference,
        given->counted, given->counts)
STARTER(ratio, given->counted, given->reference, given->counts,
        given->cycles ? (uint32_t)given->cycles : 1)
STARTER(forbidden, given->start, given->reference, given->counted, given->list, given->length)
STARTER(required, given->reference, given->data, given->counted, given->counts)
STARTER(held, given->reference, given->counted)
STARTER(level, given->reference, given->signal, given->level)
STARTER(nonoverlap, given->reference, given->data, given->limit)
STARTER(order, given->list, given->length)
STARTER(known, given->signal)
STARTER(range, given->signal, given->list, given->length, given->unit)
STARTER(chain, &(ew_chain){given->reference, given->list, given->length, given->counted})

enum { MOST_FIELDS = 4 };

typedef struct field {
    const char *key;
    ew__role role;
    bool optional;
} field;

typedef struct check_type {
    const char *name;
    ew_rule *(*start)(entry *given);
    const char *unit; /* of its figures */
    field fields[MOST_FIELDS];
} check_type;

#define NEED(key, role) {key, EW__##role, false}
#define MAY(key, role) {key, EW__##role, true}
#define CHECK(name, unit, ...) {#name, start_##name, unit, {__VA_ARGS__}}
#define REFERENCE NEED("reference", REFERENCE)

static const check_type types[] = {
    CHECK(setup, NULL, REFERENCE, NEED("data", DATA), NEED("limit", LIMIT)),
    CHECK(hold, NULL, REFERENCE, NEED("data", DATA), NEED("limit", LIMIT)),
    CHECK(setuphold, NULL, REFERENCE, NEED("data", DATA), NEED("setup", BEFORE),
          NEED("hold", AFTER)),
    CHECK(removal, NULL, REFERENCE, NEED("release", SECOND_CLOCK), NEED("limit", LIMIT)),
    CHECK(recovery, NULL, REFERENCE, NEED("release", SECOND_CLOCK), NEED("limit", LIMIT)),
    CHECK(recrem, NULL, REFERENCE, NEED("release", SECOND_CLOCK), NEED("recovery", BEFORE),
          NEED("removal", AFTER)),
    CHECK(width, NULL, NEED("edge", REFERENCE), NEED("time", TIMES), MAY("threshold", THRESHOLD),
          MAY("pause", PAUSE)),
    CHECK(period, NULL, NEED("edge", REFERENCE), NEED("time", TIMES), MAY("threshold", THRESHOLD),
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
    CHECK(count, NULL, MAY("start", START), REFERENCE, NEED("counted", COUNTED),
          NEED("edges", COUNTS)),
    CHECK(ratio, NULL, NEED("clock", COUNTED), NEED("base", REFERENCE), NEED("edges", COUNTS),
          MAY("cycles", CYCLES)),
    CHECK(forbidden, NULL, NEED("start", START), REFERENCE, NEED("counted", COUNTED),
          NEED("edges", WINDOW_LIST)),
    CHECK(required, NULL, REFERENCE, NEED("data", DATA), NEED("counted", COUNTED),
          NEED("edges", COUNTS)),
    CHECK(held, NULL, REFERENCE, NEED("until", COUNTED)),
    CHECK(level, NULL, REFERENCE, NEED("signal", BIT_SIGNAL), NEED("level", LEVEL)),
    CHECK(nonoverlap, NULL, NEED("first", REFERENCE), NEED("second", SECOND_CLOCK),
          MAY("gap", LIMIT)),
    CHECK(order, NULL, NEED("edges", EDGE_LIST)),
    CHECK(known, NULL, NEED("signal", ANY_SIGNAL)),
    CHECK(range, NULL, NEED("signal", REAL_SIGNAL), MAY("unit", UNIT), NEED("values", FIGURE_LIST)),
    CHECK(chain, NULL, MAY("reference", REFERENCE), MAY("clock", COUNTED),
          NEED("links", LINK_LIST)),
};
/* clang-format on */

static const char *const common_keys[] = {"check",  "id",     "summary", "severity",
                                          "source", "effect", "when",    "unless"};

static const check_type *read_type(const ew__node *node)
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

static bool has_known_keys(const ew__node *node, const check_type *type)
{
    const char *keys[MOST_FIELDS + EW_COUNT(common_keys) + 1] = {0};
    size_t count = 0;

    for (; count < MOST_FIELDS && type->fields[count].key; count++)
        keys[count] = type->fields[count].key;
    for (size_t i = 0; i < EW_COUNT(common_keys); i++)
        keys[count++] = common_keys[i];
    return ew__node_map(node, keys);
}

static void read_options(const ew__node *node, ew_sim *sim, ew_check_options *options)
{
    ew__node_text(ew__node_get(node, "id"), &options->rule.id);
    ew__node_text(ew__node_get(node, "summary"), &options->rule.summary);
    ew__node_severity(ew__node_get(node, "severity"), &options->rule.severity);
    ew__node_text(ew__node_get(node, "source"), &options->rule.source);
    ew__node_text(ew__node_get(node, "effect"), &options->effect);
    ew__node_signal(ew__node_get(node, "when"), sim, &options->when);
    ew__node_signal(ew__node_get(node, "unless"), sim, &options->unless);
}

static bool read_check(const ew__node *node, ew_sim *sim, const ew_time_unit *units)
{
    const check_type *type = read_type(node);

    if (!type || !has_known_keys(node, type))
        return false;

    ew__check_entry given = {.sim = sim, .module = ew_top(sim), .units = units, .unit = type->unit};
    for (size_t i = 0; i < MOST_FIELDS && type->fields[i].key; i++) {
        const field *wanted = &type->fields[i];
        const ew__node *value =
            (wanted->optional ? ew__node_get : ew__node_need)(node, wanted->key);

        if (value)
            ew__read_field(&given, wanted->role, value);
    }
    read_options(node, sim, &given.options);

    /* Its violations would be put down to that rule's datasheet or standard. */
    const ew_rule_info *taken = ew_rule_get_info(ew_rule_find(sim, given.options.rule.id));
    if (taken && taken->origin != EW_USER)
        ew__node_fail(ew__node_get(node, "id"), "%.80s is a built-in rule; use another id",
                      taken->id);
    if (ew__document_status(node->document, NULL) != EW_OK)
        return false;

    const ew_rule_info *rule = ew_rule_get_info(type->start(&given));
    if (!rule) {
        ew_error cause;

        ew_error_set(&cause, ew_sim_status(sim), "%s", ew_sim_message(sim));
        return ew__node_blame(node, &cause);
    }
    if (rule->severity != given.options.rule.severity)
        return ew__node_fail(node, "the rule %.80s already has the severity '%s'; use another id",
                             rule->id, ew_severity_text(rule->severity));
    return true;
}

bool ew__checks_read(const ew__node *checks, ew_sim *sim, const ew_time_unit *units)
{
    size_t count = ew__node_length(checks);

    if (count > EW__CHECK_LIMIT)
        return ew__node_fail(checks, "%zu checks are past the limit of %d", count, EW__CHECK_LIMIT);
    for (size_t i = 0; i < count; i++)
        if (!read_check(ew__node_item(checks, i), sim, units))
            return false;
    return true;
}

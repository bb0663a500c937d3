/* Reading the rows under `checks:`, and starting each as a check or a measurement. */
#include "testbenches/runner/rules/rules.h"
#include "testbenches/runner/rules/fields.h"

#include <edgewise/number.h>
#include <stdio.h>
#include <string.h>

enum { MOST_CHECKS = 10000 };

static const char *const common_keys[] = {"check",  "id",     "summary", "severity",
                                          "origin", "source", "effect",  "message",
                                          "when",   "unless", "only",    "may-stop"};

static bool has_known_keys(const ew__node *node, const ew__check_type *type)
{
    const char *keys[EW__MOST_FIELDS + EW_COUNT(common_keys) + 1] = {0};
    size_t count = 0;

    for (; count < EW__MOST_FIELDS && type->fields[count].key; count++)
        keys[count] = type->fields[count].key;
    for (size_t i = 0; i < EW_COUNT(common_keys); i++)
        keys[count++] = common_keys[i];
    return ew__node_map(node, keys);
}

/* A row's own words for a violation. "{}" stands for the number that was measured. */
static void reword(void *data, ew_finding *finding)
{
    const char *message = data;
    const char *gap = strstr(message, "{}");
    const char *summary = ew_rule_get_info(finding->violation.rule)->summary;
    const ew_violation *violation = &finding->violation;
    bool is_time = violation->unit && !strcmp(violation->unit, "s");

    if (finding->stopped) /* nothing was measured */
        return;
    if (gap)
        (void)snprintf(finding->what, sizeof finding->what, "%.*s%s%s", (int)(gap - message),
                       message,
                       is_time ? ew_time_format(ew_time_from_seconds(violation->measured)).text
                               : ew_quantity_format(violation->measured, "").text,
                       gap + 2);
    else
        (void)snprintf(finding->what, sizeof finding->what, "%s", message);
    (void)snprintf(finding->legal, sizeof finding->legal, "%s.", summary);
    if (*summary >= 'a' && *summary <= 'z')
        finding->legal[0] = (char)(*summary - 'a' + 'A');
}

/* A row's own, or else that of the whole set. */
static const ew__node *inherited(const ew__node *row, const char *key)
{
    const ew__node *own = ew__node_get(row, key);

    return own ? own : ew__node_get(ew__document_root(row->document), key);
}

static void read_options(ew__scope *scope, const ew__node *node, ew_check_options *options)
{
    static const char *const origins[] = {
        [EW_USER] = "user",       [EW_DATASHEET] = "datasheet", [EW_STANDARD] = "standard",
        [EW_DERIVED] = "derived", [EW_ASSUMED] = "assumed",     NULL};
    const char *text;
    int origin = EW_USER;

    if (ew__node_text(ew__node_get(node, "id"), &text))
        options->rule.id = ew__scope_id(scope, text);
    ew__node_text(ew__node_get(node, "summary"), &options->rule.summary);
    ew__node_severity(ew__node_get(node, "severity"), &options->rule.severity);
    ew__node_choice(inherited(node, "origin"), origins, &origin);
    options->rule.origin = (ew_origin)origin;
    if (origin == EW_ASSUMED && options->rule.severity == EW_ERROR)
        options->rule.severity = EW_WARNING;
    ew__node_text(origin == EW_ASSUMED ? ew__node_get(node, "source") : inherited(node, "source"),
                  &options->rule.source);
    ew__node_text(ew__node_get(node, "effect"), &options->effect);
    if (ew__node_text(ew__node_get(node, "message"), &text)) {
        options->callback = reword;
        options->data = ew_strdup(scope->sim, text);
    }
    ew__node_flag(ew__node_get(node, "may-stop"), &options->may_stop);
    ew__read_conditions(scope, node, options);
}

static void add_row(ew__rule_set *set, ew__row row)
{
    if (ew_reserve(set->sim, (void *)&set->rows, &set->row_capacity, set->row_count + 1,
                   sizeof row))
        set->rows[set->row_count++] = row;
}

/* Its violations would be put down to that rule's datasheet or standard. */
static bool is_foreign(const ew__rule_set *set, const ew_rule *rule)
{
    if (!rule || ew_rule_get_info(rule)->origin == EW_USER)
        return false;
    for (size_t i = set->row_count; i-- > 0;)
        if (set->rows[i].rule == rule)
            return false;
    return true;
}

/* An interval or a frequency without a limit is measured. Any other such row is left out. */
static void measure(const ew__check_entry *given, const ew__check_type *type, const ew__node *node)
{
    bool is_rate = !strcmp(type->name, "frequency");
    ew_interval interval = {given->reference, is_rate ? given->reference : given->data,
                            .cancel = given->cancel};
    ew__scope *scope = given->scope;
    const ew_rule_info *info = &given->options.rule;

    if ((!is_rate && strcmp(type->name, "interval") != 0) || scope->absent ||
        !ew__node_need(node, "id"))
        return;

    ew_term terms[] = {{.signal = given->options.when, .values = {1, 1}},
                       {.signal = given->options.unless, .values = {1, 1}, .negated = true}};
    ew_event_spec chosen = {.edges = &given->reference,
                            .edge_count = 1,
                            .terms = terms + !terms[0].signal,
                            .term_count = (size_t)(!!terms[0].signal + !!terms[1].signal)};
    if (chosen.term_count)
        interval.from = ew_named_event(scope->module, NULL, &chosen);
    if (is_rate)
        interval.to = interval.from;
    ew_measure_interval(
        scope->module, &interval,
        ew_measurement_new(scope->sim, &(ew_measurement_info){info->id, info->summary,
                                                              .unit = is_rate ? "Hz" : "s"}));
    add_row(scope->set, (ew__row){NULL, info->id, node});
}

/* Whether the rule has a row that needs no volts. */
static bool is_judged_as_logic(const ew__rule_set *set, const ew_rule *rule)
{
    for (size_t i = 0; i < set->row_count; i++)
        if (set->rows[i].rule == rule && !ew__node_get(set->rows[i].node, "only"))
            return true;
    return false;
}

/* The rule of a row that lacks its signals is listed all the same. */
static ew_rule *leave_unjudged(const ew__check_entry *given, const ew__check_type *type)
{
    const ew__scope *scope = given->scope;
    ew_rule_info info = given->options.rule;

    if (!info.id)
        info.id =
            ew_format(scope->sim, "%s.%s", type->name, scope->absent ? scope->absent : "volts");

    ew_rule *rule = ew_rule_new(scope->sim, &info);
    if (scope->absent)
        ew_rule_skip(rule, "there is no signal for %s", scope->absent);
    else if (!is_judged_as_logic(scope->set, rule))
        ew_rule_skip(rule, "it needs a capture in volts");
    return rule;
}

static void start_row(const ew__check_entry *given, const ew__check_type *type,
                      const ew__node *node)
{
    ew__scope *scope = given->scope;
    bool lacks = scope->absent || (scope->needs_volts && scope->lacks_volts);
    ew_rule *rule = lacks ? leave_unjudged(given, type) : type->start(given);

    if (!ew__scope_is_good(scope, node))
        return;

    const ew_rule_info *info = ew_rule_get_info(rule);
    if (info->severity != given->options.rule.severity)
        ew__node_fail(node, "the rule %.80s already has the severity '%s'; use another id",
                      info->id, ew_severity_text(info->severity));
    if (scope->counter_count)
        ew_rule_locate_by(rule, scope->counters, scope->counter_count);
    add_row(scope->set, (ew__row){rule, info->id, node});
}

static void read_check(ew__scope *scope, const ew__node *node)
{
    static const char *const cases[] = {"yes", "no", "volts", NULL};
    enum { YES, NO, VOLTS };
    const ew__check_type *type = ew__read_check_type(node);
    int only = YES;

    if (!type || !has_known_keys(node, type) ||
        (ew__node_choice(ew__node_get(node, "only"), cases, &only) && only == NO))
        return;

    ew__check_entry given = {.scope = scope, .module = scope->module, .unit = type->unit};
    scope->absent = NULL;
    scope->lacks_volts = false;
    scope->needs_volts = only == VOLTS;
    for (size_t i = 0; i < EW__MOST_FIELDS && type->fields[i].key; i++) {
        const ew__field *wanted = &type->fields[i];
        const ew__node *value =
            (wanted->optional ? ew__node_get : ew__node_need)(node, wanted->key);

        if (value)
            ew__read_field(&given, wanted->role, value);
    }
    read_options(scope, node, &given.options);
    if (is_foreign(scope->set, ew_rule_find(scope->sim, given.options.rule.id)))
        ew__node_fail(ew__node_get(node, "id"), "%.80s is a built-in rule; use another id",
                      given.options.rule.id);
    if (!ew__scope_is_good(scope, node))
        return;
    if (given.unlimited)
        measure(&given, type, node);
    else
        start_row(&given, type, node);
}

void ew__read_checks(ew__scope *scope, const ew__node *root)
{
    const ew__node *checks = root->kind == EW__LIST ? root : ew__node_get(root, "checks");
    size_t count = ew__node_length(checks);

    if (count > MOST_CHECKS)
        ew__node_fail(checks, "%zu checks are past the limit of %d", count, MOST_CHECKS);
    for (size_t i = 0; i < count && ew__scope_is_good(scope, root); i++)
        read_check(scope, ew__node_item(checks, i));
}

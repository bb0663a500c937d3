/* The YAML form of the log's policy: severities, waivers, expected violations and when to stop. */
#include "kernel/check/log/gap.h"
#include "testbenches/runner/rules/rules.h"
#include "testbenches/runner/rules/scope.h"

#include <edgewise/log.h>
#include <edgewise/sim.h>
#include <string.h>

bool ew__node_severity(const ew__node *node, ew_severity *severity)
{
    const char *const names[] = {ew_severity_text(EW_ERROR), ew_severity_text(EW_WARNING),
                                 ew_severity_text(EW_NOTE), NULL};
    int index;

    if (!ew__node_choice(node, names, &index))
        return false;
    *severity = (ew_severity)index;
    return true;
}

bool ew__names_a_rule(ew_sim *sim, const char *glob, ew_nearest *nearest)
{
    size_t cursor = 0;

    *nearest = (ew_nearest){.typed = glob};
    if (ew_rule_next_match(sim, glob, &cursor) || ew__matches_recording_rule(glob))
        return true;
    for (size_t i = 0; i < ew_rule_count(sim); i++)
        ew_nearest_offer(nearest, ew_rule_get_info(ew_rule_at(sim, i))->id);
    return false;
}

/* A glob that matches nothing is a slip, and would otherwise go unnoticed. */
static bool read_rule_glob(const ew__node *node, ew_sim *sim, const char **glob)
{
    ew_nearest nearest;

    return ew__node_text(node, glob) && (ew__names_a_rule(sim, *glob, &nearest) ||
                                         ew__node_fail_unknown(node, "rule", &nearest));
}

bool ew__names_a_signal(ew_sim *sim, const char *glob)
{
    if (ew_signal_find(sim, glob))
        return true;
    for (size_t i = 0; i < ew_signal_count(sim); i++)
        if (ew_glob_matches(glob, ew_signal_name(ew_signal_at(sim, i))))
            return true;
    return false;
}

static void read_signal_glob(const ew__node *node, ew_sim *sim, const char **glob)
{
    if (!ew__node_text(node, glob) || ew__names_a_signal(sim, *glob))
        return;

    ew_nearest nearest = {.typed = *glob};
    for (size_t i = 0; i < ew_signal_count(sim); i++)
        ew_nearest_offer(&nearest, ew_signal_name(ew_signal_at(sim, i)));
    ew__node_fail_unknown(node, "signal", &nearest);
}

/* Reads those of the names that the map has. */
static void read_coordinates(const ew__node *map, const char *const *names, ew_match *match)
{
    size_t used = 0;
    uint64_t value;

    for (; *names; names++) {
        const ew__node *node = ew__node_get(map, *names);

        if (node && used == EW_COORDINATES)
            ew__node_fail(node, "a position has at most %d counters", EW_COORDINATES);
        else if (ew__node_uint(node, 0, INT64_MAX, &value))
            match->coordinates[used++] = (ew_coordinate){*names, (int64_t)value};
    }
}

/* Appends to `keys`, which end at a NULL, each of the names that is not among them. */
static void add_keys(const char **keys, const char *const *names)
{
    for (; *names; names++) {
        size_t i = 0;

        while (keys[i] && strcmp(keys[i], *names) != 0)
            i++;
        keys[i] = *names;
    }
}

/* A rule's id alone, or a map, which may have one further key of the caller's. */
static bool read_match(const ew__node *node, ew_sim *sim, const ew_time_unit *units,
                       const char *further, ew_match *match)
{
    enum { FIRST_COORDINATE = 5, FIRST_COUNTER = 8 };
    const char *keys[FIRST_COUNTER + EW__MOST_COUNTER_NAMES + 1] = {
        "rule", "signal", "from", "to", further, "frame", "field", "line"};
    const ew__node *to = ew__node_get(node, "to");

    *match = (ew_match){0};
    if (node->kind == EW__SCALAR)
        return read_rule_glob(node, sim, &match->rule);
    add_keys(keys, ew__counter_names(sim));
    if (!ew__node_map(node, keys))
        return false;
    read_rule_glob(ew__node_need(node, "rule"), sim, &match->rule);
    read_signal_glob(ew__node_get(node, "signal"), sim, &match->signal);
    ew__node_time(ew__node_get(node, "from"), units, &match->from);
    if (ew__node_time(to, units, &match->to) && (!match->to || match->to < match->from))
        ew__node_fail(to, "'to' must be after 0, and not before 'from'");
    read_coordinates(node, keys + FIRST_COORDINATE, match);
    return ew__document_status(node->document, NULL) == EW_OK;
}

static void read_severities(const ew__node *map, ew_sim *sim)
{
    const char *glob;
    ew_severity severity;

    if (!ew__node_map(map, NULL))
        return;
    for (size_t i = 0; i < map->count; i++)
        if (read_rule_glob(map->keys[i], sim, &glob) && ew__node_severity(map->items[i], &severity))
            ew_log_set_severity(sim, glob, severity);
}

static void read_waiver(const ew__node *node, ew_sim *sim, const ew_time_unit *units)
{
    const char *reason = NULL;
    ew_match match;

    ew__node_text(ew__node_get(node, "reason"), &reason);
    if (read_match(node, sim, units, "reason", &match))
        ew_log_waive(sim, &match, reason);
}

static void read_expectation(const ew__node *node, ew_sim *sim, const ew_time_unit *units)
{
    uint64_t count = 0;
    ew_match match;

    ew__node_uint(ew__node_get(node, "count"), 1, UINT64_MAX, &count);
    if (read_match(node, sim, units, "count", &match))
        ew_log_expect(sim, &match, count);
}

/* Each rule or violation is held against each entry, so there may not be very many. */
static const ew__node *short_list(const ew__node *root, const char *key)
{
    enum { LONGEST = 10000 };
    const ew__node *list = ew__node_get(root, key);

    if (!list || list->count <= LONGEST)
        return list;
    ew__node_fail(list, "%zu entries are past the limit of %d", list->count, LONGEST);
    return NULL;
}

bool ew__policy_read(const ew__node *root, ew_sim *sim, const ew_time_unit *units)
{
    const ew__node *waivers = short_list(root, "waive");
    const ew__node *expectations = short_list(root, "expect");
    const ew__node *required = short_list(root, "require");
    const char *glob;
    uint64_t errors;

    read_severities(short_list(root, "severities"), sim);
    for (size_t i = 0; i < ew__node_length(waivers); i++)
        read_waiver(ew__node_item(waivers, i), sim, units);
    for (size_t i = 0; i < ew__node_length(expectations); i++)
        read_expectation(ew__node_item(expectations, i), sim, units);
    for (size_t i = 0; i < ew__node_length(required); i++)
        if (read_rule_glob(ew__node_item(required, i), sim, &glob))
            ew_log_require(sim, glob);
    if (ew__node_uint(ew__node_get(root, "stop-after"), 1, UINT64_MAX, &errors))
        ew_log_stop_after(sim, errors);
    return ew__document_status(root->document, NULL) == EW_OK;
}

/* Reading the fields of a check: edges, times, ranges and lists of them. */
#include "testbenches/runner/rules/fields.h"

#include <math.h>
#include <string.h>

static void read_offset(const ew__check_entry *entry, const ew__node *node, int64_t *offset)
{
    const char *text;
    ew_time size;

    if (!ew__node_text(node, &text))
        return;

    ew__node magnitude = *node;
    bool negative = text[0] == '-';
    magnitude.text += negative;
    if (!ew__node_time(&magnitude, entry->scope->units, &size))
        return;
    if (size > INT64_MAX)
        ew__node_fail(node, "'%.60s' is past the limit of 2.5 hours for an offset", text);
    else
        *offset = negative ? -(int64_t)size : (int64_t)size;
}

static bool is_none(const ew__node *node)
{
    return !strcmp(node->text, "none");
}

static bool is_unlimited(const ew__node *node)
{
    for (size_t i = 0; node->kind == EW__MAP && i < node->count; i++)
        if (!is_none(node->items[i]))
            return false;
    return is_none(node) || (node->kind == EW__MAP && node->count);
}

static const ew__node *find_end(const ew__node *range, const char *key)
{
    const ew__node *end = ew__node_get(range, key);

    return end && !is_none(end) ? end : NULL;
}

/* Finds the ends of a range: {least: A, most: B}, where one may be missing, or a single value
 * that is both. */
static bool find_ends(const ew__node *node, const ew__node **least, const ew__node **most)
{
    static const char *const keys[] = {"least", "most", NULL};

    *least = *most = node;
    if (ew__document_status(node->document, NULL))
        return false;
    if (node->kind == EW__SCALAR && strstr(node->text, ".."))
        return ew__node_fail(node, "write a range as {least: A, most: B}");
    if (node->kind == EW__SCALAR)
        return true;
    if (node->kind == EW__LIST)
        return ew__node_fail(node, "expected a value or {least: A, most: B}, not a list");
    *least = find_end(node, "least");
    *most = find_end(node, "most");
    return ew__node_map(node, keys) &&
           (*least || *most || ew__node_fail(node, "a range needs 'least', 'most' or both"));
}

static void fail_reversed(const ew__node *least, const ew__node *most)
{
    if (least && most)
        ew__node_fail(least, "the least, %.60s, is above the most, %.60s", least->text, most->text);
}

/* Times, or else counts. An open top is UINT64_MAX. */
static ew_counts read_whole_range(const ew_time_unit *units, const ew__node *node, bool times)
{
    const ew__node *least;
    const ew__node *most;
    ew_counts range = {0, UINT64_MAX};

    if (!find_ends(node, &least, &most))
        return range;
    if (times) {
        ew__node_time(least, units, &range.least);
        ew__node_time(most, units, &range.most);
    } else {
        ew__node_uint(least, 0, UINT64_MAX, &range.least);
        ew__node_uint(most, 0, UINT64_MAX, &range.most);
    }
    if (range.least > range.most)
        fail_reversed(least, most);
    return range;
}

static ew_range read_figures(const ew__check_entry *entry, const ew__node *node)
{
    const ew__node *least;
    const ew__node *most;
    ew_range range = {-INFINITY, INFINITY};

    if (!find_ends(node, &least, &most))
        return range;
    if (((least && !ew__node_real(least, entry->unit, &range.least)) ||
         (most && !ew__node_real(most, entry->unit, &range.most))) &&
        !entry->unit)
        ew__document_hint(node->document, "for values with a unit, name it, as in 'unit: V'");
    if (range.least > range.most)
        fail_reversed(least, most);
    return range;
}

ew_times ew__read_times(const ew_time_unit *units, const ew__node *node)
{
    ew_counts range = read_whole_range(units, node, true);

    return (ew_times){range.least, range.most};
}

static ew_times read_interval(const ew__check_entry *entry, const ew__node *node)
{
    const ew__node *ends[2];

    for (size_t i = 0; i < EW_COUNT(ends) && find_ends(node, &ends[0], &ends[1]); i++)
        if (entry->data.signal && ends[i] && ends[i]->kind == EW__SCALAR && ends[i]->text[0] == '-')
            ew__node_fail(ends[i],
                          "an interval cannot be negative; for a setup or hold time of %.40s, use "
                          "'check: setuphold' with both 'setup' and 'hold', or else swap 'from' "
                          "and 'to'",
                          ends[i]->text);
    return ew__read_times(entry->scope->units, node);
}

/* A range of counts, or {multiple: N} with or without its ends. */
static ew_multiples read_multiples(const ew__node *node)
{
    static const char *const keys[] = {"least", "most", "multiple", NULL};
    ew_multiples range = {{0, UINT64_MAX}, 1};

    if (node->kind == EW__MAP && ew__node_map(node, keys) &&
        ew__node_uint(ew__node_get(node, "multiple"), 1, UINT32_MAX, &range.of)) {
        ew__node_uint(find_end(node, "least"), 0, UINT64_MAX, &range.counts.least);
        ew__node_uint(find_end(node, "most"), range.counts.least, UINT64_MAX, &range.counts.most);
    } else {
        range.counts = read_whole_range(NULL, node, false);
    }
    return range;
}

/* {edge: E, time: RANGE}, {edge: E, edges: RANGE}, or {edge: E, within: TIME}. */
static void read_link(const ew__check_entry *entry, const ew__node *node, ew_link *link)
{
    static const char *const keys[] = {"edge", "within", "time", "edges", NULL};
    const ew__node *within = ew__node_get(node, "within");
    const ew__node *time = ew__node_get(node, "time");
    const ew__node *edges = ew__node_get(node, "edges");
    ew_counts range = {0, 0};

    if (!ew__node_map(node, keys))
        return;
    ew__read_edge(entry->scope, ew__node_need(node, "edge"), EW_RISE, &link->edge);
    if (!!within + !!time + !!edges != 1)
        ew__node_fail(node, "a link needs one of 'within', 'time' and 'edges'");
    else if (within)
        ew__node_time(within, entry->scope->units, &range.most);
    else
        range = read_whole_range(entry->scope->units, time ? time : edges, time != NULL);
    link->least = range.least;
    link->most = range.most;
    link->in_edges = edges != NULL;
}

static void read_list(ew__check_entry *entry, ew__role role, const ew__node *node)
{
    enum { LONGEST = 1000 };
    size_t length = ew__node_length(node);

    if (!length || length > LONGEST) {
        ew__node_fail(node, "expected from 1 to %d items, not %zu", LONGEST, length);
        return;
    }

    /* A link is the largest sort of item. */
    entry->list = ew__document_alloc(node->document, length, sizeof(ew_link));
    entry->length = length;
    for (size_t i = 0; entry->list && i < length; i++) {
        const ew__node *item = ew__node_item(node, i);

        if (role == EW__EDGE_LIST)
            ew__read_edge(entry->scope, item, EW_RISE, (ew_transition *)entry->list + i);
        else if (role == EW__TIME_LIST)
            ((ew_times *)entry->list)[i] = read_interval(entry, item);
        else if (role == EW__COUNT_LIST)
            ((ew_multiples *)entry->list)[i] = read_multiples(item);
        else if (role == EW__WINDOW_LIST)
            ((ew_counts *)entry->list)[i] = read_whole_range(entry->scope->units, item, false);
        else if (role == EW__FIGURE_LIST)
            ((ew_range *)entry->list)[i] = read_figures(entry, item);
        else
            read_link(entry, item, (ew_link *)entry->list + i);
    }
}

static void read_signals(ew__check_entry *entry, ew__role role, const ew__node *node)
{
    switch (role) {
    case EW__REFERENCE:
        ew__read_edge(entry->scope, node, EW_RISE, &entry->reference);
        break;
    case EW__START:
        ew__read_edge(entry->scope, node, EW_RISE, &entry->start);
        break;
    case EW__COUNTED:
        ew__read_edge(entry->scope, node, EW_RISE, &entry->counted);
        break;
    case EW__DATA:
    case EW__SECOND_CLOCK:
        ew__read_edge(entry->scope, node, role == EW__DATA ? EW_CHANGE : EW_RISE, &entry->data);
        break;
    case EW__UNTIL:
        ew__read_edge(entry->scope, node, EW_RISE, &entry->until);
        break;
    case EW__CANCEL:
        ew__read_optional_edge(entry->scope, node, &entry->cancel);
        break;
    case EW__BIT_SIGNAL:
        ew__scope_signal(entry->scope, node, EW_BIT, &entry->signal);
        break;
    default:
        ew__scope_signal(entry->scope, node, role == EW__ANY_SIGNAL ? EW_VECTOR : EW_REAL,
                         &entry->signal);
    }
}

void ew__read_field(ew__check_entry *entry, ew__role role, const ew__node *node)
{
    if (role >= EW__LIMIT && role != EW__THRESHOLD && role != EW__PAUSE && is_unlimited(node)) {
        entry->unlimited = true;
        return;
    }
    switch (role) {
    case EW__LEVEL:
        ew__node_level(node, &entry->level);
        break;
    case EW__UNIT:
        ew__node_text(node, &entry->unit);
        break;
    case EW__LIMIT:
    case EW__OTHER_LIMIT:
        ew__node_time(node, entry->scope->units,
                      role == EW__LIMIT ? &entry->limit : &entry->other_limit);
        break;
    case EW__BEFORE:
    case EW__AFTER:
        read_offset(entry, node, role == EW__BEFORE ? &entry->before : &entry->after);
        break;
    case EW__THRESHOLD:
        ew__node_time(node, entry->scope->units, &entry->threshold);
        break;
    case EW__PAUSE:
        ew__node_time(node, entry->scope->units, &entry->pause);
        break;
    case EW__CYCLES:
        ew__node_uint(node, 1, UINT32_MAX, &entry->cycles);
        break;
    case EW__DELAY:
        ew__node_time(node, entry->scope->units, &entry->delay);
        break;
    case EW__PERCENT:
        ew__node_real(node, "%", &entry->percent);
        break;
    case EW__MEASUREMENT:
        ew__node_text(node, &entry->measurement);
        break;
    case EW__COUNTS:
        entry->counts = read_whole_range(entry->scope->units, node, false);
        break;
    case EW__FIGURES:
        entry->range = read_figures(entry, node);
        break;
    default:
        (role <= EW__REAL_SIGNAL ? read_signals : read_list)(entry, role, node);
    }
}

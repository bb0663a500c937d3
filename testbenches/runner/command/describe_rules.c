/* `edgewise describe` for a rule set in YAML: its pins, its settings and its timing table. */
#include "testbenches/runner/command/describe_rules.h"

#include "testbenches/runner/console/table.h"
#include "testbenches/runner/rules/fields.h"

#include <edgewise/tv.h>
#include <string.h>

#define ROW(...) ((const char *const[]){__VA_ARGS__})

enum { MOST_COLUMNS = 8 };

/* Any name is some signal, as there is no capture to ask. */
static ew_signal *invent(void *sim, const char *name, ew_signal_kind wanted, ew_error *error)
{
    ew_signal *signal = ew_signal_find(sim, name);

    if (signal && wanted != EW_VECTOR && ew_signal_get_kind(signal) != wanted)
        name = NULL;
    else if (signal)
        return signal;
    signal =
        wanted == EW_REAL ? ew_real_new(ew_top(sim), name, 0) : ew_bit_new(ew_top(sim), name, EW_X);
    if (!signal)
        ew_error_set(error, ew_sim_status(sim), "%s", ew_sim_message(sim));
    return signal;
}

static ew_signal *invent_slice(const ew__rule_set *set, size_t pin, double percent)
{
    const char *name = ew_format(set->sim, "%s@%.0f%%", set->type.pins[pin].name, percent);

    return name ? invent(set->sim, name, EW_BIT, NULL) : NULL;
}

ew__rule_set *ew__declare_rule_sets(ew__rule_sets *sets, const char *source)
{
    ew__rule_set *first = ew__rule_sets_add(sets, source, NULL);

    for (ew__rule_set *set = first; set && !ew_sim_status(sets->sim); set = set->next) {
        ew__document_set_resolver(set->document, invent, set->sim);
        set->slice = invent_slice;
        for (size_t i = 0; i < set->type.pin_count; i++)
            set->signals[i] = invent(set->sim, set->type.pins[i].name, EW_BIT, NULL);
        ew__rule_set_start(set, ew_tv_of(EW_NTSC)->units);
    }
    return ew_sim_status(sets->sim) ? NULL : first;
}

static const char *join(ew_sim *sim, const char *first, const char *between, const char *second)
{
    if (!first || !*first)
        return second;
    return second && *second ? ew_format(sim, "%s%s%s", first, between, second) : first;
}

static const char *text_of(const ew__node *map, const char *key)
{
    const ew__node *node = ew__node_get(map, key);

    return node && strcmp(node->text, "none") != 0 ? node->text : NULL;
}

static const char *range_text(ew_sim *sim, const ew__node *node)
{
    const char *least = text_of(node, "least");
    const char *most = text_of(node, "most");
    const char *multiple = text_of(node, "multiple");
    const char *text = least && most ? ew_format(sim, "%s to %s", least, most)
                       : least       ? ew_format(sim, "at least %s", least)
                       : most        ? ew_format(sim, "at most %s", most)
                                     : node->text;

    return join(sim, multiple ? ew_format(sim, "a multiple of %s", multiple) : NULL, ", ", text);
}

static bool is_limit(ew__role role)
{
    return role == EW__LEVEL || role == EW__PERCENT || (role >= EW__LIMIT && role <= EW__AFTER) ||
           (role >= EW__TIME_LIST && role != EW__EDGE_LIST && role != EW__LINK_LIST);
}

/* As the file gives them, with their keys where a check has several. */
static const char *limits_text(ew_sim *sim, const ew__node *row)
{
    const ew__field *fields = ew__read_check_type(row)->fields;
    const char *text = NULL;

    for (size_t i = 0; i < EW__MOST_FIELDS && fields[i].key; i++) {
        const ew__node *node = is_limit(fields[i].role) ? ew__node_get(row, fields[i].key) : NULL;
        bool is_plain = fields[i].role >= EW__TIME_LIST || fields[i].role == EW__LIMIT;
        const char *ranges = NULL;

        for (size_t k = 0; k < ew__node_length(node); k++)
            ranges = join(sim, ranges, " or ", range_text(sim, ew__node_item(node, k)));
        if (ranges)
            text = join(sim, text, ", ", is_plain ? ranges : join(sim, fields[i].key, " ", ranges));
    }
    return text;
}

static bool is_same(const char *a, const char *b)
{
    return a && b && !strcmp(a, b);
}

static void print_rows(const ew__rule_set *set)
{
    ew_sim *sim = set->sim;
    const char *usual_source = text_of(ew__document_root(set->document), "source");
    ew__table table = {.sim = sim,
                       .title =
                           join(sim, "Rules", "; the source, unless given, is: ", usual_source),
                       .columns = 5,
                       .heads = ROW("id", "limit", "severity", "origin", "meaning")};

    for (const ew__row *row = set->rows; row < set->rows + set->row_count; row++) {
        const ew_rule_info *rule = ew_rule_get_info(row->rule);
        const char *limits = limits_text(sim, row->node);
        const char *source = text_of(row->node, "source");
        bool is_repeat = false;

        for (const ew__row *earlier = set->rows; text_of(row->node, "id") && earlier < row;
             earlier++)
            is_repeat |= !strcmp(earlier->id, row->id) && !text_of(row->node, "summary") && rule &&
                         (!limits || text_of(row->node, "message") ||
                          is_same(limits, limits_text(sim, earlier->node)));
        if (!rule)
            ew__table_add(&table,
                          ROW(row->id, "only measured", NULL, NULL, text_of(row->node, "summary")));
        else if (!is_repeat)
            ew__table_add(
                &table,
                ROW(row->id, limits, ew_severity_text(rule->severity), ew_origin_text(rule->origin),
                    source ? ew_format(sim, "%s (%s)", rule->summary, source) : rule->summary));
    }
    ew__table_print(&table, stdout);
}

static void print_pins(const ew__rule_set *set)
{
    ew__table table = {.sim = set->sim, .title = "Pins", .columns = 3};

    for (const ew_pin *pin = set->type.pins; pin < set->type.pins + set->type.pin_count; pin++)
        ew__table_add(&table, ROW(pin->name, pin->flags & EW_PIN_MAY_FLOAT ? "optional" : NULL,
                                  pin->description));
    ew__table_print(&table, stdout);
}

static const char *title_of(const ew__rule_set *set, const char *subject)
{
    return ew_format(set->sim, "%s (--set %s=VALUE)", subject,
                     join(set->sim, set->name, ".", "NAME"));
}

static void print_variables(const ew__rule_set *set, const ew__node *map)
{
    ew__table table = {.sim = set->sim, .title = title_of(set, "Settings"), .columns = 3};

    for (size_t i = 0; map && i < map->count; i++) {
        const ew__node *value = ew__node_get(map->items[i], "value");

        ew__table_add(&table, ROW(map->keys[i]->text, (value ? value : map->items[i])->text,
                                  text_of(map->items[i], "about")));
    }
    ew__table_print(&table, stdout);
}

/* Variants that find no column of their own share the last. */
static void print_variants(const ew__rule_set *set, const ew__node *tables)
{
    ew__table table = {
        .sim = set->sim, .title = title_of(set, "Variants"), .columns = MOST_COLUMNS};

    for (size_t t = 0; t < ew__node_length(tables); t++) {
        const ew__node *map = ew__node_item(tables, t);

        for (size_t i = 0; i < map->count; i++) {
            const char *cells[MOST_COLUMNS] = {i ? join(set->sim, " ", " ", map->keys[i]->text)
                                                 : map->keys[i]->text};

            for (size_t k = 0; k < map->items[i]->count; k++) {
                const char **cell = &cells[k + 1 < MOST_COLUMNS ? k + 1 : MOST_COLUMNS - 1];

                *cell = join(set->sim, *cell, ", ", map->items[i]->items[k]->text);
            }
            ew__table_add(&table, cells);
        }
    }
    ew__table_print(&table, stdout);
}

void ew__describe_rule_sets(const ew__rule_set *set)
{
    for (; set; set = set->next) {
        const ew__node *root = ew__document_root(set->document);
        const char *heading =
            join(set->sim, set->name ? set->name : ew__document_name(set->document), ": ",
                 set->type.description);

        puts(heading ? heading : "");
        print_pins(set);
        print_variables(set, ew__node_get(root, "vars"));
        print_variants(set, ew__node_get(root, "variants"));
        print_rows(set);
        if (set->next)
            putchar('\n');
    }
}

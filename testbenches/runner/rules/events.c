/* Reading edges, conditions and events. Events nest, and EW__DOCUMENT_DEPTH bounds that.
 * NOLINTBEGIN(misc-no-recursion) */
#include "testbenches/runner/rules/fields.h"

#include <edgewise/number.h>
#include <string.h>
#include <strings.h>

enum { MOST_PARTS = 64 /* edges or terms of one event */ };

static const char blanks[] = " \t";

/* What follows "rise" or its like, which is then stored; or the whole text. */
static const char *after_edge_word(const char *text, ew_edge *edge)
{
    static const struct {
        const char *word;
        ew_edge edge;
    } words[] = {
        {"rise", EW_RISE},    {"fall", EW_FALL},    {"change", EW_CHANGE},
        {"posedge", EW_RISE}, {"negedge", EW_FALL},
    };
    size_t length = strcspn(text, blanks);

    for (size_t i = 0; i < EW_COUNT(words) && text[length]; i++) {
        if (strlen(words[i].word) == length && !strncasecmp(text, words[i].word, length)) {
            *edge = words[i].edge;
            return text + length + strspn(text + length, blanks);
        }
    }
    return text;
}

static void read_plain_edge(ew__scope *scope, const ew__node *node, ew_transition *transition)
{
    const char *text;

    if (!node || !ew__node_text(node, &text))
        return;

    ew__node name = *node;
    name.text = after_edge_word(text, &transition->edge);

    const ew__symbol *symbol = ew__scope_find(scope, name.text);
    if (symbol && symbol->absent)
        scope->absent = symbol->absent;
    if (symbol && symbol->is_event) {
        *transition = ew_change(symbol->signal);
        scope->lacks_volts |= symbol->lacks_volts;
        if (name.text != text)
            ew__node_fail(node, "%.80s is an event; write its name alone", name.text);
        return;
    }

    /* A captured signal's name may have a space, so only a failure shows a wrong first word. */
    if (!ew__scope_signal(scope, &name, transition->edge == EW_CHANGE ? EW_VECTOR : EW_BIT,
                          &transition->signal) &&
        name.text == text && text[strcspn(text, blanks)])
        ew__document_hint(node->document, "an edge is 'rise NAME', 'fall NAME' or 'change NAME'");
}

void ew__read_edge(ew__scope *scope, const ew__node *node, ew_edge usual, ew_transition *edge)
{
    edge->edge = usual;
    if (node && node->kind != EW__SCALAR && !node->empty)
        *edge = ew__read_event(scope, NULL, node);
    else
        read_plain_edge(scope, node, edge);
}

void ew__read_optional_edge(ew__scope *scope, const ew__node *node, ew_transition *edge)
{
    const char *absent = scope->absent;

    ew__read_edge(scope, node, EW_RISE, edge);
    scope->absent = absent;
}

/* Conditions. */

/* The values for which "= 5", "< 0x10" and so on hold. */
static bool read_comparison(const ew__node *node, const char *text, ew_counts *values)
{
    size_t length = strspn(text, "=!<>");
    bool inclusive = text[length - 1] == '=';
    uint64_t number;
    ew_error error;

    if (length > 2 || (length == 2 && !inclusive) || (*text == '!' && length == 1))
        return ew__node_fail(node, "a value is compared by =, !=, <, <=, > or >=");
    if (ew_uint_parse(text + length + strspn(text + length, blanks), *text == '<' && !inclusive,
                      UINT64_MAX - (*text == '>' && !inclusive), &number, &error))
        return ew__node_blame(node, &error);
    *values = *text == '<'   ? (ew_counts){0, number - !inclusive}
              : *text == '>' ? (ew_counts){number + !inclusive, UINT64_MAX}
              : *text == '!' ? (ew_counts){number + 1, number - 1}
                             : (ew_counts){number, number};
    return true;
}

/* Where the operator of "NAME = 5" is, or NULL. Names have such signs too, as "!CS" and "D<3>". */
static const char *find_comparison(const char *text)
{
    const char *sign = text + strlen(text);

    while (sign > text && !strchr("=<>", sign[-1]))
        sign--;

    const char *number = sign + strspn(sign, blanks);
    if (*number < '0' || *number > '9')
        return NULL;
    while (sign > text && strchr("=!<>", sign[-1]))
        sign--;
    return sign > text ? sign : NULL;
}

static bool is_edge(const ew__scope *scope, const ew__node *node)
{
    const ew__symbol *symbol = ew__scope_find(scope, node->text);

    return node->kind != EW__SCALAR || (symbol && symbol->is_event) ||
           after_edge_word(node->text, &(ew_edge){EW_RISE}) != node->text;
}

static void read_level_term(ew__scope *scope, const ew__node *node, ew_term *term)
{
    const char *sign = find_comparison(node->text);
    ew__node name = *node;

    term->values = (ew_counts){1, 1};
    if (sign && read_comparison(node, sign, &term->values)) {
        while (sign > node->text + 1 && strchr(blanks, sign[-1]))
            sign--;
        name.text = ew_format(scope->sim, "%.*s", (int)(sign - node->text), node->text);
    }
    if (name.text && ew__scope_signal(scope, &name, sign ? EW_VECTOR : EW_BIT, &term->signal) &&
        !sign && ew_signal_get_kind(term->signal) != EW_BIT)
        ew__node_fail(node, "%.80s is not a single bit; compare it, as in '%.80s = 1'", name.text,
                      name.text);
}

static size_t count_parts(const ew__node *node)
{
    size_t count = ew__node_length(node);

    if (node && (!count || count > MOST_PARTS))
        ew__node_fail(node, "expected from 1 to %d items, not %zu", MOST_PARTS, count);
    return count > MOST_PARTS ? 0 : count;
}

/* Those of `when`, then those of `unless`. */
static size_t read_terms(ew__scope *scope, const ew__node *map, ew_term terms[2 * MOST_PARTS])
{
    size_t count = 0;

    for (int negated = 0; negated <= 1; negated++) {
        const ew__node *list = ew__node_get(map, negated ? "unless" : "when");

        for (size_t i = 0, length = count_parts(list); i < length; i++, count++) {
            const ew__node *item = ew__node_item(list, i);

            terms[count] = (ew_term){.negated = negated};
            if (!is_edge(scope, item))
                read_level_term(scope, item, &terms[count]);
            else if (negated)
                ew__read_optional_edge(scope, item, &terms[count].edge);
            else
                ew__read_edge(scope, item, EW_RISE, &terms[count].edge);
        }
    }
    return count;
}

static bool is_plain_bit(const ew__scope *scope, const ew__node *node)
{
    return !node || (!is_edge(scope, node) && !find_comparison(node->text));
}

/* "(EN and not RESET)", which names the condition in messages and waveforms. */
static const char *condition_name(ew_sim *sim, const ew__node *check)
{
    const char *name = "";

    for (int negated = 0; negated <= 1; negated++) {
        const ew__node *list = ew__node_get(check, negated ? "unless" : "when");

        for (size_t i = 0; name && i < ew__node_length(list); i++)
            name = ew_format(sim, "%s%s%s%s", name, *name ? " and " : "", negated ? "not " : "",
                             ew__node_item(list, i)->text);
    }
    return name ? ew_format(sim, "(%s)", name) : NULL;
}

void ew__read_conditions(ew__scope *scope, const ew__node *check, ew_check_options *options)
{
    const ew__node *when = ew__node_get(check, "when");
    const ew__node *unless = ew__node_get(check, "unless");
    ew_term terms[2 * MOST_PARTS];

    if (is_plain_bit(scope, when) && is_plain_bit(scope, unless)) {
        ew__scope_signal(scope, when, EW_BIT, &options->when);
        ew__scope_signal(scope, unless, EW_BIT, &options->unless);
        return;
    }

    size_t count = read_terms(scope, check, terms);
    for (size_t i = 0; i < count; i++)
        if (!terms[i].signal)
            ew__node_fail(when ? when : unless, "a check's condition takes levels; to choose by an "
                                                "edge, write {edge: EDGE, when: OTHER}");

    const char *name = condition_name(scope->sim, check);
    if (!ew__scope_is_good(scope, check))
        return;

    const ew__symbol *known = ew__scope_find(scope, name);
    options->when = known ? known->signal : ew_condition_new(scope->module, name, terms, count);
    if (!known)
        ew__scope_add(scope, check, (ew__symbol){.name = name, .signal = options->when});
}

/* Events. */

/* Any of several edges needs only one of their pins. */
static size_t read_edges(ew__scope *scope, const ew__node *list, ew_transition edges[MOST_PARTS])
{
    size_t count = count_parts(list);
    bool any = false;

    for (size_t i = 0; i < count; i++) {
        scope->absent = NULL;
        ew__read_edge(scope, ew__node_item(list, i), EW_RISE, &edges[i]);
        any |= !scope->absent;
    }
    if (any)
        scope->absent = NULL;
    return count;
}

static void read_delay(ew__scope *scope, const ew__node *node, ew_event_spec *spec)
{
    const ew__node *cancel = ew__node_get(node, "cancel");
    uint64_t times = 1;

    ew__node_time(ew__node_get(node, "delay"), scope->units, &spec->delay);
    ew__node_uint(ew__node_get(node, "times"), 1, UINT32_MAX, &times);
    spec->times = (uint32_t)times;
    if (cancel)
        ew__read_optional_edge(scope, cancel, &spec->cancel);
}

ew_transition ew__read_event(ew__scope *scope, const ew__node *name, const ew__node *node)
{
    static const char *const keys[] = {"edge",   "width", "delay",  "times",
                                       "cancel", "when",  "unless", NULL};
    bool has_keys = node->kind == EW__MAP;
    const ew__node *width = ew__node_get(node, "width");
    const char *absent = scope->absent;
    ew_transition edges[MOST_PARTS];
    ew_term terms[2 * MOST_PARTS];
    ew_event_spec spec = {.edges = edges, .terms = terms};

    if (has_keys && ew__node_map(node, keys) && !ew__node_get(node, "delay"))
        ew__node_need(node, "edge");
    if (!ew__scope_is_good(scope, node))
        return ew_change(NULL);
    scope->absent = NULL;
    scope->lacks_volts &= !name;
    spec.edge_count = read_edges(scope, has_keys ? ew__node_get(node, "edge") : node, edges);
    spec.term_count = read_terms(scope, node, terms);
    read_delay(scope, node, &spec);

    ew_times range = width ? ew__read_times(scope->units, width) : (ew_times){0};
    spec.width = width ? &range : NULL;
    if (name && ew__scope_find(scope, name->text))
        ew__scope_add(scope, name, (ew__symbol){.name = name->text});
    if (!ew__scope_is_good(scope, node) || (scope->needs_volts && scope->lacks_volts))
        return ew_change(NULL);

    ew__symbol symbol = {.name = name ? name->text : NULL,
                         .is_event = true,
                         .lacks_volts = scope->lacks_volts,
                         .absent = scope->absent};
    symbol.signal = ew_named_event(scope->module, symbol.name, &spec).signal;
    ew__scope_add(scope, node, symbol);
    if (absent)
        scope->absent = absent;
    return ew_change(symbol.signal);
}

/* NOLINTEND(misc-no-recursion) */

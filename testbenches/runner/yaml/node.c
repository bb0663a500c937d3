/* Typed getters for a document's nodes. */
#include "kernel/wave/capture.h"
#include "models/chip/internal.h"
#include "testbenches/runner/yaml/document.h"

#include <edgewise/derive.h>
#include <edgewise/module.h>
#include <edgewise/number.h>
#include <edgewise/sim.h>
#include <string.h>
#include <strings.h>

const char *ew__node_place(const ew__node *node)
{
    const char *name = ew__document_name(node->document);
    size_t size = strlen(name) + sizeof ":4294967295:4294967295";
    char *place = ew__document_alloc(node->document, size, 1);

    if (!place)
        return name;
    snprintf(place, size, "%s:%u:%u", name, node->line, node->column);
    return place;
}

bool ew__node_fail(const ew__node *node, const char *format, ...)
{
    ew_error error;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&error, EW_ERR_FORMAT, format, arguments);
    va_end(arguments);
    return ew__node_blame(node, &error);
}

bool ew__node_fail_unknown(const ew__node *node, const char *what, const ew_nearest *nearest)
{
    ew_error error;

    ew__explain_unknown(&error, what, nearest);
    return ew__node_blame(node, &error);
}

/* After an error nothing more is read, so that no fault costs more than its first message. */
static bool is_readable(const ew__node *node)
{
    return node && !ew__document_status(node->document, NULL);
}

static bool is_kind(const ew__node *node, ew__node_kind kind)
{
    static const char *const kinds[] = {
        [EW__SCALAR] = "a single value", [EW__LIST] = "a list", [EW__MAP] = "keys with values"};

    if (!is_readable(node))
        return false;
    if (node->empty)
        return kind != EW__SCALAR || ew__node_fail(node, "a value is missing");
    if (node->kind == kind)
        return true;
    if (node->kind != EW__SCALAR)
        return ew__node_fail(node, "expected %s, not %s", kinds[kind], kinds[node->kind]);
    return ew__node_fail(node, "expected %s, not '%.60s'%s", kinds[kind], node->text,
                         kind == EW__MAP && strchr(node->text, ':') ? "; put a space after ':'"
                                                                    : "");
}

/* A wrong word is often a synonym, to which the nearest in spelling is no guide, so list all. */
static bool refuse_word(const ew__node *node, const char *what, const char *const *words)
{
    ew_nearest nearest = {.typed = node->text};
    ew_error list = {0};
    ew_error error;

    for (size_t i = 0; words[i]; i++) {
        ew_nearest_offer(&nearest, words[i]);
        ew_error_set(&list, EW_OK, "%s%s%s", list.message, i ? ", " : "", words[i]);
    }
    ew__explain_unknown(&error, what, &nearest);
    ew_error_set(&error, error.status, "%s (valid here: %s)", error.message, list.message);
    return ew__node_blame(node, &error);
}

static bool is_known_key(const ew__node *key, const char *const *keys)
{
    for (size_t i = 0; keys[i]; i++)
        if (!strcmp(keys[i], key->text))
            return true;
    if (strchr(key->text, ':'))
        return ew__node_fail(key, "unknown key '%.80s'; put a space after ':'", key->text);
    return refuse_word(key, "key", keys);
}

bool ew__node_map(const ew__node *node, const char *const *keys)
{
    if (!is_kind(node, EW__MAP))
        return false;
    for (size_t i = 0; keys && i < node->count; i++)
        if (!is_known_key(node->keys[i], keys))
            return false;
    return true;
}

const ew__node *ew__node_get(const ew__node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == EW__MAP && i < map->count; i++)
        if (!strcmp(map->keys[i]->text, key))
            return map->items[i];
    return NULL;
}

const ew__node *ew__node_need(const ew__node *map, const char *key)
{
    const ew__node *value = ew__node_get(map, key);

    if (!value && is_kind(map, EW__MAP))
        ew__node_fail(map, "the key '%s' is missing", key);
    return value;
}

size_t ew__node_length(const ew__node *node)
{
    if (!node || node->empty)
        return 0;
    return node->kind == EW__LIST ? node->count : 1;
}

const ew__node *ew__node_item(const ew__node *node, size_t index)
{
    if (index >= ew__node_length(node))
        return NULL;
    return node->kind == EW__LIST ? node->items[index] : node;
}

bool ew__node_text(const ew__node *node, const char **text)
{
    if (!is_kind(node, EW__SCALAR))
        return false;
    *text = node->text;
    return true;
}

bool ew__node_uint(const ew__node *node, uint64_t least, uint64_t most, uint64_t *value)
{
    ew_error error;

    return is_kind(node, EW__SCALAR) &&
           (!ew_uint_parse(node->text, least, most, value, &error) || ew__node_blame(node, &error));
}

bool ew__node_real(const ew__node *node, const char *unit, double *value)
{
    ew_error error;

    return is_kind(node, EW__SCALAR) &&
           (!ew_real_parse(node->text, unit, value, &error) || ew__node_blame(node, &error));
}

bool ew__node_time(const ew__node *node, const ew_time_unit *units, ew_time *time)
{
    ew_error error;

    return is_kind(node, EW__SCALAR) &&
           (!ew_time_parse(node->text, units, time, &error) || ew__node_blame(node, &error));
}

bool ew__node_level(const ew__node *node, ew_logic *level)
{
    static const ew_logic levels[] = {EW_0, EW_1, EW_Z, EW_X, EW_0, EW_1, EW_0, EW_1};

    if (!is_kind(node, EW__SCALAR))
        return false;

    int index = ew__find_choice("0|1|z|x|low|high|false|true", node->text);

    if (index < 0)
        return ew__node_fail(node, "'%.80s' is not a level; give 0, 1, z or x", node->text);
    *level = levels[index];
    return true;
}

bool ew__node_flag(const ew__node *node, bool *flag)
{
    static const char *const words[] = {"no", "yes", "false", "true", NULL};
    int index = 0;

    if (!ew__node_choice(node, words, &index))
        return false;
    *flag = index % 2;
    return true;
}

bool ew__node_choice(const ew__node *node, const char *const *choices, int *index)
{
    if (!is_kind(node, EW__SCALAR))
        return false;
    for (int i = 0; choices[i]; i++) {
        if (!strcasecmp(choices[i], node->text)) {
            *index = i;
            return true;
        }
    }
    return refuse_word(node, "value", choices);
}

bool ew__node_signal(const ew__node *node, ew_sim *sim, ew_signal **signal)
{
    return ew__node_signal_as(node, sim, EW_BIT, signal);
}

static const char supplier_key = 0;

void ew__set_supplier(ew_sim *sim, ew__supplier *supplier)
{
    ew_sim_set_data(sim, &supplier_key, supplier);
}

ew_signal *ew__find_signal(const ew_sim *sim, const char *name)
{
    const ew__supplier *supplier = ew_sim_data(sim, &supplier_key);
    ew_signal *found = ew_signal_find(sim, name);

    for (size_t i = 0; name && !found && i < ew_signal_count(sim); i++)
        if (!strcasecmp(ew_signal_name(ew_signal_at(sim, i)), name))
            found = ew_signal_at(sim, i);
    return found || !name || !supplier ? found : supplier->make(supplier->data, name);
}

/* NULL, with no error, unless the node names bits of a signal that exists. */
static ew_signal *make_slice(const ew__node *node, ew_sim *sim)
{
    size_t size = strlen(node->text);
    int64_t high = 0;
    int64_t low = 0;
    size_t range = ew__name_range((ew__slice){node->text, size}, &high, &low);
    ew_signal *bus =
        range ? ew__find_signal(sim, ew_format(sim, "%.*s", (int)(size - range), node->text))
              : NULL;

    if (!bus)
        return NULL;
    if (low < 0 || low > high || high >= ew_signal_width(bus)) {
        ew__node_fail(node, "%s has bits %u down to 0", ew_signal_name(bus),
                      ew_signal_width(bus) - 1);
        return NULL;
    }

    ew_signal *slice = ew_slice_new(ew_top(sim), node->text, bus, (unsigned)high, (unsigned)low);
    if (!slice)
        ew__node_fail(node, "%s", ew_sim_message(sim));
    return slice;
}

bool ew__node_signal_as(const ew__node *node, ew_sim *sim, ew_signal_kind wanted,
                        ew_signal **signal)
{
    if (!is_kind(node, EW__SCALAR))
        return false;
    if (ew__document_resolve(node, wanted, signal))
        return *signal;

    ew_signal *found = ew__find_signal(sim, node->text);
    ew_nearest nearest = {.typed = node->text};

    if (!found)
        found = make_slice(node, sim);
    if (found) {
        *signal = found;
        return true;
    }
    for (size_t i = 0; i < ew_signal_count(sim); i++)
        ew_nearest_offer(&nearest, ew_signal_name(ew_signal_at(sim, i)));
    return ew__node_fail_unknown(node, "signal", &nearest);
}

bool ew__document_check_format(ew__document *document)
{
    const ew__node *format = ew__node_get(ew__document_root(document), "format");
    uint64_t number = 1;

    if (ew__node_uint(format, 0, UINT64_MAX, &number) && number != 1)
        ew__node_fail(format, "this version of Edgewise reads format 1, not %s", format->text);
    return !ew__document_status(document, NULL);
}

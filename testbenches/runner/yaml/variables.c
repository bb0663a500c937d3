/* Puts the values of `vars:` and `variants:` in place of $name and ${name}. A value is taken as it
 * is, so variables cannot refer to each other and nothing grows twice. */
#include "testbenches/runner/yaml/document.h"

#include <jansson.h>
#include <string.h>
#include <strings.h>

static const char name_start[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
static const char name_letters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-0123456789";

typedef struct expansion {
    json_t *values; /* by name */
    size_t bytes;   /* made so far */
    const ew_assignment *settings;
    size_t setting_count;
} expansion;

/* A hyphen counts only inside a name, so that "$a-$b" has two. */
static size_t name_length(const char *text)
{
    size_t length = *text && strchr(name_start, *text) ? strspn(text, name_letters) : 0;

    while (length && text[length - 1] == '-')
        length--;
    return length;
}

static void refuse_variable(const expansion *state, const ew__node *node, const char *name,
                            size_t length)
{
    char typed[81];
    ew_nearest nearest = {.typed = typed};

    snprintf(typed, sizeof typed, "%.*s", (int)length, name);
    for (void *at = json_object_iter(state->values); at;
         at = json_object_iter_next(state->values, at))
        ew_nearest_offer(&nearest, json_object_iter_key(at));
    if (nearest.best)
        ew__node_fail_unknown(node, "variable", &nearest);
    else
        ew__node_fail(node, "unknown variable '%s'; give it a value under 'vars:'", typed);
}

/* Reads what starts with the dollar sign at `*text`. NULL on failure. */
static const char *read_reference(const expansion *state, const ew__node *node, const char **text)
{
    bool braced = (*text)[1] == '{';
    const char *name = *text + 1 + braced;
    size_t length = name_length(name);

    if (braced && (!length || name[length] != '}')) {
        ew__node_fail(node, "expected a variable's name and '}' after '${'");
        return NULL;
    }
    if (!length) {
        *text += *name == '$' ? 2 : 1;
        return "$";
    }

    const char *value = json_string_value(json_object_getn(state->values, name, length));

    if (!value)
        refuse_variable(state, node, name, length);
    *text = name + length + braced;
    return value;
}

/* Returns the length of the result, and writes it unless `out` is NULL. */
static size_t substitute(const expansion *state, const ew__node *node, char *out)
{
    size_t length = 0;

    for (const char *text = node->text; *text && length <= EW__DOCUMENT_BYTES;) {
        const char *part = text;
        size_t size = strcspn(text, "$");

        text += size;
        if (!size) {
            part = read_reference(state, node, &text);
            if (!part)
                break;
            size = strlen(part);
        }
        if (out)
            memcpy(out + length, part, size);
        length += size;
    }
    return length;
}

static void expand_scalar(expansion *state, ew__node *node)
{
    size_t length = substitute(state, node, NULL);
    ew_error error;

    state->bytes += length;
    if (state->bytes > EW__DOCUMENT_BYTES) {
        ew_error_set(&error, EW_ERR_LIMIT, "variables grow the file past the limit of %d MiB",
                     EW__DOCUMENT_BYTES >> 20);
        ew__node_blame(node, &error);
    }
    if (ew__document_status(node->document, NULL))
        return;

    char *text = ew__document_alloc(node->document, length + 1, 1);

    if (text) {
        substitute(state, node, text);
        node->text = text;
    }
}

/* An alias stands for a node that came before it, which is done by then.
 * NOLINTNEXTLINE(misc-no-recursion): so EW__DOCUMENT_DEPTH bounds it */
static void expand(expansion *state, ew__node *node)
{
    if (node->expanded || ew__document_status(node->document, NULL))
        return;
    node->expanded = true;
    if (strchr(node->text, '$'))
        expand_scalar(state, node);
    for (size_t i = 0; i < node->count; i++)
        expand(state, node->items[i]);
}

static void define(const expansion *state, const ew__node *key, const char *value)
{
    if (!*key->text || key->text[name_length(key->text)])
        ew__node_fail(key, "'%.80s' cannot name a variable; use letters, digits, _ and -",
                      key->text);
    else if (json_object_set_new(state->values, key->text, json_string_nocheck(value)))
        ew__node_blame(key, &(ew_error){EW_ERR_MEMORY, "out of memory"});
}

static const ew_assignment *setting_for(const expansion *state, const ew__node *key)
{
    for (size_t i = state->setting_count; i-- > 0;)
        if (!strcmp(state->settings[i].key, key->text))
            return &state->settings[i];
    return NULL;
}

/* A wrong value is the fault of the setting that gave it, if one did. */
static void refuse_value(const ew__node *key, const ew_assignment *setting, const char *value,
                         const char *expected)
{
    ew__node_fail(key, "%.80s is %s, not '%.60s'%s%s", key->text, expected, value,
                  setting && setting->place ? ", as given by " : "",
                  setting && setting->place ? setting->place : "");
}

/* Splits "8n1" where numbers and letters meet. */
static void define_parts(const expansion *state, const ew__node *key, const ew__node *names,
                         const char *value)
{
    static const char digits[] = "0123456789.";
    const char *rest = value;
    size_t count = 0;

    for (; *rest && count < ew__node_length(names); count++) {
        size_t length = strspn(rest, digits) ? strspn(rest, digits) : strcspn(rest, digits);
        char part[64];

        snprintf(part, sizeof part, "%.*s", (int)length, rest);
        define(state, ew__node_item(names, count), part);
        rest += length;
    }
    if (*rest || count < ew__node_length(names)) {
        ew_error expected;

        ew_error_set(&expected, EW_OK, "%zu numbers and words, run together",
                     ew__node_length(names));
        refuse_value(key, setting_for(state, key), value, expected.message);
    }
}

/* NAME: VALUE, or NAME: {value: VALUE, about: TEXT, parts: [NAME...]}. */
static void define_variable(const expansion *state, const ew__node *key, const ew__node *node)
{
    static const char *const keys[] = {"value", "about", "parts", NULL};
    const ew_assignment *setting = setting_for(state, key);
    const ew__node *parts = ew__node_get(node, "parts");
    const char *value = setting ? setting->value : NULL;

    if (ew__node_get(node, "value") && ew__node_map(node, keys))
        node = ew__node_get(node, "value");
    if (!value && !ew__node_text(node, &value))
        return;
    define(state, key, value);
    if (parts)
        define_parts(state, key, parts, value);
}

/* The column that the table's first variable chooses, which is the first by default. */
static size_t choose_variant(const expansion *state, const ew__node *key, const ew__node *row)
{
    const ew_assignment *setting = setting_for(state, key);
    const char *value =
        setting ? setting->value : json_string_value(json_object_get(state->values, key->text));
    ew_error choices = {0};

    for (size_t i = 0; i < row->count; i++) {
        if (!value || !strcasecmp(value, row->items[i]->text))
            return i;
        ew_error_set(&choices, EW_OK, "%s%s%s", choices.message,
                     !i                   ? ""
                     : i + 1 < row->count ? ", "
                                          : " or ",
                     row->items[i]->text);
    }
    refuse_value(key, setting, value, choices.message);
    return 0;
}

static void define_variants(const expansion *state, const ew__node *table)
{
    size_t column = 0;

    for (size_t i = 0; ew__node_map(table, NULL) && i < table->count; i++) {
        const ew_assignment *setting = i ? setting_for(state, table->keys[i]) : NULL;
        const ew__node *row = table->items[i];
        const char *value;

        if (row->kind != EW__LIST || !row->count || row->count != table->items[0]->count) {
            ew__node_fail(row, "expected a list with a value for each variant");
            return;
        }
        if (!i)
            column = choose_variant(state, table->keys[0], row);
        if (ew__node_text(row->items[column], &value))
            define(state, table->keys[i], setting ? setting->value : value);
    }
}

const ew__node *ew__variable_at(const ew__node *root, size_t index)
{
    const ew__node *tables = ew__node_get(root, "variants");

    for (size_t i = 0; i <= ew__node_length(tables); i++) {
        const ew__node *map = i ? ew__node_item(tables, i - 1) : ew__node_get(root, "vars");
        size_t count = map && map->kind == EW__MAP ? map->count : 0;

        if (index < count)
            return map->keys[index];
        index -= count;
    }
    return NULL;
}

bool ew__is_variable(const ew__node *root, const char *name)
{
    for (size_t i = 0; ew__variable_at(root, i); i++)
        if (!strcmp(ew__variable_at(root, i)->text, name))
            return true;
    return false;
}

bool ew__document_expand(ew__document *document, const ew_assignment *settings, size_t count)
{
    const ew__node *root = ew__document_root(document);
    const ew__node *variables = ew__node_get(root, "vars");
    const ew__node *tables = ew__node_get(root, "variants");
    expansion state = {.values = json_object(), .settings = settings, .setting_count = count};

    if (ew__variable_at(root, EW__DOCUMENT_VARIABLES) ||
        ew__node_length(tables) > EW__DOCUMENT_VARIABLES)
        ew__node_fail(variables ? variables : tables, "past the limit of %d variables",
                      EW__DOCUMENT_VARIABLES);
    for (size_t i = 0; variables && ew__node_map(variables, NULL) && i < variables->count; i++)
        define_variable(&state, variables->keys[i], variables->items[i]);
    for (size_t i = 0; i < ew__node_length(tables); i++)
        define_variants(&state, ew__node_item(tables, i));
    for (size_t i = 0; root && i < root->count; i++)
        if (root->items[i] != variables && root->items[i] != tables)
            expand(&state, root->items[i]);
    json_decref(state.values);
    return !ew__document_status(document, NULL);
}

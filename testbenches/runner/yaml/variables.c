/* Puts the values of `vars:` in place of $name and ${name}. A value is taken as it is, so
 * variables cannot refer to each other and nothing grows twice. */
#include "testbenches/runner/yaml/document.h"

#include <jansson.h>
#include <string.h>

static const char name_start[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
static const char name_letters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-0123456789";

typedef struct expansion {
    json_t *values; /* by name */
    size_t bytes;   /* made so far */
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

bool ew__document_expand(ew__document *document, const ew_assignment *settings, size_t count)
{
    const ew__node *root = ew__document_root(document);
    const ew__node *variables = ew__node_get(root, "vars");
    expansion state = {.values = json_object()};

    if (variables && variables->count > EW__DOCUMENT_VARIABLES)
        ew__node_fail(variables, "past the limit of %d variables", EW__DOCUMENT_VARIABLES);
    for (size_t i = 0; variables && ew__node_map(variables, NULL) && i < variables->count; i++) {
        const char *value = NULL;

        for (size_t k = 0; k < count; k++)
            value = strcmp(settings[k].key, variables->keys[i]->text) ? value : settings[k].value;
        if (value || ew__node_text(variables->items[i], &value))
            define(&state, variables->keys[i], value);
    }
    for (size_t i = 0; root && i < root->count; i++)
        if (root->items[i] != variables)
            expand(&state, root->items[i]);
    json_decref(state.values);
    return !ew__document_status(document, NULL);
}

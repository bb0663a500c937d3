/* Opening rule sets: the shipped ones, files, and the sets that those list. */
#include "models/chip/internal.h"
#include "models/rules/shipped.h"
#include "testbenches/runner/rules/set.h"

#include <edgewise/models.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MOST_SETS = 256, MOST_PINS = 256 };

const char *ew__rule_set_name_at(size_t index)
{
    return ew__shipped_at(index).name;
}

static const char *shipped_text(const char *name)
{
    for (size_t i = 0; ew__shipped_at(i).name; i++)
        if (!strcasecmp(ew__shipped_at(i).name, name))
            return ew__shipped_at(i).text;
    return NULL;
}

bool ew__is_shipped(const char *name)
{
    return shipped_text(name);
}

/* A bare word that is no file was meant as a name. */
static bool is_unknown_name(const char *source, ew_error *error)
{
    ew_nearest nearest = {.typed = source};

    if (ew__is_shipped(source) || strpbrk(source, "./") || !strcmp(source, "-") ||
        !access(source, F_OK))
        return false;
    for (size_t i = 0; ew_chip_type_at(i); i++)
        if (ew_chip_type_at(i)->monitor)
            ew_nearest_offer(&nearest, ew_chip_type_at(i)->name);
    for (size_t i = 0; ew__shipped_at(i).name; i++)
        ew_nearest_offer(&nearest, ew__shipped_at(i).name);
    if (nearest.distance)
        ew__explain_unknown(error, "rule set, chip or file", &nearest);
    else
        ew_error_set(error, EW_ERR_NAME, "%s is not written in YAML, and cannot be applied so",
                     source);
    return true;
}

static void free_document(void *document)
{
    ew__document_free(document);
}

static ew__document *load(ew_sim *sim, const char *source)
{
    const char *text = shipped_text(source);
    ew_error error;
    ew__document *document = is_unknown_name(source, &error) ? NULL
                             : text ? ew__document_parse(source, text, strlen(text), &error)
                                    : ew__document_load(source, &error);

    if (!document)
        ew_sim_fail(sim, error.status, "%s", error.message);
    return document && ew_on_free(sim, free_document, document) == EW_OK ? document : NULL;
}

/* NAME: TEXT, or NAME: {about: TEXT, optional: yes, absent: LEVEL, pull: up}. */
static ew_pin read_pin(const ew__node *name, const ew__node *node)
{
    static const char *const keys[] = {"about", "optional", "absent", "pull", NULL};
    static const char *const pulls[] = {
        [EW_NO_PULL] = "none", [EW_PULL_DOWN] = "down", [EW_PULL_UP] = "up", NULL};
    ew_pin pin = {.name = name->text, .direction = EW_IN, .description = node->text};
    bool optional = ew__node_get(node, "absent");
    int pull = EW_NO_PULL;

    if (node->kind != EW__SCALAR && ew__node_map(node, keys)) {
        ew__node_text(ew__node_get(node, "about"), &pin.description);
        ew__node_flag(ew__node_get(node, "optional"), &optional);
        ew__node_choice(ew__node_get(node, "pull"), pulls, &pull);
    }
    pin.pull = (ew_pin_pull)pull;
    pin.flags = optional ? EW_PIN_MAY_FLOAT : 0;
    return pin;
}

static void read_pins(ew__rule_set *set, const ew__node *map)
{
    if (!ew__node_map(map, NULL) || !map->count)
        return;
    if (map->count > MOST_PINS) {
        ew__node_fail(map, "past the limit of %d pins", MOST_PINS);
        return;
    }

    ew_pin *pins = ew_alloc(set->sim, map->count * sizeof *pins);
    set->signals = (ew_signal **)ew_alloc(set->sim, map->count * sizeof(ew_signal *));
    for (size_t i = 0; pins && set->signals && i < map->count; i++)
        pins[set->type.pin_count++] = read_pin(map->keys[i], map->items[i]);
    set->type.pins = pins;
}

ew__rule_set *ew__rule_set_open(ew_sim *sim, const char *source)
{
    static const char *const keys[] = {
        "format",   "name",   "description", "origin",     "source",     "pins",     "vars",
        "variants", "infer",  "units",       "states",     "events",     "position", "checks",
        "rules",    "expect", "waive",       "severities", "stop-after", "require",  NULL};
    ew__document *document = load(sim, source);
    ew__rule_set *set = document ? ew_alloc(sim, sizeof *set) : NULL;
    const ew__node *root = ew__document_root(document);

    if (!set)
        return NULL;
    set->sim = sim;
    set->document = document;
    if (root->kind != EW__LIST && ew__node_map(root, keys) && ew__document_check_format(document)) {
        ew__node_text(ew__node_get(root, "name"), &set->type.name);
        ew__node_text(ew__node_get(root, "description"), &set->type.description);
        read_pins(set, ew__node_get(root, "pins"));
    }
    set->name = set->type.name;
    return ew__rule_set_is_good(set) ? set : NULL;
}

static bool append(ew__rule_sets *sets, ew__rule_set *set)
{
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    const char *name = set->name;
    ew__rule_set **end = &sets->first;
    size_t count = 0;

    if (name && (!*name || name[strspn(name, letters)]))
        ew_sim_fail(sets->sim, EW_ERR_NAME,
                    "'%.80s' cannot name a rule set; use letters, digits, _ and -", name);
    for (; *end; end = &(*end)->next, count++)
        if (name && (*end)->name && !strcasecmp((*end)->name, name))
            ew_sim_fail(sets->sim, EW_ERR_NAME,
                        "two rule sets are called %s; name one, with --rules NAME=SET or 'as:'",
                        name);
    if (count == MOST_SETS)
        ew_sim_fail(sets->sim, EW_ERR_LIMIT,
                    "past the limit of %d rule sets; does a file list itself?", MOST_SETS);
    if (ew_sim_status(sets->sim) == EW_OK)
        *end = set;
    return *end;
}

static void read_assignments(ew__rule_set *set, const ew__node *map, bool are_settings)
{
    for (size_t i = 0; ew__node_map(map, NULL) && i < map->count; i++) {
        ew_assignment given = {map->keys[i]->text, NULL, ew__node_place(map->keys[i])};

        if (!ew__node_text(map->items[i], &given.value))
            return;
        if (are_settings)
            ew__rule_set_assign(set, given);
        else
            ew__assignments_add(set->sim, &set->maps, given);
    }
}

/* Files list sets, and MOST_SETS bounds that.
 * NOLINTBEGIN(misc-no-recursion) */

static ew__rule_set *add(ew__rule_sets *sets, const char *source, const char *name,
                         const ew__node *entry)
{
    ew__rule_set *set = source ? ew__rule_set_open(sets->sim, source) : NULL;

    if (set && name)
        set->name = ew_strdup(sets->sim, name);
    if (!set || !append(sets, set))
        return NULL;
    read_assignments(set, ew__node_get(entry, "map"), false);
    read_assignments(set, ew__node_get(entry, "set"), true);
    for (size_t i = 0; i < sets->setting_count; i++)
        ew__rule_set_take(set, sets->settings[i]);

    const ew__node *root = ew__document_root(set->document);
    if (ew__node_get(root, "rules") &&
        ew__document_expand(set->document, set->settings.items, set->settings.count))
        ew__rule_sets_add_listed(sets, root);
    return ew__rule_set_is_good(set) ? set : NULL;
}

/* A path in a file is taken from that file's folder. */
static const char *beside(ew_sim *sim, const ew__node *node)
{
    const char *path = ew__document_name(node->document);
    const char *slash = strrchr(path, '/');

    if (!slash || *node->text == '/' || !strpbrk(node->text, "./"))
        return node->text;
    return ew_format(sim, "%.*s/%s", (int)(slash - path), path, node->text);
}

void ew__rule_sets_add_listed(ew__rule_sets *sets, const ew__node *root)
{
    static const char *const keys[] = {"use", "as", "map", "set", NULL};
    const ew__node *list = ew__node_get(root, "rules");

    for (size_t i = 0; i < ew__node_length(list) && !ew_sim_status(sets->sim); i++) {
        const ew__node *entry = ew__node_item(list, i);
        const ew__node *source = entry->kind == EW__MAP && ew__node_map(entry, keys)
                                     ? ew__node_need(entry, "use")
                                     : entry;
        const char *name = NULL;
        ew_error error;

        ew__node_text(ew__node_get(entry, "as"), &name);
        if (!ew__node_text(source, &(const char *){NULL}))
            return;
        if (is_unknown_name(source->text, &error))
            ew__node_blame(source, &error);
        else
            add(sets, beside(sets->sim, source), name, entry);
    }
}

/* NOLINTEND(misc-no-recursion) */

ew__rule_set *ew__rule_sets_add(ew__rule_sets *sets, const char *source, const char *name)
{
    return add(sets, source, name, NULL);
}

void ew__rule_sets_add_option(ew__rule_sets *sets, const char *text)
{
    const char *sign = access(text, F_OK) ? strchr(text, '=') : NULL;
    const char *source = sign ? sign + 1 : text;
    ew_error error;

    if (is_unknown_name(source, &error))
        ew__fail_at(sets->sim, "--rules", error.status, "%s", error.message);
    else
        add(sets, source, sign ? ew_format(sets->sim, "%.*s", (int)(sign - text), text) : NULL,
            NULL);
}

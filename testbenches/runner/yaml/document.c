/* Builds a document's tree from libyaml's events, and holds it to the limits as it grows. */
#include "testbenches/runner/yaml/document.h"

#include "testbenches/runner/yaml/tidy.h"

#include <edgewise/file.h>
#include <jansson.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { BLOCK_BYTES = 16 << 10, MOST_DIRECTIVES = 64, MOST_ANCHORS = 10000 };

typedef struct block {
    struct block *next;
    size_t used, size;
    alignas(max_align_t) char bytes[];
} block;

struct ew__document {
    const char *name;
    ew__node *root;
    block *blocks;
    ew__resolver *resolver;
    void *resolver_data;
    ew_error error;
};

typedef struct node_list {
    ew__node **items;
    size_t count, capacity;
} node_list;

/* How much a part of the tree stands for, with its aliases written out. */
typedef struct weight {
    size_t nodes, bytes;
} weight;

typedef struct loader {
    ew__document *document;
    const char *text;
    yaml_parser_t parser;
    weight total;
    node_list open;     /* the children so far of the lists and maps that are being read */
    node_list anchored; /* by the index that `anchors` gives */
    json_t *anchors;    /* name: [index, nodes, bytes] */
} loader;

static void *out_of_memory(ew__document *document)
{
    if (!document->error.status)
        ew_error_set(&document->error, EW_ERR_MEMORY, "out of memory");
    return NULL;
}

void *ew__document_alloc(ew__document *document, size_t count, size_t size)
{
    const size_t alignment = alignof(max_align_t);
    block *last = document->blocks;

    if (__builtin_mul_overflow(count, size, &size) || size > SIZE_MAX / 2)
        return out_of_memory(document);
    size = (size + alignment - 1) / alignment * alignment;
    if (!last || last->size - last->used < size) {
        size_t room = size > BLOCK_BYTES ? size : BLOCK_BYTES;

        last = calloc(1, sizeof *last + room);
        if (!last)
            return out_of_memory(document);
        last->next = document->blocks;
        last->size = room;
        document->blocks = last;
    }
    last->used += size;
    return last->bytes + last->used - size;
}

static const char *copy_text(ew__document *document, const void *text, size_t length)
{
    char *copy = ew__document_alloc(document, length + 1, 1);

    return copy ? memcpy(copy, text, length) : "";
}

bool ew__node_blame(const ew__node *node, const ew_error *cause)
{
    if (node && !node->document->error.status)
        ew_error_set(&node->document->error, cause->status, "%s:%u:%u: %s", node->document->name,
                     node->line, node->column, cause->message);
    return false;
}

void ew__document_hint(ew__document *document, const char *hint)
{
    ew_error *error = &document->error;

    ew_error_set(error, error->status, "%s (%s)", error->message, hint);
}

static ew__node node_at(const loader *load, yaml_mark_t mark)
{
    return (ew__node){.text = "",
                      .line = (unsigned)mark.line + 1,
                      .column = (unsigned)mark.column + 1,
                      .document = load->document};
}

static yaml_mark_t mark_at(const char *text, size_t offset)
{
    yaml_mark_t mark = {0};

    for (size_t i = 0; i < offset && text[i]; i++) {
        mark.line += text[i] == '\n';
        mark.column = text[i] == '\n' ? 0 : mark.column + ((text[i] & 0xc0) != 0x80);
    }
    return mark;
}

static bool line_starts_with_tab(const char *text, size_t line)
{
    for (; line && text; line--)
        text = strchr(text, '\n') ? strchr(text, '\n') + 1 : NULL;
    return text && text[strspn(text, " ")] == '\t';
}

static bool next_event(loader *load, yaml_event_t *event)
{
    const yaml_parser_t *parser = &load->parser;

    if (load->document->error.status)
        return false;
    if (yaml_parser_parse(&load->parser, event))
        return true;
    if (!parser->problem)
        return out_of_memory(load->document);

    yaml_mark_t mark = parser->error == YAML_READER_ERROR
                           ? mark_at(load->text, parser->problem_offset)
                           : parser->problem_mark;
    const ew__node place = node_at(load, mark);

    if (line_starts_with_tab(load->text, mark.line))
        return ew__node_fail(
            &place, "this line is indented with a tab, and others with spaces; use spaces");
    if (parser->context && !strcmp(parser->context, "while scanning an alias"))
        return ew__node_fail(&place, "YAML takes this for an alias; quote text that starts with *");
    if (!parser->context)
        return ew__node_fail(&place, "not valid YAML: %s", parser->problem);
    return ew__node_fail(&place, "not valid YAML: %s %s that starts in line %zu", parser->problem,
                         parser->context, parser->context_mark.line + 1);
}

static bool push(loader *load, node_list *list, ew__node *node)
{
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 16;
        ew__node **items = (ew__node **)realloc((void *)list->items, capacity * sizeof(ew__node *));

        if (!items)
            return out_of_memory(load->document);
        list->items = items;
        list->capacity = capacity;
    }
    list->items[list->count++] = node;
    return true;
}

static bool add_weight(loader *load, const ew__node *place, weight more)
{
    ew_error error;

    load->total.nodes += more.nodes;
    load->total.bytes += more.bytes;
    if (load->total.nodes <= EW__DOCUMENT_NODES && load->total.bytes <= EW__DOCUMENT_BYTES)
        return true;
    ew_error_set(
        &error, EW_ERR_LIMIT,
        "past the limit of %d values or %d MiB, counting an alias as all that it stands for",
        EW__DOCUMENT_NODES, EW__DOCUMENT_BYTES >> 20);
    return ew__node_blame(place, &error);
}

static ew__node *follow_alias(loader *load, const yaml_event_t *event)
{
    const char *name = (const char *)event->data.alias.anchor;
    const ew__node place = node_at(load, event->start_mark);
    json_int_t index = 0;
    json_int_t nodes = 0;
    json_int_t bytes = 0;

    if (json_unpack(json_object_get(load->anchors, name), "[III]", &index, &nodes, &bytes)) {
        ew__node_fail(&place,
                      "no anchor &%.80s is complete before here; quote text that starts with *",
                      name);
        return NULL;
    }
    return add_weight(load, &place, (weight){(size_t)nodes, (size_t)bytes})
               ? load->anchored.items[index]
               : NULL;
}

static void keep_anchor(loader *load, const yaml_char_t *name, ew__node *node, weight before)
{
    json_t *entry = json_pack("[III]", (json_int_t)load->anchored.count,
                              (json_int_t)(load->total.nodes - before.nodes),
                              (json_int_t)(load->total.bytes - before.bytes));

    if (json_object_set_new(load->anchors, (const char *)name, entry))
        out_of_memory(load->document);
    if (push(load, &load->anchored, node) && load->anchored.count > MOST_ANCHORS)
        ew__node_fail(node, "past the limit of %d anchors", MOST_ANCHORS);
}

static void read_scalar(loader *load, const yaml_event_t *event, ew__node *node)
{
    const char *text = (const char *)event->data.scalar.value;
    size_t length = event->data.scalar.length;

    add_weight(load, node, (weight){.bytes = length});
    if (strlen(text) != length)
        ew__node_fail(node, "text cannot hold a NUL character");
    node->text = copy_text(load->document, text, length);
    node->empty = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                  (!length || !strcmp(text, "~") || !strcmp(text, "null") ||
                   !strcmp(text, "Null") || !strcmp(text, "NULL"));
}

static int by_text_then_place(const void *first, const void *second)
{
    const ew__node *a = *(ew__node *const *)first;
    const ew__node *b = *(ew__node *const *)second;
    int order = strcmp(a->text, b->text);

    if (order)
        return order;
    return a->line != b->line ? (a->line > b->line) - (a->line < b->line)
                              : (a->column > b->column) - (a->column < b->column);
}

/* `children` alternate between keys and values, and are left in no useful order. */
static void split_map(ew__node *map, ew__node **children)
{
    map->keys = (ew__node **)ew__document_alloc(map->document, map->count, sizeof(ew__node *));
    for (size_t i = 0; map->keys && i < map->count; i++) {
        map->items[i] = children[2 * i + 1];
        map->keys[i] = children[i] = children[2 * i];
        if (map->keys[i]->kind != EW__SCALAR)
            ew__node_fail(map->keys[i], "a key must be a name");
    }
    qsort((void *)children, map->count, sizeof(ew__node *), by_text_then_place);
    for (size_t i = 1; i < map->count; i++)
        if (!strcmp(children[i - 1]->text, children[i]->text))
            ew__node_fail(children[i], "repeated key '%.80s'; it is in line %u too",
                          children[i]->text, children[i - 1]->line);
}

/* Adds the entries of `source` whose keys are not yet `taken`. */
static void inherit(ew__node *map, const ew__node *source, json_t *taken)
{
    for (size_t i = 0; i < source->count; i++) {
        if (json_object_get(taken, source->keys[i]->text))
            continue;
        if (json_object_set_new_nocheck(taken, source->keys[i]->text, json_true()))
            out_of_memory(map->document);
        map->keys[map->count] = source->keys[i];
        map->items[map->count++] = source->items[i];
    }
}

/* `<<: *a` or `<<: [*a, *b]`: a map's own keys win, and then the earlier source. */
static void merge_maps(ew__node *map)
{
    const ew__node own = *map;
    const ew__node *given = NULL;
    size_t most = own.count;

    for (size_t i = 0; i < own.count; i++)
        given = strcmp(own.keys[i]->text, "<<") ? given : own.items[i];
    if (!given)
        return;

    size_t count = given->kind == EW__LIST ? given->count : 1;

    for (size_t i = 0; i < count; i++) {
        const ew__node *source = given->kind == EW__LIST ? given->items[i] : given;

        if (source->kind != EW__MAP)
            ew__node_fail(source, "'<<' takes a map, or a list of maps");
        most += source->count;
    }

    json_t *taken = json_pack("{sb}", "<<", true);

    map->count = 0;
    map->keys = (ew__node **)ew__document_alloc(map->document, most, sizeof(ew__node *));
    map->items = (ew__node **)ew__document_alloc(map->document, most, sizeof(ew__node *));
    if (!map->document->error.status)
        inherit(map, &own, taken);
    for (size_t i = 0; i < count && !map->document->error.status; i++)
        inherit(map, given->kind == EW__LIST ? given->items[i] : given, taken);
    json_decref(taken);
}

static ew__node *read_node(loader *load, const yaml_event_t *event, unsigned depth);

/* NOLINTNEXTLINE(misc-no-recursion): EW__DOCUMENT_DEPTH bounds it */
static void read_children(loader *load, ew__node *node, unsigned depth)
{
    size_t first = load->open.count;
    yaml_event_t event;
    ew_error error;

    if (depth == EW__DOCUMENT_DEPTH) {
        ew_error_set(&error, EW_ERR_LIMIT, "nested past the limit of %d levels",
                     EW__DOCUMENT_DEPTH);
        ew__node_blame(node, &error);
    }
    for (bool more = true; more && next_event(load, &event); yaml_event_delete(&event)) {
        more = event.type != YAML_SEQUENCE_END_EVENT && event.type != YAML_MAPPING_END_EVENT;
        if (more)
            push(load, &load->open, read_node(load, &event, depth + 1));
    }

    size_t count = (load->open.count - first) / (node->kind == EW__MAP ? 2 : 1);

    load->open.count = first;
    node->items = (ew__node **)ew__document_alloc(load->document, count, sizeof(ew__node *));
    if (load->document->error.status || !count)
        return;
    node->count = count;
    if (node->kind == EW__MAP)
        split_map(node, load->open.items + first);
    else
        memcpy((void *)node->items, (void *)(load->open.items + first), count * sizeof(ew__node *));
    if (node->kind == EW__MAP && !load->document->error.status)
        merge_maps(node);
}

/* NOLINTNEXTLINE(misc-no-recursion): EW__DOCUMENT_DEPTH bounds it */
static ew__node *read_node(loader *load, const yaml_event_t *event, unsigned depth)
{
    if (event->type == YAML_ALIAS_EVENT)
        return follow_alias(load, event);

    /* libyaml starts all three kinds of event with the anchor and the tag. */
    const yaml_char_t *anchor = event->data.scalar.anchor;
    const char *tag = (const char *)event->data.scalar.tag;
    ew__node *node = ew__document_alloc(load->document, 1, sizeof *node);
    weight before = load->total;

    if (!node)
        return NULL;
    *node = node_at(load, event->start_mark);
    add_weight(load, node, (weight){.nodes = 1});
    if (tag && *tag == '!')
        ew__node_fail(node, "YAML takes '%.80s' for a tag; quote text that starts with !", tag);
    if (event->type == YAML_SCALAR_EVENT) {
        read_scalar(load, event, node);
    } else {
        node->kind = event->type == YAML_MAPPING_START_EVENT ? EW__MAP : EW__LIST;
        read_children(load, node, depth);
    }
    if (anchor)
        keep_anchor(load, anchor, node, before);
    return node;
}

static void read_stream(loader *load)
{
    ew__document *document = load->document;
    yaml_event_t event;

    for (bool more = true; more && next_event(load, &event); yaml_event_delete(&event)) {
        more = event.type != YAML_STREAM_END_EVENT;
        if (!more || event.type == YAML_STREAM_START_EVENT ||
            event.type == YAML_DOCUMENT_START_EVENT || event.type == YAML_DOCUMENT_END_EVENT)
            continue;

        ew__node *node = read_node(load, &event, 0);

        if (node && !node->empty && document->root)
            ew__node_fail(node, "a second YAML document; a file holds only one");
        else if (node && !node->empty)
            document->root = node;
    }
    if (!document->root && !document->error.status)
        ew_error_set(&document->error, EW_ERR_FORMAT, "%s: the file is empty", document->name);
}

/* libyaml compares each directive with all before it, and reports none until it has read them. */
static bool has_few_directives(const char *text, size_t size)
{
    size_t directives = 0;

    for (size_t i = 0; i + 4 <= size; i++)
        directives += text[i] == '%' && !memcmp(text + i, "%TAG", 4);
    return directives <= MOST_DIRECTIVES;
}

static void read_text(ew__document *document, const char *text, size_t size)
{
    if (size > EW__DOCUMENT_BYTES || !has_few_directives(text, size)) {
        ew_error_set(&document->error, EW_ERR_LIMIT,
                     "%s: past the limit of %d MiB or %d directives", document->name,
                     EW__DOCUMENT_BYTES >> 20, MOST_DIRECTIVES);
        return;
    }

    size_t tidy_size = ew__tidy_yaml(text, size, NULL);
    char *tidy = calloc(tidy_size + 1, 1);
    loader load = {.document = document, .text = tidy, .anchors = json_object()};

    if (tidy && load.anchors && yaml_parser_initialize(&load.parser)) {
        ew__tidy_yaml(text, size, tidy);
        yaml_parser_set_input_string(&load.parser, (const unsigned char *)tidy, tidy_size);
        read_stream(&load);
        yaml_parser_delete(&load.parser);
    } else {
        out_of_memory(document);
    }
    free(tidy);
    json_decref(load.anchors);
    free((void *)load.open.items);
    free((void *)load.anchored.items);
}

ew__document *ew__document_parse(const char *name, const char *text, size_t size, ew_error *error)
{
    ew__document *document = calloc(1, sizeof *document);

    if (!document) {
        ew_error_set(error, EW_ERR_MEMORY, "out of memory");
        return NULL;
    }
    document->name = copy_text(document, name, strlen(name));
    read_text(document, text, size);
    if (!ew__document_status(document, error))
        return document;
    ew__document_free(document);
    return NULL;
}

ew__document *ew__document_load(const char *path, ew_error *error)
{
    size_t size = 0;
    char *text = ew_text_load(path, EW__DOCUMENT_BYTES, &size, error);
    const char *name = strcmp(path, "-") ? path : "standard input";
    ew__document *document = text ? ew__document_parse(name, text, size, error) : NULL;

    free(text);
    return document;
}

void ew__document_free(ew__document *document)
{
    while (document && document->blocks) {
        block *next = document->blocks->next;

        free(document->blocks);
        document->blocks = next;
    }
    free(document);
}

const ew__node *ew__document_root(const ew__document *document)
{
    return document ? document->root : NULL;
}

void ew__document_set_resolver(ew__document *document, ew__resolver *resolver, void *data)
{
    document->resolver = resolver;
    document->resolver_data = data;
}

bool ew__document_resolve(const ew__node *name, ew_signal_kind wanted, ew_signal **signal)
{
    const ew__document *document = name->document;
    ew_error error = {EW_ERR_NAME, "no such signal"};

    if (!document->resolver)
        return false;
    *signal = document->resolver(document->resolver_data, name->text, wanted, &error);
    if (!*signal)
        ew__node_blame(name, &error);
    return true;
}

const char *ew__document_name(const ew__document *document)
{
    return document->name;
}

ew_status ew__document_status(const ew__document *document, ew_error *error)
{
    if (!document || !document->error.status)
        return EW_OK;
    if (error)
        *error = document->error;
    return document->error.status;
}

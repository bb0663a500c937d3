/* A hash table of the tails and the heads of variables' names. A few searches are cheaper without
 * it, so it is made only once there have been many. */
#include "kernel/wave/name_index.h"

#include <stdlib.h>
#include <string.h>

enum { SEARCHES_WITHOUT = 32, MOST_ENTRIES = 1 << 26, TAIL_SEED = 1, HEAD_SEED = 2 };

/* A link is 1 + the place of an entry, or 0. */
typedef struct entry {
    uint32_t hash, variable, next;
} entry;

struct ew__name_index {
    size_t searches;
    uint32_t *buckets; /* as many links as there are entries */
    entry *entries;    /* NULL while they are only being counted */
    size_t count, size;
};

ew__name_index *ew__name_index_new(void)
{
    return calloc(1, sizeof(ew__name_index));
}

void ew__name_index_free(ew__name_index *index)
{
    if (index) {
        free(index->buckets);
        free(index->entries);
    }
    free(index);
}

static uint32_t mix(uint32_t hash, char letter)
{
    const uint32_t fnv_prime = 16777619;

    return (hash ^ (unsigned char)(letter == '/' ? '.' : ew__lower(letter))) * fnv_prime;
}

static uint32_t mix_tail(uint32_t hash, char letter)
{
    return letter == '\\' ? hash : mix(hash, letter);
}

static uint32_t mix_head(uint32_t hash, char letter)
{
    return letter == ' ' ? hash : mix(hash, letter);
}

static void add(ew__name_index *index, uint32_t hash, size_t variable)
{
    index->count++;
    if (!index->entries)
        return;

    uint32_t *bucket = &index->buckets[hash % index->size];
    index->entries[index->count - 1] = (entry){hash, (uint32_t)variable, *bucket};
    *bucket = (uint32_t)index->count;
}

static void add_name(ew__name_index *index, const char *name, size_t variable)
{
    uint32_t hash = TAIL_SEED;

    for (size_t at = strlen(name);; hash = mix_tail(hash, name[--at])) {
        if (at == 0 || strchr("./\\", name[at - 1]))
            add(index, hash, variable);
        if (at == 0)
            break;
    }
    for (hash = HEAD_SEED; *name; name++) {
        hash = mix_head(hash, *name);
        if (strchr(" ([", name[1]))
            add(index, hash, variable);
    }
}

/* Backwards, so that each chain is in order. */
static void add_names(ew__name_index *index, const ew_capture *capture)
{
    index->count = 0;
    for (size_t i = ew_capture_get_info(capture)->variable_count; i-- > 0;)
        add_name(index, ew_capture_variable_at(capture, i)->name, i);
}

static void build(ew__name_index *index, const ew_capture *capture)
{
    add_names(index, capture);
    index->size = index->count;
    if (index->size == 0 || index->size > MOST_ENTRIES)
        return;
    index->buckets = calloc(index->size, sizeof *index->buckets);
    index->entries = index->buckets ? calloc(index->size, sizeof *index->entries) : NULL;
    add_names(index, capture);
}

static void visit_chain(const ew__name_index *index, uint32_t hash, ew__variable_visitor *visit,
                        void *data)
{
    for (uint32_t link = index->buckets[hash % index->size]; link;) {
        const entry *found = &index->entries[link - 1];

        if (found->hash == hash)
            visit(data, found->variable);
        link = found->next;
    }
}

void ew__name_index_visit(ew__name_index *index, const ew_capture *capture, ew__slice typed,
                          ew__variable_visitor *visit, void *data)
{
    uint32_t tail = TAIL_SEED;
    uint32_t head = HEAD_SEED;

    if (index && index->searches++ == SEARCHES_WITHOUT)
        build(index, capture);
    if (!index || !index->entries) {
        for (size_t i = 0; i < ew_capture_get_info(capture)->variable_count; i++)
            visit(data, i);
        return;
    }
    for (size_t i = 0; i < typed.size; i++)
        head = mix_head(head, typed.text[i]);
    for (size_t at = typed.size; at-- > 0;) {
        if (at > 0 || (typed.text[0] != '.' && typed.text[0] != '/'))
            tail = mix_tail(tail, typed.text[at]);
    }
    visit_chain(index, tail, visit, data);
    visit_chain(index, head, visit, data);
}

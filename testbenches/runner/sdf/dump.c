/* Finding an SDF file's design, and its pins, in a dump. */
#include "testbenches/runner/sdf/dump.h"

#include <inttypes.h>

/* A few pins tell a cell as well as all of them. */
enum { CHECKS_THAT_VOTE = 2, WIDEST_PIN = 1 << 16 };

void ew__dump_open(ew__dump *dump, ew_sim *sim, const ew_capture *capture)
{
    size_t count = capture->info.variable_count;

    *dump = (ew__dump){.sim = sim, .capture = capture, .pool = {sim}};
    dump->names = ew__pool_alloc(&dump->pool, count * sizeof *dump->names);
    for (size_t i = 0; i < count && ew_sim_status(sim) == EW_OK; i++) {
        ew__declaration *declared = &capture->declarations[i];
        ew__slice name = {declared->variable.name, strlen(declared->variable.name)};
        char *copy =
            strpbrk(name.text, "\\/") ? ew__pool_copy(&dump->pool, name.text, name.size) : NULL;

        if (copy)
            name = (ew__slice){copy, ew__sdf_plain_name(copy, name.size)};
        dump->names[i] = name;
        if (declared->variable.kind == EW_VARIABLE_LOGIC)
            ew__index_put(sim, &dump->variables, name.text, name.size, declared);
    }
}

void ew__dump_close(ew__dump *dump)
{
    ew__index_clear(dump->sim, &dump->variables);
    ew__pool_free(&dump->pool);
    ew_free(dump->sim, dump->path);
}

enum { INDEX_SIZE = sizeof "[-9223372036854775808]" };

ew__slice ew__dump_path(ew__dump *dump, const char *outer, const char *inner)
{
    size_t size = strlen(outer);
    size_t inner_size = strlen(inner);

    if (!ew_reserve(dump->sim, (void *)&dump->path, &dump->path_capacity,
                    size + 1 + inner_size + INDEX_SIZE, 1))
        return (ew__slice){"", 0};
    memcpy(dump->path, outer, size + 1);
    if (size && inner_size)
        dump->path[size++] = '.';
    memcpy(dump->path + size, inner, inner_size + 1);
    return (ew__slice){dump->path, size + inner_size};
}

ew__slice ew__without_bits(ew__slice name)
{
    int64_t first;
    int64_t last;

    return (ew__slice){name.text, name.size - ew__name_range(name, &first, &last)};
}

static bool has_bit(const ew__declaration *declared, int64_t bit)
{
    return (bit - declared->left <= 0) == (bit - declared->right >= 0) || bit == declared->left ||
           bit == declared->right;
}

/* The variable that is one bit of a bus which was dumped bit by bit, or NULL. */
static const ew__declaration *find_split(ew__dump *dump, const char *instance, const char *pin,
                                         int64_t bit)
{
    size_t size = ew__without_bits(ew__dump_path(dump, instance, pin)).size;

    if (!size)
        return NULL;
    size += (size_t)snprintf(dump->path + size, INDEX_SIZE, "[%" PRId64 "]", bit);
    return ew__index_find(&dump->variables, dump->path, size);
}

static int64_t number_of(const ew__bits *bits, size_t index)
{
    return bits->first + (bits->first < bits->last ? (int64_t)index : -(int64_t)index);
}

bool ew__dump_find(ew__dump *dump, const char *instance, const char *pin, ew__bits *bits)
{
    ew__slice path = ew__dump_path(dump, instance, pin);

    *bits = (ew__bits){.declared = ew__index_find(&dump->variables, path.text, path.size)};
    if (bits->declared) {
        bits->first = bits->declared->left;
        bits->last = bits->declared->right;
        return ew__bit_count(bits) <= WIDEST_PIN;
    }

    size_t range = ew__name_range(path, &bits->first, &bits->last);
    if (range) {
        bits->declared = ew__index_find(&dump->variables, path.text, path.size - range);
    } else {
        while (bits->last < WIDEST_PIN && find_split(dump, instance, pin, bits->last + 1))
            bits->last++;
    }
    if (ew__bit_count(bits) > WIDEST_PIN)
        return false;
    if (bits->declared)
        return has_bit(bits->declared, bits->first) && has_bit(bits->declared, bits->last);
    for (size_t i = 0; i < ew__bit_count(bits); i++) {
        if (!find_split(dump, instance, pin, number_of(bits, i)))
            return false;
    }
    return true;
}

ew__bits ew__dump_bit(ew__dump *dump, const char *instance, const char *pin, const ew__bits *bits,
                      size_t index)
{
    int64_t number = number_of(bits, index);

    if (bits->declared)
        return (ew__bits){bits->declared, number, number};

    const ew__declaration *split = find_split(dump, instance, pin, number);
    return split ? (ew__bits){split, split->right, split->right} : (ew__bits){0};
}

void ew__dump_match_tails(const ew__dump *dump, const ew__index *tails, ew__tail_visitor *visit,
                          void *data)
{
    for (size_t i = 0; tails->count && i < dump->capture->info.variable_count; i++) {
        ew__slice name = ew__without_bits(dump->names[i]);

        for (size_t start = 0; start < name.size; start++) {
            void *item = start == 0 || name.text[start - 1] == '.'
                             ? ew__index_find(tails, name.text + start, name.size - start)
                             : NULL;

            if (item)
                visit(data, item, (ew__slice){name.text, start ? start - 1 : 0});
        }
    }
}

/* The design's scope. */

typedef struct candidate {
    const char *scope;
    size_t votes;
} candidate;

typedef struct election {
    ew__dump *dump;
    ew__index candidates;
    const candidate *first, *second;
} election;

static void vote(void *data, void *item, ew__slice scope)
{
    election *self = data;
    ew__dump *dump = self->dump;
    candidate *chosen = ew__index_find(&self->candidates, scope.text, scope.size);

    (void)item;
    if (!chosen) {
        const char *name = ew__pool_copy(&dump->pool, scope.text, scope.size);

        chosen = ew__pool_alloc(&dump->pool, sizeof *chosen);
        if (!ew__index_put(dump->sim, &self->candidates, name, scope.size, chosen))
            return;
        chosen->scope = name;
    }
    chosen->votes++;
    if (chosen == self->first)
        return;
    if (!self->first || chosen->votes > self->first->votes) {
        self->second = self->first;
        self->first = chosen;
    } else if (!self->second || chosen->votes > self->second->votes) {
        self->second = chosen;
    }
}

/* Adds a pin's path within the design to the index, and gives it. */
static const char *add_tail(ew__dump *dump, ew__index *tails, const ew__sdf_cell *cell,
                            const ew__sdf_port *port)
{
    ew__slice path = ew__without_bits(ew__dump_path(dump, cell->path, port->name));
    char *tail = ew__index_find(tails, path.text, path.size);

    if (!tail) {
        tail = ew__pool_copy(&dump->pool, path.text, path.size);
        ew__index_put(dump->sim, tails, tail, path.size, tail);
    }
    return tail;
}

/* Gives one of the pins that were sought, or NULL if the file has only wildcards. */
static const char *hold_election(election *self, const ew__sdf_file *file)
{
    const char *example = NULL;
    ew__index tails = {0};

    for (const ew__sdf_cell *cell = file->cells; cell < file->cells + file->cell_count; cell++) {
        for (size_t i = 0; !cell->wildcard && i < cell->check_count && i < CHECKS_THAT_VOTE; i++) {
            const ew__sdf_check *check = &file->checks[cell->first_check + i];
            const char *tail = add_tail(self->dump, &tails, cell, check->from);

            example = example ? example : tail;
            add_tail(self->dump, &tails, cell, check->to);
        }
    }
    ew__dump_match_tails(self->dump, &tails, vote, self);
    ew__index_clear(self->dump->sim, &tails);
    ew__index_clear(self->dump->sim, &self->candidates);
    return example;
}

static bool has_scope(const ew__dump *dump, const char *scope)
{
    size_t size = strlen(scope);

    for (size_t i = 0; i < dump->capture->info.variable_count; i++) {
        ew__slice name = dump->names[i];

        if (name.size > size && name.text[size] == '.' && memcmp(name.text, scope, size) == 0)
            return true;
    }
    return size == 0;
}

static const char *accept_scope(ew__dump *dump, const ew__sdf_file *file, const char *given)
{
    char *scope = ew__pool_copy(&dump->pool, given, strlen(given));
    election found = {.dump = dump};

    if (!scope)
        return NULL;
    scope[ew__sdf_plain_name(scope, strlen(scope))] = '\0';
    scope += scope[0] == '.';
    if (has_scope(dump, scope))
        return scope;
    hold_election(&found, file);
    ew_sim_fail(dump->sim, EW_ERR_NAME, "sdf.scope: %s has no scope '%.200s'%s%s%s",
                dump->capture->name, given, found.first ? "; did you mean '" : "",
                found.first ? found.first->scope : "", found.first ? "'?" : "");
    return NULL;
}

const char *ew__dump_scope(ew__dump *dump, const ew__sdf_file *file, const char *given)
{
    election found = {.dump = dump};

    if (given)
        return accept_scope(dump, file, given);

    const char *example = hold_election(&found, file);
    if (example && !found.first)
        ew_sim_fail(dump->sim, EW_ERR_NAME,
                    "%s has none of the pins that %s checks, such as '%.200s'; dump the netlist "
                    "with its cells, as $dumpvars(0, tb) does",
                    dump->capture->name, file->name, example);
    else if (found.second && found.second->votes == found.first->votes)
        ew_sim_fail(dump->sim, EW_ERR_NAME,
                    "the design of %s may be '%s' or '%s' in %s; choose with --set sdf.scope=SCOPE",
                    file->name, found.first->scope, found.second->scope, dump->capture->name);
    if (ew_sim_status(dump->sim) != EW_OK)
        return NULL;
    return found.first ? found.first->scope : "";
}

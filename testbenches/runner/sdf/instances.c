/* Gathering each instance's cells, and working out what wildcards stand for. */
#include "testbenches/runner/sdf/instances.h"

/* The wildcard cells of one type. */
typedef struct pattern {
    const char *type;
    ew__cell_link *cells;
    ew__index pin_index;
    const char **pins;
    size_t pin_count, pin_capacity;
    bool used;
    struct pattern *next, *next_with_first_pin;
} pattern;

typedef struct place {
    ew__sdf_instance instance;
    const char *type;       /* if the file names it */
    pattern *guess, *rival; /* those with the most pins that it has */
    bool encloses;          /* another that is named or guessed */
} place;

typedef struct gathering {
    ew__dump *dump;
    const ew__sdf_file *file;
    const char *scope;
    ew__index places, by_type, by_first_pin;
    ew__sdf_instance *first, **last;
    pattern *patterns;
} gathering;

static bool is_ok(const gathering *self)
{
    return ew_sim_status(self->dump->sim) == EW_OK;
}

static place *place_at(gathering *self, ew__slice path)
{
    place *found = ew__index_find(&self->places, path.text, path.size);

    if (found)
        return found;

    const char *copy = ew__pool_copy(&self->dump->pool, path.text, path.size);
    found = ew__pool_alloc(&self->dump->pool, sizeof *found);
    if (!ew__index_put(self->dump->sim, &self->places, copy, path.size, found))
        return NULL;
    found->instance.path = copy;
    *self->last = &found->instance;
    self->last = &found->instance.next;
    return found;
}

static void link_cell(gathering *self, ew__cell_link **list, const ew__sdf_cell *cell)
{
    ew__cell_link *link = ew__pool_alloc(&self->dump->pool, sizeof *link);

    if (link) {
        *link = (ew__cell_link){cell, *list};
        *list = link;
    }
}

static void add_pin(gathering *self, pattern *to, const char *name)
{
    ew_sim *sim = self->dump->sim;

    if (!ew__index_find(&to->pin_index, name, strlen(name)) &&
        ew__index_put(sim, &to->pin_index, name, strlen(name), to) &&
        ew_reserve(sim, (void *)&to->pins, &to->pin_capacity, to->pin_count + 1, sizeof name))
        to->pins[to->pin_count++] = name;
}

static pattern *pattern_new(gathering *self, const ew__sdf_cell *cell)
{
    const char *name = self->file->checks[cell->first_check].from->name;
    ew__slice pin = ew__without_bits((ew__slice){name, strlen(name)});
    pattern *made = ew__pool_alloc(&self->dump->pool, sizeof *made);

    if (!ew__index_put(self->dump->sim, &self->by_type, cell->type, strlen(cell->type), made))
        return NULL;
    made->type = cell->type;
    made->next = self->patterns;
    made->next_with_first_pin = ew__index_find(&self->by_first_pin, pin.text, pin.size);
    self->patterns = made;
    ew__index_put(self->dump->sim, &self->by_first_pin, pin.text, pin.size, made);
    return made;
}

static void add_wildcard(gathering *self, const ew__sdf_cell *cell)
{
    pattern *found = ew__index_find(&self->by_type, cell->type, strlen(cell->type));

    if (!found && !(found = pattern_new(self, cell)))
        return;
    link_cell(self, &found->cells, cell);
    for (size_t i = 0; i < cell->check_count; i++) {
        add_pin(self, found, self->file->checks[cell->first_check + i].from->name);
        add_pin(self, found, self->file->checks[cell->first_check + i].to->name);
    }
}

static void add_named(gathering *self, const ew__sdf_cell *cell)
{
    place *named = place_at(self, ew__dump_path(self->dump, self->scope, cell->path));

    if (!named)
        return;
    named->type = cell->type;
    if (cell->check_count)
        link_cell(self, &named->instance.cells, cell);
}

static bool is_within(const char *path, ew__slice outer)
{
    return !outer.size || (strncmp(path, outer.text, outer.size) == 0 &&
                           (path[outer.size] == '.' || !path[outer.size]));
}

static bool has_pins(gathering *self, const char *path, const pattern *wanted)
{
    ew__bits bits;

    for (size_t i = 0; i < wanted->pin_count; i++) {
        if (!ew__dump_find(self->dump, path, wanted->pins[i], &bits))
            return false;
    }
    return true;
}

static void guess_type(void *data, void *item, ew__slice scope)
{
    gathering *self = data;
    place *found = place_at(self, scope);

    if (!found || found->type ||
        !is_within(found->instance.path, (ew__slice){self->scope, strlen(self->scope)}))
        return;
    for (pattern *each = item; each; each = each->next_with_first_pin) {
        size_t best = found->guess ? found->guess->pin_count : 0;

        if (each == found->guess || each->pin_count < best ||
            !has_pins(self, found->instance.path, each))
            continue;
        found->rival = each->pin_count == best ? found->guess : NULL;
        found->guess = each;
    }
}

/* A cell's model may pass its pins on to a module inside, which is no further cell. */
static void relate_to_outer(gathering *self, place *inner)
{
    const char *path = inner->instance.path;

    for (size_t size = strlen(path); size-- > 0;) {
        place *outer =
            size == 0 || path[size] == '.' ? ew__index_find(&self->places, path, size) : NULL;

        if (outer && outer->type && size > strlen(self->scope) &&
            (outer->instance.cells ||
             ew__index_find(&self->by_type, outer->type, strlen(outer->type))))
            inner->guess = NULL;
        if (outer)
            outer->encloses = true;
    }
}

static void apply_pattern(gathering *self, place *to)
{
    pattern *chosen = to->encloses ? NULL : to->guess;

    if (to->type)
        chosen = ew__index_find(&self->by_type, to->type, strlen(to->type));
    if (!chosen)
        return;
    for (const ew__cell_link *link = chosen->cells; link; link = link->next) {
        if (is_within(to->instance.path,
                      ew__dump_path(self->dump, self->scope, link->cell->path))) {
            link_cell(self, &to->instance.cells, link->cell);
            chosen->used = true;
        }
    }
    if (to->rival)
        to->instance.doubt =
            ew_format(self->dump->sim, "it has the pins of both %s and %s; name it in the SDF",
                      to->rival->type, chosen->type);
}

static void report_unused(gathering *self, const pattern *unused)
{
    place *nowhere = place_at(self, (ew__slice){unused->type, strlen(unused->type)});

    if (nowhere && !nowhere->instance.cells) {
        nowhere->instance.cells = unused->cells;
        nowhere->instance.doubt = "no scope in the dump has the pins of this type of cell";
    }
}

static void apply_wildcards(gathering *self)
{
    ew__dump_match_tails(self->dump, &self->by_first_pin, guess_type, self);
    for (place *each = (place *)self->first; each; each = (place *)each->instance.next) {
        if (each->type || each->guess)
            relate_to_outer(self, each);
    }
    for (place *each = (place *)self->first; each; each = (place *)each->instance.next)
        apply_pattern(self, each);
    for (pattern *each = self->patterns; each; each = each->next) {
        if (!each->used)
            report_unused(self, each);
    }
}

const ew__sdf_instance *ew__sdf_instances(ew__dump *dump, const ew__sdf_file *file,
                                          const char *scope)
{
    gathering self = {.dump = dump, .file = file, .scope = scope, .last = &self.first};

    for (size_t i = 0; i < file->cell_count && is_ok(&self); i++) {
        if (file->cells[i].wildcard && file->cells[i].check_count)
            add_wildcard(&self, &file->cells[i]);
    }
    for (size_t i = 0; i < file->cell_count && is_ok(&self); i++) {
        if (!file->cells[i].wildcard && (file->cells[i].check_count || self.patterns))
            add_named(&self, &file->cells[i]);
    }
    if (self.patterns && is_ok(&self))
        apply_wildcards(&self);
    ew__index_clear(dump->sim, &self.places);
    return is_ok(&self) ? self.first : NULL;
}

/* Reading an SDF file's cells and their timing checks. */
#include "testbenches/runner/sdf/file.h"

#include "kernel/core/index.h"
#include "kernel/file/decimal.h"
#include "models/chip/internal.h"

enum { MOST_CELLS = 20000000, MOST_CHECKS = 20000000 };

#define LONGEST_LIMIT (3600 * (ew__instant)EW_SEC)

typedef struct port_draft {
    ew__sdf_word name;
    unsigned edges;
    ew__sdf_draft condition;
} port_draft;

typedef struct value {
    bool given;
    int64_t time;
} value;

typedef struct reader {
    ew__sdf_file *file;
    ew_sim *sim;
    ew__sdf_corner corner;
    uint64_t timescale;
    ew__pool lasting;
    ew__index ports, types;

    /* The check in hand. */
    uint32_t line;
    port_draft first, second;
    ew__sdf_draft stamp_condition, check_condition, joined;
    value values[2];

    ew__sdf_word word, path;
    char key[4 * sizeof(ew__sdf_word)];
    ew__sdf_text text;
} reader;

size_t ew__sdf_plain_name(char *name, size_t size)
{
    size_t kept = 0;

    for (size_t i = 0; i < size; i++) {
        if (name[i] != '\\')
            name[kept++] = name[i] == '/' ? (char)'.' : name[i];
    }
    return kept;
}

static void make_plain(ew__sdf_word *word)
{
    word->size = ew__sdf_plain_name(word->text, word->size);
    word->text[word->size] = '\0';
}

/* Reads the '(' and the keyword of the next form inside this one, or else this one's ')'. */
static bool next_form(reader *self)
{
    if (ew__sdf_take(&self->text, ")"))
        return false;
    if (!ew__sdf_take(&self->text, "(")) {
        ew__sdf_expected(&self->text, "'(' or ')'");
        return false;
    }
    ew__sdf_read_word(&self->text, "", &self->word);
    if (!self->word.size)
        ew__sdf_expected(&self->text, "a keyword");
    return self->word.size > 0;
}

static bool is_among(const reader *self, const char *const *keywords)
{
    while (*keywords && !ew__sdf_is(&self->word, *keywords))
        keywords++;
    return *keywords != NULL;
}

static void refuse_word(reader *self, const char *what, ew_nearest *nearest)
{
    ew_error error;

    ew__explain_unknown(&error, what, nearest);
    ew__sdf_fail(&self->text, EW_ERR_FORMAT, "%s", error.message);
}

static ew_nearest *offer_all(ew_nearest *nearest, const char *const *keywords)
{
    while (*keywords)
        ew_nearest_offer(nearest, *keywords++);
    return nearest;
}

/* Values. */

/* False if a number does not stand at the front of the word. Leaves what follows it in `rest`. */
static bool read_decimal(const ew__sdf_word *word, ew_decimal *number, ew__slice *rest)
{
    *rest = (ew__slice){word->text, word->size};
    return !strpbrk(word->text, ",'") && ew__decimal_read(rest, number);
}

static value read_number(reader *self)
{
    ew_decimal number;
    ew__instant time = 0;
    ew__slice rest;

    ew__sdf_read_word(&self->text, ":", &self->word);
    if (!self->word.size)
        return (value){0};
    if (!read_decimal(&self->word, &number, &rest) || rest.size)
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "'%.40s' is not a number", self->word.text);
    else if (!ew__decimal_times(number, self->timescale, &time) || time > LONGEST_LIMIT ||
             time < -LONGEST_LIMIT)
        ew__sdf_fail(&self->text, EW_ERR_LIMIT, "'%.40s' is past the limit of an hour",
                     self->word.text);
    else
        return (value){true, (int64_t)time};
    return (value){0};
}

/* "()", "(1)" or "(1:2:3)", in which any may be left out. */
static value read_value(reader *self, bool is_upper_limit)
{
    value triple[3] = {0};

    if (!ew__sdf_take(&self->text, "("))
        ew__sdf_expected(&self->text, "a limit in parentheses");
    triple[EW__SDF_MIN] = read_number(self);
    if (ew__sdf_take(&self->text, ":")) {
        triple[EW__SDF_TYP] = read_number(self);
        if (!ew__sdf_take(&self->text, ":"))
            ew__sdf_expected(&self->text, "a second ':', as in (min:typ:max)");
        triple[EW__SDF_MAX] = read_number(self);
    }
    ew__sdf_need(&self->text, ")");

    value chosen = triple[self->corner];
    for (size_t i = 0; i < EW_COUNT(triple) && !triple[self->corner].given; i++) {
        if (triple[i].given && (!chosen.given || (triple[i].time < chosen.time) == is_upper_limit))
            chosen = triple[i];
    }
    return chosen;
}

static void read_timescale(reader *self)
{
    ew_decimal number;
    ew__instant timescale = 0;
    ew__slice unit;

    ew__sdf_read_word(&self->text, "", &self->word);

    bool has_number = read_decimal(&self->word, &number, &unit);
    if (has_number && !unit.size) {
        ew__sdf_read_word(&self->text, "", &self->word);
        unit = (ew__slice){self->word.text, self->word.size};
    }
    if (!has_number || !ew__decimal_times(number, ew__time_unit(unit), &timescale) ||
        timescale <= 0 || timescale > LONGEST_LIMIT)
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "TIMESCALE needs a time such as 1ns or 100 ps");
    else if (self->file->check_count)
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "TIMESCALE must come before the cells");
    else
        self->timescale = (uint64_t)timescale;
    ew__sdf_need(&self->text, ")");
}

/* Ports. */

static unsigned edges_named(reader *self)
{
    static const struct {
        const char *name;
        unsigned edges;
    } names[] = {
        {"posedge", EW__SDF_RISES}, {"negedge", EW__SDF_FALLS}, {"01", EW__SDF_01},
        {"10", EW__SDF_10},         {"0z", EW__SDF_0X},         {"z1", EW__SDF_X1},
        {"1z", EW__SDF_1X},         {"z0", EW__SDF_X0},         {"0x", EW__SDF_0X},
        {"x1", EW__SDF_X1},         {"1x", EW__SDF_1X},         {"x0", EW__SDF_X0},
    };
    ew_nearest nearest = {.typed = self->word.text};

    for (size_t i = 0; i < EW_COUNT(names); i++) {
        if (ew__sdf_is(&self->word, names[i].name))
            return names[i].edges;
    }
    for (size_t i = 0; i < EW_COUNT(names); i++)
        ew_nearest_offer(&nearest, names[i].name);
    if (ew__is_digit(self->word.text[0]) || !self->word.size)
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "expected a port, or an edge such as posedge");
    else
        refuse_word(self, "edge", &nearest);
    return EW__SDF_CHANGES;
}

static void read_port(reader *self, port_draft *port)
{
    int open = 0;

    port->edges = EW__SDF_CHANGES;
    ew__sdf_draft_clear(&port->condition);
    while (port->edges == EW__SDF_CHANGES && ew__sdf_take(&self->text, "(")) {
        ew__sdf_read_word(&self->text, "", &self->word);
        if (open++ == 0 && ew__sdf_is(&self->word, "COND"))
            ew__sdf_read_condition(&self->text, &port->condition);
        else
            port->edges = edges_named(self);
    }
    ew__sdf_read_word(&self->text, "", &port->name);
    make_plain(&port->name);
    if (!port->name.size)
        ew__sdf_expected(&self->text, "the name of a port");
    while (open-- > 0)
        ew__sdf_need(&self->text, ")");
}

/* Appends a word and its NUL to the key, and gives its offset. */
static size_t add_to_key(reader *self, size_t *size, const ew__sdf_word *word)
{
    memcpy(self->key + *size, word->text, word->size + 1);
    *size += word->size + 1;
    return *size - word->size - 1;
}

/* The file's one copy of a draft's port, with these edges, and a further condition or NULL. */
static const ew__sdf_port *port_of(reader *self, const port_draft *draft, unsigned edges,
                                   const ew__sdf_draft *further)
{
    const ew__sdf_draft *condition = &draft->condition;
    size_t size = 1;

    if (further && further->steps.size) {
        self->joined = *condition;
        ew__sdf_draft_join(&self->text, &self->joined, further);
        condition = &self->joined;
    }
    self->key[0] = (char)edges;

    size_t name = add_to_key(self, &size, &draft->name);
    size_t steps = add_to_key(self, &size, &condition->steps);
    size_t pins = add_to_key(self, &size, &condition->pins);
    ew__sdf_port *port = ew__index_find(&self->ports, self->key, size);
    if (port)
        return port;

    const char *key = ew__pool_copy(&self->lasting, self->key, size);
    const char *wording =
        ew__pool_copy(&self->lasting, condition->wording.text, condition->wording.size);
    port = ew__pool_alloc(&self->lasting, sizeof *port);
    if (!wording || !ew__index_put(self->sim, &self->ports, key, size, port))
        return NULL;
    *port = (ew__sdf_port){key + name,
                           edges,
                           {key + steps, key + pins, condition->pin_count, wording},
                           self->file->name,
                           self->file->port_count++};
    return port;
}

/* Checks. */

static void add_check(reader *self, ew__sdf_check check)
{
    ew__sdf_file *file = self->file;

    if (file->check_count == MOST_CHECKS)
        ew__sdf_fail(&self->text, EW_ERR_LIMIT, "past the limit of %d checks", MOST_CHECKS);
    else if (ew_reserve(self->sim, (void *)&file->checks, &file->check_capacity,
                        file->check_count + 1, sizeof check))
        file->checks[file->check_count++] = check;
}

/* Setup and recovery run from the first port to the second, and hold and removal back. */
static void add_half(reader *self, ew__sdf_kind kind, value limit, value other)
{
    bool forwards = kind == EW__SDF_SETUP || kind == EW__SDF_RECOVERY;
    const port_draft *from = forwards ? &self->first : &self->second;
    const port_draft *to = forwards ? &self->second : &self->first;

    /* Limits that leave no window are taken singly, as simulators take them. */
    if (limit.given)
        add_check(self,
                  (ew__sdf_check){port_of(self, from, from->edges, &self->stamp_condition),
                                  port_of(self, to, to->edges, &self->check_condition), limit.time,
                                  other.time < 0 && limit.time + other.time > 0 ? other.time : 0,
                                  kind, self->line});
}

static unsigned opposite(unsigned edges)
{
    enum { FALLS_PER_RISE = EW__SDF_10 / EW__SDF_01 };

    return (edges & EW__SDF_RISES) * FALLS_PER_RISE | (edges & EW__SDF_FALLS) / FALLS_PER_RISE;
}

/* A port with no edge has its pulses, or its periods, of both polarities judged. */
static void add_pulses(reader *self, ew__sdf_kind kind)
{
    static const unsigned polarities[] = {EW__SDF_RISES, EW__SDF_FALLS};

    for (size_t i = 0; i < EW_COUNT(polarities) && self->values[0].given; i++) {
        unsigned leading = self->first.edges & polarities[i];
        unsigned trailing = kind == EW__SDF_WIDTH ? opposite(polarities[i]) : leading;

        if (leading)
            add_check(self, (ew__sdf_check){port_of(self, &self->first, leading, NULL),
                                            port_of(self, &self->first, trailing, NULL),
                                            self->values[0].time, 0, kind, self->line});
    }
}

typedef struct check_form {
    const char *keyword;
    size_t ports, values;
    ew__sdf_kind kind; /* that of the first value */
} check_form;

static void add_form(reader *self, const check_form *form)
{
    const value *values = self->values;

    if (form->ports == 1) {
        add_pulses(self, form->kind);
    } else if (form->kind < EW__SDF_WIDTH) {
        add_half(self, form->kind, values[0], values[1]);
        add_half(self, form->kind + 1, values[1], values[0]);
    } else if (form->kind == EW__SDF_NOCHANGE && self->first.edges == EW__SDF_CHANGES) {
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "NOCHANGE needs an edge on its first port");
    } else if (values[0].given || values[1].given) {
        int64_t open = form->kind == EW__SDF_NOCHANGE ? 0 : (int64_t)LONGEST_LIMIT;

        add_check(self,
                  (ew__sdf_check){port_of(self, &self->first, self->first.edges, NULL),
                                  port_of(self, &self->second, self->second.edges, NULL),
                                  values[0].given ? values[0].time : open,
                                  values[1].given ? values[1].time : open, form->kind, self->line});
    }
}

static void read_check(reader *self, const check_form *form)
{
    bool is_upper_limit = form->kind == EW__SDF_SKEW || form->kind == EW__SDF_BIDIRECTSKEW;

    self->line = self->text.line;
    read_port(self, &self->first);
    if (form->ports == 2)
        read_port(self, &self->second);
    for (size_t i = 0; i < EW_COUNT(self->values); i++)
        self->values[i] = i < form->values ? read_value(self, is_upper_limit) : (value){0};
    ew__sdf_draft_clear(&self->stamp_condition);
    ew__sdf_draft_clear(&self->check_condition);
    while (next_form(self)) {
        bool stamps = ew__sdf_is(&self->word, "SCOND");
        ew__sdf_draft *draft = stamps ? &self->stamp_condition : &self->check_condition;

        if (form->values == 1 || form->kind >= EW__SDF_WIDTH || draft->steps.size ||
            !(stamps || ew__sdf_is(&self->word, "CCOND")))
            ew__sdf_fail(&self->text, EW_ERR_FORMAT, "expected the ')' that ends %s, not '(%.40s'",
                         form->keyword, self->word.text);
        ew__sdf_read_condition(&self->text, draft);
        ew__sdf_need(&self->text, ")");
    }
    if (ew_sim_status(self->sim) == EW_OK)
        add_form(self, form);
}

static void read_checks(reader *self)
{
    static const check_form forms[] = {
        {"SETUP", 2, 1, EW__SDF_SETUP},       {"HOLD", 2, 1, EW__SDF_HOLD},
        {"SETUPHOLD", 2, 2, EW__SDF_SETUP},   {"WIDTH", 1, 1, EW__SDF_WIDTH},
        {"RECOVERY", 2, 1, EW__SDF_RECOVERY}, {"REMOVAL", 2, 1, EW__SDF_REMOVAL},
        {"RECREM", 2, 2, EW__SDF_RECOVERY},   {"PERIOD", 1, 1, EW__SDF_PERIOD},
        {"SKEW", 2, 1, EW__SDF_SKEW},         {"BIDIRECTSKEW", 2, 2, EW__SDF_BIDIRECTSKEW},
        {"NOCHANGE", 2, 2, EW__SDF_NOCHANGE},
    };
    /* SDF 2.1 puts these here too, but they guide layout and say nothing of a waveform. */
    static const char *const constraints[] = {"PATHCONSTRAINT", "SKEWCONSTRAINT", "SUM", "DIFF",
                                              NULL};

    while (next_form(self)) {
        const check_form *form = forms;

        while (form < forms + EW_COUNT(forms) && !ew__sdf_is(&self->word, form->keyword))
            form++;
        if (form < forms + EW_COUNT(forms)) {
            read_check(self, form);
        } else if (is_among(self, constraints)) {
            ew__sdf_skip_form(&self->text);
        } else {
            ew_nearest nearest = {.typed = self->word.text};

            for (form = forms; form < forms + EW_COUNT(forms); form++)
                ew_nearest_offer(&nearest, form->keyword);
            refuse_word(self, "timing check", &nearest);
        }
    }
}

/* Cells. */

static const char *read_type(reader *self)
{
    ew__sdf_read_string(&self->text, &self->word);
    ew__sdf_need(&self->text, ")");

    char *type = ew__index_find(&self->types, self->word.text, self->word.size);
    if (!type) {
        type = ew__pool_copy(&self->file->pool, self->word.text, self->word.size);
        ew__index_put(self->sim, &self->types, type, self->word.size, type);
    }
    return type;
}

/* SDF 2.1 may give a path as several instances, one inside the other. */
static void read_instance(reader *self, ew__sdf_cell *cell)
{
    ew__sdf_word *part = &self->word;
    ew__sdf_word *path = &self->path;

    ew__sdf_read_word(&self->text, "", part);
    make_plain(part);
    cell->wildcard = strcmp(part->text, "*") == 0 ||
                     (part->size > 1 && strcmp(part->text + part->size - 2, ".*") == 0);
    if (cell->wildcard)
        part->size -= part->size > 1 ? 2 : 1;
    if (path->size + 1 + part->size > EW__SDF_LONGEST_NAME) {
        ew__sdf_fail(&self->text, EW_ERR_LIMIT, "a path is longer than the limit of %d bytes",
                     EW__SDF_LONGEST_NAME);
        return;
    }
    if (path->size && part->size)
        path->text[path->size++] = '.';
    memcpy(path->text + path->size, part->text, part->size);
    path->size += part->size;
    ew__sdf_need(&self->text, ")");
}

static void read_cell(reader *self)
{
    static const char *const parts[] = {"CELLTYPE",  "INSTANCE", "TIMINGCHECK", "DELAY",
                                        "TIMINGENV", "LABEL",    "CORRELATION", NULL};
    ew__sdf_file *file = self->file;
    ew__sdf_cell cell = {.first_check = file->check_count};
    bool has_instance = false;

    self->path.size = 0;
    while (next_form(self)) {
        if (ew__sdf_is(&self->word, "CELLTYPE")) {
            cell.type = read_type(self);
        } else if (ew__sdf_is(&self->word, "INSTANCE")) {
            read_instance(self, &cell);
            has_instance = true;
        } else if (!is_among(self, parts)) {
            if (ew__sdf_is(&self->word, "CELL"))
                ew__sdf_fail(&self->text, EW_ERR_FORMAT, "the CELL before this one has no ')'");
            refuse_word(self, "part of a cell",
                        offer_all(&(ew_nearest){.typed = self->word.text}, parts));
        } else if (!cell.type || !has_instance) {
            break;
        } else if (ew__sdf_is(&self->word, "TIMINGCHECK")) {
            read_checks(self);
        } else {
            ew__sdf_skip_form(&self->text);
        }
    }
    cell.path = ew__pool_copy(&file->pool, self->path.text, self->path.size);
    cell.check_count = file->check_count - cell.first_check;
    if (!cell.type || !has_instance)
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "a CELL must begin with CELLTYPE and INSTANCE");
    else if (file->cell_count == MOST_CELLS)
        ew__sdf_fail(&self->text, EW_ERR_LIMIT, "past the limit of %d cells", MOST_CELLS);
    else if (ew_reserve(self->sim, (void *)&file->cells, &file->cell_capacity, file->cell_count + 1,
                        sizeof cell))
        file->cells[file->cell_count++] = cell;
}

static void read_divider(reader *self)
{
    if (!ew__sdf_take(&self->text, "/") && !ew__sdf_take(&self->text, "."))
        ew__sdf_expected(&self->text, "'/' or '.' as the divider");
    ew__sdf_need(&self->text, ")");
}

static void read_file(reader *self)
{
    static const char *const entries[] = {
        "CELL",    "TIMESCALE", "DIVIDER", "SDFVERSION", "DESIGN",      "DATE", "VENDOR",
        "PROGRAM", "VERSION",   "VOLTAGE", "PROCESS",    "TEMPERATURE", NULL};

    if (ew__sdf_take(&self->text, "("))
        ew__sdf_read_word(&self->text, "", &self->word);
    if (!ew__sdf_is(&self->word, "DELAYFILE"))
        ew__sdf_fail(&self->text, EW_ERR_FORMAT, "this is not SDF, which begins with (DELAYFILE");
    while (next_form(self)) {
        if (ew__sdf_is(&self->word, "CELL"))
            read_cell(self);
        else if (ew__sdf_is(&self->word, "TIMESCALE"))
            read_timescale(self);
        else if (ew__sdf_is(&self->word, "DIVIDER"))
            read_divider(self);
        else if (is_among(self, entries))
            ew__sdf_skip_form(&self->text);
        else
            refuse_word(self, "entry of DELAYFILE",
                        offer_all(&(ew_nearest){.typed = self->word.text}, entries));
    }
    if (ew__sdf_peek(&self->text))
        ew__sdf_expected(&self->text, "nothing after the ')' that ends DELAYFILE");
}

bool ew__sdf_read(ew__sdf_file *file, ew_sim *sim, const char *path, ew__sdf_corner corner,
                  ew__canceller canceller)
{
    ew_error error;
    ew__input *input = ew__input_open(path, &error);
    reader *self = input ? ew_alloc(sim, sizeof *self) : NULL;

    *file = (ew__sdf_file){.pool = {sim}};
    if (!input)
        ew_sim_fail(sim, error.status, "%s", error.message);
    if (self) {
        file->name = ew_strdup(sim, ew__input_name(input));
        self->file = file;
        self->sim = self->text.sim = self->lasting.sim = sim;
        self->corner = corner;
        self->timescale = EW_NS;
        self->text.input = input;
        self->text.canceller = canceller;
        ew__sdf_text_start(&self->text);
        read_file(self);
        ew__index_clear(sim, &self->ports);
        ew__index_clear(sim, &self->types);
        ew_free(sim, self);
    }
    ew__input_close(input);
    return ew_sim_status(sim) == EW_OK;
}

void ew__sdf_file_free(ew__sdf_file *file)
{
    ew_free(file->pool.sim, file->cells);
    ew_free(file->pool.sim, file->checks);
    ew__pool_free(&file->pool);
    *file = (ew__sdf_file){.name = file->name, .pool = file->pool};
}

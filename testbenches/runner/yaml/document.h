/* A YAML file as a tree whose nodes know their place, with getters that explain what is wrong.
 *
 * A document keeps its first error. Getters accept a NULL node, as ew__node_get() gives for a key
 * that is absent, and then leave the value alone. So a reader sets its defaults, calls the getters
 * unchecked, and asks ew__document_status() before it acts. */
#ifndef EDGEWISE_RUNNER_DOCUMENT_H
#define EDGEWISE_RUNNER_DOCUMENT_H

#include <edgewise/chip.h>

enum {
    EW__DOCUMENT_BYTES = 16 << 20, /* of the file, and of its values once variables are put in */
    EW__DOCUMENT_NODES = 500000,   /* counting an alias as all that it stands for */
    EW__DOCUMENT_DEPTH = 32,
    EW__DOCUMENT_VARIABLES = 1000
};

typedef struct ew__document ew__document;

typedef enum ew__node_kind { EW__SCALAR, EW__LIST, EW__MAP } ew__node_kind;

typedef struct ew__node {
    ew__node_kind kind;
    const char *text;        /* a scalar's; "" for the other kinds */
    size_t count;            /* a list's items or a map's entries */
    struct ew__node **items; /* a list's items or a map's values */
    struct ew__node **keys;  /* a map's keys: scalars, no two alike */
    unsigned line, column;   /* from 1 */
    bool empty;              /* nothing, ~ or null, which passes for an empty list or map */
    bool expanded;           /* its variables have been put in */
    ew__document *document;
} ew__node;

/* NULL on failure: an unreadable or empty file, bad YAML, a repeated key, a limit passed. */
ew__document *ew__document_load(const char *path, ew_error *error);
ew__document *ew__document_parse(const char *name, const char *text, size_t size, ew_error *error);
void ew__document_free(ew__document *document);

const ew__node *ew__document_root(const ew__document *document);
const char *ew__document_name(const ew__document *document);

/* The first error, copied to `error` if that is not NULL. */
ew_status ew__document_status(const ew__document *document, ew_error *error);

/* Adds what would help to the error that a getter has just given. */
void ew__document_hint(ew__document *document, const char *hint);

/* Zeroed memory that lives as long as the document. Failure is the document's error. */
void *ew__document_alloc(ew__document *document, size_t count, size_t size);

/* Replaces $name and ${name} in every value by the entry of the root's `vars:`, or by the last of
 * `settings` with that key. $$ is a dollar sign. Only the first call has an effect.
 *
 * Each table under `variants:` gives more. Its first row lists the values that a variable may
 * have, and each other row is a variable that takes its value from that column. */
bool ew__document_expand(ew__document *document, const ew_assignment *settings, size_t count);

/* The names of those variables that settings may give, as nodes; NULL past the last. */
const ew__node *ew__variable_at(const ew__node *root, size_t index);
bool ew__is_variable(const ew__node *root, const char *name);

/* Refuses a root whose optional `format:` is not 1. */
bool ew__document_check_format(ew__document *document);

/* "FILE:LINE:COLUMN", which lives as long as the document. */
const char *ew__node_place(const ew__node *node);

/* Records "FILE:LINE:COLUMN: message" unless there is an error already. Returns false. */
bool ew__node_fail(const ew__node *node, const char *format, ...) EW_PRINTF(2, 3);

/* The same with another's error, whose status it keeps. */
bool ew__node_blame(const ew__node *node, const ew_error *cause);

/* The same for a scalar that names nothing: "unknown `what` 'x'; did you mean 'y'?" */
bool ew__node_fail_unknown(const ew__node *node, const char *what, const ew_nearest *nearest);

/* Each of the rest is true if the node is there and good. */

/* A map with only these keys, a list that ends with NULL; or, if `keys` is NULL, with any. */
bool ew__node_map(const ew__node *node, const char *const *keys);

/* A map's value for a key, or NULL. It is an error for a needed key to be absent. */
const ew__node *ew__node_get(const ew__node *map, const char *key);
const ew__node *ew__node_need(const ew__node *map, const char *key);

/* Reads "one or a list of them": a list's items, none for NULL or an empty node, or the node. */
size_t ew__node_length(const ew__node *node);
const ew__node *ew__node_item(const ew__node *node, size_t index);

bool ew__node_text(const ew__node *node, const char **text);

/* Decimal, 0x or 0b. */
bool ew__node_uint(const ew__node *node, uint64_t least, uint64_t most, uint64_t *value);

/* A finite number. Where `unit` is not NULL, an SI prefix and that unit may follow: "50 mV". */
bool ew__node_real(const ew__node *node, const char *unit, double *value);

/* As ew_time_parse(). */
bool ew__node_time(const ew__node *node, const ew_time_unit *units, ew_time *time);

/* yes, no, true or false. */
bool ew__node_flag(const ew__node *node, bool *flag);

/* 0, 1, z, x, low or high. */
bool ew__node_level(const ew__node *node, ew_logic *level);

/* The index of one of `choices`, a list that ends with NULL, in any letter case. */
bool ew__node_choice(const ew__node *node, const char *const *choices, int *index);

/* A named signal of the simulation; letter case counts only if it has to. "BUS[3]" and "BUS[7:4]"
 * are made from a bus. */
bool ew__node_signal(const ew__node *node, ew_sim *sim, ew_signal **signal);

/* The same, saying which kind a resolver should make: EW_VECTOR for whichever suits. The caller
 * still checks the kind. ew__node_signal() asks for a bit. */
bool ew__node_signal_as(const ew__node *node, ew_sim *sim, ew_signal_kind wanted,
                        ew_signal **signal);

/* Makes the signals that a simulation lacks, as they are named; NULL for a name that it lacks too.
 * It is not copied. */
typedef struct ew__supplier {
    ew_signal *(*make)(void *data, const char *name);
    void *data;
} ew__supplier;

void ew__set_supplier(ew_sim *sim, ew__supplier *supplier);

/* By name, in another letter case if need be, or else from the supplier; or NULL. */
ew_signal *ew__find_signal(const ew_sim *sim, const char *name);

/* Finds or makes signals in place of the simulation, as for a capture. NULL on failure. */
typedef ew_signal *ew__resolver(void *data, const char *name, ew_signal_kind wanted,
                                ew_error *error);

void ew__document_set_resolver(ew__document *document, ew__resolver *resolver, void *data);

/* False if there is no resolver. */
bool ew__document_resolve(const ew__node *name, ew_signal_kind wanted, ew_signal **signal);

#endif

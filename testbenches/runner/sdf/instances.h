/* Which cells of an SDF file apply to which instances of a design. */
#ifndef EDGEWISE_RUNNER_SDF_INSTANCES_H
#define EDGEWISE_RUNNER_SDF_INSTANCES_H

#include "testbenches/runner/sdf/dump.h"

typedef struct ew__cell_link {
    const ew__sdf_cell *cell;
    struct ew__cell_link *next;
} ew__cell_link;

typedef struct ew__sdf_instance {
    const char *path;     /* in full, and plain */
    ew__cell_link *cells; /* those with checks, in no order */
    const char *doubt;    /* why they cannot be judged, or NULL */
    struct ew__sdf_instance *next;
} ew__sdf_instance;

/* The instances of a file's design at `scope`, which last until the dump is closed.
 *
 * A dump does not say of what type an instance is. So a wildcard stands for those that the file
 * gives its type elsewhere, and for the innermost other scopes that have all of its pins. */
const ew__sdf_instance *ew__sdf_instances(ew__dump *dump, const ew__sdf_file *file,
                                          const char *scope);

#endif

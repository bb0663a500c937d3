/* The YAML files of this folder, which embed.sh builds into the library. */
#ifndef EDGEWISE_RULES_SHIPPED_H
#define EDGEWISE_RULES_SHIPPED_H

#include <stddef.h>

typedef struct ew__shipped {
    const char *name, *text;
} ew__shipped;

/* Both are NULL past the last. */
ew__shipped ew__shipped_at(size_t index);

#endif

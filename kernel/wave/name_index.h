/* Narrows a search for a name to a few of a capture's variables. */
#ifndef EDGEWISE_WAVE_NAME_INDEX_H
#define EDGEWISE_WAVE_NAME_INDEX_H

#include "kernel/file/scanner.h"

#include <edgewise/wave.h>

typedef struct ew__name_index ew__name_index;

/* NULL, which the others accept, if out of memory. */
ew__name_index *ew__name_index_new(void);
void ew__name_index_free(ew__name_index *index);

/* Visits at least each variable whose name ends in `typed`, or begins with it and a unit, whatever
 * their letter case and separators. Those that end in it come in order, and so do the others. */
typedef void ew__variable_visitor(void *data, size_t variable);

void ew__name_index_visit(ew__name_index *index, const ew_capture *capture, ew__slice typed,
                          ew__variable_visitor *visit, void *data);

#endif

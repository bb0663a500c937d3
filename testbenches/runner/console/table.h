/* A table for the terminal: columns as wide as their cells, and a last one that wraps. */
#ifndef EDGEWISE_RUNNER_TABLE_H
#define EDGEWISE_RUNNER_TABLE_H

#include <edgewise/sim.h>
#include <stdio.h>

/* Start from {.sim, .title, .columns}. Its memory is the simulation's. */
typedef struct ew__table {
    ew_sim *sim;
    const char *title;
    size_t columns;           /* at most 16 */
    const char *const *heads; /* one for each column, or NULL */
    const char **cells;
    size_t count, capacity;
} ew__table;

/* Takes a cell for each column, without copying. NULL is an empty one. */
void ew__table_add(ew__table *table, const char *const *row);

/* Prints nothing if there are no rows, and leaves out a column that has no text. */
void ew__table_print(const ew__table *table, FILE *stream);

#endif

/* The timing checks of an SDF file (IEEE 1497, and OVI's 2.1 and 3.0). Delays are skipped. */
#ifndef EDGEWISE_RUNNER_SDF_FILE_H
#define EDGEWISE_RUNNER_SDF_FILE_H

#include "testbenches/runner/sdf/condition.h"
#include "testbenches/runner/sdf/pool.h"

/* SETUPHOLD and RECREM are read as their two halves. */
typedef enum ew__sdf_kind {
    EW__SDF_SETUP,
    EW__SDF_HOLD,
    EW__SDF_RECOVERY,
    EW__SDF_REMOVAL,
    EW__SDF_WIDTH,
    EW__SDF_PERIOD,
    EW__SDF_SKEW,
    EW__SDF_BIDIRECTSKEW,
    EW__SDF_NOCHANGE,
    EW__SDF_KINDS
} ew__sdf_kind;

typedef enum ew__sdf_corner { EW__SDF_MIN, EW__SDF_TYP, EW__SDF_MAX } ew__sdf_corner;

/* A set of changes between 0, 1 and X. As in Verilog's checks, Z counts as X. */
enum {
    EW__SDF_01 = 1 << 0,
    EW__SDF_0X = 1 << 1,
    EW__SDF_X1 = 1 << 2,
    EW__SDF_10 = 1 << 3,
    EW__SDF_1X = 1 << 4,
    EW__SDF_X0 = 1 << 5,
    EW__SDF_RISES = EW__SDF_01 | EW__SDF_0X | EW__SDF_X1,
    EW__SDF_FALLS = EW__SDF_10 | EW__SDF_1X | EW__SDF_X0,
    EW__SDF_CHANGES = EW__SDF_RISES | EW__SDF_FALLS
};

/* Ports that read alike are one object. */
typedef struct ew__sdf_port {
    const char *name;
    unsigned edges;
    ew__sdf_condition condition;
    const char *file;
    size_t number; /* from 0, in that file */
} ew__sdf_port;

/* A limit, in femtoseconds, on the time from an edge of one port to an edge of another. */
typedef struct ew__sdf_check {
    const ew__sdf_port *from, *to;
    int64_t limit;

    /* BIDIRECTSKEW's and NOCHANGE's second limit. For half of a SETUPHOLD or a RECREM, the other
     * half's if that is negative: a time no longer than its size is legal. */
    int64_t second;
    ew__sdf_kind kind;
    uint32_t line;
} ew__sdf_check;

typedef struct ew__sdf_cell {
    const char *type;
    const char *path; /* as ew__sdf_plain_name() gives it; "" for the design itself */
    bool wildcard;    /* it stands for each instance of its type below the path */
    size_t first_check, check_count;
} ew__sdf_cell;

typedef struct ew__sdf_file {
    const char *name;
    ew__sdf_cell *cells;
    size_t cell_count, cell_capacity;
    ew__sdf_check *checks;
    size_t check_count, check_capacity;
    size_t port_count;
    ew__pool pool; /* the cells' names */
} ew__sdf_file;

/* Reads a file, which may be gzipped. Where a triple lacks the corner, the strictest of its other
 * values is taken. False on failure, which is the simulation's. */
bool ew__sdf_read(ew__sdf_file *file, ew_sim *sim, const char *path, ew__sdf_corner corner,
                  ew__canceller canceller);

/* Frees all but the name and the ports, which last as long as the simulation. */
void ew__sdf_file_free(ew__sdf_file *file);

/* Tools disagree on escapes and dividers, so names are compared with no backslashes, and with a
 * dot for each slash. Rewrites a name in that way, and gives its new size. */
size_t ew__sdf_plain_name(char *name, size_t size);

#endif

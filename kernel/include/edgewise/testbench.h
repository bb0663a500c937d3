/* Testbench programs. One call gives a program that builds its own circuit the options, reports,
 * sweeps and exit status of `edgewise run`:
 *
 *     int main(int argc, char **argv)
 *     {
 *         const ew_testbench testbench = {.name = "uart", .duration = "2 ms", .build = build};
 *
 *         return ew_testbench_main(&testbench, argc, argv);
 *     }
 */
#ifndef EDGEWISE_TESTBENCH_H
#define EDGEWISE_TESTBENCH_H

#include <edgewise/module.h>

EW_BEGIN_DECLS

/* One run of a testbench. It lives as long as its simulation. */
typedef struct ew_bench ew_bench;

/* A value that --set and --vary can change. */
typedef struct ew_parameter {
    const char *name;
    const char *value; /* the default */
    const char *description;
} ew_parameter;

typedef struct ew_testbench {
    const char *name;
    const char *description;
    const ew_parameter *parameters;
    size_t parameter_count;

    /* The default for --for. Without one, or the board's, a run lasts until ew_stop() is called
     * or nothing is left to do. */
    const char *duration;

    /* A board of <edgewise/board.h> to make first, with the user's settings and faults; or NULL. */
    const struct ew_board_type *board;

    /* Builds the circuit, and leaves failures to the simulation. A sweep calls it many times in
     * one process, so keep state in memory from ew_alloc(). May be NULL if there is a board. */
    void (*build)(ew_bench *bench);
    void *data;
} ew_testbench;

/* Returns the exit status: 0 if the run passed, 1 if it broke a rule, 2 if it could not be made.
 * Unlike the rest of the library, it prints, and it handles SIGINT, SIGTERM and SIGPIPE.
 * With a NULL testbench it is the edgewise command. */
int ew_testbench_main(const ew_testbench *testbench, int argc, char **argv);

ew_sim *ew_bench_sim(const ew_bench *bench);
void *ew_bench_data(const ew_bench *bench);

/* NULL unless the testbench names a board. */
struct ew_board *ew_bench_board(const ew_bench *bench);

/* A parameter as text; as a whole number; as a number, which may have an SI prefix ("9.6k"); and
 * as a duration. An unknown name or a bad value is an error of the simulation, and gives "" or 0.
 */
const char *ew_bench_text(ew_bench *bench, const char *parameter);
int64_t ew_bench_int(ew_bench *bench, const char *parameter);
double ew_bench_number(ew_bench *bench, const char *parameter);
ew_time ew_bench_time(ew_bench *bench, const char *parameter);

/* Lets a scenario's `drive:` and --stimulus drive a bit or a real, as they do a board's inputs. */
ew_status ew_bench_add_input(ew_bench *bench, ew_signal *signal);

EW_END_DECLS
#endif

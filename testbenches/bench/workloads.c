/* Runs one benchmark workload and prints "NAME SIZE checksum", as peers/workloads.cpp does.
 *
 *   workloads [--every-edge] NAME SIZE
 *   traced_workloads [--every-edge] NAME SIZE FILE.vcd
 *
 * The first links the core alone. The second, built with TRACED, traces every signal. */
#include "circuits.h"

#ifdef TRACED
#include <edgewise.h>
#endif
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct entry {
    const char *name;
    workload *run;
    uint32_t parts;
} entry;

static const entry workloads[] = {
    {"soc", run_soc, 1},
    {"mesh", run_mesh, 1},
    {"netlist", run_netlist, GATES},
    {"gates", run_gates, GATES},
    {"pipeline-bits", run_pipeline_bits, 256},
    {"ripple-bits", run_ripple_bits, 256},
    {"pipeline", run_pipeline, 256},
    {"ripple", run_ripple, 256},
    {"timers", run_timers, 10000},
    {"fifos", run_fifos, 16},
    {"domains", run_domains, 16},
    {"divider", run_divider, 1},
};

static const entry *find_workload(const char *name)
{
    for (size_t i = 0; i < EW_COUNT(workloads); i++)
        if (strcmp(workloads[i].name, name) == 0)
            return &workloads[i];
    return NULL;
}

#ifdef TRACED
enum { ARGUMENTS = 3 };
static const char last_argument[] = " FILE.vcd";

static void trace_everything(void *wave)
{
    ew_wave_add_matching(wave, "*");
}

static void start_tracing(ew_sim *sim, const char *path)
{
    ew_on_start(sim, trace_everything, ew_wave_new(sim, path, NULL));
}
#else
enum { ARGUMENTS = 2 };
static const char last_argument[] = "";

static void start_tracing(ew_sim *sim, const char *path)
{
    (void)sim;
    (void)path;
}
#endif

static int run(const entry *chosen, uint64_t size, const char *wave_path, bool every_edge)
{
    /* `fifos` is untimed, so all of its deltas are at time 0. */
    ew_sim *sim =
        ew_sim_new(&(ew_sim_options){.every_edge = every_edge, .delta_limit = UINT64_MAX});

    start_tracing(sim, wave_path);

    uint64_t checksum = chosen->run(sim, chosen->parts, size);
    ew_status status = ew_finish(sim);

    if (status == EW_OK)
        printf("%s %" PRIu64 " %" PRIu64 "\n", chosen->name, size, checksum);
    else
        fprintf(stderr, "workloads: %s\n", ew_sim_message(sim));
    ew_sim_free(sim);
    return status == EW_OK ? 0 : 2;
}

int main(int argc, char **argv)
{
    bool every_edge = argc > 1 && strcmp(argv[1], "--every-edge") == 0;
    char **arguments = argv + 1 + every_edge;
    int count = argc - 1 - every_edge;
    const entry *chosen = count == ARGUMENTS ? find_workload(arguments[0]) : NULL;
    char *end = NULL;
    uint64_t size = chosen ? strtoull(arguments[1], &end, 10) : 0;

    if (!chosen || end == arguments[1] || *end) {
        fprintf(stderr, "usage: %s [--every-edge] NAME SIZE%s\nnames:", argv[0], last_argument);
        for (size_t i = 0; i < EW_COUNT(workloads); i++)
            fprintf(stderr, " %s", workloads[i].name);
        fputc('\n', stderr);
        return 2;
    }
    return run(chosen, size, arguments[2], every_edge);
}

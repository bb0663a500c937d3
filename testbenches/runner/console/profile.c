/* Prints what a run cost, for --profile. */
#include "testbenches/runner/console/outputs.h"

#include <edgewise/profile.h>
#include <inttypes.h>

enum { ROWS = 15 };

static void print_processes(const ew_cost *costs, size_t count, FILE *stream)
{
    double total = 0;
    size_t rows = 0;

    for (size_t i = 0; i < count; i++)
        total += costs[i].seconds;
    fprintf(stream, "\n%12s %10s %6s  %s\n", "runs", "ms", "share", "process or check");
    for (size_t i = 0; i < count && rows < ROWS; i++) {
        if (costs[i].kind != EW_COST_PROCESS || !costs[i].count)
            continue;
        fprintf(stream, "%12" PRIu64 " %10.3f %5.1f%%  %s\n", costs[i].count,
                costs[i].seconds * 1e3, total > 0 ? 100 * costs[i].seconds / total : 0,
                costs[i].name);
        rows++;
    }
}

static void print_signals(const ew_cost *costs, size_t count, FILE *stream)
{
    size_t rows = 0;

    fprintf(stream, "\n%12s  %-28s %s\n", "changes", "signal", "took single edges because of");
    for (size_t i = 0; i < count && rows < ROWS; i++) {
        if (costs[i].kind != EW_COST_SIGNAL || !costs[i].count)
            continue;
        fprintf(stream, "%12" PRIu64 "  %-28s %s\n", costs[i].count, costs[i].name,
                costs[i].cause ? costs[i].cause : "-");
        rows++;
    }
}

void ew__print_profile(ew_sim *sim, FILE *stream)
{
    ew_statistics totals = ew_sim_statistics(sim);
    size_t count = 0;
    const ew_cost *costs = ew_profile(sim, &count);

    fprintf(stream,
            "\nProfile: %" PRIu64 " time steps, %" PRIu64 " runs of %zu processes, %" PRIu64
            " driver steps on %zu signals, %zu KiB\n",
            totals.time_steps, totals.activations, totals.processes, totals.driver_steps,
            totals.signals, totals.bytes / 1024);
    print_processes(costs, count, stream);
    print_signals(costs, count, stream);
}

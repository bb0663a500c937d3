/* Reads any bytes as a scenario, and runs the start of whatever is accepted. */
#include "testbenches/runner/scenario/bench.h"

#include <edgewise/models.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A board that names no file, so that the input can neither read nor write one. */
    const ew__options options = {.program = "fuzz", .board = "sync-timing", .duration = "3 lines"};
    ew_error error = {0};
    ew__document *scenario = ew__document_parse("fuzz.yaml", (const char *)data, size, &error);
    ew__run *run = scenario ? ew__run_open(&options, scenario, NULL, &error) : NULL;

    if (!run && (!error.status || !*error.message))
        abort();

    /* A scenario may rightly ask for more work than a fuzzer has time for. */
    for (ew_time step = EW_PS; run && step < 100 * EW_US; step *= 2)
        if (ew_sim_statistics(run->sim).time_steps > 2000 || ew_run(run->sim, step))
            break;
    if (run)
        ew_finish(run->sim);
    ew__run_free(run);
    return 0;
}

/* Reads a rules file, and runs what it asks for on a few clocks. */
#include "testbenches/runner/rules/rules.h"
#include "testbenches/runner/rules/set.h"

#include <edgewise/core.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void add_signals(ew_module *top)
{
    ew_signal *a = ew_bit_new(top, "A", EW_0);

    ew_oscillate(a, &(ew_clock){ew_every(100 * EW_NS), .high_parts = 4, .low_parts = 6});
    ew_delay(ew_bit_new(top, "B", EW_X), a, 30 * EW_NS);
    ew_clock_new(top, "C", ew_hz(33e6));
    ew_bit_new(top, "LOW", EW_0);
    ew_vector_new(top, "BUS", 4);
    ew_to_volts(ew_real_new(top, "VCC", 0), a, 0, 3.3);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ew__document *document = ew__document_parse("rules", (const char *)data, size, NULL);

    if (!document)
        return 0;

    const ew__node *root = ew__document_root(document);
    ew_sim *sim = ew_sim_new(NULL);
    add_signals(ew_top(sim));
    if (ew__document_expand(document, NULL, 0) && ew__scenario_rules_start(root, sim, NULL) &&
        ew__policy_read(root, sim, NULL)) {
        ew_run(sim, 400 * EW_NS);
        ew_finish(sim);
    }
    ew_sim_free(sim);
    ew__document_free(document);
    return 0;
}

/* A testbench whose runs pass, fail, warn, crash, hang or wait as its parameters say. */
#include <edgewise.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum { POLL_MICROSECONDS = 10000 };

static const ew_parameter parameters[] = {
    {"n", "0", "the run's number"},
    {"limit", "1000000", "a run fails if n is above this"},
    {"delay", "0ns", "a run also fails if this is above 12.345 ns"},
    {"label", "wire", "the name of the signal, which is otherwise unused"},
    {"warn", "-1", "the n that gives a warning"},
    {"crash", "-1", "the n that kills its process"},
    {"quit", "-1", "the n that exits"},
    {"hold", "-1", "the n that waits for as long as a file named `hold` exists"},
    {"trace", "0", "whether each run adds its n to a file named `trace`"},
};

static void misbehave(ew_bench *bench, int64_t number)
{
    FILE *trace = ew_bench_int(bench, "trace") ? fopen("trace", "a") : NULL;

    if (trace) {
        fprintf(trace, "%d %d\n", (int)number, (int)getpid());
        fclose(trace);
    }
    puts("a testbench's own output must not disturb a sweep");
    if (number == ew_bench_int(bench, "crash"))
        raise(SIGKILL);
    if (number == ew_bench_int(bench, "quit"))
        _exit(7);
    while (number == ew_bench_int(bench, "hold") && access("hold", F_OK) == 0)
        usleep(POLL_MICROSECONDS);
}

static void build(ew_bench *bench)
{
    const ew_time longest_delay = 12345 * EW_PS;
    ew_sim *sim = ew_bench_sim(bench);
    int64_t number = ew_bench_int(bench, "n");
    const ew_violation violation = {
        .signals = {ew_bit_new(ew_top(sim), ew_bench_text(bench, "label"), EW_0)}};
    ew_rule *limit = ew_rule_new(sim, &(ew_rule_info){.id = "bench.limit"});
    ew_rule *delay = ew_rule_new(sim, &(ew_rule_info){.id = "bench.delay"});
    ew_rule *doubt = ew_rule_new(sim, &(ew_rule_info){.id = "bench.doubt", .severity = EW_WARNING});

    misbehave(bench, number);
    if (ew_sim_status(sim) != EW_OK)
        return;
    ew_rule_evaluated(limit, 1);
    if (number > ew_bench_int(bench, "limit"))
        ew_rule_fail(limit, &violation, "%s is too high", ew_bench_text(bench, "label"));
    if (!ew_rule_allows(delay, ew_bench_time(bench, "delay"), 0, longest_delay))
        ew_rule_fail(delay, &violation, "the delay is too long");
    if (number == ew_bench_int(bench, "warn"))
        ew_rule_fail(doubt, &violation, "this one is doubtful");
    ew_measure(ew_measurement_new(sim, &(ew_measurement_info){.id = "bench.square", .unit = "V"}),
               (double)(number * number));
    ew_measure(ew_measurement_new(sim, &(ew_measurement_info){.id = "bench.seed"}),
               (double)ew_sim_get_options(sim)->seed);
}

int main(int argc, char **argv)
{
    const ew_testbench testbench = {.name = "bench",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .duration = "1 ns",
                                    .build = build};

    return ew_testbench_main(&testbench, argc, argv);
}

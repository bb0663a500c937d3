/* Measures how cost grows with the size of a model.
 *
 *   scaling KIND COUNT EVENTS
 *
 * Builds COUNT things of one kind, runs about EVENTS events, and prints the processor time for each
 * in nanoseconds, building aside, and the peak resident memory in KiB. */
#include "circuits.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

typedef struct bank {
    ew_signal **signals;
    uint32_t count;
} bank;

static void toggle_bank(ew_process *self, void *data)
{
    const bank *bits = data;

    (void)self;
    for (uint32_t i = 0; i < bits->count; i++)
        ew_write(bits->signals[i], ew_level(!ew_is_high(bits->signals[i])));
}

/* Bits that one method toggles at each fall of `clock`. */
static const bank *new_bank(ew_sim *sim, ew_signal *clock, uint32_t count)
{
    bank *bits = ew_alloc(sim, sizeof *bits);
    ew_signal **signals = ew_alloc(sim, count * sizeof(ew_signal *));

    if (!bits || !signals)
        return NULL;
    *bits = (bank){signals, count};
    for (uint32_t i = 0; i < count; i++)
        signals[i] = ew_bit_new(ew_top(sim), ew_format(sim, "d%u", i), EW_0);
    ew_method_on(ew_top(sim), "toggle", toggle_bank, bits, clock, EW_FALL);
    return bits;
}

static ew_signal *new_clock(ew_sim *sim)
{
    return ew_clock_new(ew_top(sim), "clk", ew_every(CYCLE));
}

static uint64_t run_signals(ew_sim *sim, uint32_t parts, uint64_t size)
{
    new_bank(sim, new_clock(sim), parts);
    return ew_run(sim, span(size, CYCLE));
}

static uint64_t run_checks(ew_sim *sim, uint32_t parts, uint64_t size)
{
    ew_signal *clock = new_clock(sim);
    const bank *bits = new_bank(sim, clock, parts);

    for (uint32_t i = 0; bits && i < parts; i++)
        ew_check_setup(ew_top(sim), ew_rise(clock), ew_change(bits->signals[i]), CYCLE / 4, NULL);
    return ew_run(sim, span(size, CYCLE));
}

static void follow_clock(ew_process *self, void *clock)
{
    for (;;)
        ew_wait_edges(self, clock, EW_RISE, 1);
}

static uint64_t run_threads(ew_sim *sim, uint32_t parts, uint64_t size)
{
    ew_signal *clock = new_clock(sim);

    for (uint32_t i = 0; i < parts; i++)
        ew_thread_new(ew_top(sim), "follower", follow_clock, clock);
    return ew_run(sim, span(size, CYCLE));
}

typedef struct kind {
    const char *name;
    workload *run;
    uint64_t size_per_event; /* how long a run gives each part one event, on average */
} kind;

static const kind kinds[] = {
    {"signals", run_signals, 1}, {"processes", run_pipeline, 1}, {"threads", run_threads, 1},
    {"events", run_timers, 524}, {"checks", run_checks, 1},      {"nets", run_gates, 1},
};

static void note_start(void *started)
{
    *(clock_t *)started = clock();
}

static int measure(const kind *chosen, uint32_t count, uint64_t rounds)
{
    ew_sim *sim = ew_sim_new(NULL);
    clock_t started = 0;
    struct rusage usage;

    ew_on_start(sim, note_start, &started);
    chosen->run(sim, count, rounds * chosen->size_per_event);

    double seconds = (double)(clock() - started) / CLOCKS_PER_SEC;
    ew_status status = ew_finish(sim);

    getrusage(RUSAGE_SELF, &usage);
    if (status == EW_OK)
        printf("%.3f %ld\n", seconds * 1e9 / (double)(rounds * count), usage.ru_maxrss);
    else
        fprintf(stderr, "scaling: %s\n", ew_sim_message(sim));
    ew_sim_free(sim);
    return status == EW_OK ? 0 : 2;
}

int main(int argc, char **argv)
{
    uint32_t count = argc == 4 ? (uint32_t)strtoul(argv[2], NULL, 10) : 0;
    uint64_t events = count ? strtoull(argv[3], NULL, 10) : 0;

    for (size_t i = 0; events && i < EW_COUNT(kinds); i++)
        if (strcmp(kinds[i].name, argv[1]) == 0)
            return measure(&kinds[i], count, (events + count - 1) / count);
    fputs("usage: scaling signals|processes|threads|events|checks|nets COUNT EVENTS\n", stderr);
    return 2;
}

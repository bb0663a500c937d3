/* The bench for the tests of the LZ92E60 and LZ93N61. */
#include "testbenches/tests/models/sync_bench.h"

#include <string.h>

static const ew_time oscillator_start = 10 * EW_NS;

static void record(ew_process *self, void *data)
{
    probe *trace = data;
    ew_sim *sim = ew_process_sim(self);
    ew_logic level = ew_read(trace->signal);

    if (trace->count > 0 && trace->changes[trace->count - 1].level == level)
        return;
    if (ew_reserve(sim, &trace->changes, &trace->capacity, trace->count + 1, sizeof(change)))
        trace->changes[trace->count++] = (change){ew_now(sim), level};
}

probe *probe_new(ew_signal *signal)
{
    ck_assert_ptr_nonnull(signal);

    ew_sim *sim = ew_signal_sim(signal);
    probe *trace = ew_alloc(sim, sizeof *trace);

    trace->signal = signal;
    ew_sensitive(ew_process_new(ew_top(sim), "probe", record, trace,
                                &(ew_process_options){.postponed = true}),
                 signal, EW_CHANGE);
    return trace;
}

/* The first true change at or after a time. */
static size_t search(const probe *trace, ew_time time)
{
    size_t low = 1;
    size_t high = trace->count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (trace->changes[middle].time < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ew_logic level_at(const probe *trace, ew_time time)
{
    return trace->changes[search(trace, time + 1) - 1].level;
}

ew_time next_edge(const probe *trace, ew_logic level, ew_time from)
{
    for (size_t i = search(trace, from); i < trace->count; i++) {
        if (trace->changes[i].level == level)
            return trace->changes[i].time;
    }
    return EW_NEVER;
}

ew_time last_edge(const probe *trace, ew_logic level, ew_time to)
{
    for (size_t i = search(trace, to) - 1; i > 0; i--) {
        if (trace->changes[i].level == level)
            return trace->changes[i].time;
    }
    return EW_NEVER;
}

size_t count_edges(const probe *trace, ew_logic level, ew_time from, ew_time to)
{
    size_t count = 0;

    for (size_t i = search(trace, from); i < trace->count && trace->changes[i].time < to; i++)
        count += trace->changes[i].level == level;
    return count;
}

static ew_input_use take_over_cki(void *data, const char *input)
{
    (void)data;
    return strcmp(input, "CKI") == 0 ? EW_DRIVEN : EW_NOT_DRIVEN;
}

bench bench_new(const bench_options *options)
{
    ew_assignment settings[] = {{"standard", options->pal ? "pal" : "ntsc", NULL},
                                options->setting};
    bool own_clock = options->own_clock || options->ckm1;
    bench test = {
        .sim = ew_sim_new(&(ew_sim_options){.every_edge = options->every_edge}),
        .tv = options->pal ? ew_tv_pal() : ew_tv_ntsc(),
        .line_clocks = (options->pal ? 206U : 202U) * (options->ckm1 ? 4U : 3U),
    };

    test.clki = ew_frequency_scale(test.tv->line_rate, test.line_clocks, 1);
    test.board = ew_board_new(test.sim, ew_sync_timing_board(),
                              &(ew_board_options){.settings = settings,
                                                  .setting_count = options->setting.key ? 2 : 1,
                                                  .faults = &options->fault,
                                                  .fault_count = options->fault.net ? 1 : 0,
                                                  .input_use = own_clock ? take_over_cki : NULL});
    ck_assert_msg(ew_sim_status(test.sim) == EW_OK, "%s", ew_sim_message(test.sim));
    if (options->ckm1) {
        tie(&test, "CKM1", EW_1);
        ew_oscillate(ew_board_input(test.board, "CKI"),
                     &(ew_clock){.frequency = ew_frequency_scale(test.clki, 2, 1),
                                 .delay = oscillator_start});
    }
    return test;
}

probe *bench_probe(const bench *test, const char *net)
{
    return probe_new(ew_board_net(test->board, net));
}

ew_time time_of(const bench *test, unsigned line, unsigned clocks)
{
    return oscillator_start +
           ew_cycles(test->clki, (uint64_t)(line - 1) * test->line_clocks + clocks);
}

typedef struct timed_write {
    ew_signal *signal;
    ew_time time;
    unsigned deltas;
    ew_logic level;
} timed_write;

static void write_when_due(ew_process *self, void *data)
{
    timed_write *write = data;
    ew_time now = ew_now(ew_process_sim(self));

    if (now < write->time) {
        ew_next_time(self, write->time - now);
    } else if (write->deltas > 0) {
        write->deltas--;
        ew_next_time(self, 0);
    } else {
        ew_write(write->signal, write->level);
    }
}

void write_at(ew_signal *signal, ew_time time, unsigned deltas, ew_logic level)
{
    ew_sim *sim = ew_signal_sim(signal);
    timed_write *write = ew_alloc(sim, sizeof *write);

    *write = (timed_write){signal, time, deltas, level};
    ew_allow_many_writers(signal);
    ew_method_new(ew_top(sim), "write", write_when_due, write);
}

void tie(const bench *test, const char *input, ew_logic level)
{
    ck_assert_int_eq(ew_init(ew_board_input(test->board, input), level), EW_OK);
}

void set_at(const bench *test, const char *input, ew_time time, ew_logic level)
{
    write_at(ew_board_input(test->board, input), time, 0, level);
}

void pulse_low(const bench *test, const char *input, ew_time from, ew_time to)
{
    set_at(test, input, from, EW_0);
    set_at(test, input, to, EW_1);
}

void run_to_line(const bench *test, unsigned line)
{
    ew_run_until(test->sim, time_of(test, line, 1));
    ck_assert_msg(ew_finish(test->sim) == EW_OK, "%s", ew_sim_message(test->sim));
}

ew_tally tally_of(ew_sim *sim, const char *rule)
{
    ck_assert_msg(ew_rule_find(sim, rule) != NULL, "there is no rule %s", rule);
    return ew_rule_get_tally(ew_rule_find(sim, rule));
}

const ew_violation *first_violation(ew_sim *sim, const char *rule)
{
    for (size_t i = 0; i < ew_violation_count(sim); i++) {
        if (ew_violation_at(sim, i)->rule == ew_rule_find(sim, rule))
            return ew_violation_at(sim, i);
    }
    ck_abort_msg("%s has no violation", rule);
    return NULL;
}

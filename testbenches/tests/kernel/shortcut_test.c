/* The scheduler's short cuts, prepared lists and lone changes, must not show. Profiling turns them
 * off and keeps the order, so seeded random programs are compared with and without it. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <inttypes.h>

enum { CLOCKS = 2, METHODS = 12, PROGRAMS = 2000 };

typedef struct program {
    ew_signal *clocks[CLOCKS];
    ew_process *methods[METHODS];
    uint64_t random;
    uint64_t history;
} program;

static void disturb(program *self, ew_process *running)
{
    ew_process *other = self->methods[ew_random(&self->random) % METHODS];
    ew_signal *clock = self->clocks[ew_random(&self->random) % CLOCKS];

    switch (ew_random(&self->random) % 100) {
    case 0:
        ew_suspend(other);
        break;
    case 1:
        ew_disable(other);
        break;
    case 2:
        ew_kill(other);
        break;
    case 3:
        ew_reset(other);
        break;
    case 4:
        ew_next_time(running, 15);
        break;
    case 5:
        ew_sensitive(other, clock, EW_RISE);
        break;
    case 6:
        ew_async_reset(other, clock, EW_0);
        break;
    default:
        ew_resume(other);
        ew_enable(other);
    }
}

static void act(ew_process *running, void *data)
{
    program *self = data;
    uint64_t seen = self->history ^ ew_now(ew_process_sim(running));

    for (size_t i = 0; i < METHODS; i++)
        seen += self->methods[i] == running ? i << 32 : 0;
    self->history = ew_random(&seen);
    disturb(self, running);
}

static uint64_t history_of(uint64_t seed, bool profile)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.profile = profile});
    program self = {.random = seed};

    for (size_t i = 0; i < CLOCKS; i++)
        self.clocks[i] = ew_clock_new(ew_top(sim), NULL, ew_every(10 * (i + 1)));
    for (size_t i = 0; i < METHODS; i++)
        self.methods[i] =
            ew_method_on(ew_top(sim), "act", act, &self, self.clocks[i % CLOCKS], EW_RISE);

    ew_status status = ew_run(sim, 100);

    ew_sim_free(sim);
    return self.history + status;
}

START_TEST(prepared_lists_keep_the_order_whatever_disturbs_them)
{
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++)
        if (history_of(seed, false) != history_of(seed, true))
            ck_abort_msg("the histories of seed %" PRIu64 " differ", seed);
    ck_assert_uint_ne(history_of(1, false), history_of(2, false));
}
END_TEST

typedef struct chain {
    ew_signal *words[METHODS];
    ew_process *methods[METHODS];
    ew_event *event;
    ew_fifo *fifo;
    uint64_t random;
    uint64_t history;
} chain;

static void note(ew_process *running, void *data)
{
    chain *self = data;
    ew_sim *sim = ew_process_sim(running);
    uint64_t seen = self->history ^ ew_now(sim) ^ ew_delta(sim) << 16 ^ ew_delta_count(sim) << 32;

    for (size_t i = 0; i < METHODS; i++)
        seen = seen * 31 + ew_read_int(self->words[i]) + ew_edges(self->words[i], EW_CHANGE) +
               ew_had_edge(self->words[i], EW_CHANGE);
    self->history = ew_random(&seen);
}

static void pass_on(ew_process *running, void *data)
{
    chain *self = data;
    ew_process *other = self->methods[ew_random(&self->random) % METHODS];
    char item = 0;

    note(running, self);
    for (size_t i = 0; i < METHODS; i++)
        if (self->methods[i] == running)
            ew_write_int(self->words[i], ew_random(&self->random) % 16);
    switch (ew_random(&self->random) % 40) {
    case 0:
        ew_notify(self->event);
        break;
    case 1:
        ew_notify_after(self->event, 0);
        break;
    case 2:
        ew_fifo_try_write(self->fifo, &item);
        break;
    case 3:
        ew_pause(ew_process_sim(running));
        break;
    case 4:
        ew_suspend(other);
        break;
    case 5:
        ew_next_edges(running, self->words[self->random % METHODS], EW_CHANGE, 1);
        break;
    default:
        ew_resume(other);
    }
}

static uint64_t chain_history(uint64_t seed, bool profile)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.profile = profile});
    ew_signal *input = ew_clock_new(ew_top(sim), NULL, ew_every(10));
    chain self = {.event = ew_event_new(sim), .fifo = ew_fifo_new(sim, 100, 1), .random = seed};
    ew_process *bystander = ew_method_new(ew_top(sim), "note", note, &self);

    ew_sensitive_event(bystander, self.event);
    ew_sensitive_event(bystander, ew_fifo_written_event(self.fifo));
    for (size_t i = 0; i < METHODS; i++) {
        self.methods[i] = ew_method_on(ew_top(sim), "pass", pass_on, &self, input, EW_CHANGE);
        input = self.words[i] = ew_int_new(ew_top(sim), NULL, 4, 0);
    }
    for (int runs = 0; runs < 4; runs++) {
        ck_assert_int_eq(ew_run(sim, 20), EW_OK);
        note(bystander, &self);
    }
    self.history += ew_sim_statistics(sim).activations;
    ew_sim_free(sim);
    return self.history;
}

START_TEST(lone_changes_keep_their_deltas_whatever_else_a_method_does)
{
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++)
        if (chain_history(seed, false) != chain_history(seed, true))
            ck_abort_msg("the histories of seed %" PRIu64 " differ", seed);
    ck_assert_uint_ne(chain_history(1, false), chain_history(2, false));
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("shortcuts");

    tcase_add_test(tests, prepared_lists_keep_the_order_whatever_disturbs_them);
    tcase_add_test(tests, lone_changes_keep_their_deltas_whatever_else_a_method_does);
    return run_suite("shortcuts", tests);
}

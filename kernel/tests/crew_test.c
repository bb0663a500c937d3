/* Running an edge's listeners as one prepared list must not show. Profiling turns that off and
 * keeps the order, so seeded random programs are compared with and without it. */
#include "kernel/tests/suite.h"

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

int main(void)
{
    TCase *tests = tcase_create("crews");

    tcase_add_test(tests, prepared_lists_keep_the_order_whatever_disturbs_them);
    return run_suite("crews", tests);
}

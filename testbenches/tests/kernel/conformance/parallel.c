/* Simulations on different system threads share nothing. */
#include "sampler.h"
#include "stage.h"

#include <pthread.h>

enum { WORKERS = 4, ROUNDS = 3, CYCLES = 300 };

typedef struct job {
    uint64_t seed;
    uint64_t digests[ROUNDS];
    int failures;
} job;

static void *work(void *data)
{
    job *own = data;

    for (int round = 0; round < ROUNDS; round++) {
        ew_sim *model = ew_sim_new(&(ew_sim_options){.seed = own->seed});

        own->failures += run_sampler(model, CYCLES, &own->digests[round]) != EW_OK;
        ew_sim_free(model);
    }
    return NULL;
}

START_TEST(simulations_side_by_side_give_what_they_give_alone)
{
    job together[WORKERS];
    pthread_t workers[WORKERS];

    for (unsigned i = 0; i < WORKERS; i++) {
        together[i] = (job){.seed = i};
        ck_assert_int_eq(pthread_create(&workers[i], NULL, work, &together[i]), 0);
    }
    for (unsigned i = 0; i < WORKERS; i++) {
        job alone = {.seed = i};

        work(&alone);
        pthread_join(workers[i], NULL);
        ck_assert_int_eq(alone.failures + together[i].failures, 0);
        ck_assert_mem_eq(alone.digests, together[i].digests, sizeof alone.digests);
    }
    ck_assert_uint_ne(together[0].digests[0], together[1].digests[0]);
}

BODY(tick_for_ever)
{
    for (;;) {
        ew_wait_time(self, 7 * EW_NS);
        note("tick");
    }
}

static void *run_10_ns(void *unused)
{
    ew_run(sim, 10 * EW_NS);
    return unused;
}

START_TEST(a_simulation_may_move_between_system_threads)
{
    pthread_t worker;

    ew_thread_new(top, "ticker", tick_for_ever, NULL);
    run_10_ns(NULL);
    ck_assert_int_eq(pthread_create(&worker, NULL, run_10_ns, NULL), 0);
    pthread_join(worker, NULL);
    run_10_ns(NULL);
    expect_notes("tick@7.0 tick@14.0 tick@21.0 tick@28.0");
}

void add_parallel_tests(TCase *tests)
{
    tcase_add_test(tests, simulations_side_by_side_give_what_they_give_alone);
    tcase_add_test(tests, a_simulation_may_move_between_system_threads);
}

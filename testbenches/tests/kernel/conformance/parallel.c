/* Simulations on different system threads share nothing, and other threads reach one only through
 * a remote. */
#include "sampler.h"
#include "stage.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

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

enum { SENT = 2000 };

static atomic_uint sent;

static void show_sent(void *signal)
{
    ew_write_int(signal, sent);
}

static void *send_all(void *remote)
{
    while (sent < SENT) {
        sent++;
        ew_remote_request_update(remote);
    }
    ew_remote_close(remote);
    return NULL;
}

START_TEST(a_simulation_waits_for_a_remote_and_sees_its_last_request)
{
    pthread_t sender;

    sent = 0;
    ck_assert_int_eq(pthread_create(&sender, NULL, send_all, ew_remote_new(sim, show_sent, word)),
                     0);
    do
        run_out();
    while (ew_await_remotes(sim));
    pthread_join(sender, NULL);
    ck_assert_uint_eq(ew_read_int(word), SENT);
}

BODY(stop_run)
{
    ew_stop(sim);
}

static void *notify_once_running(void *remote)
{
    while (!sent)
        sched_yield();
    ew_remote_notify(remote, 3 * EW_NS);
    return NULL;
}

BODY(say_running)
{
    sent = 1;
    sched_yield(); /* under Valgrind, the sender might otherwise starve */
}

START_TEST(a_notification_reaches_a_run_that_is_under_way)
{
    ew_remote *remote = ew_remote_new(sim, NULL, NULL);
    pthread_t sender;

    sent = 0;
    ew_method_on(top, "busy", say_running, NULL, new_clock(10), EW_RISE);
    ew_sensitive_event(
        ew_process_new(top, "stop", stop_run, NULL, &(ew_process_options){.no_initial_run = true}),
        ew_remote_event(remote));
    ck_assert_int_eq(pthread_create(&sender, NULL, notify_once_running, remote), 0);
    run_out();
    pthread_join(sender, NULL);
    ck_assert_uint_eq(ew_now(sim) % (10 * EW_NS), 3 * EW_NS);
    ck_assert(!ew_await_remotes(sim));
}

START_TEST(notifications_merge_and_none_may_follow_closing)
{
    ew_remote *remote = ew_remote_new(sim, NULL, NULL);

    listen_to("heard", ew_remote_event(remote));
    ew_remote_notify(remote, 5 * EW_NS);
    ew_remote_notify(remote, 2 * EW_NS);
    ew_remote_notify(remote, 7 * EW_NS);
    ew_remote_close(remote);
    run_out();
    expect_notes("heard@2.0");
    ck_assert(!ew_await_remotes(sim));
    ew_remote_notify(remote, 0);
    ew_run(sim, EW_NS);
    expect_error(EW_ERR_STATE, "used after ew_remote_close()");
}

void add_parallel_tests(TCase *tests)
{
    tcase_add_test(tests, a_simulation_waits_for_a_remote_and_sees_its_last_request);
    tcase_add_test(tests, a_notification_reaches_a_run_that_is_under_way);
    tcase_add_test(tests, notifications_merge_and_none_may_follow_closing);
    tcase_add_test(tests, simulations_side_by_side_give_what_they_give_alone);
    tcase_add_test(tests, a_simulation_may_move_between_system_threads);
}

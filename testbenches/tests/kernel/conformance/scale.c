/* Large models work. What they cost is measured by scripts/bench. */
#include "stage.h"

enum { METHODS = 100000, THREADS = 10000 };

BODY(add_one_to_the_next)
{
    ew_signal **pair = data;

    ew_write_int(pair[1], ew_read_int(pair[0]) + 1);
}

START_TEST(a_hundred_thousand_methods_ripple)
{
    ew_signal **chain = ew_alloc(sim, (METHODS + 1) * sizeof(ew_signal *));

    chain[0] = word;
    for (unsigned i = 0; i < METHODS; i++) {
        chain[i + 1] = ew_int_new(top, ew_format(sim, "s%u", i), 32, 0);
        ew_method_on(top, "adder", add_one_to_the_next, &chain[i], chain[i], EW_CHANGE);
    }
    ew_write_int(word, 5);
    run_out();
    ck_assert_uint_eq(ew_read_int(ew_signal_find(sim, "s99999")), 5 + METHODS);
}

BODY(wait_on_everything_once)
{
    unsigned *runs = data;

    if (++*runs <= METHODS)
        ew_next(self, &(ew_trigger){.events = &event_a,
                                    .event_count = 1,
                                    .signal = bit,
                                    .edge = EW_RISE,
                                    .count = 1 + *runs % 5,
                                    .timeout = *runs * 7919U % METHODS * EW_PS + EW_PS});
}

START_TEST(a_hundred_thousand_methods_wait_on_the_same_things)
{
    unsigned runs = 0;

    for (unsigned i = 0; i < METHODS; i++)
        ew_method_new(top, "waiter", wait_on_everything_once, &runs);
    ew_oscillate(bit, &(ew_clock){.frequency = ew_every(20 * EW_NS), .delay = EW_NS});
    ew_notify_after(event_a, 70 * EW_NS);
    run_to(200);
    ck_assert_uint_eq(runs, 2 * METHODS);
}

BODY(pass_the_token)
{
    ew_fifo **pair = data;

    for (;;) {
        unsigned token;

        ew_fifo_read(pair[0], self, &token);
        token++;
        ew_fifo_write(pair[1], self, &token);
    }
}

START_TEST(ten_thousand_threads_pass_a_token)
{
    ew_fifo **links = ew_alloc(sim, (THREADS + 1) * sizeof(ew_fifo *));
    unsigned token = 0;

    for (unsigned i = 0; i <= THREADS; i++)
        links[i] = ew_fifo_new(sim, 1, sizeof token);
    for (unsigned i = 0; i < THREADS; i++)
        ew_thread_new(top, "relay", pass_the_token, &links[i]);
    ck_assert(ew_fifo_try_write(links[0], &token));
    run_out();
    ck_assert(ew_fifo_try_read(links[THREADS], &token));
    ck_assert_uint_eq(token, THREADS);
}

void add_scale_tests(TCase *tests)
{
    tcase_add_test(tests, a_hundred_thousand_methods_ripple);
    tcase_add_test(tests, a_hundred_thousand_methods_wait_on_the_same_things);
    tcase_add_test(tests, ten_thousand_threads_pass_a_token);
}

/* Memory: each allocation may fail, everything is freed, and a steady run needs no more. */
#include "sampler.h"
#include "stage.h"

#include <stdlib.h>

enum { CYCLES = 40 };

typedef struct ledger {
    size_t requests;
    size_t first_refused, last_refused; /* counted from 1 */
    size_t blocks;
} ledger;

static void *allocate(void *context, void *block, size_t size)
{
    ledger *book = context;

    if (size == 0) {
        book->blocks -= block != NULL;
        free(block);
        return NULL;
    }
    book->requests++;
    if (book->requests >= book->first_refused && book->requests <= book->last_refused)
        return NULL;
    book->blocks += block == NULL;
    return realloc(block, size);
}

static ew_status run_with(ledger *book, bool every_edge, unsigned cycles)
{
    ew_sim *own = ew_sim_new(&(ew_sim_options){
        .every_edge = every_edge, .allocator = allocate, .allocator_context = book});
    uint64_t digest;
    ew_status status = run_sampler(own, cycles, &digest);

    ck_assert(status == EW_OK || ew_sim_message(own)[0] != '\0');
    ew_sim_free(own);
    ck_assert_msg(book->blocks == 0, "refusing request %zu leaks", book->first_refused);
    return status;
}

static void refuse_each_request(bool every_edge, bool and_the_rest)
{
    ledger whole = {0};

    ck_assert_int_eq(run_with(&whole, every_edge, CYCLES), EW_OK);
    ck_assert_uint_gt(whole.requests, 20);
    for (size_t n = 1; n <= whole.requests; n++) {
        ledger book = {.first_refused = n, .last_refused = and_the_rest ? SIZE_MAX : n};
        ew_status status = run_with(&book, every_edge, CYCLES);

        ck_assert_msg(status == EW_ERR_MEMORY, "refusing request %zu of %zu gives \"%s\"", n,
                      whole.requests, ew_status_text(status));
    }
}

START_TEST(any_one_allocation_may_fail)
{
    refuse_each_request(false, false);
    refuse_each_request(true, false);
}

START_TEST(memory_may_run_out_for_good_at_any_point)
{
    refuse_each_request(false, true);
    refuse_each_request(true, true);
}

BODY(tick)
{
    ew_write_int(word, ew_read_int(word) + 1);
    ew_notify_after(event_a, 900 * EW_NS);
    ew_cancel(event_a);
    ew_notify_after(event_b, 3 * EW_NS);
}

BODY(wait_with_a_timeout_that_never_comes)
{
    ew_event *events[] = {event_a, event_b};

    for (;;)
        ew_wait(self, &(ew_trigger){.events = events, .event_count = 2, .timeout = EW_SEC});
}

START_TEST(a_steady_run_allocates_nothing)
{
    ledger book = {0};

    open_stage(&(ew_sim_options){.allocator = allocate, .allocator_context = &book});
    ew_method_on(top, "tick", tick, NULL, new_clock(10), EW_RISE);
    ew_thread_new(top, "waiter", wait_with_a_timeout_that_never_comes, NULL);
    run_to(100000);

    size_t warmed_up = book.requests;

    run_to(1000000);
    ck_assert_uint_eq(ew_read_int(word), 100000);
    ck_assert_uint_eq(book.requests, warmed_up);
    close_stage();
}

START_TEST(a_growing_array_keeps_its_items_and_refuses_an_impossible_size)
{
    unsigned *items = NULL;
    size_t capacity = 0;

    for (unsigned i = 0; i < 100; i++) {
        ck_assert(ew_reserve(sim, &items, &capacity, i + 1, sizeof *items));
        ck_assert_uint_eq(items[i], 0);
        items[i] = i;
    }
    ck_assert(!ew_reserve(sim, &items, &capacity, SIZE_MAX / 2, sizeof *items));
    ck_assert_int_eq(ew_sim_status(sim), EW_ERR_MEMORY);
    ck_assert_uint_eq(items[99] + items[1], 100);
    ck_assert_ptr_null(ew_alloc(sim, SIZE_MAX - 8));
}

void add_allocation_tests(TCase *tests)
{
    tcase_add_test(tests, any_one_allocation_may_fail);
    tcase_add_test(tests, memory_may_run_out_for_good_at_any_point);
    tcase_add_test(tests, a_steady_run_allocates_nothing);
    tcase_add_test(tests, a_growing_array_keeps_its_items_and_refuses_an_impossible_size);
}

/* FIFOs, mutexes, semaphores, event queues and users' own channels. */
#include "stage.h"

enum { ITEMS = 50, LARGEST_ITEM = 40 };

typedef struct link_ends {
    ew_fifo *fifo;
    size_t item_size;
    unsigned received;
} link_ends;

BODY(send_items)
{
    const link_ends *link = data;
    unsigned char item[LARGEST_ITEM];

    for (int i = 0; i < ITEMS; i++) {
        memset(item, i, sizeof item);
        ew_fifo_write(link->fifo, self, item);
    }
}

BODY(receive_items)
{
    link_ends *link = data;

    for (;; link->received++) {
        unsigned char item[LARGEST_ITEM + 1] = {0};

        ew_fifo_read(link->fifo, self, item);
        ck_assert_uint_eq(item[0], link->received);
        ck_assert_uint_eq(item[link->item_size - 1], link->received);
        ck_assert_uint_eq(item[link->item_size], 0);
        if (link->received % 7 == 0)
            ew_wait_time(self, EW_NS);
    }
}

START_TEST(a_fifo_keeps_order_at_any_depth_and_item_size)
{
    static const size_t sizes[] = {1, 3, 4, 8, LARGEST_ITEM};
    link_ends links[EW_COUNT(sizes)];

    for (size_t i = 0; i < EW_COUNT(sizes); i++) {
        links[i] = (link_ends){ew_fifo_new(sim, i + 1, sizes[i]), sizes[i], 0};
        ew_thread_new(top, "sender", send_items, &links[i]);
        ew_thread_new(top, "receiver", receive_items, &links[i]);
    }
    run_out();
    for (size_t i = 0; i < EW_COUNT(sizes); i++)
        ck_assert_uint_eq(links[i].received, ITEMS);
}

BODY(note_levels)
{
    char item = 0;

    ew_fifo_write(data, self, &item);
    ew_fifo_write(data, self, &item);
    for (int i = 0; i < 3; i++) {
        if (i == 1)
            ew_fifo_read(data, self, &item);
        note("%zu+%zu", ew_fifo_available(data), ew_fifo_room(data));
        ew_wait_time(self, EW_NS);
    }
}

START_TEST(a_fifo_reports_its_levels_and_events)
{
    ew_fifo *fifo = ew_fifo_new(sim, 3, 1);

    ew_thread_new(top, "user", note_levels, fifo);
    listen_to("written", ew_fifo_written_event(fifo));
    listen_to("read", ew_fifo_read_event(fifo));
    run_out();
    expect_notes("0+1@0.0 written@0.1 1+1@1.0 read@1.1 1+2@2.0");
}

START_TEST(an_item_written_between_runs_is_activity)
{
    ew_fifo *fifo = ew_fifo_new(sim, 1, 1);

    run_out();
    ck_assert(!ew_is_active(sim));
    ck_assert(ew_fifo_try_write(fifo, "a"));
    ck_assert(ew_is_active(sim));
    run_out();
    ck_assert_uint_eq(ew_fifo_available(fifo), 1);
}

BODY(take_one)
{
    char item;

    ew_fifo_read(data, self, &item);
    note("%c", item);
}

BODY(give_one)
{
    ck_assert(ew_fifo_try_write(data, ew_now(sim) == EW_NS ? "a" : "b"));
}

START_TEST(each_item_goes_to_one_of_several_readers)
{
    ew_fifo *fifo = ew_fifo_new(sim, 2, 1);

    for (int i = 0; i < 3; i++)
        ew_thread_new(top, "reader", take_one, fifo);
    at(1, give_one, fifo);
    at(2, give_one, fifo);
    run_out();
    expect_notes("a@1.1 b@2.1");
}

START_TEST(a_fifo_of_an_impossible_size_is_an_error)
{
    ck_assert_ptr_null(ew_fifo_new(sim, 0, 1));
    ck_assert_int_eq(ew_sim_status(sim), EW_ERR_ARGUMENT);
    open_stage(NULL);
    ck_assert_ptr_null(ew_fifo_new(sim, SIZE_MAX / 4 + 2, 4));
    ck_assert_int_ne(ew_sim_status(sim), EW_OK);
}

START_TEST(a_method_that_would_block_is_an_error)
{
    ew_method_new(top, "hasty", take_one, ew_fifo_new(sim, 1, 1));
    ew_run(sim, EW_NS);
    expect_error(EW_ERR_STATE, "hasty");
}

BODY(lock_twice)
{
    ew_mutex_lock(data, self);
    ew_mutex_lock(data, self);
    ck_assert(ew_mutex_try_lock(data, self));
    ew_wait_time(self, 2 * EW_NS);
    ck_assert(ew_mutex_unlock(data, self));
    ck_assert(!ew_mutex_unlock(data, self));
}

BODY(try_the_mutex)
{
    bool unlocked = ew_mutex_unlock(data, self);

    note("%d%d", unlocked, ew_mutex_try_lock(data, self));
}

START_TEST(only_its_holder_unlocks_a_mutex)
{
    ew_mutex *mutex = ew_mutex_new(sim);

    ew_thread_new(top, "holder", lock_twice, mutex);
    at(1, try_the_mutex, mutex);
    at(3, try_the_mutex, mutex);
    run_out();
    expect_notes("00@1.0 01@3.0");
}

BODY(hold_a_permit)
{
    ew_semaphore_wait(data, self);
    note("in");
    ew_wait_time(self, 4 * EW_NS);
    ew_semaphore_post(data);
}

START_TEST(a_semaphore_admits_as_many_as_its_value)
{
    ew_semaphore *permits = ew_semaphore_new(sim, 2);

    for (int i = 0; i < 5; i++)
        ew_thread_new(top, "user", hold_a_permit, permits);
    run_to(1);
    ck_assert(!ew_semaphore_try_wait(permits));
    run_out();
    expect_notes("in@0.0 in@0.0 in@4.0 in@4.0 in@8.0");
    ck_assert(ew_semaphore_try_wait(permits));
    ck_assert_uint_eq(ew_semaphore_value(permits), 1);
}

BODY(cancel_and_queue_anew)
{
    ew_event_queue_cancel(data);
    ew_event_queue_notify(data, 0);
    ew_event_queue_notify(data, 0);
    ew_event_queue_notify(data, 4 * EW_NS);
}

START_TEST(cancelling_an_event_queue_drops_all_that_it_holds)
{
    ew_event_queue *queue = ew_event_queue_new(sim);

    listen_to("q", ew_event_queue_event(queue));
    for (unsigned ns = 40; ns > 0; ns -= 2)
        ew_event_queue_notify(queue, ns * EW_NS);
    at(5, cancel_and_queue_anew, queue);
    run_out();
    expect_notes("q@2.0 q@4.0 q@5.1 q@5.2 q@9.0");
    ck_assert_uint_eq(ew_now(sim), 9 * EW_NS);
}

/* A channel that sums what it is given in each delta. */
typedef struct adder {
    ew_channel *channel;
    unsigned pending, updates;
} adder;

static void update_adder(void *data)
{
    adder *sum = data;

    ew_write_int(word, sum->pending);
    ew_notify_after(event_a, 0);
    sum->pending = 0;
    sum->updates++;
}

BODY(add_seven)
{
    adder *sum = data;

    sum->pending += 7;
    ew_request_update(sum->channel);
}

START_TEST(a_user_s_channel_updates_once_in_each_delta_that_asks)
{
    adder sum = {0};

    sum.channel = ew_channel_new(sim, update_adder, &sum);
    at(1, add_seven, &sum);
    at(1, add_seven, &sum);
    at(3, add_seven, &sum);
    listen_to("event", event_a);
    watch("signal", word, EW_CHANGE);
    run_to(2);
    ck_assert_uint_eq(ew_read_int(word), 14);
    run_out();
    ck_assert_uint_eq(sum.updates, 2);
    expect_notes("event@1.1 signal@1.1 event@3.1 signal@3.1");
}

void add_channel_tests(TCase *tests)
{
    tcase_add_test(tests, a_fifo_keeps_order_at_any_depth_and_item_size);
    tcase_add_test(tests, a_fifo_reports_its_levels_and_events);
    tcase_add_test(tests, an_item_written_between_runs_is_activity);
    tcase_add_test(tests, each_item_goes_to_one_of_several_readers);
    tcase_add_test(tests, a_fifo_of_an_impossible_size_is_an_error);
    tcase_add_test(tests, a_method_that_would_block_is_an_error);
    tcase_add_test(tests, only_its_holder_unlocks_a_mutex);
    tcase_add_test(tests, a_semaphore_admits_as_many_as_its_value);
    tcase_add_test(tests, cancelling_an_event_queue_drops_all_that_it_holds);
    tcase_add_test(tests, a_user_s_channel_updates_once_in_each_delta_that_asks);
}

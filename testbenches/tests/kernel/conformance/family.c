/* The tree of processes, reset events, and resets that are switched on and off. */
#include "stage.h"

static void note_end(void *process)
{
    note("%s-ended", ew_process_name(process));
}

/* Makes a thread for each letter in `data` but the first, each the child of the one before. */
BODY(beget)
{
    const char *rest = (const char *)data + 1;

    ew_push_cleanup(self, note_end, self);
    if (*rest)
        ew_thread_new(top, (char[]){*rest, 0}, beget, (char *)data + 1);
    ew_wait(self, NULL);
}

static char line[] = "abc";

START_TEST(a_process_knows_its_parent_and_children)
{
    ew_process *a = ew_thread_new(top, "a", beget, line);

    run_out();

    ew_process *b = ew_process_first_child(a);

    ck_assert_ptr_null(ew_process_parent(a));
    ck_assert_ptr_eq(ew_process_parent(b), a);
    ck_assert_ptr_null(ew_process_next_sibling(b));
    ck_assert_str_eq(ew_process_name(ew_process_first_child(b)), "c");
    ck_assert_ptr_null(ew_process_first_child(ew_process_first_child(b)));
}

BODY(make_several)
{
    ew_method_new(top, "first", note_name, NULL);
    ew_process_new(top, "monitor", note_name, NULL, &(ew_process_options){.postponed = true});
    ew_event_queue_new(sim);
    ew_method_new(top, "second", note_name, NULL);
}

START_TEST(children_are_in_order_and_leave_out_monitors_and_channels)
{
    ew_process *parent = ew_thread_new(top, "parent", make_several, NULL);

    run_out();

    ew_process *first = ew_process_first_child(parent);
    ew_process *second = ew_process_next_sibling(first);

    ck_assert_str_eq(ew_process_name(first), "first");
    ck_assert_str_eq(ew_process_name(second), "second");
    ck_assert_ptr_null(ew_process_next_sibling(second));
}

BODY(kill_branch)
{
    ew_with_descendants(data, ew_kill);
    note("killed");
}

START_TEST(descendants_are_killed_before_their_parents)
{
    at(1, kill_branch, ew_thread_new(top, "a", beget, line));
    run_out();
    expect_notes_in_order("c-ended@1.0 b-ended@1.0 a-ended@1.0 killed@1.0");
}

BODY(kill_own_branch)
{
    ew_push_cleanup(self, note_end, self);
    ew_wait_time(self, EW_NS);
    kill_branch(self, ew_process_parent(self));
}

BODY(beget_a_killer)
{
    ew_thread_new(top, "killer", kill_own_branch, NULL);
    beget(self, data);
}

START_TEST(a_caller_within_the_branch_goes_last)
{
    ew_thread_new(top, "b", beget_a_killer, line + 1);
    run_out();
    expect_notes_in_order("c-ended@1.0 b-ended@1.0 killer-ended@1.0");
}

BODY(beget_and_return)
{
    ew_detach(self);
    ew_thread_new(top, "c", beget, line + 2);
}

BODY(beget_a_go_between)
{
    ew_thread_new(top, "go-between", beget_and_return, NULL);
}

START_TEST(children_outlive_a_detached_parent_as_descendants)
{
    ew_process *root = ew_thread_new(top, "root", beget_a_go_between, NULL);

    at(1, kill_branch, root);
    run_to(1);
    ck_assert_str_eq(ew_process_name(ew_process_first_child(root)), "c");
    run_out();
    expect_notes_in_order("c-ended@1.0 killed@1.0");
}

BODY(count_edges)
{
    note("began");
    ew_wait_edges(self, data, EW_RISE, 3);
    note("counted");
}

BODY(switch_reset_on)
{
    ew_sync_reset_on(data);
}

BODY(switch_reset_off)
{
    ew_sync_reset_off(data);
}

START_TEST(a_reset_that_is_switched_on_acts_at_each_edge_until_it_is_off)
{
    ew_process *counter = ew_thread_new(top, "counter", count_edges, new_clock(10));

    listen_to("reset", ew_reset_event(counter));
    at(5, switch_reset_on, counter);
    at(25, switch_reset_off, counter);
    run_to(100);
    expect_notes("began@0.0 began@10.1 reset@10.1 began@20.1 reset@20.1 counted@50.1");
}

START_TEST(a_method_s_reset_event_comes_with_each_run_in_reset)
{
    ew_process *method = watch("ran", new_clock(10), EW_RISE);

    ew_sync_reset(method, bit, EW_1);
    listen_to("reset", ew_reset_event(method));
    write_at(5, bit, EW_1);
    write_at(15, bit, EW_0);
    run_to(25);
    expect_notes("ran@0.1 ran@10.1 reset@10.1 ran@20.1");
}

void add_family_tests(TCase *tests)
{
    tcase_add_test(tests, a_process_knows_its_parent_and_children);
    tcase_add_test(tests, children_are_in_order_and_leave_out_monitors_and_channels);
    tcase_add_test(tests, descendants_are_killed_before_their_parents);
    tcase_add_test(tests, a_caller_within_the_branch_goes_last);
    tcase_add_test(tests, children_outlive_a_detached_parent_as_descendants);
    tcase_add_test(tests, a_reset_that_is_switched_on_acts_at_each_edge_until_it_is_off);
    tcase_add_test(tests, a_method_s_reset_event_comes_with_each_run_in_reset);
}

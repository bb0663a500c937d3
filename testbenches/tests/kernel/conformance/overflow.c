/* A thread that runs off its stack. These tests are apart as Valgrind and TSan cannot follow them.
 */
#include "stage.h"

#include <signal.h>

static unsigned recurse(unsigned depth)
{
    volatile unsigned frame[64] = {depth};

    return depth == UINT32_MAX ? 0 : recurse(depth + 1) + frame[0];
}

BODY(run_away)
{
    ew_wait_time(self, EW_NS);
    note("%u", recurse(0));
}

static void mark(void *flag)
{
    *(bool *)flag = true;
}

BODY(stand_by)
{
    ew_push_cleanup(self, mark, data);
    ew_wait_time(self, 5 * EW_NS);
    note("went-on");
}

START_TEST(a_stack_overflow_names_its_thread_each_time)
{
    signal(SIGSEGV, SIG_DFL); /* or a sanitizer's handler reports it */
    for (int round = 0; round < 2; round++) {
        bool cleaned = false;

        open_stage(NULL);
        ew_thread_new(top, "bystander", stand_by, &cleaned);
        ew_thread_new(ew_module_new(top, "cpu"), "runaway", run_away, NULL);
        ck_assert_int_eq(ew_run(sim, 10 * EW_NS), EW_ERR_STACK);
        expect_error(EW_ERR_STACK, "runaway");
        expect_notes("");
        close_stage();
        ck_assert(cleaned);
    }
}

static void host_handler(int number)
{
    (void)number;
}

BODY(rest)
{
    ew_wait_time(self, EW_NS);
}

START_TEST(a_fault_handler_of_the_host_s_is_left_in_place)
{
    void (*before)(int) = signal(SIGSEGV, host_handler);

    ew_thread_new(top, "thread", rest, NULL);
    run_out();
    ck_assert(signal(SIGSEGV, before) == host_handler);
}

void add_overflow_tests(TCase *tests)
{
    tcase_add_test(tests, a_stack_overflow_names_its_thread_each_time);
    tcase_add_test(tests, a_fault_handler_of_the_host_s_is_left_in_place);
}

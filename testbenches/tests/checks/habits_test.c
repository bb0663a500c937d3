/* Assertions, cover points, dice and hex files. */
#include "testbenches/tests/scratch.h"
#include "testbenches/tests/suite.h"

#include <edgewise.h>
#include <math.h>

static ew_sim *sim;

static void begin(void)
{
    enter_scratch();
    sim = ew_sim_new(NULL);
}

static void end(void)
{
    ew_sim_free(sim);
    leave_scratch();
}

START_TEST(an_assertion_is_evaluated_once_and_logged_with_its_place)
{
    char expected[200];
    int calls = 0;

    ck_assert(EW_ASSERT(sim, ++calls == 1) && EW_ASSERT_EQUAL(sim, ++calls, 2));
    ck_assert(ew_log_verdict(sim, false).passed);
    snprintf(expected, sizeof expected, "%s:%d: calls %% 2 is false", __FILE__, __LINE__ + 1);
    ck_assert(!EW_ASSERT(sim, calls % 2));
    ck_assert_str_eq(ew_violation_at(sim, 0)->what, expected);
    ew_run(sim, EW_NS);
    ck_assert(!EW_ASSERT_EQUAL(sim, calls, 17));
    assert_contains(ew_violation_at(sim, 1)->what, "calls is 2 (0x2), not 17 (0x11)");
    ck_assert_uint_eq(ew_rule_get_tally(ew_assertion_rule(sim)).evaluations, 4);
    ck_assert_uint_eq(ew_log_verdict(sim, false).errors, 2);
}

START_TEST(a_cover_point_counts_hits_and_checks_nothing)
{
    ew_rule *hit = ew_cover_point(sim, "bin.%d", 1);

    ew_cover(hit, true);
    ew_cover(hit, false);
    ew_cover(ew_cover_point(sim, "bin.%d", 2), false);
    ck_assert_uint_eq(ew_rule_get_tally(ew_rule_find(sim, "cover.bin.1")).evaluations, 1);
    ck_assert_uint_eq(ew_log_verdict(sim, false).evaluations, 0);
    ew_log_require(sim, "cover.*");
    ew_finish(sim);
    ck_assert_uint_eq(ew_violation_count(sim), 1);
    ck_assert_str_eq(ew_violation_at(sim, 0)->what, "cover.bin.2 is required, but was never hit");
}

static void make_a_condition(ew_process *self, void *input)
{
    ew_condition_new(ew_top(ew_process_sim(self)), "both", &(ew_term){.signal = input}, 1);
}

START_TEST(a_condition_is_no_child_of_the_thread_that_made_it)
{
    ew_process *maker =
        ew_thread_new(ew_top(sim), "maker", make_a_condition, ew_bit_new(ew_top(sim), "in", EW_0));

    ck_assert_int_eq(ew_run(sim, EW_NS), EW_OK);
    ck_assert_ptr_null(ew_process_first_child(maker));
}

/* A count of 10,000 has a deviation of 89, so these limits are over five of them. */
START_TEST(dice_are_uniform_over_their_range_with_both_ends)
{
    ew_dice *dice = ew_dice_new(sim, "test");
    int counts[3][5] = {{0}};

    for (int i = 0; i < 50000; i++) {
        counts[0][ew_roll(dice, -2, 2) + 2]++;
        counts[1][ew_roll_time(dice, EW_NS, EW_NS + 4) - EW_NS]++;
        counts[2][(int)(ew_roll_real(dice, -1, 4) + 1)]++;
    }
    for (int i = 0; i < 15; i++)
        ck_assert_int_lt(abs(counts[i / 5][i % 5] - 10000), 500);
    ck_assert_int_eq(ew_roll(dice, 7, 7), 7);
    ck_assert_int_ne(ew_roll(dice, INT64_MIN, INT64_MAX), ew_roll(dice, INT64_MIN, INT64_MAX));
}

static int64_t first_roll(uint64_t seed, const char *purpose)
{
    ew_sim *own = ew_sim_new(&(ew_sim_options){.seed = seed});
    int64_t rolled = ew_roll(ew_dice_new(own, purpose), 0, INT64_MAX);

    ew_sim_free(own);
    return rolled;
}

START_TEST(dice_depend_on_the_seed_and_the_purpose_alone)
{
    ck_assert_int_eq(first_roll(1, "a"), first_roll(1, "a"));
    ck_assert_int_ne(first_roll(1, "a"), first_roll(2, "a"));
    ck_assert_int_ne(first_roll(1, "a"), first_roll(1, "b"));
}

static void expect_error(const char *text)
{
    assert_contains(ew_sim_message(sim), text);
    ew_sim_restart(sim);
}

START_TEST(misuse_is_named)
{
    uint8_t byte;

    ew_roll(ew_dice_new(sim, "gaps"), 2, 1);
    expect_error("dice 'gaps' cannot roll from 2 to 1");
    ew_roll_time(ew_dice_new(sim, "gaps"), EW_US, EW_NS);
    expect_error("to 1 ns");
    ew_roll_real(ew_dice_new(sim, "gaps"), 0, NAN);
    expect_error("cannot roll from 0 to");
    ew_cover(ew_assertion_rule(sim), true);
    expect_error("testbench.assert is no cover point");
    ew_cover_point(sim, "%s", "");
    expect_error("needs a name");
    ew_load_hex(sim, "a.hex", 0, &byte, 1, 3);
    expect_error("words of 1, 2, 4 or 8 bytes");
    ew_load_hex(sim, "missing.hex", 0, &byte, 1, 1);
    expect_error("missing.hex");
}

START_TEST(words_load_as_readmemh_loads_them)
{
    uint16_t memory[6] = {9, 9, 9, 9, 9, 9};
    uint64_t wide;

    save_text("a.hex",
              "\xef\xbb\xbf// first\r\n12_34 aB/* two\r\nlines */\r\n@104 000ffff 0//last");
    ck_assert_int_eq(ew_load_hex(sim, "a.hex", 0x100, memory, 6, 2), EW_OK);
    ck_assert_mem_eq(memory, ((uint16_t[]){0x1234, 0xab, 9, 9, 0xffff, 0}), sizeof memory);
    save_text("a.hex", "fedcba9876543210");
    ck_assert_int_eq(ew_load_hex(sim, "a.hex", 0, &wide, 1, 8), EW_OK);
    ck_assert_uint_eq(wide, 0xfedcba9876543210);
}

/* The bytes of "Edgewise", at 0x0800fffc and so across a boundary of 64 KiB, and at 0x12340. */
START_TEST(intel_hex_loads_as_objcopy_wrote_it)
{
    uint32_t words[3] = {0};
    char text[9] = "";

    save_text("a.hex", ":020000040800F2\r\n"
                       ":04FFFC00456467658C\r\n"
                       ":020000040801F1\r\n"
                       ":040000007769736544\r\n"
                       ":040000050800FFFCF4\r\n"
                       ":00000001FF\r\n");
    ck_assert_int_eq(ew_load_hex(sim, "a.hex", 0x0800fff8, words, 3, 4), EW_OK);
    ck_assert_mem_eq(words, ((uint32_t[]){0, 0x65676445, 0x65736977}), sizeof words);
    save_text("a.hex", ":020000021000EC\r\n"
                       ":08234000456467657769736568\r\n"
                       ":040000031000234086\r\n"
                       ":00000001FF\r\n");
    ck_assert_int_eq(ew_load_hex(sim, "a.hex", 0x12340, text, 8, 1), EW_OK);
    ck_assert_str_eq(text, "Edgewise");
}

static const char *const bad_files[][2] = {
    {"1 2\n3 4 5", "a.hex:2: address 0x4 is outside the memory, which is 0x0 to 0x3"},
    {"1 @4 1", "a.hex:1: address 0x4 is outside"},
    {"1\n\n100", "a.hex:3: '100' does not fit in 8 bits"},
    {"1 0x12", "a.hex:1: '0x12' is no number"},
    {"1 zz", "'zz' is no number"},
    {"1 2/3", "'/3' is no number"},
    {"1 @", "'@' is no number"},
    {"1 @10000000000000000 1", "does not fit in 64 bits"},
    {"1\n/* 2", "a.hex:2: this comment is never closed"},
    {"// nothing\n", "the file has no data"},
    {"", "a.hex"},
    {":0100000001FE\n", "there is no end record"},
    {":0100000001FF\n:00000001FF", "a.hex:1: the record's checksum is wrong"},
    {":0100000001FE\n:02000000FE", "a.hex:2: the record is not the pairs"},
    {":0100000001FE\n00000001FF", "a.hex:2: a record must start with a colon"},
    {":0100000001FE\n:00000006FA", "no record of type 6"},
    {":0100000001FE\n:00000001FF\n:0100000001FE", "a.hex:3: there is more after the end"},
    {":020003000101F9\n:00000001FF", "address 0x4 is outside"},
};

START_TEST(a_bad_file_is_named_and_changes_nothing)
{
    uint8_t memory[4] = {0};

    save_text("a.hex", bad_files[_i][0]);
    ck_assert_int_ne(ew_load_hex(sim, "a.hex", 0, memory, 4, 1), EW_OK);
    expect_error(bad_files[_i][1]);
    ck_assert_mem_eq(memory, (uint8_t[4]){0}, 4);
}

int main(void)
{
    TCase *tests = tcase_create("habits");

    tcase_add_checked_fixture(tests, begin, end);
    tcase_add_loop_test(tests, a_bad_file_is_named_and_changes_nothing, 0, EW_COUNT(bad_files));
    tcase_add_test(tests, an_assertion_is_evaluated_once_and_logged_with_its_place);
    tcase_add_test(tests, a_cover_point_counts_hits_and_checks_nothing);
    tcase_add_test(tests, dice_are_uniform_over_their_range_with_both_ends);
    tcase_add_test(tests, dice_depend_on_the_seed_and_the_purpose_alone);
    tcase_add_test(tests, misuse_is_named);
    tcase_add_test(tests, words_load_as_readmemh_loads_them);
    tcase_add_test(tests, intel_hex_loads_as_objcopy_wrote_it);
    tcase_add_test(tests, a_condition_is_no_child_of_the_thread_that_made_it);
    return run_suite("habits", tests);
}

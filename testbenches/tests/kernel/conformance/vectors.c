/* Vectors as words and slices, and resolved vectors. */
#include "stage.h"

START_TEST(a_wide_vector_is_written_and_read_as_words)
{
    ew_signal *wide = ew_vector_new(top, "wide", 68);
    uint64_t words[3] = {0, UINT64_MAX, 5};

    ck_assert(!ew_read_vector_words(wide, words));
    ew_write_vector_words(wide, (uint64_t[]){0x8000000000000001, 0xfa});
    run_out();
    ck_assert_str_eq(ew_read_vector(wide),
                     "10101000000000000000000000000000000000000000000000000000000000000001");
    ck_assert(ew_read_vector_words(wide, words));
    ck_assert_uint_eq(words[0], 0x8000000000000001);
    ck_assert_uint_eq(words[1], 0xa);
    ck_assert_uint_eq(words[2], 5);
    ck_assert(ew_read_vector_slice(wide, 62, 6, words));
    ck_assert_uint_eq(words[0], 0x2a);
}

START_TEST(a_slice_of_any_width_agrees_with_its_bits)
{
    enum { WIDTH = 150, WORDS = 3 };
    ew_signal *vector = ew_vector_new(top, "vector", WIDTH);
    uint64_t seed = 1;

    for (unsigned width = 1; width < WIDTH - 1; width++) {
        const unsigned low = 1 + (unsigned)(ew_random(&seed) % (WIDTH - 1 - width));
        const unsigned unknown = (unsigned)(ew_random(&seed) % width);
        uint64_t words[WORDS] = {ew_random(&seed), ew_random(&seed), ew_random(&seed)};
        uint64_t expected[WORDS] = {0};
        uint64_t read[WORDS] = {0};

        ew_write_vector_bit(vector, low - 1, EW_Z);
        ew_write_vector_bit(vector, low + width, EW_X);
        ew_write_vector_slice(vector, low, width, words);
        run_out();
        ck_assert_int_eq(ew_read_vector_bit(vector, low - 1), EW_Z);
        ck_assert_int_eq(ew_read_vector_bit(vector, low + width), EW_X);
        for (unsigned i = 0; i < width; i++)
            expected[i / 64] |= (uint64_t)ew_read_vector_bit(vector, low + i) << i % 64;
        for (unsigned i = 0; i < width; i += 64)
            ck_assert(
                !((expected[i / 64] ^ words[i / 64]) << (width - i < 64 ? 64 - width + i : 0)));
        ck_assert(ew_read_vector_slice(vector, low, width, read));
        ck_assert_mem_eq(read, expected, sizeof read);

        ew_write_vector_bit(vector, low + unknown, width % 2 ? EW_Z : EW_X);
        run_out();
        expected[unknown / 64] &= ~(UINT64_C(1) << unknown % 64);
        ck_assert(!ew_read_vector_slice(vector, low, width, read));
        ck_assert_mem_eq(read, expected, sizeof read);
    }
}

START_TEST(slices_written_in_one_delta_add_up_and_leave_the_rest)
{
    ew_signal *vector = ew_vector_new(top, "vector", 8);
    uint64_t value;

    ew_write_vector_slice(vector, 5, 3, (uint64_t[]){0xfd});
    ew_write_vector_slice(vector, 1, 2, (uint64_t[]){1});
    run_out();
    ck_assert_str_eq(ew_read_vector(vector), "101xx01x");
    ck_assert(!ew_read_vector_slice(vector, 1, 5, &value));
    ck_assert_uint_eq(value, 0x11);
}

START_TEST(a_slice_must_lie_within_its_vector)
{
    static const unsigned slices[][2] = {{0, 9}, {8, 1}, {3, 0}, {2, UINT32_MAX}};
    uint64_t value;

    ck_assert(!ew_read_vector_slice(ew_vector_new(top, "vector", 8), slices[_i][0], slices[_i][1],
                                    &value));
    expect_error(EW_ERR_ARGUMENT, "'vector' has bits 0 to 7, and no slice of");
}

START_TEST(each_bit_of_a_resolved_vector_is_resolved_and_pulled)
{
    ew_signal *bus = ew_resolved_vector_new(top, "bus", 16, EW_1);
    ew_tap *first = ew_tap_new(bus);
    ew_tap *second = ew_tap_new(bus);

    ck_assert_str_eq(ew_read_vector(bus), "1111111111111111");
    ew_tap_write_vector(first, "00001111zzzzXXXX");
    ew_tap_write_vector(second, "01zx01Zx01zx01zx");
    run_out();
    ck_assert_str_eq(ew_read_vector(bus), "0x0xx11x011xxxxx");
    ew_tap_write(first, EW_Z);
    ew_tap_write_slice(second, 0, 8, (uint64_t[]){0x0f});
    run_out();
    ck_assert_str_eq(ew_read_vector(bus), "011x011x00001111");
    ck_assert_uint_eq(ew_edges(bus, EW_CHANGE), 2);
}

START_TEST(a_resolved_vector_takes_only_whole_writes_through_its_taps)
{
    ew_write_vector_int(ew_resolved_vector_new(top, "bus", 4, EW_Z), 1);
    expect_error(EW_ERR_WRITER, "write it through a tap");
    open_stage(NULL);
    ew_tap_write_vector(ew_tap_new(ew_resolved_vector_new(top, "bus", 4, EW_Z)), "101");
    expect_error(EW_ERR_ARGUMENT, "'bus' takes 4 of");
    open_stage(NULL);
    ew_tap_write_vector(ew_tap_new(ew_resolved_new(top, "net", EW_Z)), "1");
    expect_error(EW_ERR_ARGUMENT, "'net' is a bit");
}

static void build_bus(void *width)
{
    ew_vector_new(top, "bus", *(unsigned *)width);
}

START_TEST(a_rebuilt_group_s_vector_changes_to_x_and_keeps_its_width)
{
    unsigned width = 70;
    ew_group *group = ew_group_new(sim, build_bus, &width);
    ew_signal *bus = ew_signal_find(sim, "bus");

    ew_write_vector_int(bus, 5);
    run_to(1);
    watch("changed", bus, EW_CHANGE);
    ew_group_stop(group);
    ew_group_start(group);
    ck_assert_int_eq(ew_read_vector_bit(bus, 0), EW_1);
    run_to(2);
    expect_notes("changed@1.1");
    ck_assert_uint_eq(strspn(ew_read_vector(bus), "x"), width);

    width = 4;
    ew_group_stop(group);
    ew_group_start(group);
    expect_error(EW_ERR_NAME, "two signals named 'bus'");
}

void add_vector_tests(TCase *tests)
{
    tcase_add_test(tests, a_rebuilt_group_s_vector_changes_to_x_and_keeps_its_width);
    tcase_add_loop_test(tests, a_slice_must_lie_within_its_vector, 0, 4);
    tcase_add_test(tests, a_wide_vector_is_written_and_read_as_words);
    tcase_add_test(tests, a_slice_of_any_width_agrees_with_its_bits);
    tcase_add_test(tests, slices_written_in_one_delta_add_up_and_leave_the_rest);
    tcase_add_test(tests, each_bit_of_a_resolved_vector_is_resolved_and_pulled);
    tcase_add_test(tests, a_resolved_vector_takes_only_whole_writes_through_its_taps);
}

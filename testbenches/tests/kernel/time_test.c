/* Frequencies, series of edges, and times as text. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>

static const ew_frequency ntsc_lines = {4500000, 286};
static const ew_time_unit tv_units[] = {
    {"line", {4500000, 286}}, {"field", {60000, 1001}}, {NULL, {0, 0}}};

START_TEST(cycles_are_exact_and_rounded_down)
{
    ck_assert_uint_eq(ew_cycles(ntsc_lines, 1), 63555555555);
    ck_assert_uint_eq(ew_cycles(ntsc_lines, 9), 572 * EW_US);
    ck_assert_uint_eq(ew_cycles(ntsc_lines, UINT64_C(4500000) * 64), EW_SEC * 286 * 64);
    ck_assert_uint_eq(ew_cycles(ntsc_lines, UINT64_C(4500000) * 65), EW_NEVER);
    ck_assert_uint_eq(ew_cycles_in(ntsc_lines, 63555555554), 0);
    ck_assert_uint_eq(ew_cycles_in(ntsc_lines, 63555555555), 1);
}
END_TEST

START_TEST(frequencies_convert_and_scale)
{
    ew_frequency subcarrier = ew_frequency_scale(ntsc_lines, 455, 2);

    ck_assert_uint_eq(subcarrier.cycles * 88, subcarrier.seconds * 315000000);
    ck_assert_uint_eq(ew_cycles(ew_hz(1e8), 1), 10 * EW_NS);
    ck_assert_uint_eq(ew_cycles(ew_hz(0.25), 1), 4 * EW_SEC);
    ck_assert_uint_eq(ew_cycles(ew_every(52438 * EW_PS), 3), 3 * (52438 * EW_PS));
    ck_assert_uint_eq(ew_hz(-1).cycles, 0);
    ck_assert_uint_eq(ew_frequency_scale((ew_frequency){UINT64_MAX, 1}, 2, 1).cycles, 0);
    ck_assert_uint_eq(ew_time_from_seconds(4.7e-6), 4700 * EW_NS);
    ck_assert_uint_eq(ew_time_from_seconds(1e9), EW_NEVER);
}
END_TEST

START_TEST(series_follow_their_definition)
{
    const ew_series series = {.first = 5, .step = 10, .first_part = 2, .step_part = 3, .parts = 7};
    ew_series thirds = ew_series_select(&series, 4, 3);
    ew_series next = ew_series_select(&series, 1, 1);
    int64_t least;
    int64_t most;

    for (uint64_t k = 0; k < 50; k++) {
        ew_time time = 5 + 10 * k + (2 + 3 * k) / 7;

        ck_assert_uint_eq(ew_series_time(&series, k), time);
        ck_assert_uint_eq(ew_series_count(&series, time), k);
        ck_assert_uint_eq(ew_series_count(&series, time + 1), k + 1);
        ck_assert_uint_eq(ew_series_time(&thirds, k), ew_series_time(&series, 4 + 3 * k));
    }
    ck_assert(ew_series_gap(&series, &next, &least, &most));
    ck_assert(least == 10 && most == 11);
    ck_assert(ew_series_gap(&next, &series, &least, &most));
    ck_assert(least == -11 && most == -10);
    ck_assert(!ew_series_gap(&series, &thirds, &least, &most));
    ck_assert_uint_eq(ew_series_time(&series, UINT64_MAX / 2), EW_NEVER);
}
END_TEST

static const struct {
    const char *text;
    ew_time time;
} good_times[] = {
    {"20ms", 20 * EW_MS},
    {" 4.7 us ", 4700 * EW_NS},
    {"4.7\xc2\xa0\xc2\xb5s", 4700 * EW_NS},
    {"1e-3 s", EW_MS},
    {"+.5NS", 500 * EW_PS},
    {"0", 0},
    {"9lines", 572 * EW_US},
    {"1 Line", 63555555555},
    {"60 fields", 1001 * EW_MS},
    {"2 min", 120 * EW_SEC},
    {"5.1h", 18360 * EW_SEC},
    {"1.0000000000000000000000001 s", EW_SEC},
    {"18446744073709551614 fs", EW_NEVER - 1},
};

START_TEST(times_are_read_exactly)
{
    ew_time time = 1;

    ck_assert_int_eq(ew_time_parse(good_times[_i].text, tv_units, &time, NULL), EW_OK);
    ck_assert_uint_eq(time, good_times[_i].time);
}
END_TEST

static const struct {
    const char *text, *cause;
} bad_times[] = {
    {"", "not a time"},      {"20", "no unit"},
    {"-3us", "negative"},    {"4,7 us", "comma"},
    {"3 feilds", "'field'"}, {"5 mx", "'ms'"},
    {"5.2h", "5.1 hours"},   {"1e999999 s", "5.1 hours"},
    {"2 H", "unknown unit"}, {"1 ms later", "unknown unit"},
};

START_TEST(bad_times_name_their_cause)
{
    ew_error error = {0};
    ew_time time;

    ck_assert_int_ne(ew_time_parse(bad_times[_i].text, tv_units, &time, &error), EW_OK);
    ck_assert_msg(strstr(error.message, bad_times[_i].cause), "%s", error.message);
}
END_TEST

START_TEST(times_are_written_in_the_unit_that_suits)
{
    ck_assert_str_eq(ew_time_format(34477111111111).text, "34.477 ms");
    ck_assert_str_eq(ew_time_format(4700 * EW_NS).text, "4.7 \xc2\xb5s");
    ck_assert_str_eq(ew_time_format(EW_MS - 1).text, "1 ms");
    ck_assert_str_eq(ew_time_format(0).text, "0 s");
    ck_assert_str_eq(ew_time_format_exact(2 * EW_NS - 1).text, "1.999999 ns");
    ck_assert_str_eq(ew_time_format_exact(EW_NEVER).text, "18446.744073709551615 s");
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("time");

    tcase_add_test(tests, cycles_are_exact_and_rounded_down);
    tcase_add_test(tests, frequencies_convert_and_scale);
    tcase_add_test(tests, series_follow_their_definition);
    tcase_add_loop_test(tests, times_are_read_exactly, 0, EW_COUNT(good_times));
    tcase_add_loop_test(tests, bad_times_name_their_cause, 0, EW_COUNT(bad_times));
    tcase_add_test(tests, times_are_written_in_the_unit_that_suits);
    return run_suite("time", tests);
}

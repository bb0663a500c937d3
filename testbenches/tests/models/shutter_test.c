/* The LZ93N61's shutter in each mode, with storage time read off OFDX and VH1X, and its rules. */
#include "testbenches/tests/models/sync_bench.h"

#include <string.h>

enum { STANDARDS = 2, CODES = 8 };

static const double read_out_delay = 0.57; /* lines */
static const double coded_speeds[CODES] = {0, 125, 250, 500, 1000, 2000, 4000, 10000};

typedef struct shutter_bench {
    bench board;
    probe *ofdx, *vh1x;
    unsigned lines;
    unsigned first_pulse[2], read_out[2];
} shutter_bench;

static shutter_bench start(bool pal, bool external)
{
    shutter_bench test = {.board = bench_new(&(bench_options){.pal = pal}),
                          .lines = pal ? 625 : 525,
                          .first_pulse = {pal ? 22 : 20, pal ? 335 : 283},
                          .read_out = {pal ? 21 : 19, pal ? 333 : 281}};

    test.ofdx = bench_probe(&test.board, "OFDX");
    test.vh1x = bench_probe(&test.board, "VH1X");
    if (external)
        tie(&test.board, "EXMD", EW_1);
    return test;
}

static ew_time line_start(const shutter_bench *test, unsigned line)
{
    return time_of(&test->board, line, 0);
}

static void trigger(const shutter_bench *test, unsigned line)
{
    ew_time fall = line_start(test, line) + 30 * EW_US;

    pulse_low(&test->board, "EXST", fall, fall + 50 * EW_US);
}

/* Bit 0 goes first. Each is gone as D1 rises, as it would be from a flip-flop on that edge. */
static void send(const shutter_bench *test, unsigned line, unsigned word, unsigned bits)
{
    ew_time time = line_start(test, line) + EW_US;

    for (unsigned i = 0; i < bits; i++, time += 4 * EW_US) {
        set_at(&test->board, "D2", time, ew_level(word >> i & 1));
        pulse_low(&test->board, "D1", time, time + 2 * EW_US);
        if (i + 1 < bits)
            set_at(&test->board, "D2", time + 2 * EW_US, ew_level(!(word >> i & 1)));
    }
    pulse_low(&test->board, "D0", time, time + 2 * EW_US);
}

static void set_code(const shutter_bench *test, unsigned line, unsigned code)
{
    static const char *const pins[] = {"D0", "D1", "D2"};

    for (unsigned i = 0; i < EW_COUNT(pins); i++)
        set_at(&test->board, pins[i], line_start(test, line) + EW_US, ew_level(code >> i & 1));
}

/* The line of the read-out in field `field`, both counted on from 1. */
static unsigned read_out_line(const shutter_bench *test, unsigned field)
{
    return (field - 1) / 2 * test->lines + test->read_out[(field - 1) % 2];
}

static void run_to_read_out(const shutter_bench *test, unsigned field)
{
    run_to_line(&test->board, read_out_line(test, field) + 1);
}

/* In lines, from the last OFDX pulse to that read-out; 0 if there was none since the one before. */
static double storage(const shutter_bench *test, unsigned field)
{
    unsigned line = read_out_line(test, field);
    ew_time read = next_edge(test->vh1x, EW_0, line_start(test, line));
    ew_time swept = last_edge(test->ofdx, EW_0, read);

    ck_assert_uint_lt(read, line_start(test, line + 1));
    ck_assert_int_eq(level_at(test->ofdx, read), EW_1);
    if (swept == EW_NEVER || swept < last_edge(test->vh1x, EW_0, read))
        return 0;
    return ew_time_seconds(read - next_edge(test->ofdx, EW_1, swept)) *
           ew_frequency_hz(test->board.tv->line_rate);
}

static double storage_for_trigger(const shutter_bench *test, unsigned field, unsigned line)
{
    return read_out_line(test, field) - (line + 1) + read_out_delay;
}

static void assert_speed(const shutter_bench *test, unsigned field, double speed)
{
    double nominal = speed == 0 ? 0 : ew_frequency_hz(test->board.tv->line_rate) / speed;

    assert_near(storage(test, field), nominal, speed == 0 ? 1e-9 : 0.6);
    assert_near(storage(test, field + 1), storage(test, field), 1e-6);
}

static uint64_t violations(const shutter_bench *test, const char *rule)
{
    return tally_of(test->board.sim, rule).violations;
}

static void finish_clean(const shutter_bench *test)
{
    ck_assert_uint_eq(ew_log_verdict(test->board.sim, false).errors, 0);
    ew_sim_free(test->board.sim);
}

/* One trigger in each field, ever earlier, so that each takes effect at once. */
START_TEST(every_legal_line_gives_its_storage_time)
{
    shutter_bench test = start(_i, true);
    unsigned legal_lines = _i ? 311 : 261;

    for (unsigned pass = 0; pass < 2; pass++) {
        for (unsigned field = 2; field < 2 + 2 * legal_lines; field++) {
            unsigned line = read_out_line(&test, field) - 1 - field / 2;

            if (pass == 0)
                trigger(&test, line);
            else
                assert_near(storage(&test, field), storage_for_trigger(&test, field, line), 0.001);
        }
        if (pass == 0)
            run_to_read_out(&test, 1 + 2 * legal_lines);
    }
    ck_assert_uint_eq(tally_of(test.board.sim, "lz93n61.exst-disabled-range").evaluations,
                      test.lines - 3);
    finish_clean(&test);
}
END_TEST

START_TEST(a_trigger_in_a_disabled_line_is_reported_and_ignored)
{
    static const unsigned disabled[] = {18, 280, 281, 20, 332, 333};
    shutter_bench test = start(_i >= 3, true);

    trigger(&test, 100);
    trigger(&test, test.lines + disabled[_i]);
    run_to_read_out(&test, 6);
    for (unsigned field = 2; field <= 6; field++)
        assert_near(storage(&test, field), storage_for_trigger(&test, 2, 100), 0.001);

    const ew_violation *found = first_violation(test.board.sim, "lz93n61.exst-disabled-range");
    ck_assert_uint_eq(ew_log_verdict(test.board.sim, false).errors, 1);
    ck_assert_uint_eq(found->time, line_start(&test, test.lines + disabled[_i]) + 30 * EW_US);
    ck_assert_double_eq(found->measured, disabled[_i]);
    ck_assert_ptr_nonnull(strstr(found->legal, _i >= 3 ? "20, 332 and 333" : "18, 280 and 281"));
    ew_sim_free(test.board.sim);
}
END_TEST

START_TEST(pulses_start_on_the_stated_lines_and_the_count_serves_both_fields)
{
    shutter_bench test = start(_i % 2, true);
    unsigned field = _i < 2 ? 0 : 1;

    trigger(&test, test.first_pulse[field] + 40);
    run_to_read_out(&test, 7);
    for (size_t i = 0; i < 2; i++) {
        unsigned first = 2 * test.lines + test.first_pulse[i];
        ew_time from = line_start(&test, first - 50);

        ck_assert_uint_eq(count_edges(test.ofdx, EW_0, from, line_start(&test, first)), 0);
        ck_assert_uint_eq(count_edges(test.ofdx, EW_0, from, line_start(&test, first + 1)), 1);
        ck_assert_uint_eq(count_edges(test.ofdx, EW_0, from, line_start(&test, first + 200)), 42);
    }

    ew_summary measured =
        ew_measurement_get_summary(ew_measurement_find(test.board.sim, "lz93n61.storage-time"));
    ck_assert_uint_eq(measured.count, 6 - field);
    assert_near(measured.min * ew_frequency_hz(test.board.tv->line_rate), storage(&test, 7), 1e-6);
    assert_near(measured.max, measured.min, 1e-12);
    finish_clean(&test);
}
END_TEST

START_TEST(a_faster_shutter_comes_a_field_late)
{
    shutter_bench test = start(false, true);

    trigger(&test, 100);
    trigger(&test, 525 + 101);
    run_to_read_out(&test, 5);
    assert_near(storage(&test, 4), 180.57, 0.001);
    assert_near(storage(&test, 5), 179.57, 0.001);
    finish_clean(&test);
}
END_TEST

/* EXST falls a femtosecond before a line starts, or with it in an early or a late delta. */
START_TEST(an_edge_at_the_rise_of_hdi_belongs_to_the_new_line)
{
    static const unsigned lines[] = {18, 19, 280, 282};
    shutter_bench test = start(false, true);
    unsigned boundary = 525 + lines[_i / 3];
    unsigned line = _i % 3 == 0 ? boundary - 1 : boundary;
    bool disabled = line == 525 + 18 || line == 525 + 280 || line == 525 + 281;
    ew_time fall = line_start(&test, boundary) - (_i % 3 == 0 ? 1 : 0);

    write_at(ew_board_input(test.board.board, "EXST"), fall, _i % 3 == 2 ? 9 : 0, EW_0);
    run_to_line(&test.board, boundary + 4);
    ck_assert_uint_eq(violations(&test, "lz93n61.exst-disabled-range"), disabled);
    if (disabled) {
        ck_assert_uint_eq(next_edge(test.ofdx, EW_0, 0), EW_NEVER);
    } else {
        ck_assert_uint_eq(count_edges(test.ofdx, EW_0, 0, line_start(&test, line + 3)), 1);
        ck_assert_uint_eq(
            count_edges(test.ofdx, EW_0, line_start(&test, line + 1), line_start(&test, line + 2)),
            1);
    }
    ew_sim_free(test.board.sim);
}
END_TEST

/* EXST rises a femtosecond before HDI, or with it in an early or a late delta. */
START_TEST(the_trigger_must_last_until_hdi_rises)
{
    shutter_bench test = start(false, true);

    trigger(&test, 200);
    set_at(&test.board, "EXST", line_start(&test, 525 + 100) + EW_US, EW_0);
    write_at(ew_board_input(test.board.board, "EXST"),
             line_start(&test, 525 + 101) - (_i == 0 ? 1 : 0), _i == 2 ? 9 : 0, EW_1);
    run_to_read_out(&test, 4);
    ck_assert_uint_eq(violations(&test, "lz93n61.exst-too-short"), _i == 0);
    assert_near(storage(&test, 4), _i == 0 ? 80.57 : 180.57, 0.001);
    ew_sim_free(test.board.sim);
}
END_TEST

START_TEST(a_first_value_is_not_a_trigger)
{
    shutter_bench test = start(false, true);

    if (_i == 0)
        tie(&test.board, "EXST", EW_0);
    else
        set_at(&test.board, "EXST", 0, EW_0);
    run_to_read_out(&test, 2);
    ck_assert_int_eq(level_at(test.ofdx, line_start(&test, 280)), EW_X);
    ck_assert_uint_eq(tally_of(test.board.sim, "lz93n61.exst-prohibited").evaluations, 0);
    finish_clean(&test);
}
END_TEST

START_TEST(exst_is_ignored_while_exmd_is_low)
{
    shutter_bench test = start(false, false);

    trigger(&test, 100);
    trigger(&test, 280);
    run_to_read_out(&test, 3);
    assert_speed(&test, 2, 10000);
    ck_assert_uint_eq(violations(&test, "lz93n61.exst-prohibited"), 2);
    finish_clean(&test);
}
END_TEST

/* The first read-out is in line 19, and line 17 is the last to serve it. */
START_TEST(ofdx_is_unknown_until_data_comes)
{
    bool external = _i < 2;
    unsigned line = _i % 2 ? 300 : 17;
    shutter_bench test = start(false, external);

    tie(&test.board, "PSMD", EW_0);
    if (external)
        trigger(&test, line);
    else
        send(&test, line, 0xBC, 8);
    run_to_read_out(&test, 4);
    ck_assert_int_eq(level_at(test.ofdx, line_start(&test, 1)), EW_X);
    ck_assert_uint_eq(next_edge(test.ofdx, EW_1, 0), line_start(&test, line + 1));
    ck_assert_uint_eq(violations(&test, "lz93n61.mode-not-established"), line > 17);
    ck_assert_uint_eq(tally_of(test.board.sim, "lz93n61.mode-not-established").evaluations, 4);
    finish_clean(&test);
}
END_TEST

START_TEST(exmd_overrides_the_other_modes_and_its_fall_clears_the_count)
{
    shutter_bench test = start(false, true);

    tie(&test.board, "FLMD", EW_0);
    trigger(&test, 250);
    pulse_low(&test.board, "EXMD", line_start(&test, read_out_line(&test, 3)),
              line_start(&test, read_out_line(&test, 5)));
    run_to_read_out(&test, 7);
    assert_near(storage(&test, 3), 30.57, 0.001);
    assert_speed(&test, 4, 100);
    assert_speed(&test, 6, 0);
    finish_clean(&test);
}
END_TEST

/* Each setting is made in the line of a read-out, and serves the next two. */
START_TEST(each_parallel_code_and_flickerless_mode_is_within_0_6_line)
{
    shutter_bench test = start(_i, false);

    for (unsigned code = 0; code < CODES; code++)
        set_code(&test, read_out_line(&test, 1 + 2 * code), code);
    set_at(&test.board, "FLMD", line_start(&test, read_out_line(&test, 1 + 2 * CODES)), EW_0);
    run_to_read_out(&test, 3 + 2 * CODES);
    for (unsigned code = 0; code < CODES; code++)
        assert_speed(&test, 2 + 2 * code, coded_speeds[code]);
    assert_speed(&test, 2 + 2 * CODES, _i ? 120 : 100);

    ew_summary measured =
        ew_measurement_get_summary(ew_measurement_find(test.board.sim, "lz93n61.storage-time"));
    assert_near(measured.max * ew_frequency_hz(test.board.tv->line_rate), test.lines / 2.0, 0.6);
    finish_clean(&test);
}
END_TEST

START_TEST(each_row_of_the_serial_table_is_within_0_6_line)
{
    static const struct {
        unsigned word;
        double speed;
    } rows[] = {{0xA0, 0},    {0xE4, 125},   {0xA9, 250}, {0xAE, 500}, {0xB3, 1000}, {0xF4, 2000},
                {0xB8, 4000}, {0xBC, 10000}, {0xDC, 100}, {0x9C, 120}, {0x7F, 0}};
    shutter_bench test = start(_i, false);

    tie(&test.board, "PSMD", EW_0);
    for (unsigned i = 0; i < EW_COUNT(rows); i++)
        send(&test, read_out_line(&test, 1 + 2 * i) - 1, rows[i].word, 8);
    run_to_read_out(&test, 1 + 2 * EW_COUNT(rows));
    for (unsigned i = 0; i < EW_COUNT(rows); i++)
        assert_speed(&test, 2 + 2 * i, rows[i].speed);
    ck_assert_uint_eq(tally_of(test.board.sim, "lz93n61.serial-length").evaluations,
                      EW_COUNT(rows));
    finish_clean(&test);
}
END_TEST

START_TEST(flickerless_needs_no_word_and_psmd_picks_the_source)
{
    shutter_bench test = start(_i, false);

    tie(&test.board, "PSMD", EW_0);
    tie(&test.board, "FLMD", EW_0);
    send(&test, read_out_line(&test, 2), 0xA8, 8);
    set_at(&test.board, "FLMD", line_start(&test, read_out_line(&test, 3)), EW_1);
    set_at(&test.board, "PSMD", line_start(&test, read_out_line(&test, 5)), EW_1);
    set_at(&test.board, "PSMD", line_start(&test, read_out_line(&test, 7)), EW_0);
    run_to_read_out(&test, 9);
    assert_speed(&test, 2, _i ? 120 : 100);
    assert_speed(&test, 4, 250);
    assert_speed(&test, 6, 10000);
    assert_speed(&test, 8, 250);
    ck_assert_uint_eq(violations(&test, "lz93n61.mode-not-established"), 0);
    finish_clean(&test);
}
END_TEST

/* Either way the last eight bits are 0xA8, 1/250 s. */
START_TEST(a_word_of_the_wrong_length_is_reported_and_taken)
{
    unsigned bits = _i ? 9 : 7;
    shutter_bench test = start(false, false);

    tie(&test.board, "PSMD", EW_0);
    send(&test, 1, _i ? 0xA8 << 1 : 0xA8 >> 1, bits);
    run_to_read_out(&test, 3);
    assert_speed(&test, 2, 250);
    ck_assert_double_eq(first_violation(test.board.sim, "lz93n61.serial-length")->measured, bits);
    ew_sim_free(test.board.sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("modes");

    tcase_add_loop_test(tests, every_legal_line_gives_its_storage_time, 0, STANDARDS);
    tcase_add_loop_test(tests, a_trigger_in_a_disabled_line_is_reported_and_ignored, 0, 6);
    tcase_add_loop_test(tests, pulses_start_on_the_stated_lines_and_the_count_serves_both_fields, 0,
                        4);
    tcase_add_test(tests, a_faster_shutter_comes_a_field_late);
    tcase_add_loop_test(tests, an_edge_at_the_rise_of_hdi_belongs_to_the_new_line, 0, 12);
    tcase_add_loop_test(tests, the_trigger_must_last_until_hdi_rises, 0, 3);
    tcase_add_loop_test(tests, a_first_value_is_not_a_trigger, 0, 2);
    tcase_add_test(tests, exst_is_ignored_while_exmd_is_low);
    tcase_add_loop_test(tests, ofdx_is_unknown_until_data_comes, 0, 4);
    tcase_add_test(tests, exmd_overrides_the_other_modes_and_its_fall_clears_the_count);
    tcase_add_loop_test(tests, each_parallel_code_and_flickerless_mode_is_within_0_6_line, 0,
                        STANDARDS);
    tcase_add_loop_test(tests, each_row_of_the_serial_table_is_within_0_6_line, 0, STANDARDS);
    tcase_add_loop_test(tests, flickerless_needs_no_word_and_psmd_picks_the_source, 0, STANDARDS);
    tcase_add_loop_test(tests, a_word_of_the_wrong_length_is_reported_and_taken, 0, 2);
    return run_suite("shutter", tests);
}

/* The boards genlock and defect-compensator, and the parts that their loops are made of. */
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>
#include <math.h>

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const standards[] = {"ntsc", "pal"};

/* `settings` has keys and values in turn. */
static ew_board *board_new(const char *name, const char *const *settings,
                           const ew_sim_options *options)
{
    ew_assignment assignments[8];
    size_t count = 0;
    ew_sim *sim = ew_sim_new(options);

    for (; *settings; settings += 2)
        assignments[count++] = (ew_assignment){settings[0], settings[1], NULL};

    ew_board *board =
        ew_board_new(sim, ew_board_type_find(name),
                     &(ew_board_options){.settings = assignments, .setting_count = count});
    ck_assert_msg(board, "%s", ew_sim_message(sim));
    return board;
}

static ew_sim *run_lines(ew_board *board, uint64_t lines)
{
    ew_sim *sim = ew_board_sim(board);

    ew_run(sim, ew_cycles(ew_tv_of(ew_board_standard(board))->line_rate, lines));
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return sim;
}

static ew_summary measured(ew_sim *sim, const char *id)
{
    return ew_measurement_get_summary(ew_measurement_find(sim, id));
}

static void assert_no_violation(ew_sim *sim)
{
    ck_assert_msg(ew_violation_count(sim) == 0, "%s", ew_violation_at(sim, 0)->what);
}

static double seconds_between_rises(ew_board *board, const char *first, const char *second)
{
    return fabs(ew_time_seconds(ew_last_edge(ew_board_net(board, first), EW_RISE)) -
                ew_time_seconds(ew_last_edge(ew_board_net(board, second), EW_RISE)));
}

static const struct loop_case {
    const char *board, *key, *value, *local, *reference;
} loops[] = {
    {"genlock", "reference", "schd", "HD", "SCHD"},
    {"genlock", "reference", "external", "HD", "REFHD"},
    {"genlock", "divider", "4", "HD", "SCHD"},
    {"defect-compensator", "picture", "none", "HP", "HREF"},
};

/* Eight frames leave more than PAL's colour frame to be judged after the lock. */
START_TEST(each_loop_locks_from_half_a_per_cent_off)
{
    const struct loop_case *loop = &loops[_i / 4];
    const char *offset = _i % 2 ? "0.5" : "-0.5";
    ew_board *board = board_new(
        loop->board,
        SETTINGS("standard", standards[_i / 2 % 2], "offset", offset, loop->key, loop->value),
        NULL);
    ew_sim *sim = run_lines(board, 8 * ew_tv_of(ew_board_standard(board))->lines + 1);
    ew_summary pull_in = measured(sim, "pll.pull-in"), error = measured(sim, "pll.phase-error");

    assert_no_violation(sim);
    ck_assert_uint_eq(measured(sim, "pll.lock-time").count, 1);
    ck_assert_double_gt(_i % 2 ? -pull_in.min : pull_in.max, 5e-6);
    ck_assert(error.min > -150e-9 && error.max < 150e-9);
    ck_assert_uint_gt(ew_rule_get_tally(ew_rule_find(sim, "tv.sync-width")).evaluations, 2400);

    /* Read off the pins, and the VCO's 0.5 % a volt must have made up for the offset. */
    double apart = seconds_between_rises(board, loop->local, loop->reference);
    ck_assert(apart < 150e-9 || apart > 63e-6);
    ck_assert_double_eq_tol(measured(sim, "pll.control").last, _i % 2 ? 1.5 : 3.5, 0.01);
    ew_sim_free(sim);
}
END_TEST

START_TEST(swapped_inputs_give_a_time_out)
{
    const struct loop_case *loop = &loops[_i ? 3 : 0];
    ew_board *board = board_new(
        loop->board, SETTINGS("comparator", "swapped", "pll.timeout", "4", loop->key, loop->value),
        NULL);
    ew_sim *sim = run_lines(board, 2200);

    ck_assert_uint_eq(ew_log_verdict(sim, false).errors, 1);
    ck_assert_uint_eq(ew_rule_get_tally(ew_rule_find(sim, "pll.lock-timeout")).violations, 1);
    ck_assert_int_eq(ew_rule_get_tally(ew_rule_find(sim, "tv.line-period")).outcome, EW_NOT_JUDGED);
    ew_sim_free(sim);
}
END_TEST

START_TEST(vri_aligns_the_fields_wherever_the_reference_starts)
{
    static const char *const lines[] = {"1", "263", "264", "525"};
    ew_board *board =
        board_new("genlock", SETTINGS("reference", "external", "reference-line", lines[_i]), NULL);
    ew_sim *sim = run_lines(board, 2200);

    assert_no_violation(sim);
    ck_assert_double_lt(seconds_between_rises(board, "VD", "REFVD"), 150e-9);
    ck_assert_double_lt(seconds_between_rises(board, "FRP1", "VRI"), 64e-6);
    ck_assert(ew_is_high(ew_board_net(board, "ARMED")));
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_delay_in_the_reference_moves_hd_by_as_much)
{
    ew_board *board = board_new(
        "genlock", SETTINGS("reference", "external", "reference-path.delay", "2us"), NULL);
    ew_sim *sim = run_lines(board, 2200);

    ck_assert_double_eq_tol(seconds_between_rises(board, "VD", "REFVD"), 2e-6, 1e-9);
    ew_sim_free(sim);
}
END_TEST

/* A pulse of 6.4 µs, a tenth of PAL's line, into 100 k + 16 k and 470 nF. */
START_TEST(the_filter_integrates_a_pulse_and_then_holds)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *pins[] = {ew_bit_new(ew_top(sim), "IN", EW_Z), ew_real_new(ew_top(sim), "OUT", 0)};
    double current = 2.5 / 116e3, charged = current * 6.4e-6 / 470e-9;

    ew_chip_new(ew_top(sim), ew_loop_filter(), pins, &(ew_chip_options){.standard = EW_PAL});
    ew_run(sim, EW_US);
    ew_write(pins[0], ew_level(_i));
    ew_run(sim, 6400 * EW_NS);
    ew_write(pins[0], EW_Z);
    ew_run(sim, EW_MS);
    ck_assert_double_eq_tol(ew_read_real(pins[1]) - 2.5,
                            (_i ? 1 : -1) * (charged + current * 16e3 / 10), 1e-5);
    ew_sim_free(sim);
}
END_TEST

START_TEST(the_sync_source_is_legal_at_any_fine_clock)
{
    static const unsigned clocks[][2] = {{455, 454}, {910, 1135}};
    ew_standard standard = _i % 2 ? EW_PAL : EW_NTSC;
    const ew_tv *tv = ew_tv_of(standard);
    ew_sim *sim = ew_sim_new(NULL);
    ew_module *top = ew_top(sim);
    ew_sync_source source = {.tv = tv, .clocks_per_line = clocks[_i / 2][standard]};
    ew_signal *pins[6] = {0};

    source.clock =
        ew_clock_new(top, "CLK", ew_frequency_scale(tv->line_rate, source.clocks_per_line, 1));
    source.outputs.csync = pins[0] = ew_bit_new(top, "CSYNC", EW_X);
    source.outputs.cblk = pins[3] = ew_bit_new(top, "CBLK", EW_X);
    source.outputs.bf = pins[4] = ew_bit_new(top, "BF", EW_X);
    ew_generate_sync(top, &source);
    ew_chip_new(top, ew_tv_rules(standard), pins, NULL);
    ew_run(sim, 90 * EW_MS);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    assert_no_violation(sim);
    ck_assert_uint_gt(ew_rule_get_tally(ew_rule_find(sim, "tv.burst-lines")).evaluations, 1300);
    ew_sim_free(sim);
}
END_TEST

/* The most that a picture of a plain scene departs from its middle, away from its edges. */
static int roughness(const ew_picture *picture)
{
    enum { MARGIN = 12 };
    int middle = picture->pixels[picture->height / 3 * picture->width + picture->width / 2];
    int most = 0;

    for (size_t y = MARGIN; y < picture->height - MARGIN; y++) {
        for (size_t x = MARGIN; x < picture->width - MARGIN; x++) {
            int off = abs(picture->pixels[y * picture->width + x] - middle);

            most = off > most ? off : most;
        }
    }
    return most;
}

START_TEST(compensation_hides_every_defect)
{
    static const char *const modes[][2] = {
        {"field", "matching"}, {"frame", "matching"}, {"frame", "field"}};
    ew_board *board =
        board_new("defect-compensator",
                  SETTINGS("standard", standards[_i % 2], "scene", "grey", "offset", "0",
                           "integration", modes[_i / 2][0], "rom", modes[_i / 2][1]),
                  NULL);
    ew_sim *sim = run_lines(board, 1300);
    int compensated = roughness(ew_board_picture_at(board, 0));

    ck_assert_int_gt(roughness(ew_board_picture_at(board, 1)), 80);
    if (_i < 4)
        ck_assert_int_lt(compensated, 10);
    else
        ck_assert_int_gt(compensated, 80);
    ew_sim_free(sim);
}
END_TEST

/* Every line-rate net's edges, and the loop's state, after the first lines of pulling in. */
START_TEST(every_edge_changes_nothing)
{
    const struct loop_case *loop = &loops[_i];
    uint64_t lines = getenv("EW_LONG") ? 2000 : 70;
    ew_board *boards[2];

    for (int i = 0; i < 2; i++) {
        boards[i] = board_new(loop->board, SETTINGS(loop->key, loop->value),
                              &(ew_sim_options){.every_edge = i});
        run_lines(boards[i], lines);
    }
    for (size_t i = 0; ew_board_net_at(boards[0], i); i++) {
        const char *name = ew_board_net_at(boards[0], i)->name;
        ew_signal *computed = ew_board_net(boards[0], name), *plain = ew_board_net(boards[1], name);

        ck_assert_msg(ew_edges(computed, EW_CHANGE) == ew_edges(plain, EW_CHANGE) &&
                          ew_last_edge(computed, EW_CHANGE) == ew_last_edge(plain, EW_CHANGE),
                      "%s", name);
    }
    ck_assert_double_eq(measured(ew_board_sim(boards[0]), "pll.control").mean,
                        measured(ew_board_sim(boards[1]), "pll.control").mean);
    ew_sim_free(ew_board_sim(boards[0]));
    ew_sim_free(ew_board_sim(boards[1]));
}
END_TEST

/* A line has 606 clocks or more, so waking on each would take over 1200 deltas. */
START_TEST(nothing_wakes_on_each_clock)
{
    enum { LINES = 600 };
    ew_sim *sim = run_lines(
        board_new(_i ? "defect-compensator" : "genlock", SETTINGS("offset", "0.5"), NULL), LINES);

    ck_assert_uint_lt(ew_delta_count(sim) / LINES, 200);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("boards");

    tcase_add_loop_test(tests, each_loop_locks_from_half_a_per_cent_off, 0, 4 * EW_COUNT(loops));
    tcase_add_loop_test(tests, swapped_inputs_give_a_time_out, 0, 2);
    tcase_add_loop_test(tests, vri_aligns_the_fields_wherever_the_reference_starts, 0, 4);
    tcase_add_test(tests, a_delay_in_the_reference_moves_hd_by_as_much);
    tcase_add_loop_test(tests, the_filter_integrates_a_pulse_and_then_holds, 0, 2);
    tcase_add_loop_test(tests, the_sync_source_is_legal_at_any_fine_clock, 0, 4);
    tcase_add_loop_test(tests, compensation_hides_every_defect, 0, 5);
    tcase_add_loop_test(tests, every_edge_changes_nothing, 0, EW_COUNT(loops));
    tcase_add_loop_test(tests, nothing_wakes_on_each_clock, 0, 2);
    return run_suite("loops", tests);
}

/* The LZ93N61's clock and transfer pins, and what the pair of chips costs and keeps to. */
#include "testbenches/tests/models/sync_bench.h"

enum { STANDARDS = 2 };

static double pixel_of(const bench *test)
{
    return 1e15 / ew_frequency_hz(test->clki);
}

/* From a rise of FH1 in the picture to a pin's next edge, in femtoseconds. */
static double offset_of(const bench *test, const probe *trace, ew_logic level, unsigned line)
{
    ew_time pixel = time_of(test, line, 300);

    return (double)(next_edge(trace, level, pixel) - pixel);
}

START_TEST(the_master_clocks_are_a_quarter_pixel_apart)
{
    static const struct {
        const char *net;
        double quarters;
    } clocks[] = {{"DOUT", 0}, {"FH1", 0},  {"MCK1", 0}, {"MCK2", 1},
                  {"FH2", 2},  {"MCK3", 2}, {"MCK4", 3}};
    bench test = bench_new(&(bench_options){.pal = _i});
    probe *traces[EW_COUNT(clocks)];
    probe *cki = bench_probe(&test, "CKI");
    probe *cko = bench_probe(&test, "CKO");
    ew_time from = time_of(&test, 2, 200);

    for (size_t i = 0; i < EW_COUNT(clocks); i++)
        traces[i] = bench_probe(&test, clocks[i].net);
    run_to_line(&test, 3);
    ck_assert_uint_eq(count_edges(cki, EW_1, time_of(&test, 1, 0), time_of(&test, 2, 0)),
                      _i ? 1236 : 1212);
    for (size_t i = 0; i < EW_COUNT(clocks); i++) {
        ew_time rose = next_edge(traces[i], EW_1, from);

        assert_near(rose - from, pixel_of(&test) * clocks[i].quarters / 4, 2);
        assert_near(next_edge(traces[i], EW_0, rose) - rose, pixel_of(&test) / 2, 2);
        ck_assert_uint_eq(count_edges(traces[i], EW_1, from, time_of(&test, 2, 300)), 100);
    }
    ck_assert_uint_eq(cko->count, cki->count);
    for (size_t i = 0; i < cki->count; i++)
        ck_assert_int_ne(level_at(cko, cki->changes[i].time), cki->changes[i].level);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(fh_stops_once_a_line_while_the_vertical_phases_make_one_cycle)
{
    static const char *const names[] = {"V1X", "V2X", "V3X", "V4X"};
    bench test = bench_new(&(bench_options){.pal = _i});
    probe *fh1 = bench_probe(&test, "FH1");
    probe *fh2 = bench_probe(&test, "FH2");
    probe *hblk = bench_probe(&test, "HBLK");
    probe *phases[EW_COUNT(names)];

    for (size_t i = 0; i < EW_COUNT(names); i++)
        phases[i] = bench_probe(&test, names[i]);
    run_to_line(&test, 25);
    for (unsigned line = 1; line < 25; line++) {
        ew_time from = time_of(&test, line, 0);
        ew_time to = time_of(&test, line + 1, 0);
        ew_time stop = next_edge(hblk, EW_1, from);
        ew_time restart = next_edge(hblk, EW_0, stop);
        ew_time before = stop;

        ck_assert_uint_eq(count_edges(fh1, EW_0, from, to), 542);
        ck_assert_uint_eq(count_edges(fh2, EW_1, from, to), 542);
        ck_assert_uint_eq(count_edges(fh1, EW_0, stop, restart), 0);
        for (size_t i = 0; i < EW_COUNT(names); i++) {
            ck_assert_uint_eq(count_edges(phases[i], EW_0, from, to), 1);
            ck_assert_uint_eq(count_edges(phases[i], EW_1, stop, restart), 1);
            ck_assert_uint_gt(next_edge(phases[i], EW_0, from), before);
            before = next_edge(phases[i], EW_0, from);
        }
        ck_assert_uint_lt(before, restart);
    }
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(vh1x_and_vh3x_pulse_once_in_each_field)
{
    bench test = bench_new(&(bench_options){.pal = _i});
    probe *traces[] = {bench_probe(&test, "VH1X"), bench_probe(&test, "VH3X")};
    unsigned lines[] = {_i ? 21 : 19, _i ? 333 : 281};

    run_to_line(&test, test.tv->lines + 1);
    for (size_t i = 0; i < EW_COUNT(traces); i++) {
        ck_assert_uint_eq(traces[i]->count, 5);
        for (size_t field = 0; field < EW_COUNT(lines); field++) {
            ck_assert_uint_eq(count_edges(traces[i], EW_0, time_of(&test, lines[field], 0),
                                          time_of(&test, lines[field] + 1, 0)),
                              1);
        }
    }
    ew_sim_free(test.sim);
}
END_TEST

/* Each row moves one delay by 3 ns, which must move one edge and leave the pulse's other. */
START_TEST(each_phase_input_places_its_edge)
{
    static const struct {
        const char *key, *value, *net;
        ew_logic level;
    } rows[] = {
        {"phase-delays.ri1", "5ns", "FR", EW_0},    {"phase-delays.ri2", "23ns", "FR", EW_1},
        {"phase-delays.ci1", "7ns", "FCDS", EW_1},  {"phase-delays.ci2", "25ns", "FCDS", EW_0},
        {"phase-delays.si1", "25ns", "FS", EW_1},   {"phase-delays.si2", "21ns", "FS", EW_0},
        {"phase-delays.spi2", "13ns", "SP1", EW_1}, {"phase-delays.spi1", "13ns", "SP2", EW_0},
    };
    ew_logic other = rows[_i].level == EW_1 ? EW_0 : EW_1;
    bench plain = bench_new(&(bench_options){0});
    bench moved = bench_new(&(bench_options){.setting = {rows[_i].key, rows[_i].value, NULL}});
    probe *before = bench_probe(&plain, rows[_i].net);
    probe *after = bench_probe(&moved, rows[_i].net);

    run_to_line(&plain, 2);
    run_to_line(&moved, 2);
    assert_near(offset_of(&moved, after, rows[_i].level, 1),
                offset_of(&plain, before, rows[_i].level, 1) + 3 * EW_NS, 2);
    assert_near(offset_of(&moved, after, other, 1), offset_of(&plain, before, other, 1), 2);
    ew_sim_free(plain.sim);
    ew_sim_free(moved.sim);
}
END_TEST

START_TEST(frs_selects_the_polarity_of_fr)
{
    bench test = bench_new(&(bench_options){0});
    probe *fr = bench_probe(&test, "FR");

    set_at(&test, "FRS", time_of(&test, 2, 0), EW_0);
    run_to_line(&test, 3);
    assert_near(offset_of(&test, fr, EW_1, 1) - offset_of(&test, fr, EW_0, 1), 18 * EW_NS, 2);
    assert_near(offset_of(&test, fr, EW_0, 2) - offset_of(&test, fr, EW_1, 2), 18 * EW_NS, 2);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(sesl_and_sinv_choose_the_phase_of_se_which_steers_sp1_and_sp2)
{
    bench test = bench_new(&(bench_options){.pal = _i / 2});
    bool sesl = _i % 2;
    probe *se = bench_probe(&test, "SE");
    probe *samples[] = {bench_probe(&test, "SP2"), bench_probe(&test, "SP1")}; /* by SE's level */
    double pixel = pixel_of(&test);

    tie(&test, "SESL", ew_level(sesl));
    pulse_low(&test, "SINV", time_of(&test, 2, 0), time_of(&test, 3, 0));
    run_to_line(&test, 4);
    for (unsigned line = 1; line < 4; line++) {
        ew_time from = time_of(&test, line, 200);
        ew_time to = time_of(&test, line, 400);

        assert_near(offset_of(&test, se, line == 2 ? EW_0 : EW_1, line), sesl ? pixel / 2 : 0, 2);
        ck_assert_uint_eq(count_edges(se, EW_1, from, to), 100);
        for (ew_logic level = EW_0; level <= EW_1; level++) {
            ew_time rose = next_edge(samples[level], EW_1, from);

            ck_assert_uint_eq(count_edges(samples[level], EW_1, from, to), 100);
            ck_assert_int_eq(level_at(se, rose), level);
            ck_assert_int_eq(level_at(se, next_edge(samples[level], EW_0, rose)), level);
        }
    }
    ew_sim_free(test.sim);
}
END_TEST

/* Three pulses of HD are lost, so the chip's line 100 lasts for four. */
START_TEST(the_chip_follows_hdi_through_a_long_line)
{
    bench test = bench_new(&(bench_options){
        .fault = {.net = "HD", .from = {1, 100, 30 * EW_US}, .duration = 190 * EW_US}});
    probe *v1x = bench_probe(&test, "V1X");
    probe *ofdx = bench_probe(&test, "OFDX");
    probe *vh1x = bench_probe(&test, "VH1X");

    run_to_line(&test, 290);
    ck_assert_uint_eq(count_edges(v1x, EW_0, time_of(&test, 100, 0), time_of(&test, 105, 0)), 2);
    ck_assert_uint_eq(count_edges(ofdx, EW_0, time_of(&test, 100, 0), time_of(&test, 105, 0)), 2);
    ck_assert_uint_eq(count_edges(vh1x, EW_0, time_of(&test, 281, 0), time_of(&test, 282, 0)), 1);
    ck_assert_uint_eq(tally_of(test.sim, "lz93n61.cki-ratio").violations, 1);
    ck_assert_double_eq(first_violation(test.sim, "lz93n61.cki-ratio")->measured, 4 * 1212);
    ew_sim_free(test.sim);
}
END_TEST

/* VDI comes a little after HDI, and then a little before. */
START_TEST(skew_between_hdi_and_vdi_keeps_the_line_numbers)
{
    bench test = bench_new(&(bench_options){
        .fault = {.kind = EW_FAULT_DELAY, .net = _i ? "HD" : "VD", .delay = 2 * EW_US}});
    probe *vh1x = bench_probe(&test, "VH1X");

    run_to_line(&test, 550);
    ck_assert_uint_eq(count_edges(vh1x, EW_0, time_of(&test, 19, 0), time_of(&test, 20, 0)), 1);
    ck_assert_uint_eq(count_edges(vh1x, EW_0, time_of(&test, 281, 0), time_of(&test, 282, 0)), 1);
    ck_assert_uint_eq(count_edges(vh1x, EW_0, time_of(&test, 544, 0), time_of(&test, 545, 0)), 1);
    ck_assert_int_eq(tally_of(test.sim, "lz93n61.field-length").outcome, EW_PASSED);
    ck_assert_int_eq(tally_of(test.sim, "lz93n61.cki-ratio").outcome, EW_PASSED);
    ew_sim_free(test.sim);
}
END_TEST

typedef enum clock_kind { COMPUTED, EVERY_EDGE, BY_HAND } clock_kind;

static void toggle_cki(ew_process *self, void *data)
{
    const bench *test = data;
    ew_signal *cki = ew_board_input(test->board, "CKI");
    ew_frequency edge_rate = ew_frequency_scale(test->clki, 4, 1);

    for (uint64_t edge = 0;; edge++) {
        ew_wait_time(self, time_of(test, 1, 0) + ew_cycles(edge_rate, edge) - ew_now(test->sim));
        ew_write(cki, ew_level(edge % 2 == 0));
    }
}

/* Probes every bit net through PAL's first read-out, with each kind of input at work. */
static size_t run_busy_board(bench *test, clock_kind kind, probe **traces)
{
    size_t count = 0;
    const ew_net *net;

    *test = bench_new(&(bench_options){
        .pal = true, .every_edge = kind == EVERY_EDGE, .own_clock = kind == BY_HAND});
    if (kind == BY_HAND)
        ew_thread_new(ew_top(test->sim), "CKI", toggle_cki, test);
    for (size_t i = 0; (net = ew_board_net_at(test->board, i)) != NULL; i++) {
        if (!net->volts)
            traces[count++] = bench_probe(test, net->name);
    }
    set_at(test, "EXMD", time_of(test, 4, 0), EW_1);
    pulse_low(test, "EXST", time_of(test, 8, 0), time_of(test, 9, 0));
    pulse_low(test, "SINV", time_of(test, 3, 7), time_of(test, 5, 0));
    pulse_low(test, "FRS", time_of(test, 6, 0), time_of(test, 7, 100));
    pulse_low(test, "LRST", time_of(test, 2, 9), time_of(test, 4, 0));
    pulse_low(test, "VRI", time_of(test, 22, 0), time_of(test, 22, 50));
    run_to_line(test, 25);
    return count;
}

START_TEST(every_net_is_the_same_with_every_edge_and_with_a_clock_made_by_hand)
{
    enum { MOST_NETS = 128 };
    bench computed;
    bench other;
    probe *expected[MOST_NETS];
    probe *actual[MOST_NETS];
    size_t count = run_busy_board(&computed, COMPUTED, expected);

    ck_assert_uint_eq(run_busy_board(&other, (clock_kind)_i, actual), count);
    ck_assert_uint_gt(count, 70);
    for (size_t net = 0; net < count; net++) {
        const char *name = ew_signal_name(actual[net]->signal);
        size_t same = 0;

        while (same < expected[net]->count && same < actual[net]->count &&
               actual[net]->changes[same].time == expected[net]->changes[same].time &&
               actual[net]->changes[same].level == expected[net]->changes[same].level)
            same++;
        ck_assert_msg(same == expected[net]->count && same == actual[net]->count,
                      "%s differs at change %zu", name, same);
    }

    uint64_t judged = ew_log_verdict(other.sim, false).evaluations;
    uint64_t usual = ew_log_verdict(computed.sim, false).evaluations;

    /* No row rests while the clock comes from outside. */
    ck_assert(_i == EVERY_EDGE ? judged == usual : judged > usual);
    ew_sim_free(computed.sim);
    ew_sim_free(other.sim);
}
END_TEST

/* A line has over 4,000 clock edges. */
START_TEST(nothing_wakes_on_each_clock_edge)
{
    enum { MOST_IN_A_LINE = 40 };
    bench test = bench_new(&(bench_options){.pal = _i});
    unsigned lines = 2 * test.tv->lines;

    run_to_line(&test, lines + 1);

    ew_statistics cost = ew_sim_statistics(test.sim);
    ck_assert_uint_lt(cost.activations, MOST_IN_A_LINE * (uint64_t)lines);
    ck_assert_uint_lt(cost.driver_steps, MOST_IN_A_LINE * (uint64_t)lines);
    ew_sim_free(test.sim);
}
END_TEST

static uint64_t rises_of(const bench *test, const char *net)
{
    return ew_edges(ew_board_net(test->board, net), EW_RISE);
}

/* Whole colour frames: 10, or with EW_LONG_TESTS set, an hour's. */
START_TEST(a_long_run_ends_on_the_exact_edge_counts_in_flat_memory)
{
    bench test = bench_new(&(bench_options){.pal = _i});
    uint64_t colour_frames = !getenv("EW_LONG_TESTS") ? 10 : _i ? 22500 : 53947;
    uint64_t frames = colour_frames * test.tv->colour_fields / 2;
    uint64_t lines = frames * test.tv->lines;
    uint64_t pixels = lines * test.line_clocks;
    uint64_t fsc4 = frames * (_i ? 709379 : 910 * 525);

    ew_run_until(test.sim, time_of(&test, (unsigned)(lines / 2 + 1), 0));
    size_t bytes = ew_sim_statistics(test.sim).bytes;

    ck_assert_int_eq(ew_run_until(test.sim, time_of(&test, (unsigned)(lines + 1), 0) - 1), EW_OK);
    ck_assert_uint_eq(rises_of(&test, "CKI"), 2 * pixels);
    ck_assert_uint_eq(rises_of(&test, "DOUT"), pixels);
    ck_assert_uint_eq(rises_of(&test, "FS"), pixels);
    ck_assert_uint_eq(rises_of(&test, "SE"), pixels / 2);
    ck_assert_uint_eq(rises_of(&test, "FH2"), 542 * lines);
    ck_assert_uint_eq(rises_of(&test, "4FSC"), fsc4);
    ck_assert_uint_eq(rises_of(&test, "SC1"), fsc4 / 4);
    ck_assert_uint_eq(rises_of(&test, "HD"), lines);
    ck_assert_uint_eq(rises_of(&test, "SCHD"), lines);
    ck_assert_uint_eq(rises_of(&test, "V1X"), lines);
    ck_assert_uint_eq(rises_of(&test, "VD"), 2 * frames);
    ck_assert_uint_eq(rises_of(&test, "CFMO"), colour_frames);

    /* Only a measurement's curve, which is bounded, may still have been growing. */
    ck_assert_uint_le(ew_sim_statistics(test.sim).bytes,
                      bytes +
                          (frames > EW_CURVE_POINTS ? 0 : EW_CURVE_POINTS * sizeof(ew_summary)));
    ck_assert_int_eq(ew_finish(test.sim), EW_OK);
    ck_assert(ew_log_verdict(test.sim, true).passed);
    ew_sim_free(test.sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("pins");

    tcase_add_loop_test(tests, the_master_clocks_are_a_quarter_pixel_apart, 0, STANDARDS);
    tcase_add_loop_test(tests, fh_stops_once_a_line_while_the_vertical_phases_make_one_cycle, 0,
                        STANDARDS);
    tcase_add_loop_test(tests, vh1x_and_vh3x_pulse_once_in_each_field, 0, STANDARDS);
    tcase_add_loop_test(tests, each_phase_input_places_its_edge, 0, 8);
    tcase_add_test(tests, frs_selects_the_polarity_of_fr);
    tcase_add_loop_test(tests, sesl_and_sinv_choose_the_phase_of_se_which_steers_sp1_and_sp2, 0, 4);
    tcase_add_test(tests, the_chip_follows_hdi_through_a_long_line);
    tcase_add_loop_test(tests, skew_between_hdi_and_vdi_keeps_the_line_numbers, 0, 2);
    tcase_add_loop_test(tests, every_net_is_the_same_with_every_edge_and_with_a_clock_made_by_hand,
                        EVERY_EDGE, BY_HAND + 1);
    tcase_add_loop_test(tests, nothing_wakes_on_each_clock_edge, 0, STANDARDS);
    tcase_add_loop_test(tests, a_long_run_ends_on_the_exact_edge_counts_in_flat_memory, 0,
                        STANDARDS);
    return run_suite("lz93n61", tests);
}

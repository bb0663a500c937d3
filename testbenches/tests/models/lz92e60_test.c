/* Each sentence of the LZ92E60's pin table, read off the pins of sync-timing. */
#include "testbenches/tests/models/sync_bench.h"

/* Loop tests run for NTSC and PAL, and those that count CLKI also with CKM1 high. */
enum { STANDARDS = 2, MODES = 4 };

static bench start(int mode)
{
    return bench_new(&(bench_options){.pal = mode % 2 == 1, .ckm1 = mode >= 2});
}

static bool is_pal(const bench *test)
{
    return test->tv == ew_tv_pal();
}

static ew_time middle_of(const bench *test, unsigned line)
{
    return time_of(test, line, test->line_clocks / 2);
}

/* The width in microseconds of the first pulse to `level` from a time on. */
static double width_from(const probe *trace, ew_logic level, ew_time from)
{
    ew_time began = next_edge(trace, level, from);

    ck_assert_uint_ne(began, EW_NEVER);
    return (double)(next_edge(trace, level == EW_1 ? EW_0 : EW_1, began) - began) / EW_US;
}

START_TEST(clki_has_the_stated_frequency_and_hd_starts_each_line)
{
    static const double stated[MODES] = {9.534964e6, 9.656250e6, 12.713285e6, 12.875000e6};
    bench test = start(_i);
    probe *hd = bench_probe(&test, "HD");
    unsigned lines = test.tv->lines;

    run_to_line(&test, lines + 2);
    assert_near(ew_frequency_hz(test.clki), stated[_i], 2);
    for (unsigned line = 1; line <= lines + 1; line++)
        ck_assert_uint_eq(next_edge(hd, EW_1, time_of(&test, line, 0) - EW_NS),
                          time_of(&test, line, 0));
    ck_assert_uint_eq(count_edges(hd, EW_1, 0, time_of(&test, lines + 1, 0)), lines);
    ck_assert_uint_eq(tally_of(test.sim, "lz92e60.clki-ratio").evaluations, lines + 1);
    ck_assert_int_eq(tally_of(test.sim, "lz92e60.clki-ratio").outcome, EW_PASSED);
    ck_assert_int_eq(tally_of(test.sim, "lz92e60.clki-frequency").outcome, EW_PASSED);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(vd_fi_and_frp_mark_the_fields)
{
    bench test = start(_i);
    probe *vd = bench_probe(&test, "VD");
    probe *fi = bench_probe(&test, "FI");
    probe *frp1 = bench_probe(&test, "FRP1");
    probe *frp2 = bench_probe(&test, "FRP2");
    unsigned lines = test.tv->lines;
    ew_time field_2 = middle_of(&test, is_pal(&test) ? 313 : 263);
    ew_time frame_2 = time_of(&test, lines + 1, 0);
    ew_time end = time_of(&test, 2 * lines + 1, 0);

    run_to_line(&test, 2 * lines + 1);
    ck_assert_uint_eq(count_edges(vd, EW_1, 0, end), 4);
    ck_assert_uint_eq(next_edge(vd, EW_1, 0), time_of(&test, 1, 0));
    ck_assert_uint_eq(next_edge(vd, EW_1, EW_US), field_2);
    ck_assert_uint_eq(next_edge(vd, EW_1, field_2 + 1), frame_2);
    assert_near(width_from(vd, EW_1, field_2), is_pal(&test) ? 7.5 * 64 : 9 * 63.5556, 0.01);

    ck_assert_int_eq(level_at(fi, field_2 - 1), EW_0);
    ck_assert_uint_eq(next_edge(fi, EW_1, 0), field_2);
    ck_assert_uint_eq(next_edge(fi, EW_0, field_2), frame_2);

    ck_assert_uint_eq(count_edges(frp1, EW_1, 0, end), 2);
    ck_assert_uint_eq(next_edge(frp1, EW_1, EW_US), frame_2);
    ck_assert_uint_eq(count_edges(frp2, EW_1, 0, end), 2);
    ck_assert_uint_eq(next_edge(frp2, EW_1, 0), field_2);
    ew_sim_free(test.sim);
}
END_TEST

/* Runs of half lines from the start of line 1: line sync (or none), equalising and broad. */
static char standard_pulse(bool pal, unsigned half)
{
    static const char ntsc_field[] = "EEEEEEBBBBBBEEEEEE";
    static const char pal_field[] = "EEEEEBBBBBEEEEE";
    unsigned in_field = pal ? (half + 5) % 625 : half % 525;

    if (in_field < (pal ? sizeof pal_field : sizeof ntsc_field) - 1)
        return (pal ? pal_field : ntsc_field)[in_field];
    return half % 2 == 0 ? 'H' : '-';
}

START_TEST(csync_has_the_standards_pulse_in_each_half_line)
{
    static const double stated_x[MODES] = {2.31, 2.28, 2.36, 2.33};
    bench test = start(_i);
    probe *csync = bench_probe(&test, "CSYNC");
    unsigned half_line = test.line_clocks / 2;
    double half_us = 0.5e6 / ew_frequency_hz(test.tv->line_rate);

    run_to_line(&test, test.tv->lines + 2);
    for (unsigned half = 0; half < 2 * test.tv->lines; half++) {
        ew_time from = time_of(&test, 1, half * half_line);
        char pulse = standard_pulse(is_pal(&test), half);

        ck_assert_uint_eq(count_edges(csync, EW_0, from, time_of(&test, 1, (half + 1) * half_line)),
                          pulse != '-');
        if (pulse == '-')
            continue;
        assert_near(next_edge(csync, EW_0, from) - from, 1500 * EW_NS, 100 * EW_NS);
        if (pulse == 'E')
            assert_near(width_from(csync, EW_0, from), stated_x[_i], 0.005);
        else
            assert_near(width_from(csync, EW_0, from), pulse == 'H' ? 4.7 : half_us - 4.7, 0.1);
    }
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(cblk_has_the_stated_widths)
{
    bench test = start(_i);
    probe *cblk = bench_probe(&test, "CBLK");
    bool pal = is_pal(&test);
    double line_blanking = pal ? 12.12 : 11.01;
    double field_blanking = (pal ? 25 : 20) * 1e6 / ew_frequency_hz(test.tv->line_rate);
    ew_time first = pal ? time_of(&test, 311, 0) : middle_of(&test, 263);
    ew_time second = pal ? middle_of(&test, 623) : time_of(&test, 526, 0);

    run_to_line(&test, test.tv->lines + 30);
    ck_assert_uint_eq(next_edge(cblk, EW_0, middle_of(&test, 99)), time_of(&test, 100, 0));
    assert_near(width_from(cblk, EW_0, middle_of(&test, 99)), line_blanking, 0.005);
    ck_assert_uint_eq(next_edge(cblk, EW_0, first - EW_US), first);
    assert_near(width_from(cblk, EW_0, first), field_blanking + line_blanking, 0.005);
    ck_assert_uint_eq(next_edge(cblk, EW_0, second - EW_US), second);
    assert_near(width_from(cblk, EW_0, second), field_blanking + line_blanking, 0.005);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(pblk_is_cut_short_and_wblk_is_wider)
{
    bench test = start(_i);
    probe *cblk = bench_probe(&test, "CBLK");
    probe *pblk = bench_probe(&test, "PBLK");
    probe *wblk = bench_probe(&test, "WBLK");
    probe *whd = bench_probe(&test, "WHD");
    ew_time picture = time_of(&test, 100, 0);

    run_to_line(&test, test.tv->lines + 40);
    for (size_t i = 2; i + 4 < cblk->count; i++) {
        change at = cblk->changes[i];

        if (at.level == EW_0) {
            ck_assert_uint_eq(next_edge(pblk, EW_0, at.time), at.time);
            ck_assert_int_eq(level_at(wblk, at.time), EW_0);
        } else {
            ck_assert_int_eq(level_at(pblk, at.time - 1), EW_1);
            ck_assert_int_eq(level_at(wblk, at.time), EW_0);
        }
    }
    ck_assert_uint_eq(count_edges(wblk, EW_1, picture, time_of(&test, 200, 0)), 100);
    ck_assert_double_eq(width_from(whd, EW_1, picture), width_from(pblk, EW_0, picture));
    ck_assert_uint_eq(count_edges(whd, EW_1, 0, time_of(&test, 501, 0)), 500);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(hblk_leaves_a_clock_for_each_pixel_and_encp_comes_each_line)
{
    static const double stated_y[MODES] = {2.94, 2.90, 2.91, 2.87};
    bench test = start(_i);
    probe *hblk = bench_probe(&test, "HBLK");
    probe *encp = bench_probe(&test, "ENCP");
    ew_time line = time_of(&test, 5, 0);

    run_to_line(&test, 41);
    assert_near((double)(next_edge(hblk, EW_1, line) - line) / EW_US, stated_y[_i], 0.005);
    assert_near(width_from(hblk, EW_0, line) * ew_frequency_hz(test.clki) / 1e6,
                _i >= 2 ? 726 : 542, 0.001);
    ck_assert_uint_eq(count_edges(encp, EW_1, 0, time_of(&test, 41, 0)), 40);
    ew_sim_free(test.sim);
}
END_TEST

/* Lines of two frames, counted on. */
static bool burst_is_blanked(bool pal, unsigned line)
{
    static const unsigned ntsc_gaps[][2] = {{1, 9}, {264, 272}, {526, 534}, {789, 797}};
    static const unsigned pal_gaps[][2] = {
        {1, 6}, {310, 318}, {622, 625 + 5}, {625 + 311, 625 + 319}, {625 + 623, 625 + 625}};

    for (size_t i = 0; i < (pal ? EW_COUNT(pal_gaps) : EW_COUNT(ntsc_gaps)); i++) {
        const unsigned *gap = pal ? pal_gaps[i] : ntsc_gaps[i];

        if (line >= gap[0] && line <= gap[1])
            return true;
    }
    return false;
}

START_TEST(bf_and_bfbl_follow_the_burst_blanking_sequence)
{
    bench test = start(_i);
    probe *bf = bench_probe(&test, "BF");
    probe *bfbl = bench_probe(&test, "BFBL");
    probe *csync = bench_probe(&test, "CSYNC");
    bool pal = is_pal(&test);
    unsigned lines = test.tv->lines;
    ew_time picture = time_of(&test, 100, 0);

    run_to_line(&test, 3 * lines + 1);
    for (unsigned line = 1; line <= 3 * lines; line++) {
        bool blanked = burst_is_blanked(pal, (line - 1) % (2 * lines) + 1);
        ew_time from = time_of(&test, line, 0);

        ck_assert_uint_eq(count_edges(bf, EW_1, from, time_of(&test, line + 1, 0)), !blanked);
        ck_assert_int_eq(level_at(bfbl, from + 7 * EW_US), ew_level(!(pal && blanked)));
    }
    assert_near(next_edge(bf, EW_1, picture) - next_edge(csync, EW_0, picture),
                (pal ? 5600 : 5300) * EW_NS, 100 * EW_NS);
    assert_near(width_from(bf, EW_1, picture) * ew_frequency_hz(test.tv->subcarrier) / 1e6,
                pal ? 10 : 9, 1);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(lsw_and_the_line_indexes_alternate)
{
    bench test = start(_i);
    probe *lsw = bench_probe(&test, "LSW");
    probe *indexes[] = {bench_probe(&test, "HG1"), bench_probe(&test, "HG2")};
    unsigned resets[] = {is_pal(&test) ? 9 : 14, is_pal(&test) ? 322 : 277};
    unsigned lines = test.tv->lines;

    run_to_line(&test, 5 * lines);
    for (unsigned line = 2; line < 5 * lines; line++) {
        ew_time now = middle_of(&test, line);

        ck_assert_int_eq(level_at(lsw, now), ew_level(line % 2 == 0));
        for (size_t i = 0; i < EW_COUNT(indexes); i++) {
            bool was_high = level_at(indexes[i], middle_of(&test, line - 1)) == EW_1;

            ck_assert_int_eq(level_at(indexes[i], now),
                             ew_level(line % lines != resets[i] && !was_high));
        }
    }
    ew_sim_free(test.sim);
}
END_TEST

/* The release is in line 102: in its middle, or at its start in an early or a late delta. */
START_TEST(lrst_resets_lsw_until_the_chip_is_back_in_internal_sync)
{
    bench test = start(0);
    probe *lsw = bench_probe(&test, "LSW");

    set_at(&test, "LRST", middle_of(&test, 98), EW_0);
    write_at(ew_board_input(test.board, "LRST"),
             _i == 0 ? middle_of(&test, 102) : time_of(&test, 102, 0), _i == 2 ? 9 : 0, EW_1);
    run_to_line(&test, 2200);
    ck_assert_uint_eq(next_edge(lsw, EW_0, time_of(&test, 98, 1)), middle_of(&test, 98));
    ck_assert_uint_eq(next_edge(lsw, EW_1, middle_of(&test, 98)), time_of(&test, 103, 0));
    ck_assert_int_eq(level_at(lsw, middle_of(&test, 1051)), EW_1);
    ck_assert_int_eq(level_at(lsw, middle_of(&test, 2101)), EW_0);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(cpmd_pauses_the_clamps_and_cpbl_stops_them)
{
    bench test = start(_i);
    probe *bcp1 = bench_probe(&test, "BCP1");
    probe *bcp2 = bench_probe(&test, "BCP2");
    probe *cblk = bench_probe(&test, "CBLK");
    unsigned lines = test.tv->lines;
    size_t missing = 0;

    set_at(&test, "CPMD", middle_of(&test, lines + 100), EW_1);
    set_at(&test, "CPBL", time_of(&test, 2 * lines + 100, 10), EW_1);
    set_at(&test, "CPBL", middle_of(&test, 2 * lines + 110), EW_0);
    run_to_line(&test, 2 * lines + 120);

    ck_assert_uint_eq(count_edges(bcp1, EW_1, 0, time_of(&test, lines + 1, 0)), lines);
    assert_near(next_edge(bcp2, EW_1, 0) - next_edge(bcp1, EW_1, 0), 900 * EW_NS, 50 * EW_NS);
    assert_near(width_from(bcp1, EW_1, 0), width_from(bcp2, EW_1, 0), 1e-6);
    for (unsigned line = lines + 100; line < 2 * lines + 100; line++) {
        ew_time from = time_of(&test, line, 0);
        size_t pulses = count_edges(bcp1, EW_1, from, middle_of(&test, line));

        ck_assert_uint_eq(count_edges(bcp2, EW_1, from, middle_of(&test, line)), pulses);
        if (pulses == 0) {
            ck_assert_int_eq(level_at(cblk, from + 20 * EW_US), EW_0);
            missing++;
        }
    }
    assert_near(missing, is_pal(&test) ? 46 : 37, 0.5);

    ew_time stopped = time_of(&test, 2 * lines + 100, 10);
    ck_assert_uint_eq(next_edge(bcp1, EW_0, stopped - EW_NS), stopped);
    ck_assert_uint_gt(next_edge(bcp1, EW_1, stopped), time_of(&test, 2 * lines + 111, 0));
    ck_assert_uint_eq(count_edges(bcp2, EW_1, stopped, time_of(&test, 2 * lines + 112, 0)), 1);
    ew_sim_free(test.sim);
}
END_TEST

/* The fall is in line 100: at its start in an early or a late delta, or at its very end. */
START_TEST(vri_makes_the_next_line_line_1)
{
    bench test = start(0);
    probe *vd = bench_probe(&test, "VD");
    probe *hd = bench_probe(&test, "HD");
    ew_time fall = _i == 2 ? time_of(&test, 101, 0) - 1 : time_of(&test, 100, 0);

    write_at(ew_board_input(test.board, "VRI"), fall, _i == 1 ? 9 : 0, EW_0);
    set_at(&test, "VRI", time_of(&test, 105, 0), EW_1);
    run_to_line(&test, 400);
    ck_assert_uint_eq(next_edge(vd, EW_1, EW_MS), time_of(&test, 101, 0));
    ck_assert_uint_eq(next_edge(vd, EW_1, middle_of(&test, 101)), middle_of(&test, 100 + 263));
    ck_assert_uint_eq(count_edges(hd, EW_1, 0, time_of(&test, 400, 0)), 399);
    ck_assert_uint_eq(tally_of(test.sim, "lz93n61.field-length").violations, 1);
    ew_sim_free(test.sim);
}
END_TEST

/* VRI comes in step once, which must not disturb the colour frame. */
START_TEST(cfmo_comes_every_4_or_8_fields)
{
    bench test = start(_i);
    probe *cfmo = bench_probe(&test, "CFMO");
    unsigned colour_frame = is_pal(&test) ? 4 * 625 : 2 * 525;

    pulse_low(&test, "VRI", middle_of(&test, test.tv->lines), middle_of(&test, 700));
    run_to_line(&test, 2 * colour_frame + 2);
    ck_assert_uint_eq(count_edges(cfmo, EW_1, 0, EW_NEVER), 3);
    ck_assert_uint_eq(next_edge(cfmo, EW_1, EW_US), time_of(&test, colour_frame + 1, 0));

    ew_verdict verdict = ew_log_verdict(test.sim, true);
    ck_assert_uint_eq(verdict.errors + verdict.warnings, 0);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(schd_divides_4fsc_with_one_long_line_in_a_pal_field)
{
    bench test = start(_i);
    probe *schd = bench_probe(&test, "SCHD");
    probe *cblk = bench_probe(&test, "CBLK");
    bool pal = is_pal(&test);
    double fsc4 = pal ? 17.734475e6 : 14.318180e6;
    unsigned long_lines = 0;
    ew_time began = time_of(&test, 1, 0);

    run_to_line(&test, 2 * test.tv->lines + 2);
    ck_assert_uint_eq(next_edge(schd, EW_1, 0), began);
    for (unsigned line = 1; line <= 2 * test.tv->lines; line++) {
        ew_time ended = next_edge(schd, EW_1, began + 1);
        double counts = ew_time_seconds(ended - began) * fsc4;
        bool is_long = counts > 1136;

        assert_near(counts, !pal ? 910 : is_long ? 1137 : 1135, 0.001);
        if (is_long)
            ck_assert_int_eq(level_at(cblk, began + 30 * EW_US), EW_0);
        long_lines += is_long;
        began = ended;
    }
    ck_assert_uint_eq(long_lines, pal ? 4 : 0);
    ck_assert_uint_eq(began, time_of(&test, 2 * test.tv->lines + 1, 0));
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(sc2_is_a_quarter_cycle_from_sc1)
{
    bench test = start(_i);
    probe *sc1 = bench_probe(&test, "SC1");
    probe *sc2 = bench_probe(&test, "SC2");
    double cycle = 4e15 / (is_pal(&test) ? 17.734475e6 : 14.318180e6);

    run_to_line(&test, 5);
    for (unsigned line = 1; line < 5; line++) {
        ew_time rose = next_edge(sc1, EW_1, middle_of(&test, line));
        bool lsw_high = line % 2 == 0;

        assert_near(next_edge(sc1, EW_1, rose + 1) - rose, cycle, EW_PS);
        assert_near(next_edge(sc1, EW_0, rose) - rose, cycle / 2, EW_PS);
        assert_near(next_edge(sc2, EW_1, rose) - rose,
                    cycle * (is_pal(&test) && lsw_high ? 0.75 : 0.25), EW_PS);
    }
    ew_sim_free(test.sim);
}
END_TEST

/* The chip alone, with a 4FSC of 100 ns that first rises at 100 ns. */
START_TEST(cfmi_resets_the_subcarrier)
{
    const ew_chip_type *type = ew_lz92e60();
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *pins[44] = {0};
    ew_signal *fsc4 = ew_bit_new(ew_top(sim), "4FSC", EW_0);
    ew_signal *cfmi = ew_bit_new(ew_top(sim), "CFMI", EW_0);
    ew_time reset = (ew_time)(1050 + 100 * _i) * EW_NS;

    ew_oscillate(fsc4, &(ew_clock){.frequency = ew_every(100 * EW_NS), .delay = 100 * EW_NS});
    pins[ew_chip_type_find_pin(type, "4FSC")] = fsc4;
    pins[ew_chip_type_find_pin(type, "CFMI")] = cfmi;
    ew_chip *chip = ew_chip_new(ew_top(sim), type, pins, NULL);
    probe *sc1 = probe_new(ew_chip_pin(chip, (size_t)ew_chip_type_find_pin(type, "SC1")));

    write_at(cfmi, reset, 0, EW_1);
    ck_assert_int_eq(ew_run(sim, 3 * EW_US), EW_OK);
    ck_assert_uint_eq(next_edge(sc1, EW_1, reset + 1), reset + 350 * EW_NS);
    ck_assert_uint_gt(tally_of(sim, "lz92e60.floating-input").violations, 0);
    ew_sim_free(sim);
}
END_TEST

START_TEST(eoo_is_low_while_cpi_leads_and_high_while_it_lags)
{
    static const unsigned rises_us[][2] = {{10, 12}, {32, 30}, {50, 50}}; /* CPI, RPI */
    bench test = start(0);
    probe *eoo = bench_probe(&test, "EOO");

    for (size_t i = 0; i < EW_COUNT(rises_us); i++) {
        for (size_t pin = 0; pin < 2; pin++) {
            set_at(&test, pin ? "RPI" : "CPI", rises_us[i][pin] * EW_US, EW_1);
            set_at(&test, pin ? "RPI" : "CPI", (rises_us[i][pin] + 5) * EW_US, EW_0);
        }
    }
    run_to_line(&test, 2);
    ck_assert_uint_eq(eoo->count, 5);
    ck_assert_int_eq(level_at(eoo, 9 * EW_US), EW_Z);
    ck_assert_int_eq(level_at(eoo, 11 * EW_US), EW_0);
    ck_assert_int_eq(level_at(eoo, 12 * EW_US), EW_Z);
    ck_assert_int_eq(level_at(eoo, 31 * EW_US), EW_1);
    ck_assert_int_eq(level_at(eoo, 32 * EW_US), EW_Z);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(a_change_of_tvm1_starts_a_frame_of_the_other_standard)
{
    bench test = start(0);
    probe *hd = bench_probe(&test, "HD");
    probe *vd = bench_probe(&test, "VD");

    set_at(&test, "TVM1", time_of(&test, 50, 100) + EW_NS, EW_1);
    run_to_line(&test, 400);
    ck_assert_uint_eq(next_edge(vd, EW_1, EW_MS), time_of(&test, 50, 101));
    ck_assert_uint_eq(next_edge(hd, EW_1, time_of(&test, 50, 102)), time_of(&test, 50, 101 + 618));
    ck_assert_uint_eq(next_edge(vd, EW_1, time_of(&test, 51, 0)),
                      time_of(&test, 50, 101 + 618 * 625 / 2));
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(a_setting_moves_an_assumed_edge)
{
    bench test = bench_new(&(bench_options){.setting = {"lz92e60.hd-width", "30", NULL}});
    probe *hd = bench_probe(&test, "HD");

    run_to_line(&test, 3);
    ck_assert_uint_eq(next_edge(hd, EW_0, 0), time_of(&test, 1, 90));
    ew_sim_free(test.sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("pins");

    tcase_add_loop_test(tests, clki_has_the_stated_frequency_and_hd_starts_each_line, 0, MODES);
    tcase_add_loop_test(tests, vd_fi_and_frp_mark_the_fields, 0, MODES);
    tcase_add_loop_test(tests, csync_has_the_standards_pulse_in_each_half_line, 0, MODES);
    tcase_add_loop_test(tests, cblk_has_the_stated_widths, 0, MODES);
    tcase_add_loop_test(tests, pblk_is_cut_short_and_wblk_is_wider, 0, MODES);
    tcase_add_loop_test(tests, hblk_leaves_a_clock_for_each_pixel_and_encp_comes_each_line, 0,
                        MODES);
    tcase_add_loop_test(tests, bf_and_bfbl_follow_the_burst_blanking_sequence, 0, MODES);
    tcase_add_loop_test(tests, lsw_and_the_line_indexes_alternate, 0, STANDARDS);
    tcase_add_loop_test(tests, lrst_resets_lsw_until_the_chip_is_back_in_internal_sync, 0, 3);
    tcase_add_loop_test(tests, cpmd_pauses_the_clamps_and_cpbl_stops_them, 0, STANDARDS);
    tcase_add_loop_test(tests, vri_makes_the_next_line_line_1, 0, 3);
    tcase_add_loop_test(tests, cfmo_comes_every_4_or_8_fields, 0, STANDARDS);
    tcase_add_loop_test(tests, schd_divides_4fsc_with_one_long_line_in_a_pal_field, 0, STANDARDS);
    tcase_add_loop_test(tests, sc2_is_a_quarter_cycle_from_sc1, 0, STANDARDS);
    tcase_add_loop_test(tests, cfmi_resets_the_subcarrier, 0, 4);
    tcase_add_test(tests, eoo_is_low_while_cpi_leads_and_high_while_it_lags);
    tcase_add_test(tests, a_change_of_tvm1_starts_a_frame_of_the_other_standard);
    tcase_add_test(tests, a_setting_moves_an_assumed_edge);
    return run_suite("lz92e60", tests);
}

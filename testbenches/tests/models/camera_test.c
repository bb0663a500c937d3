/* What the cameras' pictures show, and that computing the clocks changes nothing. */
#include "models/image/image.h"
#include "models/parts/sensor/readout.h"
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>
#include <math.h>

#define SETTINGS(...) ((const ew_assignment[]){__VA_ARGS__, {NULL, NULL, NULL}})
#define SET(name, text)                                                                            \
    {                                                                                              \
        .key = (name), .value = (text)                                                             \
    }

static const struct {
    const char *board, *standard;
} cameras[] = {{"sanyo-camera", "ntsc"}, {"sharp-camera", "ntsc"}, {"sharp-camera", "pal"}};

static ew_board *make(const char *name, const ew_assignment *settings, const ew_fault *fault,
                      bool every_edge)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    ew_board_options options = {.settings = settings, .faults = fault, .fault_count = fault != 0};

    while (settings[options.setting_count].key)
        options.setting_count++;

    ew_board *board = ew_board_new(sim, ew_board_type_find(name), &options);
    ck_assert_msg(board, "%s", ew_sim_message(sim));
    return board;
}

static const ew_picture *finish(ew_board *board, const char *duration)
{
    ew_sim *sim = ew_board_sim(board);
    ew_time time = 0;

    ck_assert_int_eq(ew_time_parse(duration, ew_board_units(board), &time, NULL), EW_OK);
    ew_run_until(sim, time);
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return ew_board_picture_at(board, 0);
}

/* The grey at a point, where x and y run from 0 to 1. */
static int grey_at(const ew_picture *picture, double x, double y)
{
    size_t row = (size_t)(y * (double)picture->height);

    return picture->pixels[row * picture->width + (size_t)(x * (double)picture->width)];
}

/* The chart has edges a pixel apart, so a picture that is a row out, or has its fields the wrong
 * way round, differs from it by more than its neighbours do. */
static double difference_from_chart(const ew_picture *picture, size_t first_row)
{
    const ew__drawing *chart = ew__pattern_find("chart");
    double sum = 0;
    unsigned count = 0;

    for (size_t y = 2; y + 2 < picture->height; y++) {
        for (size_t x = 0; x < picture->width; x += 5, count++) {
            double light = chart->grey(((double)x + 0.5) / (double)picture->width,
                                       ((double)y + 0.5) / (double)picture->height);
            int grey = picture->pixels[(y + first_row - 1) * picture->width + x];

            if (y > 2 && y + 3 < picture->height && (grey <= 5 || grey >= 250))
                ck_abort_msg("column %zu, row %zu is clipped at %d", x, y, grey);
            sum += fabs(grey - 255 * pow(light, 1 / 2.2));
        }
    }
    return sum / count;
}

START_TEST(the_chart_comes_out_upright_and_unclipped)
{
    ew_board *board =
        make(cameras[_i].board, SETTINGS(SET("standard", cameras[_i].standard)), NULL, false);
    const ew_picture *picture = finish(board, "3.01 fields");
    double difference = difference_from_chart(picture, 1);

    ck_assert(ew_log_verdict(ew_board_sim(board), true).passed);
    ck_assert_double_lt(difference, 25);
    ck_assert_double_lt(difference, difference_from_chart(picture, 0));
    ck_assert_double_lt(difference, difference_from_chart(picture, 2));
    ew_sim_free(ew_board_sim(board));
}
END_TEST

/* Strong light fills the short first exposure, so that a few lines are enough. */
START_TEST(every_edge_gives_the_same_picture)
{
    const ew_assignment *settings =
        SETTINGS(SET("standard", cameras[_i].standard), SET("light", _i ? "400" : "2000"));
    const ew_fault stall = {.kind = EW_FAULT_HOLD,
                            .net = _i ? "FH1" : "R",
                            .from = {1, 30, 20 * EW_US},
                            .duration = 75 * EW_US};
    ew_board *computed = make(cameras[_i].board, settings, &stall, false);
    ew_board *plain = make(cameras[_i].board, settings, &stall, true);
    const ew_picture *first = finish(computed, "45 lines");
    const ew_picture *second = finish(plain, "45 lines");
    size_t size = first->width * first->height;
    size_t lit = 0;

    for (size_t i = 0; i < size; i++)
        lit += first->pixels[i] > 50;
    ck_assert_uint_gt(lit, 10 * first->width);
    ck_assert(memcmp(first->pixels, second->pixels, size) == 0);
    ck_assert_uint_eq(ew_log_verdict(ew_board_sim(computed), true).evaluations,
                      ew_log_verdict(ew_board_sim(plain), true).evaluations);
    ew_sim_free(ew_board_sim(computed));
    ew_sim_free(ew_board_sim(plain));
}
END_TEST

/* Each storage time is within 0.6 line of its nominal one: 4 % at 1/1000 s. */
START_TEST(each_shutter_step_halves_the_signal)
{
    ew_board *board = make("sharp-camera", SETTINGS(SET("scene", "white")), NULL, false);
    ew_sim *sim = ew_board_sim(board);
    const ew_time field = ew_cycles(ew_tv_ntsc()->line_rate, 525) / 2;

    for (unsigned code = 1; code <= 4; code++) {
        double wanted = 0.05 * 35 / 8.57 * 59.94 / 125 / (1U << (code - 1));

        ew_write(ew_board_input(board, "D0"), ew_level(code & 1));
        ew_write(ew_board_input(board, "D1"), ew_level(code & 2));
        ew_write(ew_board_input(board, "D2"), ew_level(code & 4));
        ck_assert_int_eq(ew_run(sim, 2 * field + 5 * 64 * EW_US), EW_OK);
        ck_assert_double_eq_tol(ew_read_real(ew_board_net(board, "IRIS")) / wanted, 1, 0.04);
    }
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_low_drain_or_a_high_middle_level_blooms)
{
    const char *middle = _i == 2 ? "13" : "8";
    ew_board *board = make("sanyo-camera",
                           SETTINGS(SET("scene", "spot"), SET("light", "800"), SET("agc", "off"),
                                    SET("frame-transfer-driver.middle", middle)),
                           NULL, false);

    ew_write_real(ew_board_input(board, "OFD"), _i == 1 ? 9 : 15);

    const ew_picture *picture = finish(board, "2 fields");
    for (int side = -1; side <= 1; side += 2) {
        int grey = grey_at(picture, 0.5, (243.5 + side * 61) / 486);

        ck_assert(_i ? grey == 255 : grey < 60);
    }
    ck_assert_int_lt(grey_at(picture, 0.4, 242.5 / 486), 30);
    ew_sim_free(ew_board_sim(board));
}
END_TEST

/* The second field's exposure lasts from 1.2 to 17.9 ms, while the spot moves a fifth of the way.
 */
START_TEST(a_moving_scene_is_blurred)
{
    ew_board *board =
        make("sharp-camera", SETTINGS(SET("scene", "spot"), SET("pan", "12")), NULL, false);
    const ew_picture *picture = finish(board, "2 fields");
    const double y = 242.5 / 486;

    ck_assert_int_lt(grey_at(picture, 0.44, y), 30);
    ck_assert_double_eq_tol(grey_at(picture, 0.6, y), 255 * pow(0.85 / 2, 0.45), 8);
    ck_assert_int_lt(grey_at(picture, 0.79, y), 30);
    ew_sim_free(ew_board_sim(board));
}
END_TEST

enum { PIXELS = 32, PROBES = 1500 };

static void load_row(ew_process *self, void *data)
{
    float row[PIXELS];

    for (size_t x = 0; x < PIXELS; x++)
        row[x] = (float)(x + 1) / 128;
    ew__readout_load(data, row);
    ew_next_time(self, 2010 * EW_NS);
}

/* Clocks of one period with random phases and duties, on a grid so that edges often coincide. Each
 * is stopped now and then. */
static void probe_register(uint64_t random, bool every_edge, double *levels)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    ew_module *top = ew_top(sim);
    ew_signal *out = ew_real_new(top, NULL, 0);
    ew_signal *clocks[3];
    ew_signal *gates[3];

    for (size_t i = 0; i < 3; i++) {
        uint32_t high = 1 + (uint32_t)(ew_random(&random) % 3);

        clocks[i] = ew_bit_new(top, NULL, EW_0);
        gates[i] = ew_real_new(top, NULL, 0);
        ew_oscillate(clocks[i], &(ew_clock){.frequency = ew_every(80 * EW_NS),
                                            .high_parts = high,
                                            .low_parts = 4 - high,
                                            .delay = (1 + ew_random(&random) % 4) * 20 * EW_NS});
        ew_to_volts(gates[i], clocks[i], 0, 9);
    }

    const ew__readout_design design = {gates[0], gates[1], gates[2], out, 2, 3,
                                       4,        PIXELS,   9,        1,   0, 0};
    ew_method_new(top, "load", load_row, ew__readout_new(top, &design));
    ew_run(sim, 10 * EW_NS);
    for (size_t probe = 0; probe < PROBES; probe++) {
        uint64_t choice = ew_random(&random) % 400;

        ew_run(sim, 20 * EW_NS);
        levels[probe] = ew_read_real(out);
        if (choice < 3)
            ew_clock_stop(clocks[choice]);
        else if (choice < 60)
            ew_clock_resume(clocks[choice % 3]);
    }
    ck_assert_int_eq(ew_sim_status(sim), EW_OK);
    ew_sim_free(sim);
}

START_TEST(the_register_plays_what_its_edges_would_give)
{
    double computed[PROBES];
    double plain[PROBES];
    size_t signals = 0;

    for (uint64_t seed = 0; seed < 60; seed++) {
        probe_register(seed, false, computed);
        probe_register(seed, true, plain);
        for (size_t i = 0; i < PROBES; i++) {
            if (computed[i] != plain[i])
                ck_abort_msg("seed %d, probe %zu: %g, %g", (int)seed, i, computed[i], plain[i]);
            signals += plain[i] < 9;
        }
    }
    ck_assert_uint_gt(signals, PROBES);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("cameras");

    tcase_add_loop_test(tests, the_chart_comes_out_upright_and_unclipped, 0, EW_COUNT(cameras));
    tcase_add_loop_test(tests, every_edge_gives_the_same_picture, 0, EW_COUNT(cameras));
    tcase_add_test(tests, each_shutter_step_halves_the_signal);
    tcase_add_loop_test(tests, a_low_drain_or_a_high_middle_level_blooms, 0, 3);
    tcase_add_test(tests, a_moving_scene_is_blurred);
    tcase_add_test(tests, the_register_plays_what_its_edges_would_give);
    return run_suite("cameras", tests);
}

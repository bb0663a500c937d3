/* The colour camera against the standard's hues, the receiver against hacktv, and what each pulse
 * does for the picture. */
#include "testbenches/tests/suite.h"

#include <complex.h>
#include <edgewise/models.h>
#include <math.h>
#include <string.h>

#define SETTINGS(...) ((const ew_assignment[]){__VA_ARGS__, {NULL, NULL, NULL}})
#define SET(name, text)                                                                            \
    {                                                                                              \
        name, text, NULL                                                                           \
    }

enum { WHITE, YELLOW, CYAN, GREEN, MAGENTA, RED, BLUE, BLACK, BARS };

/* In degrees from B-Y, and the size of 75 % bars where white is 1, as on a vectorscope. */
static const double hues[BARS] = {0, 167.1, 283.5, 240.7, 60.7, 103.5, 347.1, 0};
static const double sizes[BARS] = {0, 0.336, 0.474, 0.443, 0.443, 0.474, 0.336, 0};

static const char *const standards[] = {"ntsc", "pal"};

/* The first exposure is short, so this much light fills it and a few lines are enough. */
#define BRIGHT SET("light", "480")
enum { FEW_LINES = 64, FIRST_ROW = 40, ROWS = 30 };

typedef struct trial {
    const ew_assignment *settings;
    ew_fault fault;
    unsigned lines;
    bool every_edge;
    FILE *samples;
} trial;

static FILE *give_file(void *data, const char *path)
{
    (void)path;
    return data;
}

static ew_board *build(const trial *test)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = test->every_edge});
    ew_board_options options = {.settings = test->settings,
                                .faults = &test->fault,
                                .fault_count = test->fault.net != NULL,
                                .open_output = give_file,
                                .data = test->samples};

    while (test->settings[options.setting_count].key)
        options.setting_count++;

    ew_board *board = ew_board_new(sim, ew_colour_camera_board(), &options);
    ck_assert_msg(board, "%s", ew_sim_message(sim));
    return board;
}

static ew_board *finish(ew_board *board, unsigned lines)
{
    ew_sim *sim = ew_board_sim(board);

    ew_run_until(sim, ew_cycles(ew_tv_of(ew_board_standard(board))->line_rate, lines));
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return board;
}

static ew_board *run(const trial *test)
{
    return finish(build(test), test->lines ? test->lines : FEW_LINES);
}

static double degrees_off(double complex colour, double hue)
{
    return fabs(remainder(carg(colour) * 180 / M_PI - hue, 360));
}

/* A demodulator that knows only the standard. */

typedef struct scope {
    const ew_tv *tv;
    double *volts; /* at 27 MHz */
    size_t count;
} scope;

static const double scope_rate = 27e6;

static scope read_samples(FILE *file, const ew_tv *tv, unsigned lines)
{
    size_t room = (size_t)(lines * scope_rate / ew_frequency_hz(tv->line_rate));
    scope trace = {tv, calloc(room, sizeof(double)), 0};
    char row[64];

    rewind(file);
    ck_assert(fgets(row, sizeof row, file));
    while (trace.count < room && fgets(row, sizeof row, file))
        trace.volts[trace.count++] = strtod(strchr(row, ',') + 1, NULL);
    return trace;
}

/* The subcarrier over whole cycles, from so many seconds after a line's sync. */
static double complex phasor(const scope *trace, unsigned line, double after, unsigned cycles)
{
    double subcarrier = ew_frequency_hz(trace->tv->subcarrier) / scope_rate;
    size_t first = (size_t)((line - 1) * scope_rate / ew_frequency_hz(trace->tv->line_rate));
    size_t count = (size_t)lround(cycles / subcarrier);
    double complex sum = 0;
    double mean = 0;

    while (trace->volts[first] > -0.25)
        first++;
    first += (size_t)(after * scope_rate);
    for (size_t i = first; i < first + count; i++)
        mean += trace->volts[i] / (double)count;
    for (size_t i = first; i < first + count; i++)
        sum += (trace->volts[i] - mean) * cexp(-2 * M_PI * I * subcarrier * (double)i);
    return 2 * sum / (double)count;
}

static void expect_bars_in_line(const scope *trace, unsigned line)
{
    bool pal = trace->tv == ew_tv_pal();
    double complex burst = phasor(trace, line, 5.9e-6, 6);
    double complex mean = burst + phasor(trace, line + 1, 5.9e-6, 6);
    double complex turn = -conj(mean) / cabs(mean);
    bool switched = pal && cimag(burst * turn) < 0;
    double left = pal ? 10.5e-6 : 9.4e-6, bar = (pal ? 52e-6 : 52.6e-6) / BARS;

    ck_assert_double_eq_tol(2 * cabs(burst), pal ? 0.3 : 0.286, 0.03);
    ck_assert_double_lt(degrees_off(burst * turn, !pal ? 180 : switched ? 225 : 135), 5);
    for (size_t i = 0; i < BARS; i++) {
        double complex colour = turn * phasor(trace, line, left + ((double)i + 0.25) * bar, 12);
        double size = cabs(colour) / (pal ? 0.7 : 0.661);

        colour = switched ? conj(colour) : colour;
        ck_assert_double_eq_tol(size, sizes[i], 0.015 + sizes[i] / 6);
        if (sizes[i] > 0 && degrees_off(colour, hues[i]) >= 10)
            ck_abort_msg("line %u: bar %zu is %.1f° off", line, i, degrees_off(colour, hues[i]));
    }
}

START_TEST(saved_samples_have_the_standard_hues)
{
    const ew_tv *tv = ew_tv_of((ew_standard)_i);
    const trial test = {
        SETTINGS(SET("standard", tv->name), SET("scene", "bars"), SET("samples", "bars.csv")),
        .lines = tv->lines + 40, .samples = tmpfile()};
    ew_board *board = run(&test);
    scope trace = read_samples(test.samples, tv, test.lines);

    ck_assert(ew_log_verdict(ew_board_sim(board), true).passed);
    for (unsigned line = 30; line < 38; line++) {
        expect_bars_in_line(&trace, tv->lines / 2 + line);
        expect_bars_in_line(&trace, tv->lines + line);
    }
    free(trace.volts);
    ew_sim_free(ew_board_sim(board));
    fclose(test.samples);
}
END_TEST

/* Pictures. */

/* The mean colour of a bar as U + iV, in some rows of one field. */
static double complex colour_of(const ew_picture *picture, size_t bar, size_t first_row)
{
    enum { COLUMNS = 20 };
    size_t left = (2 * bar + 1) * picture->width / BARS / 2 - COLUMNS / 2;
    double complex sum = 0;

    for (size_t y = first_row; picture->colours && y < first_row + ROWS; y += 2) {
        for (size_t x = left; x < left + COLUMNS; x++) {
            const uint8_t *rgb = picture->colours + 3 * (y * picture->width + x);
            double luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];

            sum += 0.493 * (rgb[2] - luma) + I * 0.877 * (rgb[0] - luma);
        }
    }
    return sum / 255 / COLUMNS / (ROWS / 2.0);
}

/* Field 1 has the odd rows in NTSC. */
static size_t first_field_row(ew_standard standard)
{
    return FIRST_ROW + (standard == EW_NTSC);
}

static void expect_bars(const ew_picture *picture, size_t row, double turn)
{
    for (size_t i = 0; i < BARS; i++) {
        double complex colour = colour_of(picture, i, row);

        if (sizes[i] == 0)
            ck_assert_double_lt(cabs(colour), 0.015);
        else if (turn == 0)
            ck_assert_double_eq_tol(cabs(colour), sizes[i], sizes[i] / 4);
        if (sizes[i] > 0)
            ck_assert_double_lt(degrees_off(colour, hues[i] + turn), turn == 0 ? 10 : 20);
    }
}

START_TEST(the_receiver_decodes_hacktv)
{
    enum { RATE = 27000000, SAMPLES = RATE / 200 };
    const ew_tv *tv = ew_tv_of((ew_standard)_i);
    char command[128];

    snprintf(command, sizeof command,
             "hacktv -o file:- -t int16 -m %s -s %d test:colourbars 2>/dev/null", tv->name, RATE);

    ew_sim *sim = ew_sim_new(NULL);
    FILE *source = popen(command, "r");
    int16_t *raw = ew_alloc(sim, SAMPLES * sizeof *raw);
    double *volts = ew_alloc(sim, SAMPLES * sizeof *volts);
    size_t count = fread(raw, sizeof *raw, SAMPLES, source);
    ew_signal *video = ew_real_new(ew_top(sim), "video", 0);
    const ew_picture *picture = ew_receive(ew_top(sim), "bars", tv, video);

    pclose(source);
    for (size_t i = 0; i < count; i++)
        volts[i] = raw[i] / 32767.0;
    ew_play(video, ew_clock_new(ew_top(sim), "clock", ew_hz(RATE)), EW_FALL, volts, count);
    ck_assert_int_eq(ew_run(sim, EW_SEC / 200), EW_OK);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    if (count == 0)
        puts("skipped: hacktv is not installed");
    else
        expect_bars(picture, first_field_row((ew_standard)_i) - 20, 0);
    ew_sim_free(sim);
}
END_TEST

START_TEST(every_edge_gives_the_same_colours)
{
    trial test = {SETTINGS(SET("standard", standards[_i]), SET("scene", "bars"), BRIGHT),
                  .lines = 62};
    ew_board *computed = run(&test);

    test.every_edge = true;

    ew_board *plain = run(&test);
    const ew_picture *first = ew_board_picture_at(computed, 0);

    expect_bars(first, first_field_row((ew_standard)_i), 0);
    ck_assert_mem_eq(first->colours, ew_board_picture_at(plain, 0)->colours,
                     3 * first->width * first->height);
    ew_sim_free(ew_board_sim(computed));
    ew_sim_free(ew_board_sim(plain));
}
END_TEST

/* The r.m.s. difference between pixels of a bar and those in the next line. */
static double grain_of(const ew_picture *picture, size_t bar, size_t first_row)
{
    enum { COLUMNS = 40 };
    size_t left = (2 * bar + 1) * picture->width / BARS / 2 - COLUMNS / 2;
    double sum = 0;

    for (size_t y = first_row; y < first_row + ROWS; y += 2) {
        const uint8_t *pixel = picture->pixels + y * picture->width + left;

        for (size_t x = 0; x < COLUMNS; x++)
            sum += pow(pixel[x] - pixel[x + 2 * picture->width], 2);
    }
    return sqrt(sum / COLUMNS / (ROWS / 2.0));
}

typedef enum symptom { COMPLEMENTS, WRONG_COLOURS, NO_COLOUR, TINTED, STRIPED, NOISY } symptom;

static const struct {
    ew_fault fault;
    const char *low_input;
    ew_standard standard;
    symptom symptom;
    const char *rule;
} faults[] = {
    {{EW_FAULT_SWAP, "SP1", .other = "SP2"}, NULL, EW_NTSC, COMPLEMENTS, "separation"},
    {{.net = NULL}, "SINV", EW_PAL, COMPLEMENTS, "separation"},
    {{.net = "SP1"}, NULL, EW_NTSC, TINTED, "separation"},
    {{.net = "SP2"}, NULL, EW_NTSC, TINTED, "separation"},
    {{.net = "SE"}, NULL, EW_NTSC, STRIPED, "separation"},
    {{.net = "FCDS"}, NULL, EW_NTSC, NOISY, "sampling"},
    {{.net = "HG1"}, NULL, EW_NTSC, WRONG_COLOURS, "line-index"},
    {{.net = "HG2"}, NULL, EW_NTSC, WRONG_COLOURS, "line-index"},
    {{.net = "BCP2"}, NULL, EW_NTSC, TINTED, "clamps"},
    {{.net = "ENCP"}, NULL, EW_NTSC, TINTED, "clamps"},
    {{.net = "4FSC"}, NULL, EW_NTSC, NO_COLOUR, "subcarriers"},
    {{.net = "SC1"}, NULL, EW_NTSC, NO_COLOUR, "subcarriers"},
    {{.net = "SC2"}, NULL, EW_NTSC, WRONG_COLOURS, "subcarriers"},
    {{EW_FAULT_DELAY, "SC1", .delay = 40 * EW_NS}, NULL, EW_NTSC, WRONG_COLOURS, "subcarriers"},
    {{.net = "BF"}, NULL, EW_NTSC, NO_COLOUR, "burst"},
    {{EW_FAULT_DELAY, "BF", .delay = 3 * EW_US}, NULL, EW_NTSC, NO_COLOUR, "burst"},
    {{.net = "LSW"}, NULL, EW_PAL, WRONG_COLOURS, "burst"},
    {{.net = NULL}, "LRST", EW_PAL, WRONG_COLOURS, "burst"},
};

static void expect_symptom(const ew_picture *picture, size_t row, symptom kind)
{
    double worst = 0;

    for (size_t i = YELLOW; i <= BLUE; i++)
        worst = fmax(worst,
                     cabs(colour_of(picture, i, row) - sizes[i] * cexp(I * hues[i] * M_PI / 180)));
    ck_assert((picture->colours == NULL) == (kind == NO_COLOUR));
    if (kind == COMPLEMENTS)
        expect_bars(picture, row, 180);
    else if (kind == WRONG_COLOURS)
        ck_assert_double_gt(worst, 0.12);
    else if (kind == TINTED)
        ck_assert_double_gt(
            cabs(colour_of(picture, WHITE, row)) + cabs(colour_of(picture, BLACK, row)), 0.08);
    else if (kind != NO_COLOUR)
        ck_assert_double_gt(grain_of(picture, kind == NOISY ? BLACK : GREEN, row), 8);
}

START_TEST(each_pulse_matters_and_has_a_rule)
{
    bool second_field = faults[_i].fault.net && strcmp(faults[_i].fault.net, "HG2") == 0;
    ew_standard standard = faults[_i].standard;
    ew_board *board =
        build(&(trial){SETTINGS(SET("standard", standards[standard]), SET("scene", "bars"),
                                SET("light", second_field ? "35" : "480")),
                       .fault = faults[_i].fault});
    ew_sim *sim = ew_board_sim(board);

    if (faults[_i].low_input)
        ew_init(ew_board_input(board, faults[_i].low_input), EW_0);
    finish(board, FEW_LINES + (second_field ? 263 : 0));
    expect_symptom(ew_board_picture_at(board, 0), first_field_row(standard) ^ second_field,
                   faults[_i].symptom);

    const ew_rule *rule = ew_rule_find(sim, ew_format(sim, "colour-processor.%s", faults[_i].rule));

    ck_assert_uint_gt(ew_rule_get_tally(rule).violations, 0);
    ew_sim_free(sim);
}
END_TEST

/* The rule allows 10°, which is 7.8 ns, and 2 % for the clock. */
START_TEST(the_subcarriers_may_be_a_little_out_of_quadrature)
{
    ew_board *board = run(&(trial){
        SETTINGS(BRIGHT), {EW_FAULT_DELAY, "SC2", .delay = (_i ? 10 : 7) * EW_NS}, .lines = 8});
    ew_sim *sim = ew_board_sim(board);

    ck_assert_int_eq(
        ew_rule_get_tally(ew_rule_find(sim, "colour-processor.subcarriers")).violations > 0, _i);
    ew_sim_free(sim);
}
END_TEST

static const struct {
    const char *net, *rule;
    unsigned lines;
} late_nets[] = {
    {"4FSC", "colour-processor.subcarriers", 30},
    {"OUT", "mosaic-sensor.output", 30},
    {"IRIS", "video-processor.signals", 530},
};

START_TEST(a_net_that_becomes_late_is_caught)
{
    const ew_fault late = {EW_FAULT_DELAY, late_nets[_i].net, .delay = 5 * EW_US,
                           .from = {1, 25, 0}};
    ew_sim *sim = ew_board_sim(run(&(trial){SETTINGS(BRIGHT), late, .lines = late_nets[_i].lines}));

    ck_assert_uint_gt(ew_rule_get_tally(ew_rule_find(sim, late_nets[_i].rule)).violations, 0);
    ew_sim_free(sim);
}
END_TEST

/* Noise as large as half of white leaves no more grain than the sensor's other noise does. */
START_TEST(reset_noise_is_removed)
{
    ew_board *board = run(&(trial){.settings = SETTINGS(SET("scene", "bars"), BRIGHT,
                                                        SET("mosaic-sensor.reset-noise", "0.1"))});
    const ew_picture *picture = ew_board_picture_at(board, 0);

    expect_bars(picture, first_field_row(EW_NTSC), 0);
    ck_assert_double_lt(grain_of(picture, BLACK, first_field_row(EW_NTSC)), 4);
    ck_assert_double_lt(grain_of(picture, GREEN, first_field_row(EW_NTSC)), 4);
    ew_sim_free(ew_board_sim(board));
}
END_TEST

/* The spot is 50 times too bright, which the drain can take unless its bias is low. Smear is
 * 0.05 % of the column's mean, which is five times white; gamma makes that 8 steps of grey. */
START_TEST(a_bright_spot_smears_and_blooms)
{
    const ew_assignment changes[] = {SET("mosaic-sensor.smear", "0"), SET("agc", "off"),
                                     SET("vertical-driver.drain-bias", "6")};
    const int least[] = {-2, 4, 200}, most[] = {2, 12, 255};
    ew_board *board = run(
        &(trial){.settings = SETTINGS(SET("scene", "spot"), SET("light", "24000"), changes[_i])});
    const ew_picture *picture = ew_board_picture_at(board, 0);
    const uint8_t *row = picture->pixels + first_field_row(EW_NTSC) * picture->width;
    int excess = 0;

    for (size_t x = picture->width / 2 - 10; x < picture->width / 2 + 10; x++)
        excess += row[x] - row[x - 100];
    ck_assert_int_ge(excess / 20, least[_i]);
    ck_assert_int_le(excess / 20, most[_i]);
    ew_sim_free(ew_board_sim(board));
}
END_TEST

/* The light goes out after field 1's read-out. Frame integration has the light from before that
 * still to show in field 2. */
START_TEST(frame_integration_keeps_light_for_two_fields)
{
    ew_board *board =
        build(&(trial){.settings = SETTINGS(SET("scene", "bars"), SET("light", "960"),
                                            SET("integration", _i ? "frame" : "field"))});
    ew_sim *sim = ew_board_sim(board);

    ew_run_until(sim, ew_cycles(ew_tv_ntsc()->line_rate, 19));
    ew_scene_set_light(ew_board_scene(board), 0);

    const ew_picture *picture = ew_board_picture_at(finish(board, 263 + FEW_LINES), 0);

    if (_i) {
        expect_bars(picture, FIRST_ROW, 0);
        expect_bars(picture, FIRST_ROW + 1, 0);
    } else {
        ck_assert_int_lt(picture->pixels[FIRST_ROW * picture->width + 40], 60);
    }
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("colour");

    tcase_add_loop_test(tests, saved_samples_have_the_standard_hues, 0, 2);
    tcase_add_loop_test(tests, the_receiver_decodes_hacktv, 0, 2);
    tcase_add_loop_test(tests, every_edge_gives_the_same_colours, 0, 2);
    tcase_add_loop_test(tests, each_pulse_matters_and_has_a_rule, 0, EW_COUNT(faults));
    tcase_add_loop_test(tests, the_subcarriers_may_be_a_little_out_of_quadrature, 0, 2);
    tcase_add_loop_test(tests, a_net_that_becomes_late_is_caught, 0, EW_COUNT(late_nets));
    tcase_add_test(tests, reset_noise_is_removed);
    tcase_add_loop_test(tests, a_bright_spot_smears_and_blooms, 0, 3);
    tcase_add_loop_test(tests, frame_integration_keeps_light_for_two_fields, 0, 2);
    return run_suite("colour", tests);
}

/* The LZ92B31, pin by pin, and the lists that its ROM is loaded from. */
#include "models/parts/sensor/defect_list.h"
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>

enum { PINS = 24, DIVISOR = 1218 };

static const ew_time clock_period = 50 * EW_NS;
static const ew_time first_rise = 10 * EW_NS;

/* The chip alone, with a 20 MHz clock. Inputs start open. */
typedef struct bench {
    ew_sim *sim;
    ew_signal *pins[PINS];
    ew_chip *chip;
} bench;

static ew_signal **slot(bench *test, const char *name)
{
    return &test->pins[ew_chip_type_find_pin(ew_lz92b31(), name)];
}

static ew_signal *pin(const bench *test, const char *name)
{
    return ew_chip_pin(test->chip, (size_t)ew_chip_type_find_pin(ew_lz92b31(), name));
}

static bench bench_new(void)
{
    static const char *const low[] = {"CKI", "CL", "GP2", "VDIN", "HREF", "HCH"};
    bench test = {.sim = ew_sim_new(NULL)};
    ew_module *top = ew_top(test.sim);

    for (size_t i = 0; i < EW_COUNT(low); i++)
        *slot(&test, low[i]) = ew_bit_new(top, low[i], EW_0);
    *slot(&test, "BLK") = ew_bit_new(top, "BLK", EW_1);
    *slot(&test, "AL1") = ew_real_new(top, "AL1", 2.5);
    *slot(&test, "VCC") = ew_real_new(top, "VCC", 5);
    ew_oscillate(*slot(&test, "CKI"),
                 &(ew_clock){.frequency = ew_every(clock_period), .delay = first_rise});
    test.chip = ew_chip_new(top, ew_lz92b31(), test.pins, NULL);
    ck_assert_msg(ew_run(test.sim, EW_NS) == EW_OK, "%s", ew_sim_message(test.sim));
    return test;
}

static void set(bench *test, const char *name, ew_logic level, ew_time then_wait)
{
    ew_write(*slot(test, name), level);
    ew_run(test->sim, then_wait);
}

static ew_time last_width(ew_signal *signal)
{
    return ew_last_edge(signal, EW_FALL) - ew_last_edge(signal, EW_RISE);
}

START_TEST(hp_divides_by_1218_and_cko_inverts)
{
    bench test = bench_new();

    ew_run_until(test.sim, first_rise + clock_period * (10 * DIVISOR + 1000) + EW_NS);
    ck_assert_uint_eq(ew_edges(pin(&test, "HP"), EW_RISE), 11);
    ck_assert_uint_eq(ew_last_edge(pin(&test, "HP"), EW_RISE),
                      first_rise + clock_period * 10 * DIVISOR);
    ck_assert_uint_eq(last_width(pin(&test, "HP")), clock_period * DIVISOR / 2);
    ck_assert(ew_is_high(pin(&test, "CKI")) && ew_is_low(pin(&test, "CKO")));
    ew_run(test.sim, clock_period / 2);
    ck_assert(ew_is_low(pin(&test, "CKI")) && ew_is_high(pin(&test, "CKO")));
    ck_assert_uint_eq(ew_edges(pin(&test, "GX"), EW_CHANGE), 0);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(blk_and_gp2_set_the_width_of_hp)
{
    bench test = bench_new();
    const char *name = _i ? "GP2" : "BLK";

    ew_run_until(test.sim, first_rise + EW_US);
    set(&test, name, ew_level(_i), 2 * EW_US);
    set(&test, name, ew_level(!_i), 50 * EW_US);
    ck_assert_uint_eq(last_width(pin(&test, "HP")), 3 * EW_US);
    ew_run(test.sim, 50 * EW_US);
    ck_assert_uint_eq(ew_last_edge(pin(&test, "HP"), EW_RISE), first_rise + clock_period * DIVISOR);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(hc_is_high_while_hch_leads_and_low_while_it_lags)
{
    bench test = bench_new();

    ck_assert_int_eq(ew_read(pin(&test, "HC")), EW_Z);
    for (int leads = 0; leads < 2; leads++) {
        set(&test, leads ? "HCH" : "HREF", EW_1, EW_US);
        ck_assert_int_eq(ew_read(pin(&test, "HC")), ew_level(leads));
        set(&test, leads ? "HREF" : "HCH", EW_1, EW_US);
        ck_assert_int_eq(ew_read(pin(&test, "HC")), EW_Z);
        set(&test, "HCH", EW_0, EW_US);
        set(&test, "HREF", EW_0, EW_US);
    }

    uint64_t changes = ew_edges(pin(&test, "HC"), EW_CHANGE);
    ew_write(*slot(&test, "HCH"), EW_1);
    set(&test, "HREF", EW_1, EW_US);
    ck_assert_uint_eq(ew_edges(pin(&test, "HC"), EW_CHANGE), changes);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(the_amplifier_inverts_by_20_db_up_to_the_rails)
{
    static const double volts[][3] = {{5, 2.5, 2.5}, {5, 2.6, 1.5}, {5, 2.3, 4.5},
                                      {5, 3, 0},     {5, 2, 5},     {4.5, 1, 4.5}};
    bench test = bench_new();

    for (size_t i = 0; i < EW_COUNT(volts); i++) {
        ew_write_real(*slot(&test, "VCC"), volts[i][0]);
        ew_write_real(*slot(&test, "AL1"), volts[i][1]);
        ew_run(test.sim, EW_US);
        ck_assert_double_eq_tol(ew_read_real(pin(&test, "AL2")), volts[i][2], 1e-9);
    }
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(with_no_rom_it_reads_the_end_and_sends_nothing)
{
    bench test = bench_new();

    set(&test, "VDIN", EW_1, 100 * EW_US);
    ck_assert_uint_eq(ew_edges(pin(&test, "RST"), EW_RISE), 1);
    ck_assert_uint_eq(ew_edges(pin(&test, "CLK"), EW_RISE), 10);
    ck_assert_uint_eq(ew_edges(pin(&test, "STO"), EW_RISE), 0);
    ew_sim_free(test.sim);
}
END_TEST

/* Writes down each column that DX and STO carry, as "LINE:COLUMN ". */
typedef struct listener {
    ew_board *board;
    unsigned bits, column;
    char heard[256];
} listener;

static void listen(ew_process *self, void *data)
{
    listener *ear = data;
    size_t used = strlen(ear->heard);

    (void)self;
    ear->column = ear->column << 1 | ew_is_high(ew_board_net(ear->board, "DX"));
    if (++ear->bits < 10)
        return;
    snprintf(ear->heard + used, sizeof ear->heard - used, "%u:%u ", ew_board_now(ear->board).line,
             ear->column);
    ear->bits = ear->column = 0;
}

/* Row 2 and row 101 leave the sensor in lines 20 and 332 of NTSC, and 335 and 72 of PAL. */
static const struct sending_case {
    const char *standard, *integration, *heard;
    unsigned passes;
} sendings[] = {
    {"ntsc", "frame", "19:7 19:512 331:300 ", 1},
    {"ntsc", "field", "19:7 19:512 68:300 282:7 282:512 331:300 ", 2},
    {"pal", "frame", "71:300 334:7 334:512 ", 1},
    {"pal", "field", "21:7 21:512 71:300 334:7 334:512 384:300 ", 2},
};

START_TEST(each_column_is_sent_a_line_before_its_defect)
{
    char path[] = "/tmp/edgewise-defects-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    const struct sending_case *sending = &sendings[_i];
    const ew_assignment settings[] = {
        {"standard", sending->standard, NULL},
        {"integration", sending->integration, NULL},
        {"defects", path, NULL},
        {"picture", "none", NULL},
        {"offset", "0", NULL},
    };
    ew_sim *sim = ew_sim_new(NULL);

    ck_assert_ptr_nonnull(file);
    fputs("300 101\n512 2\n7 2\n", file);
    fclose(file);

    listener ear = {.board =
                        ew_board_new(sim, ew_defect_compensator_board(),
                                     &(ew_board_options){.settings = settings,
                                                         .setting_count = EW_COUNT(settings)})};
    remove(path);
    ck_assert_msg(ear.board, "%s", ew_sim_message(sim));
    ew_method_on(ew_top(sim), "listen", listen, &ear, ew_board_net(ear.board, "STO"), EW_RISE);
    ew_run(sim, 33 * EW_MS);
    ck_assert_str_eq(ear.heard, sending->heard);
    ck_assert_uint_eq(ew_edges(ew_board_net(ear.board, "RST"), EW_RISE), sending->passes);
    ew_sim_free(sim);
}
END_TEST

static ew_status parse(ew_sim *sim, const char *text, ew__defect_list *list)
{
    *list = (ew__defect_list){.columns = 512, .rows = 486};
    return ew__defect_list_parse(sim, ew_strdup(sim, text), "list", list);
}

static const char *const same_lists[] = {
    "300 9 white\n12 4 -50mV\n",
    "# A comment\n\n  12\t\t4   -50 mV  # another\n300 9",
    "12,4,-0.05\n300, 9,\n",
    "Sensor 17, measured at 45 C\n\nRow;Column;Level (V);Note\n4;12;-0,05;\"dim; # "
    "one\"\n9;300;;\n;;;\n",
    "sep=,\n\"x\",\"y\",\"level [mV]\"\n\"12.0\",\"4\",\"-50\"\n300,9,100\n",
    "#\tkind\tcolumn\trow\tlevel\n1\tblack\t12\t4\t\xE2\x88\x92"
    "50 mV\n2\t\t300\t9\t0.1\n",
};

START_TEST(a_list_reads_the_same_however_it_is_saved)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew__defect_list list;

    ck_assert_msg(parse(sim, same_lists[_i], &list) == EW_OK, "%s", ew_sim_message(sim));
    ck_assert_uint_eq(list.count, 2);
    ck_assert(list.defects[0].column == 12 && list.defects[0].row == 4);
    ck_assert(list.defects[1].column == 300 && list.defects[1].row == 9);
    ck_assert_double_eq_tol(list.defects[0].level, -0.05, 1e-12);
    ck_assert_double_eq_tol(list.defects[1].level, 0.1, 1e-12);
    ew_sim_free(sim);
}
END_TEST

static const char *const bad_lists[][2] = {
    {" \n\n", "list: the file is empty"},
    {"1 1\n513 1\n", "list:2: column 513 is outside the picture, whose columns run from 1 to 512"},
    {"512 486\n1 0\n", "list:2: row 0 is outside the picture, whose rows run from 1 to 486"},
    {"1 1\n7\n", "list:2: the row is missing"},
    {"1O 5\n2 2\n", "list:1: the column '1O' is not a whole number"},
    {"1.5 5\n", "list:1: the column '1.5' is not a whole number"},
    {"1 1 blak\n", "list:1: the level 'blak' is neither a voltage, such as -50mV, nor white or "
                   "black; the nearest is 'black'"},
    {"1 1 50\n", "list:1: the level '50' is beyond 1 V"},
    {"1 1\n2 2\n1 1 black\n", "list:3: column 1, row 1 is already in line 1"},
    {"1 1 white 2\n", "list:1: there is more than a column, a row and a level"},
    {"x,y\n#DIV/0!,5\n", "list:2: the column '#DIV/0!' is not a whole number"},
    {"1 1 #N/A\n", "list:1: the level '#N/A' is neither"},
    {"600 1\ncolumn row\n1 1\n", "list:1: column 600 is outside"},
};

START_TEST(a_bad_list_is_refused_with_its_place_and_cause)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew__defect_list list;

    ck_assert_int_eq(parse(sim, bad_lists[_i][0], &list), EW_ERR_FORMAT);
    ck_assert_msg(strstr(ew_sim_message(sim), bad_lists[_i][1]), "%s", ew_sim_message(sim));
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("pins");

    tcase_add_test(tests, hp_divides_by_1218_and_cko_inverts);
    tcase_add_loop_test(tests, blk_and_gp2_set_the_width_of_hp, 0, 2);
    tcase_add_test(tests, hc_is_high_while_hch_leads_and_low_while_it_lags);
    tcase_add_test(tests, the_amplifier_inverts_by_20_db_up_to_the_rails);
    tcase_add_test(tests, with_no_rom_it_reads_the_end_and_sends_nothing);
    tcase_add_loop_test(tests, each_column_is_sent_a_line_before_its_defect, 0, EW_COUNT(sendings));
    tcase_add_loop_test(tests, a_list_reads_the_same_however_it_is_saved, 0, EW_COUNT(same_lists));
    tcase_add_loop_test(tests, a_bad_list_is_refused_with_its_place_and_cause, 0,
                        EW_COUNT(bad_lists));
    return run_suite("lz92b31", tests);
}

/* Sync that is not made to the standard: how `ntsc` and `pal` explain it, and `240p` and `288p`. */
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>
#include <math.h>

/* Pulses are written COUNTxWIDTH/PERIOD: so many, low for so many µs, so many lines apart. */
#define NTSC_SYNC "6x2.3/.5 6x27.08/.5 6x2.3/.5 "
#define P240(lines_less_9) NTSC_SYNC #lines_less_9 "x4.7/1 "
#define PLAIN(lines_less_3) "3x58.86/1 " #lines_less_3 "x4.7/1 "
#define I480 P240(253) "1x4.7/.5 6x2.3/.5 6x27.08/.5 5x2.3/.5 1x2.3/1 253x4.7/1 "
#define SPIKED "1x4.7/.0765625 1x22.4/.4234375 "
#define FIVE(pulses) pulses pulses pulses pulses pulses

typedef struct trial {
    const char *rules;
    const char *usual;      /* repeated until the end */
    const char *violations; /* the ids after "tv.", in order of time */
    const char *words;      /* among the messages and remarks */
    const char *once;       /* in place of the third repeat */
    const char *vsync;      /* makes the first HSYNC */
    double line;            /* in µs, if not the standard's */
    double skipped, lines;  /* where the signal begins, and its length if not 1700 */
    ew_time sample_period;
    bool inverted;
} trial;

typedef struct source {
    const trial *trial;
    const char *usual, *once;
    ew_signal *pin;
    double line;
} source;

static void set_level(ew_process *self, const source *from, double microseconds, bool high)
{
    ew_time sample = from->trial->sample_period ? from->trial->sample_period : 1;
    double since_start = microseconds - from->trial->skipped * from->line;
    ew_time time = since_start > 0 ? (ew_time)ceil(since_start * 1e9 / (double)sample) * sample : 0;
    ew_time now = ew_now(ew_process_sim(self));

    if (time > now)
        ew_wait_time(self, time - now);
    ew_write(from->pin, ew_level(high != from->trial->inverted));
}

static void play(ew_process *self, void *data)
{
    const source *from = data;
    double time = 10;

    set_level(self, from, 0, true);
    for (int repeat = 0;; repeat++) {
        for (const char *at = repeat == 2 && from->once ? from->once : from->usual; *at; at++) {
            char *end = NULL;
            long count = strtol(at, &end, 10);
            double width = strtod(end + 1, &end), period = strtod(end + 1, &end) * from->line;

            for (at = end; count > 0; count--) {
                set_level(self, from, time, width == 0);
                set_level(self, from, time + width, true);
                time += period;
            }
        }
    }
}

static ew_sim *judge(const trial *tried)
{
    ew_sim *sim = ew_sim_new(NULL);
    const ew_chip_type *type = ew_chip_type_find(tried->rules);
    bool is_pal = !strcmp(tried->rules, "pal") || !strcmp(tried->rules, "288p");
    double line = tried->line > 0 ? tried->line : is_pal ? 64 : 286 / 4.5;
    source sources[] = {{tried, tried->usual, tried->once, NULL, line},
                        {tried, tried->vsync, NULL, NULL, line}};
    const char *names[] = {tried->vsync ? "HSYNC" : "CSYNC", "VSYNC"};
    ew_signal *pins[6] = {0};

    for (size_t i = 0; i < 2 && sources[i].usual; i++) {
        sources[i].pin = ew_bit_new(ew_top(sim), names[i], EW_X);
        pins[ew_chip_type_find_pin(type, names[i])] = sources[i].pin;
        ew_thread_new(ew_top(sim), "play", play, &sources[i]);
    }
    ew_log_set_instrument(
        sim, &(ew_instrument){.sample_period = tried->sample_period, .clock_ppm = 100});
    ew_chip_new(ew_top(sim), type, pins, NULL);
    ew_run(sim, (ew_time)((tried->lines > 0 ? tried->lines : 1700) * line * 1e9));
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return sim;
}

static void expect(const trial *tried)
{
    ew_sim *sim = judge(tried);
    const char *ids = "", *said = "";

    for (size_t i = 0; i < ew_violation_count(sim); i++) {
        const ew_violation *violation = ew_violation_at(sim, i);

        ids =
            ew_format(sim, "%s%s%s", ids, i ? " " : "", ew_rule_get_info(violation->rule)->id + 3);
        said = ew_format(sim, "%s%s. %s\n", said, violation->what,
                         violation->effect ? violation->effect : "");
    }
    for (size_t i = 0; ew_remark_at(sim, i); i++)
        said = ew_format(sim, "%s%s\n", said, ew_remark_at(sim, i));
    ck_assert_msg(!strcmp(ids, tried->violations) && (!tried->words || strstr(said, tried->words)),
                  "from line %g: %s\n%s", tried->skipped, ids, said);
    ew_sim_free(sim);
}

/* clang-format off */
static const trial habits[] = {
    {"ntsc", .usual = I480, ""},
    {"ntsc", .usual = P240(253), "field-sequence", "use --rules 240p"},
    {"ntsc", .usual = PLAIN(259), "field-sequence", "serrated at line rate, with no equalising pulses"},
    {"ntsc", .usual = "1x190.67/3 1x0/1 258x4.7/1 ", "field-sequence", "3 lines long and has no serrations"},
    {"ntsc", .usual = "258x4.7/1 1x4.7/1.074 2x58.86/1 1x63.56/1.926 ", "field-sequence", "µs late"},
    {"ntsc", .usual = PLAIN(259) "1x4.7/.5 1x27.08/.5 2x58.86/1 1x31.78/1 259x4.7/1 ", "field-sequence",
        "no equalising pulses"},
    {"ntsc", .usual = P240(253) P240(254), "field-sequence", "do not interlace"},
    {"ntsc", .usual = P240(254) "1x4.7/.5 6x2.3/.5 6x27.08/.5 5x2.3/.5 1x2.3/1 254x4.7/1 ",
        "lines-per-frame", "527 lines in a frame"},
    {"ntsc", .usual = PLAIN(259), "field-sequence sync-width",
        "5.2 µs, the first of 9", .once = "3x58.86/1 99x4.7/1 9x5.2/1 151x4.7/1 "},
    {"ntsc", .usual = P240(250) "1x4.7/3 ", "field-sequence", "a gap of 3 lines"},
    {"ntsc", .usual = P240(253) "1x4.7/.5 ", "field-sequence", "line sync jumps by 31.778 µs"},
    {"pal", .usual = "6x2.35/.5 5x27.3/.5 5x2.35/.5 304x4.7/1 ", "field-sequence",
        "(288p), with 312 lines in a field, and its field sync is 5 broad pulses, with 6 equalising"},
    {"pal", .usual = "5x2.35/.5 " FIVE(SPIKED) "5x2.35/.5 305x4.7/1 5x2.35/.5 " FIVE(SPIKED)
            "4x2.35/.5 1x2.35/1 304x4.7/1 1x4.7/.5 ", "field-sequence",
        "ns in each broad pulse"},
    {"pal", .usual = "1x4.7/1 ", "field-sequence", "302 lines in a field", .vsync = "1x192/302 "},
    {"pal", .usual = "1x4.7/1 ", "field-sequence", "340 lines in a field", .vsync = "1x192/340 "},
    {"ntsc", .usual = "1x3.8/.5 ", "line-period", "use --rules vga", .vsync = "1x63.5/262.5 "},
    {"240p", .usual = "1x3.8/.5 ", "line-period", "looks like VGA"},
    {"ntsc", .usual = "1x100/10 ", "line-period", "not television"},

    /* What consoles and home computers make. */
    {"240p", .usual = P240(253), ""},
    {"240p", .usual = PLAIN(260), "", "serrated at line rate", .line = 63.69},
    {"240p", .usual = "258x4.7/1 1x4.7/1.074 2x58.86/1 1x63.56/1.926 ", "", "bend the top"},
    {"240p", .usual = "3x2.3/1 3x58.86/1 3x2.3/1 253x4.7/1 ", ""},
    {"288p", .usual = "1x516.7/9 303x4.6/1 ", "", "no serrations"},
    {"288p", .usual = "1x4.7/1 ", "", .vsync = "1x160/313 "},
    {"240p", .usual = I480, "lines-per-field", "use --rules ntsc"},
    {"240p", .usual = PLAIN(309), "lines-per-field", "use --rules 288p", .line = 64},
    {"240p", .usual = PLAIN(259), "sync-width", "inverted", .inverted = true},
};
/* clang-format on */

/* It may start anywhere around a field sync, and so end at many places too. */
START_TEST(a_habit_is_explained_once)
{
    static const double starts[] = {0, 1.6, 3.3, 4.9, 7.2, 8.4, 100, 259.5, 261.2};
    trial tried = habits[_i];

    for (size_t i = 0; i < EW_COUNT(starts); i++) {
        tried.skipped = starts[i];
        tried.lines = 1572;
        tried.sample_period =
            i % 3 == 2 && !(tried.words && strstr(tried.words, " µs")) ? 50 * EW_NS : 0;
        expect(&tried);
    }
}
END_TEST

/* clang-format off */
static const trial cases[] = {
    /* Captures too short for anything to repeat. */
    {"ntsc", .usual = PLAIN(259), "field-sequence", "serrated at line rate", .skipped = 250, .lines = 40},
    {"ntsc", .usual = P240(253), "field-sequence", "progressive (240p)", .skipped = 250, .lines = 300},
    {"240p", .usual = P240(253), "", .skipped = 20, .lines = 10},

    /* A habit hides no other fault. */
    {"ntsc", .usual = P240(253), "field-sequence sync-width", .once = P240(100) "1x5.2/1 152x4.7/1 "},
    {"ntsc", .usual = P240(253), "field-sequence lines-per-frame", "252 lines", .once = P240(243)},

    /* Each limit of the progressive sets, from both sides. */
    {"240p", .usual = PLAIN(255), ""}, {"240p", .usual = PLAIN(254), "lines-per-field", "257 lines in a field"},
    {"240p", .usual = PLAIN(264), ""}, {"240p", .usual = PLAIN(265), "lines-per-field"},
    {"288p", .usual = PLAIN(304), ""}, {"288p", .usual = PLAIN(303), "lines-per-field"},
    {"288p", .usual = PLAIN(315), ""}, {"288p", .usual = PLAIN(316), "lines-per-field"},
    {"288p", .usual = PLAIN(309), "", .line = 65.2}, {"288p", .usual = PLAIN(309), "line-rate", "too low", .line = 65.4},
    {"288p", .usual = PLAIN(309), "", .line = 62.8}, {"288p", .usual = PLAIN(309), "line-rate", .line = 62.7},
    {"240p", .usual = PLAIN(259), "", .once = PLAIN(100) "1x3.51/1 1x5.99/1.009 157x4.7/1 "},
    {"240p", .usual = PLAIN(259), "sync-width", .once = PLAIN(100) "1x3.49/1 158x4.7/1 "},
    {"240p", .usual = PLAIN(259), "sync-width", .once = PLAIN(100) "1x6.01/1 158x4.7/1 "},
    {"240p", .usual = PLAIN(259), "line-period", .once = PLAIN(100) "1x4.7/1.011 158x4.7/1 "},
    {"240p", .usual = PLAIN(259), "", .once = "1x91/2 260x4.7/1 "},
    {"240p", .usual = PLAIN(259), "field-sync-width", .once = "1x90/2 260x4.7/1 "},
    {"240p", .usual = PLAIN(259), "", .once = "1x635/11 251x4.7/1 "},
    {"240p", .usual = PLAIN(259), "field-sync-width", .once = "1x636/11 251x4.7/1 "},

    /* Faults that make a picture roll or tear. */
    {"240p", .usual = P240(253), "field-sequence", "a field had no sync", .once = "262x4.7/1 "},
    {"240p", .usual = P240(253), "lines-per-field", "263 lines in a field, after one of 262", .once = P240(254)},
    {"240p", .usual = P240(253), "field-sequence", "stray", .once = P240(99) "1x4.7/.3 1x1/.7 153x4.7/1 "},
    {"240p", .usual = P240(253), "line-period", .once = P240(99) "1x4.7/2 152x4.7/1 "},
    {"240p", .usual = P240(253), "field-sequence", "gap", .once = P240(251) "1x4.7/2 "},
    {"288p", .usual = PLAIN(309), "field-sequence", "spike", .once = FIVE(SPIKED) "1x27.3/.5 309x4.7/1 "},

    /* Silence. */
    {"240p", .usual = P240(253), "field-sequence", "a field had no sync", .once = "9999x4.7/1 "},
    {"240p", .usual = "1x4.7/1 ", "field-sequence", "a field had no sync"},
    {"240p", .usual = P240(253), "field-sequence", "did not fall in the last", .once = "1x4.7/9999 "},
    {"240p", .usual = "1x0/9999 ", "field-sequence", "did not fall"},
    {"288p", .usual = "1x4.7/1 ", "field-sequence", "no sync", .vsync = "2x160/312 1x0/9999 "},
    {"pal", .usual = "1x4.7/1 ", "field-sequence field-sequence", "no sync", .vsync = "4x160/312 1x0/9999 "},
    {"ntsc", .usual = "1x0/263 " I480, "field-sequence", "in the first", .lines = 780},
    {"ntsc", .usual = "1x0/262 " I480, "", .lines = 780},

    /* Separate syncs. */
    {"pal", .usual = "1x1.01/1 ", "", .vsync = "1x25.1/312.5 "},
    {"pal", .usual = "1x12.9/1 ", "", .vsync = "1x1649/312.5 "},
    {"pal", .usual = "1x0.99/1 ", "hsync-width vsync-width", .vsync = "1x24.9/312.5 "},
    {"pal", .usual = "1x13.1/1 ", "hsync-width vsync-width", "(100 lines)", .vsync = "1x6400/312.5 "},
    {"pal", .usual = "1x4.7/1 ", "polarity polarity", "'VSYNC=!NAME'", .vsync = "1x160/312.5 ", .inverted = true},
};
/* clang-format on */

START_TEST(each_case_gets_its_result)
{
    expect(&cases[_i]);
}
END_TEST

/* However coarse the samples, and wherever the capture is cut. */
START_TEST(a_good_signal_is_never_faulted)
{
    static const trial good[] = {{"ntsc", .usual = I480, ""},
                                 {"240p", .usual = P240(253), ""},
                                 {"240p", .usual = PLAIN(259), ""}};
    static const ew_time samples[] = {0, 250 * EW_NS, EW_US, 2 * EW_US};
    uint64_t random = (uint64_t)_i;
    trial tried = good[(size_t)_i % EW_COUNT(good)];

    tried.sample_period = samples[ew_random(&random) % EW_COUNT(samples)];
    tried.skipped = 255 + (double)(ew_random(&random) % 2000) / 100;
    tried.lines =
        262 * (double)(1 + ew_random(&random) % 4) - 12 + (double)(ew_random(&random) % 2400) / 100;
    expect(&tried);
}
END_TEST

START_TEST(fields_are_always_measured)
{
    static const struct {
        trial trial;
        double lines, hertz;
    } measured[] = {
        {{"ntsc", .usual = I480}, 262.5, 59.940},
        {{"ntsc", .usual = PLAIN(259)}, 262, 60.054},
        {{"pal", .usual = I480, .line = 286 / 4.5}, 262.5, 59.940},
        {{"288p", .usual = "1x4.7/1 ", .vsync = "1x192/302 "}, 302, 51.738},
    };

    for (size_t i = 0; i < EW_COUNT(measured); i++) {
        ew_sim *sim = judge(&measured[i].trial);
        ew_summary lines =
            ew_measurement_get_summary(ew_measurement_find(sim, "tv.lines-per-field"));
        ew_summary rate = ew_measurement_get_summary(ew_measurement_find(sim, "tv.field-rate"));

        ck_assert_double_eq(lines.mean, measured[i].lines);
        ck_assert_double_eq_tol(rate.mean, measured[i].hertz, 0.001);
        ew_sim_free(sim);
    }
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("fields");

    tcase_add_loop_test(tests, a_habit_is_explained_once, 0, EW_COUNT(habits));
    tcase_add_loop_test(tests, each_case_gets_its_result, 0, EW_COUNT(cases));
    tcase_add_loop_test(tests, a_good_signal_is_never_faulted, 0, getenv("EW_LONG") ? 1500 : 60);
    tcase_add_test(tests, fields_are_always_measured);
    return run_suite("television's fields", tests);
}

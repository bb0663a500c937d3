/* Every net of every board, stuck at 0, 1 or X from the start or in mid-run, breaks a rule or
 * changes nothing that the board puts out. Each net gets one of those faults in turn, or on
 * the slower boards every few nets; EW_LONG_TESTS=1 gives each net all of them. */
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>
#include <stdio.h>
#include <string.h>

typedef struct subject {
    const char *board;
    ew_assignment setting;
    const char *length; /* long enough for the slowest pulse to be missed */
    unsigned middle;    /* the frame that a late fault begins in: after a loop has locked */
    const char *shares; /* a board whose nets the short form need not try again */
    size_t skips;       /* nets that the short form leaves out after each one that it tries */
    bool only_long;     /* its parts are all on other boards, or nearly */
} subject;

static const subject subjects[] = {
    {"sync-timing", .length = "10 fields", .middle = 2},
    {"sharp-camera", .length = "10 fields", .middle = 2, .shares = "sync-timing", .skips = 2},
    {"sanyo-camera", .length = "6 fields", .middle = 2, .skips = 4},
    {"genlock", .length = "22 frames", .middle = 5, .shares = "sync-timing"},
    {"defect-compensator",
     {"picture", "none", NULL},
     .length = "22 frames",
     .middle = 5,
     .skips = 2},
    {"defect-compensator", .length = "22 frames", .middle = 5, .only_long = true},
    {"genlock", {"reference", "external", NULL}, "22 frames", .middle = 6, .only_long = true},
    {"colour-camera", .length = "10 fields", .middle = 2, .only_long = true},
    {"sanyo-eval", .length = "30 fields", .middle = 2, .only_long = true},
};

/* Either level of these inputs is a setting that the datasheets allow, as if a user had tied it. */
static const char settings[] = " D0 D1 D2 FLMD PSMD EXMD FRS SESL SINV CPMD CPBL LRST FIE ";

static const ew_logic levels[] = {EW_0, EW_1, EW_X};
enum { LEVELS = EW_COUNT(levels), FAULTS = 2 * LEVELS };

static bool is_long(void)
{
    return getenv("EW_LONG_TESTS") != NULL;
}

static ew_board *build(const subject *test, bool pal, const ew_fault *fault)
{
    const ew_assignment given[] = {{"standard", pal ? "pal" : "ntsc", NULL}, test->setting};
    ew_sim *sim = ew_sim_new(NULL);
    ew_board *board = ew_board_new(sim, ew_board_type_find(test->board),
                                   &(ew_board_options){.settings = given,
                                                       .setting_count = test->setting.key ? 2 : 1,
                                                       .faults = fault,
                                                       .fault_count = fault != NULL});

    ck_assert_msg(board, "%s", ew_sim_message(sim));
    return board;
}

/* Whether it passes under --strict. The first violation ends it. */
static bool passes(const subject *test, ew_board *board)
{
    ew_sim *sim = ew_board_sim(board);
    ew_time length = 0;

    ck_assert_int_eq(ew_time_parse(test->length, ew_board_units(board), &length, NULL), EW_OK);
    ew_log_set_severity(sim, "*", EW_ERROR);
    ew_log_stop_after(sim, 1);
    ew_run(sim, length);
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return ew_log_verdict(sim, true).passed;
}

static bool same_history(ew_signal *good, ew_signal *bad)
{
    bool same_value = ew_signal_get_kind(good) == EW_REAL ? ew_read_real(good) == ew_read_real(bad)
                                                          : ew_read(good) == ew_read(bad);

    return same_value && ew_edges(good, EW_CHANGE) == ew_edges(bad, EW_CHANGE) &&
           ew_last_edge(good, EW_CHANGE) == ew_last_edge(bad, EW_CHANGE);
}

/* A board puts out its pictures, and every net but its inputs. */
static bool puts_out_the_same(ew_board *good, ew_board *bad)
{
    const ew_net *net;
    const ew_picture *picture;

    for (size_t i = 0; (net = ew_board_net_at(good, i)) != NULL; i++) {
        if (!net->input &&
            !same_history(ew_board_net(good, net->name), ew_board_net(bad, net->name)))
            return false;
    }
    for (size_t i = 0; (picture = ew_board_picture_at(good, i)) != NULL; i++) {
        const uint8_t *other = ew_board_picture_at(bad, i)->pixels;

        if (!other || memcmp(picture->pixels, other, picture->width * picture->height) != 0)
            return false;
    }
    return true;
}

static bool has_net(const ew_board *board, const char *name)
{
    const ew_net *net;

    for (size_t i = 0; board && (net = ew_board_net_at(board, i)) != NULL; i++) {
        if (strcmp(net->name, name) == 0)
            return true;
    }
    return false;
}

/* False if this is no fault: a setting, or X in volts. The short form takes the earliest middle. */
static bool choose_fault(const subject *test, const ew_net *net, size_t number, ew_fault *fault)
{
    enum { LINE = 100 };
    char word[32];

    *fault = (ew_fault){.net = net->name, .level = levels[number % LEVELS], .volts = net->volts};
    fault->voltage = fault->level == EW_1 ? 5 : 0;
    if (number >= LEVELS)
        fault->from = (ew_moment){.frame = is_long() ? test->middle : 1, .line = LINE};
    snprintf(word, sizeof word, " %s ", net->name);
    return fault->level == EW_X ? !net->volts : !strstr(settings, word);
}

static bool stays_at(ew_signal *signal, const ew_fault *fault)
{
    return ew_edges(signal, EW_CHANGE) == 0 &&
           (fault->volts ? ew_read_real(signal) == fault->voltage
                         : ew_read(signal) == fault->level);
}

static bool escapes(const subject *test, bool pal, ew_board *good, const ew_fault *fault)
{
    ew_board *bad = build(test, pal, fault);
    bool escaped = passes(test, bad) && !puts_out_the_same(good, bad);

    if (escaped)
        fprintf(stderr, "%s, %s: %s stuck at %c from frame %u escapes\n", test->board,
                pal ? "PAL" : "NTSC", fault->net, ew_logic_char(fault->level),
                (unsigned)fault->from.frame);
    ew_sim_free(ew_board_sim(bad));
    return escaped;
}

/* The short form shares the nets between the two standards. */
START_TEST(no_stuck_net_passes)
{
    const subject *test = &subjects[_i / 2];
    bool pal = _i % 2, ntsc_only = ew_board_type_find(test->board)->ntsc_only;
    const subject other = {.board = test->shares};
    unsigned tried = 0, escaped = 0;
    const ew_net *net;

    if ((pal && ntsc_only) || (test->only_long && !is_long()))
        return;

    ew_board *good = build(test, pal, NULL);
    ew_board *covered = test->shares && !is_long() ? build(&other, pal, NULL) : NULL;

    ck_assert(passes(test, good));
    for (size_t i = 0; (net = ew_board_net_at(good, i)) != NULL; i++) {
        bool wanted = is_long() || ((ntsc_only || i % 2 == pal) && i % (test->skips + 1) == 0 &&
                                    !has_net(covered, net->name));

        for (size_t turn = 0; wanted && turn < FAULTS; turn++) {
            ew_fault fault;

            if (!choose_fault(test, net, (i / 2 + turn) % FAULTS, &fault) ||
                stays_at(ew_board_net(good, net->name), &fault))
                continue;
            tried++;
            escaped += escapes(test, pal, good, &fault);
            wanted = is_long();
        }
    }
    ck_assert_uint_gt(tried, 0);
    ck_assert_uint_eq(escaped, 0);
    ew_sim_free(ew_board_sim(good));
    ew_sim_free(ew_board_sim(covered));
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("stuck");

    tcase_add_loop_test(tests, no_stuck_net_passes, 0, 2 * EW_COUNT(subjects));
    return run_suite("stuck nets", tests);
}

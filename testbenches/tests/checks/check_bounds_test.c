/* Each check, one femtosecond either side of each of its boundaries, in both clock modes. */
#include "testbenches/tests/checks/written_wave.h"
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <math.h>
#include <stdio.h>

enum { WAVES = 3, END = 2000 };

typedef struct bench {
    ew_module *top;
    ew_signal *a, *b, *c;
    ew_check_options options;
} bench;

#define CHECK(name, call, ...)                                                                     \
    static ew_rule *name(const bench *t)                                                           \
    {                                                                                              \
        return ew_check_##call(t->top, __VA_ARGS__, &t->options);                                  \
    }
#define A ew_rise(t->a)
#define B ew_rise(t->b)
#define C ew_rise(t->c)
#define DATA ew_change(t->b)
#define CHAIN(reference, ...)                                                                      \
    &(ew_chain)                                                                                    \
    {                                                                                              \
        reference, (ew_link[]){__VA_ARGS__}, EW_COUNT(((ew_link[]){__VA_ARGS__})), C               \
    }

/* clang-format off */
CHECK(setup, setup, A, DATA, 10)
CHECK(hold, hold, A, DATA, 10)
CHECK(setuphold, setuphold, A, DATA, 10, 5)
CHECK(negative_setup, setuphold, A, DATA, -4, 10)
CHECK(negative_hold, setuphold, A, DATA, 10, -4)
CHECK(removal, removal, A, B, 10)
CHECK(recovery, recovery, A, B, 10)
CHECK(recrem, recrem, A, B, 10, 5)
CHECK(negative_removal, recrem, A, B, 10, -4)
CHECK(width, width, A, &(ew_bounds){.least = 10, .most = 20, .threshold = 3, .pause = 50})
CHECK(period, period, A, &(ew_bounds){.least = 10, .most = 20})
CHECK(skew, skew, A, B, 10)
CHECK(timeskew, timeskew, A, B, 10)
CHECK(no_timeskew, timeskew, A, B, 0)
CHECK(fullskew, fullskew, A, B, 10, 5)
CHECK(nochange, nochange, A, DATA, 0, 0)
CHECK(wide_nochange, nochange, A, DATA, 10, 5)
CHECK(narrow_nochange, nochange, A, DATA, -10, -5)
CHECK(early_nochange, nochange, A, DATA, 4, -3)
CHECK(duty, duty, t->a, (ew_range){40, 60})
CHECK(frequency, frequency, A, (ew_range){1e13, 2e13}, 2)
CHECK(run_frequency, frequency, A, (ew_range){1e13, 2e13}, 0)
CHECK(phase, phase, A, B, (ew_range){-36, 90})
CHECK(alive, alive, ew_change(t->a), 1000)
CHECK(count, count, A, B, C, (ew_counts){2, 2})
CHECK(ratio, ratio, C, A, (ew_counts){3, 3}, 2)
CHECK(forbidden, forbidden, A, B, C, (ew_counts[]){{2, 2}, {4, 9}}, 2)
CHECK(required, required, A, B, C, (ew_counts){2, 3})
CHECK(held, held, ew_fall(t->a), B)
CHECK(level, level, A, t->b, EW_1)
CHECK(nonoverlap, nonoverlap, A, B, 0)
CHECK(dead_time, nonoverlap, A, ew_fall(t->b), 10)
CHECK(order, order, (ew_transition[]){A, B, ew_fall(t->a), ew_fall(t->b)}, 4)
CHECK(known, known, t->a)
CHECK(chain, chain, CHAIN(A, {B, 10, 20, false}))
CHECK(edge_chain, chain, CHAIN(A, {B, 2, 3, true}))
CHECK(long_chain, chain, CHAIN(A, {B, 0, 20, false}, {C, 0, 5, false}))
CHECK(repeat_chain, chain, CHAIN(A, {A, 0, 1000, false}))
CHECK(start_chain, chain, CHAIN(ew_rise(NULL), {B, 0, 100, false}))

typedef struct boundary {
    ew_rule *(*start)(const bench *t);
    const char *waves[WAVES];
    const char *violations; /* their times */
    enum { PLAIN, WHEN_C, UNLESS_C, SAMPLED } variant;
    int line;
    ew_time end;
} boundary;

#define ROW(start, violations, ...) {start, {__VA_ARGS__}, violations, PLAIN, __LINE__, END}
#define ROW_WITH(variant, start, violations, ...)                                                  \
    {start, {__VA_ARGS__}, violations, variant, __LINE__, END}
#define ROW_TO(end, start, violations, ...) {start, {__VA_ARGS__}, violations, PLAIN, __LINE__, end}
#define SAMPLED_TO(end, start, violations, ...) {start, {__VA_ARGS__}, violations, SAMPLED, __LINE__, end}
#define EDGE "0 100:1"
#define PULSE "0 100:1 200:0"
#define CYCLE "0 100:1 150:0 200:1"
#define TICKS "0 100:1 105:0 110:1 115:0 120:1 125:0 130:1 135:0 140:1"

static const boundary boundaries[] = {
    ROW(setup, "", EDGE, "0 90:1"),
    ROW(setup, "100", EDGE, "0 91:1"),
    ROW(setup, "100", EDGE, "0 99:1"),
    ROW(setup, "", EDGE, "0 5:1 100:0"),
    ROW(setup, "100", EDGE, "0 95:1 100:0"),
    ROW(setup, "100", "0 100:x", "0 95:z"),
    ROW(setup, "100", "0 5:z 100:1", "0 95:1"),
    ROW(setup, "", "0 50:1 100:x", "0 5:1 95:0"),
    ROW(setup, "100 104", "0 100:1 102:0 104:1", "0 99:1"),
    ROW_WITH(WHEN_C, setup, "100", EDGE, "0 95:1", "0 100:1"),
    ROW_WITH(WHEN_C, setup, "", CYCLE, "0 95:1", "0 101:1"),
    ROW_WITH(UNLESS_C, setup, "", CYCLE, "0 95:1", "1 101:0"),
    ROW_WITH(UNLESS_C, setup, "100", EDGE, "0 95:1", "1 100:0"),
    ROW_WITH(SAMPLED, setup, "", EDGE, "0 92:1"),
    ROW_WITH(SAMPLED, setup, "100", EDGE, "0 93:1"),

    ROW(hold, "", CYCLE, "0 199:1"),
    ROW(hold, "100", EDGE, "0 100:1"),
    ROW(hold, "109", EDGE, "0 109:1"),
    ROW(hold, "", EDGE, "0 110:1"),
    ROW(hold, "", EDGE, "x 101:1 150:0"),
    ROW(hold, "", "0 0:1 50:0 100:1", "0 1:1 150:0"),
    ROW_WITH(WHEN_C, hold, "105", EDGE, "0 105:1", "1 101:0"),

    ROW(setuphold, "", EDGE, "0 90:1 105:0"),
    ROW(setuphold, "100 104", EDGE, "0 91:1 104:0"),
    ROW(setuphold, "100", EDGE, "0 100:1"),
    ROW(negative_setup, "", EDGE, "0 99:1 100:0 104:1 110:0"),
    ROW(negative_setup, "105 109", EDGE, "0 105:1 109:0"),
    ROW(negative_hold, "", EDGE, "0 90:1 96:0 100:1 101:0"),
    ROW(negative_hold, "100", EDGE, "0 91:1"),
    ROW(negative_hold, "100", EDGE, "0 95:1 97:0 98:1"),

    ROW(removal, "", CYCLE, "0 200:1"),
    ROW(removal, "101", EDGE, "0 101:1"),
    ROW(removal, "109", EDGE, "0 109:1"),
    ROW(removal, "", EDGE, "0 110:1"),
    ROW(recovery, "", CYCLE, "0 101:1"),
    ROW(recovery, "100", EDGE, "0 100:1"),
    ROW(recovery, "100", EDGE, "0 91:1"),
    ROW(recovery, "", EDGE, "0 90:1"),
    ROW(recrem, "", EDGE, "0 90:1 95:0 105:1"),
    ROW(recrem, "100 104", EDGE, "0 91:1 95:0 104:1"),
    ROW(recrem, "100", EDGE, "0 100:1"),
    ROW(negative_removal, "", EDGE, "0 90:1 93:0 96:1"),
    ROW(negative_removal, "100", EDGE, "0 95:1"),

    ROW(width, "", "0 100:1 103:0 200:1 210:0 300:1 320:0 400:1 450:0"),
    ROW(width, "104 209 321 449", "0 100:1 104:0 200:1 209:0 300:1 321:0 400:1 449:0"),
    ROW(width, "", "1 5:0 100:1 110:0"),
    ROW_WITH(WHEN_C, width, "", "0 100:1 130:0 200:1 210:0", NULL, "1 110:0 120:1"),
    ROW_WITH(SAMPLED, width, "207 423", "0 100:1 108:0 200:1 207:0 300:1 322:0 400:1 423:0"),
    ROW_TO(150, period, "", "0 100:1 105:0 110:1 115:0 130:1"),
    ROW_TO(150, period, "109 130", "0 100:1 105:0 109:1 115:0 130:1"),

    ROW(skew, "", EDGE, "0 100:1 105:0 110:1"),
    ROW(skew, "111 120", EDGE, "0 111:1 115:0 120:1"),
    ROW(skew, "", CYCLE, "0 200:1"),
    ROW(timeskew, "", EDGE, "0 100:1"),
    ROW(timeskew, "", EDGE, "0 110:1 115:0 120:1"),
    ROW(timeskew, "110", EDGE, "0 111:1"),
    ROW(timeskew, "110", EDGE, "0 99:1"),
    ROW(timeskew, "", "0 100:1 105:0 109:1", "0 119:1"),
    ROW(timeskew, "", "0 100:1 105:0 110:1", "0 119:1"),
    ROW(timeskew, "110", "0 100:1 105:0 111:1", "0 119:1"),
    ROW(no_timeskew, "", EDGE, "0 100:1"),
    ROW(no_timeskew, "100", EDGE, "0 101:1"),
    ROW(fullskew, "", EDGE, "0 110:1"),
    ROW(fullskew, "110 116", EDGE, "0 111:1"),
    ROW(fullskew, "", EDGE, "0 100:1"),
    ROW(fullskew, "", EDGE, "0 95:1"),
    ROW(fullskew, "99 110", EDGE, "0 94:1"),

    ROW(nochange, "", PULSE, "0 100:1 200:0"),
    ROW(nochange, "101 199", PULSE, "0 101:1 199:0"),
    ROW(wide_nochange, "", PULSE, "0 90:1 205:0"),
    ROW(wide_nochange, "100 204", PULSE, "0 91:1 204:0"),
    ROW(wide_nochange, "100 200", PULSE, "0 100:1 200:0"),
    ROW(narrow_nochange, "", PULSE, "0 110:1 195:0"),
    ROW(narrow_nochange, "116 199", PULSE, "0 111:1 194:0"),
    ROW(early_nochange, "100", "0 100:1 101:0", "0 97:1 99:0"),
    ROW(early_nochange, "", "0 100:1 101:0", "0 96:1 98:0"),
    ROW(early_nochange, "100 102", PULSE, "0 97:1 99:0"),

    ROW_TO(400, duty, "", "0 100:1 140:0 200:1 260:0 300:1"),
    ROW_TO(400, duty, "200 300", "0 100:1 139:0 200:1 261:0 300:1"),
    ROW_TO(500, frequency, "", "0 100:1 101:0 110:1 111:0 200:1 201:0 210:1 211:0 400:1"),
    ROW_TO(500, frequency, "199 400", "0 100:1 101:0 110:1 111:0 199:1 201:0 210:1 211:0 400:1"),
    ROW_TO(400, run_frequency, "", "0 100:1 101:0 110:1 111:0 300:1"),
    ROW_TO(400, run_frequency, "400", "0 100:1 101:0 110:1 111:0 301:1"),
    ROW(phase, "", CYCLE, "0 225:1"),
    ROW(phase, "226", CYCLE, "0 226:1"),
    ROW(phase, "", CYCLE, "0 290:1"),
    ROW(phase, "289", CYCLE, "0 289:1"),
    ROW(alive, "", "0 1000:1"),
    ROW(alive, "1000", "0 1001:1"),
    ROW(alive, "1100", EDGE),
    ROW_WITH(WHEN_C, alive, "1500", "0", NULL, "0 500:1"),

    ROW(count, "", EDGE, "0 120:1", TICKS),
    ROW(count, "121", EDGE, "0 121:1", TICKS),
    ROW(count, "120", "0 101:1", "0 120:1", TICKS),
    ROW(count, "", EDGE, "0 111:1", TICKS),
    ROW(count, "110", EDGE, "0 110:1", TICKS),
    ROW_TO(141, ratio, "", "0 100:1 101:0 102:1 103:0 130:1", NULL, TICKS),
    ROW_TO(141, ratio, "131", "0 100:1 101:0 102:1 103:0 131:1", NULL, TICKS),
    ROW_TO(141, ratio, "120", "0 100:1 101:0 102:1 103:0 120:1", NULL, TICKS),
    ROW(forbidden, "", EDGE, "0 109:1 111:0 120:1 121:0 129:1", TICKS),
    ROW(forbidden, "110 119 130", EDGE, "0 110:1 111:0 119:1 121:0 130:1", TICKS),
    ROW(required, "130", EDGE, "0 109:1", TICKS),
    ROW(required, "", EDGE, "0 110:1", TICKS),
    ROW(required, "", EDGE, "0 129:1", TICKS),
    ROW(required, "130", EDGE, "0 130:1", TICKS),
    ROW(required, "111", "0 100:1 101:0 111:1", "0 135:1", TICKS),
    ROW(required, "", "0 100:1 101:0 110:1", "0 135:1", TICKS),

    ROW(held, "", "1 50:0 100:1", EDGE),
    ROW(held, "99", "1 50:0 99:1", EDGE),
    ROW(held, "", "1 99:0 150:1", EDGE),
    ROW(held, "150", "1 100:0 150:1", EDGE),
    ROW(level, "", EDGE, "0 100:1"),
    ROW(level, "100", EDGE, "0 101:1"),
    ROW(level, "100", EDGE, "1 100:x"),
    ROW(nonoverlap, "", PULSE, "1 100:0 200:1"),
    ROW(nonoverlap, "100 199", PULSE, "1 101:0 199:1"),
    ROW(nonoverlap, "100", EDGE, EDGE),
    ROW(dead_time, "", PULSE, "0 90:1 210:0"),
    ROW(dead_time, "100 209", PULSE, "0 91:1 209:0"),
    ROW(order, "", PULSE, "0 100:1 200:0"),
    ROW(order, "", PULSE, "1 50:0 199:1 201:0"),
    ROW_TO(300, order, "200 201", PULSE, "0 201:1"),
    ROW(known, "", "x 0:1 100:0"),
    ROW(known, "0 100", "x 1:1 100:z 101:x"),

    ROW(chain, "120", EDGE, "0 109:1"),
    ROW(chain, "", EDGE, "0 110:1"),
    ROW(chain, "", EDGE, "0 120:1"),
    ROW(chain, "120", EDGE, "0 121:1"),
    ROW(chain, "", "0 100:1 101:0 105:1", "0 115:1"),
    ROW(chain, "125", "0 100:1 101:0 105:1", "0 114:1"),
    ROW(chain, "120", "0 100:1 101:0 105:1", "0 121:1"),
    ROW(edge_chain, "140", EDGE, "0 119:1", TICKS),
    ROW(edge_chain, "", EDGE, "0 120:1", TICKS),
    ROW(edge_chain, "", EDGE, "0 139:1", TICKS),
    ROW(edge_chain, "140", EDGE, "0 140:1", TICKS),
    ROW(long_chain, "", EDGE, EDGE, EDGE),
    ROW(long_chain, "", EDGE, "0 120:1", "0 125:1"),
    ROW(long_chain, "125", EDGE, "0 120:1", "0 126:1"),
    ROW(long_chain, "115 132", "0 100:1 101:0 112:1", "0 110:1", "0 109:1"),
    ROW(repeat_chain, "1200", CYCLE),
    ROW(start_chain, "", "0", EDGE),
    ROW(start_chain, "100", "0", "0 101:1"),

    /* While the condition is false a reference is ignored, and a check with none is off. */
    ROW_WITH(WHEN_C, skew, "115", "0 100:1 105:0 108:1", "0 115:1", "1 106:0"),
    ROW_WITH(WHEN_C, timeskew, "", CYCLE, "0 205:1", "0 150:1"),
    ROW_WITH(WHEN_C, fullskew, "", "0 200:1", "0 100:1 150:0 203:1", "0 150:1"),
    ROW_WITH(WHEN_C, timeskew, "", "0 50:1 60:0 100:1 105:0 110:1", "0 55:1", "1 106:0"),
    ROW_WITH(WHEN_C, fullskew, "105", "0 103:1", EDGE, "1 101:0"),
    ROW_WITH(WHEN_C, fullskew, "", "0 103:1", EDGE, "1 104:0"),
    ROW_WITH(WHEN_C, nochange, "350", "0 100:1 200:0 300:1 400:0", "0 150:1 350:0", "0 250:1"),
    ROW_WITH(WHEN_C, phase, "350", CYCLE " 250:0 300:1", "0 250:1 260:0 350:1", "0 290:1"),
    ROW_WITH(WHEN_C, count, "", EDGE, "0 106:1 107:0 120:1", TICKS),
    ROW_WITH(WHEN_C, forbidden, "112", EDGE, "0 112:1 113:0 116:1", TICKS),
    ROW_WITH(WHEN_C, required, "", "0 100:1 101:0 116:1", "0 118:1", TICKS),
    ROW_WITH(WHEN_C, held, "90", "1 50:0 60:1 80:0 90:1", "0", "0 70:1"),
    ROW_WITH(WHEN_C, level, "200", CYCLE, "0", "0 150:1"),
    ROW_WITH(WHEN_C, known, "20 100", "x 50:0 100:x", NULL, "0 20:1"),
    ROW_WITH(WHEN_C, known, "0 60", "x", NULL, "1 50:0 60:1"),
    ROW_WITH(WHEN_C, chain, "220", CYCLE, "0", "0 150:1"),

    /* A sample period of 2 moves each limit outwards by that much, and frees the order within a sample. */
    ROW_WITH(SAMPLED, hold, "107", EDGE, "0 107:1 108:0"),
    ROW_WITH(SAMPLED, negative_setup, "107", EDGE, "0 106:1 107:0 108:1"),
    ROW_WITH(SAMPLED, skew, "", EDGE, "0 112:1"),
    ROW_WITH(SAMPLED, skew, "113", EDGE, "0 113:1"),
    ROW_WITH(SAMPLED, timeskew, "", EDGE, "0 112:1"),
    ROW_WITH(SAMPLED, timeskew, "112", EDGE, "0 113:1"),
    ROW_WITH(SAMPLED, wide_nochange, "", PULSE, "0 92:1 203:0"),
    ROW_WITH(SAMPLED, wide_nochange, "100 202", PULSE, "0 93:1 202:0"),
    ROW_WITH(SAMPLED, narrow_nochange, "", PULSE, "0 112:1 193:0"),
    ROW_WITH(SAMPLED, narrow_nochange, "120 199", PULSE, "0 113:1 192:0"),
    SAMPLED_TO(400, duty, "", "0 100:1 136:0 200:1 264:0 300:1"),
    SAMPLED_TO(400, duty, "200 300", "0 100:1 135:0 200:1 265:0 300:1"),
    ROW_WITH(SAMPLED, alive, "", "0 1002:1"),
    ROW_WITH(SAMPLED, alive, "1002", "0 1003:1"),
    ROW_WITH(SAMPLED, count, "", EDGE, "0 130:1", TICKS),
    ROW_WITH(SAMPLED, count, "131", EDGE, "0 131:1", TICKS),
    ROW_WITH(SAMPLED, count, "700", EDGE, "0 700:1", "0 101:1 105:0 110:1 115:0 120:1"),
    SAMPLED_TO(141, ratio, "", "0 100:1 101:0 102:1 103:0 120:1", NULL, TICKS),
    ROW_WITH(SAMPLED, dead_time, "", PULSE, "0 92:1 208:0"),
    ROW_WITH(SAMPLED, dead_time, "100 207", PULSE, "0 93:1 207:0"),
    ROW_WITH(SAMPLED, chain, "122", EDGE, "0 107:1"),
    ROW_WITH(SAMPLED, chain, "", EDGE, "0 108:1"),
    ROW_WITH(SAMPLED, chain, "", EDGE, "0 122:1"),
    ROW_WITH(SAMPLED, chain, "122", EDGE, "0 123:1"),
    ROW_WITH(SAMPLED, chain, "", "0 100:1 101:0 121:1", "0 122:1 125:0 135:1"),
};
/* clang-format on */

static void judge(const boundary *row, const ew_sim_options *options)
{
    ew_sim *sim = ew_sim_new(options);
    bench t = {.top = ew_top(sim)};
    char times[256] = "";
    int length = 0;

    t.a = written_wave(sim, "A", row->waves[0]);
    t.b = written_wave(sim, "B", row->waves[1]);
    t.c = written_wave(sim, "C", row->waves[2]);
    t.options.when = row->variant == WHEN_C ? t.c : NULL;
    t.options.unless = row->variant == UNLESS_C ? t.c : NULL;
    if (row->variant == SAMPLED)
        ew_log_set_instrument(sim, &(ew_instrument){.sample_period = 2});

    ew_rule *rule = row->start(&t);
    ew_run(sim, row->end);
    ck_assert_msg(ew_finish(sim) == EW_OK, "line %d: %s", row->line, ew_sim_message(sim));
    for (size_t i = 0; i < ew_violation_count(sim); i++)
        length += snprintf(times + length, sizeof times - (size_t)length, "%s%lu", i ? " " : "",
                           ew_violation_at(sim, i)->time);
    ck_assert_msg(strcmp(times, row->violations) == 0, "line %d: violations at '%s', not '%s'",
                  row->line, times, row->violations);

    ew_outcome outcome = ew_rule_get_tally(rule).outcome;
    ck_assert_msg(outcome == (*times ? EW_FAILED : EW_PASSED) ||
                      (row->variant == SAMPLED && outcome == EW_UNCERTAIN),
                  "line %d: the check was not exercised", row->line);
    ew_sim_free(sim);
}

START_TEST(written_edges_are_judged_to_the_femtosecond_whatever_the_deltas)
{
    for (size_t i = 0; i < EW_COUNT(boundaries); i++)
        judge(&boundaries[i],
              &(ew_sim_options){.every_edge = _i % 2, .shuffle = true, .seed = (uint64_t)_i + i});
}
END_TEST

/* The same boundaries on clocks. A has a period of 100 and is high for 40, B is A 30 later, and C
 * has a period of 10. A figure of `tighter` moves the limit by a femtosecond or an edge. */
#define PERIODIC(name, call, ...)                                                                  \
    static ew_rule *name(const bench *t, int tighter)                                              \
    {                                                                                              \
        return ew_check_##call(t->top, __VA_ARGS__, NULL);                                         \
    }
#define LEAST(limit) ((ew_time)((limit) + tighter))
#define MOST(limit) ((ew_time)((limit)-tighter))

/* clang-format off */
PERIODIC(clocked_setup, setup, A, DATA, LEAST(30))
PERIODIC(clocked_hold, hold, A, DATA, LEAST(30))
PERIODIC(clocked_setuphold, setuphold, A, B, -10, 30 + tighter)
PERIODIC(clocked_removal, removal, A, B, LEAST(30))
PERIODIC(clocked_recovery, recovery, A, B, LEAST(70))
PERIODIC(clocked_recrem, recrem, A, B, 200, -70 + tighter - 100)
PERIODIC(clocked_width, width, A, &(ew_bounds){.least = LEAST(40)})
PERIODIC(clocked_period, period, A, &(ew_bounds){.most = MOST(100)})
PERIODIC(clocked_skew, skew, A, B, MOST(30))
PERIODIC(clocked_timeskew, timeskew, A, B, MOST(30))
PERIODIC(clocked_fullskew, fullskew, A, B, MOST(30), 1)
PERIODIC(clocked_nochange, nochange, A, B, 0, -10 + tighter)
PERIODIC(clocked_duty, duty, t->a, (ew_range){40 + tighter, 50})
PERIODIC(clocked_frequency, frequency, A, (ew_range){1e15 / (100 - tighter), INFINITY}, 1)
PERIODIC(clocked_phase, phase, A, B, (ew_range){0, 108 - tighter})
PERIODIC(clocked_alive, alive, A, MOST(100))
PERIODIC(clocked_count, count, A, B, C, (ew_counts){LEAST(3), 9})
PERIODIC(clocked_ratio, ratio, C, A, (ew_counts){0, MOST(10)}, 1)
PERIODIC(clocked_forbidden, forbidden, A, B, C, &(ew_counts){MOST(5), 9}, 1)
PERIODIC(clocked_required, required, A, B, C, (ew_counts){0, MOST(4)})
PERIODIC(clocked_nonoverlap, nonoverlap, A, tighter ? B : ew_fall(t->a), 0)
PERIODIC(clocked_held, held, tighter ? B : A, tighter ? A : B)
PERIODIC(clocked_level, level, B, t->a, ew_level(!tighter))
PERIODIC(clocked_chain, chain, CHAIN(A, {B, 0, MOST(30), false}))
PERIODIC(clocked_edge_chain, chain, CHAIN(A, {B, 0, MOST(3), true}))

static ew_rule *(*const periodic[])(const bench *t, int tighter) = {
    clocked_setup, clocked_hold, clocked_setuphold, clocked_removal, clocked_recovery,
    clocked_recrem, clocked_width, clocked_period, clocked_skew, clocked_timeskew, clocked_fullskew,
    clocked_nochange, clocked_duty, clocked_frequency, clocked_phase, clocked_alive, clocked_count,
    clocked_ratio, clocked_forbidden, clocked_required, clocked_nonoverlap, clocked_held,
    clocked_level, clocked_chain, clocked_edge_chain,
};
/* clang-format on */

static ew_tally run_clocks(int index, int tighter, bool every_edge, uint64_t cycles)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    bench t = {.top = ew_top(sim)};

    t.a = ew_bit_new(t.top, "A", EW_0);
    t.b = ew_bit_new(t.top, "B", EW_0);
    t.c = ew_clock_new(t.top, "C", ew_every(10));
    ew_oscillate(t.a, &(ew_clock){ew_every(100), .high_parts = 4, .low_parts = 6, .delay = 10});
    ew_delay(t.b, t.a, 30);

    ew_rule *rule = periodic[index](&t, tighter);
    ew_run(sim, 100 * cycles);
    ck_assert_int_eq(ew_finish(sim), EW_OK);

    ew_tally tally = ew_rule_get_tally(rule);
    if (!tighter && !every_edge)
        ck_assert_uint_lt(ew_sim_statistics(sim).time_steps, 30);
    ew_sim_free(sim);
    return tally;
}

START_TEST(clocks_are_judged_to_the_femtosecond_in_both_modes)
{
    enum { CYCLES = 50, LEAD_IN = 3 };

    for (int tighter = 0; tighter <= 1; tighter++) {
        ew_tally computed = run_clocks(_i, tighter, false, CYCLES);
        ew_tally plain = run_clocks(_i, tighter, true, CYCLES);

        ck_assert_uint_ge(plain.evaluations, CYCLES - LEAD_IN);
        ck_assert_uint_eq(computed.evaluations, plain.evaluations);
        ck_assert_uint_eq(computed.violations, plain.violations);
        ck_assert(tighter ? plain.violations >= CYCLES - LEAD_IN : plain.violations == 0);
    }
}
END_TEST

START_TEST(a_trillion_legal_cycles_are_all_counted_in_a_few_steps)
{
    const uint64_t trillion = UINT64_C(1000000000000);
    uint64_t at_50 = run_clocks(_i, 0, true, 50).evaluations;
    uint64_t per_cycle = run_clocks(_i, 0, true, 51).evaluations - at_50;

    ck_assert_uint_eq(run_clocks(_i, 0, false, 50 + trillion).evaluations,
                      at_50 + per_cycle * trillion);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("boundaries");

    tcase_add_loop_test(tests, written_edges_are_judged_to_the_femtosecond_whatever_the_deltas, 0,
                        4);
    tcase_add_loop_test(tests, clocks_are_judged_to_the_femtosecond_in_both_modes, 0,
                        EW_COUNT(periodic));
    tcase_add_loop_test(tests, a_trillion_legal_cycles_are_all_counted_in_a_few_steps, 0,
                        EW_COUNT(periodic));
    return run_suite("checks", tests);
}

/* What a check makes of silence, of doubt and of a gap, and the margin that it keeps. */
#include "testbenches/tests/checks/written_wave.h"
#include "testbenches/tests/suite.h"

#include <edgewise/interval.h>
#include <math.h>
#include <stdio.h>

typedef struct stage {
    ew_module *top;
    ew_signal *a, *b, *c;
} stage;

#define RULE(name, call, ...)                                                                      \
    static ew_rule *name(const stage *s)                                                           \
    {                                                                                              \
        return ew_check_##call(s->top, __VA_ARGS__);                                               \
    }
#define UP(signal) ew_rise(s->signal)
#define IF_C (&(ew_check_options){.when = s->c})
#define MAY_STOP (&(ew_check_options){.may_stop = true})

/* clang-format off */
RULE(period, period, UP(a), &(ew_bounds){.least = 80, .most = 120}, NULL)
RULE(gated_period, period, UP(a), &(ew_bounds){.most = 120}, IF_C)
RULE(pausing_period, period, UP(a), &(ew_bounds){.most = 120, .pause = 500}, NULL)
RULE(width, width, UP(a), &(ew_bounds){.least = 40, .most = 60}, NULL)
RULE(least_width, width, UP(a), &(ew_bounds){.least = 40}, NULL)
RULE(frequency, frequency, UP(a), (ew_range){0.8e13, 1.25e13}, 2, NULL)
RULE(run_frequency, frequency, UP(a), (ew_range){0.8e13, 1.25e13}, 0, NULL)
RULE(long_frequency, frequency, UP(a), (ew_range){0.8e13, 1.25e13}, 3, NULL)
RULE(top_frequency, frequency, UP(a), (ew_range){0, 1.25e13}, 2, NULL)
RULE(duty, duty, s->a, (ew_range){40, 60}, NULL)
RULE(phase, phase, UP(c), UP(a), (ew_range){-90, 90}, NULL)
RULE(ratio, ratio, UP(c), UP(a), (ew_counts){1, 1}, 1, NULL)
RULE(burst, count, UP(a), UP(a), UP(c), (ew_counts){1, 1}, NULL)
RULE(frame, count, UP(a), ew_fall(s->a), UP(c), (ew_counts){1, 1}, NULL)
RULE(pairs, multiples, UP(a), UP(b), UP(c), &(ew_multiples){{0, UINT64_MAX}, 2}, 1, NULL)
RULE(required, required, UP(a), UP(b), UP(c), (ew_counts){1, 2}, NULL)
RULE(forbidden, forbidden, UP(a), UP(b), UP(c), &(ew_counts){3, 9}, 1, NULL)
RULE(held, held, UP(a), UP(b), NULL)
RULE(order, order, (ew_transition[]){UP(a), UP(b), ew_fall(s->a), ew_fall(s->b)}, 4, NULL)
RULE(chain, chain, &(ew_chain){UP(a), &(ew_link){UP(b), 1, 2, true}, 1, UP(c)}, NULL)
RULE(setup, setup, UP(a), ew_change(s->b), 30, NULL)
RULE(hold, hold, UP(a), ew_change(s->b), 30, NULL)
RULE(gated_hold, hold, UP(a), ew_change(s->b), 30, IF_C)
RULE(setuphold, setuphold, UP(a), ew_change(s->b), 30, 30, NULL)
RULE(timeskew, timeskew, UP(a), UP(b), 30, NULL)
RULE(alive, alive, UP(a), 120, NULL)
RULE(level, level, UP(a), s->b, EW_1, NULL)
RULE(nonoverlap, nonoverlap, UP(a), UP(b), 0, NULL)
RULE(nochange, nochange, UP(a), ew_change(s->b), 0, 0, NULL)
RULE(known, known, s->a, NULL)
RULE(spared_width, width, UP(a), &(ew_bounds){60, 90, .threshold = 20, .pause = 200}, NULL)
RULE(gated_frequency, frequency, UP(a), (ew_range){0.8e13, 1.25e13}, 0, IF_C)
RULE(gated_duty, duty, s->a, (ew_range){40, 60}, IF_C)
RULE(gated_held, held, UP(a), UP(b), IF_C)
RULE(gated_phase, phase, UP(b), UP(a), (ew_range){-90, 90}, IF_C)
RULE(stopping_duty, duty, s->a, (ew_range){40, 60}, MAY_STOP)
RULE(stopping_frequency, frequency, UP(a), (ew_range){0.8e13, 1.25e13}, 2, MAY_STOP)
RULE(stopping_ratio, ratio, UP(c), UP(a), (ew_counts){1, 1}, 1, MAY_STOP)
RULE(stopping_phase, phase, UP(c), UP(a), (ew_range){-90, 90}, MAY_STOP)
RULE(stopping_held, held, UP(a), UP(b), MAY_STOP)
RULE(twice_gated_period, period, UP(a), &(ew_bounds){.most = 120},
     &(ew_check_options){.when = ew_condition_new(s->top, "both", (ew_term[]){
         {.signal = s->b, .values = {1, 1}}, {.signal = s->c, .values = {1, 1}}}, 2)})
RULE(gated_nochange, nochange, UP(a), ew_change(s->b), 500, 0, IF_C)
RULE(dead_time, nonoverlap, UP(a), UP(b), 30, NULL)
RULE(drains, nonoverlap, ew_fall(s->a), ew_fall(s->b), 0, NULL)
RULE(event_period, period,
     ew_named_event(s->top, "E", &(ew_event_spec){.edges = (ew_transition[]){UP(a)},
                                                  .edge_count = 1, .delay = 5}),
     &(ew_bounds){.most = 120}, NULL)

typedef struct trial {
    int line;
    enum { EXACT, SAMPLED, GAPPED } kind; /* samples are 10 fs apart; the gap is from 320 to 900 */
    ew_rule *(*start)(const stage *s);
    ew_time end;
    const char *verdict; /* the times of violations, then a ? for each uncertain value */
    double margin;       /* in femtoseconds, or in its own unit; NAN if it is not looked at */
    const char *waves[3];
} trial;

#define TRY(kind, start, end, verdict, margin, ...)                                                \
    {__LINE__, kind, start, end, verdict, margin, {__VA_ARGS__}}
#define THREE "0 100:1 150:0 200:1 250:0 300:1"
#define FIVE THREE " 350:0 400:1 450:0 500:1"
#define EIGHT FIVE " 550:0 600:1 650:0 700:1 750:0 800:1"
#define MANY EIGHT " 850:0 900:1 950:0 1000:1 1050:0 1100:1 1150:0 1200:1 1250:0 1300:1"
#define LATER "0 110:1 160:0 210:1 260:0 310:1 340:0"

static const trial trials[] = {
    /* An upper limit in time. */
    TRY(EXACT, period, 421, "", 20, THREE),
    TRY(EXACT, period, 422, "420", -2, THREE),
    TRY(EXACT, period, 2000, "420", -1580, THREE),
    TRY(EXACT, period, 600, "540", -120, THREE " 350:0 540:1"),
    TRY(EXACT, period, 950, "420", -480, THREE " 350:0 900:1"),
    TRY(EXACT, period, 2000, "2000", -1880, "0"),
    TRY(EXACT, period, 1150, "", 20, "0 1000:1 1050:0 1100:1"),
    TRY(EXACT, gated_period, 2000, "", 20, THREE, NULL, "1 421:0"),
    TRY(EXACT, gated_period, 2000, "420", -30, THREE, NULL, "1 450:0"),
    TRY(EXACT, pausing_period, 2000, "", 20, THREE),
    TRY(EXACT, width, 2000, "360", -1640, THREE),
    TRY(EXACT, width, 2000, "", 10, THREE " 350:0"),
    TRY(EXACT, width, 2000, "2000", -1940, "1"),
    TRY(EXACT, least_width, 2000, "", 10, THREE),
    TRY(EXACT, frequency, 550, "", 2e12, THREE),
    TRY(EXACT, frequency, 2000, "550", NAN, THREE),
    TRY(EXACT, frequency, 2000, "2000", NAN, "0"),
    TRY(EXACT, run_frequency, 800, "", 2e12, THREE),
    TRY(EXACT, run_frequency, 801, "801", NAN, THREE),
    TRY(EXACT, long_frequency, 776, "", 2e12, THREE " 350:0 400:1 450:0 700:1"),
    TRY(EXACT, long_frequency, 777, "777", NAN, THREE " 350:0 400:1 450:0 700:1"),
    TRY(EXACT, top_frequency, 2000, "", 2.5e12, THREE),
    TRY(EXACT, timeskew, 2000, "130", -70, "0 100:1", "0 200:1"),
    TRY(EXACT, timeskew, 170, "", 20, "0 100:1 115:0 130:1 145:0 160:1", "0 110:1"),
    TRY(EXACT, alive, 2000, "420", -1580, THREE),

    /* A limit in edges, or the pace that the signals kept. */
    TRY(EXACT, duty, 700, "", 10, THREE),
    TRY(EXACT, duty, 701, "701", NAN, THREE),
    TRY(EXACT, gated_duty, 2000, "", 10, THREE, NULL, "1 320:0"),
    TRY(EXACT, gated_duty, 1300, "", 10, THREE, NULL, "1 320:0 900:1"),
    TRY(EXACT, gated_duty, 1301, "1301", NAN, THREE, NULL, "1 320:0 900:1"),
    TRY(EXACT, gated_duty, 2000, "", 10, THREE " 350:0 1800:1 1850:0 1900:1", NULL, "1 320:0 900:1"),
    TRY(EXACT, phase, 500, "", 54, LATER, NULL, FIVE),
    TRY(EXACT, phase, 1400, "1200", NAN, LATER, NULL, MANY),
    TRY(EXACT, phase, 2000, "2000", NAN, LATER, NULL, THREE),
    TRY(EXACT, phase, 1400, "1400", NAN, "0", NULL, MANY),
    TRY(EXACT, ratio, 400, "", 0, THREE, NULL, EIGHT),
    TRY(EXACT, ratio, 401, "401", -1, THREE, NULL, EIGHT),
    TRY(EXACT, ratio, 2000, "700", -5, THREE, NULL, EIGHT),
    TRY(EXACT, ratio, 2000, "2000", NAN, THREE, NULL, THREE),
    TRY(EXACT, ratio, 2000, "2000", -7, "0", NULL, EIGHT),
    TRY(EXACT, burst, 2000, "", 0, THREE, NULL, THREE),
    TRY(EXACT, burst, 2000, "2000", NAN, THREE " 350:0 400:1", NULL, THREE),
    TRY(EXACT, frame, 2000, "", 0, THREE " 350:0", NULL, THREE),
    TRY(EXACT, frame, 2000, "2000", NAN, THREE, NULL, THREE),
    TRY(EXACT, pairs, 2000, "", NAN, "0 90:1 95:0 290:1", "0 210:1", THREE " 350:0 400:1"),
    TRY(EXACT, pairs, 2000, "2000", NAN, "0 90:1 95:0 290:1", "0 210:1", THREE),
    TRY(EXACT, pairs, 2000, "2000", NAN, "0 90:1", "0", THREE),
    TRY(EXACT, pairs, 1310, "", NAN, "0 90:1 95:0 290:1", "0 210:1", MANY),
    TRY(EXACT, pairs, 1310, "1310", NAN, "0 90:1 95:0 290:1 295:0 1290:1", "0 210:1", MANY),
    TRY(EXACT, required, 2000, "", 0, THREE, LATER, THREE),
    TRY(EXACT, required, 2000, "2000", NAN, THREE, "0 110:1 160:0 210:1", THREE),
    TRY(EXACT, chain, 2000, "", 0, "0 90:1 95:0 290:1", LATER, THREE),
    TRY(EXACT, chain, 2000, "2000", NAN, "0 90:1 95:0 350:1", LATER, THREE),
    TRY(EXACT, held, 2000, "", NAN, THREE, LATER),
    TRY(EXACT, held, 2000, "2000", NAN, THREE, "0 110:1 160:0 210:1"),
    TRY(EXACT, order, 2000, "", NAN, THREE " 330:0", LATER),
    TRY(EXACT, order, 2000, "2000", NAN, THREE, "0 110:1 160:0 210:1 260:0 310:1"),

    /* Legal stops, which excuse nothing else. */
    TRY(EXACT, gated_frequency, 2000, "", 2e12, THREE, NULL, "1 360:0"),
    TRY(EXACT, gated_frequency, 1250, "260", NAN, "0 100:1 125:0 150:1 175:0 1100:1 1150:0 1200:1",
        NULL, "1 260:0 1050:1"),
    TRY(EXACT, gated_held, 2000, "", NAN, THREE, "0 110:1 160:0 210:1", "1 310:0"),
    TRY(EXACT, gated_held, 2000, "2000", NAN, THREE, "0 110:1 160:0 210:1", "1 310:0 320:1"),
    TRY(EXACT, gated_phase, 2000, "", 54, LATER, THREE, "1 360:0 1600:1"),
    TRY(EXACT, gated_phase, 2001, "2001", NAN, LATER, THREE, "1 360:0 1600:1"),
    TRY(EXACT, stopping_duty, 2000, "", 10, THREE),
    TRY(EXACT, stopping_frequency, 2000, "", 2e12, THREE),
    TRY(EXACT, stopping_ratio, 2000, "", 0, THREE, NULL, THREE),
    TRY(EXACT, stopping_ratio, 2000, "700", -5, THREE, NULL, EIGHT),
    TRY(EXACT, stopping_phase, 2000, "", 54, LATER, NULL, THREE),
    TRY(EXACT, stopping_phase, 1400, "1200", NAN, LATER, NULL, MANY),
    TRY(EXACT, stopping_held, 2000, "", NAN, THREE, "0 110:1 160:0 210:1"),

    /* Margins. */
    TRY(EXACT, setup, 400, "", 10, THREE, "0 10:1 160:0"),
    TRY(EXACT, hold, 400, "225", -5, THREE, "0 140:1 225:0"),
    TRY(EXACT, forbidden, 400, "", 1, THREE, "0 110:1", THREE),

    /* Within a sample of a limit, on either side. */
    TRY(SAMPLED, least_width, 400, "", 10, "0 100:1 150:0"),
    TRY(SAMPLED, least_width, 400, "?", 9, "0 100:1 149:0"),
    TRY(SAMPLED, least_width, 400, "?", -10, "0 100:1 130:0"),
    TRY(SAMPLED, least_width, 400, "129", -11, "0 100:1 129:0"),
    TRY(SAMPLED, timeskew, 400, "?", -5, "0 100:1", "0 135:1"),
    TRY(SAMPLED, alive, 300, "?", 5, "0 100:1 150:0 215:1"),
    TRY(SAMPLED, spared_width, 700, "", 15, "0 10:1 85:0 100:1 110:0 200:1 410:0"),
    TRY(SAMPLED, spared_width, 700, "??", 15, "0 10:1 85:0 100:1 111:0 200:1 409:0"),

    /* Two edges in one sample. */
    TRY(SAMPLED, setup, 400, "?", NAN, "0 100:1", "0 100:1"),
    TRY(SAMPLED, setup, 400, "100", -20, "0 100:1", "0 90:1 100:0"),
    TRY(SAMPLED, hold, 400, "?", NAN, "0 100:1", "0 100:1"),
    TRY(SAMPLED, setuphold, 400, "100", -30, "0 100:1", "0 100:1"),
    TRY(SAMPLED, gated_hold, 400, "?", NAN, "0 100:1", "0 110:1", "0 100:1"),
    TRY(SAMPLED, gated_hold, 400, "?", NAN, "0 100:1", "0 110:1", "1 100:0"),
    TRY(SAMPLED, gated_hold, 400, "110", -20, "0 100:1", "0 110:1", "1 110:0"),
    TRY(SAMPLED, timeskew, 400, "?", NAN, "0 100:1", "0 100:1"),
    TRY(SAMPLED, level, 400, "?", NAN, "0 100:1", "0 100:1"),
    TRY(SAMPLED, level, 400, "?", NAN, "0 100:1", "1 100:0"),
    TRY(SAMPLED, nonoverlap, 400, "?", NAN, "0 100:1", "1 100:0"),
    TRY(SAMPLED, nochange, 400, "??", NAN, "0 100:1 200:0", "0 100:1 200:0"),
    TRY(SAMPLED, held, 400, "?", NAN, "0 100:1 200:0", "0 200:1"),
    TRY(SAMPLED, order, 250, "?", NAN, "0 100:1 200:0", "0 150:1 200:0"),
    TRY(SAMPLED, frame, 400, "?", NAN, "0 100:1 150:0", NULL, THREE),
    TRY(SAMPLED, frame, 400, "210", -1, "0 90:1 210:0", NULL, THREE),
    TRY(SAMPLED, ratio, 350, "", 0, THREE, NULL, THREE),
    TRY(SAMPLED, forbidden, 400, "?", NAN, "0 50:1", "0 300:1", THREE),

    /* An X that may have been no edge, or may hide one. */
    TRY(EXACT, duty, 400, "??", NAN, "0 100:x 150:0 200:x 250:0 300:x"),
    TRY(EXACT, duty, 400, "", 10, "0 100:z 150:0 200:z 250:0 300:z"),
    TRY(EXACT, duty, 400, "", 10, "x 50:0 100:1 150:0 200:1"),
    TRY(EXACT, alive, 400, "?", NAN, THREE " 350:x 360:1"),
    TRY(EXACT, period, 300, "225?", NAN, "0 100:1 150:0 200:1 220:0 225:x"),
    TRY(EXACT, period, 400, "", 20, "0 100:1 140:x 150:0 200:1 250:0 300:1"),
    TRY(EXACT, timeskew, 400, "?", NAN, "0 100:1", "0 110:x"),
    TRY(EXACT, frame, 400, "?", NAN, "0 90:1 160:0", NULL, "0 100:x"),
    TRY(EXACT, setup, 400, "", 10, THREE, "0 110:x 160:1"),
    TRY(EXACT, setup, 400, "?", 10, "0 100:1 150:0 200:x", "0 160:1"),
    TRY(EXACT, gated_period, 450, "", 20, THREE " 350:0 400:x", NULL, "1 320:0"),
    TRY(EXACT, gated_period, 450, "?", 20, THREE " 350:x 400:1", NULL, "1 320:0 380:1"),
    TRY(EXACT, gated_period, 2000, "?", 20, THREE, NULL, "1 320:x"),
    TRY(EXACT, twice_gated_period, 2000, "?", 20, THREE, "1 320:x", "1"),
    TRY(EXACT, twice_gated_period, 2000, "", 20, THREE, "x 50:1 320:x", "1 320:0"),
    TRY(EXACT, gated_hold, 400, "", 10, THREE, "0 140:1", "1 150:x 190:1"),
    TRY(EXACT, gated_hold, 400, "?", 10, THREE, "0 140:1", "1 150:x 210:1"),
    TRY(EXACT, gated_nochange, 400, "?", NAN, "0 100:1 200:x", NULL, "1 150:0"),
    TRY(EXACT, gated_nochange, 400, "", NAN, "0 100:1 120:0 200:1 250:x", "0 160:1", "1 150:0"),
    TRY(EXACT, event_period, 400, "", 20, THREE),
    TRY(EXACT, event_period, 400, "?", 20, "0 100:1 150:0 200:x 250:0 300:1"),
    TRY(EXACT, nonoverlap, 400, "?", NAN, "0 100:1 200:0", "0 50:x 250:0"),
    TRY(EXACT, nonoverlap, 400, "?", NAN, "0 100:1 200:0", "0 150:z 160:0"),
    TRY(EXACT, nonoverlap, 400, "", NAN, "0 100:1 200:0", "0 50:x 100:0 200:x"),
    TRY(EXACT, nonoverlap, 400, "", NAN, "0 100:1 200:0 300:1", "x 250:0"),
    TRY(EXACT, drains, 400, "", NAN, "1 100:0 200:z", "z"),
    TRY(EXACT, dead_time, 400, "", NAN, "0 100:1 200:0", "0 50:x 70:0 230:x"),
    TRY(EXACT, dead_time, 400, "?", NAN, "0 100:1 200:0", "0 50:x 71:0 230:x"),
    TRY(EXACT, dead_time, 400, "?", NAN, "0 100:1 200:0", "0 50:x 70:0 229:x"),

    /* A gap is no edge, no silence and no unknown level, but it excuses nothing before it. */
    TRY(GAPPED, period, 1100, "", 20, THREE " 320:x 900:1 910:0 960:1 990:0 1060:1"),
    TRY(GAPPED, period, 1100, "220", -100, "0 100:1 320:x 900:0 1000:1"),
    TRY(GAPPED, period, 1300, "1120", -180, THREE " 320:x 900:0 1000:1"),
    TRY(GAPPED, period, 1100, "310?", -10, "0 100:1 120:0 190:x 900:0 1000:1"),
    TRY(GAPPED, hold, 1100, "", 10, THREE " 320:x 900:1", "0 140:1 320:x 900:1"),
    TRY(GAPPED, timeskew, 1100, "", 20, THREE " 320:x 900:0", "0 110:1 160:0 210:1 320:x 900:0"),
    TRY(GAPPED, alive, 1000, "", 20, THREE " 320:x 900:0"),
    TRY(GAPPED, alive, 1100, "1020", -80, THREE " 320:x"),
    TRY(GAPPED, duty, 1300, "", 10, THREE " 320:x 900:0"),
    TRY(GAPPED, duty, 1301, "1301", NAN, THREE " 320:x 900:0"),
    TRY(GAPPED, duty, 2000, "2000", NAN, THREE " 320:x"),
    TRY(GAPPED, duty, 2000, "", 10, THREE " 320:x 900:0 1800:1 1850:0 1900:1"),
    TRY(GAPPED, stopping_duty, 2000, "", 10, THREE " 320:x 900:0"),
    TRY(GAPPED, ratio, 2000, "2000", NAN, THREE " 320:x 900:0", NULL, THREE " 320:x 900:0"),
    TRY(GAPPED, phase, 2000, "2000", NAN, "0 110:1 160:0 210:1 260:0 310:1", NULL, THREE),
    TRY(GAPPED, burst, 2000, "", 0, THREE " 320:x 900:0", NULL, THREE " 320:x 900:0"),
    TRY(GAPPED, known, 1100, "", NAN, "0 320:x 900:0"),
    TRY(GAPPED, known, 1100, "950", NAN, "0 320:x 900:0 950:x"),
};
/* clang-format on */

static void make_gap(ew_process *self, void *data)
{
    ew_wait_time(self, 320);
    ew_gap_begin(data);
    ew_wait_time(self, 900 - 320);
    ew_gap_end(data);
}

static ew_error verdict_on(ew_sim *sim, const ew_rule *rule)
{
    ew_error text = {0};

    for (size_t i = 0; i < ew_violation_count(sim); i++)
        if (ew_violation_at(sim, i)->rule == rule)
            ew_error_set(&text, EW_OK, "%s%s%lu", text.message, *text.message ? " " : "",
                         ew_violation_at(sim, i)->time);
    for (uint64_t i = 0; i < ew_rule_get_tally(rule).uncertain; i++)
        ew_error_set(&text, EW_OK, "%s?", text.message);
    return text;
}

static ew_rule *play_out(ew_sim *sim, const trial *row)
{
    const stage s = {ew_top(sim), written_wave(sim, "A", row->waves[0]),
                     written_wave(sim, "B", row->waves[1]), written_wave(sim, "C", row->waves[2])};
    ew_rule *rule = row->start(&s);

    if (row->kind == SAMPLED)
        ew_log_set_instrument(sim, &(ew_instrument){.sample_period = 10});
    if (row->kind == GAPPED)
        ew_thread_new(s.top, "gap", make_gap, sim);
    ew_run(sim, row->end);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    return rule;
}

START_TEST(silence_doubt_and_gaps_are_called_what_they_are)
{
    const trial *row = &trials[_i];
    ew_sim *sim = ew_sim_new(NULL);
    const ew_rule *rule = play_out(sim, row);
    ew_error verdict = verdict_on(sim, rule);
    ew_outcome outcome = *row->verdict == '?' ? EW_UNCERTAIN
                         : *row->verdict      ? EW_FAILED
                                              : EW_PASSED;
    ew_margin worst;

    ck_assert_msg(strcmp(verdict.message, row->verdict) == 0, "line %d: '%s', not '%s'", row->line,
                  verdict.message, row->verdict);
    ck_assert_msg(ew_rule_get_tally(rule).outcome == outcome, "line %d: outcome", row->line);
    if (!isnan(row->margin)) {
        ck_assert_msg(ew_rule_get_margin(rule, &worst), "line %d: no margin", row->line);

        double margin = worst.margin * (strcmp(worst.worst.unit, "s") ? 1 : (double)EW_SEC);
        ck_assert_msg(fabs(margin - row->margin) <= 1e-9 * fabs(row->margin),
                      "line %d: a margin of %g, not %g", row->line, margin, row->margin);
    }
    ew_sim_free(sim);
}
END_TEST

START_TEST(an_edge_that_comes_after_all_is_one_violation_with_its_measured_time)
{
    const trial late = TRY(EXACT, width, 2000, "", 0, "0 100:1 900:0");
    ew_sim *sim = ew_sim_new(NULL);

    ck_assert_uint_eq(ew_rule_get_tally(play_out(sim, &late)).violations, 1);
    ck_assert_str_eq(ew_violation_at(sim, 0)->what, "A was high for 800 fs");
    ck_assert_double_eq(ew_violation_at(sim, 0)->measured, ew_time_seconds(800));
    ew_sim_free(sim);
}
END_TEST

START_TEST(only_a_stop_that_could_be_legal_comes_with_advice)
{
    const trial rows[] = {TRY(EXACT, width, 2000, "", 0, THREE),
                          TRY(EXACT, duty, 2000, "", 0, THREE),
                          TRY(EXACT, frequency, 2000, "", 0, THREE)};
    ew_sim *sim = ew_sim_new(NULL);

    play_out(sim, &rows[_i]);
    ck_assert_int_eq(strstr(ew_violation_at(sim, 0)->legal, "may-stop") != NULL, _i > 0);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_phase_that_never_has_a_level_passes_nothing)
{
    const trial row = TRY(EXACT, nonoverlap, 400, "", 0, THREE, "x");
    ew_sim *sim = ew_sim_new(NULL);

    ck_assert_int_eq(ew_rule_get_tally(play_out(sim, &row)).outcome, EW_NOT_EXERCISED);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_bus_that_gains_an_x_is_not_known_to_be_in_range)
{
    static const char *const values[] = {"0x", "01", "zz", "x1", "01"};
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *bus = ew_vector_new(ew_top(sim), "bus", 2);
    ew_rule *rule = ew_check_range(ew_top(sim), bus, &(ew_range){0, 1}, 1, NULL, NULL);

    for (size_t i = 0; i < EW_COUNT(values); i++) {
        ew_write_vector(bus, values[i]);
        ew_run(sim, 10);
    }
    ck_assert_uint_eq(ew_rule_get_tally(rule).uncertain, 1);
    ck_assert_uint_eq(ew_rule_get_doubt(rule).first, 30);
    ck_assert_ptr_eq(ew_rule_get_doubt(rule).unknown, bus);
    ew_sim_free(sim);
}
END_TEST

static void dismiss_overdue(void *data, ew_finding *finding)
{
    ++*(int *)data;
    finding->dismissed = finding->overdue || finding->violation.measured < finding->violation.limit;
}

START_TEST(what_a_callback_dismisses_leaves_no_margin_and_hides_no_later_violation)
{
    ew_sim *sim = ew_sim_new(NULL);
    int calls = 0;
    ew_rule *rule = ew_check_width(
        ew_top(sim), ew_rise(written_wave(sim, "A", "0 10:1 11:0 100:1 150:0 200:1 900:0")),
        &(ew_bounds){.least = 40, .most = 60},
        &(ew_check_options){.callback = dismiss_overdue, .data = &calls});
    ew_margin worst;

    ew_run(sim, 800);
    ck_assert(ew_rule_get_margin(rule, &worst) && worst.margin > 0);
    ew_run(sim, 800);
    ck_assert_int_eq(calls, 3);
    ck_assert_uint_eq(ew_violation_at(sim, 0)->time, 900);
    ck_assert(ew_rule_get_margin(rule, &worst) && worst.margin < 0);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_signal_that_died_before_judging_began_is_still_dead)
{
    const trial rows[] = {TRY(EXACT, period, 2000, "", 0, THREE),
                          TRY(EXACT, alive, 2000, "", 0, THREE)};
    ew_sim *sim = ew_sim_new(NULL);

    ew_log_judge_from(sim, 1500);
    ck_assert_str_eq(verdict_on(sim, play_out(sim, &rows[_i])).message, "1500");
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_histogram_puts_each_value_on_its_side_of_the_limits)
{
    static const double volts[] = {-100, 4.49, 4.5, 5, 5, 5.5, 5.51, 100};
    ew_sim *sim = ew_sim_new(NULL);
    ew_rule *rule = ew_rule_new(sim, &(ew_rule_info){.id = "supply"});
    const uint64_t wanted[EW_BINS] = {
        [0] = 1, [3] = 1, [4] = 1, [12] = 2, [19] = 1, [20] = 1, [23] = 1};
    ew_histogram histogram;

    for (size_t i = 0; i < EW_COUNT(volts); i++)
        ck_assert_int_eq(ew_rule_judge(rule, &(ew_reading){volts[i], 4.5, 5.5, .unit = "V"}),
                         i >= 2 && i <= 5 ? EW_LEGAL : EW_ILLEGAL);
    ck_assert_int_eq(ew_rule_judge(rule, &(ew_reading){NAN, 4.5, 5.5, .unit = "V"}), EW_ILLEGAL);
    ck_assert(ew_rule_get_histogram(rule, &histogram) && !histogram.mixed);
    ck_assert_mem_eq(histogram.counts, wanted, sizeof wanted);
    ck_assert_double_eq(histogram.starts[EW_BIN_OF_LEAST], 4.5);
    ck_assert_double_eq(histogram.starts[EW_BIN_OF_MOST], 5.5);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_value_that_repeats_is_judged_as_if_it_were_new)
{
    static const ew_time widths[] = {500, 503, 501, 502, 502, 499, 700, 502, 502};
    ew_sim *sim = ew_sim_new(NULL);
    ew_rule *rule = ew_rule_new(sim, &(ew_rule_info){.id = "width"});
    ew_histogram histogram;
    ew_margin margin;
    ew_time end = 0;

    for (size_t i = 0; i < EW_COUNT(widths); i++) {
        end += 1000;
        ck_assert_int_eq(ew_rule_judge_time(rule, (ew_span){end - widths[i], end}, 400, 2000),
                         EW_LEGAL);
    }
    ck_assert(ew_rule_get_histogram(rule, &histogram) && ew_rule_get_margin(rule, &margin));
    ck_assert_uint_eq(histogram.counts[EW_BIN_OF_LEAST], 1);
    ck_assert_uint_eq(histogram.counts[EW_BIN_OF_LEAST + 1], 7);
    ck_assert_uint_eq(histogram.counts[EW_BIN_OF_LEAST + 3], 1);
    ck_assert_uint_eq(margin.worst.time, 6000);

    const ew_span same = {end, end + 502};
    ck_assert_int_eq(ew_rule_judge_time(rule, same, 600, 2000), EW_ILLEGAL);
    ew_log_set_instrument(sim, &(ew_instrument){.sample_period = 150});
    ck_assert_int_eq(ew_rule_judge_time(rule, (ew_span){2 * end, 2 * end + 502}, 400, 2000),
                     EW_DOUBTFUL);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_simulators_rounding_excuses_only_a_nominal_rule)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_rule *own = ew_rule_new(sim, &(ew_rule_info){.id = "own"});
    ew_rule *nominal = ew_rule_new(sim, &(ew_rule_info){.id = "nominal"});

    ew_log_set_simulated(sim, 100);
    ew_rule_set_nominal(nominal);
    ck_assert_int_eq(ew_rule_judge_time(own, (ew_span){0, EW_MS + 1}, 0, EW_MS), EW_ILLEGAL);
    ck_assert_int_eq(ew_rule_judge_time(nominal, (ew_span){0, EW_MS}, 0, EW_MS), EW_LEGAL);
    ck_assert_int_eq(ew_rule_judge_time(nominal, (ew_span){0, EW_MS + 100 * EW_NS}, 0, EW_MS),
                     EW_DOUBTFUL);
    ck_assert_int_eq(ew_rule_judge_time(nominal, (ew_span){0, EW_MS + 101 * EW_NS}, 0, EW_MS),
                     EW_ILLEGAL);
    ck_assert(ew_rule_get_doubt(nominal).clock && !ew_rule_get_doubt(nominal).sample_period);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("honesty");

    tcase_add_loop_test(tests, silence_doubt_and_gaps_are_called_what_they_are, 0,
                        EW_COUNT(trials));
    tcase_add_test(tests, an_edge_that_comes_after_all_is_one_violation_with_its_measured_time);
    tcase_add_loop_test(tests, only_a_stop_that_could_be_legal_comes_with_advice, 0, 3);
    tcase_add_test(tests, a_phase_that_never_has_a_level_passes_nothing);
    tcase_add_test(tests, a_bus_that_gains_an_x_is_not_known_to_be_in_range);
    tcase_add_test(tests, what_a_callback_dismisses_leaves_no_margin_and_hides_no_later_violation);
    tcase_add_loop_test(tests, a_signal_that_died_before_judging_began_is_still_dead, 0, 2);
    tcase_add_test(tests, a_histogram_puts_each_value_on_its_side_of_the_limits);
    tcase_add_test(tests, a_value_that_repeats_is_judged_as_if_it_were_new);
    tcase_add_test(tests, a_simulators_rounding_excuses_only_a_nominal_rule);
    return run_suite("checks", tests);
}

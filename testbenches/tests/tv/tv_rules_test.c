/* The rule sets `ntsc` and `pal`, on signals with known faults. Limits are typed in from CCIR
 * Report 624-4, so they do not come from the tables under test. */
#include "testbenches/tests/suite.h"
#include "testbenches/tests/tv/tv_signal.h"

#include <edgewise/parts.h>

#define NS(count) ((int64_t)(count) * (int64_t)EW_NS)
#define HALF_OF(line) (2 * ((line)-1))

/* From the middle of field 1, so that there are faults to find before the first field sync. */
#define NTSC_SIGNAL .standard = EW_NTSC, .first_half = HALF_OF(90), .lines = 800
#define PAL_SIGNAL .standard = EW_PAL, .first_half = HALF_OF(90), .lines = 950

static ew_tally tally_of(ew_sim *sim, const char *id)
{
    return ew_rule_get_tally(ew_rule_find(sim, id));
}

static void expect(const tv_signal *signal, const char *violations)
{
    ew_sim *sim = judge_signal(signal);
    verdict_text found = list_violations(sim);

    ck_assert_str_eq(found.text, violations);
    ew_sim_free(sim);
}

START_TEST(a_legal_signal_passes_every_rule)
{
    ew_sim *sim = judge_signal(&(tv_signal){.standard = (ew_standard)_i, .lines = 2600});
    size_t judged = 0;

    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        const char *id = ew_rule_get_info(ew_rule_at(sim, i))->id;

        ck_assert_msg(tally_of(sim, id).outcome == EW_PASSED, "%s: %s", id,
                      list_violations(sim).text);
        judged++;
    }
    ck_assert_uint_eq(judged, 11);
    ew_sim_free(sim);
}
END_TEST

/* Every half line near a field sync is tried, in both of PAL's frames. */
START_TEST(it_finds_its_place_wherever_the_signal_starts)
{
    ew_standard standard = _i % 2 ? EW_PAL : EW_NTSC;
    unsigned lines = ew_tv_of(standard)->lines;
    unsigned field = (unsigned)_i / 2;

    for (unsigned half = field * lines + lines - 8; half < field * lines + lines + 20; half++) {
        unsigned line = (half / 2 + 30) % lines + 1;
        unsigned frame = (half / 2 + 30) / lines + 1;
        tv_signal signal = {.standard = standard, .first_half = half, .lines = 350};
        signal.flaws[0] = (flaw){PULSE_WIDTH, frame, line, false, NS(5500)};

        ew_sim *sim = judge_signal(&signal);
        ck_assert_msg(ew_violation_count(sim) == 1 &&
                          ew_violation_at(sim, 0)->position.coordinates[2].value == line,
                      "from half line %u: %s", half, list_violations(sim).text);
        ew_sim_free(sim);
    }
}
END_TEST

static const struct limit_case {
    ew_standard standard;
    flaw_kind kind;
    unsigned line;
    int64_t least, most;
    const char *violation;
} limits[] = {
    {EW_NTSC, PULSE_WIDTH, 250, NS(4600), NS(4800), "sync-width@1:250"},
    {EW_PAL, PULSE_WIDTH, 300, NS(4500), NS(4900), "sync-width@1:300"},
    {EW_NTSC, PULSE_WIDTH, 264, NS(2200), NS(2400), "equalising-width@1:264"},
    {EW_PAL, PULSE_WIDTH, 312, NS(2250), NS(2450), "equalising-width@1:312"},
    {EW_NTSC, PULSE_WIDTH, 267, 31777777777 - NS(4800), 31777777777 - NS(4600),
     "serration-width@1:267"},
    {EW_PAL, PULSE_WIDTH, 314, NS(32000 - 4900), NS(32000 - 4500), "serration-width@1:314"},
    {EW_NTSC, BLANKING_WIDTH, 250, NS(10700), NS(11100), "blanking-width@1:250"},
    {EW_PAL, BLANKING_WIDTH, 300, NS(11700), NS(12300), "blanking-width@1:300"},
    {EW_NTSC, FRONT_PORCH, 250, NS(1270), NS(2220), "front-porch@1:250"},
    {EW_PAL, FRONT_PORCH, 300, NS(1200), NS(1800), "front-porch@1:300"},
    {EW_NTSC, BURST_START, 250, NS(4710), NS(5710), "burst-position@1:250"},
    {EW_PAL, BURST_START, 300, NS(5500), NS(5700), "burst-position@1:300"},
    /* 8 and 10 cycles of 3.579545 MHz; 9 and 11 of 4.43361875 MHz. */
    {EW_NTSC, BURST_LENGTH, 250, 2234920634, 2793650793, "burst-position@1:250"},
    {EW_PAL, BURST_LENGTH, 300, 2029944500, 2481043278, "burst-position@1:300"},
};

START_TEST(each_limit_holds_to_the_femtosecond)
{
    const struct limit_case *limit = &limits[_i];
    const int64_t amounts[] = {limit->least, limit->most, limit->least - 1, limit->most + 1};
    tv_signal signal = {.standard = limit->standard, .first_half = HALF_OF(240), .lines = 110};

    for (size_t i = 0; i < EW_COUNT(amounts); i++) {
        signal.flaws[0] = (flaw){limit->kind, 1, limit->line, false, amounts[i]};
        expect(&signal, i < 2 ? "" : limit->violation);
    }
}
END_TEST

/* 0.5 % of PAL's line is 320 ns. The instrument's clock error hides the change of the mean rate. */
START_TEST(a_line_may_be_half_a_per_cent_off)
{
    tv_signal signal = {PAL_SIGNAL, .sync_only = true};

    for (int64_t sign = -1; sign <= 1; sign += 2) {
        signal.flaws[0] = (flaw){STRETCH, 1, 100, true, sign * NS(320)};
        expect(&signal, "");
        signal.flaws[0].amount += sign;
        expect(&signal, "line-period@1:100");
    }
}
END_TEST

static const struct rate_case {
    ew_standard standard;
    bool monochrome;
    double instrument_ppm, allowed_ppm;
} rates[] = {{EW_NTSC, false, 0, 3},
             {EW_PAL, false, 0, 1},
             {EW_PAL, true, 0, 200},
             {EW_NTSC, false, 100, 103}};

START_TEST(the_mean_rate_gets_a_warning)
{
    const struct rate_case *rate = &rates[_i];
    const double margins[] = {-0.1, 0.1};

    for (int i = 0; i < 4; i++) {
        ew_sim *sim = judge_signal(&(tv_signal){
            .standard = rate->standard,
            .lines = 60,
            .sync_only = rate->monochrome,
            .ppm = (rate->allowed_ppm + margins[i % 2]) * (i < 2 ? 1 : -1),
            .instrument = {.clock_ppm = rate->instrument_ppm},
        });

        ck_assert_uint_eq(tally_of(sim, "tv.line-rate").violations, (unsigned)i % 2);
        ck_assert_uint_eq(ew_log_verdict(sim, false).errors, 0);
        ew_sim_free(sim);
    }
}
END_TEST

/* clang-format off */
static const struct fault_case {
    tv_signal signal;
    const char *violations;
} faults[] = {
    /* Pulses of the wrong width. */
    {{NTSC_SIGNAL, .flaws = {{PULSE_WIDTH, 1, 100, false, NS(20000)}}}, "sync-width@1:100"},
    {{NTSC_SIGNAL, .flaws = {{PULSE_WIDTH, 1, 400, false, NS(400)}}}, "sync-width@1:400"},
    {{PAL_SIGNAL, .flaws = {{PULSE_WIDTH, 1, 100, false, NS(300000)}}},
        "sync-width@1:100 line-period@1:101"},
    {{PAL_SIGNAL, .flaws = {{PULSE_WIDTH, 1, 400, false, NS(300000)}}},
        "sync-width@1:400 line-period@1:401"},
    {{PAL_SIGNAL, .flaws = {{PULSE_WIDTH, 2, 4, false, NS(4700)}}},
        "equalising-width@2:4 field-sequence@2:4"},
    {{NTSC_SIGNAL, .flaws = {{PULSE_WIDTH, 2, 5, false, NS(40000)}}}, "field-sequence@2:5"},
    {{NTSC_SIGNAL, .flaws = {{PULSE_EARLY, 1, 400, false, NS(900)}}},
        "line-period@1:399 sync-width@1:400"},
    {{NTSC_SIGNAL, .flaws = {{PULSE_EARLY, 1, 400, false, NS(6000)}}},
        "line-period@1:399 sync-width@1:400"},

    /* Missing and stray pulses. */
    {{NTSC_SIGNAL, .flaws = {{PULSE_MISSING, 1, 264, true}}}, "field-sequence@1:264"},
    {{NTSC_SIGNAL, .flaws = {{PULSE_MISSING, 1, 266, true}}}, "field-sequence@1:266"},
    {{NTSC_SIGNAL, .flaws = {{PULSE_MISSING, 2, 1}}}, "field-sequence@2:1"},
    {{PAL_SIGNAL, .flaws = {{PULSE_MISSING, 1, 318}}}, "field-sequence@1:318"},
    {{PAL_SIGNAL, .flaws = {{PULSE_MISSING, 2, 1}}}, "field-sequence@2:1"},
    {{PAL_SIGNAL, .flaws = {{PULSE_MISSING, 1, 100}}}, "field-sequence@1:100 line-period@1:100"},
    {{PAL_SIGNAL, .flaws = {{PULSE_MISSING, 1, 600, false, 200}}},
        "field-sequence@1:600 line-period@1:600"},
    {{NTSC_SIGNAL, .flaws = {{STRAY_PULSE, 1, 100, false, NS(20000)}}}, "field-sequence@1:100"},
    {{NTSC_SIGNAL, .flaws = {{STRAY_PULSE, 1, 400, true, NS(1)}}}, "field-sequence@1:400"},
    {{NTSC_SIGNAL, .flaws = {{STRAY_PULSE, 2, 2, true, NS(10000)}}}, "field-sequence@2:2"},

    /* Lines of the wrong length. */
    {{NTSC_SIGNAL, .flaws = {{STRETCH, 1, 100, true, NS(1000)}}}, "line-period@1:100"},
    {{NTSC_SIGNAL, .flaws = {{STRETCH, 1, 100, true, NS(20000)}}}, "line-period@1:100"},
    {{PAL_SIGNAL, .flaws = {{STRETCH, 1, 100, true, NS(32000)}}}, "line-period@1:100"},
    {{PAL_SIGNAL, .flaws = {{STRETCH, 1, 400, true, NS(32000)}}}, "line-period@1:400"},
    {{PAL_SIGNAL, .flaws = {{STRETCH, 1, 400, true, NS(50000)}}}, "line-period@1:400"},
    {{PAL_SIGNAL, .flaws = {{STRETCH, 1, 400, true, NS(-20000)}}}, "line-period@1:400"},
    {{NTSC_SIGNAL, .flaws = {{STRETCH, 1, 525, true, NS(20000)}}}, "line-period@1:525"},
    {{NTSC_SIGNAL, .flaws = {{STRETCH, 2, 8, true, NS(20000)}}}, "line-period@2:8"},

    /* Frames of the wrong length. */
    {{NTSC_SIGNAL, .flaws = {{SKIP_HALVES, 1, 400, false, 2}}},
        "field-sequence@1:525 lines-per-frame@2:266"},
    {{PAL_SIGNAL, .flaws = {{SKIP_HALVES, 1, 400, false, -2}}},
        "field-sequence@1:624 lines-per-frame@2:313"},

    /* Blanking and burst. */
    {{NTSC_SIGNAL, .flaws = {{BLANKING_SWAPPED, 2, 15}}}, "blanking-width@2:15"},
    {{NTSC_SIGNAL, .flaws = {{BLANKING_SWAPPED, 2, 22}}}, "blanking-width@2:22 blanking-width@2:23"},
    {{NTSC_SIGNAL, .flaws = {{BLANKING_SWAPPED, 1, 285}}}, "blanking-width@1:285 blanking-width@1:286"},
    {{PAL_SIGNAL, .flaws = {{FRONT_PORCH, 1, 400, false, NS(-500)}}}, "front-porch@1:400"},
    {{NTSC_SIGNAL, .flaws = {{BURST_SWAPPED, 2, 9}}}, "burst-lines@2:9"},
    {{NTSC_SIGNAL, .flaws = {{BURST_SWAPPED, 2, 10}}}, "burst-lines@2:10"},
    {{PAL_SIGNAL, .flaws = {{BURST_SWAPPED, 2, 6}}}, "burst-lines@2:6"},
    {{PAL_SIGNAL, .flaws = {{BURST_SWAPPED, 1, 622}}}, "burst-lines@1:622"},

    /* The same fault in every line is reported at its first and at its last. */
    {{NTSC_SIGNAL, .flaws = {{PULSE_WIDTH, .amount = NS(5000)}}}, "sync-width@1:90 sync-width@2:364"},
    {{PAL_SIGNAL, .ppm = 20000, .sync_only = true}, "line-period@1:90 line-period@2:413"},
    {{PAL_SIGNAL, .silence = EW_MS}, "field-sequence@2:415"},

    /* Two faults are two faults. */
    {{NTSC_SIGNAL, .flaws = {{PULSE_MISSING, 1, 264}, {PULSE_WIDTH, 1, 300, false, NS(5000)}}},
        "field-sequence@1:264 sync-width@1:300"},

    /* Separate syncs, whose widths mean nothing. */
    {{NTSC_SIGNAL, .separate = true}, ""},
    {{PAL_SIGNAL, .separate = true, .vsync_delay = 28 * EW_US}, ""},
    {{PAL_SIGNAL, .separate = true, .vsync_delay = (ew_time)NS(-1500)}, ""},
    {{PAL_SIGNAL, .separate = true, .flaws = {{STRETCH, 1, 100, true, NS(5000)}}},
        "line-period@1:100"},
    {{NTSC_SIGNAL, .separate = true, .flaws = {{VSYNC_MISSING, 2, 4}}}, "field-sequence@2:4"},
    {{NTSC_SIGNAL, .separate = true, .sync_only = true, .flaws = {{SKIP_HALVES, 1, 400, false, 2}}},
        "field-sequence@2:3 lines-per-frame@2:266"},
};
/* clang-format on */

START_TEST(a_fault_is_named_at_its_line)
{
    expect(&faults[_i].signal, faults[_i].violations);
}
END_TEST

/* System M allows 19 to 21 lines, and the 625-line systems just 25. */
START_TEST(field_blanking_has_its_range)
{
    for (int halves = -3; halves <= 3; halves++) {
        ew_sim *sim = judge_signal(
            &(tv_signal){.standard = (ew_standard)_i, .lines = 700, .blanking_halves = halves});
        bool is_legal = abs(halves) <= (_i == EW_NTSC ? 2 : 0);

        ck_assert_msg(tally_of(sim, "tv.blanking-width").outcome ==
                              (is_legal ? EW_PASSED : EW_FAILED) &&
                          ew_log_verdict(sim, true).passed == is_legal,
                      "%d half lines: %s", halves, list_violations(sim).text);
        ew_sim_free(sim);
    }
}
END_TEST

static const struct silence_case {
    tv_signal signal;
    const char *rule;
} silences[] = {
    {{NTSC_SIGNAL, .stuck = "CSYNC"}, "tv.field-sequence"},
    {{NTSC_SIGNAL, .stuck = "CBLK"}, "tv.blanking-width"},
    {{PAL_SIGNAL, .stuck = "BF"}, "tv.burst-lines"},
    {{NTSC_SIGNAL, .separate = true, .stuck = "HSYNC"}, "tv.field-sequence"},
    {{PAL_SIGNAL, .separate = true, .stuck = "VSYNC"}, "tv.field-sequence"},

    /* Too short to be numbered. */
    {{.first_half = HALF_OF(30), .lines = 200, .stuck = "CBLK"}, "tv.blanking-width"},
    {{.first_half = HALF_OF(30), .lines = 200, .stuck = "BF"}, "tv.burst-lines"},
};

START_TEST(a_pin_that_falls_silent_fails)
{
    static const ew_logic levels[] = {EW_0, EW_1, EW_X};
    tv_signal signal = silences[_i].signal;

    for (size_t i = 0; i < 2 * EW_COUNT(levels); i++) {
        signal.stuck_level = levels[i / 2];
        signal.stuck_from = i % 2 * signal.lines * 32 * EW_US;

        ew_sim *sim = judge_signal(&signal);
        ck_assert_msg(tally_of(sim, silences[_i].rule).outcome == EW_FAILED &&
                          ew_violation_count(sim) <= 6,
                      "case %zu: %s", i, list_violations(sim).text);
        ew_sim_free(sim);
    }
}
END_TEST

/* Whatever goes wrong, and wherever, it is reported once or twice and later lines are numbered. */
START_TEST(no_fault_floods_and_the_rules_lock_again)
{
    static const flaw_kind kinds[] = {PULSE_WIDTH, PULSE_MISSING, STRAY_PULSE, STRETCH,
                                      SKIP_HALVES};
    uint64_t random = (uint64_t)_i;
    ew_standard standard = ew_random(&random) % 2 ? EW_PAL : EW_NTSC;
    unsigned lines = ew_tv_of(standard)->lines;
    unsigned offset = (unsigned)(_i % 2 ? ew_random(&random) % 30 : ew_random(&random) % 200);
    unsigned line = (lines - 12 + offset) % lines + 1;
    flaw fault = {.kind = kinds[ew_random(&random) % EW_COUNT(kinds)],
                  .frame = line > 300 ? 1 : 2,
                  .line = line};

    fault.amount = NS(6000 + ew_random(&random) % 20000);
    fault.middle = fault.kind == STRETCH || (fault.kind == STRAY_PULSE && ew_random(&random) % 2);
    if (fault.kind == PULSE_MISSING)
        fault.amount = 1 + (int64_t)(ew_random(&random) % 60);
    if (fault.kind == SKIP_HALVES)
        fault.amount = 2 * (1 + (int64_t)(ew_random(&random) % 5)) * (_i % 4 < 2 ? 1 : -1);

    ew_sim *sim = judge_signal(&(tv_signal){
        .standard = standard,
        .first_half = HALF_OF(250),
        .lines = lines + 240,
        .sync_only = fault.kind == SKIP_HALVES, /* it would truly break field blanking too */
        .flaws = {fault, {PULSE_WIDTH, 2, 450, false, NS(5500)}},
    });
    size_t count = ew_violation_count(sim);
    verdict_text found = list_violations(sim);

    /* Lines that repeat part of a field sync are two faults: stray pulses, and a long frame. */
    bool repeats_sync = fault.kind == SKIP_HALVES && fault.amount < 0 && line < 15;

    ck_assert_msg(count <= 3U + repeats_sync && (count > 1 || fault.kind == STRAY_PULSE) &&
                      strstr(found.text, "sync-width@2:450"),
                  "standard %d, flaw %d of %lld in line %u: %s", standard, fault.kind,
                  (long long)fault.amount, line, found.text);
    ew_sim_free(sim);
}
END_TEST

/* clang-format off */
static const struct hint_case {
    tv_signal signal;
    size_t most;
    const char *rule, *words;
} hints[] = {
    {{NTSC_SIGNAL, .inverted = "CSYNC"}, 1, "tv.sync-width", "inverted"},
    {{.standard = EW_PAL, .lines = 900, .inverted = "CSYNC"}, 1, "tv.sync-width", "inverted"},
    {{.first_half = HALF_OF(90), .lines = 6, .inverted = "CSYNC"}, 1, "tv.sync-width", "inverted"},
    {{NTSC_SIGNAL, .inverted = "CBLK"}, 4, "tv.front-porch", "inverted"},
    {{NTSC_SIGNAL, .inverted = "BF"}, 2, "tv.burst-position", "inverted"},
    {{NTSC_SIGNAL, .other_rules = true}, 2, "tv.lines-per-frame", "--rules ntsc"},
    {{PAL_SIGNAL, .other_rules = true}, 2, "tv.line-period", "--rules pal"},
    {{PAL_SIGNAL, .other_rules = true, .separate = true}, 2, "tv.lines-per-frame", "--rules pal"},
    {{.first_half = HALF_OF(90), .lines = 20, .other_rules = true}, 1, "tv.line-period", "NTSC"},
    {{.lines = 2500, .progressive_lines = 262}, 1, "tv.field-sequence", "progressive (240p)"},
    {{NTSC_SIGNAL, .progressive_lines = 263}, 1, "tv.field-sequence", "progressive (240p)"},
    {{PAL_SIGNAL, .progressive_lines = 312, .sync_only = true}, 1, "tv.field-sequence",
        "progressive (288p)"},
    {{PAL_SIGNAL, .progressive_lines = 313, .sync_only = true}, 1, "tv.field-sequence",
        "progressive (288p)"},
    {{NTSC_SIGNAL, .progressive_lines = 262, .plain_field_sync = true}, 1, "tv.field-sequence",
        "progressive"},
    {{NTSC_SIGNAL, .progressive_lines = 262, .separate = true, .sync_only = true}, 1,
        "tv.field-sequence", "progressive"},
    {{PAL_SIGNAL, .progressive_lines = 312, .separate = true, .sync_only = true}, 1,
        "tv.field-sequence", "progressive"},
};
/* clang-format on */

START_TEST(a_wrong_kind_of_signal_gets_a_hint)
{
    const struct hint_case *hint = &hints[_i];
    ew_sim *sim = judge_signal(&hint->signal);
    bool is_hinted = false;

    for (size_t i = 0; i < ew_violation_count(sim); i++) {
        const ew_violation *violation = ew_violation_at(sim, i);

        is_hinted |= violation->rule == ew_rule_find(sim, hint->rule) &&
                     (strstr(violation->what, hint->words) ||
                      (violation->effect && strstr(violation->effect, hint->words)));
    }
    ck_assert_msg(is_hinted && ew_violation_count(sim) <= hint->most, "%s",
                  list_violations(sim).text);
    ew_sim_free(sim);
}
END_TEST

START_TEST(the_lines_of_a_progressive_signal_are_still_judged)
{
    expect(&(tv_signal){.lines = 1200,
                        .progressive_lines = 262,
                        .flaws = {{PULSE_WIDTH, 2, 400, false, NS(5200)}}},
           "field-sequence@0:0 sync-width@4:0");
}
END_TEST

START_TEST(a_few_lines_are_judged_without_numbers)
{
    tv_signal signal = {.first_half = HALF_OF(90), .lines = 10};
    ew_sim *sim = judge_signal(&signal);

    ck_assert_int_eq(tally_of(sim, "tv.sync-width").outcome, EW_PASSED);
    ck_assert_int_eq(tally_of(sim, "tv.front-porch").outcome, EW_PASSED);
    ck_assert_int_eq(tally_of(sim, "tv.field-sequence").outcome, EW_NOT_JUDGED);
    ck_assert_int_eq(tally_of(sim, "tv.lines-per-frame").outcome, EW_NOT_JUDGED);
    ew_sim_free(sim);
    signal.flaws[0] = (flaw){BLANKING_WIDTH, 1, 95, false, NS(12000)};
    expect(&signal, "blanking-width@0:0");
    signal.flaws[0] = (flaw){PULSE_WIDTH, 1, 92, false, NS(20000)};
    expect(&signal, "sync-width@0:0");
}
END_TEST

START_TEST(an_instrument_is_allowed_its_error)
{
    tv_signal signal = {NTSC_SIGNAL, .instrument = {50 * EW_NS, 100}};

    signal.flaws[0] = (flaw){PULSE_WIDTH, 1, 100, false, NS(4850)};
    expect(&signal, "");
    signal.flaws[0].amount = NS(4900);
    expect(&signal, "sync-width@1:100");
}
END_TEST

START_TEST(a_coarse_capture_is_not_judged)
{
    static const ew_time periods[] = {EW_US, 2 * EW_US, 5 * EW_US};
    ew_sim *sim = judge_signal(&(tv_signal){PAL_SIGNAL, .instrument = {periods[_i], 100}});
    ew_tally width = tally_of(sim, "tv.sync-width");

    ck_assert_str_eq(list_violations(sim).text, "");
    ck_assert_int_eq(width.outcome, EW_NOT_JUDGED);
    ck_assert_ptr_nonnull(strstr(width.skipped, "coarse"));
    ck_assert_int_eq(tally_of(sim, "tv.field-sequence").outcome,
                     _i < 2 ? EW_PASSED : EW_NOT_JUDGED);
    ew_sim_free(sim);
}
END_TEST

static void make_noise(ew_process *self, void *data)
{
    ew_signal *const *pins = data;
    uint64_t random = ew_seed(ew_process_sim(self), "noise");
    uint64_t kinds = 2 + ew_random(&random) % 7;

    for (;;) {
        /* Mostly the times that real sync has, so that it keeps seeming to make sense. */
        static const int64_t times[] = {NS(4700),  NS(59300), NS(27300),  NS(2350),
                                        NS(29650), NS(32000), NS(200000), NS(1)};
        ew_signal *pin =
            pins[ew_random(&random) % 20 ? (pins[0] ? 0 : 1) : 2 + ew_random(&random) % 3];

        ew_write(pin, ew_level(!ew_is_high(pin)));
        ew_wait_time(self, (ew_time)times[ew_random(&random) % kinds]);
    }
}

START_TEST(noise_fails_and_does_no_harm)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.seed = (uint64_t)_i});
    const ew_chip_type *types[] = {ew_tv_rules(EW_PAL), ew_tv_progressive_rules(EW_PAL)};
    const ew_chip_type *type = types[_i / 2 % 2];
    ew_signal *pins[6] = {0};

    for (size_t pin = (size_t)_i % 2; pin < 5; pin++)
        pins[pin] = ew_bit_new(ew_top(sim), types[0]->pins[pin].name, EW_1);
    ew_chip_new(ew_top(sim), type, pins, NULL);
    ew_thread_new(ew_top(sim), "noise", make_noise, (void *)pins);
    ew_run(sim, 100 * EW_MS);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ck_assert(!ew_log_verdict(sim, false).passed);
    ew_sim_free(sim);
}
END_TEST

/* The source starts in line 400, so lines have no numbers until its frame 2 begins. */
START_TEST(positions_follow_hd_from_the_first_vd)
{
    const ew_tv *tv = ew_tv_pal();
    const ew_time line = 64 * EW_US, field_1 = 226 * line;
    ew_sim *sim = ew_sim_new(NULL);
    ew_module *top = ew_top(sim);
    ew_sync_source source = {.tv = tv, .clocks_per_line = 1000, .first_line = 400};

    source.clock = ew_clock_new(top, "CLK", ew_every(line / source.clocks_per_line));
    source.outputs.hd = ew_bit_new(top, "HD", EW_0);
    source.outputs.vd = ew_bit_new(top, "VD", EW_0);
    ew_generate_sync(top, &source);
    ew_tv_locate(top, tv, source.outputs.hd, source.outputs.vd);
    ew_run(sim, 3000 * line);
    ck_assert_ptr_null(ew_log_locate(sim, field_1 - 1).coordinates[0].name);

    static const struct {
        ew_time after;
        int64_t frame, field, line;
    } places[] = {{0, 1, 1, 1},
                  {20000 * EW_US - 1, 1, 1, 313},
                  {20000 * EW_US, 1, 2, 313},
                  {160 * EW_MS - 1, 4, 2, 625},
                  {160 * EW_MS, 5, 1, 1}};
    for (size_t i = 0; i < EW_COUNT(places); i++) {
        ew_position position = ew_log_locate(sim, field_1 + places[i].after);

        ck_assert_int_eq(position.coordinates[0].value, places[i].frame);
        ck_assert_int_eq(position.coordinates[1].value, places[i].field);
        ck_assert_int_eq(position.coordinates[2].value, places[i].line);
        ck_assert_uint_eq(position.offset, places[i].after % line);
    }
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("rules");
    int trials = getenv("EW_LONG") ? 600 : 60;

    tcase_add_loop_test(tests, a_legal_signal_passes_every_rule, 0, 2);
    tcase_add_loop_test(tests, it_finds_its_place_wherever_the_signal_starts, 0, 8);
    tcase_add_loop_test(tests, each_limit_holds_to_the_femtosecond, 0, EW_COUNT(limits));
    tcase_add_test(tests, a_line_may_be_half_a_per_cent_off);
    tcase_add_loop_test(tests, the_mean_rate_gets_a_warning, 0, EW_COUNT(rates));
    tcase_add_loop_test(tests, a_fault_is_named_at_its_line, 0, EW_COUNT(faults));
    tcase_add_loop_test(tests, field_blanking_has_its_range, 0, 2);
    tcase_add_loop_test(tests, a_pin_that_falls_silent_fails, 0, EW_COUNT(silences));
    tcase_add_loop_test(tests, no_fault_floods_and_the_rules_lock_again, 0, trials);
    tcase_add_loop_test(tests, a_wrong_kind_of_signal_gets_a_hint, 0, EW_COUNT(hints));
    tcase_add_test(tests, the_lines_of_a_progressive_signal_are_still_judged);
    tcase_add_test(tests, a_few_lines_are_judged_without_numbers);
    tcase_add_test(tests, an_instrument_is_allowed_its_error);
    tcase_add_loop_test(tests, a_coarse_capture_is_not_judged, 0, 3);
    tcase_add_loop_test(tests, noise_fails_and_does_no_harm, 0, trials / 6);
    tcase_add_test(tests, positions_follow_hd_from_the_first_vd);
    return run_suite("television", tests);
}

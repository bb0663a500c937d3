/* The four report formats, and the history behind the page's waveforms. */
#include "kernel/report/history.h"
#include "kernel/report/phrase.h"
#include "testbenches/tests/suite.h"

#include <edgewise.h>
#include <math.h>
#include <string.h>

static char *report_of(ew_sim *sim, ew_report_format format, const ew_report_options *options)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    ck_assert_int_eq(ew_report_write(sim, format, options, stream, NULL), EW_OK);
    fclose(stream);
    char *kept = ew_strdup(sim, text);
    free(text);
    return kept;
}

static void expect_text(const char *report, const char *text)
{
    ck_assert_msg(strstr(report, text), "no '%s' in:\n%.1500s", text, report);
}

static ew_rule *add_rule(ew_sim *sim, const char *id, ew_severity severity, uint64_t evaluations)
{
    ew_rule *rule = ew_rule_new(sim, &(ew_rule_info){.id = id,
                                                     .severity = severity,
                                                     .origin = EW_DATASHEET,
                                                     .source = "the datasheet"});

    ew_rule_evaluated(rule, evaluations);
    return rule;
}

/* A log with a rule in each state, and one violation that has every part. */
static ew_sim *mixed_run(const char *signal)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_measurement *width = ew_measurement_new(
        sim, &(ew_measurement_info){.id = "width", .unit = "s", .least = 2e-6, .most = INFINITY});
    const ew_violation violation = {
        .time = 34477111111600 * EW_FS,
        .signals = {ew_bit_new(ew_top(sim), signal, EW_0)},
        .effect = "The chip ignores it.",
        .legal = "Any other line will do.",
        .unit = "s",
        .measured = 1e-6,
        .limit = 2e-6,
        .position = {{{"frame", 2}, {"line", 18}}, 30 * EW_US},
    };

    ew_log_waive(sim, &(ew_match){.rule = "c.waived"}, "known");
    ew_report_keep_waveforms(sim, NULL);
    ew_run(sim, 40 * EW_MS);
    ew_rule_fail(add_rule(sim, "a.broken", EW_ERROR, 2), &violation, "%s fell", signal);
    ew_rule_fail(add_rule(sim, "b.doubt", EW_WARNING, 1), NULL, "it is close");
    ew_rule_fail(add_rule(sim, "c.waived", EW_ERROR, 1), NULL, "it is old");
    add_rule(sim, "d.kept", EW_ERROR, 5);
    add_rule(sim, "e.idle", EW_ERROR, 0);
    ew_rule_skip(add_rule(sim, "f.blind", EW_ERROR, 0), "no VD");
    ew_measure(width, 1e-6);
    ew_measure(width, 3e-6);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    return sim;
}

START_TEST(text_reads_like_a_compiler)
{
    ew_sim *sim = mixed_run("EXST");
    const char *text = report_of(sim, EW_REPORT_TEXT, NULL);

    expect_text(text, "error: EXST fell [a.broken]\n"
                      "  at 34.477 ms: frame 2, line 18 + 30.0 µs (34.477111112 ms)\n"
                      "  The chip ignores it.\n"
                      "  Any other line will do (the datasheet).\n");
    expect_text(text, "waived: it is old [c.waived]");
    expect_text(text, "1 µs to 3 µs, mean 2 µs (2 values); outside limits: at least 2 µs");
    expect_text(text, "Not exercised:\n  e.idle\nNot judged (no VD):\n  f.blind\n");
    expect_text(text, "FAIL: 1 error, 1 warning, 1 waived in 40 ms; rules: 1 failed, 1 warned, "
                      "1 excused, 1 passed, 1 not judged, 1 not exercised\n");
    ck_assert_ptr_null(strchr(text, '\033'));
    expect_text(report_of(sim, EW_REPORT_TEXT, &(ew_report_options){.colour = true}),
                "\033[1;31merror\033[0m");
    ew_sim_free(sim);
}
END_TEST

START_TEST(json_has_the_promised_fields)
{
    ew_sim *sim = mixed_run("EXST");
    json_t *report = json_loads(report_of(sim, EW_REPORT_JSON, NULL), 0, NULL);
    const json_t *violation = json_array_get(json_object_get(report, "violations"), 0);
    const json_t *rules = json_object_get(report, "rules");
    const json_t *width = json_object_get(json_object_get(report, "measurements"), "width");

    ck_assert_uint_eq(ew__json_count(report, "format"), 1);
    ck_assert_uint_eq(ew__json_count(report, "end_ps"), 40000000000);
    ck_assert_uint_eq(ew__json_count(violation, "time_ps"), 34477111112);
    ck_assert_uint_eq(ew__json_count(violation, "line"), 18);
    ck_assert_str_eq(ew__json_text(violation, "message"),
                     "EXST fell. The chip ignores it. Any other line will do (the datasheet).");
    ck_assert_double_eq(ew__json_number(violation, "limit"), 2e-6);
    ck_assert_uint_eq(ew__json_count(json_object_get(rules, "a.broken"), "evaluations"), 2);
    ck_assert_str_eq(ew__json_text(json_object_get(rules, "e.idle"), "status"), "not-exercised");
    ck_assert_double_eq(ew__json_number(width, "mean"), 2e-6);
    ck_assert_ptr_null(json_object_get(width, "most"));
    json_decref(report);
    ew_sim_free(sim);
}
END_TEST

START_TEST(junit_fails_what_the_verdict_fails)
{
    ew_sim *sim = mixed_run("EXST");
    const ew_report_options harsh = {.strict = true, .interrupted = true};

    expect_text(report_of(sim, EW_REPORT_JUNIT, NULL),
                "tests=\"6\" failures=\"1\" errors=\"0\" skipped=\"2\"");
    expect_text(report_of(sim, EW_REPORT_JUNIT, &harsh),
                "tests=\"7\" failures=\"2\" errors=\"1\" skipped=\"2\"");
    ew_sim_free(sim);
}
END_TEST

START_TEST(only_a_whole_checked_run_passes)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_rule *rule = add_rule(sim, "rule", EW_ERROR, 0);

    expect_text(report_of(sim, EW_REPORT_TEXT, NULL), "NOT CHECKED");
    ew_rule_evaluated(rule, 1);
    expect_text(report_of(sim, EW_REPORT_TEXT, NULL), "PASS");
    expect_text(report_of(sim, EW_REPORT_TEXT, &(ew_report_options){.interrupted = true}),
                "INTERRUPTED");
    ew_sim_free(sim);
}
END_TEST

START_TEST(names_stay_text)
{
    ew_sim *sim = mixed_run("<script>a\"b&\033\xe9%s");

    expect_text(report_of(sim, EW_REPORT_TEXT, NULL), "<script>a\"b&\uFFFDé%s fell");
    expect_text(report_of(sim, EW_REPORT_JSON, NULL), "\"<script>a\\\"b&\\u001Bé%s\"");
    for (ew_report_format format = EW_REPORT_JUNIT; format <= EW_REPORT_HTML; format++) {
        const char *markup = report_of(sim, format, NULL);

        expect_text(markup, "&lt;script&gt;a&quot;b&amp;\uFFFDé%s fell");
        ck_assert_ptr_null(strstr(markup, "<script>"));
    }
    ew_sim_free(sim);
}
END_TEST

START_TEST(formats_go_by_extension)
{
    ew_report_format format = EW_REPORT_TEXT;
    ew_error error;

    ck_assert_int_eq(ew_report_format_of("a.json/b.HTML", &format, NULL), EW_OK);
    ck_assert_int_eq(format, EW_REPORT_HTML);
    ck_assert_int_eq(ew_report_format_of("-", &format, NULL), EW_OK);
    ck_assert_int_eq(format, EW_REPORT_JSON);
    ck_assert_int_eq(ew_report_format_of("a.json/b", &format, &error), EW_ERR_ARGUMENT);
    expect_text(error.message, "a.json/b: unknown report format");
}
END_TEST

START_TEST(a_full_disk_is_an_error)
{
    ew_sim *sim = mixed_run("EXST");
    ew_error error;

    ck_assert_int_eq(ew_report_save(sim, "/dev/full", NULL, &error), EW_ERR_IO);
    expect_text(error.message, "/dev/full");
    ew_sim_free(sim);
}
END_TEST

START_TEST(quantities_take_the_prefix_that_suits)
{
    ck_assert_str_eq(ew__phrase_quantity(0.3, "V").text, "300 mV");
    ck_assert_str_eq(ew__phrase_quantity(-0.9999999e-3, "s").text, "-1 ms");
    ck_assert_str_eq(ew__phrase_quantity(3600, "s").text, "3600 s");
    ck_assert_str_eq(ew__phrase_quantity(0.04, "%").text, "0.04 %");
    ck_assert_str_eq(ew__phrase_quantity(1234567, "edges").text, "1234567 edges");
    ck_assert_str_eq(ew__phrase_tick(14318200, 20, "Hz").text, "14.3182 MHz");
    ck_assert_str_eq(ew__phrase_count(1002003, "run").text, "1,002,003 runs");
}
END_TEST

START_TEST(a_curve_breaks_where_nothing_was_measured)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_measurement *phase =
        ew_measurement_new(sim, &(ew_measurement_info){.id = "phase", .curve = true});
    int pieces = 0;

    for (int i = 0; i < 3000; i++) {
        ew_measure(phase, i);
        ew_run(sim, i == 1000 || i == 2001 ? EW_MS : EW_US);
    }
    for (const char *at = strstr(report_of(sim, EW_REPORT_HTML, NULL), "class=\"mean\"");
         *at != '>'; at++)
        pieces += *at == 'M';
    ck_assert_int_eq(pieces, 3);
    ew_sim_free(sim);
}
END_TEST

START_TEST(the_page_shows_pictures_and_curves)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_measurement *phase =
        ew_measurement_new(sim, &(ew_measurement_info){.id = "phase", .curve = true});

    ew_log_attach(sim, &(ew_attachment){"one", "foob", 4}); /* the examples of RFC 4648 */
    ew_log_attach(sim, &(ew_attachment){"two", "fooba", 5});
    ew_log_attach(sim, &(ew_attachment){"three", "foobar", 6});
    for (int i = 0; i < 3; i++) {
        ew_measure(phase, i);
        ew_run(sim, EW_MS);
    }
    const char *page = report_of(sim, EW_REPORT_HTML, NULL);
    expect_text(page, "base64,Zm9vYg==\"");
    expect_text(page, "base64,Zm9vYmE=\"");
    expect_text(page, "base64,Zm9vYmFy\"");
    expect_text(page, "phase against time");
    ew_sim_free(sim);
}
END_TEST

START_TEST(the_page_stays_small_after_a_million_violations)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *clock = ew_clock_new(ew_top(sim), "clock", ew_every(10 * EW_NS));

    ew_check_period(ew_top(sim), ew_rise(clock), &(ew_bounds){.least = 11 * EW_NS}, NULL);
    ew_report_keep_waveforms(sim, NULL);
    ew_run(sim, 10 * EW_MS + 11 * EW_NS); /* the rise at time 0 is no edge */
    ew_finish(sim);

    const char *page = report_of(sim, EW_REPORT_HTML, NULL);
    expect_text(page, "1,000,000 violations");
    expect_text(page, "data-wave=");
    ck_assert_uint_lt(strlen(page), 100000);
    expect_text(report_of(sim, EW_REPORT_TEXT, NULL),
                "  Again at 30 ns, 40 ns, 50 ns and 16 more times up to 210 ns.\n");
    expect_text(report_of(sim, EW_REPORT_TEXT, NULL), "... and 999,980 more");
    ew_sim_free(sim);
}
END_TEST

/* Waveforms. */

typedef struct circuit {
    ew_signal *clock, *slow, *volts, *count;
    ew_rule *rule;
} circuit;

static void disturb(ew_process *self, void *data)
{
    circuit *parts = data;

    ew_wait_time(self, 10 * EW_US);
    ew_write_int(parts->count, 0xAB);
    ew_rule_fail(parts->rule,
                 &(ew_violation){.signals = {parts->clock, parts->volts, parts->count},
                                 .window = {9 * EW_US, 10 * EW_US}},
                 "first");
    for (uint64_t i = 0; i < 5; i++) {
        ew_wait_time(self, 33 * EW_NS);
        ew_clock_retune(parts->clock, ew_every((7 + i) * EW_NS));
    }
    ew_rule_fail(parts->rule, &(ew_violation){.signals = {parts->clock, parts->volts}}, "second");
}

static ew_sim *disturbed_run(bool every_edge)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    circuit *parts = ew_alloc(sim, sizeof *parts);

    *parts = (circuit){ew_clock_new(ew_top(sim), "clock", ew_every(10 * EW_NS)),
                       ew_bit_new(ew_top(sim), "slow", EW_0), ew_real_new(ew_top(sim), "volts", 0),
                       ew_int_new(ew_top(sim), "count", 8, 0), add_rule(sim, "rule", EW_ERROR, 2)};
    ew_divide(parts->slow, parts->clock, &(ew_divider){.edge = EW_RISE, .period = 7, .high = 2});
    ew_to_volts(parts->volts, parts->slow, -8, 2.5);
    ew_thread_new(ew_top(sim), "disturb", disturb, parts);
    ew_report_keep_waveforms(sim, (const char *const[]){"absent", "slow", "clock", NULL});
    ew_run(sim, 100 * EW_US);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    return sim;
}

START_TEST(a_waveform_has_the_edges_around_its_violation)
{
    ew_sim *sim = disturbed_run(false);
    json_t *waveform = ew__history_describe(sim, ew_violation_at(sim, 0));
    const json_t *lanes = json_object_get(waveform, "lanes");
    const json_t *clock = json_array_get(lanes, 0);
    char *rest = json_dumps(waveform, JSON_COMPACT);

    /* Eighty half periods before a rise, there is a rise. */
    ck_assert_double_eq(ew__json_number(clock, "start"), -80 * 5000);
    ck_assert_int_eq(json_integer_value(json_array_get(json_object_get(clock, "values"), 0)), EW_1);
    ck_assert_int_eq(json_integer_value(json_array_get(json_object_get(clock, "steps"), 79)), 5000);
    ck_assert_uint_eq(json_array_size(json_object_get(clock, "values")), 120);
    ck_assert_uint_eq(json_array_size(lanes), 4);
    expect_text(rest, "\"window\":[-1000000,0],\"gap\":null");
    expect_text(rest, "\"start\":-10000000,\"steps\":[10000000],\"values\":[\"0\",\"AB\"],"
                      "\"end\":90000000");
    free(rest);
    json_decref(waveform);
    ew_sim_free(sim);
}
END_TEST

START_TEST(waveforms_leave_clocks_computed_yet_match_every_edge)
{
    ew_sim *computed = disturbed_run(false);
    ew_sim *plain = disturbed_run(true);

    ck_assert(
        !strcmp(report_of(computed, EW_REPORT_HTML, NULL), report_of(plain, EW_REPORT_HTML, NULL)));
    ck_assert_uint_lt(ew_sim_statistics(computed).time_steps, 100);
    ck_assert_uint_gt(ew_sim_statistics(plain).time_steps, 10000);
    ck_assert_uint_lt(ew_sim_statistics(plain).bytes, 1000000);
    ew_sim_free(computed);
    ew_sim_free(plain);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("report");

    tcase_add_test(tests, text_reads_like_a_compiler);
    tcase_add_test(tests, json_has_the_promised_fields);
    tcase_add_test(tests, junit_fails_what_the_verdict_fails);
    tcase_add_test(tests, only_a_whole_checked_run_passes);
    tcase_add_test(tests, names_stay_text);
    tcase_add_test(tests, formats_go_by_extension);
    tcase_add_test(tests, a_full_disk_is_an_error);
    tcase_add_test(tests, quantities_take_the_prefix_that_suits);
    tcase_add_test(tests, a_curve_breaks_where_nothing_was_measured);
    tcase_add_test(tests, the_page_shows_pictures_and_curves);
    tcase_add_test(tests, the_page_stays_small_after_a_million_violations);
    tcase_add_test(tests, a_waveform_has_the_edges_around_its_violation);
    tcase_add_test(tests, waveforms_leave_clocks_computed_yet_match_every_edge);
    return run_suite("report", tests);
}

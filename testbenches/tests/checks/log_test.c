/* The log, its policy and measurements, the words of checks, and what they do without memory. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <math.h>

static ew_sim *sim;
static ew_module *top;

static void set_up(void)
{
    sim = ew_sim_new(NULL);
    top = ew_top(sim);
}

static void tear_down(void)
{
    ew_sim_free(sim);
}

static ew_rule *rule_of(const char *id, ew_severity severity)
{
    return ew_rule_new(sim, &(ew_rule_info){.id = id, .severity = severity});
}

static void fail_at(ew_rule *rule, ew_time time)
{
    ew_rule_fail(rule, &(ew_violation){.time = time}, "at %lu", time);
}

static void locate_line(void *data, ew_time time, ew_position *position)
{
    (void)data;
    *position = (ew_position){{{"line", (int64_t)(time / 100)}}, time % 100};
}

START_TEST(an_id_names_one_rule_and_rules_are_sorted)
{
    ew_rule *second = rule_of("b", EW_WARNING);
    ew_rule *first = rule_of("a", EW_ERROR);

    ck_assert_ptr_eq(rule_of("b", EW_NOTE), second);
    ck_assert_int_eq(ew_rule_get_info(second)->severity, EW_WARNING);
    ck_assert_uint_eq(ew_rule_count(sim), 2);
    ck_assert_ptr_eq(ew_rule_at(sim, 0), first);
    ck_assert_ptr_eq(ew_rule_find(sim, "b"), second);
    ck_assert_ptr_null(ew_rule_find(sim, "c"));
    ck_assert_ptr_null(rule_of("", EW_ERROR));
    ck_assert_int_eq(ew_sim_status(sim), EW_ERR_ARGUMENT);
}
END_TEST

START_TEST(an_assumed_rule_warns_unless_the_user_insists)
{
    ew_rule *rule = ew_rule_new(sim, &(ew_rule_info){.id = "x.guess", .origin = EW_ASSUMED});

    fail_at(rule, 1);
    ck_assert(ew_log_verdict(sim, false).passed);
    ck_assert(!ew_log_verdict(sim, true).passed);
    ew_log_set_severity(sim, "x.*", EW_ERROR);
    ck_assert(!ew_log_verdict(sim, false).passed);
    ck_assert_int_eq(ew_rule_get_info(rule_of("x.later", EW_NOTE))->severity, EW_ERROR);
}
END_TEST

START_TEST(a_rule_passes_only_once_it_has_been_evaluated)
{
    ew_rule *rule = rule_of("r", EW_ERROR);

    ck_assert_int_eq(ew_rule_get_tally(rule).outcome, EW_NOT_EXERCISED);
    ew_rule_skip(rule, "no %s", "pin");
    ew_rule_skip(rule, "later");
    ck_assert_int_eq(ew_rule_get_tally(rule).outcome, EW_NOT_JUDGED);
    ck_assert_str_eq(ew_rule_get_tally(rule).skipped, "no pin");
    ew_rule_evaluated(rule, 5);
    ck_assert_int_eq(ew_rule_get_tally(rule).outcome, EW_PASSED);
    ck_assert_uint_eq(ew_log_verdict(sim, true).evaluations, 5);
}
END_TEST

static void count_calls(void *data, const ew_violation *violation)
{
    ck_assert_ptr_nonnull(violation->what);
    ++*(int *)data;
}

START_TEST(the_earliest_are_kept_in_order_and_the_rest_counted)
{
    ew_rule *b = rule_of("b", EW_ERROR);
    ew_rule *a = rule_of("a", EW_ERROR);
    int heard = 0;

    ew_log_keep(sim, 2);
    ew_log_listen(sim, count_calls, &heard);
    fail_at(b, 30);
    fail_at(b, 20);
    fail_at(b, 10);
    fail_at(a, 20);

    size_t bytes = ew_sim_statistics(sim).bytes;
    for (ew_time time = 40; time < 10040; time++)
        fail_at(b, time);
    ck_assert_uint_eq(ew_sim_statistics(sim).bytes, bytes);
    ck_assert_int_eq(heard, 4);
    ck_assert_uint_eq(ew_rule_get_tally(b).violations, 10003);
    ck_assert_uint_eq(ew_violation_count(sim), 3);
    ck_assert_str_eq(ew_violation_at(sim, 0)->what, "at 10");
    ck_assert_ptr_eq(ew_violation_at(sim, 1)->rule, a);
    ck_assert_str_eq(ew_violation_at(sim, 2)->what, "at 20");
    ck_assert_ptr_null(ew_violation_at(sim, 3));
}
END_TEST

START_TEST(globs_take_brackets_literally)
{
    ck_assert(ew_glob_matches("*.d[?]", "top.d[3]"));
    ck_assert(ew_glob_matches("a*b*", "acbcb"));
    ck_assert(!ew_glob_matches("d[3]", "d3"));
    ck_assert(!ew_glob_matches("a*b", "abc"));
}
END_TEST

START_TEST(a_waiver_covers_its_times_and_crowds_nothing_out)
{
    ew_rule *rule = rule_of("uart.stop", EW_ERROR);

    ew_log_keep(sim, 1);
    ew_log_waive(sim, &(ew_match){.rule = "spi.*"}, "another rule");
    ew_log_waive(sim, &(ew_match){.signal = "RX"}, "another signal");
    ew_log_waive(sim, &(ew_match){.rule = "uart.*", .from = 10, .to = 20}, "reset");
    fail_at(rule, 10);
    fail_at(rule, 20);
    ck_assert_int_eq(ew_rule_get_tally(rule).outcome, EW_EXCUSED);
    ck_assert(ew_log_verdict(sim, true).passed);
    fail_at(rule, 21);
    ck_assert_str_eq(ew_violation_at(sim, 0)->waiver, "reset");
    ck_assert_ptr_null(ew_violation_at(sim, 1)->waiver);
    fail_at(rule, 9);
    ck_assert_uint_eq(ew_log_verdict(sim, false).errors, 2);
}
END_TEST

static void fail_in_line_18(void *rule)
{
    fail_at(rule, 1850);
}

/* Two are expected. The last comes from a finish callback, and the loop gives 1, 2 and 3. */
START_TEST(an_expectation_needs_its_exact_count)
{
    ew_rule *rule = rule_of("r", EW_ERROR);

    ew_log_set_locator(sim, locate_line, NULL);
    ew_log_expect(sim, &(ew_match){.rule = "*", .coordinates = {{"line", 18}}}, 2);
    ew_on_finish(sim, fail_in_line_18, rule);
    for (int i = 0; i < _i; i++)
        fail_in_line_18(rule);
    ew_finish(sim);
    ck_assert_int_eq(ew_log_verdict(sim, true).passed, _i == 1);
    ck_assert_uint_eq(ew_rule_get_tally(ew_rule_find(sim, "expect.unmet")).violations, _i != 1);
}
END_TEST

START_TEST(a_violation_elsewhere_does_not_meet_an_expectation)
{
    ew_log_set_locator(sim, locate_line, NULL);
    ew_log_expect(sim, &(ew_match){.rule = "r", .coordinates = {{"line", 18}}}, 0);
    fail_at(rule_of("r", EW_ERROR), 1900);
    ew_finish(sim);
    ck_assert_uint_eq(ew_log_verdict(sim, false).errors, 2);
    ck_assert_str_eq(ew_violation_at(sim, 0)->what,
                     "expected at least 1 violation of r, line 18, and saw 0");
}
END_TEST

START_TEST(a_waiver_of_everything_leaves_an_expectation_unmet)
{
    ew_log_waive(sim, NULL, NULL);
    ew_log_expect(sim, NULL, 0);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ck_assert_uint_eq(ew_log_verdict(sim, false).errors, 1);
}
END_TEST

START_TEST(a_waived_violation_has_its_words_after_the_others_fill_the_log)
{
    ew_signal *clock = ew_clock_new(top, "CLK", ew_every(10));

    ew_log_keep(sim, 1);
    ew_log_waive(sim, &(ew_match){.from = 50}, NULL);
    ew_check_period(top, ew_rise(clock), &(ew_bounds){.least = 11}, NULL);
    ew_run(sim, 100);
    ck_assert_uint_eq(ew_violation_count(sim), 2);
    ck_assert_str_eq(ew_violation_at(sim, 1)->what, "CLK had a period of 10 fs");
}
END_TEST

START_TEST(the_run_stops_at_the_nth_error)
{
    ew_signal *clock = ew_clock_new(top, "CLK", ew_every(10 * EW_NS));
    const ew_bounds slower = {.least = 11 * EW_NS};

    ew_check_period(top, ew_rise(clock), &slower, NULL);
    ew_check_width(top, ew_rise(clock), &slower, &(ew_check_options){.rule.severity = EW_WARNING});
    ew_log_stop_after(sim, 3);
    ew_run(sim, EW_MS);
    ck_assert_uint_eq(ew_now(sim), 40 * EW_NS);
    ck_assert(ew_log_verdict(sim, false).stopped);
}
END_TEST

START_TEST(an_instrument_widens_limits_and_may_be_too_coarse)
{
    const ew_time doubt = 10 * EW_NS + 100 * EW_NS;
    ew_rule *wide = rule_of("wide", EW_ERROR);
    ew_rule *narrow = rule_of("narrow", EW_ERROR);

    ew_log_set_instrument(sim, &(ew_instrument){.sample_period = 10 * EW_NS, .clock_ppm = 100});
    ck_assert(ew_rule_allows(wide, EW_MS + doubt, EW_US, EW_MS));
    ck_assert(!ew_rule_allows(wide, EW_MS + doubt + 1, EW_US, EW_MS));
    ck_assert(ew_rule_allows(wide, EW_MS - doubt, EW_MS, EW_NEVER));
    ck_assert(!ew_rule_allows(wide, EW_MS - doubt - 1, EW_MS, EW_NEVER));
    ck_assert_uint_eq(ew_rule_get_tally(wide).evaluations, 4);
    ck_assert(ew_rule_allows(narrow, EW_US, EW_US, EW_US + EW_NS));
    ck_assert_int_eq(ew_rule_get_tally(narrow).outcome, EW_NOT_JUDGED);
    ck_assert(!ew_rule_allows(narrow, 2 * EW_US, EW_US, EW_US + EW_NS));
}
END_TEST

START_TEST(a_duty_that_the_samples_cannot_resolve_is_not_judged)
{
    ew_signal *clock = ew_clock_new(top, "CLK", ew_every(100));
    ew_rule *narrow = ew_check_duty(top, clock, (ew_range){45, 55}, NULL);
    ew_rule *wide = ew_check_duty(top, clock, (ew_range){44, 55}, NULL);

    ew_log_set_instrument(sim, &(ew_instrument){.sample_period = 5});
    ew_run(sim, 1000);
    ew_finish(sim);
    ck_assert_int_eq(ew_rule_get_tally(narrow).outcome, EW_NOT_JUDGED);
    ck_assert_int_eq(ew_rule_get_tally(wide).outcome, EW_UNCERTAIN);
}
END_TEST

START_TEST(a_curve_is_bounded_and_keeps_its_peak)
{
    enum { VALUES = 5001, PEAK_AT = 3333 };
    ew_measurement *error = ew_measurement_new(sim, &(ew_measurement_info){"e", .curve = true});
    uint64_t total = 0;
    size_t count;

    for (int i = 0; i < VALUES; i++) {
        ew_measure(error, i == PEAK_AT ? VALUES : 0);
        ew_measure(error, NAN);
        ew_run(sim, 1);
    }
    ck_assert_double_eq_tol(ew_measurement_get_summary(error).mean, 1, 1e-9);
    ck_assert_uint_eq(ew_measurement_get_summary(error).span.end, VALUES - 1);

    const ew_summary *curve = ew_measurement_curve(error, &count);
    ck_assert(count > EW_CURVE_POINTS / 2 && count <= EW_CURVE_POINTS);
    for (size_t i = 0; i < count; i++) {
        ck_assert_uint_eq(curve[i].span.start, total);
        total += curve[i].count;
        ck_assert((curve[i].max > 0) == (curve[i].span.start <= PEAK_AT && total > PEAK_AT));
    }
    ck_assert_uint_eq(total, VALUES);
}
END_TEST

START_TEST(a_picture_replaces_one_of_the_same_title)
{
    ew_log_attach(sim, &(ew_attachment){"view", "old", 4});
    ew_log_attach(sim, &(ew_attachment){"view", "newer", 6});
    ck_assert_uint_eq(ew_attachment_count(sim), 1);
    ck_assert_str_eq(ew_attachment_at(sim, 0)->png, "newer");
}
END_TEST

START_TEST(a_violation_has_words_figures_and_a_window)
{
    ew_signal *clock = ew_clock_new(top, "CLK", ew_every(10 * EW_NS));
    ew_signal *bus = ew_vector_new(top, "BUS", 4);

    ew_check_setup(top, ew_rise(clock), ew_change(bus), 2 * EW_NS,
                   &(ew_check_options){.effect = "The latch may miss it."});
    ew_write_vector(bus, "0000");
    ew_run(sim, 8 * EW_NS + 1);
    ew_write_vector(bus, "0100");
    ew_run(sim, 20 * EW_NS);

    const ew_violation *found = ew_violation_at(sim, 0);
    ck_assert_str_eq(ew_rule_get_info(found->rule)->id, "setup.BUS");
    ck_assert_str_eq(found->what, "BUS changed 1.999999 ns before CLK rose");
    ck_assert_str_eq(found->effect, "The latch may miss it.");
    ck_assert_str_eq(found->legal, "BUS must not change less than 2 ns before CLK rises.");
    ck_assert(found->signals[0] == bus && found->signals[1] == clock && !found->signals[2]);
    ck_assert(found->window.start == 8 * EW_NS && found->window.end == 10 * EW_NS);
    ck_assert(found->gap.start == 8 * EW_NS + 1 && found->gap.end == 10 * EW_NS);
    ck_assert_double_eq_tol(found->measured, 1.999999e-9, 1e-20);
}
END_TEST

static void dismiss_alternate(void *data, ew_finding *finding)
{
    finding->dismissed = ++*(int *)data % 2;
    finding->what[0] = '#';
}

START_TEST(a_callback_hears_every_violation_and_may_reword_or_dismiss_it)
{
    int calls = 0;
    ew_rule *rule = ew_check_period(
        top, ew_rise(ew_clock_new(top, "CLK", ew_every(10))), &(ew_bounds){.most = 9},
        &(ew_check_options){.callback = dismiss_alternate, .data = &calls});

    ew_run(sim, 1015);
    ck_assert_int_eq(calls, 100);
    ck_assert_uint_eq(ew_rule_get_tally(rule).violations, 50);
    ck_assert_str_eq(ew_violation_at(sim, 0)->what, "#LK had a period of 10 fs");
}
END_TEST

START_TEST(a_value_is_reported_once_for_each_excursion)
{
    const ew_range bands[] = {{-0.5, 0.5}, {11.5, 12.5}};
    const double values[] = {0.5, 11.5, nextafter(12.5, 13), 14, 12.5, nextafter(-0.5, -1)};
    ew_signal *pin = ew_real_new(top, "PIN", 0);

    ew_check_range(top, pin, bands, EW_COUNT(bands), "V", NULL);
    for (size_t i = 0; i < EW_COUNT(values); i++) {
        ew_write_real(pin, values[i]);
        ew_run(sim, 1);
    }
    ck_assert_uint_eq(ew_violation_count(sim), 2);
    ck_assert_uint_eq(ew_violation_at(sim, 0)->time, 2);
    ck_assert_double_eq(ew_violation_at(sim, 1)->limit, -0.5);
    ck_assert_str_eq(ew_violation_at(sim, 1)->legal,
                     "PIN must be -0.5 V to 0.5 V, or 11.5 V to 12.5 V.");
}
END_TEST

/* Attempts begin each 10 and last 1000, so the one that is due at the very end is open too. */
START_TEST(open_attempts_are_unfinished_and_an_idle_chain_is_not_exercised)
{
    ew_signal *clock = ew_clock_new(top, "CLK", ew_every(10));
    ew_signal *quiet = ew_bit_new(top, "QUIET", EW_0);
    const ew_link link = {ew_rise(quiet), .most = 1000};
    ew_rule *busy = ew_check_chain(top, &(ew_chain){ew_rise(clock), &link, .link_count = 1}, NULL);
    ew_rule *idle = ew_check_chain(top, &(ew_chain){ew_fall(quiet), &link, .link_count = 1}, NULL);

    ew_run(sim, 5000);
    ew_finish(sim);
    ck_assert_uint_eq(ew_rule_get_tally(busy).violations, 399);
    ck_assert_uint_eq(ew_rule_get_tally(busy).unfinished, 100);
    ck_assert_int_eq(ew_rule_get_tally(idle).outcome, EW_NOT_EXERCISED);
    ck_assert_str_eq(ew_rule_get_info(idle)->id, "chain.QUIET.2");
}
END_TEST

START_TEST(a_glob_finds_its_rules_in_order_whenever_they_were_made)
{
    static const char *const ids[] = {"b.2", "ab", "b", "c.1", "b.1", "a"};
    static const char *const cases[][2] = {{"b*", "b b.1 b.2 "}, {"*.1", "b.1 c.1 "}, {"a", "a "},
                                           {"a?", "ab "},        {"b.", ""},          {"d*", ""}};

    for (size_t i = 0; i < EW_COUNT(ids); i++)
        rule_of(ids[i], EW_ERROR);
    for (size_t i = 0; i < EW_COUNT(cases); i++) {
        const char *found = "";
        size_t cursor = 0;

        for (ew_rule *rule; (rule = ew_rule_next_match(sim, cases[i][0], &cursor));)
            found = ew_format(sim, "%s%s ", found, ew_rule_get_info(rule)->id);
        ck_assert_str_eq(found, cases[i][1]);
    }
}
END_TEST

START_TEST(checks_without_an_id_share_a_rule_only_if_they_say_the_same)
{
    const ew_check_options worded = {.rule.summary = "It runs"};
    ew_transition d = ew_change(ew_bit_new(top, "D", EW_0));
    ew_transition data = ew_change(ew_bit_new(top, "DATA", EW_0));

    rule_of("alive.D.3", EW_ERROR);
    ck_assert_str_eq(ew_rule_get_info(ew_check_alive(top, data, 1, &worded))->id, "alive.DATA");
    ck_assert_str_eq(ew_rule_get_info(ew_check_alive(top, d, 1, &worded))->id, "alive.D");

    ew_rule *other = ew_check_alive(top, d, 2, NULL);
    ck_assert_str_eq(ew_rule_get_info(other)->id, "alive.D.4");
    ck_assert_ptr_eq(ew_check_alive(top, d, 2, NULL), other);
}
END_TEST

START_TEST(a_vector_first_changes_once_any_bit_has_been_known)
{
    const char *const values[] = {"xx", "zx", "x0", "10", "1z"};
    ew_signal *bus = ew_vector_new(top, "BUS", 2);
    ew_rule *period = ew_check_period(top, ew_change(bus), &(ew_bounds){.least = 1}, NULL);
    ew_rule *known = ew_check_known(top, bus, NULL);

    for (size_t i = 0; i < EW_COUNT(values); i++) {
        ew_write_vector(bus, values[i]);
        ew_run(sim, 1);
    }
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ck_assert_uint_eq(ew_rule_get_tally(period).evaluations, 1);
    ck_assert_uint_eq(ew_rule_get_tally(known).violations, 2);
}
END_TEST

START_TEST(a_check_that_makes_no_sense_is_refused)
{
    ew_signal *bit = ew_bit_new(top, "BIT", EW_0);
    ew_signal *real = ew_real_new(top, "REAL", 0);
    ew_transition edge = ew_rise(bit);
    const char *const causes[] = {"sum is positive", "only a single bit", "not above the upper",
                                  "needs signals",   "all differ",        "a clock"};
    const ew_link link = {edge, 1, 2, true};

    if (_i == 0)
        ew_check_setuphold(top, edge, edge, -5, 5, NULL);
    else if (_i == 1)
        ew_check_alive(top, ew_rise(real), 1, NULL);
    else if (_i == 2)
        ew_check_width(top, edge, &(ew_bounds){.least = 2, .most = 1}, NULL);
    else if (_i == 3)
        ew_check_known(top, NULL, NULL);
    else if (_i == 4)
        ew_check_order(top, (ew_transition[]){edge, edge}, 2, NULL);
    else
        ew_check_chain(top, &(ew_chain){edge, &link, .link_count = 1}, NULL);
    ck_assert_int_eq(ew_run(sim, 1), EW_ERR_ARGUMENT);
    ck_assert_msg(strstr(ew_sim_message(sim), causes[_i]), "%s", ew_sim_message(sim));
}
END_TEST

typedef struct heap {
    long calls, failing_call, live;
} heap;

static void *failing_allocator(void *context, void *block, size_t size)
{
    heap *counts = context;

    if (!size) {
        counts->live -= block != NULL;
        free(block);
        return NULL;
    }
    if (counts->calls++ == counts->failing_call)
        return NULL;
    counts->live += block == NULL;
    return realloc(block, size);
}

static ew_status use_everything(ew_sim *own, int *heard)
{
    ew_module *module = ew_top(own);
    ew_signal *fast = ew_clock_new(module, "FAST", ew_every(10));
    ew_transition a = ew_rise(fast);
    ew_transition b = ew_rise(ew_clock_new(module, "SLOW", ew_every(370)));
    const ew_link links[] = {{b, 0, 300, false}, {a, 1, 2, true}};

    ew_log_keep(own, 2);
    ew_log_listen(own, count_calls, heard);
    ew_log_set_severity(own, "hold.*", EW_NOTE);
    ew_log_waive(own, &(ew_match){"width.*", "F*", .coordinates = {{"line", 1}}}, "why");
    ew_log_expect(own, &(ew_match){.rule = "never"}, 1);
    ew_log_attach(own, &(ew_attachment){"view", "png", 3});
    ew_measure(ew_measurement_new(own, &(ew_measurement_info){"m", "n", "s", .curve = true}), 1);
    ew_rule_skip(ew_rule_new(own, &(ew_rule_info){"r", "s", .source = "t"}), "reason");
    ew_check_setuphold(module, b, a, 100, -50, &(ew_check_options){.effect = "Bad."});
    ew_check_width(module, a, &(ew_bounds){.least = 6}, NULL);
    ew_check_nochange(module, b, a, 5, -50, NULL);
    ew_check_chain(module, &(ew_chain){a, links, EW_COUNT(links), a}, NULL);
    ew_check_forbidden(module, b, a, a, &(ew_counts){3, 4}, 1, NULL);
    ew_check_order(module, (ew_transition[]){a, b}, 2, &(ew_check_options){.when = fast});
    ew_check_known(module, ew_vector_new(module, "BUS", 9), NULL);
    ew_check_range(module, ew_real_new(module, "V", 9), &(ew_range){0, 1}, 1, "V", NULL);
    ew_run(own, 2000);
    ew_finish(own);
    ck_assert(!ew_log_verdict(own, false).passed);
    for (size_t i = 0; i < ew_violation_count(own); i++)
        ck_assert_ptr_nonnull(ew_violation_at(own, i)->what);
    return ew_sim_status(own);
}

START_TEST(each_failed_allocation_is_an_error_and_leaks_nothing)
{
    for (long failing_call = 0;; failing_call++) {
        heap counts = {.failing_call = failing_call};
        ew_sim *own = ew_sim_new(
            &(ew_sim_options){.allocator = failing_allocator, .allocator_context = &counts});
        int heard = 0;
        ew_status status = use_everything(own, &heard);

        ew_sim_free(own);
        ck_assert_int_eq(counts.live, 0);
        ck_assert_int_eq(status, counts.calls > failing_call ? EW_ERR_MEMORY : EW_OK);
        if (status == EW_OK) {
            ck_assert_int_gt(failing_call, 50);
            break;
        }
    }
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("log");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, an_id_names_one_rule_and_rules_are_sorted);
    tcase_add_test(tests, an_assumed_rule_warns_unless_the_user_insists);
    tcase_add_test(tests, a_rule_passes_only_once_it_has_been_evaluated);
    tcase_add_test(tests, the_earliest_are_kept_in_order_and_the_rest_counted);
    tcase_add_test(tests, globs_take_brackets_literally);
    tcase_add_test(tests, a_waiver_covers_its_times_and_crowds_nothing_out);
    tcase_add_loop_test(tests, an_expectation_needs_its_exact_count, 0, 3);
    tcase_add_test(tests, a_violation_elsewhere_does_not_meet_an_expectation);
    tcase_add_test(tests, a_waiver_of_everything_leaves_an_expectation_unmet);
    tcase_add_test(tests, a_waived_violation_has_its_words_after_the_others_fill_the_log);
    tcase_add_test(tests, the_run_stops_at_the_nth_error);
    tcase_add_test(tests, an_instrument_widens_limits_and_may_be_too_coarse);
    tcase_add_test(tests, a_duty_that_the_samples_cannot_resolve_is_not_judged);
    tcase_add_test(tests, a_curve_is_bounded_and_keeps_its_peak);
    tcase_add_test(tests, a_picture_replaces_one_of_the_same_title);
    tcase_add_test(tests, a_violation_has_words_figures_and_a_window);
    tcase_add_test(tests, a_callback_hears_every_violation_and_may_reword_or_dismiss_it);
    tcase_add_test(tests, a_value_is_reported_once_for_each_excursion);
    tcase_add_test(tests, open_attempts_are_unfinished_and_an_idle_chain_is_not_exercised);
    tcase_add_test(tests, a_glob_finds_its_rules_in_order_whenever_they_were_made);
    tcase_add_test(tests, checks_without_an_id_share_a_rule_only_if_they_say_the_same);
    tcase_add_test(tests, a_vector_first_changes_once_any_bit_has_been_known);
    tcase_add_loop_test(tests, a_check_that_makes_no_sense_is_refused, 0, 6);
    tcase_add_test(tests, each_failed_allocation_is_an_error_and_leaks_nothing);
    return run_suite("log", tests);
}

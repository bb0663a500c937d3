/* Rule sets in YAML on a program's own signals. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <edgewise/rules.h>
#include <stdio.h>
#include <string.h>

static ew_tally tally_of(ew_sim *sim, const char *id)
{
    ck_assert_msg(ew_rule_find(sim, id), "%s: %s", id, ew_sim_message(sim));
    return ew_rule_get_tally(ew_rule_find(sim, id));
}

/* An even clock of 400 kHz is low for 1.25 µs, where fast mode needs 1.3. */
START_TEST(a_set_is_applied_twice)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i});
    const ew_binding pin = {"SCL", ew_clock_new(ew_top(sim), "CLK", ew_hz(400e3))};
    const ew_assignment modes[] = {{"mode", "fast", NULL}, {"mode", "fast-plus", NULL}};

    ew_bit_new(ew_top(sim), "SDA", EW_1);
    ew_rules_attach(sim, "i2c", &(ew_rules_options){NULL, &pin, 1, &modes[0], 1});
    ew_rules_attach(sim, "i2c", &(ew_rules_options){"quick", &pin, 1, &modes[1], 1});
    ew_run(sim, 101 * EW_US);
    ew_finish(sim);
    ck_assert_uint_eq(tally_of(sim, "i2c.low-time").violations, 40);
    ck_assert_int_eq(tally_of(sim, "i2c.clock-rate").outcome, EW_PASSED);
    ck_assert_int_eq(tally_of(sim, "quick.low-time").outcome, EW_PASSED);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_missing_pin_is_an_error)
{
    ew_sim *sim = ew_sim_new(NULL);

    ck_assert_int_ne(ew_rules_attach(sim, "uart", NULL), EW_OK);
    ck_assert_ptr_nonnull(strstr(ew_sim_message(sim), "no signal is called RX"));
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_bus_of_the_program_is_sliced)
{
    static const char rules[] = "checks: [{id: bit, check: interval, from: 'rise BUS[1]', "
                                "to: {edge: change BUS, when: 'BUS[3:2] = 3'}, time: 10 ns}]";
    char path[] = "/tmp/edgewise-rules-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *bus = ew_int_new(ew_top(sim), "BUS", 4, 0);

    ck_assert(file && fputs(rules, file) >= 0 && !fclose(file));
    ew_rules_attach(sim, path, NULL);
    ck_assert_int_eq(remove(path), 0);
    for (uint64_t value = 0; value < 14; value++) {
        ew_write_int(bus, value);
        ew_run(sim, EW_NS);
    }
    ew_finish(sim);

    /* Bit 1 rises at 2, 6 and 10 ns, and the top two are 3 from 12 ns. */
    ck_assert_uint_eq(tally_of(sim, "bit").evaluations, 3);
    ck_assert_uint_eq(tally_of(sim, "bit").violations, 2);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("attach");

    tcase_add_loop_test(tests, a_set_is_applied_twice, 0, 2);
    tcase_add_test(tests, a_missing_pin_is_an_error);
    tcase_add_test(tests, a_bus_of_the_program_is_sliced);
    return run_suite("attach", tests);
}

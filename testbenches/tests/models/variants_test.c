/* A chip's variants, and the figures that depend on them. */
#include "testbenches/tests/suite.h"

#include <edgewise/chip.h>
#include <edgewise/sim.h>

enum { ACCESS, SUPPLY };

static const ew_figure figures[] = {
    [ACCESS] = {"access", "s", {120e-9, 90e-9, 55e-9}, .origin = EW_DATASHEET},
    [SUPPLY] = {"supply", "V", EW_ALL(5), .origin = EW_DATASHEET},
};

static const ew_chip_type memory = {.name = "rom",
                                    .figures = figures,
                                    .figure_count = EW_COUNT(figures),
                                    .variants = {"grade", "slow|medium|fast"}};

static const struct {
    ew_assignment settings[2];
    size_t count;
    ew_time access;
} choices[] = {
    {{{0}}, 0, 120 * EW_NS},
    {{{"rom.grade", "FAST", NULL}}, 1, 55 * EW_NS},
    {{{"grade", "medium", NULL}}, 1, 90 * EW_NS},
    {{{"rom.grade", "fast", NULL}, {"grade", "medium", NULL}}, 2, 55 * EW_NS},
    {{{"rom.access", "70ns", NULL}, {"rom.grade", "fast", NULL}}, 2, 70 * EW_NS},
};

START_TEST(settings_choose_a_variant)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_chip *chip = ew_chip_new(
        ew_top(sim), &memory, NULL,
        &(ew_chip_options){.settings = choices[_i].settings, .setting_count = choices[_i].count});

    ck_assert_uint_eq(ew_chip_duration(chip, ACCESS), choices[_i].access);
    ck_assert_uint_eq(ew_chip_count(chip, SUPPLY), 5);
    ew_sim_free(sim);
}
END_TEST

START_TEST(an_unknown_variant_is_refused)
{
    ew_sim *sim = ew_sim_new(NULL);
    const ew_assignment setting = {"rom.grade", "quick", NULL};

    ck_assert_ptr_null(ew_chip_new(ew_top(sim), &memory, NULL,
                                   &(ew_chip_options){.settings = &setting, .setting_count = 1}));
    ck_assert_str_eq(ew_sim_message(sim),
                     "rom.grade cannot be 'quick'; rom takes slow|medium|fast");
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_chip_without_variants_has_one_value_in_any_standard)
{
    static const ew_figure timeout = {"timeout", "clocks", {1000}, .origin = EW_DATASHEET};
    static const ew_chip_type watchdog = {
        .name = "watchdog", .figures = &timeout, .figure_count = 1};
    ew_sim *sim = ew_sim_new(NULL);
    ew_chip *chip =
        ew_chip_new(ew_top(sim), &watchdog, NULL, &(ew_chip_options){.standard = EW_PAL});

    ck_assert_uint_eq(ew_chip_count(chip, 0), 1000);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *cases = tcase_create("variants");

    tcase_add_loop_test(cases, settings_choose_a_variant, 0, EW_COUNT(choices));
    tcase_add_test(cases, an_unknown_variant_is_refused);
    tcase_add_test(cases, a_chip_without_variants_has_one_value_in_any_standard);
    return run_suite("variants", cases);
}

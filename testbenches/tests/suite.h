/* What each Check program needs: its main(), and an assertion that Check lacks. */
#ifndef EDGEWISE_TESTS_SUITE_H
#define EDGEWISE_TESTS_SUITE_H

#include <check.h>
#include <stdlib.h>
#include <string.h>

#define assert_contains(text, part) ck_assert_msg(strstr(text, part), "'%s' lacks '%s'", text, part)

/* Runs `tests` as a suite. The time limit only catches hangs: no test is about speed. */
static inline int run_suite(const char *name, TCase *tests)
{
    enum { HANG_SECONDS = 300 };
    Suite *suite = suite_create(name);

    tcase_set_timeout(tests, HANG_SECONDS);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

#endif

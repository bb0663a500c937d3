/* A testbench's habits: assertions, cover points and random numbers. */
#ifndef EDGEWISE_VERIFY_H
#define EDGEWISE_VERIFY_H

#include <edgewise/log.h>

EW_BEGIN_DECLS

/* Each counts an evaluation of the rule "testbench.assert", reports a violation with the file and
 * line unless it holds, and gives whether it did. The run goes on. The second is for integers. */
#define EW_ASSERT(sim, condition) ew__assert(sim, !!(condition), #condition, __FILE__, __LINE__)
#define EW_ASSERT_EQUAL(sim, actual, expected)                                                     \
    ew__assert_equal(sim, EW__WHOLE(actual), EW__WHOLE(expected), #actual, __FILE__, __LINE__)

/* A real would lose its fraction and then seem equal, so it does not compile. */
#define EW__WHOLE(value) ((uint64_t)((value) | 0))

/* That rule. Ask for it while building if --require or --waive is to name it. */
ew_rule *ew_assertion_rule(ew_sim *sim);

bool ew__assert(ew_sim *sim, bool holds, const char *text, const char *file, int line);
bool ew__assert_equal(ew_sim *sim, uint64_t actual, uint64_t expected, const char *text,
                      const char *file, int line);

/* A cover point is a case that the stimulus should reach. It is the rule "cover.NAME", whose
 * evaluations are its hits; it fails nothing unless it is required. Make each before the run. */
ew_rule *ew_cover_point(ew_sim *sim, const char *name_format, ...) EW_PRINTF(2, 3);

/* Counts a hit if `reached`. */
void ew_cover(ew_rule *point, bool reached);

/* After ew_log_require(): this run need not hit the required cover points that match a glob, as the
 * caller judges them over many runs. A sweep does this. */
void ew_log_defer_cover(ew_sim *sim, const char *points);

/* A stream of random numbers that depends only on the simulation's seed and on `purpose`, and is
 * the same on every machine. */
typedef struct ew_dice ew_dice;

ew_dice *ew_dice_new(ew_sim *sim, const char *purpose);

/* Uniform from `least` to `most`, both included. An empty range is an error, and gives `least`. */
int64_t ew_roll(ew_dice *dice, int64_t least, int64_t most);
ew_time ew_roll_time(ew_dice *dice, ew_time least, ew_time most);
double ew_roll_real(ew_dice *dice, double least, double most);

EW_END_DECLS
#endif

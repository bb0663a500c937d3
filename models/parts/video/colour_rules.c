/* What the colour processor needs of its pulses, and what the picture does without it. Some of
 * this is legal for the chips that make them: SINV may invert SE, and LRST may stop LSW. */
#include "models/parts/part_timetable.h"
#include "models/parts/video/processor.h"

#include <math.h>

enum { SAMPLING, SEPARATION, LINE_INDEX, CLAMPS, SUBCARRIERS, BURST_PULSES };

const ew_rule_info ew__colour_rules[COLOUR_RULES] = {
    [SAMPLING] = EW__PART_RULE("colour-processor.sampling",
                               "Each pixel's reset level is sampled, and then its signal"),
    [SEPARATION] = EW__PART_RULE("colour-processor.separation",
                                 "SP1 and a high SE take even columns, SP2 and a low SE odd ones"),
    [LINE_INDEX] = EW__PART_RULE("colour-processor.line-index",
                                 "HG1 and HG2 change in each line, in step with the mosaic"),
    [CLAMPS] = EW__PART_RULE("colour-processor.clamps", "The clamps pulse in blanking"),
    [SUBCARRIERS] = EW__PART_RULE("colour-processor.subcarriers",
                                  "4FSC keeps step with the lines, and SC1 and SC2 are 90° apart"),
    [BURST_PULSES] = EW__PART_RULE(
        "colour-processor.burst", "BF lies on the back porch, and in PAL LSW changes in each line"),
};

#define RULE(name) (&ew__colour_rules[name])
#define RISE EW_RISE_OF
#define FALL EW_FALL_OF
#define CHANGE EW_CHANGE_OF
#define ADD(table, rows) ew_timetable_add(table, rows, EW_COUNT(rows))

/* More than field blanking, in which some pulses pause. */
enum { PAUSE_LINES = 32 };

static void add_separation(ew_timetable *table)
{
    static const char noisy[] = "The reset noise stays in the picture.";
    static const char tinted[] = "Half of the colour samples are lost, and one colour floods all.";
    static const char striped[] = "The mosaic shows as stripes in coloured areas.";
    const double pulse = 10e-9; /* assumed: a tenth of a pixel */
    const ew_timing rows[] = {
        {EW_ORDER(RULE(SAMPLING), RISE(HD), FALL(RESET_SAMPLE), FALL(SAMPLE)), .narrowest = pulse,
         .effect = noisy},
        {EW_TALLY(RULE(SEPARATION), RISE(HD), FALL(SP1), 1, INFINITY), .narrowest = pulse,
         .effect = tinted},
        {EW_TALLY(RULE(SEPARATION), RISE(HD), FALL(SP2), 1, INFINITY), .narrowest = pulse,
         .effect = tinted},
        {EW_ORDER(RULE(SEPARATION), RISE(HD), FALL(SP1), FALL(SP2)),
         .effect = "Each colour turns into its complement."},
        {EW_LEVEL(RULE(SEPARATION), FALL(SP1), SE, EW_1), .effect = striped},
        {EW_LEVEL(RULE(SEPARATION), FALL(SP2), SE, EW_0), .effect = striped},
    };

    ADD(table, rows);
}

/* The first row of a field comes in its line 20 or 282 (NTSC), or 22 or 334 (PAL). */
static void add_line_indices(ew_timetable *table, bool pal, double line)
{
    static const char mixed[] = "Red and blue are mixed up in that index's field.";
    const ew_timing rows[] = {
        {EW_RATE(RULE(LINE_INDEX), CHANGE(HG1), line / 2, 2.5 * line), .narrowest = line,
         .effect = mixed},
        {EW_RATE(RULE(LINE_INDEX), CHANGE(HG2), line / 2, 2.5 * line), .narrowest = line,
         .effect = mixed},
        {EW_LEVEL(RULE(LINE_INDEX), FALL(FI), HG1, ew_level(pal)),
         .after = (pal ? 21.5 : 19.5) * line, .effect = mixed},
        {EW_LEVEL(RULE(LINE_INDEX), RISE(FI), HG2, ew_level(!pal)), .after = (pal ? 21 : 19) * line,
         .effect = mixed},
    };

    ADD(table, rows);
}

static void add_clamps(ew_timetable *table, double line)
{
    static const char cast[] = "The picture takes on a colour cast.";
    const ew_timing rows[] = {
        {EW_RATE(RULE(CLAMPS), RISE(CLAMP), 0, PAUSE_LINES * line),
         .effect = "The black level drifts."},
        {EW_RATE(RULE(CLAMPS), RISE(BCP2), 0, PAUSE_LINES * line), .effect = cast},
        {EW_RATE(RULE(CLAMPS), RISE(ENCP), 0, PAUSE_LINES * line), .effect = cast},
        {EW_LEVEL(RULE(CLAMPS), FALL(BCP2), CBLK, EW_0), .effect = cast},
        {EW_LEVEL(RULE(CLAMPS), FALL(ENCP), CBLK, EW_0), .effect = cast},
    };

    ADD(table, rows);
}

static void add_encoding(ew_timetable *table, bool pal, double line, double cycle)
{
    static const char killed[] = "A receiver finds no burst, and shows no colour.";
    static const char turned[] = "Hues are wrong.";
    const double slack = cycle / 36; /* assumed: 10° */
    const double quarters = 4 * line / cycle;
    const ew_timing rows[] = {
        {EW_TALLY(RULE(SUBCARRIERS), RISE(HD), RISE(FSC4), floor(0.995 * quarters),
                  ceil(1.005 * quarters)),
         .narrowest = cycle / 8,
         .effect = "A receiver loses the subcarrier's phase, and shows wrong hues or none."},
        {EW_TALLY(RULE(SUBCARRIERS), RISE(HD), RISE(SC1), 1, INFINITY), .narrowest = cycle / 2,
         .effect = killed},
        {EW_TALLY(RULE(SUBCARRIERS), RISE(HD), RISE(SC2), 1, INFINITY), .narrowest = cycle / 4,
         .effect = "R-Y is lost, which leaves only blue and yellow."},
        {EW_AT(RULE(SUBCARRIERS), RISE(SC1), RISE(SC2), cycle / 4, slack), .horizon = cycle,
         .unless_high = pal ? EW_PIN_BIT(LSW) : 0, .unless_moving = EW_PIN_BIT(FI), .settle = cycle,
         .effect = turned},
        {EW_AT(RULE(SUBCARRIERS), RISE(SC1), RISE(SC2), 3 * cycle / 4, slack), .horizon = cycle,
         .unless_low = EW_PIN_BIT(LSW), .unless_moving = EW_PIN_BIT(FI), .settle = cycle,
         .off = !pal, .effect = turned},

        {EW_RATE(RULE(BURST_PULSES), RISE(BF), 0, PAUSE_LINES * line), .effect = killed},
        {EW_LEVEL(RULE(BURST_PULSES), FALL(BF), CBLK, EW_0), .effect = killed},
        {EW_RATE(RULE(BURST_PULSES), CHANGE(LSW), line / 2, 2.5 * line), .narrowest = line,
         .off = !pal,
         .effect =
             "A receiver cannot tell which lines have R-Y inverted, so colours are pale or wrong."},
    };

    ADD(table, rows);
}

static void write_inputs(ew_timetable *table, ew_chip *chip, void *data)
{
    ew_standard standard = ew_chip_standard(chip);
    double line = ew__line_seconds(chip);

    (void)data;
    add_separation(table);
    add_line_indices(table, standard == EW_PAL, line);
    add_clamps(table, line);
    add_encoding(table, standard == EW_PAL, line,
                 1 / ew_frequency_hz(ew_tv_of(standard)->subcarrier));
}

/* Other chips' modes change these pins, so the rows may never rest. */
void ew__watch_colour_inputs(ew_chip *chip)
{
    ew_timetable_start(chip, &(ew_timetable_options){
                                 .write = write_inputs,
                                 .interval = ew_time_from_seconds(ew__line_seconds(chip)),
                                 .drift = 0.02,
                             });
}

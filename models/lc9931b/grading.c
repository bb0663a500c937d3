/* The LC9931B's defect standard: counts in each zone, depth, adjacency and lines. */
#include "models/lc9931b/tester.h"

#include <edgewise/core.h>
#include <edgewise/margin.h>
#include <math.h>
#include <stdlib.h>

/* The datasheet's limits, in volts. */
static const float white_defect = 0.020f;
static const float black_defect = 0.035f;
static const float deepest_defect = 0.060f;
static const float line_defect = 0.010f;

enum { ZONES = 3, MOST_ABOVE_EACH_OTHER = 4 };
static const char *const zone_names[ZONES] = {"I", "II", "III"};
static const unsigned most_white[ZONES] = {2, 5, 5};
static const unsigned most_black[ZONES] = {2, 3, 3};

/* However the zones were drawn, so much of the picture is in zone I, and what lies beyond so much
 * is in zone III; in per cent of its width and height. */
static const double sure_centre = 25;
static const double sure_rim = 95;

/* Saturation may vary by 20 % across the picture, so a pixel is compared with its tile's median. */
enum { TILE = 27 };
_Static_assert(PICTURE_COLUMNS % TILE == 0 && PICTURE_ROWS % TILE == 0, "tiles fit the picture");

enum { WHITE = 1, BLACK = 2, BRIGHT = 4, DIM = 8 };

typedef struct grader {
    ew_chip *tester;
    uint8_t marks[PICTURE_ROWS][PICTURE_COLUMNS];
} grader;

/* What may not be adjacent: pixels with one of `marks`, more than `longest` in a row or column. */
typedef struct streak {
    size_t rule;
    unsigned marks;
    bool vertical;
    size_t longest;
    const char *what, *legal;
} streak;

static const char reject[] = "The sensor fails the defect standard.";

static float pixel(const ew__frame *frame, size_t x, size_t y)
{
    return frame->level[BLACK_ABOVE + y][BLACK_BEFORE + x];
}

static void mark_white(grader *sheet, const ew__frame *dark)
{
    float black = (float)ew__optical_black(dark);

    for (size_t y = 0; y < PICTURE_ROWS; y++) {
        for (size_t x = 0; x < PICTURE_COLUMNS; x++) {
            float excess = pixel(dark, x, y) - black;

            sheet->marks[y][x] = excess >= white_defect  ? WHITE | BRIGHT
                                 : excess >= line_defect ? BRIGHT
                                                         : 0;
        }
    }
}

static int compare_levels(const void *first, const void *second)
{
    float a = *(const float *)first;
    float b = *(const float *)second;

    return (a > b) - (a < b);
}

static void report_too_deep(const grader *sheet, size_t x, size_t y, float lack)
{
    const ew_violation violation = {.effect = reject,
                                    .legal = "No pixel may be 60 mV or more below saturation.",
                                    .unit = "V",
                                    .measured = lack,
                                    .limit = deepest_defect};

    ew_rule_fail(ew_chip_rule(sheet->tester, DEFECT_LIMITS), &violation,
                 "the pixel at column %zu, row %zu is %ld mV below saturation", x + 1, y + 1,
                 lroundf(lack * 1000));
}

static void mark_black(grader *sheet, const ew__frame *saturated, size_t left, size_t top)
{
    float levels[TILE * TILE];

    for (size_t i = 0; i < EW_COUNT(levels); i++)
        levels[i] = pixel(saturated, left + i % TILE, top + i / TILE);
    qsort(levels, EW_COUNT(levels), sizeof *levels, compare_levels);

    for (size_t y = top; y < top + TILE; y++) {
        for (size_t x = left; x < left + TILE; x++) {
            float lack = levels[EW_COUNT(levels) / 2] - pixel(saturated, x, y);

            if (lack > line_defect)
                sheet->marks[y][x] |= lack >= black_defect ? BLACK | DIM : DIM;
            if (lack >= deepest_defect)
                report_too_deep(sheet, x, y, lack);
        }
    }
}

/* The size of the centred rectangle that a pixel lies on, in per cent of the picture's. */
static double distance_of(size_t x, size_t y)
{
    double across = fabs((2 * (double)x + 1) / PICTURE_COLUMNS - 1);
    double down = fabs((2 * (double)y + 1) / PICTURE_ROWS - 1);

    return 100 * fmax(across, down);
}

static size_t zone_of(const grader *sheet, size_t x, size_t y)
{
    double percent = distance_of(x, y);

    if (percent <= figure(sheet->tester, ZONE_1))
        return 0;
    return percent <= figure(sheet->tester, ZONE_2) ? 1 : 2;
}

static bool is_too_many(ew_rule *rule, const ew_violation *figures)
{
    const ew_reading reading = {figures->measured, -INFINITY, figures->limit,
                                .unit = figures->unit};

    return ew_rule_judge(rule, &reading) == EW_ILLEGAL;
}

/* For the limits that hold wherever the zones' outlines lie. */
static void judge_count(const grader *sheet, const char *place, const char *zones,
                        const char *colour, unsigned count, unsigned most)
{
    ew_rule *rule = ew_chip_rule(sheet->tester, DEFECT_LIMITS);
    char legal[EW_SENTENCE_SIZE];
    const ew_violation violation = {
        .effect = reject, .legal = legal, .unit = "defects", .measured = count, .limit = most};

    snprintf(legal, sizeof legal, "%s may have %u.", zones, most);
    if (is_too_many(rule, &violation))
        ew_rule_fail(rule, &violation, "%s has %u %s defects", place, count, colour);
}

static unsigned judge_zones(const grader *sheet, unsigned mark)
{
    ew_rule *rule = ew_chip_rule(sheet->tester, mark == WHITE ? WHITE_DEFECTS : BLACK_DEFECTS);
    const unsigned *most = mark == WHITE ? most_white : most_black;
    const char *colour = mark == WHITE ? "white" : "black";
    unsigned counts[ZONES] = {0};
    unsigned in_centre = 0;
    unsigned on_rim = 0;
    char legal[EW_SENTENCE_SIZE];

    for (size_t y = 0; y < PICTURE_ROWS; y++) {
        for (size_t x = 0; x < PICTURE_COLUMNS; x++) {
            if (!(sheet->marks[y][x] & mark))
                continue;
            counts[zone_of(sheet, x, y)]++;
            in_centre += distance_of(x, y) <= fmin(sure_centre, figure(sheet->tester, ZONE_1));
            on_rim += distance_of(x, y) > fmax(sure_rim, figure(sheet->tester, ZONE_2));
        }
    }
    for (size_t zone = 0; zone < ZONES; zone++) {
        const ew_violation violation = {.effect = reject,
                                        .legal = legal,
                                        .unit = "defects",
                                        .measured = counts[zone],
                                        .limit = most[zone]};

        snprintf(legal, sizeof legal, "That zone, whose outline is assumed, may have %u.",
                 most[zone]);
        if (is_too_many(rule, &violation)) {
            ew_rule_fail(rule, &violation, "zone %s has %u %s defects", zone_names[zone],
                         counts[zone], colour);
        }
    }

    unsigned total = counts[0] + counts[1] + counts[2];

    judge_count(sheet, "the sensor", "The three zones together", colour, total,
                most[0] + most[1] + most[2]);
    judge_count(sheet, "the centre", "Zone I", colour, in_centre, most[0]);
    judge_count(sheet, "the rim", "Zone III", colour, on_rim, most[2]);
    return total;
}

static void judge_streaks(const grader *sheet, const streak *kind)
{
    ew_rule *rule = ew_chip_rule(sheet->tester, kind->rule);
    size_t tracks = kind->vertical ? PICTURE_COLUMNS : PICTURE_ROWS;
    size_t places = kind->vertical ? PICTURE_ROWS : PICTURE_COLUMNS;
    ew_violation violation = {
        .effect = reject, .legal = kind->legal, .unit = "pixels", .limit = (double)kind->longest};

    for (size_t track = 0; track < tracks; track++) {
        size_t start = 0;
        size_t longest = 0;

        for (size_t place = 0; place <= places; place++) {
            if (place < places &&
                (kind->vertical ? sheet->marks[place][track] : sheet->marks[track][place]) &
                    kind->marks)
                continue;
            violation.measured = (double)(place - start);
            if (place - start > kind->longest) {
                ew_rule_fail(rule, &violation, "%s %zu has %zu adjacent %s, from %s %zu",
                             kind->vertical ? "column" : "row", track + 1, place - start,
                             kind->what, kind->vertical ? "row" : "column", start + 1);
            }
            longest = place - start > longest ? place - start : longest;
            start = place + 1;
        }
        violation.measured = (double)longest;
        (void)is_too_many(rule, &violation);
    }
}

void ew__grade(ew_chip *tester, const ew__frame *dark, const ew__frame *saturated, unsigned *white,
               unsigned *black)
{
    static const char bright[] = "pixels that are 10 mV above black in the dark";
    static const char dim[] = "pixels that are over 10 mV below saturation";
    static const char no_line[] = "There may be no line of such pixels.";
    size_t longest = ew_chip_int(tester, LINE_LENGTH, EW_NTSC) - 1;
    const streak streaks[] = {
        {ADJACENT_DEFECTS, WHITE | BLACK, false, 1, "defects", "No two may be side by side."},
        {ADJACENT_DEFECTS, WHITE | BLACK, true, MOST_ABOVE_EACH_OTHER, "defects",
         "At most four may be above each other."},
        {DEFECT_LINES, BRIGHT, false, longest, bright, no_line},
        {DEFECT_LINES, BRIGHT, true, longest, bright, no_line},
        {DEFECT_LINES, DIM, false, longest, dim, no_line},
        {DEFECT_LINES, DIM, true, longest, dim, no_line},
    };
    grader *sheet = ew_alloc(ew_chip_sim(tester), sizeof *sheet);

    if (!sheet)
        return;
    sheet->tester = tester;
    mark_white(sheet, dark);
    for (size_t top = 0; top < PICTURE_ROWS; top += TILE) {
        for (size_t left = 0; left < PICTURE_COLUMNS; left += TILE)
            mark_black(sheet, saturated, left, top);
    }
    *white = judge_zones(sheet, WHITE);
    *black = judge_zones(sheet, BLACK);
    for (size_t i = 0; i < EW_COUNT(streaks); i++)
        judge_streaks(sheet, &streaks[i]);
    ew_free(ew_chip_sim(tester), sheet);
}

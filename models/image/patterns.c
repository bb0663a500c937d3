/* The built-in scenes. The chart is drawn on a sheet 16 squares wide and 12 high. */
#include "models/image/image.h"

#include <math.h>
#include <string.h>

enum { SHEET_WIDTH = 16, SHEET_HEIGHT = 12, GREY_STEPS = 8, GLYPH_ROWS = 7 };

/* Reflectances. Ink and paper stop short of black and white, as a printed chart's do. */
static const float ink = 0.01f;
static const float mid_grey = 0.18f;
static const float paper = 0.9f;

/* Lettering shows at a glance whether a picture is mirrored or upside down. */
static const char *const title[GLYPH_ROWS] = {
    "##### ####   #### ##### #   # ###  #### #####",
    "#     #   # #     #     #   #  #  #     #    ",
    "#     #   # #     #     #   #  #  #     #    ",
    "####  #   # #  ## ####  # # #  #   ###  #### ",
    "#     #   # #   # #     # # #  #      # #    ",
    "#     #   # #   # #     ## ##  #      # #    ",
    "##### ####   ###  ##### #   # ### ####  #####",
};

/* Of a small positive number. It is asked for each pixel, and floor() and fmod() are slow. */
static double fraction(double value)
{
    return value - (int)value;
}

static float lettering(double x, double y)
{
    const double dot = 0.16;
    double columns = (double)strlen(title[0]);
    double column = (x - SHEET_WIDTH / 2.0) / dot + columns / 2;
    double row = (y - 3.5) / dot + GLYPH_ROWS / 2.0;

    if (column < 0 || column >= columns || row < 0 || row >= GLYPH_ROWS)
        return ink;
    return title[(int)row][(int)column] == '#' ? paper : ink;
}

/* Bars that get closer towards the right. */
static float sweep(double across)
{
    return fraction(6 * across + 30 * across * across) < 0.5 ? paper : ink;
}

/* Steps that look even, from ink to paper. */
static float grey_scale(double across)
{
    double step = floor(across * GREY_STEPS) / (GREY_STEPS - 1);

    return ew__light_of(0.1 + 0.85 * step);
}

static float disc(double x, double y)
{
    const double left = 3.5;
    const double right = 12.5;
    double across = (x - left) / (right - left);

    if (y > 2.6 && y < 4.4)
        return lettering(x, y);
    if (across > 0 && across < 1 && y > 5 && y < 6.5)
        return grey_scale(across);
    if (across > 0 && across < 1 && y > 7 && y < 8.5)
        return sweep(across);
    /* A slanted edge shows interlace. */
    return y > 9 && y > 10.2 - (x - 8) / 5 ? ink : 0.35f;
}

static float chart(double x, double y)
{
    const double radius = 5.5;
    const double stroke = 0.04;

    x *= SHEET_WIDTH;
    y *= SHEET_HEIGHT;

    double across = x - SHEET_WIDTH / 2.0;
    double down = y - SHEET_HEIGHT / 2.0;
    double distance = sqrt(across * across + down * down);

    if (distance < radius)
        return distance < radius - 2 * stroke ? disc(x, y) : paper;
    if (x < 1 || x > SHEET_WIDTH - 1)
        return (int)y % 2 ? ink : paper;
    return fraction(x + stroke) < 2 * stroke || fraction(y + stroke) < 2 * stroke ? 0.6f : 0.08f;
}

static float white(double x, double y)
{
    (void)x;
    (void)y;
    return 1;
}

static float grey(double x, double y)
{
    return mid_grey * white(x, y);
}

static float black(double x, double y)
{
    return 0 * white(x, y);
}

/* The target for measuring smear. */
static float spot(double x, double y)
{
    return fabs(x - 0.5) < 0.05 && fabs(y - 0.5) < 0.05 ? 1 : 0;
}

/* 75 % bars: white, yellow, cyan, green, magenta, red, blue and black. */
static ew__colour bars(double x, double y)
{
    enum { BARS = 8, BLUE = 1, RED = 2, GREEN = 4 };
    unsigned lit = BARS - 1 - (unsigned)(x * BARS);
    float level = lit == BARS - 1 ? white(x, y) : ew__light_of(0.75);

    return (ew__colour){lit & RED ? level : 0, lit & GREEN ? level : 0, lit & BLUE ? level : 0};
}

/* The chart, with bars in place of its sweep, which a mosaic would turn into false colours. */
static ew__colour colour_chart(double x, double y)
{
    double across = (x * SHEET_WIDTH - 3.5) / 9;
    double down = y * SHEET_HEIGHT;
    float light = chart(x, y);

    if (across > 0 && across < 1 && down > 6.5 && down < 9)
        return bars(across, y);
    return (ew__colour){light, light, light};
}

const ew__drawing *ew__pattern_find(const char *name)
{
    static const ew__drawing patterns[] = {
        {"chart", .grey = chart},
        {"white", .grey = white},
        {"grey", .grey = grey},
        {"black", .grey = black},
        {"spot", .grey = spot},
        {"bars", .colour = bars},
        {"colour-chart", .colour = colour_chart},
    };

    for (size_t i = 0; i < EW_COUNT(patterns); i++) {
        if (strcmp(name, patterns[i].name) == 0)
            return &patterns[i];
    }
    return NULL;
}

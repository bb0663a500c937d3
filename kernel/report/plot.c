/* Plots of measurements, as SVG within the page. */
#include "kernel/report/page.h"

#include <math.h>

/* The drawing's size, and the edges of the plotted area within it. */
enum { WIDTH = 960, HEIGHT = 280, LEFT = 84, RIGHT = 920, TOP = 12, BOTTOM = 232 };

enum { ABOUT_TICKS = 6, MOST_TICKS = 16, MOST_DOTS = 80 };

typedef struct scale {
    double least, most;
    double from, to; /* where those two are drawn */
} scale;

static void include(scale *self, double value)
{
    self->least = fmin(self->least, value);
    self->most = fmax(self->most, value);
}

/* Leaves a margin, and gives a constant something to be in the middle of. */
static void widen(scale *self, double margin)
{
    const double rounding_noise = 1e-9;
    double size = fmax(fabs(self->least), fabs(self->most));
    double extra = (self->most - self->least) * margin;

    if (self->most - self->least <= size * rounding_noise)
        extra = size > 0 ? size / 10 : 1;
    self->least -= extra;
    self->most += extra;
}

static double place(const scale *self, double value)
{
    return self->from +
           (value - self->least) / (self->most - self->least) * (self->to - self->from);
}

/* 1, 2 or 5 times a power of ten. */
static double tick_step(const scale *self)
{
    double rough = (self->most - self->least) / ABOUT_TICKS;
    double power = pow(10, floor(log10(rough)));
    double digit = rough / power;

    return power * (digit < 1.5 ? 1 : digit < 3.5 ? 2 : digit < 7.5 ? 5 : 10);
}

/* False past the last tick. */
static bool find_tick(const scale *self, double step, int index, double *value)
{
    *value = (ceil(self->least / step) + index) * step;
    return index < MOST_TICKS && *value <= self->most;
}

static void print_grid(FILE *stream, const ew__plot *plot, const scale *x, const scale *y)
{
    const char *unit = ew__json_text(plot->measurement, "unit");
    double x_step = plot->x_labels ? fmax(1, tick_step(x)) : tick_step(x);
    double y_step = tick_step(y);
    double value;

    for (int i = 0; find_tick(y, y_step, i, &value); i++) {
        ew__print_markup(stream,
                         "<path class=\"grid\" d=\"M%d %.1fH%d\"/>"
                         "<text class=\"y\" x=\"%d\" y=\"%.1f\">%s</text>\n",
                         LEFT, place(y, value), RIGHT, LEFT - 8, place(y, value),
                         ew__phrase_tick(value, y_step, unit).text);
    }
    for (int i = 0; find_tick(x, x_step, i, &value); i++) {
        ew__phrase number = ew__phrase_tick(value, x_step, plot->x_unit);
        const char *label = number.text;

        if (plot->x_labels)
            label =
                value < 0 ? NULL : json_string_value(json_array_get(plot->x_labels, (size_t)value));
        ew__print_markup(stream,
                         "<path class=\"grid\" d=\"M%.1f %dV%d\"/>"
                         "<text x=\"%.1f\" y=\"%d\">%s</text>\n",
                         place(x, value), TOP, BOTTOM, place(x, value), BOTTOM + 18,
                         label ? label : "");
    }
    ew__print_markup(stream, "<text x=\"%d\" y=\"%d\">%s</text>\n", (LEFT + RIGHT) / 2, HEIGHT - 8,
                     plot->x_name);
}

static void print_limit(FILE *stream, const ew__plot *plot, const char *key, const scale *y)
{
    double limit = ew__json_number(plot->measurement, key);

    if (json_object_get(plot->measurement, key)) {
        ew__print_markup(stream,
                         "<path class=\"limit\" d=\"M%d %.1fH%d\"><title>%s</title></path>\n", LEFT,
                         place(y, limit), RIGHT, ew__phrase_limits(plot->measurement).text);
    }
}

static void print_line(FILE *stream, const ew__plot_line *line, const scale *x, const scale *y)
{
    const ew__plot_point *points = line->points;

    fputs("<path class=\"band\" d=\"", stream);
    for (size_t i = 0; i < line->count; i++) {
        if (!isnan(points[i].mean) && place(y, points[i].min) - place(y, points[i].max) >= 1)
            ew__print_markup(stream, "M%.1f %.1fV%.1f", place(x, points[i].x),
                             place(y, points[i].min), place(y, points[i].max));
    }
    fputs("\"/>\n<path class=\"mean\" d=\"", stream);
    for (size_t i = 0; i < line->count; i++) {
        bool starts = i == 0 || isnan(points[i - 1].mean);

        /* A line of no length shows a lone point, by its round ends. */
        if (!isnan(points[i].mean))
            ew__print_markup(stream, starts ? "M%.1f %.1fh0" : "L%.1f %.1f", place(x, points[i].x),
                             place(y, points[i].mean));
    }
    fputs("\"/>\n", stream);
    for (size_t i = 0; line->count <= MOST_DOTS && i < line->count; i++) {
        if (!isnan(points[i].mean))
            ew__print_markup(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>",
                             place(x, points[i].x), place(y, points[i].mean));
    }
}

/* False if there is nothing that can be drawn. */
static bool fit_scales(const ew__plot *plot, scale *x, scale *y)
{
    static const char *const limits[] = {"least", "most"};

    for (size_t i = 0; i < EW__PLOT_LINES; i++) {
        for (size_t j = 0; j < plot->lines[i].count; j++) {
            const ew__plot_point *point = &plot->lines[i].points[j];

            if (isnan(point->mean))
                continue;
            include(x, point->x);
            include(y, point->min);
            include(y, point->max);
        }
    }
    for (size_t i = 0; i < EW_COUNT(limits); i++) {
        if (json_object_get(plot->measurement, limits[i]))
            include(y, ew__json_number(plot->measurement, limits[i]));
    }
    if (x->least > x->most)
        return false;
    widen(x, 0.01);
    widen(y, 0.06);
    return isnormal(x->most - x->least) && isnormal(y->most - y->least);
}

void ew__page_plot(FILE *stream, const ew__plot *plot)
{
    scale x = {INFINITY, -INFINITY, LEFT, RIGHT};
    scale y = {INFINITY, -INFINITY, BOTTOM, TOP};

    if (!fit_scales(plot, &x, &y))
        return;
    ew__print_markup(stream,
                     "<figure class=\"card plot\">\n<figcaption><code>%s</code> "
                     "<span class=\"quiet\">%s</span>",
                     plot->title, ew__json_text(plot->measurement, "summary"));
    for (size_t i = 0; i < EW__PLOT_LINES; i++) {
        if (plot->lines[i].name)
            ew__print_markup(stream, " <span class=\"key line%zu\">%s</span>", i,
                             plot->lines[i].name);
    }
    ew__print_markup(stream,
                     "</figcaption>\n<svg viewBox=\"0 0 %d %d\" role=\"img\" "
                     "aria-label=\"%s against %s\">\n",
                     WIDTH, HEIGHT, plot->title, plot->x_name);
    print_grid(stream, plot, &x, &y);
    print_limit(stream, plot, "least", &y);
    print_limit(stream, plot, "most", &y);
    for (size_t i = 0; i < EW__PLOT_LINES && plot->lines[i].count; i++) {
        ew__print_markup(stream, "<g class=\"line%zu\">", i);
        print_line(stream, &plot->lines[i], &x, &y);
        fputs("</g>\n", stream);
    }
    fputs("</svg>\n</figure>\n", stream);
}

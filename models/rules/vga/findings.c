/* Words the violations of `vga`, and keeps a fault in every line from becoming a flood. */
#include "models/rules/vga/monitor.h"

#include <edgewise/number.h>
#include <edgewise/sim.h>
#include <math.h>
#include <stdio.h>

enum { TEXT_SIZE = 240 };

typedef struct aspect_row {
    vga_rule rule;
    vga_pin pin;
    const char *measurement; /* its id, or NULL */
    const char *subject;     /* reads on with the value */
    const char *unit;
    double slack;
    bool is_timed; /* rather than counted */
} aspect_row;

/* A count is right if it rounds to the mode's. */
/* clang-format off */
static const aspect_row rows[VGA_OF_COLOUR] = {
    [VGA_OF_PERIOD] =
        {VGA_LINE_PERIOD, VGA_HSYNC, NULL, "a line lasted", "pixels", 0.5, true},
    [VGA_OF_PIXELS] =
        {VGA_PIXELS_PER_LINE, VGA_PCLK, "vga.pixels-per-line", "a line had", "pixels", 0.25, false},
    [VGA_OF_LINES] =
        {VGA_LINES_PER_FRAME, VGA_VSYNC, "vga.lines-per-frame", "a frame had", "lines", 0.25, false},
    [VGA_OF_HSYNC] =
        {VGA_HSYNC_WIDTH, VGA_HSYNC, "vga.hsync-width", "HSYNC lasted", "pixels", 0.5, true},
    [VGA_OF_VSYNC] =
        {VGA_VSYNC_WIDTH, VGA_VSYNC, "vga.vsync-width", "VSYNC lasted", "lines", 0.01, true},
    [VGA_OF_ALIGNMENT] =
        {VGA_SYNC_ALIGNMENT, VGA_VSYNC, NULL, "VSYNC began", "pixels", 0.5, true},
    [VGA_OF_WRAP] =
        {VGA_VSYNC_AT_WRAP, VGA_VSYNC, NULL, "VSYNC began with the first pixel,", "pixels", 0.5, true},
    [VGA_OF_ACTIVE_LINES] =
        {VGA_PORCH, VGA_DE, NULL, "the picture had", "lines", 0.5, false},
    [VGA_OF_HOLES] =
        {VGA_PORCH, VGA_DE, NULL, "within the picture, DE missed", "lines", 0.5, false},
    [VGA_OF_BREAKS] =
        {VGA_PORCH, VGA_DE, NULL, "DE broke a line into", "pulses", 0.5, false},
    [VGA_OF_DE + VGA_LEFT] =
        {VGA_PORCH, VGA_DE, "vga.h-back-porch", "the horizontal back porch was", "pixels", 0.5, true},
    [VGA_OF_DE + VGA_RIGHT] =
        {VGA_PORCH, VGA_DE, "vga.h-front-porch", "the horizontal front porch was", "pixels", 0.5, true},
    [VGA_OF_DE + VGA_TOP] =
        {VGA_PORCH, VGA_DE, "vga.v-back-porch", "the vertical back porch was", "lines", 0.5, false},
    [VGA_OF_DE + VGA_BOTTOM] =
        {VGA_PORCH, VGA_DE, "vga.v-front-porch", "the vertical front porch was", "lines", 0.5, false},
};
/* clang-format on */

static aspect_row row_of(const vga_monitor *monitor, vga_aspect aspect)
{
    aspect_row row = rows[aspect < VGA_OF_COLOUR ? aspect : aspect - VGA_SIDE_COUNT];

    if (aspect == VGA_OF_LINES && monitor->mode.interlaced)
        row.subject = "a field had";
    if (aspect < VGA_OF_COLOUR)
        return row;
    row.rule = monitor->pins[VGA_DE] ? VGA_BLANKING : VGA_PORCH;
    row.measurement = NULL;
    row.pin = VGA_RGB;
    while (row.pin > VGA_R && !monitor->pins[row.pin])
        row.pin--;
    return row;
}

void ew__vga_add_measurements(vga_monitor *monitor)
{
    for (vga_aspect aspect = 0; aspect < VGA_OF_COLOUR; aspect++) {
        const ew_measurement_info info = {rows[aspect].measurement, .unit = rows[aspect].unit};

        if (info.id && monitor->pins[rows[aspect].pin])
            monitor->measurements[aspect] = ew_measurement_new(monitor->sim, &info);
    }
    monitor->frame_rate = ew_measurement_new(
        monitor->sim, &(ew_measurement_info){"vga.frame-rate", "The rate of VSYNC", .unit = "Hz"});
}

void ew__vga_report(vga_monitor *monitor, vga_rule rule, ew_violation violation, const char *what)
{
    monitor->failed |= rule != VGA_PIXEL_CLOCK;
    ew_rule_fail(vga_rule_of(monitor, rule), &violation, "%s", what);
}

void ew__vga_report_silence(vga_monitor *monitor, vga_rule rule, vga_pin pin, ew_span span)
{
    char what[TEXT_SIZE];

    snprintf(what, sizeof what, "%s did not pulse in the last %s",
             ew_chip_get_type(monitor->chip)->pins[pin].name,
             ew_time_format(span.end - span.start).text);
    ew_rule_evaluated(vga_rule_of(monitor, rule), 1);
    ew__vga_report(monitor, rule, (ew_violation){span.end, {monitor->pins[pin]}, .gap = span},
                   what);
}

/* "96 pixels", "1 line", "2.18 lines". */
static ew_quantity_text count_text(double value, const char *unit)
{
    long long hundredths = llround(100 * fabs(value));
    ew_quantity_text count;
    char fraction[8] = "";

    if (hundredths % 100)
        snprintf(fraction, sizeof fraction, hundredths % 10 ? ".%02lld" : ".%lld",
                 hundredths % 10 ? hundredths % 100 : hundredths % 100 / 10);
    snprintf(count.text, sizeof count.text, "%s%lld%s %.*s", value < 0 && hundredths ? "-" : "",
             hundredths / 100, fraction, (int)strlen(unit) - (hundredths == 100), unit);
    return count;
}

static void word_fault(vga_aspect aspect, const aspect_row *row, const vga_fault *fault, char *what)
{
    double off = fault->measured - fault->nominal;
    ew_quantity_text measured = count_text(fault->measured, row->unit);
    ew_quantity_text by = count_text(fabs(off), row->unit);
    bool is_back = (aspect - VGA_OF_DE) % 2 == 0;

    if (aspect == VGA_OF_ALIGNMENT || aspect == VGA_OF_WRAP)
        snprintf(what, TEXT_SIZE, "%s %s %s HSYNC", row->subject, by.text,
                 off < 0 ? "before" : "after");
    else if (aspect >= VGA_OF_DE)
        snprintf(what, TEXT_SIZE, "%s %s, as %s %s %s %s", row->subject, measured.text,
                 aspect < VGA_OF_COLOUR ? "DE" : "the picture", is_back ? "began" : "ended",
                 by.text, is_back == (off > 0) ? "late" : "early");
    else
        snprintf(what, TEXT_SIZE, "%s %s", row->subject, measured.text);
}

static void report_fault(vga_monitor *monitor, vga_aspect aspect, const vga_streak *streak)
{
    const aspect_row row = row_of(monitor, aspect);
    const vga_fault *fault = &streak->last;
    char what[TEXT_SIZE], legal[TEXT_SIZE];
    ew_violation violation = {
        .time = fault->span.end,
        .signals = {monitor->pins[row.pin], row.pin == VGA_HSYNC ? NULL : monitor->pins[VGA_HSYNC]},
        .legal = legal,
        .unit = row.unit,
        .measured = fault->measured,
        .limit = fault->nominal,
        .gap = fault->span.end > fault->span.start ? fault->span : (ew_span){0},
        .position = fault->position,
    };

    word_fault(aspect, &row, fault, what);
    if (streak->length > 2)
        snprintf(what + strlen(what), sizeof what - strlen(what),
                 ", the last of %llu such faults since %s", (unsigned long long)streak->length,
                 ew_time_format(streak->since).text);
    if (aspect == VGA_OF_ALIGNMENT || aspect == VGA_OF_WRAP) {
        violation.effect = "Most analogue monitors take that, and some digital ones do not.";
        snprintf(legal, sizeof legal, "In %s they begin together.", monitor->mode.name);
    } else if (aspect == VGA_OF_PERIOD) {
        snprintf(legal, sizeof legal, "The others last %s.",
                 count_text(fault->nominal, row.unit).text);
    } else {
        snprintf(legal, sizeof legal, "In %s it is %s.", monitor->mode.name,
                 count_text(fault->nominal, row.unit).text);
    }
    ew__vga_report(monitor, row.rule, violation, what);
}

static void end_streak(vga_monitor *monitor, vga_aspect aspect)
{
    vga_streak *streak = &monitor->streaks[aspect];

    if (streak->length > 1)
        report_fault(monitor, aspect, streak);
    streak->length = 0;
}

void ew__vga_end_streaks(vga_monitor *monitor)
{
    for (vga_aspect aspect = 0; aspect < VGA_ASPECT_COUNT; aspect++)
        end_streak(monitor, aspect);
}

/* Frames and their lines count from the start of VSYNC. */
static ew_position position_of(const vga_monitor *monitor, ew_time time)
{
    const vga_beam *beam = &monitor->beam;

    if (beam->frames == 0 || !beam->has_line || time < beam->hsync_start)
        return (ew_position){0};
    return (ew_position){
        .coordinates = {{monitor->mode.interlaced ? "field" : "frame", (int64_t)beam->frames},
                        {"line", beam->line - vga_top_line(beam) + 1}},
        .offset = time - beam->hsync_start,
    };
}

/* An instrument may put a clock's edge on either side of HSYNC's. */
static double error_of(const vga_monitor *monitor, vga_aspect aspect, const aspect_row *row)
{
    if (aspect == VGA_OF_PIXELS && ew_log_get_instrument(monitor->sim).sample_period > 0)
        return 1 / monitor->clocks_per_pixel;
    if (!row->is_timed)
        return 0;
    return monitor->error / (aspect == VGA_OF_VSYNC ? monitor->line : monitor->pixel);
}

bool ew__vga_allows(vga_monitor *monitor, vga_aspect aspect, double measured, double nominal,
                    ew_span span)
{
    const aspect_row row = row_of(monitor, aspect);
    vga_streak *streak = &monitor->streaks[aspect];
    double patience = 1.25 * vga_field_lines(&monitor->mode) * monitor->line;

    /* A picture may be black at its edges, so colour shows only a porch that is too short. */
    const ew_reading reading = {measured,
                                nominal - row.slack,
                                aspect < VGA_OF_COLOUR ? nominal + row.slack : (double)INFINITY,
                                row.unit,
                                error_of(monitor, aspect, &row),
                                span.end};
    bool is_legal = ew_rule_judge(vga_rule_of(monitor, row.rule), &reading) != EW_ILLEGAL;

    ew_measure(monitor->measurements[aspect], round(100 * measured) / 100);
    if (is_legal) {
        if (streak->length > 0 && (double)(int64_t)(span.end - streak->last.span.end) > patience)
            end_streak(monitor, aspect);
        return true;
    }
    streak->last = (vga_fault){measured, nominal, span, position_of(monitor, span.end)};
    if (streak->length++ == 0) {
        streak->since = span.end;
        report_fault(monitor, aspect, streak);
    }
    return false;
}

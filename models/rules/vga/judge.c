/* Follows the beam, and holds each line and frame to the mode in its own pixels and lines. */
#include "models/rules/vga/monitor.h"

#include <edgewise/number.h>
#include <edgewise/sim.h>
#include <math.h>
#include <stdio.h>

/* By when a pulse is overdue. */
enum { SPARE_LINES = 3 };

/* The registers between a counter and its pins. */
enum { WRAP_PIXELS = 3 };

static double pixels_in(const vga_monitor *monitor, ew_span span)
{
    return span.end > span.start ? (double)(span.end - span.start) / monitor->pixel : 0;
}

static bool allows_pixels(vga_monitor *monitor, vga_aspect aspect, ew_span span, double nominal)
{
    return ew__vga_allows(monitor, aspect, pixels_in(monitor, span), nominal, span);
}

/* The picture. A front porch that is off only because the whole picture is gets no report. */

static void judge_sides(vga_monitor *monitor, const vga_extent *extent, vga_aspect first,
                        ew_time end)
{
    const ew_vga_axis *across = &monitor->mode.horizontal;
    ew_time last = extent->on ? end : extent->last;
    ew_span back_porch = {monitor->beam.hsync_end, extent->first};
    bool is_moved = !allows_pixels(monitor, first + VGA_LEFT, back_porch, across->back_porch) &&
                    fabs(pixels_in(monitor, (ew_span){extent->first, last}) - across->active) < 0.5;

    if (!is_moved)
        allows_pixels(monitor, first + VGA_RIGHT, (ew_span){last, end}, across->front_porch);
    if (first == VGA_OF_DE && extent->starts > 1)
        ew__vga_allows(monitor, VGA_OF_BREAKS, extent->starts, 1, (ew_span){extent->first, last});
}

static void end_line_of(vga_monitor *monitor, vga_extent *extent, vga_aspect first, ew_time end)
{
    const vga_beam *beam = &monitor->beam;
    const ew_vga_axis *down = &monitor->mode.vertical;

    if (extent->starts > 0 && beam->has_line) {
        judge_sides(monitor, extent, first, end);
        if (first == VGA_OF_DE && extent->lines > 0 && beam->line > extent->last_line + 1)
            ew__vga_allows(monitor, VGA_OF_HOLES, (double)(beam->line - extent->last_line - 1), 0,
                           (ew_span){beam->hsync_start, extent->first});
        if (extent->lines++ == 0 && beam->frames > 0)
            extent->top_failed = !ew__vga_allows(
                monitor, first + VGA_TOP, (double)(beam->line - vga_top_line(beam) - down->sync),
                down->back_porch, (ew_span){beam->vsync_start, extent->first});
        extent->last_line = beam->line;
        extent->ever = true;
    }
    extent->starts = extent->on;
    extent->first = end;
}

static void end_frame_of(vga_monitor *monitor, vga_extent *extent, vga_aspect first, ew_time end,
                         int64_t half)
{
    const ew_vga_axis *down = &monitor->mode.vertical;
    int64_t front_porch = half / 2 - extent->last_line - 1;
    bool passed = !extent->top_failed;

    if (extent->lines > 0 && (passed || extent->lines != down->active))
        passed &= ew__vga_allows(monitor, first + VGA_BOTTOM, (double)front_porch,
                                 down->front_porch, (ew_span){extent->last, end});
    if (first == VGA_OF_DE && passed && monitor->beam.frames > 0)
        ew__vga_allows(monitor, VGA_OF_ACTIVE_LINES, (double)extent->lines, down->active,
                       (ew_span){monitor->beam.vsync_start, end});
    extent->lines = 0;
    extent->top_failed = false;
}

static void switch_extent(vga_extent *extent, bool on, ew_time time)
{
    if (on && !extent->on && extent->starts++ == 0)
        extent->first = time;
    if (!on && extent->on)
        extent->last = time;
    extent->on = on;
}

/* Sync. */

/* Returns the lines that have gone by, as HSYNC may have missed some or have a glitch. */
static int64_t judge_line(vga_monitor *monitor, const vga_event *event)
{
    const vga_beam *beam = &monitor->beam;
    ew_span line = {beam->hsync_start, event->time};

    if (!allows_pixels(monitor, VGA_OF_PERIOD, line, monitor->line / monitor->pixel))
        return llround((double)(line.end - line.start) / monitor->line);
    monitor->steady_time += line.end - line.start;
    monitor->steady_lines++;
    if (monitor->clocks_per_pixel > 0)
        ew__vga_allows(monitor, VGA_OF_PIXELS,
                       (event->clocks - beam->clocks) / monitor->clocks_per_pixel,
                       vga_total(&monitor->mode.horizontal), line);
    return 1;
}

static void start_line(vga_monitor *monitor, const vga_event *event)
{
    vga_beam *beam = &monitor->beam;
    int64_t lines = beam->has_line ? judge_line(monitor, event) : 1;

    end_line_of(monitor, &monitor->enabled, VGA_OF_DE, event->time);
    end_line_of(monitor, &monitor->lit, VGA_OF_COLOUR, event->time);
    ew__vga_end_row(monitor);
    beam->line += lines;
    beam->hsync_start = event->time;
    beam->clocks = event->clocks;
    beam->has_line = true;
}

/* A VSYNC in the very middle of a progressive line must not dither between two. */
int64_t ew__vga_nearest_half(const vga_monitor *monitor, double offset)
{
    double lines = offset / monitor->line;

    return monitor->mode.interlaced ? llround(2 * lines) : 2 * (int64_t)floor(lines + 0.45);
}

/* Most designs move VSYNC as their counter of pixels wraps round, and analogue monitors have always
 * taken that, so it has a milder rule of its own. */
static void judge_alignment(vga_monitor *monitor, ew_time time, double late)
{
    const ew_vga_axis *across = &monitor->mode.horizontal;
    ew_span span = {late > 0 ? time - (ew_time)late : time,
                    late > 0 ? time : time + (ew_time)-late};
    double pixels = late / monitor->pixel;
    bool at_wrap = pixels > across->sync && fabs(pixels - across->sync - across->back_porch) <=
                                                WRAP_PIXELS + monitor->error / monitor->pixel;

    ew__vga_allows(monitor, at_wrap ? VGA_OF_WRAP : VGA_OF_ALIGNMENT, pixels, 0, span);
    if (at_wrap)
        ew_rule_skip(vga_rule_of(monitor, VGA_SYNC_ALIGNMENT), "see vga.vsync-at-wrap");
    else
        ew_rule_evaluated(vga_rule_of(monitor, VGA_VSYNC_AT_WRAP), 1);
}

static void start_frame(vga_monitor *monitor, ew_time time)
{
    vga_beam *beam = &monitor->beam;
    double offset = (double)(int64_t)(time - beam->hsync_start);
    int64_t into_line = ew__vga_nearest_half(monitor, offset);
    int64_t half = 2 * beam->line + into_line;
    double late = offset - (double)into_line * monitor->line / 2;

    if (beam->frames > 0) {
        ew_measure(monitor->frame_rate, 1 / ew_time_seconds(time - beam->vsync_start));
        ew__vga_allows(monitor, VGA_OF_LINES, (double)(half - beam->vsync_half) / 2,
                       vga_field_lines(&monitor->mode), (ew_span){beam->vsync_start, time});
    }
    if (beam->has_line && offset < SPARE_LINES * monitor->line)
        judge_alignment(monitor, time, late);
    if (monitor->pins[VGA_DE])
        end_frame_of(monitor, &monitor->enabled, VGA_OF_DE, time, half);
    end_frame_of(monitor, &monitor->lit, VGA_OF_COLOUR, time, half);
    beam->frames++;
    beam->vsync_start = time;
    beam->vsync_half = half;
    beam->has_top = true;
}

static void take_sync(vga_monitor *monitor, const vga_event *event)
{
    vga_beam *beam = &monitor->beam;
    bool starts = event->value == monitor->active[event->pin];

    if (starts && event->pin == VGA_HSYNC) {
        start_line(monitor, event);
    } else if (starts) {
        start_frame(monitor, event->time);
    } else if (event->pin == VGA_HSYNC && beam->has_line) {
        beam->hsync_end = event->time;
        allows_pixels(monitor, VGA_OF_HSYNC, (ew_span){beam->hsync_start, event->time},
                      monitor->mode.horizontal.sync);
    } else if (event->pin == VGA_VSYNC && beam->frames > 0) {
        ew__vga_allows(monitor, VGA_OF_VSYNC,
                       (double)(event->time - beam->vsync_start) / monitor->line,
                       monitor->mode.vertical.sync, (ew_span){beam->vsync_start, event->time});
    }
}

void ew__vga_judge(vga_monitor *monitor, const vga_event *event)
{
    ew__vga_paint(monitor, event->time);
    if (event->pin == VGA_RGB) {
        monitor->screen.colour = event->value;
        switch_extent(&monitor->lit, event->value != 0, event->time);
    } else if (event->pin == VGA_DE) {
        switch_extent(&monitor->enabled, event->value == EW_1, event->time);
    } else if (event->is_edge) {
        take_sync(monitor, event);
    }
}

/* The end. */

static bool judge_rate(vga_monitor *monitor, vga_rule rule, const char *subject, double hertz,
                       double nominal)
{
    size_t figure = rule == VGA_LINE_RATE ? VGA_RATE_TOLERANCE : VGA_CLOCK_TOLERANCE;
    double per_cent = ew_chip_value(monitor->chip, figure);
    const ew_reading rate = {hertz, nominal * (1 - per_cent / 100), nominal * (1 + per_cent / 100),
                             "Hz", .error = hertz * monitor->error / (double)monitor->steady_time};
    char what[160], legal[160];

    if (ew_rule_judge(vga_rule_of(monitor, rule), &rate) != EW_ILLEGAL)
        return true;
    snprintf(what, sizeof what, "%s was %s, which is %s %% too %s", subject,
             ew_quantity_format(round(hertz), "Hz").text,
             ew_quantity_format(round(1e4 * fabs(hertz / nominal - 1)) / 100, "").text,
             hertz < nominal ? "low" : "high");
    snprintf(legal, sizeof legal, "In %s it is %s ± %s %%.", monitor->mode.name,
             ew_quantity_format(round(nominal), "Hz").text, ew_quantity_format(per_cent, "").text);
    ew__vga_report(
        monitor, rule,
        (ew_violation){.signals = {monitor->pins[VGA_HSYNC]},
                       .effect = rule == VGA_PIXEL_CLOCK ? "Most monitors take that." : NULL,
                       .legal = legal,
                       .unit = rate.unit,
                       .measured = hertz,
                       .limit = hertz < nominal ? rate.least : rate.most},
        what);
    return false;
}

static double measure_rate(vga_monitor *monitor, vga_rule rule, const char *summary, double hertz)
{
    const ew_measurement_info info = {ew_rule_get_info(vga_rule_of(monitor, rule))->id, summary,
                                      .unit = "Hz"};

    ew_measure(ew_measurement_new(monitor->sim, &info), hertz);
    return hertz;
}

static void judge_rates(vga_monitor *monitor)
{
    const ew_vga_mode *mode = &monitor->mode;
    double lines = (double)monitor->steady_lines / ew_time_seconds(monitor->steady_time);
    double pixels = lines * monitor->line / monitor->pixel;

    measure_rate(monitor, VGA_LINE_RATE, "The mean line rate", lines);
    measure_rate(monitor, VGA_PIXEL_CLOCK, "The pixel clock, from PCLK or the line rate", pixels);
    if (judge_rate(monitor, VGA_LINE_RATE, "the line rate", lines,
                   (double)EW_SEC / vga_line_of(mode)))
        judge_rate(monitor, VGA_PIXEL_CLOCK, "the pixel clock", pixels, mode->kilohertz * 1000);
    else
        ew_rule_skip(vga_rule_of(monitor, VGA_PIXEL_CLOCK), "the line rate is wrong");
}

static void judge_silence(vga_monitor *monitor, ew_time now)
{
    const vga_beam *beam = &monitor->beam;
    const vga_extent *enabled = &monitor->enabled;
    double field = vga_field_lines(&monitor->mode);
    double blanking = field - monitor->mode.vertical.active;
    int64_t since_vsync = beam->line - (beam->frames > 0 ? vga_top_line(beam) : 0);

    if ((double)(now - beam->hsync_start) > SPARE_LINES * monitor->line)
        ew__vga_report_silence(monitor, VGA_LINE_PERIOD, VGA_HSYNC,
                               (ew_span){beam->hsync_start, now});
    if (monitor->pins[VGA_VSYNC] && (double)since_vsync > field + SPARE_LINES)
        ew__vga_report_silence(monitor, VGA_LINES_PER_FRAME, VGA_VSYNC,
                               (ew_span){beam->vsync_start, now});
    if (monitor->pins[VGA_DE] && (double)(beam->line - enabled->last_line) > blanking + SPARE_LINES)
        ew__vga_report_silence(monitor, VGA_PORCH, VGA_DE, (ew_span){enabled->last, now});
}

static void explain_if_unjudged(vga_monitor *monitor, vga_rule rule, const char *reason)
{
    if (ew_rule_get_tally(vga_rule_of(monitor, rule)).evaluations == 0)
        ew_rule_skip(vga_rule_of(monitor, rule), "%s", reason);
}

static void name_mode(const vga_monitor *monitor)
{
    const ew_vga_mode *mode = &monitor->mode;
    char dmt[32] = "", vic[32] = "";

    if (mode->dmt)
        snprintf(dmt, sizeof dmt, ", VESA DMT 0x%02x", mode->dmt);
    if (mode->vic)
        snprintf(vic, sizeof vic, ", CTA VIC %u", mode->vic);
    ew_log_remark(monitor->sim,
                  "The %smode is %s%s%s, which was assumed from the signal; --set vga.mode= gives "
                  "another, or a modeline.",
                  monitor->failed || monitor->beam.frames < 2 ? "nearest " : "", mode->name, dmt,
                  vic);
}

void ew__vga_judge_end(vga_monitor *monitor)
{
    const char *no_picture = monitor->pins[VGA_DE] ? "no line of picture was seen"
                                                   : "the picture is black, and there is no DE";

    ew__vga_end_streaks(monitor);
    judge_silence(monitor, ew_now(monitor->sim));
    if (monitor->steady_lines > 0)
        judge_rates(monitor);
    explain_if_unjudged(monitor, VGA_LINES_PER_FRAME, "no whole frame was seen");
    explain_if_unjudged(monitor, VGA_VSYNC_WIDTH, "no whole pulse of VSYNC was seen");
    explain_if_unjudged(monitor, VGA_SYNC_ALIGNMENT, "no whole pulse of VSYNC was seen");
    explain_if_unjudged(monitor, VGA_VSYNC_AT_WRAP, "no whole pulse of VSYNC was seen");
    explain_if_unjudged(monitor, VGA_PORCH, no_picture);
    explain_if_unjudged(monitor, VGA_BLANKING, "the picture is black");
    if (!monitor->mode_given)
        name_mode(monitor);
}

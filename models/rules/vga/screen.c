/* Draws what a monitor would show: the colour in the middle of each of the mode's pixels. */
#include "models/rules/vga/monitor.h"

#include <edgewise/sim.h>
#include <math.h>

static size_t size_of(const ew_picture *picture)
{
    return 3 * picture->width * picture->height;
}

void ew__vga_open_screen(vga_monitor *monitor)
{
    const ew_vga_mode *mode = &monitor->mode;
    vga_screen *screen = &monitor->screen;

    if (!screen->picture)
        return;
    *screen->picture = (ew_picture){"Monitor", mode->horizontal.active,
                                    .height = (size_t)mode->vertical.active << mode->interlaced};
    screen->drawn = ew_alloc(monitor->sim, size_of(screen->picture));
    screen->shown = ew_alloc(monitor->sim, size_of(screen->picture));
    if (!screen->drawn || !screen->shown)
        screen->picture = NULL;
}

/* Of the picture, or negative above it. A field whose VSYNC is in mid-line has the odd rows. */
static int64_t present_row(const vga_monitor *monitor)
{
    const vga_beam *beam = &monitor->beam;
    const ew_vga_axis *down = &monitor->mode.vertical;
    int64_t row = beam->line - vga_top_line(beam) - down->sync - down->back_porch;

    if (!beam->has_top)
        return -1;
    return monitor->mode.interlaced ? 2 * row + (beam->vsync_half % 2 != 0) : row;
}

/* The first pixel whose middle is at or after a time. */
static size_t column_at(const vga_monitor *monitor, ew_time time)
{
    const ew_vga_axis *across = &monitor->mode.horizontal;
    double pixels = (double)(int64_t)(time - monitor->beam.hsync_start) / monitor->pixel;

    return (size_t)fmin(fmax(ceil(pixels - across->sync - across->back_porch - 0.5), 0),
                        across->active);
}

void ew__vga_paint(vga_monitor *monitor, ew_time until)
{
    vga_screen *screen = &monitor->screen;
    ew_time from = screen->painted;

    if (!screen->picture)
        return;
    screen->painted = until;

    int64_t row = present_row(monitor);
    if (row < 0 || (uint64_t)row >= screen->picture->height)
        return;

    uint32_t colour = monitor->pins[VGA_DE] && !monitor->enabled.on ? 0 : screen->colour;
    const uint8_t bytes[] = {(uint8_t)(colour >> 16), (uint8_t)(colour >> 8), (uint8_t)colour};
    uint8_t *pixels = screen->drawn + 3 * (size_t)row * screen->picture->width;
    for (size_t x = column_at(monitor, from), end = column_at(monitor, until); x < end; x++)
        memcpy(pixels + 3 * x, bytes, sizeof bytes);
}

void ew__vga_end_row(vga_monitor *monitor)
{
    vga_screen *screen = &monitor->screen;

    if (!screen->picture)
        return;

    int64_t row = present_row(monitor);
    screen->from_top |= row == 0;
    if (screen->from_top && (uint64_t)(row + 1) == screen->picture->height) {
        memcpy(screen->shown, screen->drawn, size_of(screen->picture));
        screen->has_frame = true;
    }
}

void ew__vga_show(vga_monitor *monitor)
{
    vga_screen *screen = &monitor->screen;

    if (!screen->picture || !monitor->beam.has_top)
        return;
    ew__vga_paint(monitor, ew_now(monitor->sim));

    const uint8_t *colours = screen->has_frame ? screen->shown : screen->drawn;
    uint8_t *greys = screen->has_frame ? screen->drawn : screen->shown;

    /* The weights of ITU-R BT.601. */
    for (size_t i = 0; 3 * i < size_of(screen->picture); i++)
        greys[i] = (uint8_t)((299 * colours[3 * i] + 587 * colours[3 * i + 1] +
                              114 * colours[3 * i + 2] + 500) /
                             1000);
    screen->picture->pixels = greys;
    screen->picture->colours = colours;
}

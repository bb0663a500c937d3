/* Turns the pins of `vga` into events, and keeps them until the mode is known. */
#include "models/rules/vga/monitor.h"

#include <edgewise/gap.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>
#include <math.h>

/* The survey waits for a whole frame after VSYNC's first edge, which may be the end of a reset. It
 * does not wait for more lines than two of the longest frames have, or more than 64 MB. */
enum {
    ENOUGH_VSYNC_EDGES = 4,
    ENOUGH_HSYNC_EDGES = 128,
    MOST_HSYNC_EDGES = 4 * 2400,
    MOST_WAITING = 1 << 22
};

/* VESA's white; and, assumed, what noise leaves of black. */
static const double white_volts = 0.7, black_volts = 0.05;

typedef struct watcher {
    vga_monitor monitor;
    ew_logic levels[VGA_PCLK]; /* of the pins before it, when each last was 0 or 1 */
    uint64_t edges[VGA_PCLK];
    uint32_t colour;
    struct watcher *fresh; /* as it was at the start */
} watcher;

/* From 0 to 255, and 0 only for black. */
static uint32_t scale(uint64_t value, unsigned bits)
{
    uint64_t most = UINT64_MAX >> (64 - bits);

    return (uint32_t)ceil(255 * ((double)(value & most) / (double)most));
}

static uint32_t brightness(ew_signal *signal)
{
    if (!signal)
        return 0;
    if (ew_signal_get_kind(signal) == EW_INT)
        return scale(ew_read_int(signal), ew_signal_width(signal));
    if (ew_signal_get_kind(signal) == EW_BIT)
        return ew_is_high(signal) ? 255 : 0;

    double volts = ew_read_real(signal);
    return volts > black_volts ? (uint32_t)lround(255 * fmin(volts / white_volts, 1)) : 0;
}

static uint32_t unpack(ew_signal *signal)
{
    unsigned width = ew_signal_get_kind(signal) == EW_INT ? ew_signal_width(signal) : 1;

    if (width % 3 != 0 && width != 8 && width != 16 && width != 32)
        return brightness(signal) * 0x010101;

    uint64_t value = ew_read_int(signal);
    unsigned blue = width == 32 ? 8 : width / 3;
    unsigned green = width == 8 || width == 16 ? blue + 1 : blue;
    unsigned red = width == 8 ? green : blue;
    return scale(value >> (green + blue), red) << 16 | scale(value >> blue, green) << 8 |
           scale(value, blue);
}

static uint32_t read_colour(ew_signal *const *pins)
{
    if (pins[VGA_RGB])
        return unpack(pins[VGA_RGB]);
    return brightness(pins[VGA_R]) << 16 | brightness(pins[VGA_G]) << 8 | brightness(pins[VGA_B]);
}

static void end_survey(vga_monitor *monitor)
{
    ew__vga_survey(monitor);
    for (size_t i = 0; i < monitor->waiting_count && monitor->state == VGA_JUDGING; i++)
        ew__vga_judge(monitor, &monitor->waiting[i]);
    ew_free(monitor->sim, monitor->waiting);
    monitor->waiting = NULL;
}

static bool has_seen_enough(const watcher *watch)
{
    bool has_frame =
        watch->edges[VGA_VSYNC] >= ENOUGH_VSYNC_EDGES || !watch->monitor.pins[VGA_VSYNC];

    return watch->edges[VGA_HSYNC] >= (has_frame ? ENOUGH_HSYNC_EDGES : MOST_HSYNC_EDGES) ||
           watch->monitor.waiting_count == MOST_WAITING;
}

static void pass_on(watcher *watch, vga_pin pin, uint32_t value, bool is_edge)
{
    vga_monitor *monitor = &watch->monitor;
    ew_signal *clock = pin == VGA_HSYNC ? monitor->pins[VGA_PCLK] : NULL;
    const vga_event event = {ew_now(monitor->sim), clock ? (uint32_t)ew_edges(clock, EW_RISE) : 0,
                             value & 0xffffff, pin & 0xf, is_edge};

    if (monitor->state == VGA_JUDGING) {
        ew__vga_judge(monitor, &event);
    } else if (monitor->state == VGA_SURVEYING &&
               ew_reserve(monitor->sim, (void *)&monitor->waiting, &monitor->waiting_capacity,
                          monitor->waiting_count + 1, sizeof event)) {
        monitor->waiting[monitor->waiting_count++] = event;
        if (has_seen_enough(watch))
            end_survey(monitor);
    }
}

static void finish(void *data)
{
    vga_monitor *monitor = data;

    if (monitor->state == VGA_SURVEYING)
        end_survey(monitor);
    if (monitor->state != VGA_JUDGING)
        return;
    ew__vga_judge_end(monitor);
    ew__vga_show(monitor);
}

/* What follows a gap in the recording is judged as another capture would be. */
static void begin_gap(watcher *watch)
{
    const vga_screen *screen = &watch->monitor.screen;

    if (watch->edges[VGA_HSYNC])
        finish(&watch->monitor);
    if (screen->has_frame) {
        watch->fresh->monitor.screen.picture = NULL; /* that frame stays the picture */
    } else if (screen->picture) {
        *screen->picture = (ew_picture){0};
        ew_free(watch->monitor.sim, screen->drawn);
        ew_free(watch->monitor.sim, screen->shown);
    }
    *watch = *watch->fresh;
}

static void watch_pins(ew_process *self, void *data)
{
    watcher *watch = data;
    const vga_monitor *monitor = &watch->monitor;

    (void)self;
    if (ew_now(monitor->sim) < ew_last_gap(monitor->sim).end) {
        begin_gap(watch);
        return;
    }
    for (vga_pin pin = VGA_HSYNC; pin < VGA_PCLK; pin++) {
        ew_logic was = watch->levels[pin];
        ew_logic level = monitor->pins[pin] ? ew_read(monitor->pins[pin]) : EW_X;

        if (level > EW_1 || level == was)
            continue;
        watch->levels[pin] = level;
        watch->edges[pin] += was <= EW_1;
        pass_on(watch, pin, level, was <= EW_1);
    }

    /* Without a picture, all that matters is whether it is black. */
    uint32_t colour = monitor->has_colour ? read_colour(monitor->pins) : 0;
    if (!monitor->screen.picture)
        colour = colour != 0;
    if (colour != watch->colour)
        pass_on(watch, VGA_RGB, watch->colour = colour, true);
}

static bool say_what_is_missing(ew_chip *chip, const vga_monitor *monitor)
{
    for (size_t rule = 0; rule < VGA_RULE_COUNT; rule++)
        ew_chip_needs(chip, rule, VGA_HSYNC);
    ew_chip_needs(chip, VGA_PIXELS_PER_LINE, VGA_PCLK);
    ew_chip_needs(chip, VGA_LINES_PER_FRAME, VGA_VSYNC);
    ew_chip_needs(chip, VGA_VSYNC_WIDTH, VGA_VSYNC);
    ew_chip_needs(chip, VGA_POLARITY, VGA_VSYNC);
    ew_chip_needs(chip, VGA_SYNC_ALIGNMENT, VGA_VSYNC);
    if (!monitor->pins[VGA_DE] && !monitor->has_colour)
        ew_rule_skip(vga_rule_of(monitor, VGA_PORCH), "there is no signal for DE or colour");
    if (!monitor->pins[VGA_DE] || !monitor->has_colour)
        ew_rule_skip(vga_rule_of(monitor, VGA_BLANKING), "it needs both DE and colour");
    ew_chip_needs(chip, VGA_PORCH, VGA_VSYNC);
    return monitor->pins[VGA_HSYNC];
}

void ew__vga_watch(ew_chip *chip, ew_signal *const *pins)
{
    ew_sim *sim = ew_chip_sim(chip);
    watcher *watch = ew_alloc(sim, 2 * sizeof *watch);
    const char *mode = ew_chip_text(chip, VGA_MODE);
    ew_error error;

    if (!watch)
        return;

    vga_monitor *monitor = &watch->monitor;
    *monitor = (vga_monitor){chip, sim, pins, .mode_given = mode != NULL};
    monitor->has_colour = pins[VGA_R] || pins[VGA_G] || pins[VGA_B] || pins[VGA_RGB];
    monitor->screen.picture = monitor->has_colour ? ew_chip_data(chip) : NULL;
    if (mode && ew_vga_mode_parse(mode, &monitor->mode, &error) != EW_OK)
        ew_sim_fail(sim, error.status, "vga.mode: %s", error.message);
    if (!say_what_is_missing(chip, monitor))
        return;

    const ew_process_options options = {.postponed = true};
    ew_process *process = ew_process_new(ew_chip_module(chip), "pins", watch_pins, watch, &options);
    for (vga_pin pin = VGA_HSYNC; pin < VGA_PIN_COUNT; pin++) {
        if (pin < VGA_PCLK)
            watch->levels[pin] = EW_X;
        if (pins[pin] && pin != VGA_PCLK)
            ew_sensitive(process, pins[pin], EW_CHANGE);
    }
    ew_sensitive_event(process, ew_gap_event(sim));
    ew_on_finish(sim, finish, monitor);
    watch->fresh = watch + 1;
    *watch->fresh = *watch;
}

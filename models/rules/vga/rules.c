/* The rule set `vga`: its pins, settings and rules. */
#include "models/rules/vga/monitor.h"

#define COLOUR(name, description)                                                                  \
    {                                                                                              \
        0, name, EW_IN, description, .flags = EW_PIN_MAY_FLOAT | EW_PIN_VOLTS | EW_PIN_BUS         \
    }

static const ew_pin pins[VGA_PIN_COUNT] = {
    [VGA_HSYNC] = {0, "HSYNC", EW_IN, "Line sync", .flags = EW_PIN_MAY_FLOAT},
    [VGA_VSYNC] = {0, "VSYNC", EW_IN, "Frame sync", .flags = EW_PIN_MAY_FLOAT},
    [VGA_DE] = {0, "DE", EW_IN, "High in the picture; optional", .flags = EW_PIN_MAY_FLOAT},
    [VGA_PCLK] = {0, "PCLK", EW_IN, "The pixel clock, or a multiple of it; optional",
                  .flags = EW_PIN_MAY_FLOAT},
    [VGA_R] = COLOUR("R", "Red: a bit, a bus, or volts up to 0.7; optional"),
    [VGA_G] = COLOUR("G", "Green, likewise"),
    [VGA_B] = COLOUR("B", "Blue, likewise"),
    [VGA_RGB] = COLOUR("RGB", "All three, red highest: equal parts, 3-3-2 or 5-6-5; or else grey"),
};

static const ew_figure figures[] = {
    [VGA_MODE] = {"mode", EW_TEXT, .origin = EW_DERIVED,
                  .note = "a name, such as 640x480@60, or a modeline; by default the nearest"},
    [VGA_CLOCK_TOLERANCE] =
        {"clock-tolerance", "%", {0.5}, EW_STANDARD, "how far the pixel clock may be off", 0, 50},
    [VGA_RATE_TOLERANCE] = {"rate-tolerance",
                            "%",
                            {2},
                            EW_DERIVED,
                            "how far the line rate may be off, and a monitor still know the mode",
                            0,
                            50},
};

#define STANDARD(id, summary, severity)                                                            \
    {                                                                                              \
        "vga." id, summary, severity, EW_STANDARD, "VESA DMT, CTA-861"                             \
    }

static const ew_rule_info rules[VGA_RULE_COUNT] = {
    [VGA_PIXEL_CLOCK] =
        STANDARD("pixel-clock", "The pixel clock is the mode's ± 0.5 %", EW_WARNING),
    [VGA_LINE_RATE] = {"vga.line-rate", "The line rate is the mode's ± 2 %", EW_ERROR, EW_DERIVED,
                       "Edgewise's own tolerance"},
    [VGA_LINE_PERIOD] = STANDARD("line-period", "Each line lasts as long as the others", EW_ERROR),
    [VGA_PIXELS_PER_LINE] = STANDARD("pixels-per-line", "A line has the mode's pixels", EW_ERROR),
    [VGA_LINES_PER_FRAME] = STANDARD("lines-per-frame", "A frame has the mode's lines", EW_ERROR),
    [VGA_HSYNC_WIDTH] = STANDARD("hsync-width", "HSYNC lasts the mode's pixels", EW_ERROR),
    [VGA_VSYNC_WIDTH] = STANDARD("vsync-width", "VSYNC lasts the mode's lines", EW_ERROR),
    [VGA_POLARITY] = STANDARD("polarity", "Each sync has the mode's polarity", EW_ERROR),
    [VGA_SYNC_ALIGNMENT] = STANDARD("sync-alignment", "VSYNC begins as HSYNC does", EW_ERROR),
    [VGA_VSYNC_AT_WRAP] = STANDARD(
        "vsync-at-wrap", "VSYNC does not wait for the first pixel of its line", EW_WARNING),
    [VGA_PORCH] = STANDARD("porch", "DE, or else colour, keeps the mode's four porches", EW_ERROR),
    [VGA_BLANKING] = STANDARD("blanking", "Beside DE, colour is black in the porches", EW_WARNING),
};

const ew_chip_type *ew_vga_rules(void)
{
    static const ew_chip_type type = {
        .name = "vga",
        .description = "Rules for VESA's and CTA's video modes, or a modeline",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .rules = rules,
        .rule_count = EW_COUNT(rules),
        .monitor = ew__vga_watch,
    };

    return &type;
}

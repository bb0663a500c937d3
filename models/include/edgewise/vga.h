/* The video modes of monitors, and the rule set `vga` that holds a signal to one. */
#ifndef EDGEWISE_VGA_H
#define EDGEWISE_VGA_H

#include <edgewise/chip.h>

EW_BEGIN_DECLS

/* A line in pixels, or a field in lines. A border counts as part of its porch. */
typedef struct ew_vga_axis {
    unsigned active, front_porch, sync, back_porch;
    char polarity; /* of sync: '+', '-', or 0 for either */
} ew_vga_axis;

typedef struct ew_vga_mode {
    const char *name; /* "640x480@60", "1920x1080i@50"; "rb" ends one of reduced blanking */
    double kilohertz; /* the pixel clock */
    ew_vga_axis horizontal, vertical;
    bool interlaced;   /* a field then has half a line more than its parts */
    unsigned dmt, vic; /* its numbers in VESA DMT and CTA-861; 0 for none */
} ew_vga_mode;

/* In a fixed order, and NULL past the last. */
const ew_vga_mode *ew_vga_mode_at(size_t index);

/* Reads a mode's name, or an X11 modeline with or without its keyword and name:
 * "25.175 640 656 752 800 480 490 492 525 -hsync -vsync". */
ew_status ew_vga_mode_parse(const char *text, ew_vga_mode *mode, ew_error *error);

/* It takes HSYNC and VSYNC of either polarity, and DE, PCLK and colours if they are there. If the
 * `data` of its options is an ew_picture, that shows the last whole frame after ew_finish(). */
const ew_chip_type *ew_vga_rules(void);

EW_END_DECLS
#endif

/* NTSC and PAL as CCIR Report 624-4 (1990) gives them: rates, limits and what each line holds.
 *
 * Frames, fields and lines count from 1. Half lines count from 0 at the start of line 1, so line
 * L has halves 2(L - 1) and 2(L - 1) + 1, and a frame has twice as many as it has lines. Field 2
 * begins with half number `lines`. 0H is the falling edge of line sync. */
#ifndef EDGEWISE_TV_H
#define EDGEWISE_TV_H

#include <edgewise/chip.h>
#include <edgewise/slicer.h>

EW_BEGIN_DECLS

typedef struct ew_tv_limit {
    ew_time least, nominal, most;
} ew_tv_limit;

/* Only the library makes these, so two are the same standard if their addresses are equal. */
typedef struct ew_tv {
    const char *name;   /* "ntsc" or "pal", as in settings */
    const char *title;  /* "NTSC" or "PAL", for messages */
    const char *source; /* where every figure below comes from */

    unsigned lines;         /* in a frame */
    unsigned colour_fields; /* in a colour frame */
    ew_frequency line_rate;
    ew_frequency subcarrier;
    double colour_rate_ppm, monochrome_rate_ppm; /* how far the line rate may be off */

    ew_tv_limit blanking;     /* of a line */
    ew_tv_limit front_porch;  /* from the start of blanking to 0H */
    ew_tv_limit sync;         /* line sync, and the serration between broad pulses */
    ew_tv_limit equalising;   /* an equalising pulse */
    ew_tv_limit burst_start;  /* from 0H */
    ew_tv_limit burst_length; /* its 8 to 10 or 9 to 11 cycles of subcarrier */

    ew_time_unit units[4]; /* line, field and frame, for ew_time_parse() */
} ew_tv;

const ew_tv *ew_tv_ntsc(void);
const ew_tv *ew_tv_pal(void);
const ew_tv *ew_tv_of(ew_standard standard);

/* The rule set `ntsc` or `pal`, for ew_board_add() or ew_chip_new(). It takes CSYNC, or HSYNC and
 * VSYNC, and CBLK and BF if they are there. While a pin ARMED has not yet been high, it waits. */
const ew_chip_type *ew_tv_rules(ew_standard standard);

/* The rule set `240p` or `288p`, for signals that are progressive on purpose. It takes CSYNC, or
 * HSYNC and VSYNC, and allows what receivers do. */
const ew_chip_type *ew_tv_progressive_rules(ew_standard standard);

/* For a probe of composite video, either way up: it gives the sync alone. It is also the default
 * slicer, which claims only a signal whose pulses keep a standard's time. */
const ew_slicer *ew_tv_slicer(void);

typedef enum ew_tv_pulse {
    EW_TV_NO_PULSE,
    EW_TV_LINE_SYNC,
    EW_TV_EQUALISING,
    EW_TV_BROAD
} ew_tv_pulse;

/* The sync pulse that begins a half line. Here and below, `half` wraps at the end of a frame. */
ew_tv_pulse ew_tv_pulse_in(const ew_tv *tv, uint64_t half);

/* Whether field blanking covers a half line. */
bool ew_tv_is_blanked(const ew_tv *tv, uint64_t half);

/* Whether a line carries the colour burst. PAL's pattern takes two frames: odd ones hold fields 1
 * and 2 of it, and even ones fields 3 and 4. */
bool ew_tv_has_burst(const ew_tv *tv, uint64_t frame, unsigned line);

/* Makes the log give each time as a frame, a field and a line. A line begins where `hd` rises.
 * A rise of `vd` says where each field begins, so the count starts with the first of those and
 * follows a generator that is reset. If `vd` is NULL, the first line is line 1. */
ew_status ew_tv_locate(ew_module *module, const ew_tv *tv, ew_signal *hd, ew_signal *vd);

EW_END_DECLS
#endif

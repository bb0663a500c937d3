/* Generic companions for the chips. They work as such parts do, and stand for no real product. */
#ifndef EDGEWISE_PARTS_H
#define EDGEWISE_PARTS_H

#include <edgewise/module.h>
#include <edgewise/tv.h>

EW_BEGIN_DECLS

/* Parts for ew_board_add(). `edgewise describe NAME` gives each one's pins and figures. */
const ew_chip_type *ew_oscillator(void);
const ew_chip_type *ew_vco(void);
const ew_chip_type *ew_loop_filter(void);
const ew_chip_type *ew_delay_line(void);

/* "pll": says when a line-rate loop has locked, and has the rules and measurements for that. */
const ew_chip_type *ew_lock_detector(void);

/* Makes a vertical reset from an outside generator's HD and VD. */
const ew_chip_type *ew_field_aligner(void);

/* A three-state phase-frequency comparator. `out` is high from a rise of `raise` to the next rise
 * of `lower`, low from a rise of `lower` to the next rise of `raise`, and otherwise Z. So the
 * input that leads, or is the faster, has its way. */
ew_status ew_compare_phases(ew_module *module, ew_signal *out, ew_signal *raise, ew_signal *lower);

/* What a sync source drives; any may be NULL. */
typedef struct ew_sync_outputs {
    ew_signal *hd;    /* high for 6.3 µs from the start of each line's blanking */
    ew_signal *vd;    /* high for 9 (NTSC) or 7.5 (PAL) lines from the start of each field */
    ew_signal *csync; /* active low */
    ew_signal *cblk;  /* active low */
    ew_signal *bf;    /* high during the colour burst */
} ew_sync_outputs;

/* A sync generator that counts `clocks_per_line` rises of `clock` in each line, at least 200, and
 * puts each edge on the rise nearest to the standard's nominal time. Half a line is rounded down.
 * The first rise begins line `first_line` (1 if 0) of an odd frame. It wakes only where an output
 * changes. */
typedef struct ew_sync_source {
    const ew_tv *tv;
    ew_signal *clock;
    unsigned clocks_per_line;
    unsigned first_line;
    ew_sync_outputs outputs;
} ew_sync_source;

ew_status ew_generate_sync(ew_module *module, const ew_sync_source *source);

EW_END_DECLS
#endif

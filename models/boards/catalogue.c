/* The lists of built-in chips, rule sets and boards. */
#include "models/boards/lone_chips.h"
#include "models/lc9931b/tester.h"

#include <edgewise/models.h>
#include <strings.h>

typedef const ew_chip_type *chip_entry(void);
typedef const ew_board_type *board_entry(void);

static const ew_chip_type *ntsc_rules(void)
{
    return ew_tv_rules(EW_NTSC);
}

static const ew_chip_type *pal_rules(void)
{
    return ew_tv_rules(EW_PAL);
}

static const ew_chip_type *p240_rules(void)
{
    return ew_tv_progressive_rules(EW_NTSC);
}

static const ew_chip_type *p288_rules(void)
{
    return ew_tv_progressive_rules(EW_PAL);
}

/* clang-format off */
static chip_entry *const chips[] = {
    /* Chips. */
    ew_lz92e60,
    ew_lz93n61,
    ew_lz92b31,
    ew_lc9931b,

    /* Generic parts. */
    ew_oscillator,
    ew_vco,
    ew_loop_filter,
    ew_delay_line,
    ew_lock_detector,
    ew_field_aligner,
    ew_defect_rom,
    ew_defect_timing,
    ew_phase_delays,
    ew_frame_transfer_timing,
    ew_frame_transfer_driver,
    ew__sensor_tester,
    ew_interline_sensor,
    ew_mosaic_sensor,
    ew_vertical_driver,
    ew_video_processor,
    ew_colour_processor,

    /* Rule sets. */
    ntsc_rules,
    pal_rules,
    p240_rules,
    p288_rules,
    ew_vga_rules,

    NULL,
};

static board_entry *const boards[] = {
    /* Built on the Sharp chips. */
    ew_sync_timing_board,

    /* Locked by a loop. */
    ew_genlock_board,
    ew_defect_compensator_board,

    /* Cameras. */
    ew_sharp_camera_board,
    ew_colour_camera_board,
    ew_sanyo_camera_board,
    ew_sanyo_eval_board,

    NULL,
};
/* clang-format on */

const ew_chip_type *ew_chip_type_at(size_t index)
{
    return index < EW_COUNT(chips) && chips[index] ? chips[index]() : NULL;
}

const ew_board_type *ew_board_type_at(size_t index)
{
    return index < EW_COUNT(boards) && boards[index] ? boards[index]() : NULL;
}

const ew_chip_type *ew_chip_type_find(const char *name)
{
    for (size_t i = 0; name && ew_chip_type_at(i); i++)
        if (!strcasecmp(ew_chip_type_at(i)->name, name))
            return ew_chip_type_at(i);
    return NULL;
}

const ew_board_type *ew_board_type_find(const char *name)
{
    for (size_t i = 0; name && ew_board_type_at(i); i++)
        if (!strcasecmp(ew_board_type_at(i)->name, name))
            return ew_board_type_at(i);
    for (size_t i = 0; name && ew__lone_chip_board_at(i); i++)
        if (!strcasecmp(ew__lone_chip_board_at(i)->name, name))
            return ew__lone_chip_board_at(i);
    return NULL;
}

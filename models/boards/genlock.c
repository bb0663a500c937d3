/* The board genlock: the LZ92E60 runs from a VCO, and its own comparator locks HD to SCHD or to an
 * outside generator. With HD on RPI, EOO is high when the clock runs early, so the filter inverts.
 */
#include "models/boards/inputs.h"
#include "models/boards/loop_kit.h"
#include "models/boards/sync_pair.h"

#include <edgewise/loops.h>

enum { TO_SCHD, TO_EXTERNAL };

static const ew_setting settings[] = {
    EW__LOOP_SETTINGS,
    {"reference", EW_SETTING_CHOICE, "schd",
     "What HD locks to: SCHD from 4FSC, or REFHD with VRI aligning the field to REFVD",
     "schd|external", NULL, 0, 0},
    {"reference-line", EW_SETTING_NUMBER, "100", "The line that the outside generator starts in",
     NULL, "count", 1, 625},
    {"divider", EW_SETTING_CHOICE, "3", "CKM1's division: 606 or 618 clocks a line, or 808 or 824",
     "3|4", NULL, 0, 0},
    EW__TEMPERATURE_SETTING,
};

enum { NTSC_TICKS = 202, PAL_TICKS = 206 };

/* 20 dB, as the LZ92B31's amplifier has, so that the two loops behave alike. */
static const double filter_gain = -10;

static void add_outside_generator(ew_board *board)
{
    if (ew_board_is_driven(board, "REFHD") || ew_board_is_driven(board, "REFVD")) {
        ew__add_input(board, "REFHD", "The reference's line pulse", EW_0);
        ew__add_input(board, "REFVD", "The reference's field pulse", EW_0);
    } else {
        ew__add_reference(board, &(ew__reference_nets){.hd = "REFHD", .vd = "REFVD"},
                          (unsigned)ew_board_number(board, "reference-line"));
    }
    if (!ew_board_is_driven(board, "VRI"))
        ew_board_add(board, ew_field_aligner(), NULL, NULL);
}

static void build(ew_board *board)
{
    ew_standard standard = ew_board_standard(board);
    bool external = ew_board_choice(board, "reference") == TO_EXTERNAL;
    bool by_four = ew_board_choice(board, "divider") == 1;
    unsigned ticks = standard == EW_PAL ? PAL_TICKS : NTSC_TICKS;
    const ew__loop loop = {
        .reference = external ? "REFHD" : "SCHD",
        .local = "HD",
        .reference_in = "CPI",
        .local_in = "RPI",
        .reference_vd = external ? "REFVD" : NULL,
        .local_vd = external ? "VD" : NULL,
        .comparator = "EOO",
        .filtered = "CONTROL",
        .control = "CONTROL",
        .clock = "CLKI",
        .filter_gain = filter_gain,
        .clocks_per_line = ticks * (by_four ? 4 : 3),
    };

    ew__add_crystal(board, "crystal", "4FSC",
                    ew_frequency_scale(ew_tv_of(standard)->subcarrier, 4, 1));
    if (external)
        add_outside_generator(board);
    ew__add_input(board, "CKM1", "Low divides the clock by 3, and high by 4", ew_level(by_four));
    ew__add_lz92e60(board, "CLKI");
    ew__add_loop(board, &loop);
}

const ew_board_type *ew_genlock_board(void)
{
    static const ew_board_type type = {
        .name = "genlock",
        .description = "The LZ92E60 in a loop that locks it to its subcarrier or to outside sync",
        .settings = settings,
        .setting_count = EW_COUNT(settings),
        .duration = EW__LOOP_DURATION,
        .build = build,
        .television = true,
        .line_net = "HD",
        .frame_net = "FRP1",
        .frame_edge = EW_RISE,
    };

    return &type;
}

/* Two cameras in which the LZ92E60 and the LZ93N61 drive a generic interline sensor.
 *
 * The LZ92B31 has no place in them. It counts 1218 clocks in a line, where the LZ93N61 has 1212 or
 * 1236, and hands its defects to an LZ92E19 over pins that the LZ93N61 lacks. */
#include "models/boards/camera_kit.h"
#include "models/boards/inputs.h"
#include "models/boards/sync_pair.h"

/* The AGC would undo what the shutter does, so it is off unless asked for. */
static const ew_setting settings[] = {
    EW__SCENE_SETTINGS,
    EW__DEFECTS_SETTING,
    EW__VIDEO_SETTINGS("off"),
};

static const ew_setting colour_settings[] = {
    EW__SCENE_SETTINGS_FOR("colour-chart"),
    EW__DEFECTS_SETTING,
    EW__VIDEO_SETTINGS("off"),
    {"integration", EW_SETTING_CHOICE, "field", "How long the sensor's diodes gather light",
     "field|frame", NULL, 0, 0},
};

/* Returns the processor. */
static ew_chip *add_camera(ew_board *board, const ew_chip_type *sensor,
                           const ew_chip_type *processor)
{
    static const char *const code[] = {"D0", "D1", "D2"};

    /* Left to their pulls, these would choose 1/10000 s. */
    for (size_t i = 0; i < EW_COUNT(code); i++)
        ew__add_input(board, code[i], "Shutter code; all low for a whole field", EW_0);
    ew__add_sync_pair(board);
    ew_board_add(board, ew_vertical_driver(), NULL, NULL);
    ew__board_add_part(board, sensor, NULL, NULL);
    return ew__board_add_video(board, processor, "FS", "FCDS", "BCP1");
}

static void build(ew_board *board)
{
    add_camera(board, ew_interline_sensor(), ew_video_processor());
}

static void build_colour(ew_board *board)
{
    const double white = 0.205; /* volts, in the default light: bars then have their levels */

    ew_chip_set_figure(add_camera(board, ew_mosaic_sensor(), ew_colour_processor()), "full-scale",
                       white);
}

const ew_board_type *ew_sharp_camera_board(void)
{
    static const ew_board_type type = {
        .name = "sharp-camera",
        .description = "The LZ92E60 and LZ93N61 with an interline sensor, giving composite video",
        .settings = settings,
        .setting_count = EW_COUNT(settings),
        .duration = "6 fields",
        .build = build,
        .television = true,
        .line_net = "HD",
        .frame_net = "FRP1",
        .frame_edge = EW_RISE,
    };

    return &type;
}

const ew_board_type *ew_colour_camera_board(void)
{
    static const ew_board_type type = {
        .name = "colour-camera",
        .description = "The LZ92E60 and LZ93N61 with a mosaic sensor, giving colour video",
        .settings = colour_settings,
        .setting_count = EW_COUNT(colour_settings),
        .duration = "6 fields",
        .build = build_colour,
        .television = true,
        .line_net = "HD",
        .frame_net = "FRP1",
        .frame_edge = EW_RISE,
    };

    return &type;
}

/* A camera in which the LZ92E60 and the LZ93N61 drive a generic interline sensor. */
#include "models/boards/camera_kit.h"
#include "models/boards/inputs.h"
#include "models/boards/sync_pair.h"
#include "models/parts/clocking/defect_format.h"

/* The AGC would undo what the shutter does, so it is off unless asked for. */
static const ew_setting settings[] = {
    EW__SCENE_SETTINGS,
    EW__DEFECTS_SETTING,
    EW__VIDEO_SETTINGS("off"),
};

static void build(ew_board *board)
{
    static const char *const code[] = {"D0", "D1", "D2"};
    ew_sensor_options *sensor = ew__board_sensor_options(board);

    /* Left to their pulls, these would choose 1/10000 s. */
    for (size_t i = 0; i < EW_COUNT(code); i++)
        ew__add_input(board, code[i], "Shutter code; all low for a whole field", EW_0);
    ew__add_sync_pair(board);
    ew__board_load_defects(board, sensor, EW__SENSOR_COLUMNS,
                           ew__sensor_rows(ew_board_standard(board)));
    ew_board_add(board, ew_vertical_driver(), NULL, NULL);
    ew_board_add(board, ew_interline_sensor(), NULL, &(ew_chip_options){.data = sensor});
    ew__board_add_video(board, "FS", "FCDS", "BCP1");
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

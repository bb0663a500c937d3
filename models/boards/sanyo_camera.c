/* The black-and-white camera of the LC9931B's datasheet, figure 8. */
#include "models/boards/camera_kit.h"

static const ew_setting settings[] = {
    EW__SCENE_SETTINGS,
    EW__DEFECTS_SETTING,
    EW__VIDEO_SETTINGS("on"),
};

static void build(ew_board *board)
{
    ew__board_add_lc9931b(board, (ew_frequency){0, 0});
    ew__board_add_video(board, ew_video_processor(), NULL, NULL, NULL);
}

const ew_board_type *ew_sanyo_camera_board(void)
{
    static const ew_board_type type = {
        .name = "sanyo-camera",
        .description = "An LC9931B with its timing, drivers and processor, giving composite video",
        .settings = settings,
        .setting_count = EW_COUNT(settings),
        .duration = "6 fields",
        .build = build,
        .television = true,
        .ntsc_only = true,
        .line_net = "HD",
    };

    return &type;
}

/* An evaluation board for the LC9931B: the camera, with a tester on the sensor's output. */
#include "models/boards/camera_kit.h"
#include "models/lc9931b/tester.h"

#include <edgewise/sim.h>

static const ew_setting settings[] = {
    {"frame-shift", EW_SETTING_NUMBER, "3.579545 MHz", "The frame shift's frequency", NULL, "Hz",
     10, 1e10},
    EW__DEFECTS_SETTING,
    EW__SCENE_SETTINGS,
    EW__VIDEO_SETTINGS("on"),
};

static void build(ew_board *board)
{
    ew_frequency frame_shift = ew_hz(ew_board_number(board, "frame-shift"));
    ew__tester_options *tester = ew__board_tester_options(board);

    if (!tester)
        return;
    tester->patience += ew_cycles(frame_shift, 2 * FIELD_ROWS);
    ew__board_add_lc9931b(board, frame_shift);
    ew__board_add_video(board, ew_video_processor(), NULL, NULL, NULL);
    ew_board_add(board, ew__sensor_tester(), NULL, &(ew_chip_options){.data = tester});
}

const ew_board_type *ew_sanyo_eval_board(void)
{
    static const ew_board_type type = {
        .name = "sanyo-eval",
        .description = "Makes the LC9931B datasheet's six measurements, and grades its defects",
        .settings = settings,
        .setting_count = EW_COUNT(settings),
        .build = build,
        .television = true,
        .ntsc_only = true,
        .line_net = "HD",
    };

    return &type;
}

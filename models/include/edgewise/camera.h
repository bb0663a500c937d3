/* Image sensors, the generic parts that make cameras of them, and the camera boards.
 * `edgewise describe NAME` gives each one's pins and figures. */
#ifndef EDGEWISE_CAMERA_H
#define EDGEWISE_CAMERA_H

#include <edgewise/picture.h>

EW_BEGIN_DECLS

/* A faulty pixel. Columns and rows count from 1 at the top left of the sensor's picture. */
typedef struct ew_defect {
    unsigned column, row;

    /* In volts. Above 0, a white defect: so much too high after a field in the dark. Below 0, a
     * black one: so much too low when saturated. */
    double level;
} ew_defect;

/* A sensor's ew_chip_options.data, which must last until its model has been called. Without any,
 * a sensor is flawless and looks at the test chart. */
typedef struct ew_sensor_options {
    ew_scene *scene;
    const ew_defect *defects;
    size_t defect_count;
} ew_sensor_options;

/* Sanyo's frame-transfer CCD. Its white defects have their level at 45 °C. */
const ew_chip_type *ew_lc9931b(void);

/* A timing generator and clock drivers for it. */
const ew_chip_type *ew_frame_transfer_timing(void);
const ew_chip_type *ew_frame_transfer_driver(void);

/* An interline CCD of 542 pixels a line, and the drivers between it and the LZ93N61. Its white
 * defects have their level at 25 °C. */
const ew_chip_type *ew_interline_sensor(void);
const ew_chip_type *ew_vertical_driver(void);

/* The same CCD under a colour mosaic, with smear, blooming and reset noise. */
const ew_chip_type *ew_mosaic_sensor(void);

/* Each turns a sensor's output into composite video, one line later. */
const ew_chip_type *ew_video_processor(void);
const ew_chip_type *ew_colour_processor(void);

const ew_board_type *ew_sanyo_camera_board(void);
const ew_board_type *ew_sanyo_eval_board(void);
const ew_board_type *ew_sharp_camera_board(void);
const ew_board_type *ew_colour_camera_board(void);

/* What the camera on one of these boards looks at; NULL on a board that has none. */
ew_scene *ew_board_scene(const ew_board *board);

EW_END_DECLS
#endif

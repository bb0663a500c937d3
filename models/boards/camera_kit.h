/* What the camera boards share: their settings, the scene, and the way from OUT to a picture. */
#ifndef EDGEWISE_BOARDS_CAMERA_KIT_H
#define EDGEWISE_BOARDS_CAMERA_KIT_H

#include "models/boards/inputs.h"
#include "models/image/image.h"

#include <edgewise/camera.h>

/* Rows for a board's table of settings. */
/* clang-format off */
#define EW__SCENE_SETTINGS EW__SCENE_SETTINGS_FOR("chart")
#define EW__SCENE_SETTINGS_FOR(pattern)                                                            \
    {"scene", EW_SETTING_INPUT_FILE, pattern, "What the camera looks at: PNG, PGM or a pattern",   \
     EW__PATTERN_NAMES, NULL, 0, 0},                                                               \
    {"light", EW_SETTING_NUMBER, "35", "Light on the sensor where the scene is white", NULL, "lx", \
     0, 1e9},                                                                                      \
    {"pan", EW_SETTING_NUMBER, "0", "Picture widths that the scene moves right in a second", NULL, \
     NULL, -1000, 1000},                                                                           \
    {"mains", EW_SETTING_NUMBER, "0", "The light flickers at twice this; 0 for none", NULL, "Hz",  \
     0, 1e6},                                                                                      \
    {"flicker", EW_SETTING_NUMBER, "50", "How far flickering light dips below its mean", NULL,     \
     "%", 0, 100},                                                                                 \
    EW__TEMPERATURE_SETTING

#define EW__DEFECTS_SETTING                                                                        \
    {"defects", EW_SETTING_INPUT_FILE, "none", "The sensor's faulty pixels", "none", NULL, 0, 0}

/* `agc` is "on" or "off". */
#define EW__VIDEO_SETTINGS(agc)                                                                    \
    {"agc", EW_SETTING_CHOICE, agc, "Automatic gain control", "off|on", NULL, 0, 0},               \
    {"samples", EW_SETTING_OUTPUT_FILE, "", "Saves the composite signal as CSV", NULL, NULL, 0, 0},\
    {"sample-rate", EW_SETTING_NUMBER, "27 MHz", "Of those samples", NULL, "Hz", 1e3, 1e10}
/* clang-format on */

/* A sensor's options with the scene of EW__SCENE_SETTINGS, and no defects. NULL on failure. */
ew_sensor_options *ew__board_sensor_options(ew_board *board);

/* Loads EW__DEFECTS_SETTING for a picture of this size. */
void ew__board_load_defects(ew_board *board, ew_sensor_options *options, unsigned columns,
                            unsigned rows);

/* For a tester that works with the board's scene. NULL on failure. */
struct ew__tester_options *ew__board_tester_options(ew_board *board);

/* Adds a chip or part of any type. One that needs the scene or the defects gets those of the
 * settings. */
ew_chip *ew__board_add_part(ew_board *board, const ew_chip_type *type, const ew_wire *wires,
                            const char *name);

/* Shows a net of composite video on a receiver, under a name. */
void ew__board_receive(ew_board *board, const char *net, const char *name);

/* Adds a processor and a receiver as EW__VIDEO_SETTINGS ask, and the television rules. NULL keeps
 * a pin of the processor on its usual net, or for `reset_sample` open. */
ew_chip *ew__board_add_video(ew_board *board, const ew_chip_type *processor, const char *sample,
                             const char *reset_sample, const char *clamp);

/* Adds the oscillator, timing generator, drivers, biases and LC9931B of the datasheet's figure 8.
 * A frame shift of zero takes its clock from that oscillator. */
void ew__board_add_lc9931b(ew_board *board, ew_frequency frame_shift);

#endif

/* What goes into a camera and what comes out: scenes, a television receiver and picture files. */
#ifndef EDGEWISE_PICTURE_H
#define EDGEWISE_PICTURE_H

#include <edgewise/board.h>
#include <edgewise/tv.h>
#include <stdio.h>

EW_BEGIN_DECLS

/* A scene is what a sensor is exposed to: a pattern that fills its picture, light and warmth. */
typedef struct ew_scene ew_scene;

typedef struct ew_scene_options {
    /* A PNG or PGM file, or a built-in pattern: "chart" (also for NULL), "colour-chart", "bars",
     * "white", "grey", "black" or "spot", a white patch a tenth of the picture wide and high.
     * Values are taken as sRGB, and what is transparent as grey. A file may have 100 million
     * pixels, 65,535 a side. */
    const char *pattern;

    double light;   /* in lux on the sensor where the pattern is white; 35 by default */
    double pan;     /* picture widths a second, to the right, wrapping round */
    double mains;   /* in Hz: the light flickers at twice this. 0 for steady light */
    double flicker; /* how far it dips below its mean, up to 1; 0.5 by default */
} ew_scene_options;

/* It starts at 25 °C. `options` may be NULL. */
ew_scene *ew_scene_new(ew_sim *sim, const ew_scene_options *options);

/* The light and its flicker change now, and may be 0. A new pattern or temperature counts for the
 * whole of the exposure that is under way. */
ew_status ew_scene_set_light(ew_scene *scene, double lux);
ew_status ew_scene_set_flicker(ew_scene *scene, double mains, double flicker);
ew_status ew_scene_set_pattern(ew_scene *scene, const char *pattern);
ew_status ew_scene_set_temperature(ew_scene *scene, double celsius);

/* A receiver that sees only `video`, composite in volts with blanking at 0, and locks to its sync.
 * Its screen is 648 × 486 in NTSC and 768 × 576 in PAL, and has pixels once the run has finished.
 * They have colours too if the signal had a burst.
 */
const ew_picture *ew_receive(ew_module *module, const char *name, const ew_tv *tv,
                             ew_signal *video);

typedef enum ew_picture_format { EW_PICTURE_PNG, EW_PICTURE_PGM } ew_picture_format;

/* By a path's ending, .png or .pgm in any letter case. */
ew_status ew_picture_format_of(const char *path, ew_picture_format *format, ew_error *error);

/* A picture without pixels is an error. The stream's own errors are left for its owner to find. */
ew_status ew_picture_write(const ew_picture *picture, ew_picture_format format, FILE *stream,
                           ew_error *error);

/* Adds a picture to the reports under its name. One without pixels is left out. */
ew_status ew_picture_attach(ew_sim *sim, const ew_picture *picture);

EW_END_DECLS
#endif

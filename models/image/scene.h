/* A scene as a sensor sees it. */
#ifndef EDGEWISE_PARTS_SCENE_H
#define EDGEWISE_PARTS_SCENE_H

#include "models/image/image.h"

#include <edgewise/picture.h>

/* In °C. */
enum { EW__ROOM_TEMPERATURE = 25 };

struct ew_scene {
    ew_sim *sim;
    ew_scene_options options; /* with the defaults filled in, and no pattern */
    double celsius;
    ew__image image;
    uint64_t edition; /* rises with each new pattern */

    /* Until the light last changed: the seconds, weighted by flicker, and the exposure. */
    double lit_until_change;
    double earlier_exposure;
};

/* The light that has fallen on white since time 0, in lux seconds. */
double ew__scene_exposure(const ew_scene *scene);

#endif

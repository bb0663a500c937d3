/* Scenes. Light is kept as a running total, so an exposure is the difference of two readings. */
#include "models/image/scene.h"

#include <edgewise/sim.h>
#include <math.h>

/* Assumed: white then fills about two thirds of either sensor's range in one field. */
static const double default_lux = 35;
static const double default_flicker = 0.5;
static const double most_lux = 1e9;
static const double most_rate = 1e6;
static const double least_celsius = -100, most_celsius = 200;

static void free_scene(void *data)
{
    ew_scene *scene = data;

    ew__image_free(&scene->image);
}

static ew_status check_range(ew_sim *sim, const char *what, double value, double least, double most)
{
    if (value >= least && value <= most)
        return ew_sim_status(sim);
    return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a scene's %s is %g; it must be from %g to %g", what,
                       value, least, most);
}

ew_scene *ew_scene_new(ew_sim *sim, const ew_scene_options *options)
{
    const ew_scene_options given = options ? *options : (ew_scene_options){0};
    ew_scene *scene = sim ? ew_alloc(sim, sizeof *scene) : NULL;

    if (!scene || ew_on_free(sim, free_scene, scene) != EW_OK)
        return NULL;
    scene->sim = sim;
    scene->options.pan = given.pan;
    check_range(sim, "pan", given.pan, -most_rate, most_rate);
    ew_scene_set_flicker(scene, given.mains, given.flicker != 0 ? given.flicker : default_flicker);
    ew_scene_set_light(scene, given.light != 0 ? given.light : default_lux);
    scene->celsius = EW__ROOM_TEMPERATURE;
    return ew_scene_set_pattern(scene, given.pattern) == EW_OK ? scene : NULL;
}

/* The integral of 1 − flicker × cos(2π × 2 × mains × t) from 0 to `time`. */
static double lit_seconds(const ew_scene *scene, ew_time time)
{
    double seconds = ew_time_seconds(time);
    double radians_per_second = 2 * M_PI * 2 * scene->options.mains;

    if (radians_per_second == 0)
        return seconds;
    return seconds -
           scene->options.flicker * sin(radians_per_second * seconds) / radians_per_second;
}

double ew__scene_exposure(const ew_scene *scene)
{
    double seconds = lit_seconds(scene, ew_now(scene->sim)) - scene->lit_until_change;

    return scene->earlier_exposure + scene->options.light * seconds;
}

ew_status ew_scene_set_light(ew_scene *scene, double lux)
{
    if (!scene)
        return EW_ERR_ARGUMENT;
    if (check_range(scene->sim, "light", lux, 0, most_lux) == EW_OK) {
        scene->earlier_exposure = ew__scene_exposure(scene);
        scene->lit_until_change = lit_seconds(scene, ew_now(scene->sim));
        scene->options.light = lux;
    }
    return ew_sim_status(scene->sim);
}

ew_status ew_scene_set_flicker(ew_scene *scene, double mains, double flicker)
{
    if (!scene)
        return EW_ERR_ARGUMENT;
    if (check_range(scene->sim, "mains frequency", mains, 0, most_rate) == EW_OK &&
        check_range(scene->sim, "flicker", flicker, 0, 1) == EW_OK) {
        scene->earlier_exposure = ew__scene_exposure(scene);
        scene->options.mains = mains;
        scene->options.flicker = flicker;
        scene->lit_until_change = lit_seconds(scene, ew_now(scene->sim));
    }
    return ew_sim_status(scene->sim);
}

ew_status ew_scene_set_temperature(ew_scene *scene, double celsius)
{
    if (!scene)
        return EW_ERR_ARGUMENT;
    if (check_range(scene->sim, "temperature", celsius, least_celsius, most_celsius) == EW_OK)
        scene->celsius = celsius;
    return ew_sim_status(scene->sim);
}

ew_status ew_scene_set_pattern(ew_scene *scene, const char *pattern)
{
    ew__image image;
    ew_error error;

    if (!scene)
        return EW_ERR_ARGUMENT;
    if (ew__image_load(&image, pattern ? pattern : "chart", &error) != EW_OK) {
        ew__image_free(&image);
        return ew_sim_fail(scene->sim, error.status, "%s", error.message);
    }
    ew__image_free(&scene->image);
    scene->image = image;
    scene->edition++;
    return ew_sim_status(scene->sim);
}

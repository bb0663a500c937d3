/* From the command line to the checks of SDF files. */
#include "testbenches/runner/capture/gate_level.h"

#include "models/chip/internal.h"
#include "testbenches/runner/console/outputs.h"
#include "testbenches/runner/sdf/sdf.h"

#include <strings.h>

static const char scope_key[] = "sdf.scope";
static const char corner_key[] = "sdf.corner";

bool ew__take_sdf(ew__inspection *inspection, ew__texts *files, const char *path)
{
    if (!ew__is_sdf(path))
        return false;
    if (!files->items)
        files->items = (const char **)ew_alloc(inspection->sim,
                                               inspection->options->rules.count * sizeof path);
    if (files->items)
        files->items[files->count++] = path;
    return true;
}

void ew__offer_sdf_settings(const ew__texts *files, ew_nearest *nearest)
{
    if (files->count) {
        ew_nearest_offer(nearest, scope_key);
        ew_nearest_offer(nearest, corner_key);
    }
}

static void read_settings(const ew__assignments *settings, ew__sdf_job *job)
{
    for (size_t i = 0; i < settings->count; i++) {
        const ew_assignment *setting = &settings->items[i];
        int corner = ew__find_choice("min|typ|max", setting->value);

        if (strcasecmp(setting->key, scope_key) == 0)
            job->scope = setting->value;
        if (strcasecmp(setting->key, corner_key) != 0)
            continue;
        if (corner < 0)
            ew__fail_at(job->sim, setting->place, EW_ERR_ARGUMENT,
                        "%s is min, typ or max, not '%.80s'", corner_key, setting->value);
        else
            job->corner = (ew__sdf_corner)corner;
    }
}

/* Only a simulator can dump the pins of cells, whatever the file calls it. */
static void trust_times(const ew__inspection *inspection, const ew__texts *files)
{
    ew_instrument instrument = ew_log_get_instrument(inspection->sim);

    if (!inspection->options->sample_period)
        instrument.sample_period = 0;
    if (!inspection->options->clock_error && inspection->options->rules.count == files->count)
        instrument.clock_ppm = 0;
    ew_log_set_instrument(inspection->sim, &instrument);
}

static void note(void *inspection, const char *text)
{
    ew__inspection_note(inspection, "%s", text);
}

void ew__judge_by_sdf(ew__inspection *inspection, const ew__texts *files)
{
    ew__sdf_job job = {
        .sim = inspection->sim,
        .capture = inspection->capture,
        .replay = inspection->replay,
        .paths = files->items,
        .path_count = files->count,
        .corner = EW__SDF_TYP,
        .canceller = inspection->capture->scanner.canceller,
        .drives_pins = inspection->options->wave != NULL,
        .draws_pins = ew__outputs_have_html(inspection->outputs),
        .note = note,
        .data = inspection,
    };

    if (!files->count)
        return;
    read_settings(&inspection->options->settings, &job);
    trust_times(inspection, files);
    if (ew__inspection_ok(inspection))
        ew__sdf_start(&job);
}

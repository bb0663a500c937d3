/* Measurements, their curves, and pictures for reports. Memory is bounded whatever the run. */
#include "kernel/check/log/log.h"

#include <math.h>

struct ew_measurement {
    ew_measurement_info info;
    const ew__log *log;
    ew_summary summary;

    ew_summary *curve; /* room for EW_CURVE_POINTS */
    size_t points;
    uint64_t values_per_point;
};

ew_measurement *ew_measurement_new(ew_sim *sim, const ew_measurement_info *info)
{
    ew__log *log = ew__log_of(sim);
    size_t index;

    if (!log)
        return NULL;
    if (!info || !info->id || !*info->id) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a measurement needs an id");
        return NULL;
    }

    ew_measurement *made = ew__list_find(&log->measurements, info->id, &index);
    if (made)
        return made;
    made = ew_alloc(sim, sizeof *made);
    if (!made)
        return NULL;
    *made = (ew_measurement){.info = *info, .log = log, .values_per_point = 1};
    made->info.id = ew_strdup(sim, info->id);
    made->info.summary = ew__log_text(sim, info->summary);
    made->info.unit = ew__log_text(sim, info->unit);
    if (info->curve)
        made->curve = ew_alloc(sim, EW_CURVE_POINTS * sizeof *made->curve);
    return made->info.id && ew__list_insert(sim, &log->measurements, index, made) ? made : NULL;
}

static void merge(ew_summary *run, const ew_summary *later)
{
    if (!run->count) {
        *run = *later;
        return;
    }
    run->count += later->count;
    run->mean += (later->mean - run->mean) * (double)later->count / (double)run->count;
    run->min = later->min < run->min ? later->min : run->min;
    run->max = later->max > run->max ? later->max : run->max;
    run->last = later->last;
    run->span.end = later->span.end;
}

static void halve_curve(ew_measurement *measurement)
{
    ew_summary *curve = measurement->curve;

    measurement->points /= 2;
    measurement->values_per_point *= 2;
    for (size_t i = 0; i < measurement->points; i++) {
        curve[i] = curve[2 * i];
        merge(&curve[i], &curve[2 * i + 1]);
    }
}

static void extend_curve(ew_measurement *measurement, const ew_summary *value)
{
    size_t points = measurement->points;

    if (points && measurement->curve[points - 1].count < measurement->values_per_point) {
        merge(&measurement->curve[points - 1], value);
        return;
    }
    if (points == EW_CURVE_POINTS)
        halve_curve(measurement);
    measurement->curve[measurement->points++] = *value;
}

void ew_measure(ew_measurement *measurement, double value)
{
    if (!measurement || !isfinite(value) || ew_now(measurement->log->sim) < measurement->log->from)
        return;

    ew_time now = ew_now(measurement->log->sim);
    ew_summary one = {1, value, value, value, value, {now, now}};

    merge(&measurement->summary, &one);
    if (measurement->curve)
        extend_curve(measurement, &one);
}

size_t ew_measurement_count(ew_sim *sim)
{
    const ew__log *log = ew__log_of(sim);

    return log ? log->measurements.count : 0;
}

ew_measurement *ew_measurement_at(ew_sim *sim, size_t index)
{
    const ew__log *log = ew__log_of(sim);

    return log ? ew__list_at(&log->measurements, index) : NULL;
}

ew_measurement *ew_measurement_find(ew_sim *sim, const char *id)
{
    const ew__log *log = ew__log_of(sim);
    size_t index;

    return log && id ? ew__list_find(&log->measurements, id, &index) : NULL;
}

const ew_measurement_info *ew_measurement_get_info(const ew_measurement *measurement)
{
    return measurement ? &measurement->info : NULL;
}

ew_summary ew_measurement_get_summary(const ew_measurement *measurement)
{
    return measurement ? measurement->summary : (ew_summary){0};
}

const ew_summary *ew_measurement_curve(const ew_measurement *measurement, size_t *count)
{
    *count = measurement ? measurement->points : 0;
    return measurement ? measurement->curve : NULL;
}

typedef struct picture {
    ew_attachment attachment;
    void *bytes;
} picture;

static picture *picture_titled(ew__log *log, const char *title)
{
    for (size_t i = 0; i < log->attachments.count; i++) {
        picture *held = log->attachments.items[i];

        if (strcmp(held->attachment.title, title) == 0)
            return held;
    }

    picture *added = ew_alloc(log->sim, sizeof *added);
    if (!ew__list_append(log->sim, &log->attachments, added))
        return NULL;
    added->attachment.title = ew__log_text(log->sim, title);
    return added;
}

ew_status ew_log_attach(ew_sim *sim, const ew_attachment *attachment)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (!attachment || !attachment->title || !attachment->png || !attachment->size)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "an attachment needs a title and a picture");

    void *bytes = ew_alloc(sim, attachment->size);
    picture *held = bytes ? picture_titled(log, attachment->title) : NULL;
    if (held) {
        held->attachment.png = memcpy(bytes, attachment->png, attachment->size);
        held->attachment.size = attachment->size;
        if (held->bytes)
            ew_free(sim, held->bytes);
        held->bytes = bytes;
    }
    return ew_sim_status(sim);
}

size_t ew_attachment_count(ew_sim *sim)
{
    const ew__log *log = ew__log_of(sim);

    return log ? log->attachments.count : 0;
}

const ew_attachment *ew_attachment_at(ew_sim *sim, size_t index)
{
    const ew__log *log = ew__log_of(sim);

    return log ? ew__list_at(&log->attachments, index) : NULL;
}

/* Its address names the simulation's list of remarks. */
static const char remarks_key;

ew_status ew_log_remark(ew_sim *sim, const char *format, ...)
{
    ew_error remark;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&remark, EW_OK, format, arguments);
    va_end(arguments);
    if (sim && !ew_sim_data(sim, &remarks_key))
        ew_sim_set_data(sim, &remarks_key, ew_alloc(sim, sizeof(ew__list)));

    ew__list *remarks = sim ? ew_sim_data(sim, &remarks_key) : NULL;
    for (size_t i = 0; remarks && i < remarks->count; i++)
        if (strcmp(remarks->items[i], remark.message) == 0)
            return ew_sim_status(sim);

    char *text = remarks ? ew_strdup(sim, remark.message) : NULL;
    if (text)
        ew__list_append(sim, remarks, text);
    return ew_sim_status(sim);
}

const char *ew_remark_at(ew_sim *sim, size_t index)
{
    const ew__list *remarks = sim ? ew_sim_data(sim, &remarks_key) : NULL;

    return remarks ? ew__list_at(remarks, index) : NULL;
}

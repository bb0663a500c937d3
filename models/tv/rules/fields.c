/* Finds each field sync among the queued pulses, and measures the fields between them. */
#include "models/tv/rules/monitor.h"

enum { FEWEST_FOR_A_MEAN = 64 };

/* More than one broad pulse gathers, and less than two. */
static const ew_time full_charge = 40 * EW_US;

static bool has_own_means(const tv_fields *fields)
{
    return fields->lines >= (fields->line ? FEWEST_FOR_A_MEAN : 1);
}

ew_time ew__tv_usual_line(const tv_monitor *monitor)
{
    const tv_fields *fields = &monitor->fields;

    if (has_own_means(fields))
        return fields->line_sum / fields->lines;
    return fields->line ? fields->line : monitor->line;
}

ew_time ew__tv_usual_sync(const tv_monitor *monitor)
{
    const tv_fields *fields = &monitor->fields;

    if (has_own_means(fields))
        return fields->sync_sum / fields->lines;
    return fields->line ? fields->sync : monitor->tv->sync.nominal;
}

static void add_field(tv_monitor *monitor, tv_field field)
{
    tv_fields *fields = &monitor->fields;
    const tv_field *last = fields->count ? tv_field_at(fields, fields->count - 1) : NULL;
    ew_time line = ew__tv_usual_line(monitor);

    if (last && !(last->is_cut && field.end == EW_NEVER)) {
        ew_time length = last->is_cut ? field.end - last->end : field.start - last->start;
        int64_t halves = (int64_t)((length + line / 4) / (line / 2));

        field.halves = halves > 0 ? halves : 1;
        ew_measure(monitor->field_rate, 1 / ew_time_seconds(length));
        if (fields->lines > 0)
            ew_measure(monitor->field_lines, (double)halves / 2);
    }
    if (has_own_means(fields)) {
        fields->sync = ew__tv_usual_sync(monitor);
        fields->line = line;
    }
    fields->lines = fields->line_sum = fields->sync_sum = 0;
    fields->latest[fields->count++ % TV_FIELDS_KEPT] = field;
    ew__tv_learn_habit(monitor);
}

void ew__tv_take_vsync(tv_monitor *monitor, ew_time fall, ew_time line_start)
{
    add_field(monitor, (tv_field){.start = fall,
                                  .end = fall,
                                  .phase = (fall - line_start) % ew__tv_usual_line(monitor)});
}

static void charge_with(tv_monitor *monitor, const tv_pulse *pulse, ew_time rest)
{
    tv_fields *fields = &monitor->fields;

    fields->charge = fields->charge > rest ? fields->charge - rest : 0;
    fields->charged &= fields->charge > 0;
    fields->charge += pulse->width;
    if (fields->charge < full_charge)
        return;
    if (!fields->charged && !fields->pending) {
        fields->pending = true;
        fields->trigger = monitor->queued - 1;
    }
    fields->charge = full_charge;
    fields->charged = true;
}

void ew__tv_end_field_sync(tv_monitor *monitor)
{
    if (!monitor->fields.pending)
        return;
    monitor->fields.pending = false;
    add_field(monitor, ew__tv_trace_field_sync(monitor, monitor->fields.trigger));
}

void ew__tv_follow_fields(tv_monitor *monitor)
{
    tv_fields *fields = &monitor->fields;
    const tv_pulse *pulse = tv_queued(monitor, monitor->queued - 1);
    const tv_pulse *before = monitor->queued > 1 ? tv_queued(monitor, monitor->queued - 2) : NULL;
    ew_time period = before ? pulse->fall - before->fall : 0;
    bool is_steady =
        tv_distance(period, fields->period) <= monitor->line / 128 + monitor->sample_period;

    fields->period = period;
    if (before && is_steady && tv_is_about(period, monitor->line) && before->shape != TV_BROAD &&
        pulse->shape != TV_BROAD) {
        fields->lines++;
        fields->line_sum += period;
        fields->sync_sum += pulse->width;
    }
    if (!monitor->composite)
        return;
    charge_with(monitor, pulse, before ? period - before->width : 0);
    if (fields->pending && monitor->queued >= fields->trigger + TV_OUTLINE_REACH)
        ew__tv_end_field_sync(monitor);
}

/* Constant-time questions about a series of edges. */
#include "kernel/clock/series.h"

ew_time ew_series_time(const ew_series *series, uint64_t index)
{
    ew_series moved = *series;

    ew__series_skip(&moved, index);
    return moved.first;
}

uint64_t ew_series_count(const ew_series *series, ew_time time)
{
    if (time <= series->first)
        return 0;

    ew__wide span = (ew__wide)(time - series->first) * series->parts - series->first_part;
    ew__wide step = (ew__wide)series->step * series->parts + series->step_part;

    return (uint64_t)((span - 1) / step) + 1;
}

bool ew_series_gap(const ew_series *from, const ew_series *to, int64_t *least, int64_t *most)
{
    ew_time apart = from->first < to->first ? to->first - from->first : from->first - to->first;

    if (from->step != to->step || apart >= INT64_MAX || from->step == EW_NEVER ||
        (ew__wide)from->step_part * to->parts != (ew__wide)to->step_part * from->parts)
        return false;

    /* The one with the larger fraction carries into the next femtosecond sooner. */
    ew__wide from_part = (ew__wide)from->first_part * to->parts;
    ew__wide to_part = (ew__wide)to->first_part * from->parts;
    int64_t gap = from->first < to->first ? (int64_t)apart : -(int64_t)apart;

    *least = gap - (from->step_part && from_part > to_part);
    *most = gap + (from->step_part && from_part < to_part);
    return true;
}

ew_series ew_series_select(const ew_series *series, uint64_t skip, uint64_t stride)
{
    ew_series selected = *series;
    ew_series span = *series;

    ew__series_skip(&selected, skip);
    span.first = 0;
    span.first_part = 0;
    ew__series_skip(&span, stride);
    selected.step = span.first;
    selected.step_part = span.first == EW_NEVER ? 0 : span.first_part;
    return selected;
}

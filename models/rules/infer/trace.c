/* Questions about a trace that several inferences ask. */
#include "models/rules/infer/infer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

ew__trace ew__trace_of(const ew__clues *clues, const char *pin)
{
    for (size_t i = 0; i < clues->trace_count; i++)
        if (!strcmp(clues->traces[i].pin, pin))
            return clues->traces[i];
    return (ew__trace){.pin = pin};
}

size_t ew__trace_count(const ew__trace *trace, ew_time time)
{
    size_t before = 0;

    for (size_t unknown = trace->count; unknown;) {
        size_t half = unknown / 2;
        bool has_come = trace->edges[before + half] <= time;

        before += has_come ? half + 1 : 0;
        unknown = has_come ? unknown - half - 1 : half;
    }
    return before;
}

bool ew__mostly_high(const ew__clues *clues, const ew__trace *trace)
{
    ew_time high = 0;

    for (size_t i = 0; i <= trace->count; i++)
        if (ew__high_after(trace, i))
            high += (i < trace->count ? trace->edges[i] : clues->end) -
                    (i ? trace->edges[i - 1] : clues->start);
    return high > (clues->end - clues->start) / 2;
}

static int compare_times(const void *left, const void *right)
{
    return (*(const ew_time *)left > *(const ew_time *)right) -
           (*(const ew_time *)left < *(const ew_time *)right);
}

ew__durations ew__durations_of(ew_sim *sim, const ew__trace *trace, size_t first, size_t stride,
                               size_t length)
{
    ew__durations durations = {ew_alloc(sim, (trace->count / stride + 1) * sizeof(ew_time)), 0};

    for (size_t i = first; durations.items && i + length < trace->count; i += stride)
        durations.items[durations.count++] = trace->edges[i + length] - trace->edges[i];
    if (durations.count)
        qsort(durations.items, durations.count, sizeof(ew_time), compare_times);
    return durations;
}

double ew__typical(ew__durations durations, double part)
{
    double sum = 0;
    size_t count = 0;

    for (size_t i = 0; i < durations.count; i++) {
        double chosen = (double)durations.items[(size_t)(part * (double)durations.count)];

        if (fabs((double)durations.items[i] - chosen) <= chosen / 3) {
            sum += (double)durations.items[i];
            count++;
        }
    }
    return count ? sum / (double)count : 0;
}

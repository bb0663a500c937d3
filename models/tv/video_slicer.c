/* Slices composite video into its sync. It is integrated, not compared: colour dips past the
 * threshold but never stays, and noise does not undo an edge that has begun. */
#include "models/tv/sync_search.h"

#include <edgewise/tv.h>
#include <math.h>

/* The least times from a sync pulse to the burst, and from the picture to a sync pulse. */
#define BREEZEWAY (380 * EW_NS)
#define FRONT_PORCH (1200 * EW_NS)

/* Assumed: well under an equalising pulse, and well over what colour can gather. */
#define ENOUGH_EVIDENCE (900 * EW_NS)

/* Assumed: slower samples miss equalising pulses, and the slowest miss line sync too. */
#define SLOWEST_TO_RECOGNISE (2300 * EW_NS)
#define SLOWEST_TO_SLICE (4700 * EW_NS)

static const double picture_height = 0.2; /* video rises above blanking by this part of sync */
static const double beyond_colour = 0.85; /* of the way from the threshold to a tip of sync */
static const double clamp_gain = 0.5;     /* the part of a tip's error that one pulse takes off */

typedef struct separator {
    ew__sync_search search;

    double threshold;
    double depth;         /* from the threshold to the tips of sync */
    bool clamps;          /* the threshold follows those tips */
    bool is_exact;        /* a simulator made it, so even the briefest pulse is meant */
    ew_time interpolated; /* samples up to this far apart are joined by a straight line */

    ew_logic level;
    bool started, has_level, crossed;
    ew_time start, crossing;
    ew_time time; /* of the latest sample */
    double volts;

    double evidence; /* for a crossing: its time across, weighted by how far */
    double drift;    /* of the tips, which is taken off each sample */
    double tip_sum;  /* of the samples in the present pulse */
    uint64_t tip_count;
    ew_time pulse_start;
} separator;

static void look(void *state, ew_time time, double volts)
{
    separator *video = state;

    ew__sync_search_add(&video->search, time, volts);
}

/* Whether anything lies beyond blanking. If not, this is sync alone, which is plain logic. */
static bool has_picture(const ew_slicing *slicing, ew__sync_levels levels)
{
    double sync = levels.blanking - levels.tip;
    double peak = sync > 0 ? slicing->high : slicing->low;

    return sync != 0 && (peak - levels.blanking) / sync > picture_height;
}

/* With slow sampling, the sample beside a pulse may be burst or picture. It then says nothing of
 * where the edge was, and the threshold must be beyond its reach. */
static bool claim(void *state, ew_slicing *slicing)
{
    separator *video = state;
    ew_time period = slicing->sample_period;
    ew__sync_levels sync = ew__sync_search_finish(&video->search);
    bool is_video = slicing->is_expected ? period <= SLOWEST_TO_SLICE
                                         : period <= SLOWEST_TO_RECOGNISE && sync.is_certain;
    double part = period <= BREEZEWAY ? 1.0 / 2 : period <= FRONT_PORCH ? 1.0 / 3 : 1.0 / 5;

    if (!is_video || !has_picture(slicing, sync))
        return false;
    video->depth = (sync.tip - sync.blanking) * part;
    if (!slicing->has_threshold)
        slicing->threshold = sync.tip - video->depth;
    video->threshold = slicing->threshold;
    video->is_exact = period == 0;
    video->clamps = !slicing->has_threshold;
    video->interpolated = period <= BREEZEWAY ? period + period / 2 : 0;
    return true;
}

static bool is_across(const separator *video, double volts)
{
    return (volts > video->threshold) != (video->level == EW_1);
}

static void note_crossing(separator *video, ew_time time, double volts)
{
    if (video->crossed || !is_across(video, volts))
        return;

    ew_time step = time - video->time;
    double part = (video->threshold - video->volts) / (volts - video->volts);
    video->crossed = true;
    video->evidence = 0;
    video->crossing = time;
    if (step <= video->interpolated && part > 0 && part < 1)
        video->crossing -= (ew_time)((1 - part) * (double)step);
}

static bool is_in_pulse(const separator *video)
{
    return (video->level == EW_1) == (video->depth > 0);
}

/* After an edge. Hum and AC coupling move the tips from line to line; a lost signal has none. */
static void clamp(separator *video)
{
    if (video->clamps && video->tip_count > 0 &&
        video->crossing - video->pulse_start <= EW__LONGEST_PULSE)
        video->drift += clamp_gain * (video->tip_sum / (double)video->tip_count -
                                      (video->threshold + video->depth));
    video->pulse_start = video->crossing;
    video->tip_sum = 0;
    video->tip_count = 0;
}

/* Each sample is weighed once the next shows how long it lasted. */
static bool proves_edge(separator *video, ew_time time)
{
    double weight = fmin(fabs((video->volts - video->threshold) / video->depth), 1);

    if (!video->crossed)
        return false;
    if (video->is_exact && weight >= beyond_colour && is_across(video, video->volts))
        return true;
    video->evidence +=
        (is_across(video, video->volts) ? weight : -weight) * (double)(time - video->time);
    video->crossed = video->evidence >= 0;
    return video->evidence >= (double)ENOUGH_EVIDENCE;
}

/* The first sample may be colour, so a capture begins in a pulse only if that is proven. */
static bool slice(void *state, ew_time time, double volts, ew_sliced *edge)
{
    separator *video = state;
    bool has_edge = proves_edge(video, time);

    volts -= video->drift;
    if (has_edge) {
        video->level = ew_level(video->level == EW_0);
        video->crossed = false;
        *edge = (ew_sliced){video->crossing, video->level};
        clamp(video);
    } else if (!video->started) {
        video->started = true;
        video->level = ew_level(video->depth < 0);
        video->start = video->time = time;
    } else if (!video->has_level && !video->crossed) {
        has_edge = true;
        *edge = (ew_sliced){video->start, video->level};
    }
    video->has_level |= has_edge;
    note_crossing(video, time, volts);
    if (is_in_pulse(video) && !video->crossed) {
        video->tip_sum += volts;
        video->tip_count++;
    }
    video->time = time;
    video->volts = volts;
    return has_edge;
}

const ew_slicer *ew_tv_slicer(void)
{
    static const ew_slicer slicer = {"composite video", sizeof(separator), look, claim, slice};

    return &slicer;
}

const ew_slicer *ew_default_slicer(void)
{
    return ew_tv_slicer();
}

/* Counts the half lines from each sync pulse to the next, without knowing their numbers.
 *
 * A pulse that is off the grid of half lines is one of three things, and those after it tell
 * which. If they are on the old grid, it is a stray or was moved. If not, the grid has shifted. */
#include "models/tv/rules/monitor.h"

enum { WITNESSES = 3, HALVES_IN_A_FIELD_SYNC = 8, DRIFT_PER_CENT = 1 };

/* Wider than the rules allow, as this only sorts pulses and does not judge them. */
static const ew_time grid_tolerance = 1500 * EW_NS;

static int64_t nearest_halves(const tv_monitor *monitor, ew_time duration)
{
    /* Spares nearly every pulse a division. */
    if (tv_distance(duration, monitor->line) < monitor->half / 2)
        return 2;
    return (int64_t)((duration + monitor->half / 2) / monitor->half);
}

static bool begins_line(tv_shape shape)
{
    return shape != TV_EQUALISING && shape != TV_BROAD;
}

static bool joins_whole_lines(const tv_monitor *monitor, const tv_pulse *pulse)
{
    return begins_line(pulse->shape) && begins_line(monitor->grid.anchor_shape);
}

/* Half lines from the anchor, or 0 if the pulse is off its grid. */
static int64_t halves_on_grid(const tv_monitor *monitor, const tv_pulse *pulse)
{
    ew_time duration = pulse->fall - monitor->grid.anchor;
    int64_t halves = nearest_halves(monitor, duration);
    ew_time tolerance = grid_tolerance + monitor->sample_period + duration / 100 * DRIFT_PER_CENT;

    if (halves > 1 && halves % 2 == 1 && joins_whole_lines(monitor, pulse))
        return 0;
    return tv_distance(duration, (ew_time)halves * monitor->half) <= tolerance ? halves : 0;
}

static int64_t halves_across_shift(const tv_monitor *monitor, const tv_pulse *pulse)
{
    ew_time duration = pulse->fall - monitor->grid.anchor;
    bool whole_lines = joins_whole_lines(monitor, pulse);
    int64_t halves =
        whole_lines ? 2 * (int64_t)(duration / monitor->line) : nearest_halves(monitor, duration);

    return halves > 0 ? halves : 1 + whole_lines;
}

static void anchor_on(tv_grid *grid, tv_pulse *pulse, int64_t halves)
{
    int64_t count = grid->anchor_count + halves;

    pulse->count = count > grid->last_count || !grid->begun ? count : grid->last_count + 1;
    grid->begun = true;
    grid->anchor = pulse->fall;
    grid->anchor_shape = pulse->shape;
    grid->anchor_count = grid->last_count = pulse->count;
}

/* False if it takes more pulses to tell. */
static bool count_off_grid(tv_monitor *monitor, tv_pulse *pulse, bool end)
{
    tv_grid *grid = &monitor->grid;
    int64_t nearest = nearest_halves(monitor, pulse->fall - grid->anchor);
    int64_t witness = 0;
    uint64_t index = monitor->counted + 1;

    for (; index < monitor->queued && index <= monitor->counted + WITNESSES && !witness; index++)
        witness = halves_on_grid(monitor, tv_queued(monitor, index));
    if (!witness && index <= monitor->counted + WITNESSES && !end)
        return false;

    bool slot_taken = grid->anchor_count + nearest <= grid->last_count;
    bool glitch = monitor->composite && pulse->width < monitor->tv->equalising.least / 2;
    if (slot_taken || glitch || (witness && nearest >= witness)) {
        pulse->stray = true;
        pulse->count = grid->last_count;
    } else if (witness) {
        pulse->count = grid->last_count = grid->anchor_count + nearest;
    } else {
        pulse->shifted = true;
        anchor_on(grid, pulse, halves_across_shift(monitor, pulse));
    }
    return true;
}

/* Broad pulses make a field sync once they add up to more than a line, whatever their shape. */
static void look_for_field_sync(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_grid *grid = &monitor->grid;
    ew_time enough = monitor->composite ? monitor->line + monitor->line / 4 : 1;
    int64_t count = pulse->count + (pulse->shape == TV_VSYNC_IN_SECOND_HALF);

    if (grid->run_width == 0 || count - grid->run.count > HALVES_IN_A_FIELD_SYNC) {
        grid->run = (tv_field_sync){monitor->counted, count};
        grid->run_width = 0;
    }
    bool was_enough = grid->run_width >= enough;
    grid->run_width += pulse->width;
    if (!was_enough && grid->run_width >= enough) {
        grid->earlier_sync = grid->latest_sync;
        grid->latest_sync = grid->run;
        grid->sync_count++;
    }
}

void ew__tv_count_pulses(tv_monitor *monitor, bool end)
{
    tv_grid *grid = &monitor->grid;

    while (monitor->counted < monitor->queued && monitor->numbering.state != TV_GIVEN_UP) {
        tv_pulse *pulse = tv_queued(monitor, monitor->counted);
        int64_t halves = grid->begun ? halves_on_grid(monitor, pulse) : 0;

        if (!grid->begun || grid->anchor_count + halves > grid->last_count)
            anchor_on(grid, pulse, halves);
        else if (!count_off_grid(monitor, pulse, end))
            return;
        if (tv_is_field_sync(pulse->shape) && !pulse->stray)
            look_for_field_sync(monitor, pulse);
        monitor->counted++;
        ew__tv_number_pulses(monitor, false);
    }
}

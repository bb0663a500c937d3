/* Turns times into frames, fields and lines by following HD and VD. */
#include "models/tv/position.h"

#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>

/* Over three frames. Anything older is placed by the nominal line rate. */
enum { REMEMBERED_LINES = 2048 };

typedef struct line_start {
    ew_time time;
    uint64_t line; /* from 0 at line 1 of frame 1 */
} line_start;

typedef struct follower {
    const ew_tv *tv;
    ew_signal *hd, *vd;
    ew_time quarter_line;
    ew_time hd_rise, vd_rise; /* the latest that have been counted */
    bool placed;
    uint64_t count; /* of lines begun; the latest are in `starts` */
    line_start starts[REMEMBERED_LINES];
} follower;

ew_position ew__tv_position(const ew_tv *tv, uint64_t line, ew_time offset)
{
    uint64_t in_frame = line % tv->lines;
    ew_time middle = ew_cycles(tv->line_rate, 1) / 2;
    bool second = 2 * in_frame + (offset >= middle) >= tv->lines;

    return (ew_position){
        .coordinates = {{"frame", (int64_t)(line / tv->lines) + 1},
                        {"field", second ? 2 : 1},
                        {"line", (int64_t)in_frame + 1}},
        .offset = offset,
    };
}

static line_start *start_of(follower *lines, uint64_t index)
{
    return &lines->starts[index % REMEMBERED_LINES];
}

/* A pin that starts high has been so since time 0. */
static ew_time latest_rise(ew_signal *signal)
{
    ew_time rise = ew_last_edge(signal, EW_RISE);

    return rise == EW_NEVER && ew_is_high(signal) ? 0 : rise;
}

/* Numbers the present line as `later` lines after the one in which a field began. A reset starts
 * a new frame. */
static void begin_field(follower *lines, bool first, uint64_t later)
{
    line_start *start = start_of(lines, lines->count - 1);
    uint64_t per_frame = lines->tv->lines;

    if (!lines->placed) {
        lines->starts[0] = (line_start){start->time, (first ? 0 : per_frame / 2) + later};
        lines->count = 1;
        lines->placed = true;
    } else if (first && later == 0) {
        start->line = (start->line + per_frame - 1) / per_frame * per_frame;
    }
}

static void catch_up(follower *lines)
{
    ew_time rise = latest_rise(lines->hd);

    if (rise != lines->hd_rise && rise != EW_NEVER) {
        uint64_t line = lines->count ? start_of(lines, lines->count - 1)->line + 1 : 0;

        *start_of(lines, lines->count++) = (line_start){rise, line};
        lines->hd_rise = rise;
    }
    rise = lines->vd ? latest_rise(lines->vd) : EW_NEVER;
    if (rise == lines->vd_rise || rise == EW_NEVER || lines->count == 0)
        return;

    /* A VD that is slightly ahead of HD waits for it. */
    ew_time into_line = rise > lines->hd_rise ? rise - lines->hd_rise : 0;
    if (into_line >= 3 * lines->quarter_line)
        return;
    lines->vd_rise = rise;

    /* One that is further ahead came in a line whose start was missed. */
    ew_time ahead = lines->hd_rise > rise ? lines->hd_rise - rise : 0;
    if (ahead < lines->quarter_line)
        begin_field(lines, into_line < lines->quarter_line, 0);
    else if (ahead < 3 * lines->quarter_line)
        begin_field(lines, false, 1);
}

static void follow(ew_process *self, void *data)
{
    (void)self;
    catch_up(data);
}

static line_start extrapolate(const ew_tv *tv, line_start from, ew_time time)
{
    uint64_t back = ew_cycles_in(tv->line_rate, from.time - time - 1) + 1;
    ew_time span = ew_cycles(tv->line_rate, back);

    if (back > from.line || span > from.time)
        return (line_start){EW_NEVER, 0};
    return (line_start){from.time - span, from.line - back};
}

static void locate(void *data, ew_time time, ew_position *position)
{
    follower *lines = data;

    catch_up(lines);
    if (!lines->placed || lines->count == 0)
        return;

    uint64_t oldest = lines->count > REMEMBERED_LINES ? lines->count - REMEMBERED_LINES : 0;
    uint64_t index = lines->count - 1;
    while (index > oldest && start_of(lines, index)->time > time)
        index--;

    line_start start = *start_of(lines, index);
    if (start.time > time)
        start = extrapolate(lines->tv, start, time);
    if (start.time <= time)
        *position = ew__tv_position(lines->tv, start.line, time - start.time);
}

ew_status ew_tv_locate(ew_module *module, const ew_tv *tv, ew_signal *hd, ew_signal *vd)
{
    if (!module)
        return EW_ERR_ARGUMENT;

    ew_sim *sim = ew_module_sim(module);
    if (!tv || !hd)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "counting lines needs a standard and HD");

    follower *lines = ew_alloc(sim, sizeof *lines);
    if (!lines)
        return ew_sim_status(sim);
    lines->tv = tv;
    lines->hd = hd;
    lines->vd = vd;
    lines->quarter_line = ew_cycles(tv->line_rate, 1) / 4;
    lines->hd_rise = lines->vd_rise = EW_NEVER;
    lines->placed = !vd;

    const ew_process_options options = {.postponed = true};
    ew_process *process = ew_process_new(module, "line counter", follow, lines, &options);
    ew_sensitive(process, hd, EW_RISE);
    if (vd)
        ew_sensitive(process, vd, EW_RISE);
    return ew_log_set_locator(sim, locate, lines);
}

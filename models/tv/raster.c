/* Where a board is in its picture: it counts lines, gives reports their positions, and gives a time
 * to the calls that were booked for a line. */
#include "models/chip/internal.h"

#include <edgewise/clock.h>
#include <edgewise/event.h>
#include <edgewise/sim.h>
#include <edgewise/tv.h>

/* Over a frame's worth. Older times are placed at the standard's rate. */
enum { REMEMBERED_LINES = 1024 };

/* A line's index counts from 1 through all frames, skipping what a short frame left out. */
typedef struct line_start {
    uint64_t index;
    ew_time time;
} line_start;

struct ew__raster {
    ew_sim *sim;
    ew_board *board;
    const ew_tv *tv;
    ew_signal *line_net, *frame_net;

    uint64_t rises; /* of the line net, so far */
    uint64_t seen;  /* lines so far; the last is at recent[seen % REMEMBERED_LINES] */
    line_start recent[REMEMBERED_LINES];

    ew__agenda calls; /* by line */
    ew_event *reached;
};

static line_start current(const ew__raster *raster)
{
    return raster->recent[raster->seen % REMEMBERED_LINES];
}

static void begin_line(ew__raster *raster, ew_time time)
{
    line_start next = {current(raster).index + 1, time};

    raster->recent[++raster->seen % REMEMBERED_LINES] = next;
}

/* Anyone may ask in the very delta of an edge, before the raster's own process has run. */
static void catch_up(ew__raster *raster)
{
    uint64_t rises = ew_edges(raster->line_net, EW_RISE);

    if (rises != raster->rises)
        begin_line(raster, ew_last_edge(raster->line_net, EW_RISE));
    else if (!raster->seen && ew_is_high(raster->line_net))
        begin_line(raster, 0);
    raster->rises = rises;

    line_start *line = &raster->recent[raster->seen % REMEMBERED_LINES];
    unsigned lines = raster->tv->lines;

    if (raster->frame_net && raster->seen &&
        ew_last_edge(raster->frame_net, raster->board->type->frame_edge) == line->time)
        line->index += (lines - (line->index - 1) % lines) % lines;
}

/* When a line that has come began; for one that was skipped, when the next did. */
static ew_time start_of(const ew__raster *raster, uint64_t index)
{
    line_start line = current(raster);

    for (uint64_t back = 1; back < raster->seen && back < REMEMBERED_LINES; back++) {
        line_start earlier = raster->recent[(raster->seen - back) % REMEMBERED_LINES];

        if (earlier.index < index)
            return line.time;
        line = earlier;
    }

    ew_time forgotten = ew_cycles(raster->tv->line_rate, line.index - index);

    return line.time > forgotten ? line.time - forgotten : 0;
}

static line_start line_at(const ew__raster *raster, ew_time time)
{
    line_start line = {1, 0};

    for (uint64_t back = 0; back < raster->seen && back < REMEMBERED_LINES; back++) {
        line = raster->recent[(raster->seen - back) % REMEMBERED_LINES];
        if (line.time <= time)
            return line;
    }

    uint64_t before = ew_cycles_in(raster->tv->line_rate, line.time - time) + 1;

    if (!raster->seen || before >= line.index)
        return (line_start){1, 0};
    return (line_start){line.index - before, start_of(raster, line.index - before)};
}

static void locate(void *data, ew_time time, ew_position *position)
{
    ew__raster *raster = data;
    const ew_tv *tv = raster->tv;

    catch_up(raster);

    line_start start = line_at(raster, time);
    uint64_t line = (start.index - 1) % tv->lines;
    ew_time offset = time > start.time ? time - start.time : 0;
    bool late = offset >= ew_cycles(tv->line_rate, 1) / 2;

    *position = (ew_position){{{"frame", (int64_t)((start.index - 1) / tv->lines + 1)},
                               {"field", 2 * line + late < tv->lines ? 1 : 2},
                               {"line", (int64_t)line + 1}},
                              offset};
}

static ew_time later_by(ew_time time, ew_time delay)
{
    return delay < EW_NEVER - time ? time + delay : EW_NEVER;
}

void ew__raster_release(ew__raster *raster)
{
    ew__appointment call;

    catch_up(raster);
    while (ew__agenda_take(&raster->calls, current(raster).index, &call)) {
        call.key = later_by(start_of(raster, call.key), call.after);
        ew__agenda_add(raster->sim, &raster->board->calls, call);
    }
}

const ew_setting *ew__raster_setting(const ew_board_type *type)
{
    static const ew_setting standards[] = {
        {.name = "standard", .value = "ntsc", .description = "TV system", .choices = "ntsc|pal"},
        {.name = "standard", .value = "ntsc", .description = "TV system", .choices = "ntsc"},
    };

    return &standards[type->ntsc_only];
}

ew__raster *ew__raster_new(ew_board *board)
{
    ew__raster *raster = ew_alloc(board->sim, sizeof *raster);

    if (!raster)
        return NULL;
    board->standard = ew_board_choice(board, "standard") == EW_PAL ? EW_PAL : EW_NTSC;
    raster->sim = board->sim;
    raster->board = board;
    raster->tv = ew_tv_of(board->standard);
    raster->reached = ew_event_new(board->sim);
    return raster;
}

/* Lines are counted at the driver, so that a fault on the net does not move the positions. */
static ew_signal *source_of(const ew__raster *raster, const char *name)
{
    const ew__net *net = ew__net_find(raster->board, name);

    if (!net || net->info.volts) {
        ew_sim_fail(raster->sim, EW_ERR_NAME, "board %s has no logic net %s to count lines by",
                    raster->board->type->name, name);
        return NULL;
    }
    return ew_signal_get_kind(net->driver) == EW_BIT ? net->driver : net->signal;
}

void ew__raster_connect(ew__raster *raster, ew_process *keeper)
{
    const ew_board_type *type = raster->board->type;
    ew_module *top = ew_top(raster->sim);

    raster->line_net = type->line_net ? source_of(raster, type->line_net)
                                      : ew_clock_new(top, NULL, raster->tv->line_rate);
    ew_sensitive(keeper, raster->line_net, EW_RISE);
    if (type->frame_net) {
        raster->frame_net = source_of(raster, type->frame_net);
        ew_sensitive(keeper, raster->frame_net, type->frame_edge);
    }
    ew_log_set_locator(raster->sim, locate, raster);
}

unsigned ew__lines_in_frame(const ew_board *board)
{
    return board && board->raster ? board->raster->tv->lines : 0;
}

const ew_time_unit *ew_board_units(const ew_board *board)
{
    return board && board->raster ? board->raster->tv->units : NULL;
}

ew_moment ew_board_now(const ew_board *board)
{
    if (!board || ew_sim_get_state(board->sim) == EW_BUILDING)
        return (ew_moment){0};
    if (!board->raster)
        return (ew_moment){.after = ew_now(board->sim)};
    catch_up(board->raster);

    line_start line = current(board->raster);
    unsigned lines = board->raster->tv->lines;
    ew_moment now = {.after = ew_now(board->sim) - line.time};

    if (line.index) {
        now.frame = (line.index - 1) / lines + 1;
        now.line = (unsigned)((line.index - 1) % lines) + 1;
    }
    return now;
}

static uint64_t index_of(const ew_board *board, ew_moment moment)
{
    return (moment.frame - 1) * ew__lines_in_frame(board) + moment.line;
}

void ew__raster_book(ew__raster *raster, ew_moment moment, ew__appointment call)
{
    call.key = index_of(raster->board, moment);
    ew__agenda_add(raster->sim, &raster->calls, call);
}

static void wake_waiters(void *data)
{
    const ew__raster *raster = data;

    ew_notify(raster->reached);
}

void ew_board_wait(ew_board *board, ew_process *self, ew_moment moment)
{
    ew__raster *raster = board->raster;
    ew_time time = moment.after;

    if (moment.frame) {
        uint64_t index = index_of(board, moment);

        if (ew_board_call_at(board, (ew_moment){moment.frame, moment.line, 0}, wake_waiters,
                             raster))
            return;
        while (current(raster).index < index)
            ew_wait_event(self, raster->reached);
        time = later_by(start_of(raster, index), moment.after);
    }
    if (time > ew_now(board->sim))
        ew_wait_time(self, time - ew_now(board->sim));
}

/* Makes the calls that were booked for a moment, from one process. */
#include "models/chip/internal.h"

#include <edgewise/event.h>
#include <edgewise/sim.h>
#include <inttypes.h>

static void set_alarm(ew_board *board)
{
    ew_time now = ew_now(board->sim);
    ew_time next = board->calls.count ? board->calls.items[0].key : EW_NEVER;

    if (next != EW_NEVER)
        ew_notify_after(board->call_due, next > now ? next - now : 0);
}

static void keep_appointments(ew_process *self, void *data)
{
    ew_board *board = data;
    ew__appointment call;

    (void)self;
    if (board->raster)
        ew__raster_release(board->raster);
    while (ew__agenda_take(&board->calls, ew_now(board->sim), &call))
        call.callback(call.data);
    ew_cancel(board->call_due);
    set_alarm(board);
}

void ew__start_calls(ew_board *board)
{
    ew_process *keeper = ew_method_new(ew_top(board->sim), "agenda", keep_appointments, board);

    board->call_due = ew_event_new(board->sim);
    ew_sensitive_event(keeper, board->call_due);
    if (board->raster)
        ew__raster_connect(board->raster, keeper);
}

ew_status ew_board_call_at(ew_board *board, ew_moment moment, ew_callback *callback, void *data)
{
    if (!board)
        return ew_sim_status(NULL);

    ew__appointment call = {moment.after, board->bookings++, moment.after, callback, data};

    if (!callback)
        return ew_sim_fail(board->sim, EW_ERR_ARGUMENT, "ew_board_call_at() needs a callback");
    if (moment.frame &&
        (moment.frame > EW__MOST_FRAMES || !moment.line || moment.line > ew__lines_in_frame(board)))
        return ew_sim_fail(board->sim, EW_ERR_ARGUMENT,
                           "board %s has no line %u in a frame %" PRIu64, board->type->name,
                           moment.line, moment.frame);
    if (moment.frame)
        ew__raster_book(board->raster, moment, call);
    else
        ew__agenda_add(board->sim, &board->calls, call);
    if (ew_sim_get_state(board->sim) == EW_BUILDING)
        return ew_sim_status(board->sim);
    if (board->raster)
        ew__raster_release(board->raster);
    set_alarm(board);
    return ew_sim_status(board->sim);
}

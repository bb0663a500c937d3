/* Lines, and what the buses share. */
#include "models/firmware/line.h"

#include "models/chip/internal.h"

#include <edgewise/sim.h>
#include <math.h>

ew_line ew_board_line(ew_board *board, const char *name)
{
    const ew__net *net = board ? ew__net_need(board, name, NULL) : NULL;

    if (!net)
        return (ew_line){0};
    if (!net->info.input)
        return (ew_line){.net = net->signal, .is_read_only = true};
    return (ew_line){.net = net->signal, .input = ew_board_input(board, name)};
}

static bool suits(ew_process *self, const ew_signal *signal, ew_signal_kind kind, const char *what)
{
    if (!signal)
        ew_sim_fail(ew_process_sim(self), EW_ERR_PORT, "'%s': %s is not connected",
                    ew_process_name(self), what);
    else if (ew_signal_get_kind(signal) != kind)
        ew_sim_fail(ew_process_sim(self), EW_ERR_PORT, "'%s': %s must be %s, and %s is not",
                    ew_process_name(self), what, kind == EW_REAL ? "a voltage" : "a bit",
                    ew_signal_name(signal));
    return !ew_sim_status(ew_process_sim(self));
}

bool ew__line_suits(ew_process *self, ew_line line, ew_signal_kind kind, const char *what)
{
    return suits(self, line.net, kind, what);
}

bool ew__line_takes_logic(ew_process *self, ew_line line, const char *what)
{
    if (line.is_read_only) {
        ew_sim_fail(ew_process_sim(self), EW_ERR_PORT,
                    "'%s': %s must be an input of the board, and %s is an output",
                    ew_process_name(self), what, ew_signal_name(line.net));
        return false;
    }
    return line.tap || suits(self, line.input ? line.input : line.net, EW_BIT, what);
}

bool ew__bus_suits(ew_process *self, const void *bus)
{
    if (!bus)
        ew_sim_fail(ew_process_sim(self), EW_ERR_ARGUMENT, "'%s': a transfer's bus is NULL",
                    ew_process_name(self));
    return bus;
}

bool ew__buffer_suits(ew_process *self, const void *bytes, size_t count)
{
    if (bytes || !count)
        return true;
    ew_sim_fail(ew_process_sim(self), EW_ERR_ARGUMENT, "'%s': a transfer's buffer is NULL",
                ew_process_name(self));
    return false;
}

void ew__line_drive(ew_line line, ew_logic level)
{
    if (line.tap)
        ew_tap_write(line.tap, level);
    else if (line.input || line.net)
        ew_write(line.input ? line.input : line.net, level);
}

ew_time ew__period_of(ew_process *self, double hertz, double usual, const char *what)
{
    hertz = hertz == 0 ? usual : hertz;
    if (hertz >= 1 && hertz <= 1e12)
        return (ew_time)ceil((double)EW_SEC / hertz);
    ew_sim_fail(ew_process_sim(self), EW_ERR_ARGUMENT, "'%s': %s must be from 1 to 1e12, not %g",
                ew_process_name(self), what, hertz);
    return 0;
}

const char *ew_reply_text(ew_reply reply)
{
    static const char *const texts[] = {
        [EW_REPLY_OK] = "the transfer was made",
        [EW_REPLY_NONE] = "no device answered",
        [EW_REPLY_REFUSED] = "the device refused a byte",
        [EW_REPLY_HELD] = "a line did not go high",
        [EW_REPLY_GARBLED] = "a bit was unknown or wrong",
    };

    return (size_t)reply < EW_COUNT(texts) ? texts[reply] : "unknown reply";
}

ew_reply ew__give_up(ew_process *self)
{
    ew_wait_time(self, 0);
    return EW_REPLY_NONE;
}

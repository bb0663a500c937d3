/* A keyed clamp and gain control. Each line's sync tip and back porch are measured, and the signal
 * is moved and scaled to put them where the standard has them. */
#include "models/tv/restorer.h"

#include <edgewise/core.h>
#include <math.h>

enum { TIP, PORCH, GATES };

/* Assumed: from 0H, clear of the edges, and long enough for the burst to cancel. */
static const struct {
    ew_time from, to;
} gates[GATES] = {[TIP] = {1 * EW_US, 4 * EW_US}, [PORCH] = {5200 * EW_NS, 8800 * EW_NS}};

/* Assumed: the levels are the mean of about so many lines. */
enum { LINES_AVERAGED = 16 };

typedef struct restorer {
    ew_signal *in, *csync, *out;
    double sync_depth;

    ew_time line, changed; /* its 0H, and the input's last change */
    double volts;          /* since then */
    double sums[GATES];    /* of this line, in shares of each gate */
    bool is_measured;

    double levels[GATES];
    unsigned lines;
} restorer;

static void integrate(restorer *part, ew_time now)
{
    for (size_t i = 0; i < GATES; i++) {
        ew_time opens = part->line + gates[i].from, closes = part->line + gates[i].to;
        ew_time from = part->changed > opens ? part->changed : opens;
        ew_time to = now < closes ? now : closes;

        if (from < to)
            part->sums[i] += part->volts * (double)(to - from) / (double)(closes - opens);
    }
}

/* Equalising and broad pulses end outside the two gates' gap, and are left out. */
static void take_levels(restorer *part)
{
    ew_time rose = ew_last_edge(part->csync, EW_RISE);

    part->is_measured = true;
    if (rose < part->line + gates[TIP].to || rose > part->line + gates[PORCH].from)
        return;
    part->lines += part->lines < LINES_AVERAGED;
    for (size_t i = 0; i < GATES; i++)
        part->levels[i] += (part->sums[i] - part->levels[i]) / part->lines;
}

static void restore(ew_process *self, void *data)
{
    restorer *part = data;
    ew_time now = ew_now(ew_process_sim(self));

    if (!part->is_measured) {
        integrate(part, now);
        if (now >= part->line + gates[PORCH].to)
            take_levels(part);
    }
    if (ew_had_edge(part->csync, EW_FALL)) {
        part->line = now;
        part->sums[TIP] = part->sums[PORCH] = 0;
        part->is_measured = false;
    }
    part->changed = now;
    if (isfinite(ew_read_real(part->in)))
        part->volts = ew_read_real(part->in);

    double sync = part->levels[PORCH] - part->levels[TIP];

    if (sync != 0)
        ew_write_real(part->out, (part->volts - part->levels[PORCH]) * part->sync_depth / sync);
    else
        ew_write_real(part->out, ew_is_low(part->csync) ? -part->sync_depth : 0);
}

ew_signal *ew__restore_video(ew_module *module, const ew_tv *tv, ew_signal *video, ew_signal *csync)
{
    restorer *part = video && csync ? ew_alloc(ew_module_sim(module), sizeof *part) : NULL;

    if (!part)
        return NULL;
    *part = (restorer){.in = video,
                       .csync = csync,
                       .out = ew_real_new(module, NULL, 0),
                       .sync_depth = tv == ew_tv_pal() ? 0.3 : 0.286,
                       .is_measured = true};

    ew_process *method = ew_method_new(module, "restore levels", restore, part);

    ew_sensitive(method, video, EW_CHANGE);
    ew_sensitive(method, csync, EW_CHANGE);
    return part->out;
}

/* Update requests, on which users' own channels rest. */
#include "kernel/core/sim.h"

ew_channel *ew_channel_new(ew_sim *sim, ew_callback *update, void *data)
{
    if (!update) {
        ew__missing(sim, __func__);
        return NULL;
    }

    ew_channel *channel = ew_alloc(sim, sizeof *channel);

    if (channel)
        *channel = (ew_channel){.sim = sim, .update = update, .data = data};
    return channel;
}

void ew_request_update(ew_channel *channel)
{
    if (!channel || channel->requested)
        return;

    ew_sim *sim = channel->sim;

    channel->requested = true;
    channel->next_request = NULL;
    *sim->requests_end = channel;
    sim->requests_end = &channel->next_request;
    sim->head.work |= EW__CHANNEL_WORK;
}

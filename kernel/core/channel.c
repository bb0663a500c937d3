/* Update requests, on which FIFOs and users' own channels rest. */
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
    if (channel)
        ew__request_update(channel);
}

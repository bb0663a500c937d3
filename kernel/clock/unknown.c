/* The event of a bit that is not at a level. */
#include "kernel/core/signal.h"

#include <edgewise/rhythm.h>

/* No formula has an X, so going to one is always news. */
ew_event *ew_unknown_event(ew_signal *bit)
{
    if (!ew_rhythm_event(bit))
        return NULL;
    if (!bit->watchers->unknown_event)
        bit->watchers->unknown_event = ew__event_new(ew__sim_of(bit));
    return bit->watchers->unknown_event;
}

/* What the command needs of a replay, beyond <edgewise/wave.h>. */
#ifndef EDGEWISE_WAVE_REPLAY_H
#define EDGEWISE_WAVE_REPLAY_H

#include "kernel/file/scanner.h"

#include <edgewise/wave.h>

/* As ew_replay_drive(), for a caller that has found the variable itself. */
ew_status ew__replay_drive_probe(ew_replay *replay, ew_signal *signal, const ew_probe *probe);

/* Hands a bit's values to a function, which is cheaper than a signal. The first may come before the
 * start, and there is at most one at each later time. */
typedef void ew__level_listener(void *data, ew_logic level);

ew_status ew__replay_listen(ew_replay *replay, const ew_probe *probe, ew__level_listener *listener,
                            void *data);

/* Asked at each of the capture's times; true pauses the run there. */
void ew__replay_set_canceller(ew_replay *replay, ew__canceller canceller);

#endif

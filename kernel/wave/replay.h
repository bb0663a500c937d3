/* What the command needs of a replay, beyond <edgewise/wave.h>. */
#ifndef EDGEWISE_WAVE_REPLAY_H
#define EDGEWISE_WAVE_REPLAY_H

#include "kernel/file/scanner.h"

#include <edgewise/wave.h>

/* As ew_replay_drive(), for a caller that has found the variable itself. */
ew_status ew__replay_drive_probe(ew_replay *replay, ew_signal *signal, const ew_probe *probe);

/* Asked at each of the capture's times; true pauses the run there. */
void ew__replay_set_canceller(ew_replay *replay, ew__canceller canceller);

#endif

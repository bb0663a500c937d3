/* Brings captured composite video, of any size, offset or polarity, to a receiver's levels. */
#ifndef EDGEWISE_TV_RESTORER_H
#define EDGEWISE_TV_RESTORER_H

#include <edgewise/tv.h>

/* `csync` is the sync that was sliced from `video`. The result is that sync alone until a line has
 * been measured. NULL on failure. */
ew_signal *ew__restore_video(ew_module *module, const ew_tv *tv, ew_signal *video,
                             ew_signal *csync);

#endif

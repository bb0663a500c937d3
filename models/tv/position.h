/* A place in the picture, in the log's terms. */
#ifndef EDGEWISE_TV_POSITION_H
#define EDGEWISE_TV_POSITION_H

#include <edgewise/log.h>
#include <edgewise/tv.h>

/* The position `offset` into a line. Lines count from 0 at line 1 of frame 1. */
ew_position ew__tv_position(const ew_tv *tv, uint64_t line, ew_time offset);

#endif

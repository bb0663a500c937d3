/* All that a board asks of television, which models/tv/raster.c answers: a setting, and moments
 * that are given by frame and line. */
#ifndef EDGEWISE_CHIP_RASTER_H
#define EDGEWISE_CHIP_RASTER_H

#include "models/chip/agenda.h"

#include <edgewise/board.h>

typedef struct ew__raster ew__raster;

/* The setting that chooses a television board's standard. */
const ew_setting *ew__raster_setting(const ew_board_type *type);

/* Once the settings are read; and once the nets are made. `keeper` then wakes at each line. */
ew__raster *ew__raster_new(ew_board *board);
void ew__raster_connect(ew__raster *raster, ew_process *keeper);

/* Keeps a call until its line comes; and moves those whose lines have come to the board's agenda.
 */
void ew__raster_book(ew__raster *raster, ew_moment moment, ew__appointment call);
void ew__raster_release(ew__raster *raster);

/* 0 for a board that has no raster. */
unsigned ew__lines_in_frame(const ew_board *board);

#endif

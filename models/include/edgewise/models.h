/* The chips, rule sets and boards that come with Edgewise, and the means to write more. */
#ifndef EDGEWISE_MODELS_H
#define EDGEWISE_MODELS_H

#include <edgewise.h>
#include <edgewise/board.h>
#include <edgewise/buses.h>
#include <edgewise/camera.h>
#include <edgewise/chip.h>
#include <edgewise/firmware.h>
#include <edgewise/loops.h>
#include <edgewise/parts.h>
#include <edgewise/picture.h>
#include <edgewise/rules.h>
#include <edgewise/sync.h>
#include <edgewise/timetable.h>
#include <edgewise/tv.h>
#include <edgewise/vga.h>

EW_BEGIN_DECLS

/* The built-in types in a fixed order, and NULL past the last. Rule sets are among the chips. */
const ew_chip_type *ew_chip_type_at(size_t index);
const ew_board_type *ew_board_type_at(size_t index);

/* By name, in any letter case; NULL if there is none. */
const ew_chip_type *ew_chip_type_find(const char *name);
const ew_board_type *ew_board_type_find(const char *name);

EW_END_DECLS
#endif

/* The boards that hold one chip, and bear its name. */
#ifndef EDGEWISE_BOARDS_LONE_CHIPS_H
#define EDGEWISE_BOARDS_LONE_CHIPS_H

#include <edgewise/board.h>

/* NULL past the last. */
const ew_board_type *ew__lone_chip_board_at(size_t index);

#endif

/* The wiring of the LZ92E60 and the LZ93N61, for each board that has them.
 *
 * Both calls leave alone a logic input that the board has already, so a board may add one first to
 * give it another resting level or a driver. Lines begin where HD rises, and frames with FRP1. */
#ifndef EDGEWISE_BOARDS_SYNC_PAIR_H
#define EDGEWISE_BOARDS_SYNC_PAIR_H

#include <edgewise/board.h>

/* Adds the LZ92E60 with VCC, an input for each mode and test pin, and CFMI on CFMO. The board
 * supplies 4FSC, RPI, CPI and the net `clock`, for CLKI. */
void ew__add_lz92e60(ew_board *board, const char *clock);

/* Adds both chips with their oscillators CKI and 4FSC, the phase delays, and all their inputs. */
void ew__add_sync_pair(ew_board *board);

#endif

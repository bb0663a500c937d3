/* Sharp's sync generator and timing generator, and the board that pairs them.
 *
 * `edgewise describe lz92e60` lists a chip's pins, figures and rules; ew_chip_type_find_pin()
 * gives a pin's row. The types are constant and live as long as the program. */
#ifndef EDGEWISE_SYNC_H
#define EDGEWISE_SYNC_H

#include <edgewise/board.h>

EW_BEGIN_DECLS

/* The LZ92E60, which makes NTSC or PAL sync, blanking, clamp pulses and subcarrier. */
const ew_chip_type *ew_lz92e60(void);

/* The LZ93N61, which makes an interline CCD's clocks and runs its electronic shutter. */
const ew_chip_type *ew_lz93n61(void);

/* Generic delays that feed the LZ93N61's phase inputs from its MCK1 to MCK4. */
const ew_chip_type *ew_phase_delays(void);

/* The board `sync-timing`: both chips, their two oscillators, and their mode pins as inputs. */
const ew_board_type *ew_sync_timing_board(void);

EW_END_DECLS
#endif

/* The LZ92B31 with its companions, and the boards that have phase-locked loops. */
#ifndef EDGEWISE_LOOPS_H
#define EDGEWISE_LOOPS_H

#include <edgewise/camera.h>

EW_BEGIN_DECLS

/* Sharp's defect compensator. */
const ew_chip_type *ew_lz92b31(void);

/* A defect ROM's ew_chip_options.data, which must last until its model has been called. Without
 * any, the ROM is blank. Defects are pixels of ew_interline_sensor(), in any order. */
typedef struct ew_defect_rom_options {
    const ew_defect *defects;
    size_t defect_count;
    const char *source; /* names the list in messages; may be NULL */
} ew_defect_rom_options;

/* A serial ROM for the LZ92B31 to read, and a timing IC that drives the sensor and acts on what
 * the LZ92B31 sends. */
const ew_chip_type *ew_defect_rom(void);
const ew_chip_type *ew_defect_timing(void);

const ew_board_type *ew_genlock_board(void);
const ew_board_type *ew_defect_compensator_board(void);

EW_END_DECLS
#endif

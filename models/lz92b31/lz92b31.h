/* What the LZ92B31's tables, logic and monitor share. */
#ifndef EDGEWISE_LZ92B31_H
#define EDGEWISE_LZ92B31_H

#include <edgewise/loops.h>

/* clang-format off */
enum {
    DX, STO, GX, CL, BLK, GP2, CKI, CKO, DA, RST, CLK, VCC,
    VDIN, HREF, HC, HCH, HP, AL1, AL2, TEST, TE, FIE, NTSC, GND,
    PIN_COUNT
};
/* clang-format on */

enum { DIVISOR, GAIN, HP_WIDTH, BIT_TIME, DA_SETUP, LONGEST_EDGE, HC_LAG, FIGURE_COUNT };
enum { CKI_RATIO, CL_COUNT, STANDARD, ROM_SETUP, ROM_CONTENTS, DEFECT_ADDRESS, RULE_COUNT };
enum { DEFECTS_SENT, MEASUREMENT_COUNT };

/* As the pin NTSC selects it; the chip's own where a capture lacks that pin. */
ew_standard ew__lz92b31_standard(const ew_chip *chip, ew_signal *const *pins);

/* The vertical counter: rises of CL, numbered as FIE asks. Call this at each rise of VDIN. It sets
 * `*line`, and returns whether the ROM is to be read from its start. */
bool ew__lz92b31_begin_field(const ew_chip *chip, ew_signal *const *pins, bool by_frame,
                             unsigned *line);

void ew__lz92b31_model(ew_chip *chip, ew_signal *const *pins);
void ew__lz92b31_monitor(ew_chip *chip, ew_signal *const *pins);

#endif

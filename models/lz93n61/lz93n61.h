/* The LZ93N61 timing generator: the rows of its tables, and what its files share. */
#ifndef EDGEWISE_LZ93N61_H
#define EDGEWISE_LZ93N61_H

#include <edgewise/sim.h>
#include <edgewise/sync.h>
#include <edgewise/tv.h>

/* In the order of the package's pins. */
/* clang-format off */
typedef enum lz93n61_pin {
    HDI, VDI, DOUT, PSMD, FRS, FLMD, GND_7, D0, D1, D2, EXST, EXMD,
    SP1, SP2, SPI1, SPI2, FS, SI1, SI2, FCDS, CI1, CI2, RI1, RI2,
    MCK1, MCK2, MCK3, MCK4, SE, VCC, GND_31, SESL, TVMD, SINV, VH3X, VH1X,
    V1X, V2X, V3X, V4X, OFDX, FR, GND_43, FH2, FH1, CKI, CKO, TST1,
    PIN_COUNT
} lz93n61_pin;
/* clang-format on */

/* A figure that differs between the fields has a row for field 2 right after it. */
typedef enum lz93n61_figure {
    LINE_CLOCKS,
    PIXELS,
    FH_STOP,
    V_START,
    V_STEP,
    OFDX_START,
    OFDX_WIDTH,
    FIRST_PULSE,
    FIRST_PULSE_2,
    READ_OUT,
    READ_OUT_2,
    READ_OUT_DELAY,
    READ_OUT_WIDTH,
    FLICKERLESS,
    LONGEST_EDGE,
    EDGE_TOLERANCE,
    FIGURE_COUNT
} lz93n61_figure;

typedef enum lz93n61_rule {
    EXST_DISABLED_RANGE,
    EXST_TOO_SHORT,
    EXST_PROHIBITED,
    MODE_NOT_ESTABLISHED,
    SERIAL_LENGTH,
    CKI_RATIO,
    FIELD_LENGTH,
    RULE_COUNT
} lz93n61_rule;

typedef enum lz93n61_measurement { STORAGE_TIME, MEASUREMENT_COUNT } lz93n61_measurement;

enum {
    PIXEL_CLOCKS = 2, /* cycles of CKI in a pixel */
    SERIAL_BITS = 8,
    FIELDS = 2
};

extern const ew_figure ew__lz93n61_figures[FIGURE_COUNT];
extern const ew_rule_info ew__lz93n61_rules[RULE_COUNT];

/* The lines that matter to the shutter in one standard, by field. */
typedef struct lz93n61_lines {
    const ew_tv *tv;
    ew_standard standard;
    unsigned first_pulse[FIELDS];
    unsigned read_out[FIELDS];
    unsigned most_pulses; /* that fit before the read-out in both fields */
} lz93n61_lines;

void ew__lz93n61_get_lines(const ew_chip *chip, ew_standard standard, lz93n61_lines *lines);

/* Which of its field's OFDX pulses, from 1, belongs in a line; 0 where none may come. */
unsigned ew__lz93n61_pulse_number(const lz93n61_lines *lines, unsigned line);

/* Whether a trigger in this line is disabled, because no pulse may come in the next. */
bool ew__lz93n61_is_disabled(const lz93n61_lines *lines, unsigned line);

/* The number of the line that begins at `end`, when VDI rose at `vdi` in the line before, which
 * began at `start`. That is EW_NEVER if it is not known. */
unsigned ew__lz93n61_line_after_vdi(const ew_tv *tv, ew_time start, ew_time vdi, ew_time end);

/* An input's settled level. A first value is not an edge, and nor is a spell of X or Z. */
typedef struct lz93n61_input {
    ew_signal *signal; /* NULL if the pin is absent */
    ew_logic level;    /* EW_X until it has had a first value */
    ew_logic first;    /* that first value */
    bool rose, fell;   /* between the last two samples */
} lz93n61_input;

/* Makes a postponed process sensitive to a pin, which it must then sample each time that it runs.
 */
lz93n61_input ew__lz93n61_watch(ew_process *process, ew_signal *pin);
void ew__lz93n61_sample(lz93n61_input *input);

/* The electronic shutter. */
typedef struct lz93n61_shutter lz93n61_shutter;

typedef enum lz93n61_sweep { NO_PULSE, PULSE, NOT_ESTABLISHED } lz93n61_sweep;

lz93n61_shutter *ew__lz93n61_shutter_new(ew_chip *chip, ew_signal *const *pins);

/* Call it as HDI rises: what OFDX does in the line that begins, which is 0 while unknown. */
lz93n61_sweep ew__lz93n61_shutter_step(lz93n61_shutter *shutter, const lz93n61_lines *lines,
                                       unsigned line);

/* Starts the outputs that run at the pixel rate and know nothing of lines. */
void ew__lz93n61_start_pixel_clocks(ew_chip *chip, ew_signal *const *pins);

ew_chip_entry ew__lz93n61_model;
ew_chip_entry ew__lz93n61_monitor;

#endif

/* The wiring of the LZ92E60 and the LZ93N61. */
#include "models/boards/sync_pair.h"

#include "models/boards/inputs.h"

#include <edgewise/sync.h>
#include <edgewise/tv.h>

/* Makes an input of each pin in `names`, which ends with NULL. EW_Z leaves it to its pull. */
static void add_inputs(ew_board *board, const ew_chip_type *type, const char *const *names,
                       ew_logic level)
{
    for (; *names; names++) {
        const ew_pin *pin = &type->pins[ew_chip_type_find_pin(type, *names)];

        if (!ew__has_net(board, *names))
            ew__add_input(board, pin->name, pin->description, level);
    }
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static ew_logic standard_level(const ew_board *board)
{
    return ew_level(ew_board_standard(board) == EW_PAL);
}

void ew__add_lz92e60(ew_board *board, const char *clock)
{
    const ew_wire wires[] = {{"CLKI", clock}, {"CFMI", "CFMO"}, {NULL, NULL}};
    const ew_chip_type *type = ew_lz92e60();

    ew__add_vcc(board);
    add_inputs(board, type, NAMES("TVM1"), standard_level(board));
    add_inputs(board, type, NAMES("TVM2", "CKM1", "CKM2", "CPMD", "CPBL", "TST5"), EW_0);
    add_inputs(board, type, NAMES("VRI", "LRST", "TST1", "TST3", "TST4"), EW_Z);
    ew_board_add(board, type, wires, NULL);
}

void ew__add_sync_pair(ew_board *board)
{
    bool pal = ew_board_standard(board) == EW_PAL;
    const ew_tv *tv = ew_tv_of(ew_board_standard(board));
    const ew_chip_type *timing = ew_lz93n61();

    ew__add_clock_input(board, "CKI", "Oscillator: 1212 (NTSC) or 1236 (PAL) times the line rate",
                        ew_frequency_scale(tv->line_rate, pal ? 1236 : 1212, 1));
    ew__add_clock_input(board, "4FSC", "Oscillator: four times the subcarrier",
                        ew_frequency_scale(tv->subcarrier, 4, 1));

    add_inputs(board, timing, NAMES("EXST", "EXMD", "PSMD", "FLMD", "D0", "D1", "D2"), EW_Z);
    add_inputs(board, timing, NAMES("FRS", "SESL", "SINV"), EW_Z);
    add_inputs(board, timing, NAMES("TVMD"), standard_level(board));
    add_inputs(board, ew_lz92e60(), NAMES("RPI", "CPI"), EW_0);

    ew__add_lz92e60(board, "DOUT");
    ew_board_add(board, timing, NULL, NULL);
    ew_board_add(board, ew_phase_delays(), NULL, NULL);
}

/* The wiring of the LZ92E60 and the LZ93N61. */
#include "models/boards/sync_pair.h"

#include "models/parts/phase_delays.h"

#include <edgewise/clock.h>
#include <edgewise/sync.h>
#include <edgewise/tv.h>
#include <string.h>

static bool has_net(const ew_board *board, const char *name)
{
    const ew_net *net;

    for (size_t i = 0; (net = ew_board_net_at(board, i)) != NULL; i++) {
        if (strcmp(net->name, name) == 0)
            return true;
    }
    return false;
}

/* Makes an input of each pin in `names`, which ends with NULL. EW_Z leaves it to its pull. */
static void add_inputs(ew_board *board, const ew_chip_type *type, const char *const *names,
                       ew_logic level)
{
    for (; *names; names++) {
        const ew_pin *pin = &type->pins[ew_chip_type_find_pin(type, *names)];

        if (!has_net(board, *names)) {
            ew_board_add_net(board, &(ew_net){.name = pin->name,
                                              .description = pin->description,
                                              .input = true,
                                              .level = level});
        }
    }
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static ew_logic standard_level(const ew_board *board)
{
    return ew_level(ew_board_standard(board) == EW_PAL);
}

ew_chip *ew__add_lz92e60(ew_board *board, const ew_wire *wires)
{
    enum { MOST_WIRES = 44 };
    static const ew_net supply = {
        .name = "VCC", .description = "Supply, +5 V", .volts = true, .input = true, .voltage = 5};
    const ew_chip_type *type = ew_lz92e60();
    ew_wire all_wires[MOST_WIRES + 2] = {{0}};
    size_t count = 0;
    bool wires_cfmi = false;

    for (; wires && wires[count].pin && count < MOST_WIRES; count++) {
        all_wires[count] = wires[count];
        wires_cfmi |= strcmp(wires[count].pin, "CFMI") == 0;
    }
    if (!wires_cfmi)
        all_wires[count] = (ew_wire){"CFMI", "CFMO"};

    if (!has_net(board, supply.name))
        ew_board_add_net(board, &supply);
    add_inputs(board, type, NAMES("TVM1"), standard_level(board));
    add_inputs(board, type, NAMES("TVM2", "CKM1", "CKM2", "CPMD", "CPBL", "TST5"), EW_0);
    add_inputs(board, type, NAMES("VRI", "LRST", "TST1", "TST3", "TST4"), EW_Z);
    return ew_board_add(board, type, all_wires, NULL);
}

/* Both oscillators first rise a little after time 0, so that line 1 begins with a true edge, in a
 * saved waveform too. */
static void add_oscillator(ew_board *board, const char *name, const char *description,
                           ew_frequency frequency)
{
    const ew_time start_up = 10 * EW_NS;
    ew_net net = {.name = name, .description = description, .pixel_rate = true, .input = true};

    if (has_net(board, name))
        return;

    ew_signal *out = ew_board_add_net(board, &net);

    if (!ew_board_is_driven(board, name))
        ew_oscillate(out, &(ew_clock){.frequency = frequency, .delay = start_up});
}

void ew__add_sync_pair(ew_board *board)
{
    bool pal = ew_board_standard(board) == EW_PAL;
    const ew_tv *tv = pal ? ew_tv_pal() : ew_tv_ntsc();
    const ew_chip_type *timing = ew_lz93n61();

    add_oscillator(board, "CKI", "Oscillator: 1212 (NTSC) or 1236 (PAL) times the line rate",
                   ew_frequency_scale(tv->line_rate, pal ? 1236 : 1212, 1));
    add_oscillator(board, "4FSC", "Oscillator: four times the subcarrier",
                   ew_frequency_scale(tv->subcarrier, 4, 1));

    add_inputs(board, timing, NAMES("EXST", "EXMD", "PSMD", "FLMD", "D0", "D1", "D2"), EW_Z);
    add_inputs(board, timing, NAMES("FRS", "SESL", "SINV"), EW_Z);
    add_inputs(board, timing, NAMES("TVMD"), standard_level(board));
    add_inputs(board, ew_lz92e60(), NAMES("RPI", "CPI"), EW_0);

    ew__add_lz92e60(board, NULL);
    ew_board_add(board, timing, NULL, NULL);
    ew_board_add(board, ew__phase_delays(), NULL, NULL);
}

/* Each chip as a board of its own. Every input pin is an input of that name, and rests as the chip
 * needs it for the standard: supplies typical, clocks running, and the rest at their pulls or low.
 */
#include "models/boards/lone_chips.h"

#include "models/boards/camera_kit.h"
#include "models/lc9931b/grabber.h"

#include <edgewise/models.h>
#include <string.h>

enum { MOST_PINS = 48 };

/* Where an input differs from what its pin says. */
typedef struct exception {
    const char *pin;
    const char *alias;
    ew_logic level;
    ew_frequency clock;
    ew_time clock_lag;
} exception;

static void add_input(ew_board *board, const ew_pin *pin, const exception *exceptions)
{
    ew_net net = ew__input_for(pin);

    if (pin->pull == EW_NO_PULL && !net.volts)
        net.level = EW_0;
    for (; exceptions->pin; exceptions++) {
        if (strcmp(exceptions->pin, pin->name) != 0)
            continue;
        net.alias = exceptions->alias ? exceptions->alias : net.alias;
        net.level = exceptions->level;
        net.clock = exceptions->clock;
        net.clock_delay = EW__CLOCK_START_UP + exceptions->clock_lag;
    }
    ew_board_add_net(board, &net);
}

/* Inputs that the board has made already are left as they are. */
static ew_chip *add_alone(ew_board *board, const ew_chip_type *type, const exception *exceptions)
{
    ew_wire wires[MOST_PINS + 1] = {0};
    size_t count = 0;

    for (const ew_pin *pin = type->pins; pin < type->pins + type->pin_count; pin++) {
        if (pin->direction != EW_IN || (pin->flags & EW_PIN_NO_SIGNAL))
            continue;
        wires[count++] = (ew_wire){pin->name, pin->name};
        if (!ew__has_net(board, pin->name))
            add_input(board, pin, exceptions);
    }
    return ew__board_add_part(board, type, wires, NULL);
}

static bool is_pal(const ew_board *board)
{
    return ew_board_standard(board) == EW_PAL;
}

static ew_frequency times_line_rate(const ew_board *board, uint64_t ntsc, uint64_t pal)
{
    return ew_frequency_scale(ew_tv_of(ew_board_standard(board))->line_rate,
                              is_pal(board) ? pal : ntsc, 1);
}

static void build_lz92e60(ew_board *board)
{
    const ew_tv *tv = ew_tv_of(ew_board_standard(board));
    const exception exceptions[] = {
        {"CLKI", .clock = times_line_rate(board, 606, 618)},
        {"4FSC", .clock = ew_frequency_scale(tv->subcarrier, 4, 1)},
        {"TVM1", .level = ew_level(is_pal(board))},
        {0},
    };

    add_alone(board, ew_lz92e60(), exceptions);
}

/* CKI is a quarter cycle late, lest it race an HD that was recorded on another board. Phase inputs
 * that nothing drives get the master clocks, delayed as they are there. */
static void build_lz93n61(ew_board *board)
{
    const exception exceptions[] = {
        {"CKI", .clock = times_line_rate(board, 1212, 1236), .clock_lag = 13 * EW_NS},
        {"TVMD", .level = ew_level(is_pal(board))},
        {0},
    };

    ew__add_default_driver(board, ew_phase_delays(), ew_lz93n61());
    add_alone(board, ew_lz93n61(), exceptions);
}

static void build_lz92b31(ew_board *board)
{
    const exception exceptions[] = {
        {"CKI", .clock = times_line_rate(board, 1218, 1218)},
        {"NTSC", .level = ew_level(!is_pal(board))},
        {0},
    };

    add_alone(board, ew_lz92b31(), exceptions);
}

/* The clocks also answer to the names that a timing generator gives them. */
static void build_lc9931b(ew_board *board)
{
    static const exception exceptions[] = {
        {"PHI1", .alias = "I1"},  {"PHI2", .alias = "I2"},  {"PHI3", .alias = "I3"},
        {"PHI4", .alias = "I4"},  {"PHIS1", .alias = "S1"}, {"PHIS2", .alias = "S2"},
        {"PHIS3", .alias = "S3"}, {"PHIS4", .alias = "S4"}, {"PHIH1", .alias = "H1"},
        {"PHIH2", .alias = "H2"}, {"PHIR", .alias = "R"},   {0},
    };

    ew_board_show(board, ew__lc9931b_grab(add_alone(board, ew_lc9931b(), exceptions)));
}

static const ew_setting logic_settings[] = {EW__TEMPERATURE_SETTING};
static const ew_setting sensor_settings[] = {EW__SCENE_SETTINGS, EW__DEFECTS_SETTING};

#define ALONE(chip, table)                                                                         \
    .name = #chip, .description = "The chip alone, with every input open to a scenario",           \
    .settings = (table), .setting_count = EW_COUNT(table), .duration = "6 fields",                 \
    .build = build_##chip, .television = true, .ends_with_stimulus = true

static const ew_board_type boards[] = {
    {ALONE(lz92e60, logic_settings), .line_net = "HD", .frame_net = "FRP1", .frame_edge = EW_RISE},
    {ALONE(lz93n61, logic_settings), .line_net = "HDI"},
    {ALONE(lz92b31, logic_settings), .line_net = "HP"},
    {ALONE(lc9931b, sensor_settings), .ntsc_only = true},
};

const ew_board_type *ew__lone_chip_board_at(size_t index)
{
    return index < EW_COUNT(boards) ? &boards[index] : NULL;
}

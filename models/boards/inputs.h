/* The kinds of input that the boards have: logic, a clock, the supply and the temperature. */
#ifndef EDGEWISE_BOARDS_INPUTS_H
#define EDGEWISE_BOARDS_INPUTS_H

#include <edgewise/board.h>

/* A row for a board's table of settings. */
/* clang-format off */
#define EW__TEMPERATURE_SETTING                                                                    \
    {"temperature", EW_SETTING_NUMBER, "25", "Of every chip", NULL, "°C", -100, 200}
/* clang-format on */

/* Without a description it takes its pin's, and at EW_Z it rests at that pin's pull. */
static inline void ew__add_input(ew_board *board, const char *name, const char *description,
                                 ew_logic level)
{
    ew_board_add_net(
        board, &(ew_net){.name = name, .description = description, .input = true, .level = level});
}

/* A clock first rises a little after time 0, so that line 1 begins with a true edge. */
#define EW__CLOCK_START_UP (10 * EW_NS)

static inline void ew__add_clock_input(ew_board *board, const char *name, const char *description,
                                       ew_frequency frequency)
{
    ew_board_add_net(board, &(ew_net){.name = name,
                                      .description = description,
                                      .pixel_rate = true,
                                      .input = true,
                                      .clock = frequency,
                                      .clock_delay = EW__CLOCK_START_UP});
}

static inline void ew__add_vcc(ew_board *board)
{
    static const ew_net supply = {
        .name = "VCC", .description = "Supply, +5 V", .volts = true, .input = true, .voltage = 5};

    ew_board_add_net(board, &supply);
}

bool ew__has_net(const ew_board *board, const char *name);

/* An input with the pin's names, which rests at its pull or at its typical voltage. */
ew_net ew__input_for(const ew_pin *pin);

/* Adds `driver`. Each of its outputs that goes to a pin of `load` gives way to an input, if the
 * options say that something outside drives it. */
void ew__add_default_driver(ew_board *board, const ew_chip_type *driver, const ew_chip_type *load);

#endif

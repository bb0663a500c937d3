/* Inputs that are made to suit the pins that they go to. */
#include "models/boards/inputs.h"

#include <edgewise/sim.h>
#include <string.h>

bool ew__has_net(const ew_board *board, const char *name)
{
    const ew_net *net;

    for (size_t i = 0; (net = ew_board_net_at(board, i)) != NULL; i++) {
        if (strcmp(net->name, name) == 0)
            return true;
    }
    return false;
}

ew_net ew__input_for(const ew_pin *pin)
{
    bool rated = pin->ratings && (pin->flags & EW_PIN_VOLTS);

    return (ew_net){.name = pin->name,
                    .alias = pin->net,
                    .description = pin->description,
                    .volts = pin->flags & EW_PIN_VOLTS,
                    .pixel_rate = pin->flags & EW_PIN_PIXEL_RATE,
                    .input = true,
                    .level = EW_Z,
                    .voltage = rated ? pin->ratings->typical : 0,
                    .high = rated ? pin->ratings->high : 0};
}

void ew__add_default_driver(ew_board *board, const ew_chip_type *driver, const ew_chip_type *load)
{
    ew_wire *wires = ew_alloc(ew_board_sim(board), (driver->pin_count + 1) * sizeof *wires);
    size_t count = 0;

    for (size_t i = 0; wires && i < driver->pin_count; i++) {
        const ew_pin *output = &driver->pins[i];
        int pin = output->direction == EW_OUT ? ew_chip_type_find_pin(load, output->name) : -1;

        if (pin < 0 || !ew_board_is_driven(board, output->name))
            continue;

        ew_net input = ew__input_for(&load->pins[pin]);

        input.level = EW_0;
        ew_board_add_net(board, &input);
        wires[count++] = (ew_wire){output->name, NULL};
    }
    ew_board_add(board, driver, wires, NULL);
}

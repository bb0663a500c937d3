/* The wiring of a line-rate loop, and of the sync source that it can lock to. */
#include "models/boards/loop_kit.h"

/* Fine enough to put every edge within the standards' limits. */
enum { REFERENCE_CLOCKS_PER_LINE = 1820 };

/* Each of the comparator's inputs is a net of its own, so that it can be delayed or broken. */
static void add_link(ew_board *board, const char *name, const char *from, const char *to)
{
    const ew_wire wires[] = {{"IN", from}, {"OUT", to}, {NULL, NULL}};

    ew_board_add(board, ew_delay_line(), wires, &(ew_chip_options){.name = name});
}

void ew__add_loop(ew_board *board, const ew__loop *loop)
{
    ew_standard standard = ew_board_standard(board);
    double line_rate = ew_frequency_hz(ew_tv_of(standard)->line_rate);
    bool swapped = ew_board_choice(board, "comparator") == 1;
    const ew_wire filter_wires[] = {
        {"IN", loop->comparator}, {"OUT", loop->filtered}, {NULL, NULL}};
    const ew_wire vco_wires[] = {{"CONTROL", loop->control}, {"OUT", loop->clock}, {NULL, NULL}};
    const ew_wire detector_wires[] = {
        {"REFERENCE", loop->reference_in},    {"LOCAL", loop->local_in},
        {"REFERENCE-VD", loop->reference_vd}, {"LOCAL-VD", loop->local_vd},
        {"CONTROL", loop->control},           {NULL, NULL},
    };

    add_link(board, "reference-path", loop->reference,
             swapped ? loop->local_in : loop->reference_in);
    add_link(board, "feedback-path", loop->local, swapped ? loop->reference_in : loop->local_in);
    ew_chip_set_figure(ew_board_add(board, ew_loop_filter(), filter_wires, NULL), "gain",
                       loop->filter_gain);

    ew_chip *vco = ew_board_add(board, ew_vco(), vco_wires, NULL);
    ew_chip_set_figure(vco, "frequency", line_rate * loop->clocks_per_line);
    ew_chip_set_figure(vco, "error", ew_board_number(board, "offset"));

    ew_board_add(board, ew_lock_detector(), detector_wires, NULL);
    ew_board_add(board, ew_tv_rules(standard), NULL, NULL);
}

void ew__add_crystal(ew_board *board, const char *name, const char *net, ew_frequency frequency)
{
    const ew_wire wires[] = {{"OUT", net}, {NULL, NULL}};
    ew_chip *crystal =
        ew_board_add(board, ew_oscillator(), wires, &(ew_chip_options){.name = name});

    ew_chip_set_figure(crystal, "frequency", ew_frequency_hz(frequency));
}

static ew_signal *add_sync_net(ew_board *board, const char *name, const char *description)
{
    return name ? ew_board_add_net(board, &(ew_net){.name = name, .description = description})
                : NULL;
}

void ew__add_reference(ew_board *board, const ew__reference_nets *nets, unsigned first_line)
{
    const ew_tv *tv = ew_tv_of(ew_board_standard(board));
    ew_sync_source source = {
        .tv = tv, .clocks_per_line = REFERENCE_CLOCKS_PER_LINE, .first_line = first_line};

    ew__add_crystal(board, "reference", "REFCLK",
                    ew_frequency_scale(tv->line_rate, REFERENCE_CLOCKS_PER_LINE, 1));
    source.clock = ew_board_net(board, "REFCLK");
    source.outputs.hd = add_sync_net(board, nets->hd, "The reference's line pulse");
    source.outputs.vd = add_sync_net(board, nets->vd, "The reference's field pulse");
    source.outputs.csync = add_sync_net(board, nets->csync, "Composite sync, active low");
    source.outputs.cblk = add_sync_net(board, nets->cblk, "Composite blanking, active low");
    ew_generate_sync(ew_board_module(board), &source);
}

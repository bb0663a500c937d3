/* A board's nets, and the wiring of chips to them.
 *
 * Outputs make their nets as each chip is added. Inputs are joined once the build function has
 * returned, when every net is known, and only then do the models and monitors start. */
#include "models/chip/internal.h"

#include <edgewise/clock.h>
#include <edgewise/sim.h>
#include <string.h>
#include <strings.h>

ew__net *ew__net_find(const ew_board *board, const char *name)
{
    ew__net *alike = NULL;

    for (size_t i = 0; name && i < board->net_count; i++) {
        if (!strcmp(board->nets[i]->info.name, name))
            return board->nets[i];
        if (!alike && !strcasecmp(board->nets[i]->info.name, name))
            alike = board->nets[i];
    }
    return alike;
}

ew__net *ew__net_need(ew_board *board, const char *name, const char *place)
{
    ew__net *net = ew__net_find(board, name);
    ew_nearest nearest = {.typed = name ? name : ""};

    if (net)
        return net;
    for (size_t i = 0; i < board->net_count; i++)
        ew_nearest_offer(&nearest, board->nets[i]->info.name);
    ew__fail_unknown(board->sim, place, "net", &nearest);
    return NULL;
}

static bool is_building(ew_board *board)
{
    if (board && board->built)
        ew_sim_fail(board->sim, EW_ERR_STATE, "only its build function can add to board %s",
                    board->type->name);
    return board && !ew_sim_status(board->sim);
}

static ew_input_use use_of(const ew_board *board, const char *input)
{
    if (!board || !board->options.input_use)
        return EW_NOT_DRIVEN;
    return board->options.input_use(board->options.data, input);
}

bool ew_board_is_driven(const ew_board *board, const char *input)
{
    return use_of(board, input) != EW_NOT_DRIVEN;
}

static ew_signal *new_signal(ew_board *board, const ew_net *info, const char *name)
{
    ew_module *top = ew_top(board->sim);

    return info->volts ? ew_real_new(top, name, info->voltage) : ew_bit_new(top, name, info->level);
}

/* A slow logic input gets its pull on the net itself, so that waveforms show where it rests and
 * violations bear the net's name. */
static ew_signal *new_driver(ew_board *board, const ew__net *net, ew_input_use use)
{
    const ew_net *info = &net->info;

    if (use == EW_DRIVEN_WITH_VOLTS && !info->volts)
        return ew_real_new(ew_top(board->sim), ew_format(board->sim, "%s_volts", info->name), 0);
    if (ew__has_fault(board, info->name) ||
        (info->input && !info->volts && !info->pixel_rate && !info->clock.cycles))
        return new_signal(board, info, NULL);
    return net->signal;
}

/* A clock that has no level yet is at 0 V. */
static void start_low(void *bit)
{
    if (ew_read(bit) == EW_X)
        ew_init(bit, EW_0);
}

/* Returns a bit that drives a net of volts. */
static ew_signal *add_logic_side(const ew__net *net)
{
    ew_sim *sim = ew_signal_sim(net->signal);
    ew_signal *logic = ew_bit_new(ew_top(sim), NULL, EW_0);
    ew_signal *kept = ew_bit_new(ew_top(sim), NULL, EW_0);

    ew_keep(kept, logic, EW_0);
    ew_to_volts(net->driver, kept, 0, net->info.high);
    ew_on_start(sim, start_low, kept);
    return logic;
}

static ew_signal *written_by_user(const ew__net *net)
{
    return net->outside ? net->outside : net->driver;
}

static ew_input_use use_of_net(const ew_board *board, const ew_net *info)
{
    ew_input_use use = info->input ? use_of(board, info->name) : EW_NOT_DRIVEN;

    if (use == EW_NOT_DRIVEN && info->input && info->alias)
        use = use_of(board, info->alias);
    return info->open_drain && use == EW_DRIVEN_WITH_VOLTS ? EW_DRIVEN : use;
}

static ew__net *add_net(ew_board *board, const ew_net *info, const ew_chip *chip)
{
    ew_sim *sim = board->sim;
    const ew__net *rival = ew__net_find(board, info->name);

    if (!info->name || (rival && !strcmp(rival->info.name, info->name))) {
        ew_sim_fail(sim, EW_ERR_NAME, "on board %s, net %s has %s", board->type->name,
                    info->name ? info->name : "?", info->name ? "two drivers" : "no name");
        return NULL;
    }

    ew_input_use use = use_of_net(board, info);
    ew__net *net = ew_alloc(sim, sizeof *net);

    if (!net || !ew_reserve(sim, (void *)&board->nets, &board->net_capacity, board->net_count + 1,
                            sizeof(ew__net *)))
        return NULL;
    *net = (ew__net){.info = *info, .signal = new_signal(board, info, info->name), .chip = chip};
    net->info.name = ew_strdup(sim, info->name);
    net->info.alias = info->alias ? ew_strdup(sim, info->alias) : NULL;
    net->info.description = ew_strdup(sim, info->description ? info->description : "");
    if (ew_sim_status(sim))
        return NULL;
    net->driver = net->tail = new_driver(board, net, use);
    if (info->open_drain)
        net->outside = ew__add_drain(net, info->input ? info->level : EW_Z);
    else if (info->volts && info->high != 0 && use == EW_DRIVEN)
        net->outside = add_logic_side(net);
    if (info->clock.cycles && use == EW_NOT_DRIVEN)
        ew_oscillate(written_by_user(net),
                     &(ew_clock){.frequency = info->clock, .delay = info->clock_delay});
    else if ((info->clock.cycles || info->pixel_rate) && use != EW_NOT_DRIVEN)
        board->is_disturbed = true;
    if (ew_sim_status(sim))
        return NULL;
    board->nets[board->net_count++] = net;
    return net;
}

ew_signal *ew_board_add_net(ew_board *board, const ew_net *net)
{
    const ew__net *added = is_building(board) ? add_net(board, net, NULL) : NULL;

    return added ? written_by_user(added) : NULL;
}

ew_status ew_board_add_inputs(ew_board *board, const char *const *names)
{
    for (; *names; names++)
        ew_board_add_net(board, &(ew_net){.name = *names, .input = true, .level = EW_Z});
    return ew_sim_status(ew_board_sim(board));
}

static void name_nets(ew_board *board, const ew__placement *placed, const ew_wire *wires)
{
    const ew_chip_type *type = placed->chip->type;

    for (size_t i = 0; i < type->pin_count; i++)
        if (!(type->pins[i].flags & EW_PIN_NO_SIGNAL))
            placed->nets[i] = type->pins[i].net ? type->pins[i].net : type->pins[i].name;
    for (; wires && wires->pin; wires++) {
        int pin = ew_chip_type_find_pin(type, wires->pin);
        ew_nearest nearest = {.typed = wires->pin};

        if (pin >= 0) {
            placed->nets[pin] = wires->net ? ew_strdup(board->sim, wires->net) : NULL;
            continue;
        }
        for (size_t i = 0; i < type->pin_count; i++)
            ew_nearest_offer(&nearest, type->pins[i].name);
        ew__fail_unknown(board->sim, placed->chip->name, "pin", &nearest);
    }
}

static bool drives(const ew_chip *chip, size_t pin)
{
    return chip->role != EW_MONITOR_ONLY && chip->type->pins[pin].direction != EW_IN;
}

static void add_outputs(ew_board *board, const ew__placement *placed)
{
    ew_chip *chip = placed->chip;

    for (size_t i = 0; i < chip->type->pin_count; i++) {
        const ew_pin *pin = &chip->type->pins[i];
        const ew_net info = {.name = placed->nets[i],
                             .description = pin->description,
                             .volts = pin->flags & EW_PIN_VOLTS,
                             .pixel_rate = pin->flags & EW_PIN_PIXEL_RATE};

        if (!info.name || !drives(chip, i))
            continue;

        ew__net *net = ew__net_find(board, info.name);

        if (net && net->info.open_drain)
            chip->contacts[i] = (ew__contact){.signal = ew__add_drain(net, EW_0), .is_drain = true};
        else if ((net = add_net(board, &info, chip)))
            chip->contacts[i] = (ew__contact){.signal = net->signal, .driver = net->driver};
    }
}

static bool has_temperature(const ew_board *board)
{
    const ew_setting *setting = ew__setting_find(board->type, "temperature");

    return setting && setting->unit && !strcmp(setting->unit, "°C");
}

ew_chip *ew_board_add(ew_board *board, const ew_chip_type *type, const ew_wire *wires,
                      const ew_chip_options *options)
{
    if (!is_building(board))
        return NULL;

    ew_sim *sim = board->sim;
    ew_chip_options own = options ? *options : (ew_chip_options){0};

    own.standard = board->standard;
    own.settings = board->options.settings;
    own.setting_count = board->options.setting_count;

    ew__placement placed = {.chip = ew__chip_make(ew_top(sim), type, &own)};

    if (placed.chip)
        placed.nets = (const char **)ew_alloc(sim, (type->pin_count + 1) * sizeof(char *));
    if (!placed.nets || !ew_reserve(sim, (void *)&board->chips, &board->chip_capacity,
                                    board->chip_count + 1, sizeof placed))
        return NULL;
    board->chips[board->chip_count++] = placed;
    if (has_temperature(board))
        ew_chip_set_temperature(placed.chip, ew_board_number(board, "temperature"));
    name_nets(board, &placed, wires);
    add_outputs(board, &placed);
    return ew_sim_status(sim) ? NULL : placed.chip;
}

/* The net that an input pin reads, or NULL. */
static ew__net *net_read_by(const ew_board *board, const ew__placement *placed, size_t pin)
{
    return drives(placed->chip, pin) ? NULL : ew__net_find(board, placed->nets[pin]);
}

/* Of the pins on a net, the first with a pull speaks for it, or else the first. */
static void find_loads(const ew_board *board, const ew__placement *placed)
{
    const ew_chip_type *type = placed->chip->type;

    for (size_t i = 0; i < type->pin_count; i++) {
        ew__net *net = net_read_by(board, placed, i);
        const ew_pin *pin = &type->pins[i];

        if (!net || (net->load && (net->load->pull != EW_NO_PULL || pin->pull == EW_NO_PULL)))
            continue;
        net->load = pin;
        if (!*net->info.description && pin->description)
            net->info.description = pin->description;
    }
}

static bool rests_high(const ew__net *net)
{
    return net->info.level == EW_Z ? net->load && net->load->pull == EW_PULL_UP
                                   : net->info.level == EW_1;
}

static void join_net(ew_board *board, const ew__net *net)
{
    if (net->driver == net->signal)
        return;
    if (!net->info.volts && ew_signal_get_kind(net->driver) == EW_REAL && rests_high(net))
        ew_init_real(net->driver, EW__HIGH_VOLTS);
    if (net->info.volts)
        ew_follow(net->signal, net->tail);
    else
        ew__read_as_logic(ew_top(board->sim), net->signal, net->tail, net->load);
}

static void join_inputs(const ew_board *board, const ew__placement *placed)
{
    ew_chip *chip = placed->chip;

    chip->has_steady_inputs = !board->is_disturbed;
    for (size_t i = 0; i < chip->type->pin_count; i++) {
        const char *name = placed->nets[i];
        const ew__net *net = net_read_by(board, placed, i);
        ew__contact *contact = &chip->contacts[i];

        if (net) {
            contact->signal = net->signal;
            contact->never_floats = net->driver != net->signal;
            contact->may_be_unknown = net->driver != net->signal || net->info.input;
            if (!net->info.volts && ew_signal_get_kind(net->tail) == EW_REAL)
                contact->volts = net->tail;
            if (net->info.volts && (chip->type->pins[i].flags & EW_PIN_VOLTS))
                contact->logic = net->outside;
        } else if (name && (!strcmp(name, "0") || !strcmp(name, "1")) && !drives(chip, i)) {
            contact->signal =
                ew_bit_new(chip->module, chip->type->pins[i].name, ew_level(*name == '1'));
            contact->never_floats = true;
        }
    }
    ew__chip_connect(chip);
}

static void assemble(ew_board *board)
{
    ew__refuse_unknown_settings(board);
    ew__insert_faults(board);
    if (ew_sim_status(board->sim))
        return;
    for (size_t i = 0; i < board->chip_count; i++)
        find_loads(board, &board->chips[i]);
    for (size_t i = 0; i < board->net_count; i++)
        join_net(board, board->nets[i]);
    for (size_t i = 0; i < board->chip_count; i++)
        join_inputs(board, &board->chips[i]);
    ew__start_calls(board);
    for (size_t i = 0; i < board->chip_count; i++)
        ew__chip_start(board->chips[i].chip);
}

ew_board *ew_board_new(ew_sim *sim, const ew_board_type *type, const ew_board_options *options)
{
    if (sim && (!type || !type->name || !type->build)) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a board needs a type with a name and a build function");
        return NULL;
    }

    ew_board *board = sim ? ew_alloc(sim, sizeof *board) : NULL;

    if (!board)
        return NULL;
    *board = (ew_board){.type = type, .sim = sim};
    if (options)
        board->options = *options;
    ew__read_settings(board);
    if (type->television && !ew_sim_status(sim))
        board->raster = ew__raster_new(board);
    if (!ew_sim_status(sim))
        type->build(board);
    board->built = true;
    if (!ew_sim_status(sim))
        assemble(board);
    board->options = (ew_board_options){0};
    return ew_sim_status(sim) ? NULL : board;
}

ew_status ew_board_show(ew_board *board, const ew_picture *picture)
{
    if (board && picture &&
        ew_reserve(board->sim, (void *)&board->pictures, &board->picture_capacity,
                   board->picture_count + 1, sizeof(ew_picture *)))
        board->pictures[board->picture_count++] = picture;
    return ew_sim_status(ew_board_sim(board));
}

const ew_board_type *ew_board_get_type(const ew_board *board)
{
    return board ? board->type : NULL;
}

ew_sim *ew_board_sim(const ew_board *board)
{
    return board ? board->sim : NULL;
}

ew_module *ew_board_module(const ew_board *board)
{
    return board ? ew_top(board->sim) : NULL;
}

ew_signal *ew_board_net(ew_board *board, const char *name)
{
    const ew__net *net = board ? ew__net_need(board, name, NULL) : NULL;

    return net ? net->signal : NULL;
}

ew_signal *ew_board_input(ew_board *board, const char *name)
{
    const ew__net *net = board ? ew__net_need(board, name, NULL) : NULL;

    if (net && !net->info.input)
        ew_sim_fail(board->sim, EW_ERR_NAME, "%s is not an input of board %s", net->info.name,
                    board->type->name);
    return net && net->info.input ? written_by_user(net) : NULL;
}

const ew_net *ew_board_net_at(const ew_board *board, size_t index)
{
    return board && index < board->net_count ? &board->nets[index]->info : NULL;
}

const ew_picture *ew_board_picture_at(const ew_board *board, size_t index)
{
    return board && index < board->picture_count ? board->pictures[index] : NULL;
}

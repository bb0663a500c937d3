/* A board that a scenario wires itself, from the chips and parts of the catalogue.
 *
 * Every pin's net is worked out and checked here first, so that wrong wiring is explained at its
 * place in the file. The board framework is then given only what it will accept. */
#include "models/boards/camera_kit.h"
#include "models/chip/internal.h"
#include "models/lc9931b/grabber.h"
#include "testbenches/runner/scenario/bench.h"

#include <ctype.h>
#include <edgewise/models.h>
#include <string.h>
#include <strings.h>

enum { MOST_CHIPS = 100, MOST_NETS = 1000, LONGEST_NAME = 64 };

typedef struct part {
    const ew__node *name;
    const ew_chip_type *type;
    const char *prefix;
    const ew__node **given; /* by pin: what `pins:` says of it, or NULL */
    ew_wire *wires;         /* by pin */
} part;

/* A net that is declared, or that an output makes. */
typedef struct source {
    ew_net net;
    const ew__node *node;
    const part *driver; /* NULL if it is declared */
    const ew_pin *pin;
} source;

typedef struct netlist {
    ew_board_type type;
    ew__run *run;
    const ew__node *node;
    part *parts;
    size_t part_count;
    source *sources;
    size_t source_count, source_capacity;
} netlist;

static bool is_name(const ew__node *node, const char *what)
{
    const char *text = NULL;

    if (!ew__node_text(node, &text))
        return false;

    size_t length = 0;

    while (isalnum((unsigned char)text[length]) || (text[length] && strchr("_-", text[length])))
        length++;
    return (length > 0 && length <= LONGEST_NAME && !text[length]) ||
           ew__node_fail(node, "'%.80s' cannot name %s; use up to %d letters, digits, _ and -",
                         text, what, LONGEST_NAME);
}

static source *find_source(const netlist *list, const char *name)
{
    for (size_t i = 0; name && i < list->source_count; i++)
        if (!strcasecmp(list->sources[i].net.name, name))
            return &list->sources[i];
    return NULL;
}

static const source *need_source(const netlist *list, const ew__node *name)
{
    const source *found =
        ew__node_text(name, &(const char *){NULL}) ? find_source(list, name->text) : NULL;
    ew_nearest nearest = {.typed = name ? name->text : ""};

    if (found || !name)
        return found;
    for (size_t i = 0; i < list->source_count; i++)
        ew_nearest_offer(&nearest, list->sources[i].net.name);
    ew__node_fail_unknown(name, "net", &nearest);
    ew__document_hint(name->document,
                      "a net needs an output that drives it, or an entry in 'nets'");
    return NULL;
}

static void add_source(netlist *list, source added)
{
    if (added.net.name && ew_reserve(list->run->sim, (void *)&list->sources, &list->source_capacity,
                                     list->source_count + 1, sizeof added))
        list->sources[list->source_count++] = added;
}

/* Nets. */

/* "5 V" and "12 MHz", but not SINV or 4FSC. */
static bool is_quantity(const ew__node *node)
{
    return *node->text && strchr("+-.0123456789", *node->text) &&
           (ew__is_volts(node) || ew__is_frequency(node));
}

static void declare_net(netlist *list, const char *name, const ew__node *place,
                        const ew__node *rest)
{
    const double least_pixel_rate = 1e6;
    ew_net net = {.name = name, .input = true, .level = EW_Z, .clock_delay = EW__CLOCK_START_UP};
    const source *rival = find_source(list, name);

    if (rival)
        ew__node_fail(place, "net %s is made in line %u too", name, rival->node->line);
    if (rest->empty || !ew__node_text(rest, &(const char *){NULL}))
        net.level = EW_Z;
    else if (!strcasecmp(rest->text, "open-drain"))
        net.open_drain = true;
    else if (is_quantity(rest) && (net.volts = ew__is_volts(rest)))
        ew__node_real(rest, "V", &net.voltage);
    else if (is_quantity(rest))
        ew__read_clock(rest, &net.clock);
    else if (!ew__node_level(rest, &net.level))
        ew__document_hint(rest->document, "a net may also be volts, a frequency or open-drain");
    if (net.clock.cycles) {
        net.level = EW_0;
        net.pixel_rate = ew_frequency_hz(net.clock) >= least_pixel_rate;
    }
    add_source(list, (source){.net = net, .node = place});
}

static bool is_tie(const char *text)
{
    return ew__find_choice("0|1|low|high", text) >= 0;
}

static bool is_open(const ew__node *node)
{
    return node->empty || !strcasecmp(node->text, "open");
}

static void read_nets(netlist *list, const ew__node *nets)
{
    if (!ew__node_map(nets, NULL))
        return;
    if (nets->count > MOST_NETS)
        ew__node_fail(nets, "past the limit of %d nets", MOST_NETS);
    for (size_t i = 0; i < nets->count && ew__run_is_good(list->run); i++) {
        const ew__node *name = nets->keys[i];

        if (is_tie(name->text) || is_open(name) || is_quantity(name))
            ew__node_fail(name, "'%.80s' cannot name a net, as a pin may be tied to it",
                          name->text);
        else if (is_name(name, "a net"))
            declare_net(list, name->text, name, nets->items[i]);
    }
}

/* Chips. */

static const ew_chip_type *need_type(const ew__node *name)
{
    const ew_chip_type *type = NULL;
    ew_nearest nearest = {.typed = ""};

    if (!ew__node_text(name, &nearest.typed) || (type = ew_chip_type_find(nearest.typed)))
        return type;
    for (size_t i = 0; ew_chip_type_at(i); i++)
        ew_nearest_offer(&nearest, ew_chip_type_at(i)->name);
    ew__node_fail_unknown(name, "chip or part", &nearest);
    return NULL;
}

static void read_pin(part *chip, const ew__node *name, const ew__node *value)
{
    int pin = ew_chip_type_find_pin(chip->type, name->text);
    ew_nearest nearest = {.typed = name->text};

    for (size_t i = 0; i < chip->type->pin_count; i++)
        ew_nearest_offer(&nearest, chip->type->pins[i].name);
    if (pin < 0)
        ew__node_fail_unknown(name, "pin", &nearest);
    else if (chip->type->pins[pin].flags & EW_PIN_NO_SIGNAL)
        ew__node_fail(name, "pin %s carries no signal, and needs no wire", name->text);
    else if (chip->given[pin])
        ew__node_fail(name, "pin %s is wired twice", chip->type->pins[pin].name);
    else if (value->empty || ew__node_text(value, &(const char *){NULL}))
        chip->given[pin] = value;
}

/* An entry is a type, a map, or nothing if its name is its type. */
static void read_chip(netlist *list, const ew__node *name, const ew__node *entry)
{
    static const char *const keys[] = {"type", "pins", "prefix", NULL};
    const ew__node *pins = ew__node_get(entry, "pins");
    const ew__node *prefix = ew__node_get(entry, "prefix");
    const ew__node *type = ew__node_get(entry, "type");
    part chip = {.name = name, .prefix = prefix && is_name(prefix, "a prefix") ? prefix->text : ""};

    if (entry->kind == EW__SCALAR && !entry->empty)
        type = entry;
    else if (!ew__node_map(entry, keys))
        return;
    for (size_t i = 0; i < list->part_count; i++)
        if (!strcasecmp(list->parts[i].name->text, name->text))
            ew__node_fail(name, "line %u has a chip of this name too", list->parts[i].name->line);
    if (!is_name(name, "a chip") || !(chip.type = need_type(type ? type : name)))
        return;
    chip.given = (const ew__node **)ew__document_alloc(name->document, chip.type->pin_count + 1,
                                                       sizeof(ew__node *));
    chip.wires = ew__document_alloc(name->document, chip.type->pin_count + 1, sizeof(ew_wire));
    if (!chip.given || !chip.wires)
        return;
    for (size_t i = 0; ew__node_map(pins, NULL) && i < pins->count; i++)
        read_pin(&chip, pins->keys[i], pins->items[i]);
    list->parts[list->part_count++] = chip;
}

static void read_chips(netlist *list, const ew__node *chips)
{
    if (!ew__node_map(chips, NULL))
        return;
    if (chips->count == 0 || chips->count > MOST_CHIPS)
        ew__node_fail(chips, "a board has from 1 to %d chips", MOST_CHIPS);
    list->parts = ew__document_alloc(chips->document, chips->count + 1, sizeof *list->parts);
    for (size_t i = 0; list->parts && i < chips->count && ew__run_is_good(list->run); i++)
        read_chip(list, chips->keys[i], chips->items[i]);
}

/* Wires. */

static bool drives(const part *chip, const ew_pin *pin)
{
    return chip->type->model && pin->direction != EW_IN;
}

static const char *usual_net(const netlist *list, const char *prefix, const ew_pin *pin)
{
    return ew_format(list->run->sim, "%s%s", prefix, pin->net ? pin->net : pin->name);
}

static void refuse_second_driver(const part *chip, const ew_pin *pin, const ew__node *place,
                                 const source *rival)
{
    if (rival->driver)
        ew__node_fail(place,
                      "net %s has two drivers, %s of %s (line %u) and %s of %s; rename one under "
                      "'pins', give its chip a 'prefix', or make the net open-drain under 'nets'",
                      rival->net.name, rival->pin->name, rival->driver->name->text,
                      rival->node->line, pin->name, chip->name->text);
    else
        ew__node_fail(place,
                      "net %s is an input of the board (line %u), so %s of %s cannot drive it",
                      rival->net.name, rival->node->line, pin->name, chip->name->text);
}

static const char *wire_output(netlist *list, const part *chip, const ew_pin *pin,
                               const ew__node *given)
{
    const ew__node *place = given ? given : chip->name;
    const char *name = given ? given->text : usual_net(list, chip->prefix, pin);
    const source *rival = find_source(list, name);
    const ew_net net = {.name = name, .volts = pin->flags & EW_PIN_VOLTS};

    if (given && (is_tie(name) || is_quantity(given)))
        ew__node_fail(given, "%s is an output of %s, so it cannot be tied", pin->name,
                      chip->name->text);
    else if (rival && !rival->net.open_drain)
        refuse_second_driver(chip, pin, place, rival);
    else if (rival && net.volts)
        ew__node_fail(place, "%s of %s puts out volts, and an open-drain net is logic", pin->name,
                      chip->name->text);
    else if (!rival && (!given || is_name(given, "a net")))
        add_source(list, (source){net, place, chip, pin});
    return rival ? rival->net.name : name;
}

/* An input that `pins:` leaves alone joins its usual net. If there is none, it becomes an input of
 * the board where the scenario or the stimulus drives it, and otherwise stays open. */
static const source *find_usual_source(netlist *list, ew_board *board, const part *chip,
                                       const ew_pin *pin)
{
    const char *names[] = {usual_net(list, chip->prefix, pin), usual_net(list, "", pin), pin->name};

    for (size_t i = 0; i < EW_COUNT(names); i++) {
        const source *found = find_source(list, names[i]);
        ew_net input = ew__input_for(pin);

        input.name = names[i];
        input.alias = NULL;
        if (!found && names[i] && ew_board_is_driven(board, names[i]))
            add_source(list, (source){.net = input, .node = chip->name});
        else if (found && found->driver && names[i] == pin->name)
            break; /* another chip's output that merely has this pin's name */
        if ((found = find_source(list, names[i])))
            return found;
    }
    return NULL;
}

static const source *find_given_source(netlist *list, const part *chip, const ew_pin *pin,
                                       const ew__node *given)
{
    if (!is_quantity(given))
        return need_source(list, given);

    const char *name = ew_format(list->run->sim, "%s_%s", chip->name->text, pin->name);

    if (name)
        declare_net(list, name, given, given);
    return find_source(list, name);
}

static const char *wire_input(netlist *list, ew_board *board, const part *chip, const ew_pin *pin,
                              const ew__node *given)
{
    bool takes_volts = pin->flags & EW_PIN_VOLTS;
    ew_logic level = EW_0;

    if (given && is_tie(given->text)) {
        if (takes_volts)
            ew__node_fail(given, "%s of %s takes volts; tie it to a level such as 5 V", pin->name,
                          chip->name->text);
        return ew__node_level(given, &level) && level == EW_1 ? "1" : "0";
    }

    const source *from = given ? find_given_source(list, chip, pin, given)
                               : find_usual_source(list, board, chip, pin);

    if (from && takes_volts && !from->net.volts)
        ew__node_fail(
            given ? given : chip->name,
            "%s of %s takes volts, and net %s (line %u) is logic; put a driver between them",
            pin->name, chip->name->text, from->net.name, from->node->line);
    return from ? from->net.name : NULL;
}

static void wire_pins(netlist *list, ew_board *board, bool outputs)
{
    for (const part *chip = list->parts; chip < list->parts + list->part_count; chip++) {
        for (size_t i = 0; i < chip->type->pin_count && ew__run_is_good(list->run); i++) {
            const ew_pin *pin = &chip->type->pins[i];
            const ew__node *given = chip->given[i];

            chip->wires[i].pin = pin->name;
            if (drives(chip, pin) != outputs || (pin->flags & EW_PIN_NO_SIGNAL) ||
                (given && is_open(given)))
                continue;
            chip->wires[i].net = outputs ? wire_output(list, chip, pin, given)
                                         : wire_input(list, board, chip, pin, given);
        }
    }
}

/* The board. */

/* The net that a key names, or else the usual one if the board has it; or NULL. */
static const char *net_for(const netlist *list, const char *key, const char *usual, bool volts)
{
    const ew__node *given = ew__node_get(list->node, key);
    const source *found = given ? need_source(list, given) : find_source(list, usual);

    if (found && given && found->net.volts != volts)
        ew__node_fail(given, "'%s' needs a net of %s", key, volts ? "volts" : "logic");
    return found && found->net.volts == volts ? found->net.name : NULL;
}

static void build(ew_board *board)
{
    netlist *list = ew_sim_data(ew_board_sim(board), ew_board_get_type(board));
    ew_error error;

    wire_pins(list, board, true);
    wire_pins(list, board, false);
    list->type.line_net = net_for(list, "lines", "HD", false);
    list->type.frame_net = net_for(list, "frames", "FRP1", false);

    const char *video = net_for(list, "picture", "VIDEO", true);

    if (ew__document_status(list->run->document, &error)) {
        ew_sim_fail(list->run->sim, error.status, "%s", error.message);
        return;
    }
    for (size_t i = 0; i < list->source_count; i++)
        if (!list->sources[i].driver)
            ew_board_add_net(board, &list->sources[i].net);
    for (const part *chip = list->parts; chip < list->parts + list->part_count; chip++) {
        ew_chip *added = ew__board_add_part(board, chip->type, chip->wires, chip->name->text);

        if (!video && chip->type == ew_lc9931b())
            ew_board_show(board, ew__lc9931b_grab(added));
    }
    if (video)
        ew__board_receive(board, video, "Picture");
}

const ew_board_type *ew__read_netlist(ew__run *run, const ew__node *node)
{
    static const char *const keys[] = {"name", "chips", "nets", "lines", "frames", "picture", NULL};
    static const ew_setting settings[] = {EW__SCENE_SETTINGS, EW__DEFECTS_SETTING};
    netlist *list = ew__node_map(node, keys) ? ew_alloc(run->sim, sizeof *list) : NULL;

    if (!list || ew_sim_set_data(run->sim, &list->type, list))
        return NULL;
    *list = (netlist){.type = {.name = "own-board",
                               .description = "A board that the scenario wires",
                               .settings = settings,
                               .setting_count = EW_COUNT(settings),
                               .duration = "6 fields",
                               .build = build,
                               .television = true,
                               .frame_edge = EW_RISE,
                               .ends_with_stimulus = true},
                      .run = run,
                      .node = node};
    ew__node_text(ew__node_get(node, "name"), &list->type.name);
    read_nets(list, ew__node_get(node, "nets"));
    read_chips(list, ew__node_need(node, "chips"));
    return &list->type;
}

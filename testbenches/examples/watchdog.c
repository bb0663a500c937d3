/* A new chip, a board for it and a testbench, in one file that needs only the installed library:
 *
 *     cc -o watchdog watchdog.c $(pkg-config --cflags --libs edgewise)
 *     ./watchdog --set kick-every=40ms
 *
 * The chip is a watchdog timer. It raises RESET when KICK has not risen for 32,768 clocks. */
#include <edgewise.h>
#include <edgewise/models.h>

enum { CLK, KICK, RESET };

static const ew_pin watchdog_pins[] = {
    [CLK] = {.name = "CLK", .description = "Clock", .flags = EW_PIN_PIXEL_RATE},
    [KICK] = {.name = "KICK", .description = "A rise restarts the count", .pull = EW_PULL_DOWN},
    [RESET] = {.name = "RESET", .direction = EW_OUT, .description = "High until the next kick"},
};

enum { TIMEOUT };

static const ew_figure watchdog_figures[] = {
    [TIMEOUT] = {.name = "timeout",
                 .unit = "clocks",
                 .value = EW_BOTH(32768),
                 .origin = EW_USER,
                 .note = "From a kick to RESET",
                 .min = 1,
                 .max = 1e9},
};

enum { KICK_LATE };

static const ew_rule_info watchdog_rules[] = {
    [KICK_LATE] = {.id = "watchdog.kick-late", .summary = "KICK rises before the count runs out"},
};

/* It sleeps through the count, so the clock costs nothing. */
static void count(ew_process *self, void *data)
{
    ew_chip *chip = data;
    bool timed_out = ew_woken_by(self) == EW_BY_EDGES;

    ew_write(ew_chip_pin(chip, RESET), ew_level(timed_out));
    if (!timed_out)
        ew_next(self, &(ew_trigger){.signal = ew_chip_pin(chip, CLK),
                                    .edge = EW_RISE,
                                    .count = ew_chip_count(chip, TIMEOUT, EW_NTSC),
                                    .or_static = true});
}

static void model(ew_chip *chip, ew_signal *const *pins)
{
    ew_sensitive(ew_method_new(ew_chip_module(chip), "count", count, chip), pins[KICK], EW_RISE);
}

/* The monitor reads only pins, so it can judge a capture of the real chip too. */
static void monitor(ew_chip *chip, ew_signal *const *pins)
{
    ew_counts in_time = {0, ew_chip_count(chip, TIMEOUT, EW_NTSC) - 1};
    ew_check_options options = {.rule = watchdog_rules[KICK_LATE],
                                .effect = "The chip has raised RESET."};

    if (ew_chip_needs(chip, KICK_LATE, CLK) && ew_chip_needs(chip, KICK_LATE, KICK))
        ew_check_count(ew_chip_module(chip), ew_rise(pins[KICK]), ew_rise(pins[KICK]),
                       ew_rise(pins[CLK]), in_time, &options);
}

static const ew_chip_type watchdog = {
    .name = "watchdog",
    .description = "Watchdog timer",
    .pins = watchdog_pins,
    .pin_count = EW_COUNT(watchdog_pins),
    .figures = watchdog_figures,
    .figure_count = EW_COUNT(watchdog_figures),
    .rules = watchdog_rules,
    .rule_count = EW_COUNT(watchdog_rules),
    .model = model,
    .monitor = monitor,
};

static void build_board(ew_board *board)
{
    ew_board_add_net(board, &(ew_net){.name = "CLK", .pixel_rate = true, .clock = ew_hz(1e6)});
    ew_board_add_inputs(board, (const char *const[]){"KICK", NULL});
    ew_board_add(board, &watchdog, NULL, NULL);
}

static const ew_board_type watchdog_board = {
    .name = "watchdog-board",
    .description = "A watchdog timer on a 1 MHz clock",
    .duration = "1 s",
    .build = build_board,
};

static void kick_regularly(ew_bench *bench)
{
    ew_oscillate(ew_board_input(ew_bench_board(bench), "KICK"),
                 &(ew_clock){.frequency = ew_every(ew_bench_time(bench, "kick-every"))});
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {{"kick-every", "10 ms", "the time between kicks"}};
    const ew_testbench testbench = {.name = "watchdog",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .board = &watchdog_board,
                                    .build = kick_regularly};

    return ew_testbench_main(&testbench, argc, argv);
}

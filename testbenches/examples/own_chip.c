/* A chip and a board of your own, with everything that the built-in ones have: scenarios, faults,
 * settings, `describe`, reports and sweeps. The chip is a made-up watchdog, which pulls RESET low
 * once KICK has not risen for a number of clocks.
 *
 *     cc own_chip.c $(pkg-config --cflags --libs edgewise) -o own_chip
 *     ./own_chip describe watchdog
 *     ./own_chip own-chip.yaml --set watchdog.timeout=50
 */
#include <edgewise/models.h>

enum { CLK, KICK, TEST, RESET, VCC };
enum { TIMEOUT, KICK_WIDTH, LONGEST_CYCLE };
enum { SHORT_KICK, RUNNING };
enum { KICK_GAP };

static const ew_ratings logic = {
    .low = 0.8, .high = 2.0, .absolute_min = -0.3, .absolute_max = 0.3, .above_supply = true};
static const ew_ratings supply = {
    .min = 3.0, .typical = 3.3, .max = 3.6, .absolute_min = -0.3, .absolute_max = 4.6};

static const ew_pin pins[] = {
    [CLK] = {1, "CLK", EW_IN, "Clock", EW_PIN_PIXEL_RATE, .ratings = &logic},
    [KICK] = {2, "KICK", EW_IN, "A rise restarts the count", .pull = EW_PULL_DOWN,
              .ratings = &logic},
    [TEST] = {3, "TEST", EW_IN, "Factory test", EW_PIN_TEST_LOW, .pull = EW_PULL_DOWN},
    [RESET] = {4, "RESET", EW_OUT, .description = "Low from a timeout to the next kick"},
    [VCC] = {5, "VCC", EW_IN, "Supply", EW_PIN_VOLTS, .ratings = &supply},
};

static const ew_figure figures[] = {
    [TIMEOUT] = {"timeout",
                 "clocks",
                 {1000},
                 EW_DATASHEET,
                 "From a kick to RESET's fall",
                 .min = 1,
                 .max = 1e6},
    [KICK_WIDTH] = {"kick-width", "s", {100e-9}, EW_DATASHEET, .note = "The shortest kick"},
    [LONGEST_CYCLE] = {"longest-cycle", "s", {100e-6}, EW_DATASHEET, .note = "Of CLK"},
};

static const ew_rule_info rules[] = {
    [SHORT_KICK] = {"watchdog.short-kick", "KICK stays high for long enough", EW_ERROR,
                    EW_DATASHEET, "watchdog datasheet"},
    [RUNNING] = {"watchdog.running", "CLK keeps running, and a kick releases RESET", EW_ERROR,
                 EW_DATASHEET, "watchdog datasheet"},
};

static const ew_measurement_info measurements[] = {
    [KICK_GAP] = {"watchdog.kick-gap", "From one kick to the next", .unit = "s"},
};

typedef struct counter {
    ew_signal *const *pin;
    uint64_t timeout;
} counter;

/* It sleeps through the whole count, so the clock's edges cost nothing. */
static void count_down(ew_process *self, void *data)
{
    const counter *state = data;
    bool timed_out = ew_woken_by(self) == EW_BY_EDGES;

    ew_write(state->pin[RESET], ew_level(!timed_out));
    if (!timed_out)
        ew_next(self, &(ew_trigger){.signal = state->pin[CLK],
                                    .edge = EW_RISE,
                                    .count = state->timeout,
                                    .or_static = true});
}

static void model(ew_chip *chip, ew_signal *const *pin)
{
    counter *state = ew_alloc(ew_chip_sim(chip), sizeof *state);

    if (!state)
        return;
    *state = (counter){pin, ew_chip_count(chip, TIMEOUT)};
    ew_init(pin[RESET], EW_1);
    ew_sensitive(ew_method_new(ew_chip_module(chip), "count", count_down, state), pin[KICK],
                 EW_RISE);
}

static void judge_kicks(ew_process *self, void *data)
{
    const ew_chip *chip = data;
    ew_signal *kick = ew_chip_pin(chip, KICK);
    ew_rule *rule = ew_chip_rule(chip, SHORT_KICK);
    ew_time least = ew_chip_duration(chip, KICK_WIDTH);

    for (ew_time previous = EW_NEVER;;) {
        ew_wait_edges(self, kick, EW_RISE, 1);

        ew_time rise = ew_now(ew_chip_sim(chip));

        if (previous != EW_NEVER)
            ew_measure(ew_chip_measurement(chip, KICK_GAP), ew_time_seconds(rise - previous));
        previous = rise;
        ew_wait_edges(self, kick, EW_FALL, 1);

        ew_time width = ew_now(ew_chip_sim(chip)) - rise;

        if (!ew_rule_allows(rule, width, least, EW_NEVER))
            ew_rule_fail(rule, &(ew_violation){.signals = {kick}}, "KICK was high for only %s",
                         ew_time_format(width).text);
    }
}

/* Each row fails if its edge is overdue. */
static void write_timetable(ew_timetable *table, ew_chip *chip, void *data)
{
    double longest = ew_time_seconds(ew_chip_duration(chip, LONGEST_CYCLE));
    const ew_timing rows[] = {
        {EW_RATE(&rules[RUNNING], EW_RISE_OF(CLK), 0, longest), .is_clock = true},
        {EW_LEVEL(&rules[RUNNING], EW_RISE_OF(KICK), RESET, EW_1)},
    };

    (void)data;
    ew_timetable_add(table, rows, EW_COUNT(rows));
}

static void monitor(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    if (ew_chip_needs(chip, SHORT_KICK, KICK))
        ew_thread_new(ew_chip_module(chip), "kicks", judge_kicks, chip);
    ew_timetable_start(chip,
                       &(ew_timetable_options){.write = write_timetable,
                                               .interval = ew_chip_duration(chip, LONGEST_CYCLE)});
}

static const ew_chip_type watchdog = {
    .name = "watchdog",
    .description = "Resets a processor that has stopped kicking it",
    .pins = pins,
    .pin_count = EW_COUNT(pins),
    .figures = figures,
    .figure_count = EW_COUNT(figures),
    .rules = rules,
    .rule_count = EW_COUNT(rules),
    .measurements = measurements,
    .measurement_count = EW_COUNT(measurements),
    .model = model,
    .monitor = monitor,
};

static const ew_setting settings[] = {
    {"clock", EW_SETTING_NUMBER, "1 MHz", "The watchdog's clock", .unit = "Hz", .min = 1,
     .max = 1e9},
};

static void build(ew_board *board)
{
    ew_frequency clock = ew_hz(ew_board_number(board, "clock"));

    ew_board_add_net(board, &(ew_net){"CLK", .input = true, .pixel_rate = true, .clock = clock});
    ew_board_add_net(board, &(ew_net){"VCC", .input = true, .volts = true, .voltage = 3.3});
    ew_board_add_inputs(board, (const char *[]){"KICK", "TEST", NULL});
    ew_board_add(board, &watchdog, NULL, NULL);
}

static const ew_board_type supervisor = {
    .name = "supervisor",
    .description = "A watchdog with its clock and its supply",
    .settings = settings,
    .setting_count = EW_COUNT(settings),
    .duration = "5 ms",
    .build = build,
};

int main(int argc, char **argv)
{
    return ew_testbench_main(&(ew_testbench){.name = "own_chip", .board = &supervisor}, argc, argv);
}

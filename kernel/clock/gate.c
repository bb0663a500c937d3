/* Signals derived from two others: gates and pulses.
 *
 * If both inputs have formulas and one's period is a small multiple of the other's, a period is
 * acted out once; a result of one pulse or none is the formula. A gate may instead give bursts,
 * for any multiple. Otherwise the driver listens to as few edges as it can. */
#include "kernel/clock/driver.h"

enum { MOST_RATIO = 8, MOST_MOVES = 2 * MOST_RATIO + 2 };

/* One input edge that comes back in each common period. */
typedef struct move {
    ew_series series;
    size_t input;
    ew_edge edge;
} move;

/* The inputs in one delta. An edge is EW_CHANGE if the input had neither a rise nor a fall. */
typedef struct inputs {
    ew_logic values[2];
    ew_edge edges[2];
} inputs;

typedef ew_logic response(const ew__driver *driver, const inputs *now, ew_logic before);

static inputs read_inputs(const ew__driver *driver)
{
    inputs now;

    for (size_t i = 0; i < 2; i++) {
        ew_signal *signal = driver->inputs[i].signal;

        now.values[i] = ew_read(signal);
        now.edges[i] = now.values[i] <= EW_1 && ew_had_edge(signal, EW_CHANGE)
                           ? (ew_edge)now.values[i]
                           : EW_CHANGE;
    }
    return now;
}

static bool is_earlier(const ew_series *a, const ew_series *b)
{
    return a->first != b->first ? a->first < b->first : a->delta < b->delta;
}

static bool ends_in_time(const ew_series *last, const ew_series *first)
{
    ew_series again = *first;

    ew__series_step(&again);
    return ew__always_apart(last, &again, 1) ||
           (ew__always_apart(last, &again, 0) && is_earlier(last, &again));
}

/* Lists a common period's edges in order; 0 if there is no such period or the order can vary. */
static size_t list_moves(const ew__formula *const in[2], size_t slow, move *moves)
{
    ew_time fast_step = in[!slow]->edges[0].step;
    uint64_t ratio = in[slow]->edges[0].step / fast_step;
    size_t count = 0;

    if (ratio > MOST_RATIO)
        return 0;
    for (size_t input = 0; input < 2; input++) {
        uint64_t periods = input == slow ? 1 : ratio;

        for (uint64_t i = 0; i < 2 * periods; i++) {
            ew_edge edge = (ew_edge)(i % 2);
            move next = {ew_series_select(&in[input]->edges[edge], i / 2, periods), input, edge};
            size_t place = count++;

            for (; place && is_earlier(&next.series, &moves[place - 1].series); place--)
                moves[place] = moves[place - 1];
            moves[place] = next;
        }
    }
    for (size_t i = 1; i < count; i++)
        if (!ew__always_apart(&moves[i - 1].series, &moves[i].series, 0))
            return 0;
    return ends_in_time(&moves[count - 1].series, &moves[0].series) ? count : 0;
}

/* True if the output's whole future is settled, as a formula or as a constant. */
static bool act_out_period(const ew__driver *driver, response *respond, ew__plan *plan,
                           const ew__formula *const in[2], size_t slow)
{
    move moves[MOST_MOVES];
    size_t count = list_moves(in, slow, moves);
    inputs now = {{ew_level(!in[0]->turn), ew_level(!in[1]->turn)}, {EW_CHANGE, EW_CHANGE}};
    ew_logic value = (ew_logic)plan->value;
    ew__formula *out = &plan->formula;
    size_t changes = 0;

    if (!count || value > EW_1)
        return false;
    *out = (ew__formula){.levels = {EW_0, EW_1}, .turn = !value};
    for (size_t i = 0; i < count; i++) {
        now.values[moves[i].input] = (ew_logic)moves[i].edge;
        now.edges[moves[i].input] = moves[i].edge;
        if (i + 1 < count && !is_earlier(&moves[i].series, &moves[i + 1].series))
            continue; /* both inputs move in this delta */
        if (respond(driver, &now, value) != value) {
            value = ew_level(!value);
            out->edges[value] = moves[i].series;
            out->edges[value].delta++;
            changes++;
        }
        now.edges[0] = now.edges[1] = EW_CHANGE;
    }
    if (changes == 0) {
        plan->listens[0] = plan->listens[1] = false;
        return true;
    }

    ew_series again = out->edges[out->turn];

    ew__series_step(&again);
    if (changes == 2 && ew__always_apart(&out->edges[out->turn], &out->edges[!out->turn], 1) &&
        ew__always_apart(&out->edges[!out->turn], &again, 1))
        ew__trust_formula(plan);
    return plan->has_formula;
}

/* The input with the longer period. One without a formula counts as the slowest. */
static size_t slower_input(const ew__formula *const in[2])
{
    return in[0] && (!in[1] || in[1]->edges[0].step >= in[0]->edges[0].step);
}

static ew_logic respond_as_gate(const ew__driver *driver, const inputs *now, ew_logic before)
{
    ew_logic dominant = driver->as.dominant;

    (void)before;
    if (now->values[0] == dominant || now->values[1] == dominant)
        return dominant;
    return now->values[0] <= EW_1 && now->values[1] <= EW_1 ? now->values[0] : EW_X;
}

static void evaluate_gate(ew__driver *driver, ew__plan *plan)
{
    const ew__formula *const in[2] = {ew__input_formula(driver, 0), ew__input_formula(driver, 1)};
    inputs now = read_inputs(driver);
    size_t slow = slower_input(in);
    ew__bursts bursts;

    plan->value = respond_as_gate(driver, &now, EW_X);
    if (in[0] && in[1] && act_out_period(driver, respond_as_gate, plan, in, slow))
        return;
    if (in[0] && in[1] && now.values[slow] == driver->as.dominant && ew__may_burst(driver) &&
        ew__find_bursts(&bursts, in[!slow], in[slow], driver->as.dominant)) {
        ew__plan_bursts(driver, plan, &bursts, false);
        return;
    }
    /* Until the slow input next moves, the output is a constant or a copy of the fast one. */
    if (now.values[slow] == driver->as.dominant)
        plan->listens[!slow] = false;
    else if (now.values[slow] <= EW_1 && in[!slow])
        ew__plan_copy(driver, plan, !slow, in[!slow]->levels);
}

static ew_logic respond_as_pulse(const ew__driver *driver, const inputs *now, ew_logic before)
{
    if (now->edges[1] == driver->as.pulse_edges[1])
        return EW_0;
    return now->edges[0] == driver->as.pulse_edges[0] ? EW_1 : before;
}

static void evaluate_pulse(ew__driver *driver, ew__plan *plan)
{
    const ew__formula *const in[2] = {ew__input_formula(driver, 0), ew__input_formula(driver, 1)};
    inputs now = read_inputs(driver);

    plan->value = respond_as_pulse(driver, &now, driver->is_new ? EW_0 : (ew_logic)plan->value);
    if (in[0] && in[1] && act_out_period(driver, respond_as_pulse, plan, in, slower_input(in)))
        return;
    plan->listens[0] = plan->value == EW_0;
    plan->listens[1] = plan->value == EW_1;
}

static ew__driver *combine(const char *function, ew__evaluator *evaluate, ew_signal *out,
                           ew_signal *a, ew_signal *b)
{
    if (ew__check_wiring(function, out, EW_BIT, a, EW_BIT) ||
        ew__check_wiring(function, out, EW_BIT, b, EW_BIT))
        return NULL;
    return ew__give_driver(out, evaluate, a, b);
}

static ew_status gate(const char *function, ew_logic dominant, ew_signal *out, ew_signal *a,
                      ew_signal *b)
{
    ew__driver *driver = combine(function, evaluate_gate, out, a, b);

    if (!driver)
        return ew__missing(ew_signal_sim(out), function);
    driver->as.dominant = dominant;
    return ew__start_driver(driver);
}

ew_status ew_and(ew_signal *out, ew_signal *a, ew_signal *b)
{
    return gate(__func__, EW_0, out, a, b);
}

ew_status ew_or(ew_signal *out, ew_signal *a, ew_signal *b)
{
    return gate(__func__, EW_1, out, a, b);
}

ew_status ew_pulse(ew_signal *out, ew_signal *start, ew_edge start_edge, ew_signal *end,
                   ew_edge end_edge)
{
    if (out && ((unsigned)start_edge > EW_RISE || (unsigned)end_edge > EW_RISE))
        return ew_sim_fail(ew__sim_of(out), EW_ERR_ARGUMENT,
                           "pulse '%s' must start and end on a rise or a fall",
                           ew_signal_name(out));

    ew__driver *driver = combine(__func__, evaluate_pulse, out, start, end);

    if (!driver)
        return ew__missing(ew_signal_sim(out), __func__);
    driver->as.pulse_edges[0] = start_edge;
    driver->as.pulse_edges[1] = end_edge;
    return ew__start_driver(driver);
}

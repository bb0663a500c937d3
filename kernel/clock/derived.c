/* Signals derived from one other at once: copies, look-ups, thresholds and dividers. */
#include "kernel/clock/driver.h"

void ew__plan_copy(const ew__driver *driver, ew__plan *plan, size_t input, const uint64_t levels[2])
{
    const ew__formula *in = &driver->inputs[input].signal->parts->driver->formula;
    ew_signal_kind kind = driver->out->kind;

    if (levels[0] == levels[1]) {
        plan->listens[input] = false;
        return;
    }
    if (kind == EW_BIT && (levels[0] > EW_1 || levels[1] > EW_1))
        return;

    unsigned crossed = kind == EW_BIT && levels[0] == EW_1;

    for (unsigned i = 0; i < 2; i++) {
        plan->formula.edges[i ^ crossed] = in->edges[i];
        plan->formula.edges[i ^ crossed].delta++;
        plan->formula.levels[i ^ crossed] = levels[i];
    }
    plan->formula.turn = in->turn ^ crossed;
    plan->formula.samples = NULL;
    plan->formula.samples_left = 0;
    plan->has_formula = true;
    plan->listens[input] = false;
}

static void evaluate_follow(ew__driver *driver, ew__plan *plan)
{
    const ew__bursts *bursts = ew__input_bursts(driver, 0);
    const ew__formula *in = bursts ? NULL : ew__input_formula(driver, 0);

    plan->value = ew__read(driver->inputs[0].signal);
    if (bursts)
        ew__plan_bursts(driver, plan, bursts, false);
    if (in)
        ew__plan_copy(driver, plan, 0, in->levels);
}

ew_status ew_follow(ew_signal *out, ew_signal *in)
{
    ew_signal_kind kind = ew_signal_get_kind(out);
    ew_status status = ew__check_wiring(__func__, out, kind, in, kind);

    if (status)
        return status;

    ew__driver *driver = ew__give_driver(out, evaluate_follow, in, NULL);

    return driver ? ew__start_driver(driver) : ew_sim_status(ew__sim_of(out));
}

/* In a table, for a level that leaves the output as it is. */
enum { KEPT = EW_X + 1 };

static void evaluate_table(ew__driver *driver, ew__plan *plan)
{
    const ew__bursts *bursts = ew__input_bursts(driver, 0);
    const ew__formula *in = bursts ? NULL : ew__input_formula(driver, 0);
    uint64_t value = driver->as.table[ew_read(driver->inputs[0].signal) % (EW_X + 1)];

    if (value != KEPT || driver->out->kind != EW_BIT)
        plan->value = value;
    else if (ew__sim_of(driver->out)->state == EW_BUILDING)
        plan->value = EW_X;
    if (bursts)
        ew__plan_bursts(driver, plan, bursts, driver->as.table[EW_0] == EW_1);
    if (in)
        ew__plan_copy(driver, plan, 0, driver->as.table);
}

static ew_status look_up(const char *function, ew_signal *out, ew_signal_kind kind, ew_signal *in,
                         const uint64_t table[EW_X + 1])
{
    ew_status status = ew__check_wiring(function, out, kind, in, EW_BIT);

    if (status)
        return status;

    ew__driver *driver = ew__give_driver(out, evaluate_table, in, NULL);

    if (!driver)
        return ew_sim_status(ew__sim_of(out));
    memcpy(driver->as.table, table, sizeof driver->as.table);
    return ew__start_driver(driver);
}

ew_status ew_pull(ew_signal *out, ew_signal *in, ew_logic pull)
{
    return look_up(__func__, out, EW_BIT, in, (const uint64_t[]){EW_0, EW_1, pull, EW_X});
}

ew_status ew_keep(ew_signal *out, ew_signal *in, ew_logic pull)
{
    return look_up(__func__, out, EW_BIT, in, (const uint64_t[]){EW_0, EW_1, pull, KEPT});
}

ew_status ew_invert(ew_signal *out, ew_signal *in)
{
    return look_up(__func__, out, EW_BIT, in, (const uint64_t[]){EW_1, EW_0, EW_X, EW_X});
}

ew_status ew_to_volts(ew_signal *out, ew_signal *in, double low, double high)
{
    uint64_t halfway = ew__real_bits((low + high) / 2);

    return look_up(__func__, out, EW_REAL, in,
                   (const uint64_t[]){ew__real_bits(low), ew__real_bits(high), halfway, halfway});
}

static uint64_t slice(const ew__driver *driver, uint64_t bits, uint64_t before)
{
    double volts = ew__bits_real(bits);

    if (volts >= driver->as.thresholds[EW_1])
        return EW_1;
    return volts <= driver->as.thresholds[EW_0] ? EW_0 : before;
}

static void evaluate_thresholds(ew__driver *driver, ew__plan *plan)
{
    const ew__formula *in = ew__input_formula(driver, 0);
    uint64_t levels[2];

    plan->value = slice(driver, ew__read(driver->inputs[0].signal), plan->value);
    if (!in)
        return;
    levels[in->turn] = slice(driver, in->levels[in->turn], plan->value);
    levels[!in->turn] = slice(driver, in->levels[!in->turn], levels[in->turn]);
    if (levels[!in->turn] == plan->value) /* otherwise the first period differs from the rest */
        ew__plan_copy(driver, plan, 0, levels);
}

ew_status ew_from_volts(ew_signal *out, ew_signal *in, double low, double high)
{
    ew_status status = ew__check_wiring(__func__, out, EW_BIT, in, EW_REAL);

    if (status)
        return status;
    if (!(low <= high))
        return ew_sim_fail(ew__sim_of(out), EW_ERR_ARGUMENT,
                           "the low threshold of '%s' is above its high one", ew_signal_name(out));

    ew__driver *driver = ew__give_driver(out, evaluate_thresholds, in, NULL);

    if (!driver)
        return ew_sim_status(ew__sim_of(out));
    driver->as.thresholds[EW_0] = low;
    driver->as.thresholds[EW_1] = high;
    return ew__start_driver(driver);
}

static void evaluate_divider(ew__driver *driver, ew__plan *plan)
{
    const ew_divider *divider = &driver->as.divider.setting;
    const ew__formula *in = ew__input_formula(driver, 0);
    uint64_t period = divider->period;
    uint64_t steps = ew_edges(driver->inputs[0].signal, divider->edge) - driver->as.divider.origin;
    uint64_t count = (divider->count + steps % period) % period;
    bool high = count < divider->high;

    plan->value = ew_level(high);
    if (divider->high == 0 || divider->high == period)
        plan->listens[0] = false;
    /* An odd number of changes would alternate between the input's rises and its falls. */
    if (!in || !plan->listens[0] || (divider->edge == EW_CHANGE && period % 2))
        return;

    uint64_t until_fall = divider->high + (high ? 0 : period) - count;

    plan->formula = (ew__formula){
        .edges = {ew__formula_select(in, divider->edge, until_fall - 1, period),
                  ew__formula_select(in, divider->edge, period - count - 1, period)},
        .levels = {EW_0, EW_1},
        .turn = high ? EW_FALL : EW_RISE,
    };
    plan->formula.edges[EW_FALL].delta++;
    plan->formula.edges[EW_RISE].delta++;
    ew__trust_formula(plan);
}

ew_status ew_divide(ew_signal *out, ew_signal *in, const ew_divider *divider)
{
    ew_sim *sim = ew_signal_sim(out);
    ew_status status = ew__check_wiring(__func__, out, EW_BIT, in, EW_BIT);

    if (status || !divider)
        return status ? status : ew__missing(sim, __func__);
    if (divider->count >= divider->period || divider->high > divider->period ||
        divider->period > INT64_MAX)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT,
                           "divider '%s' needs a count below its period, and high at most that",
                           ew_signal_name(out));

    ew__driver *driver = ew__require_edge(in, divider->edge)
                             ? ew__give_driver(out, evaluate_divider, in, NULL)
                             : NULL;

    if (!driver)
        return ew_sim_status(sim);
    driver->as.divider.setting = *divider;
    driver->as.divider.origin = ew_edges(in, divider->edge);
    return ew__start_driver(driver);
}

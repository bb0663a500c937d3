/* Delayed signals. The changes in flight are a list, or are implied by the output's formula.
 *
 * When the input's formula changes, the edges in flight are written out from the old one. The
 * delay then works edge by edge until all of them belong to the new formula. */
#include "kernel/clock/driver.h"

static size_t count_in_flight(const ew__driver *driver)
{
    return driver->in_flight.count - driver->first_in_flight;
}

static void clear_in_flight(ew__driver *driver)
{
    driver->in_flight.count = driver->first_in_flight = 0;
}

static bool add_in_flight(ew__driver *driver, ew_time time, uint64_t value)
{
    size_t count = count_in_flight(driver);

    if (driver->first_in_flight > count) {
        memcpy(driver->in_flight.items, driver->in_flight.items + driver->first_in_flight,
               count * sizeof(ew__delayed_change));
        driver->in_flight.count = count;
        driver->first_in_flight = 0;
    }
    if (!EW__GROW(ew__sim_of(driver->out), driver->in_flight))
        return false;
    driver->in_flight.items[driver->in_flight.count++] = (ew__delayed_change){time, value};
    return true;
}

/* Lists the formula's edges that left the input before the present time. */
static void write_out_formula(ew__driver *driver, ew_time arrival)
{
    ew__formula formula = driver->formula;

    while (formula.edges[formula.turn].first < arrival) {
        ew_time time = formula.edges[formula.turn].first;

        if (!add_in_flight(driver, time, ew__formula_step(&formula)))
            return;
    }
}

/* Only the input's last value at each time is sent. */
static void send(ew__driver *driver, ew_time arrival, uint64_t output)
{
    uint64_t value = ew__read(driver->inputs[0].signal);

    while (count_in_flight(driver)) {
        const ew__delayed_change *last = &driver->in_flight.items[driver->in_flight.count - 1];

        if (last->value == value)
            return;
        if (last->time != arrival && !driver->as.delay.inertial) {
            add_in_flight(driver, arrival, value);
            return;
        }
        driver->in_flight.count--;
    }
    if (value != output)
        add_in_flight(driver, arrival, value);
}

/* Whether the input's formula, wound back, gives exactly the changes in flight. */
static bool fit_formula(ew__driver *driver, ew__plan *plan, const ew__formula *in)
{
    ew__formula *formula = &plan->formula;

    *formula = *in;
    for (size_t i = 0; i < 2; i++) {
        formula->edges[i].first = ew__later(in->edges[i].first, driver->as.delay.length);
        formula->edges[i].delta = 0;
    }
    for (size_t i = driver->in_flight.count; i-- > driver->first_in_flight;) {
        const ew__delayed_change *change = &driver->in_flight.items[i];

        formula->turn = !formula->turn;
        ew__series_step_back(&formula->edges[formula->turn]);
        if (formula->edges[formula->turn].first != change->time ||
            formula->levels[formula->turn] != change->value) {
            driver->as.delay.retry_at = change->time;
            return false;
        }
    }
    if (formula->levels[!formula->turn] == plan->value)
        return true;
    if (count_in_flight(driver))
        driver->as.delay.retry_at = driver->in_flight.items[driver->first_in_flight].time;
    return false;
}

static void evaluate_delay(ew__driver *driver, ew__plan *plan)
{
    const ew_sim *sim = ew__sim_of(driver->out);
    ew_time arrival = ew__later(sim->now, driver->as.delay.length);

    if (sim->state == EW_BUILDING) {
        plan->value = ew__read(driver->inputs[0].signal);
        return;
    }
    if (driver->out->head.computed && !driver->is_new)
        write_out_formula(driver, arrival);
    if (count_in_flight(driver) &&
        driver->in_flight.items[driver->first_in_flight].time <= sim->now)
        plan->value = driver->in_flight.items[driver->first_in_flight++].value;
    send(driver, arrival, plan->value);

    const ew__formula *in = ew__input_formula(driver, 0);

    if (in && !driver->as.delay.inertial && sim->now >= driver->as.delay.retry_at &&
        fit_formula(driver, plan, in)) {
        ew__trust_formula(plan);
        clear_in_flight(driver);
    } else if (count_in_flight(driver)) {
        plan->wake_at = driver->in_flight.items[driver->first_in_flight].time;
    }
}

static ew_status delay(const char *function, ew_signal *out, ew_signal *in, ew_time length,
                       bool inertial)
{
    ew_signal_kind kind = ew_signal_get_kind(out);
    ew_status status = ew__check_wiring(function, out, kind, in, kind);

    if (status || !length)
        return status ? status : ew_follow(out, in);

    ew__driver *driver = ew__give_driver(out, evaluate_delay, in, NULL);

    if (!driver)
        return ew_sim_status(ew__sim_of(out));
    driver->as.delay.length = length;
    driver->as.delay.inertial = inertial;
    driver->as.delay.retry_at = 0;
    clear_in_flight(driver);
    return ew__start_driver(driver);
}

ew_status ew_delay(ew_signal *out, ew_signal *in, ew_time length)
{
    return delay(__func__, out, in, length, false);
}

ew_status ew_delay_inertial(ew_signal *out, ew_signal *in, ew_time length)
{
    return delay(__func__, out, in, length, true);
}

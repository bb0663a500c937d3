/* Delays as drivers. The changes in flight are a list, or are implied by the output's formula.
 *
 * When the input's formula changes, the edges in flight are written out from the old one. The
 * delay then works edge by edge until all of them belong to the new formula. */
#include "kernel/clock/driver.h"

static size_t count_in_flight(const ew__driver *driver)
{
    return driver->in_flight.count - driver->in_flight.first;
}

static void clear_in_flight(ew__driver *driver)
{
    driver->in_flight.count = driver->in_flight.first = 0;
}

bool ew__flight_add(ew_sim *sim, ew__flight *flight, ew__delayed_change change)
{
    size_t count = flight->count - flight->first;

    if (flight->first > count) {
        memcpy(flight->items, flight->items + flight->first, count * sizeof change);
        flight->count = count;
        flight->first = 0;
    }
    if (!EW__GROW(sim, *flight))
        return false;
    flight->items[flight->count++] = change;
    return true;
}

bool ew__flight_send(ew_sim *sim, ew__flight *flight, ew__delayed_change change, bool inertial)
{
    for (; flight->count != flight->first; flight->count--) {
        const ew__delayed_change *last = &flight->items[flight->count - 1];

        if (last->value == change.value)
            return false;
        if (last->time != change.time && !inertial) {
            ew__flight_add(sim, flight, change);
            return false;
        }
    }
    return true;
}

static bool add_in_flight(ew__driver *driver, ew_time time, uint64_t value)
{
    return ew__flight_add(ew__sim_of(driver->out), &driver->in_flight,
                          (ew__delayed_change){time, value});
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
    ew__delayed_change change = {arrival, ew__read(driver->inputs[0].signal)};

    if (ew__flight_send(ew__sim_of(driver->out), &driver->in_flight, change,
                        driver->as.delay.inertial) &&
        change.value != output)
        add_in_flight(driver, arrival, change.value);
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
    for (size_t i = driver->in_flight.count; i-- > driver->in_flight.first;) {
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
        driver->as.delay.retry_at = driver->in_flight.items[driver->in_flight.first].time;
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
        driver->in_flight.items[driver->in_flight.first].time <= sim->now)
        plan->value = driver->in_flight.items[driver->in_flight.first++].value;
    send(driver, arrival, plan->value);

    const ew__formula *in = ew__input_formula(driver, 0);

    if (in && !driver->as.delay.inertial && sim->now >= driver->as.delay.retry_at &&
        fit_formula(driver, plan, in)) {
        ew__trust_formula(plan);
        clear_in_flight(driver);
    } else if (count_in_flight(driver)) {
        plan->wake_at = driver->in_flight.items[driver->in_flight.first].time;
    }
}

static void set_up(ew__driver *driver, ew_time length, bool inertial)
{
    driver->as.delay.length = length;
    driver->as.delay.inertial = inertial;
    driver->as.delay.retry_at = 0;
    clear_in_flight(driver);
}

void ew__promote_delay(ew__delay *delay)
{
    ew_signal *out = delay->out;
    ew_sim *sim = ew__sim_of(out);
    ew__delay **link = &delay->in->delays;

    while (*link != delay)
        link = &(*link)->next;
    *link = delay->next;
    out->is_delayed = false;

    ew__driver *driver = ew__attach_driver(out, evaluate_delay, delay->in, NULL);

    if (driver) {
        set_up(driver, delay->length, delay->inertial);
        if (out->head.next != out->head.value) /* it arrived in this delta */
            add_in_flight(driver, sim->now, out->head.next);
        if (ew__timer_is_set(&delay->timer))
            add_in_flight(driver, delay->timer.time, delay->value);
        for (size_t i = delay->behind.first; i < delay->behind.count; i++)
            add_in_flight(driver, delay->behind.items[i].time, delay->behind.items[i].value);
    }
    ew__queue_cancel(&sim->queue, &delay->timer);
    ew_free(sim, delay->behind.items);
}

static ew_status delay(const char *function, ew_signal *out, ew_signal *in, ew_time length,
                       bool inertial)
{
    ew_signal_kind kind = ew_signal_get_kind(out);
    ew_status status = ew__check_wiring(function, out, kind, in, kind);

    if (status || !length)
        return status ? status : ew_follow(out, in);
    if (!in->parts->driver && !out->parts->driver && !out->is_delayed && !out->is_gated &&
        !out->is_buffer)
        return ew__give_plain_delay(out, in, length, inertial);

    ew__driver *driver = ew__give_driver(out, evaluate_delay, in, NULL);

    if (!driver)
        return ew_sim_status(ew__sim_of(out));
    set_up(driver, length, inertial);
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

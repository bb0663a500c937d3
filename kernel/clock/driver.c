/* Giving signals drivers, and the drivers' part of the update phase. See driver.h. */
#include "kernel/clock/driver.h"

#include <stdlib.h>

/* Formulas in a feedback loop could chase each other for ever at one time. Past this many changes
 * a driver works edge by edge until a later time. */
enum { MOST_NEWS_AT_ONCE = 32 };

void ew__stir(ew__driver *driver)
{
    driver->stirred = true;
    ew__sim_of(driver->out)->head.work |= EW__PLANNING_WORK;
    ew__put_on_agenda(ew__sim_of(driver->out), driver);
}

void ew__stir_readers(ew_signal *signal, bool is_news)
{
    if (!signal->parts->watchers)
        return;

    ew__link *inputs = &signal->parts->watchers->inputs;

    for (ew__link *link = inputs->next; link != inputs; link = link->next) {
        ew__input *input = EW__CONTAINER(link, ew__input, link);

        if (is_news || input->listening)
            ew__stir(input->driver);
    }
}

static void set_listening(ew__input *input, bool listening)
{
    if (!input->signal || input->listening == listening)
        return;
    input->listening = listening;
    if (!listening)
        input->signal->parts->watchers->listening_inputs--;
    else if (input->signal->parts->watchers->listening_inputs++ == 0)
        ew__observe(input->signal);
}

static void connect_input(ew__input *input, ew_signal *signal)
{
    if (input->signal == signal)
        return;
    set_listening(input, false);
    if (input->signal)
        ew__list_remove(&input->link);
    input->signal = signal;
    if (signal)
        ew__list_append(&signal->parts->watchers->inputs, &input->link);
}

static ew__driver *driver_of(ew_signal *out)
{
    ew_sim *sim = ew__sim_of(out);

    if (out->parts->driver)
        return out->parts->driver;
    if (!EW__RESERVE(sim, sim->agenda, sim->driver_count + 1) ||
        !EW__RESERVE(sim, sim->batch, sim->driver_count + 1))
        return NULL;

    ew__signal_parts *parts = ew__own_parts(out);
    ew__driver *driver = parts ? ew__alloc_hot(sim, &sim->driver_arena, sizeof *driver) : NULL;

    if (!driver)
        return NULL;
    driver->out = out;
    driver->timer.kind = EW__DRIVER_TIMER;
    driver->inputs[0].driver = driver->inputs[1].driver = driver;
    sim->driver_count++;
    parts->driver = driver;
    ew__make_intricate(out);
    ew__check_all_writes(out);
    return driver;
}

static void replace(ew__driver *driver, ew__evaluator *evaluate, ew_signal *a, ew_signal *b)
{
    ew__sim_of(driver->out)->running_clocks -= driver->is_running_clock;
    driver->is_running_clock = false;
    driver->evaluate = evaluate;
    driver->is_new = true;
    connect_input(&driver->inputs[0], a);
    connect_input(&driver->inputs[1], b);
    ew__stir(driver);
}

ew__driver *ew__attach_driver(ew_signal *out, ew__evaluator *evaluate, ew_signal *a, ew_signal *b)
{
    if ((a && !ew__watchers_of(a)) || (b && !ew__watchers_of(b)) || !driver_of(out))
        return NULL;
    replace(out->parts->driver, evaluate, a, b);
    return out->parts->driver;
}

ew__driver *ew__give_driver(ew_signal *out, ew__evaluator *evaluate, ew_signal *a, ew_signal *b)
{
    if (!ew__claim(out))
        return NULL;
    ew__take_over(out);
    return ew__attach_driver(out, evaluate, a, b);
}

ew_status ew__start_driver(ew__driver *driver)
{
    ew_sim *sim = ew__sim_of(driver->out);

    if (sim->state == EW_BUILDING)
        ew__settle_drivers(sim);
    return EW_OK;
}

ew_status ew__check_wiring(const char *function, ew_signal *out, ew_signal_kind out_kind,
                           ew_signal *in, ew_signal_kind in_kind)
{
    if (!out || !in)
        return ew__missing(ew_signal_sim(out ? out : in), function);
    if (out->head.sim != in->head.sim)
        return ew_sim_fail(ew__sim_of(out), EW_ERR_ARGUMENT,
                           "%s() was given signals of two simulations", function);
    if (out_kind == EW_VECTOR)
        return ew_sim_fail(ew__sim_of(out), EW_ERR_ARGUMENT, "%s() cannot drive the vector '%s'",
                           function, ew_signal_name(out));
    if (!ew__require_kind(out, out_kind, function) || !ew__require_kind(in, in_kind, function))
        return ew_sim_status(ew__sim_of(out));
    return EW_OK;
}

/* Before the start a write must not act as an initial value: its change wakes listeners. */
static void evaluate_held(ew__driver *driver, ew__plan *plan)
{
    if (ew__sim_of(driver->out)->state == EW_BUILDING)
        return;
    plan->value = driver->as.held;
    plan->is_change = driver->is_new && driver->out->is_buffer;
}

void ew__hold(ew__driver *driver, uint64_t value)
{
    replace(driver, evaluate_held, NULL, NULL);
    driver->as.held = value;
}

/* The input's driver, up to date, if it has a formula to rely on. */
static ew__driver *computed_input(const ew__driver *driver, size_t input)
{
    ew_signal *signal = driver->inputs[input].signal;

    if (!signal->head.computed || signal->parts->driver->formula.samples ||
        (driver->news_count > MOST_NEWS_AT_ONCE && driver->news_at == ew__sim_of(signal)->now))
        return NULL;
    ew__catch_up(signal);
    return signal->parts->driver;
}

const ew__formula *ew__input_formula(const ew__driver *driver, size_t input)
{
    ew__driver *source = computed_input(driver, input);

    if (source && source->has_bursts)
        source->needs_rhythm = true;
    return source && !source->has_bursts ? &source->formula : NULL;
}

const ew__bursts *ew__input_bursts(const ew__driver *driver, size_t input)
{
    const ew_signal *signal = driver->inputs[input].signal;

    if (!signal->head.computed || !signal->parts->driver->has_bursts || !ew__may_burst(driver))
        return NULL;
    return computed_input(driver, input) ? signal->parts->driver->bursts : NULL;
}

void ew__plan_bursts(ew__driver *driver, ew__plan *plan, const ew__bursts *bursts, bool inverts)
{
    if (!driver->bursts) {
        driver->bursts = ew_alloc(ew__sim_of(driver->out), 2 * sizeof *driver->bursts);
        if (!driver->bursts)
            return;
        driver->planned_bursts = driver->bursts + 1;
    }
    *driver->planned_bursts = *bursts;
    driver->planned_bursts->rest = ew_level((bursts->rest == EW_1) != inverts);
    ew__defer_bursts(driver->planned_bursts);
    plan->has_bursts = true;
    ew__trust_formula(plan);
}

static ew__plan *make_plan(ew__driver *driver)
{
    ew__plan *plan = &driver->plan;

    /* Done here, one link of a chain at a time, as the driver's making would have to recurse. */
    while (EW__UNLIKELY(driver->out->delays))
        ew__promote_delay(driver->out->delays);
    plan->value = ew__read(driver->out);
    plan->is_change = plan->has_formula = plan->has_bursts = false;
    plan->listens[0] = plan->listens[1] = true;
    plan->wake_at = EW_NEVER;
    driver->stirred = false;
    driver->evaluate(driver, plan);
    return plan;
}

void ew__settle_drivers(ew_sim *sim)
{
    /* A loop that never settles is left for the run, which starts by stirring every driver. */
    enum { VISITS_EACH = 16 };
    size_t changes = 0;

    while (sim->agenda.count) {
        ew__driver *driver = sim->agenda.items[--sim->agenda.count];
        uint64_t value = make_plan(driver)->value;

        driver->on_agenda = false;
        if (value != driver->out->head.value && changes++ < VISITS_EACH * sim->driver_count) {
            driver->out->head.value = value;
            ew__stir_readers(driver->out, true);
        }
    }
}

static int by_signal(const void *a, const void *b)
{
    size_t left = (*(ew__driver *const *)a)->out->index;
    size_t right = (*(ew__driver *const *)b)->out->index;

    return (left > right) - (left < right);
}

/* The two modes reach a batch by different routes; sorting gives them one order of wake-ups. */
EW__APART void sort_batch(ew__driver **batch, size_t count)
{
    enum { FEW = 16 };

    if (count > FEW) {
        qsort(batch, count, sizeof(ew__driver *), by_signal);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        ew__driver *driver = batch[i];
        size_t place = i;

        for (; place && batch[place - 1]->out->index > driver->out->index; place--)
            batch[place] = batch[place - 1];
        batch[place] = driver;
    }
}

void ew__plan_drivers(ew_sim *sim)
{
    /* Listening to an input may add it to the agenda, if it has an edge in this very delta. */
    for (size_t i = 0; i < sim->agenda.count; i++) {
        ew__driver *driver = sim->agenda.items[i];

        if (!driver->stirred)
            continue;

        const ew__plan *plan = make_plan(driver);

        driver->evaluated = true;
        driver->is_new = false;
        set_listening(&driver->inputs[0], plan->listens[0]);
        set_listening(&driver->inputs[1], plan->listens[1]);
    }
    sim->head.work &= ~(unsigned)EW__PLANNING_WORK;
}

/* Moves those that update in this delta from the agenda to the batch, and returns how many. */
EW__INLINE size_t gather_batch(ew_sim *sim)
{
    ew__driver **waiting = sim->agenda.items;
    ew__driver **end = waiting + sim->agenda.count;
    size_t count = 0;

    sim->first_edge_delta = UINT64_MAX;
    for (ew__driver **next = waiting; next != end; next++) {
        ew__driver *driver = *next;

        if (driver->evaluated || driver->edge_delta == sim->delta) {
            sim->batch.items[count++] = driver;
            driver->edge_delta = 0;
        }
        if (driver->edge_delta && driver->edge_delta < sim->first_edge_delta)
            sim->first_edge_delta = driver->edge_delta;
        if (driver->edge_delta || driver->stirred)
            *waiting++ = driver;
        else
            driver->on_agenda = false;
    }
    sim->agenda.count = (size_t)(waiting - sim->agenda.items);
    if (!sim->agenda.count)
        sim->head.work &= ~(unsigned)EW__DRIVER_WORK;
    return count;
}

/* Moves the old formula past this delta, and tells whether it foretold all of the plan. */
static bool is_foretold(ew_sim *sim, ew__driver *driver, bool is_change)
{
    const ew__plan *plan = &driver->plan;
    ew__formula *formula = &driver->formula;

    if (!driver->out->head.computed)
        return !plan->has_formula && !is_change;
    if (driver->has_bursts || plan->has_bursts)
        return false;

    bool has_edge = ew__formula_has_passed(formula, sim->now, sim->delta + 1);

    if (has_edge && formula->samples) /* to those who watch its rhythm, each sample is news */
        return false;
    if (has_edge != is_change || (has_edge && ew__formula_step(formula) != plan->value))
        return false;
    return plan->has_formula && ew__formula_equal(formula, &plan->formula);
}

EW__APART void carry_out_plan(ew_sim *sim, ew__driver *driver)
{
    const ew__plan *plan = &driver->plan;
    ew_signal *out = driver->out;
    bool is_change = plan->is_change || plan->value != out->head.value;
    bool is_news = !is_foretold(sim, driver, is_change);

    if (is_news && (plan->has_formula || out->head.computed)) {
        driver->news_count = driver->news_at == sim->now ? driver->news_count + 1 : 0;
        driver->news_at = sim->now;
    }
    driver->evaluated = false;
    out->head.computed = plan->has_formula;
    driver->has_bursts = plan->has_bursts;
    if (plan->has_bursts) {
        *driver->bursts = *driver->planned_bursts;
        driver->formula = (ew__formula){.levels = {EW_0, EW_1}};
        ew__load_burst_edge(driver);
    } else if (plan->has_formula) {
        driver->formula = plan->formula;
    } else {
        ew__queue_cancel(&sim->queue, &driver->timer);
        if (plan->wake_at <= sim->now)
            ew__stir(driver);
        else if (plan->wake_at != EW_NEVER)
            ew__queue_add(&sim->queue, &driver->timer, plan->wake_at);
    }
    if (is_change) {
        ew__record_change(out, plan->value, sim->now, sim->delta);
        ew__announce_change(sim, out, is_news);
        ew__tell_gates(sim, out);
    } else if (is_news) {
        ew__announce_news(out);
    }
    if (out->head.computed)
        ew__aim(out);
}

void ew__update_drivers(ew_sim *sim)
{
    size_t count = gather_batch(sim);

    if (count > 1)
        sort_batch(sim->batch.items, count);
    sim->statistics.driver_steps += count;
    for (size_t i = 0; i < count; i++) {
        ew__driver *driver = sim->batch.items[i];

        if (EW__UNLIKELY(sim->careful))
            ew__note_observer(driver);
        if (driver->evaluated)
            carry_out_plan(sim, driver);
        else
            ew__take_observed_edge(driver->out);
    }
}

bool ew__has_driver_work(const ew_sim *sim)
{
    for (size_t i = 0; i < sim->agenda.count; i++)
        if (sim->agenda.items[i]->stirred || sim->agenda.items[i]->edge_delta)
            return true;
    return false;
}

/* Drivers: the clocks, dividers, delays and gates that give a signal its value.
 *
 * A driver is evaluated in the update phase of the delta after an input changed. From its inputs'
 * present state it makes a plan: the output's new value and, if it can, a formula for the
 * output's future. With a formula it no longer needs its inputs' edges, and the output is
 * "computed": brought up to date when read, and queued only for edges that something observes.
 *
 * One idea keeps this exact. A change of formula travels as a change of value does: it stirs the
 * readers for the next delta. Until then their old formulas are still right, as they answer only
 * to edges that have already happened. So no history is kept.
 *
 * It follows that a computed driver is evaluated at other deltas than a plain one. An evaluation
 * must therefore depend on the inputs' values and counts, never on how often it has been called.
 * With every_edge the clocks give no formula, so nothing else has one either. */
#ifndef EDGEWISE_CORE_DRIVER_H
#define EDGEWISE_CORE_DRIVER_H

#include "kernel/clock/burst.h"
#include "kernel/clock/netlist.h"
#include "kernel/clock/plain_delay.h"
#include <edgewise/clock.h>

typedef struct ew__driver ew__driver;

typedef struct ew__input {
    ew__link link; /* in its signal's watchers */
    ew_signal *signal;
    ew__driver *driver;
    bool listening; /* to each edge of a computed signal; news always stirs the driver */
} ew__input;

/* It starts as: keep the value, have no formula, listen to every input. */
typedef struct ew__plan {
    uint64_t value;
    bool is_change; /* even if the value is the same */
    bool has_formula;
    bool has_bursts; /* in `planned_bursts`, as its formula */
    bool listens[2];
    ew_time wake_at; /* when to be evaluated again, if there is no formula */
    ew__formula formula;
} ew__plan;

typedef void ew__evaluator(ew__driver *driver, ew__plan *plan);

typedef struct ew__oscillator {
    ew__formula phase;
    ew_clock clock;
    ew_frequency wanted_frequency;
    ew_time stopped_at; /* EW_NEVER while it runs */
    bool wants_stop;
    ew_time next_edge; /* with its jitter */
    uint64_t jitter_state;
} ew__oscillator;

typedef EW__ARRAY(double) ew__samples;

struct ew__driver {
    ew_signal *out;
    ew__formula formula; /* in force while the output is computed */
    ew__timer timer;
    uint64_t timer_delta; /* of the observed edge that the timer is set for */
    uint64_t edge_delta;  /* of an observed edge at the present time, or 0 */
    bool on_agenda;
    bool stirred;   /* to be evaluated in the next update */
    bool evaluated; /* `plan` is to be carried out in this update */
    bool is_new;    /* not evaluated since it was given */
    bool is_running_clock;
    bool has_bursts;   /* `formula` then holds only its turn and the next edge */
    bool needs_rhythm; /* for a reader that cannot use bursts */

    ew__evaluator *evaluate;
    ew__input inputs[2];
    ew__plan plan;
    ew_time news_at; /* counts the changes of formula at one time, to end their loops */
    unsigned news_count;

    union {
        uint64_t held;
        uint64_t table[EW_X + 1]; /* the output for each value of a bit */
        double thresholds[2];
        ew_edge pulse_edges[2];
        ew_logic dominant; /* the input value that decides a gate */
        struct {
            ew_divider setting;
            uint64_t origin;
        } divider;
        struct {
            ew_time length;
            bool inertial;
            ew_time retry_at;
        } delay;
        struct {
            ew_edge edge;
            uint64_t origin;
        } player;
        ew_recorder *recorder;
        ew__oscillator oscillator;
    } as;

    /* Memory that one kind of driver or another keeps between uses. */
    ew__flight in_flight;
    ew__bursts *bursts, *planned_bursts;
    ew__samples samples, next_samples; /* the second is filled while the first still plays */

    /* For the profile. */
    uint64_t steps, evaluations;
    const ew_process *observer;
};

/* driver.c */

/* Gives `out` a driver that reads `a` and `b`, which may be NULL. The caller fills in `as` and
 * then calls ew__start_driver(). NULL on failure. */
ew__driver *ew__give_driver(ew_signal *out, ew__evaluator *evaluate, ew_signal *a, ew_signal *b);

/* The same, without applying the one-writer rule. */
ew__driver *ew__attach_driver(ew_signal *out, ew__evaluator *evaluate, ew_signal *a, ew_signal *b);

ew_status ew__start_driver(ew__driver *driver);

/* Checks that the signals exist and are of these kinds. */
ew_status ew__check_wiring(const char *function, ew_signal *out, ew_signal_kind out_kind,
                           ew_signal *in, ew_signal_kind in_kind);

/* A plain write to a signal that has had a driver. */
void ew__hold(ew__driver *driver, uint64_t value);

void ew__stir(ew__driver *driver);
void ew__stir_readers(ew_signal *signal, bool is_news);

/* Before the start: gives the stirred drivers' outputs their initial values. */
void ew__settle_drivers(ew_sim *sim);

/* The first and second half of the update phase: plans are made from the values as they were. */
void ew__plan_drivers(ew_sim *sim);
void ew__update_drivers(ew_sim *sim);

/* Whether any driver has work at the present time. */
bool ew__has_driver_work(const ew_sim *sim);

/* An input's swing between two levels, up to date; NULL if it has none to rely on. */
const ew__formula *ew__input_formula(const ew__driver *driver, size_t input);

/* An input's bursts, up to date; NULL if it has none, or this driver's readers could not use them.
 */
const ew__bursts *ew__input_bursts(const ew__driver *driver, size_t input);

/* Plans an output that follows a copy of `bursts` one delta later, inverted or not. */
void ew__plan_bursts(ew__driver *driver, ew__plan *plan, const ew__bursts *bursts, bool inverts);

/* computed.c */

/* Puts the next edge of the driver's bursts into its formula. */
void ew__load_burst_edge(ew__driver *driver);

/* The update of a computed signal that has an observed edge in this delta. */
void ew__take_observed_edge(ew_signal *signal);

/* Queues the next edge that anything observes. The signal must be computed and up to date. */
void ew__aim(ew_signal *signal);
void ew__observe_computed(ew_signal *signal);

/* The same, when all that is new is a wait for the next `edge`. */
void ew__observe_next_edge(ew_signal *signal, ew_edge edge);

/* derived.c */

/* Plans an output that is at `levels[i]` one delta after each edge in an input's series i.
 * That input must have a formula. */
void ew__plan_copy(const ew__driver *driver, ew__plan *plan, size_t input,
                   const uint64_t levels[2]);

/* recorder.c */

/* Lets the signal's recorders finish with an array of samples that is about to be reused. */
void ew__catch_up_recorders(const ew_signal *signal);

/* profile.c */

void ew__note_observer(ew__driver *driver);

/* Marks the plan's formula as complete, so that no input's edges are needed. */
static inline void ew__trust_formula(ew__plan *plan)
{
    plan->has_formula = true;
    plan->listens[0] = plan->listens[1] = false;
}

static inline bool ew__may_burst(const ew__driver *driver)
{
    const ew_signal *out = driver->out;

    return out->kind == EW_BIT && !driver->needs_rhythm &&
           !(out->parts->watchers && out->parts->watchers->rhythm_event);
}

/* To be called when a signal gains an observer. */
static inline void ew__observe(ew_signal *signal)
{
    if (signal->head.computed)
        ew__observe_computed(signal);
}

static inline void ew__put_on_agenda(ew_sim *sim, ew__driver *driver)
{
    if (!driver->on_agenda) {
        driver->on_agenda = true;
        sim->agenda.items[sim->agenda.count++] = driver;
        sim->head.work |= EW__DRIVER_WORK;
    }
}

static inline void ew__driver_timer_expired(ew_sim *sim, ew__driver *driver)
{
    if (!driver->out->head.computed) {
        ew__stir(driver);
        return;
    }
    driver->edge_delta = driver->timer_delta;
    if (!sim->agenda.count || driver->edge_delta < sim->first_edge_delta)
        sim->first_edge_delta = driver->edge_delta;
    ew__put_on_agenda(sim, driver);
}

#endif

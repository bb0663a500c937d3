/* NOCHANGE and BIDIRECTSKEW, as checks of the kernel. */
#include "testbenches/runner/sdf/watched.h"

#include <edgewise/check.h>
#include <edgewise/module.h>
#include <edgewise/process.h>
#include <stdio.h>
#include <string.h>

/* A bit that is high while a terminal's condition holds. */
typedef struct follower {
    const ew__terminal *terminal;
    ew_signal *holds;
} follower;

typedef struct watched {
    follower reference;
    const ew__terminal *data;
    bool judges_data_condition;
} watched;

static bool holds_now(const ew__terminal *terminal)
{
    const ew__sdf_condition *condition = &terminal->port->condition;
    ew_logic values[EW__SDF_MOST_STEPS];

    for (size_t i = 0; i < condition->pin_count; i++)
        values[i] = ew_read(terminal->condition_pins[i]);
    return ew__sdf_holds(condition, values);
}

static void follow_condition(ew_process *self, void *data)
{
    const follower *following = data;

    (void)self;
    ew_write(following->holds, ew_level(holds_now(following->terminal)));
}

static ew_signal *condition_of(ew_module *top, follower *following)
{
    const ew__terminal *terminal = following->terminal;

    if (!terminal->port->condition.steps[0])
        return NULL;
    following->holds = ew_bit_new(top, NULL, EW_0);

    ew_process *process = ew_method_new(top, "sdf condition", follow_condition, following);
    for (size_t i = 0; i < terminal->port->condition.pin_count; i++)
        ew_sensitive(process, terminal->condition_pins[i], EW_CHANGE);
    return following->holds;
}

static ew_transition transition_of(const ew__terminal *terminal)
{
    if (!(terminal->port->edges & EW__SDF_FALLS))
        return ew_rise(terminal->pin);
    return terminal->port->edges & EW__SDF_RISES ? ew_change(terminal->pin)
                                                 : ew_fall(terminal->pin);
}

/* Puts the condition's pins in the place of the private bit that stood for it. */
static void name_condition(const follower *following, ew_finding *finding)
{
    enum { FIRST = 2 };
    const ew__terminal *terminal = following->terminal;
    const ew__sdf_condition *condition = &terminal->port->condition;
    char *clause = strstr(finding->legal, ", if (unnamed)");

    for (size_t i = 0; FIRST + i < EW_VIOLATION_SIGNALS; i++)
        finding->violation.signals[FIRST + i] =
            i < condition->pin_count ? terminal->condition_pins[i] : NULL;
    if (clause)
        (void)snprintf(clause, sizeof finding->legal - (size_t)(clause - finding->legal),
                       ", if %s.", condition->wording);
}

static void review(void *data, ew_finding *finding)
{
    const watched *self = data;
    const ew__terminal *changed = self->data;

    finding->violation.instance = changed->instance;
    name_condition(&self->reference, finding);
    finding->dismissed = self->judges_data_condition &&
                         ew_last_edge(changed->pin, EW_CHANGE) == finding->violation.time &&
                         !holds_now(changed);
}

static ew_time at_least_zero(int64_t time)
{
    return time > 0 ? (ew_time)time : 0;
}

void ew__sdf_watch(const ew__sdf_check *check, const ew_rule *rule, const ew__terminal *from,
                   const ew__terminal *to)
{
    ew_sim *sim = ew_signal_sim(from->pin);
    watched *self = ew_alloc(sim, sizeof *self);

    if (!self)
        return;
    *self = (watched){{from, NULL}, to, check->kind == EW__SDF_NOCHANGE};

    const ew_check_options options = {.rule = *ew_rule_get_info(rule),
                                      .when = condition_of(ew_top(sim), &self->reference),
                                      .callback = review,
                                      .data = self};
    if (check->kind == EW__SDF_NOCHANGE)
        ew_check_nochange(ew_top(sim), transition_of(from), transition_of(to), check->limit,
                          check->second, &options);
    else
        ew_check_fullskew(ew_top(sim), transition_of(from), transition_of(to),
                          at_least_zero(check->limit), at_least_zero(check->second), &options);
}

/* Keeps a run in step with Verilog. It is called when Verilog changes one of its signals and at the
 * time of its own next activity, and then takes turns with Verilog until neither has more to say.
 */
#include "testbenches/runner/vpi/follower.h"

#include <edgewise/host.h>

/* Assumed: how far a timescale's rounding may put a clock from what was meant, as for a dump. */
static const double rounding_ppm = 100;

/* One each of verilog.error and verilog.unjoined, which judge no edge. */
enum { OWN_EVALUATIONS = 2 };

static PLI_INT32 take_turn(s_cb_data *call);

void ew__follower_wake(ew__follower *follower)
{
    if (!follower->is_due && !follower->has_ended)
        ew__verilog_call(cbReadWriteSynch, NULL, 0, take_turn, follower);
    follower->is_due = true;
}

static void wake(void *follower)
{
    ew__follower_wake(follower);
}

static PLI_INT32 ring(s_cb_data *call)
{
    ew__follower *follower = (ew__follower *)(void *)call->user_data;

    follower->alarm_count--;
    ew__follower_wake(follower);
    return 0;
}

/* Verilog keeps even a cancelled callback until its time, so none is asked for twice. */
static void set_alarm(ew__follower *follower, ew_time time)
{
    uint64_t ticks = time / follower->tick + (time % follower->tick != 0);

    if (time == EW_NEVER ||
        (follower->alarm_count && follower->alarms[follower->alarm_count - 1] <= ticks) ||
        !ew_reserve(follower->bridge.sim, (void *)&follower->alarms, &follower->alarm_capacity,
                    follower->alarm_count + 1, sizeof ticks))
        return;
    follower->alarms[follower->alarm_count++] = ticks;
    ew__verilog_call(cbAfterDelay, NULL, ticks - ew__verilog_ticks(), ring, follower);
}

static bool open_run(ew__follower *follower)
{
    follower->is_open = true;
    follower->joining = (ew__joining){.bridge = &follower->bridge, .options = &follower->options};
    if (ew__session_open(&follower->session, &follower->options,
                         ew__joining_host(&follower->joining), &follower->error))
        return false;

    ew__run *run = follower->session.run;

    follower->error.status = EW_OK;
    ew__interrupt_tell(follower->session.interrupt, ew__verilog_finish);
    ew__joining_conclude(&follower->joining);
    if (!run->has_board)
        ew_log_set_simulated(run->sim, rounding_ppm);
    if (follower->tick >= EW_SEC)
        ew_sim_fail(
            run->sim, EW_ERR_TIME,
            "Verilog's time moves in whole seconds; put `timescale 1ns / 1ps in its source");
    if (ew__verilog_ticks())
        ew_sim_fail(run->sim, EW_ERR_STATE,
                    "call $edgewise at time 0, so that it sees all that its signals do");
    return true;
}

/* False if the run goes no further. */
static bool catch_up(const ew__follower *follower)
{
    const ew__run *run = follower->session.run;
    uint64_t ticks = ew__verilog_ticks();
    ew_time now = ticks < EW_NEVER / follower->tick ? ticks * follower->tick : EW_NEVER;

    ew_run_until(run->sim, now < run->end ? now : run->end);
    return now < run->end && !ew_sim_status(run->sim) && ew_sim_get_state(run->sim) < EW_STOPPED;
}

/* Postponed processes wait for a turn in which neither side has anything new. */
static bool exchange(ew__follower *follower)
{
    ew__session *session = &follower->session;
    ew_sim *sim = session->run->sim;
    ew_time end = session->run->end;

    for (bool has_run = false; catch_up(follower); has_run = true) {
        ew_time now = ew_now(sim);

        ew__verilog_errors_report(follower->errors, &follower->heard, sim);
        if (ew__bridge_give(&follower->bridge)) {
            ew__follower_wake(follower);
            return true;
        }
        ew__bridge_take(&follower->bridge);

        ew_time next = ew_next_activity(sim);

        if (has_run && next > now) {
            set_alarm(follower, next < end ? next : end);
            return ew__session_goes_on(session, now,
                                       end == EW_NEVER ? -1 : (double)now / (double)end);
        }
        ew_run_deltas(sim);
    }
    return false;
}

static PLI_INT32 take_turn(s_cb_data *call)
{
    ew__follower *follower = (ew__follower *)(void *)call->user_data;

    follower->is_due = false;
    if ((!follower->is_open && !open_run(follower)) || !exchange(follower)) {
        follower->has_ended = true;
        follower->on_end(follower->data);
    }
    return 0;
}

void ew__follower_start(ew__follower *follower)
{
    follower->tick = ew__verilog_tick();
    follower->bridge.on_change = wake;
    follower->bridge.data = follower;
    ew__follower_wake(follower);
}

static void finish_run(ew__follower *follower)
{
    ew__run *run = follower->session.run;
    ew_sim *sim = run->sim;

    if (!follower->has_ended && catch_up(follower)) {
        ew__bridge_take(&follower->bridge);
        do
            ew_run_deltas(sim);
        while (ew_is_active_now(sim));
        if (ew__session_goes_on(&follower->session, ew_now(sim), 1) && run->end != EW_NEVER)
            ew__run_note(run, ew_format(sim, "Verilog finished before the run's end at %s.",
                                        ew_time_format(run->end).text));
    }
    if (follower->bridge.has_rounded && follower->tick > EW_PS)
        ew__run_note(run, ew_format(sim, "Verilog got the board's edges at its next step of %s.",
                                    ew_time_format(follower->tick).text));
    ew__verilog_errors_report(follower->errors, &follower->heard, sim);
    ew_rule_evaluated(ew__verilog_error_rule(sim), 1);
    ew__strays_judge(&follower->joining.strays);
    if (ew__run_finish(run, &follower->error) || follower->session.interrupted)
        return;

    ew_verdict verdict = ew_log_verdict(sim, false);

    if (verdict.errors)
        return;
    if (!ew_now(sim))
        ew_error_set(&follower->error, EW_ERR_STATE, "nothing was run: Verilog finished at time 0");
    else if (!run->has_board && verdict.evaluations <= OWN_EVALUATIONS && !verdict.warnings)
        ew_error_set(&follower->error, EW_ERR_STATE,
                     "nothing was checked: no rule met an edge that it judges");
}

int ew__follower_close(ew__follower *follower)
{
    if (!follower->error.status && (follower->is_open || open_run(follower)))
        finish_run(follower);
    if (!follower->is_open)
        return ew__complain(&follower->options, &follower->error);
    return ew__session_close(&follower->session, follower->error.status ? &follower->error : NULL);
}

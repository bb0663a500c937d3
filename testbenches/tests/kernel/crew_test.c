/* Crews must not show. A profiled simulation forms none, so random programs that disturb a clock's
 * listeners in every way must run the same processes in the same order with and without it. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <stdlib.h>

enum { ACTORS = 40, CYCLES = 400, PROGRAMS = 100 };

typedef struct program {
    ew_sim *sim;
    ew_signal *clock, *reset, *strobe;
    ew_event *event;
    ew_process *actors[ACTORS];
    uint64_t random, calm;
    uint64_t history, runs;
    unsigned depth;
} program;

static uint64_t pick(program *play, uint64_t count)
{
    return ew_random(&play->random) % count;
}

static ew_process *add_actor(program *play);

static void control(program *play, ew_process *other)
{
    static void (*const controls[])(ew_process *) = {
        ew_suspend, ew_resume, ew_disable, ew_enable, ew_reset, ew_reset, ew_kill,
    };
    void (*chosen)(ew_process *) = controls[pick(play, EW_COUNT(controls))];

    if (chosen == ew_reset && play->depth > 2)
        return;
    play->depth++;
    chosen(other);
    play->depth--;
}

static void disturb(program *play, ew_process *self)
{
    ew_process **other = &play->actors[pick(play, ACTORS)];

    switch (pick(play, 12)) {
    case 0:
        ew_next_time(self, pick(play, 3) * 5 * EW_NS);
        break;
    case 1:
        ew_next_edges(self, play->clock, EW_RISE, pick(play, 3));
        break;
    case 2:
        ew_notify(pick(play, 2) ? play->event : ew_edge_event(play->clock, EW_RISE));
        break;
    case 3:
        ew_write(play->reset, (ew_logic)pick(play, 2));
        break;
    case 4:
        ew_sensitive(*other, play->strobe, EW_CHANGE);
        break;
    case 5:
        *other = add_actor(play);
        break;
    case 6:
        ew_sensitive_event(*other, ew_reset_event(play->actors[pick(play, ACTORS)]));
        break;
    case 7:
        ew_pause(play->sim);
        break;
    default:
        control(play, pick(play, 4) ? *other : self);
    }
}

static void record(program *play, ew_process *self)
{
    const uint64_t facts[] = {strtoull(ew_process_name(self), NULL, 10), ew_now(play->sim),
                              ew_delta(play->sim), ew_woken_by(self)};

    for (size_t i = 0; i < EW_COUNT(facts); i++)
        play->history = play->history * 1000003 + facts[i];
    play->runs++;
}

static void act(ew_process *self, void *data)
{
    program *play = data;

    record(play, self);
    if (!pick(play, 20)) {
        ew_write(play->strobe, (ew_logic)pick(play, 3));
        ew_write(play->reset, EW_0);
    }
    if (!pick(play, 60))
        ew_notify_after(play->event, pick(play, 2) * 10 * EW_NS);
    if (!pick(play, play->calm))
        for (uint64_t left = 1 + pick(play, 3); left && !ew_has_ended(self); left--)
            disturb(play, self);
}

static void act_as_thread(ew_process *self, void *data)
{
    for (;;) {
        record(data, self);
        ew_wait(self, NULL);
    }
}

static ew_process *add_actor(program *play)
{
    const ew_process_options options = {.thread = !pick(play, 12), .no_initial_run = true};
    const char *name = ew_format(play->sim, "%u", (unsigned)pick(play, 1000000));
    ew_process *actor = ew_process_new(ew_top(play->sim), name,
                                       options.thread ? act_as_thread : act, play, &options);
    uint64_t kind = pick(play, 8);

    if (kind == 0)
        ew_sensitive_event(actor, play->event);
    else if (kind == 1)
        ew_sensitive(actor, play->strobe, EW_CHANGE);
    else
        ew_sensitive(actor, play->clock, EW_RISE);
    if (!pick(play, 4))
        ew_async_reset(actor, play->reset, EW_1);
    return actor;
}

static program perform(uint64_t seed, bool profile)
{
    program play = {.sim = ew_sim_new(&(ew_sim_options){.profile = profile}), .random = seed};
    ew_module *top = ew_top(play.sim);
    const ew_time end = (ew_time)CYCLES * 10 * EW_NS;

    play.calm = UINT64_C(50) << pick(&play, 6);
    play.clock = ew_clock_new(top, "clock", ew_every(10 * EW_NS));
    play.reset = ew_bit_new(top, "reset", EW_0);
    play.strobe = ew_bit_new(top, "strobe", EW_0);
    play.event = ew_event_new(play.sim);
    ew_allow_many_writers(play.reset);
    ew_allow_many_writers(play.strobe);
    for (size_t i = 0; i < ACTORS; i++)
        play.actors[i] = add_actor(&play);
    while (ew_run_until(play.sim, end) == EW_OK && ew_now(play.sim) < end)
        ew_suspend(play.actors[pick(&play, ACTORS)]);
    ck_assert_msg(ew_sim_status(play.sim) == EW_OK, "%s", ew_sim_message(play.sim));
    play.history += ew_sim_statistics(play.sim).activations;
    ew_sim_free(play.sim);
    return play;
}

START_TEST(crews_change_neither_runs_nor_their_order)
{
    const char *wanted = getenv("EW_CREW_PROGRAMS");
    const uint64_t count = wanted ? strtoull(wanted, NULL, 10) : PROGRAMS;

    for (uint64_t seed = 1; seed <= count; seed++) {
        const program alone = perform(seed, true);
        const program in_crews = perform(seed, false);

        ck_assert_uint_gt(alone.runs, ACTORS);
        ck_assert_msg(alone.runs == in_crews.runs && alone.history == in_crews.history,
                      "program %u differs", (unsigned)seed);
    }
}
END_TEST

static void idle(ew_process *self, void *data)
{
    (void)self;
    (void)data;
}

static void notify_again(ew_process *self, void *event)
{
    (void)self;
    ew_notify_after(event, 0);
}

START_TEST(a_loop_names_the_members_of_a_crew)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.delta_limit = 200});
    ew_event *event = ew_event_new(sim);

    for (size_t i = 0; i < 5; i++)
        ew_sensitive_event(ew_method_new(ew_top(sim), "idle", idle, NULL), event);
    ew_sensitive_event(ew_method_new(ew_top(sim), "culprit", notify_again, event), event);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_ERR_LOOP);
    assert_contains(ew_sim_message(sim), "'idle', 'culprit'");
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("crews");

    tcase_add_test(tests, crews_change_neither_runs_nor_their_order);
    tcase_add_test(tests, a_loop_names_the_members_of_a_crew);
    return run_suite("crews", tests);
}

/* The kernel's quick paths must not show. Seeded random programs are run with and without them. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <inttypes.h>

enum { PROGRAMS = 400, NETS = 8, TIMERS = 6000 };

static uint64_t below(uint64_t *random, uint64_t limit)
{
    return ew_random(random) % limit;
}

/* Delays of plain signals, against the same delays as drivers. */

typedef struct network {
    ew_signal *nets[NETS]; /* the first is written, and the others delay earlier ones */
    uint64_t random;
    uint64_t history; /* a sum, as the order within a delta is free */
} network;

static void note_nets(ew_process *running, void *data)
{
    network *self = data;
    ew_sim *sim = ew_process_sim(running);
    uint64_t seen = ew_now(sim) ^ ew_delta(sim) << 32;

    for (size_t i = 0; i < NETS; i++)
        seen = seen * 31 + ew_read(self->nets[i]) + 4 * ew_edges(self->nets[i], EW_RISE);
    self->history += ew_random(&seen);
}

static void add_delay(network *self, size_t index, bool as_driver)
{
    ew_signal *in = self->nets[below(&self->random, index)];
    ew_time length = 1 + below(&self->random, 12);
    bool inertial = below(&self->random, 2);

    /* A second delay on one signal is a driver. */
    for (int i = 0; i <= as_driver; i++)
        (inertial ? ew_delay_inertial : ew_delay)(self->nets[index], in, length);
}

static void stimulate(ew_process *running, void *data)
{
    network *self = data;
    size_t index = 1 + below(&self->random, NETS - 1);
    uint64_t choice = below(&self->random, 150);

    if (choice == 0)
        ew_write(self->nets[index], EW_1);
    else if (choice == 1)
        add_delay(self, index, false);
    else if (choice == 2)
        ew_oscillate(self->nets[0], &(ew_clock){.frequency = ew_every(6)});
    else
        ew_write(self->nets[0], (ew_logic)(choice % 9 ? choice % 2 : EW_X));
    ew_next_time(running, below(&self->random, 6));
}

static uint64_t history_of(uint64_t seed, bool as_drivers)
{
    ew_sim *sim = ew_sim_new(NULL);
    network self = {.random = seed};

    for (size_t i = 0; i < NETS; i++) {
        self.nets[i] = ew_bit_new(ew_top(sim), NULL, EW_X);
        ew_method_on(ew_top(sim), "note", note_nets, &self, self.nets[i], EW_CHANGE);
        if (i)
            add_delay(&self, i, as_drivers);
    }
    ew_init(self.nets[below(&self.random, 2)], EW_1);
    ew_method_new(ew_top(sim), "stimulate", stimulate, &self);
    ck_assert_int_eq(ew_run(sim, 1), EW_OK);
    ck_assert(!as_drivers || ew_sim_statistics(sim).driver_steps >= NETS - 1);
    ck_assert_int_eq(ew_run(sim, 300), EW_OK);
    ew_sim_free(sim);
    return self.history;
}

START_TEST(plain_delays_act_as_drivers_do)
{
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++)
        if (history_of(seed, false) != history_of(seed, true))
            ck_abort_msg("the histories of seed %" PRIu64 " differ", seed);
    ck_assert_uint_ne(history_of(1, false), history_of(2, false));
}
END_TEST

/* A bit's counts and times of edges are worked out from its changes; here they are tallied. */
START_TEST(a_bit_s_edges_are_right_through_z_and_x)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *bit = ew_bit_new(ew_top(sim), NULL, EW_0);
    uint64_t counts[2] = {0};
    ew_time times[2] = {EW_NEVER, EW_NEVER};
    uint64_t random = 1;

    for (int step = 0; step < 3000; step++) {
        ew_logic value = (ew_logic)below(&random, step < 20 || below(&random, 3) ? 2 : 4);

        if (value != ew_read(bit) && value <= EW_1) {
            counts[value]++;
            times[value] = ew_now(sim);
        }
        ew_write(bit, value);
        ew_run(sim, 1);
        for (ew_edge edge = EW_FALL; edge <= EW_RISE; edge++)
            if (ew_edges(bit, edge) != counts[edge] || ew_last_edge(bit, edge) != times[edge])
                ck_abort_msg("step %d is wrong", step);
    }
    ew_sim_free(sim);
}
END_TEST

/* The timed queue, against a table of what is pending. */

typedef struct bell {
    ew_event *event;
    ew_time due;
    uint64_t serial; /* of its notification */
    struct belfry *all;
} bell;

typedef struct crowd {
    size_t count;
    size_t quick;   /* of them, with short delays */
    ew_time spread; /* of the others' delays; 0 for a few delays of every size */
    ew_time grid;   /* the unit of `spread` */
    int resets;     /* of other bells, at each ring */
} crowd;

typedef struct belfry {
    bell each[TIMERS];
    crowd shape;
    uint64_t random, serial, rings;
    bell last; /* to ring */
} belfry;

static ew_time next_delay(bell *one)
{
    uint64_t *random = &one->all->random;
    const crowd *shape = &one->all->shape;

    if (!shape->spread)
        return (1 + below(random, 4)) << 5 * below(random, 7);

    bool is_quick = one < one->all->each + shape->quick;

    return shape->grid * (1 + below(random, shape->spread / (is_quick ? 100 : 1)));
}

static void set_bell(bell *one, ew_time now)
{
    ew_time delay = next_delay(one);

    ew_cancel(one->event);
    ew_notify_after(one->event, delay);
    one->due = now + delay;
    one->serial = ++one->all->serial;
}

static void ring(ew_process *running, void *data)
{
    bell *one = data;
    belfry *all = one->all;
    ew_time now = ew_now(ew_process_sim(running));

    if (one->due != now || (all->last.due == now && all->last.serial > one->serial))
        ck_abort_msg("a bell rang out of turn");
    all->last = *one;
    set_bell(one, now);
    for (int i = 0; i < all->shape.resets; i++) {
        bell *other = &all->each[below(&all->random, all->shape.count)];

        if (other->due < now)
            ck_abort_msg("a bell was lost");
        if (other->due > now)
            set_bell(other, now);
    }
    if (++all->rings % 20000 == 0)
        ew_pause(ew_process_sim(running));
}

/* Few timers stay in the sorted list, and more go to and fro between that and the wheel. Thousands
 * make it long, with equal times or without, and quick ones then break into it. */
static const crowd crowds[] = {
    {3, 0, 0, 0, 4},
    {30, 0, 0, 0, 4},
    {300, 0, 0, 0, 4},
    {TIMERS, 0, 3000, 1, 1},
    {TIMERS, 0, 300, 1024, 1},
    {TIMERS, 3, 1 << 30, 1, 1},
    {TIMERS, 60, 1 << 30, 1, 1},
};

START_TEST(timers_come_in_order_and_cancelled_ones_leave_nothing_behind)
{
    ew_sim *sim = ew_sim_new(NULL);
    belfry all = {.random = 1, .shape = crowds[_i]};

    for (bell *one = all.each; one < all.each + all.shape.count; one++) {
        *one = (bell){.event = ew_event_new(sim), .all = &all};
        ew_sensitive_event(ew_process_new(ew_top(sim), "ring", ring, one,
                                          &(ew_process_options){.no_initial_run = true}),
                           one->event);
        set_bell(one, 0);
    }
    ck_assert_int_eq(ew_run_while_active(sim, EW_NEVER), EW_OK);

    size_t bytes = ew_sim_statistics(sim).bytes;

    for (int i = 0; i < 4; i++)
        ck_assert_int_eq(ew_run_while_active(sim, EW_NEVER), EW_OK);
    ck_assert_uint_ge(all.rings, 100000);
    ck_assert_uint_lt(ew_sim_statistics(sim).bytes, bytes + 50000 + 100 * all.shape.count);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("shortcuts");

    tcase_add_test(tests, plain_delays_act_as_drivers_do);
    tcase_add_test(tests, a_bit_s_edges_are_right_through_z_and_x);
    tcase_add_loop_test(tests, timers_come_in_order_and_cancelled_ones_leave_nothing_behind, 0,
                        EW_COUNT(crowds));
    return run_suite("shortcuts", tests);
}

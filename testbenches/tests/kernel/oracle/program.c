/* Seeded random programs whose results do not depend on the order of processes within a delta.
 *
 * Each process draws its actions from a stream of its own, stirred with all that it reads, and
 * prints "SEED TIME DELTA PROCESS STEP WHAT VALUE" for each. Order cannot matter because:
 *   - a plain signal has one writer, and a FIFO one reader and one writer;
 *   - an event that may be cancelled has one notifier (for the others, the earliest wins);
 *   - immediate notification and process control are left to one process, the director, which
 *     acts only at times when nothing else is due. */
#include "oracle.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    TICK = 1000, /* every delay but the director's is a multiple of this */
    DIRECTOR = PROCESSES - 1,
    WATCHERS = 4, /* one for the resets of each of the first processes */
    FIRST_WATCHER = DIRECTOR - WATCHERS,
    BUS_DRIVERS = 3,
    SHARED_EVENTS = 2,
    STEPS_EACH = 150, /* after these a process falls silent, which ends any zero-delay loop */
    DIRECTOR_STEPS = 25
};

typedef struct program program;

typedef struct actor {
    program *whole;
    process_plan plan;
    uint64_t random;
    unsigned steps;
    bool suspended;
    bool has_begun;
    struct actor *child;   /* not yet spawned */
    struct actor *spawned; /* the same, afterwards */
    uint64_t last_seen;    /* by a watcher: the time and delta of a reset */
} actor;

struct program {
    kernel *k;
    uint64_t seed;
    unsigned starters; /* processes that exist from the start, the director aside */
    bool with_control, with_remote;
    unsigned signal_writers[SIGNALS], event_owners[EVENTS];
    unsigned fifo_writers[FIFOS], fifo_readers[FIFOS];
    clock_plan clocks[FIRST_RESET];
    actor actors[PROCESSES];
};

/* A number below `limit`. */
static unsigned draw(uint64_t *random, unsigned limit)
{
    *random = *random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)((*random >> 33) % limit);
}

static uint64_t draw_delay(uint64_t *random)
{
    return draw(random, 3) ? draw(random, 6) * TICK : 0;
}

static source draw_source(uint64_t *random)
{
    source_kind kind = draw(random, 3) ? draw(random, FIFO_WRITTEN) : draw(random, SOURCE_KINDS);
    static const unsigned counts[SOURCE_KINDS] = {
        [PLAIN_EVENT] = EVENTS,     [SIGNAL_RISE] = FIRST_WORD,
        [SIGNAL_FALL] = FIRST_WORD, [SIGNAL_CHANGE] = SIGNALS,
        [FIFO_WRITTEN] = FIFOS,     [FIFO_READ] = FIFOS,
        [QUEUE_EVENT] = 1,          [BUS_CHANGE] = 1};

    return (source){kind, draw(random, counts[kind])};
}

static condition draw_sources(uint64_t *random, unsigned count)
{
    condition drawn = {.count = count};

    for (unsigned i = 0; i < count; i++)
        drawn.sources[i] = draw_source(random);
    return drawn;
}

static condition draw_condition(uint64_t *random)
{
    condition until = draw_sources(random, draw(random, MOST_SOURCES + 1));

    until.all = until.count > 1 && draw(random, 3) == 0;
    until.timed = draw(random, 4) != 0;
    until.timeout = draw_delay(random) * (until.count ? 3 : 1);
    return until;
}

static void record(actor *self, const char *what, uint64_t value)
{
    kernel *k = self->whole->k;

    self->random ^= value;
    printf("%" PRIu64 " %07" PRIu64 " %03u p%02u %03u %s %" PRIu64 "\n", self->whole->seed,
           kernel_now(k), kernel_delta(k), self->plan.id, self->steps++, what, value);
}

/* One hexadecimal digit for each signal: its value, and whether it has just changed. */
static void look(actor *self, const char *what)
{
    kernel *k = self->whole->k;
    uint64_t seen = 0;

    for (unsigned i = 0; i < SIGNALS; i++)
        seen = seen << 4 | (uint64_t)kernel_changed(k, i) << 3 | kernel_read(k, i);
    record(self, what, seen);
}

static void write_signals(actor *self)
{
    for (unsigned i = FIRST_BIT; i < SIGNALS; i++) {
        bool resolved = i >= FIRST_NET && i < FIRST_WORD;
        bool allowed =
            resolved ? self->plan.id < 3 : self->whole->signal_writers[i] == self->plan.id;

        if (allowed && draw(&self->random, 3))
            kernel_write(self->whole->k, self->plan.id, i, draw(&self->random, 4));
    }
}

/* Most bits are left at Z, as otherwise nearly all would resolve to X. */
static void use_bus(actor *self)
{
    kernel *k = self->whole->k;
    unsigned width = 1 + draw(&self->random, 64);
    unsigned low = draw(&self->random, BUS_WIDTH - width + 1);
    char bits[BUS_WIDTH + 1] = {0};
    uint64_t digest = 0;

    kernel_read_bus(k, bits);
    for (unsigned i = 0; i < BUS_WIDTH; i++) {
        digest = digest * 131 + (uint64_t)bits[i];
        bits[i] = "01xzzzzz"[draw(&self->random, 8)];
    }
    record(self, "bus", digest);
    record(self, "slice", kernel_read_slice(k, low, width));
    if (self->plan.id < BUS_DRIVERS && draw(&self->random, 2))
        kernel_drive_bus(k, self->plan.id, bits);
    else if (self->plan.id < BUS_DRIVERS)
        kernel_drive_slice(k, self->plan.id, low, width, self->random);
}

static void touch_event(actor *self)
{
    unsigned event = draw(&self->random, EVENTS);
    bool owned = event >= SHARED_EVENTS;

    if (owned && self->whole->event_owners[event] != self->plan.id)
        return;
    if (event == 0 && self->whole->with_remote)
        kernel_request_update(self->whole->k);
    else if (owned && draw(&self->random, 3) == 0)
        kernel_cancel(self->whole->k, event);
    else
        kernel_notify(self->whole->k, event, draw_delay(&self->random));
}

static void use_fifos(actor *self)
{
    const program *whole = self->whole;
    unsigned id = self->plan.id;

    for (unsigned i = 0; i < FIFOS; i++) {
        bool blocking = self->plan.thread && draw(&self->random, 3) == 0;
        unsigned value = draw(&self->random, 1000);

        if (whole->fifo_writers[i] == id)
            record(self, "put", kernel_put(whole->k, id, i, value, blocking));
        if (whole->fifo_readers[i] == id)
            record(self, "got", kernel_get(whole->k, id, i, &value, blocking) ? value + 1 : 0);
    }
}

static void spawn_child(actor *self)
{
    actor *child = self->child;

    if (!child)
        return;
    self->child = NULL;
    self->spawned = child;
    kernel_spawn(self->whole->k, &child->plan);
    record(self, "parent", kernel_parent(self->whole->k, child->plan.id));
    if (self->plan.thread && child->plan.thread && draw(&self->random, 2)) {
        kernel_join(self->whole->k, self->plan.id, child->plan.id);
        look(self, "joined");
    }
}

static void act(actor *self)
{
    for (unsigned left = 1 + draw(&self->random, 4); left; left--) {
        unsigned choice = draw(&self->random, 18);

        if (choice < 5)
            write_signals(self);
        else if (choice < 10)
            touch_event(self);
        else if (choice < 14)
            use_fifos(self);
        else if (choice < 15)
            kernel_enqueue(self->whole->k, draw_delay(&self->random));
        else if (choice < 16)
            use_bus(self);
        else
            spawn_child(self);
    }
}

static void method_body(void *data)
{
    actor *self = data;

    if (self->steps >= STEPS_EACH)
        return;
    look(self, "ran");
    act(self);
    for (unsigned left = draw(&self->random, 3); left; left--) {
        condition until = draw_condition(&self->random);

        kernel_next(self->whole->k, self->plan.id, &until);
    }
}

static void live(void *data)
{
    actor *self = data;
    unsigned lifetime = self->plan.id < self->whole->starters ? STEPS_EACH : STEPS_EACH / 15;

    while (self->steps < lifetime) {
        act(self);

        condition until = draw_condition(&self->random);

        kernel_wait(self->whole->k, self->plan.id, &until);
        look(self, "woke");
    }
}

static void thread_body(void *data)
{
    actor *self = data;

    self->has_begun = true;
    look(self, "began");
    while (kernel_try(self->whole->k, self->plan.id, live, self))
        look(self, "caught");
}

/* Whether it runs once or twice for two resets in a delta depends on the order. */
static void watcher_body(void *data)
{
    actor *self = data;
    uint64_t moment = kernel_now(self->whole->k) * TICK + kernel_delta(self->whole->k) + 1;

    if (moment != self->last_seen)
        record(self, "saw-reset", self->plan.id - FIRST_WATCHER);
    self->last_seen = moment;
}

/* False if the kernels would differ: SystemC 2.3 keeps the remembered trigger of a suspended method
 * that is reset, and of a suspended thread that is thrown to. */
static bool note_control(actor *target, control action, bool with_descendants)
{
    if (target->suspended && action == (target->plan.thread ? THROW : RESET))
        return false;
    if (action == SUSPEND || action == RESUME)
        target->suspended = action == SUSPEND;
    return !with_descendants || !target->spawned || note_control(target->spawned, action, true);
}

static void control_another(actor *self)
{
    static const char *const names[] = {"suspend", "resume",   "disable",   "enable", "reset",
                                        "kill",    "reset-on", "reset-off", "throw"};
    static const control choices[] = {SUSPEND, SUSPEND,  RESUME,    RESUME,    RESUME, RESUME,
                                      DISABLE, ENABLE,   ENABLE,    ENABLE,    RESET,  RESET,
                                      KILL,    RESET_ON, RESET_OFF, RESET_OFF, THROW,  THROW};
    control action = choices[draw(&self->random, sizeof choices / sizeof choices[0])];
    unsigned target = draw(&self->random, 2);
    actor *other = &self->whole->actors[target];
    bool with_descendants = draw(&self->random, 2);

    if (action == THROW && !with_descendants && !other->has_begun)
        return;
    if (!note_control(other, action, with_descendants))
        return;
    record(self, names[action], target);
    kernel_control(self->whole->k, target, action, with_descendants);
    record(self, "target-steps", other->steps);
}

/* Its nth step is n picoseconds past a tick, where no delay that began earlier can end. */
static void director_body(void *data)
{
    actor *self = data;
    kernel *k = self->whole->k;

    for (unsigned step = 0; step < DIRECTOR_STEPS; step++) {
        unsigned choice = draw(&self->random, self->whole->with_control ? 6 : 2);

        kernel_wait(k, DIRECTOR,
                    &(condition){.timed = true, .timeout = draw_delay(&self->random) * 2 + 1});
        look(self, "directs");
        if (choice == 0) {
            kernel_notify_now(k, draw(&self->random, EVENTS));
        } else if (choice == 1) {
            unsigned reset = FIRST_RESET + draw(&self->random, FIRST_BIT - FIRST_RESET);

            kernel_write(k, DIRECTOR, reset, !kernel_read(k, reset));
        } else {
            control_another(self);
        }
    }
}

static void plan_circuit(program *whole, uint64_t *random)
{
    circuit_plan plan = {.has_remote = whole->with_remote};

    for (unsigned i = 0; i < FIRST_RESET; i++) {
        plan.clocks[i].high = (1 + draw(random, 4)) * TICK;
        plan.clocks[i].low = (1 + draw(random, 4)) * TICK;
        plan.clocks[i].delay = draw_delay(random);
        plan.clocks[i].falls_first = draw(random, 2);
        whole->clocks[i] = plan.clocks[i];
    }
    for (unsigned i = 0; i < FIFOS; i++) {
        plan.fifo_depths[i] = 1 + draw(random, 3);
        whole->fifo_writers[i] = draw(random, whole->starters);
        whole->fifo_readers[i] = draw(random, whole->starters);
    }
    for (unsigned i = 0; i < SIGNALS; i++)
        whole->signal_writers[i] = draw(random, whole->starters);
    for (unsigned i = 0; i < EVENTS; i++)
        whole->event_owners[i] = draw(random, whole->starters);
    kernel_build(whole->k, &plan);
}

/* Processes 0 and 1 are the director's targets, and 2 and 3 may have reset signals. Methods have
 * none: SystemC 2.3 runs a method that is so reset in the middle of the update phase. */
static void plan_actor(program *whole, unsigned id, uint64_t *random)
{
    actor *self = &whole->actors[id];
    process_plan *plan = &self->plan;

    *self = (actor){.whole = whole, .plan = {.id = id, .data = self}};
    self->random = draw(random, UINT32_MAX);
    if (id == DIRECTOR) {
        plan->thread = true;
        plan->body = director_body;
        return;
    }
    if (id >= FIRST_WATCHER) {
        plan->body = watcher_body;
        plan->no_initial_run = true;
        plan->sensitivity =
            (condition){.sources = {{PROCESS_RESET, id - FIRST_WATCHER}}, .count = 1};
        return;
    }
    plan->thread = draw(random, 2);
    plan->body = plan->thread ? thread_body : method_body;
    plan->sensitivity = draw_sources(random, 1 + draw(random, MOST_SOURCES));
    plan->no_initial_run = draw(random, 4) == 0;
    if (plan->thread && (id == 2 || id == 3)) {
        plan->reset = draw(random, 3);
        plan->reset_signal = FIRST_RESET + draw(random, FIRST_BIT - FIRST_RESET);
    }
    if (id >= whole->starters)
        whole->actors[id - whole->starters].child = self;
}

/* SystemC has work at each edge of a clock, and we have none at one that nothing observes. */
static void record_activity(const program *whole)
{
    uint64_t now = kernel_now(whole->k);

    for (unsigned i = 0; i < FIRST_RESET; i++) {
        const clock_plan *clock = &whole->clocks[i];
        uint64_t phase = (now - clock->delay) % (clock->high + clock->low);

        if (now >= clock->delay &&
            (!phase || phase == (clock->falls_first ? clock->low : clock->high)))
            return;
    }
    printf("%" PRIu64 " %07" PRIu64 " active %d\n", whole->seed, now,
           kernel_is_active_now(whole->k));
}

void run_program(kernel *k, uint64_t seed)
{
    program whole = {.k = k, .seed = seed};
    uint64_t random = seed * 0x9e3779b97f4a7c15U;

    whole.starters = 4 + draw(&random, 5);
    whole.with_control = draw(&random, 2);
    whole.with_remote = draw(&random, 4) == 0;
    plan_circuit(&whole, &random);
    for (unsigned id = 0; id < PROCESSES; id++) {
        plan_actor(&whole, id, &random);
        if (id < whole.starters || id >= FIRST_WATCHER)
            kernel_spawn(k, &whole.actors[id].plan);
    }
    for (unsigned i = FIRST_WORD; i < SIGNALS; i++)
        if (draw(&random, 3) == 0)
            kernel_write(k, DIRECTOR, i, draw(&random, 4));
    if (draw(&random, 2))
        kernel_notify(k, 0, draw_delay(&random));
    for (int part = 0; part < 4; part++) {
        kernel_run(k, (1 + draw(&random, 60)) * TICK);
        record_activity(&whole);
    }
}

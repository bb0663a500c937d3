/* The state of a simulation, which owns everything else. */
#ifndef EDGEWISE_CORE_SIM_H
#define EDGEWISE_CORE_SIM_H

#include "kernel/core/context/context.h"
#include "kernel/core/list.h"
#include "kernel/core/queue.h"
#include <edgewise/channel.h>
#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/profile.h>
#include <edgewise/sim.h>

/* A growing array; see ew_reserve(). */
#define EW__ARRAY(type)                                                                            \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }
#define EW__RESERVE(sim, array, wanted)                                                            \
    ((wanted) <= (array).capacity ||                                                               \
     ew_reserve((sim), &(array).items, &(array).capacity, (wanted),                                \
                sizeof *(array).items)) /* NOLINT(bugprone-sizeof-expression) */
#define EW__RESERVE_UNTOUCHED(sim, array, wanted)                                                  \
    ew__reserve_untouched((sim), &(array).items, &(array).capacity, (wanted),                      \
                          sizeof *(array).items) /* NOLINT(bugprone-sizeof-expression) */
#define EW__GROW(sim, array) EW__RESERVE(sim, array, (array).count + 1)

/* Deltas count from 1 inside the kernel, which leaves 0 for the update before the start. */
enum { EW__FIRST_DELTA = 1 };

enum { EW__CACHE_LINE = 64 };

typedef struct ew__hook {
    ew_callback *callback;
    void *data;
} ew__hook;

typedef EW__ARRAY(ew__hook) ew__hooks;

typedef struct ew__layer {
    const void *key;
    void *data;
} ew__layer;

/* Objects of one kind lie side by side. */
typedef struct ew__arena {
    char *next;
    size_t left;
    size_t total; /* of its chunks, which grow with it */
} ew__arena;

struct ew_module {
    ew_sim *sim;
    const char *name;
    struct ew__port *ports;
    ew_module *next_with_ports;
};

struct ew_channel {
    ew_sim *sim;
    ew_callback *update;
    void *data;
    ew_channel *next_request;
    bool requested;
};

/* With EW__FIFO_WORK, the bits of `head.work`: a plain delta tests one word for all of them. */
enum {
    EW__DRIVER_WORK = 1U << 1, /* the agenda is not empty */
    EW__NEXT_DELTA_WORK = 1U << 2,
    EW__PLANNING_WORK = 1U << 3, /* a driver on the agenda is stirred */
    EW__CHANNEL_WORK = 1U << 4,
    EW__GATE_WORK = 1U << 5,
};

struct ew_sim {
    ew__sim_head head;
    ew_time now;
    uint64_t delta;
    uint64_t delta_stop;   /* the scheduler looks up at this delta; 0 to pause, stop or fail */
    bool careful;          /* activations are shuffled or timed, or remotes must be served */
    bool watches_switches; /* for a sanitizer, or for ew_throw() */

    /* A thread that waits switches straight to the next process if this is its `run`, and
     * otherwise goes home: to the scheduler, or to a caller of ew_reset(). */
    ew_body *direct_run;
    ew__context *home;

    /* The runnable processes are [next_runnable, runnable_end). Neither this array nor `updates`
     * is checked when filled: each has room for every process or signal. */
    ew_process **next_runnable, **runnable_end;
    EW__ARRAY(ew_process *) runnable;
    EW__ARRAY(ew_signal *) updates;
    EW__ARRAY(ew__fifo_side *) moved_sides;
    EW__ARRAY(ew_process *) postponed;
    ew_channel *first_request, **requests_end;
    uint64_t delta_count;
    uint64_t immediate_delta, immediate_count; /* immediate wake-ups, to catch their loops */
    ew_statistics statistics;

    /* Drivers with work at the present time, and those of them that update in this delta. */
    EW__ARRAY(struct ew__driver *) agenda, batch;
    uint64_t first_edge_delta; /* no edge on the agenda is sooner */
    size_t driver_count;
    size_t running_clocks;
    uint64_t edge_wait_count;    /* numbers the waits, so that they wake in order */
    struct ew__netlist *netlist; /* NULL until there is a gate */

    ew__context scheduler;
    struct ew__thread *threads, *spare_threads;
    size_t thread_count;
    uint64_t threads_finished; /* of those that had to */
    unsigned fifo_count;       /* numbers them in messages */
    struct ew__overflow_trap *trap;
    ew_event *spare_events;
    struct ew__remotes *remotes;

    EW__ARRAY(ew_process *) processes, spare_processes;
    EW__ARRAY(ew_signal *) signals;
    EW__ARRAY(const char *) names;     /* one for each signal */
    EW__ARRAY(uint32_t) named_signals; /* their indices */
    uint32_t *name_table;              /* indices plus one; 0 for an empty entry */
    size_t name_table_size;
    ew_module top;
    ew_module *modules_with_ports;
    ew_group *building_group;

    ew_sim_options options;
    ew_sim_state state;
    bool stop_requested;
    bool is_starting;
    bool ran_dry; /* it was finished with nothing left to do */
    uint64_t shuffle_state;
    ew_error error;
    ew__hooks on_start, on_finish, on_free;
    EW__ARRAY(ew__layer) layers;
    EW__ARRAY(ew_cost) costs;

    /* The time of the last ew_run_deltas(), and whether observers have had their turn in one. */
    ew_time hosted_at;
    bool has_looked;
    bool has_observers;

    ew__link blocks;
    ew__arena signal_arena, process_arena, event_arena, thread_arena, driver_arena;
    ew__arena delay_arena, chunk_arena, parts_arena, name_arena, past_arena;

    ew__queue queue; /* last, as its end is not zeroed */
};

/* memory.c */

/* Zeroed, and never freed before the simulation. It takes whole cache lines, placed so that the
 * first lines of many such objects spread over the whole cache. */
void *ew__alloc_hot(ew_sim *sim, ew__arena *arena, size_t size);

/* The same with no room between, for an arena that holds only text or only one type. */
void *ew__alloc_packed(ew_sim *sim, ew__arena *arena, size_t size);

void ew__free_blocks(ew_sim *sim);

/* As ew_reserve(), but the new room is not zeroed, and so takes no pages until it is used. */
bool ew__reserve_untouched(ew_sim *sim, void *array, size_t *capacity, size_t count,
                           size_t item_size);

/* sim.c */

uint64_t ew__hash(const char *text);

/* The status to return when given a NULL handle. It is an error of its own only if no failed
 * constructor explains it. `sim` may be NULL. */
ew_status ew__missing(ew_sim *sim, const char *function);

/* module.c */

char *ew__full_name(ew_module *module, const char *name);
void ew__check_ports(ew_sim *sim);

/* fifo.c */

void ew__update_fifos(ew_sim *sim);

/* remote.c; passes on what other system threads have asked for. */

void ew__serve_remotes(ew_sim *sim);

/* loop.c */

void ew__fail_loop(ew_sim *sim);

void ew__fail_time(ew_sim *sim);

/* Sets a free timer; a delay of 0 is the next delta. */
EW__INLINE void ew__set_timer(ew_sim *sim, ew__timer *timer, ew_time delay)
{
    if (EW__UNLIKELY(delay >= EW_NEXT_DELTA - sim->now)) {
        ew__fail_time(sim);
    } else if (delay) {
        ew__queue_add(&sim->queue, timer, sim->now + delay);
    } else {
        ew__queue_add_next_delta(&sim->queue, timer, sim->now);
        sim->head.work |= EW__NEXT_DELTA_WORK;
    }
}

#endif

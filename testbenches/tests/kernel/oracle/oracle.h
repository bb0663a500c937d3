/* What a random program needs of a kernel. program.c is linked once with on_edgewise.c and once
 * with on_systemc.cpp, and the two must print the same lines. Times are in picoseconds. */
#ifndef EDGEWISE_TESTS_ORACLE_H
#define EDGEWISE_TESTS_ORACLE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Signals are numbered by kind. Four-state values are 0, 1, Z and X in that order. */
enum {
    FIRST_CLOCK = 0,
    FIRST_RESET = 2, /* two-state */
    FIRST_BIT = 4,
    FIRST_NET = 7, /* resolved */
    FIRST_WORD = 8,
    FIRST_BUFFER = 10,
    SIGNALS = 11
};

enum { EVENTS = 4, FIFOS = 2, PROCESSES = 16, MOST_SOURCES = 3 };

/* Of a resolved vector that is apart from the signals. */
enum { BUS_WIDTH = 70 };

typedef enum source_kind {
    PLAIN_EVENT,
    SIGNAL_RISE,
    SIGNAL_FALL,
    SIGNAL_CHANGE,
    FIFO_WRITTEN,
    FIFO_READ,
    QUEUE_EVENT,
    BUS_CHANGE,
    SOURCE_KINDS,
    PROCESS_RESET = SOURCE_KINDS /* never drawn at random */
} source_kind;

typedef struct source {
    source_kind kind;
    unsigned index;
} source;

/* With neither sources nor a timeout, it is the static sensitivity. */
typedef struct condition {
    source sources[MOST_SOURCES];
    unsigned count;
    bool all;
    bool timed;
    uint64_t timeout;
} condition;

typedef struct clock_plan {
    uint64_t high, low, delay;
    bool falls_first;
} clock_plan;

typedef struct circuit_plan {
    clock_plan clocks[FIRST_RESET];
    unsigned fifo_depths[FIFOS];
    bool has_remote;
} circuit_plan;

typedef enum reset_kind { NO_RESET, SYNC_RESET, ASYNC_RESET } reset_kind;

typedef struct process_plan {
    unsigned id;
    bool thread;
    bool no_initial_run;
    condition sensitivity;
    reset_kind reset;
    unsigned reset_signal;
    void (*body)(void *data);
    void *data;
} process_plan;

typedef enum control {
    SUSPEND,
    RESUME,
    DISABLE,
    ENABLE,
    RESET,
    KILL,
    RESET_ON,
    RESET_OFF,
    THROW
} control;

typedef struct kernel kernel;

/* program.c: builds and runs the program of a seed, printing all that its processes see. */
void run_program(kernel *k, uint64_t seed);

void kernel_build(kernel *k, const circuit_plan *plan);
void kernel_spawn(kernel *k, const process_plan *plan);
void kernel_run(kernel *k, uint64_t duration);
uint64_t kernel_now(kernel *k);
unsigned kernel_delta(kernel *k);
bool kernel_is_active_now(kernel *k);

unsigned kernel_read(kernel *k, unsigned signal);
bool kernel_changed(kernel *k, unsigned signal);
void kernel_write(kernel *k, unsigned self, unsigned signal, unsigned value);

/* Text is most significant bit first. A slice has up to 64 bits, and is 0 where they are Z or X. */
void kernel_drive_bus(kernel *k, unsigned self, const char *bits);
void kernel_drive_slice(kernel *k, unsigned self, unsigned low, unsigned width, uint64_t value);
void kernel_read_bus(kernel *k, char bits[BUS_WIDTH + 1]);
uint64_t kernel_read_slice(kernel *k, unsigned low, unsigned width);

void kernel_notify_now(kernel *k, unsigned event);
void kernel_notify(kernel *k, unsigned event, uint64_t delay);
void kernel_cancel(kernel *k, unsigned event);
void kernel_enqueue(kernel *k, uint64_t delay);

/* Asks, as another system thread would, for an update that notifies event 0 in the next delta. */
void kernel_request_update(kernel *k);

bool kernel_put(kernel *k, unsigned self, unsigned fifo, unsigned value, bool blocking);
bool kernel_get(kernel *k, unsigned self, unsigned fifo, unsigned *value, bool blocking);

void kernel_wait(kernel *k, unsigned self, const condition *until);
void kernel_next(kernel *k, unsigned self, const condition *until);
void kernel_join(kernel *k, unsigned self, unsigned other);
void kernel_control(kernel *k, unsigned target, control action, bool with_descendants);

/* True if the thread was thrown to before `body` returned. */
bool kernel_try(kernel *k, unsigned self, void (*body)(void *data), void *data);

/* PROCESSES if it has none. */
unsigned kernel_parent(kernel *k, unsigned process);

#ifdef __cplusplus
}
#endif
#endif

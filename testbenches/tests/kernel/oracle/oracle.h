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

enum { EVENTS = 4, FIFOS = 2, PROCESSES = 12, MOST_SOURCES = 3 };

typedef enum source_kind {
    PLAIN_EVENT,
    SIGNAL_RISE,
    SIGNAL_FALL,
    SIGNAL_CHANGE,
    FIFO_WRITTEN,
    FIFO_READ,
    QUEUE_EVENT,
    SOURCE_KINDS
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

typedef enum control { SUSPEND, RESUME, DISABLE, ENABLE, RESET, KILL } control;

typedef struct kernel kernel;

/* program.c: builds and runs the program of a seed, printing all that its processes see. */
void run_program(kernel *k, uint64_t seed);

void kernel_build(kernel *k, const circuit_plan *plan);
void kernel_spawn(kernel *k, const process_plan *plan);
void kernel_run(kernel *k, uint64_t duration);
uint64_t kernel_now(kernel *k);
unsigned kernel_delta(kernel *k);

unsigned kernel_read(kernel *k, unsigned signal);
bool kernel_changed(kernel *k, unsigned signal);
void kernel_write(kernel *k, unsigned self, unsigned signal, unsigned value);

void kernel_notify_now(kernel *k, unsigned event);
void kernel_notify(kernel *k, unsigned event, uint64_t delay);
void kernel_cancel(kernel *k, unsigned event);
void kernel_enqueue(kernel *k, uint64_t delay);

bool kernel_put(kernel *k, unsigned self, unsigned fifo, unsigned value, bool blocking);
bool kernel_get(kernel *k, unsigned self, unsigned fifo, unsigned *value, bool blocking);

void kernel_wait(kernel *k, unsigned self, const condition *until);
void kernel_next(kernel *k, unsigned self, const condition *until);
void kernel_join(kernel *k, unsigned self, unsigned other);
void kernel_control(kernel *k, unsigned target, control action);

#ifdef __cplusplus
}
#endif
#endif

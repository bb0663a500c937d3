/* Verilog's nets and variables, as Edgewise reads and writes them. */
#ifndef EDGEWISE_RUNNER_VPI_VARIABLE_H
#define EDGEWISE_RUNNER_VPI_VARIABLE_H

#include <edgewise/signal.h>
#include <iverilog/sv_vpi_user.h>

typedef struct ew__verilog_variable {
    vpiHandle handle;    /* NULL if there is none */
    ew_signal_kind kind; /* never EW_INT, as any of Verilog's buses may hold Z and X */
    unsigned width;
    unsigned place;  /* of the first bit that is taken from a vector, counted from the left */
    bool lacks_bits; /* it was found, but has not the bits that were asked for */
    bool is_wire;
    bool is_exact; /* its name is in the letter case that was asked for */
} ew__verilog_variable;

typedef struct ew__verilog_value {
    ew_logic level;
    double real;
    const char *bits; /* valid until the next call of Verilog */
} ew__verilog_value;

/* Finds "NAME", in another letter case if need be, or "inner.NAME"; and "NAME[3]" or
 * "NAME[7:4]", numbered as it is declared. */
ew__verilog_variable ew__verilog_find(vpiHandle scope, const char *name);

/* It has no handle unless `handle` is a net's or a variable's. */
ew__verilog_variable ew__verilog_variable_of(vpiHandle handle);

/* The first of a scope's nets, variables and parameters to pass a test, or NULL. */
typedef bool ew__verilog_test(vpiHandle member, const char *name, const void *data);

vpiHandle ew__verilog_search(vpiHandle scope, ew__verilog_test *test, const void *data);

ew__verilog_value ew__verilog_read(const ew__verilog_variable *variable);
void ew__verilog_write(const ew__verilog_variable *variable, ew__verilog_value value);

/* The length of Verilog's step of time, and how many have passed. */
ew_time ew__verilog_tick(void);
uint64_t ew__verilog_ticks(void);

void ew__verilog_define(const char *task, PLI_INT32 (*call)(PLI_BYTE8 *), void *data);

/* As $finish. It only sets a flag, as vvp's own handler of signals does, so any thread may call. */
void ew__verilog_finish(void);

/* Says so, and ends the simulation. */
void ew__verilog_run_out_of_memory(void);

/* Calls back with `data` as the user_data. `variable` is for cbValueChange, and may be NULL. */
void ew__verilog_call(int reason, vpiHandle variable, uint64_t ticks,
                      PLI_INT32 (*callback)(s_cb_data *), void *data);

#endif

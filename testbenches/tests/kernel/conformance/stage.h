/* What every conformance test starts with: a simulation, a few things in it, and notes of what
 * happened when. A note reads "TEXT@NANOSECONDS.DELTA". */
#ifndef EDGEWISE_TESTS_STAGE_H
#define EDGEWISE_TESTS_STAGE_H

#include <check.h>
#include <edgewise/core.h>

/* Opens a process's body, which may ignore `self` and `data`. */
#define BODY(name)                                                                                 \
    static void name(ew_process *self __attribute__((unused)), void *data __attribute__((unused)))

extern ew_sim *sim;
extern ew_module *top;
extern ew_event *event_a, *event_b;
extern ew_signal *bit;  /* starts at 0 */
extern ew_signal *word; /* 32 bits, starts at 0 */

/* Replaces the simulation, and forgets the notes. */
void open_stage(const ew_sim_options *options);
void close_stage(void);

void note(const char *format, ...) EW_PRINTF(1, 2);

/* A callback that notes its data, and a method that notes its own name. */
void note_text(void *text);
void note_name(ew_process *self, void *data);

/* Methods with no initial run that note their names. */
ew_process *listen_to(const char *name, ew_event *event);
ew_process *watch(const char *name, ew_signal *signal, ew_edge edge);

/* A method that runs once, in the first delta of that nanosecond. Only before the start. */
ew_process *at(unsigned ns, ew_body *body, void *data);
void write_at(unsigned ns, ew_signal *signal, ew_logic value);

/* A clock that first rises at 0. */
ew_signal *new_clock(unsigned period_ns);

/* Both require success. */
void run_to(unsigned ns);
void run_out(void);

/* Takes the notes so far, joined by spaces: as they came, or sorted within each delta. */
const char *take_notes(void);
const char *take_sorted_notes(void);

#define expect_notes(text) ck_assert_str_eq(take_sorted_notes(), text)
#define expect_notes_in_order(text) ck_assert_str_eq(take_notes(), text)

/* The simulation has failed in this way, and its message holds `text`. */
#define expect_error(status, text)                                                                 \
    ck_assert_msg(ew_sim_status(sim) == (status) && strstr(ew_sim_message(sim), text),             \
                  "status is \"%s\": %s", ew_status_text(ew_sim_status(sim)), ew_sim_message(sim))

void add_scheduler_rules(TCase *tests);
void add_thread_tests(TCase *tests);
void add_control_tests(TCase *tests);
void add_family_tests(TCase *tests);
void add_exception_tests(TCase *tests);
void add_reuse_tests(TCase *tests);
void add_vector_tests(TCase *tests);
void add_transaction_tests(TCase *tests);
void add_corner_tests(TCase *tests);
void add_signal_tests(TCase *tests);
void add_channel_tests(TCase *tests);
void add_lifecycle_tests(TCase *tests);
void add_misuse_tests(TCase *tests);
void add_overflow_tests(TCase *tests);
void add_allocation_tests(TCase *tests);
void add_parallel_tests(TCase *tests);
void add_scale_tests(TCase *tests);

#endif

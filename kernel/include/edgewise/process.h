/* Processes. A method runs to its end each time that it wakes. A thread has a stack, runs once,
 * and waits at any call depth. Each runs at the start (or, if made during a run, in the current
 * delta) unless told to skip that. All share one floating-point environment, so a process that
 * changes the rounding mode must restore it before it waits or returns. */
#ifndef EDGEWISE_PROCESS_H
#define EDGEWISE_PROCESS_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

typedef void ew_body(ew_process *self, void *data);

typedef struct ew_process_options {
    bool thread;
    bool no_initial_run;

    /* A method that, once woken, runs after the last delta of that time, and so sees settled
     * values whatever the order of deltas. For monitors and waveform writers. One that is
     * still owed a run gets it from ew_finish(), in the state EW_STOPPED: that time has not
     * settled. */
    bool postponed;

    /* 256 KiB by default; only the pages touched take memory. An overflow ends the run with
     * EW_ERR_STACK, through a SIGSEGV handler that is installed if the program has none. A frame
     * of over 256 KiB is caught only with -fstack-clash-protection, which pkg-config gives. */
    size_t stack_size;

    /* As `postponed`, but also after the postponed methods and all that their writes lead to. It
     * should write no signal. */
    bool observer;
} ew_process_options;

/* Names are for messages and profiles, and need not be unique. */
ew_process *ew_process_new(ew_module *module, const char *name, ew_body *body, void *data,
                           const ew_process_options *options);
ew_process *ew_method_new(ew_module *module, const char *name, ew_body *body, void *data);
ew_process *ew_thread_new(ew_module *module, const char *name, ew_body *body, void *data);

/* A method with no initial run that is sensitive to one kind of edge. */
ew_process *ew_method_on(ew_module *module, const char *name, ew_body *body, void *data,
                         ew_signal *signal, ew_edge edge);

/* Static sensitivity, which may be added at any time. */
ew_status ew_sensitive(ew_process *process, ew_signal *signal, ew_edge edge);
ew_status ew_sensitive_event(ew_process *process, ew_event *event);

const char *ew_process_name(const ew_process *process);
ew_sim *ew_process_sim(const ew_process *process);

/* As a timeout: the next delta. */
#define EW_NEXT_DELTA (EW_NEVER - 1)

/* A dynamic wait. The first of its parts to happen wakes the process and cancels the others. It
 * hides static sensitivity unless `or_static` is set or it has no parts. */
typedef struct ew_trigger {
    ew_event *const *events;
    size_t event_count;
    bool all; /* each of the events once since the wait began, rather than any */

    ew_signal *signal; /* its `count`th `edge` from now; a count of 0 means 1 */
    ew_edge edge;
    uint64_t count;

    ew_time timeout; /* 0 for none; EW_NEVER never comes */
    bool or_static;
} ew_trigger;

typedef enum ew_cause { EW_BY_STATIC, EW_BY_EVENT, EW_BY_EDGES, EW_BY_TIME } ew_cause;

/* Which part of its last dynamic wait woke the process; EW_BY_STATIC if it had none. */
ew_cause ew_woken_by(const ew_process *self);

/* For methods: what wakes it next, for one activation. The last call wins. A delay of 0 is the
 * next delta. Waiting for the Nth edge acts as N waits for one, so a reset is seen at each edge
 * and none counts while the process is disabled. On a computed clock it takes constant time. */
void ew_next(ew_process *self, const ew_trigger *trigger);
void ew_next_time(ew_process *self, ew_time delay);
void ew_next_event(ew_process *self, ew_event *event);
void ew_next_edges(ew_process *self, ew_signal *signal, ew_edge edge, uint64_t count);

/* For threads: the same, returning once woken. A NULL trigger waits on static sensitivity. After
 * an error in the simulation, a wait does not return. */
ew_cause ew_wait(ew_process *self, const ew_trigger *trigger);
void ew_wait_time(ew_process *self, ew_time delay);
void ew_wait_event(ew_process *self, ew_event *event);
void ew_wait_edges(ew_process *self, ew_signal *signal, ew_edge edge, uint64_t count);

/* A process ends when it is killed or, for a thread, returns. */
bool ew_has_ended(const ew_process *process);
ew_event *ew_end_event(ew_process *process);

/* Waits, in a thread, until `other` has ended. */
void ew_join(ew_process *self, ew_process *other);

/* It is an error of the rule "thread.unfinished" if `thread` has not returned by ew_finish(). */
ew_status ew_must_finish(ew_process *thread);

/* Gives up the handle. Once the process ends its memory is reused, unless it is the one writer of
 * a signal or holds a mutex. */
void ew_detach(ew_process *process);

/* A suspended process remembers a trigger until it is resumed; a disabled one forgets it. */
void ew_suspend(ew_process *process);
void ew_resume(ew_process *process);
void ew_disable(ew_process *process);
void ew_enable(ew_process *process);

/* Both take effect before the caller goes on: a reset process has run from its beginning to its
 * first wait. A thread that names itself does not return; a method does. */
void ew_kill(ew_process *process);
void ew_reset(ew_process *process);

/* While `signal` is at `level`, a thread starts over each time that it wakes. An asynchronous
 * reset also wakes the process, thread or method, when it is asserted. */
ew_status ew_sync_reset(ew_process *process, ew_signal *signal, ew_logic level);
ew_status ew_async_reset(ew_process *process, ew_signal *signal, ew_logic level);

/* From one call to the other, the process acts as if a synchronous reset were asserted. */
void ew_sync_reset_on(ew_process *process);
void ew_sync_reset_off(ew_process *process);

/* Notified, as by ew_notify(), each time that any kind of reset makes the process start over. */
ew_event *ew_reset_event(ew_process *process);

/* Calls `body` in a thread. Returns 0 when that returns, or the exception as soon as one is thrown
 * to the thread, having run the clean-ups pushed since the call. Calls may nest. */
int ew_try(ew_process *self, ew_body *body, void *data);

/* Ends the thread's wait and its innermost ew_try(), and runs it to its next wait before the caller
 * goes on. It is an error if the thread is in no ew_try(), or if `exception` is 0. */
void ew_throw(ew_process *thread, int exception);

/* A process that another makes is its child, unless it is postponed or part of a group's build.
 * Children are listed oldest first. Those of a detached process go to its parent once it has ended
 * and is free. Each gives NULL if there is none. */
ew_process *ew_process_parent(const ew_process *process);
ew_process *ew_process_first_child(const ew_process *process);
ew_process *ew_process_next_sibling(const ew_process *process);

/* Calls `control`, such as ew_kill, for each of the process's present descendants that has not
 * ended and for the process itself: children before their parent, and the caller last. */
void ew_with_descendants(ew_process *process, void (*control)(ew_process *process));

/* The same for ew_throw(), leaving out methods and threads that have not begun. */
void ew_throw_with_descendants(ew_process *process, int exception);

/* C cannot unwind a stack, so a thread registers what it holds. Clean-ups run last first when it
 * returns, is killed or reset, or the simulation is freed; `data` may point into its stack. They
 * write as the thread, and may not wait. One that cannot be registered is
 * called at once. */
ew_status ew_push_cleanup(ew_process *self, ew_callback *cleanup, void *data);
void ew_pop_cleanup(ew_process *self, bool run);

EW_END_DECLS
#endif

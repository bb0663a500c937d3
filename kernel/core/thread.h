/* Threads: their stacks, and passing control between them and the scheduler. */
#ifndef EDGEWISE_CORE_THREAD_H
#define EDGEWISE_CORE_THREAD_H

#include "kernel/core/process.h"

#include <setjmp.h>

/* Wide enough for a frame with a large array, in code that does not probe its stack. It takes no
 * memory. */
enum { EW__GUARD_SIZE = 256 * 1024 };

/* A call of ew_try() that has not returned. */
typedef struct ew__handler {
    jmp_buf place;
    size_t cleanups; /* how many there were before it */
    struct ew__handler *outer;
} ew__handler;

/* Outlives its process: an ended thread's stack goes to the next one of that size. */
typedef struct ew__thread {
    ew__context context;
    ew_body *body;
    bool starts_over;
    bool has_overflowed;
    bool doomed;        /* killed while another process ran inside it */
    int exception;      /* thrown, and not yet caught */
    jmp_buf *beginning; /* NULL until it has run */
    ew__handler *handler;
    ew_process *process;
    ew__hooks cleanups;
    EW__ARRAY(ew_event *) sensitivity; /* for messages */
    char *guard;                       /* the mapping: the guard, and then the stack */
    size_t stack_size;
    size_t stagger; /* the bytes left unused at its top */
    unsigned valgrind_id;
    struct ew__thread *next, *next_spare;
} ew__thread;

/* thread.c */

bool ew__give_thread(ew_process *process, size_t stack_size);
void ew__release_thread(ew_process *process);
void ew__run_cleanups(ew__thread *thread);
void ew__clean_up_threads(ew_sim *sim);
void ew__free_stacks(ew_sim *sim);

/* Switches from a thread that will never go on. */
void ew__abandon(ew_sim *sim, ew__thread *thread);

/* A thread's `run` is one of these: the second from when a reset may be asserted, until it is
 * found not to be. */
ew_body ew__resume, ew__resume_unless_reset;

/* The running thread goes back to its beginning. */
void ew__start_over(ew_process *self);

/* ew__switch(), when there is a sanitizer to tell or a thread may have to catch. */
unsigned ew__switch_watched(ew_sim *sim, ew__context *from, ew__context *to, unsigned result);

/* control/exception.c */

/* The running thread goes back to its innermost ew_try(). */
void ew__catch(ew_process *self);

/* overflow.c */

void ew__set_overflow_trap(ew_sim *sim);
void ew__clear_overflow_trap(ew_sim *sim);

EW__INLINE unsigned ew__switch(ew_sim *sim, ew__context *from, ew__context *to, unsigned result)
{
    if (EW__UNLIKELY(sim->watches_switches))
        return ew__switch_watched(sim, from, to, result);
    return ew__registers_switch(sim, &from->registers, &to->registers, result);
}

/* Gives up control until the thread is next run, and returns the ew_cause. If a thread is next in
 * line, control goes straight to it. Callers should do nothing after this but return. */
EW__INLINE unsigned ew__yield(ew_process *self)
{
    ew_sim *sim = self->sim;
    ew__context *target = sim->home;
    unsigned cause = 0;

    if (sim->next_runnable != sim->runnable_end && (*sim->next_runnable)->run == sim->direct_run) {
        ew_process *next = *sim->next_runnable++;

        next->flags &= ~(uint32_t)EW__RUNNABLE;
        cause = next->flags & EW__CAUSE;
        sim->head.running = next;
        target = &next->thread->context;
    }
    return ew__switch(sim, &self->thread->context, target, cause);
}

#endif

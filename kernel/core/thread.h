/* Threads: their stacks, and passing control between them and the scheduler. */
#ifndef EDGEWISE_CORE_THREAD_H
#define EDGEWISE_CORE_THREAD_H

#include "kernel/core/process.h"

#include <setjmp.h>

/* Wide enough for a frame with a large array, in code that does not probe its stack. It takes no
 * memory. */
enum { EW__GUARD_SIZE = 256 * 1024 };

/* Outlives its process: an ended thread's stack goes to the next one of that size. */
typedef struct ew__thread {
    ew__context context;
    ew__context *resumer; /* a caller of ew_reset(), which goes on at this thread's next wait */
    bool checks_on_wake;  /* it has reset signals, or is to start over */
    bool starts_over;
    bool has_overflowed;
    bool doomed; /* killed while inside ew_reset() */
    jmp_buf *beginning;
    ew_process *process;
    ew__hooks cleanups;
    char *guard; /* the mapping: the guard, and then the stack */
    size_t stack_size;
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

/* Returns only if the thread is not to start over. */
void ew__start_over_if_reset(ew_process *self);

/* overflow.c */

void ew__set_overflow_trap(ew_sim *sim);
void ew__clear_overflow_trap(ew_sim *sim);

/* If a thread is next in line, control goes straight to it. */
EW__INLINE void ew__switch_away(ew_process *self)
{
    ew_sim *sim = self->sim;
    ew__thread *thread = self->thread;
    ew__context *target = &sim->scheduler;

    if (EW__UNLIKELY(thread->resumer)) {
        target = thread->resumer;
        thread->resumer = NULL;
    } else if (sim->next_runnable != sim->runnable_end && (*sim->next_runnable)->thread &&
               !sim->careful) {
        ew_process *next = *sim->next_runnable++;

        next->flags &= ~(uint32_t)EW__RUNNABLE;
        sim->head.running = next;
        target = &next->thread->context;
    }
    ew__context_switch(&thread->context, target, sim);
}

/* Gives up control until the thread is next run. */
EW__INLINE void ew__yield(ew_process *self)
{
    ew__switch_away(self);
    if (EW__UNLIKELY(self->thread->checks_on_wake))
        ew__start_over_if_reset(self);
}

#endif

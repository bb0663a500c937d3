/* Turning a fault in a thread's guard into an error that names the thread.
 *
 * A signal handler has no argument of ours, and the library has no globals. So the handler finds
 * its simulation at the foot of the alternate signal stack, which is ours during a run. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT: for dladdr() */
#endif
#include "kernel/core/thread.h"

#include <dlfcn.h>
#include <signal.h>
#include <sys/mman.h>

#if __has_include(<execinfo.h>)
#include <execinfo.h>
#else
#define backtrace(frames, count) 0
#endif

enum { HANDLER_STACK_SIZE = 64 * 1024, RESERVE_SIZE = EW__GUARD_SIZE / 2, MOST_FRAMES = 64 };

typedef struct ew__overflow_trap {
    const void *mark; /* tells our alternate stack from anyone else's */
    ew_sim *sim;
    stack_t earlier;
    bool is_set;
} ew__overflow_trap;

static const char trap_mark = 0;

static const void *library_of(const void *code)
{
    Dl_info info;

    return dladdr(code, &info) ? info.dli_fbase : NULL;
}

/* Where the library that faulted will return to; NULL if the fault is in the thread's own code.
 * The frame that faulted follows `handler_return`. */
static const void *library_caller(const ew_process *process, const void *handler_return)
{
    void *frames[MOST_FRAMES];
    int count = backtrace(frames, MOST_FRAMES);
    int frame = 0;
    const void *body;

    while (frame < count && frames[frame++] != handler_return)
        continue;
    memcpy((void *)&body, (const void *)&process->thread->body, sizeof body);

    const void *library = frame < count ? library_of(frames[frame]) : NULL;

    if (!library || library == library_of(body))
        return NULL;
    while (frame < count && library_of(frames[frame]) == library)
        frame++;
    return frame < count ? frames[frame] : NULL;
}

/* A library such as malloc()'s may hold a lock, so it gets half of the guard to finish its call.
 * It then returns into the other half, which faults again. */
__attribute__((no_sanitize_address)) static bool let_library_finish(ew__thread *thread,
                                                                    const void *handler_return)
{
    const void *caller = library_caller(thread->process, handler_return);
    char *stack = thread->guard + EW__GUARD_SIZE;
    const void **word = (const void **)(void *)stack;
    bool is_diverted = false;

    for (size_t i = 0; caller && i < thread->stack_size / sizeof *word; i++) {
        if (word[i] == caller) {
            word[i] = thread->guard;
            is_diverted = true;
        }
    }
    return is_diverted && mprotect(stack - RESERVE_SIZE, RESERVE_SIZE, PROT_READ | PROT_WRITE) == 0;
}

/* Returns true if the thread is to go on for now, and false if the fault is no overflow. */
static bool stop_overflowed_thread(ew_sim *sim, uintptr_t address, const void *handler_return)
{
    for (ew__thread *thread = sim->threads; thread; thread = thread->next) {
        if (!thread->process || address - (uintptr_t)thread->guard >= EW__GUARD_SIZE)
            continue;
        ew_sim_fail(sim, EW_ERR_STACK,
                    "at %s: thread '%s' overflowed its stack of %zu KiB; give it a larger "
                    "stack_size",
                    ew_time_format(sim->now).text, thread->process->name,
                    thread->stack_size / 1024);
        if (!thread->has_overflowed && let_library_finish(thread, handler_return))
            return thread->has_overflowed = true;
        thread->process->flags |= EW__ENDED;
        ew__abandon(sim, thread);
    }
    return false;
}

static void on_fault(int number, siginfo_t *fault, void *context)
{
    stack_t current;

    (void)context;
    if (sigaltstack(NULL, &current) == 0 && (current.ss_flags & SS_ONSTACK)) {
        const ew__overflow_trap *trap = current.ss_sp;

        if (trap->mark == &trap_mark && stop_overflowed_thread(trap->sim, (uintptr_t)fault->si_addr,
                                                               __builtin_return_address(0)))
            return;
    }
    /* Not ours: let it end the program as it would have. */
    (void)signal(number, SIG_DFL);
    if (fault->si_code <= 0)
        (void)raise(number);
}

static void install_handler(void)
{
    struct sigaction action;
    void *frame;

    if (sigaction(SIGSEGV, NULL, &action) != 0 || action.sa_handler != SIG_DFL)
        return;
    (void)backtrace(&frame, 1); /* its first call allocates, which a handler may not */
    action.sa_sigaction = on_fault;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER; /* it leaves without returning */
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGSEGV, &action, NULL);
}

void ew__set_overflow_trap(ew_sim *sim)
{
    if (!sim->trap) {
        sim->trap = ew_alloc(sim, HANDLER_STACK_SIZE);
        if (!sim->trap)
            return;
        *sim->trap = (ew__overflow_trap){.mark = &trap_mark, .sim = sim};
        install_handler();
    }

    stack_t stack = {.ss_sp = sim->trap, .ss_size = HANDLER_STACK_SIZE};

    sim->trap->is_set = sigaltstack(&stack, &sim->trap->earlier) == 0;
}

void ew__clear_overflow_trap(ew_sim *sim)
{
    if (sim->trap && sim->trap->is_set) {
        (void)sigaltstack(&sim->trap->earlier, NULL);
        sim->trap->is_set = false;
    }
}

/* Turning a fault in a thread's guard into an error that names the thread.
 *
 * A signal handler has no argument of ours, and the library has no globals. So the handler finds
 * its simulation at the foot of the alternate signal stack, which is ours during a run. */
#include "kernel/core/thread.h"

#include <signal.h>

enum { HANDLER_STACK_SIZE = 64 * 1024 };

typedef struct ew__overflow_trap {
    const void *mark; /* tells our alternate stack from anyone else's */
    ew_sim *sim;
    stack_t earlier;
    bool is_set;
} ew__overflow_trap;

static const char trap_mark = 0;

static void stop_overflowed_thread(ew_sim *sim, uintptr_t address)
{
    for (ew__thread *thread = sim->threads; thread; thread = thread->next) {
        if (!thread->process || address - (uintptr_t)thread->guard >= EW__GUARD_SIZE)
            continue;
        ew_sim_fail(sim, EW_ERR_STACK,
                    "at %s: thread '%s' overflowed its stack of %zu KiB; give it a larger "
                    "stack_size",
                    ew_time_format(sim->now).text, thread->process->name,
                    thread->stack_size / 1024);
        thread->process->flags |= EW__ENDED;
        ew__abandon(sim, thread);
    }
}

static void on_fault(int number, siginfo_t *fault, void *context)
{
    stack_t current;

    (void)context;
    if (sigaltstack(NULL, &current) == 0 && (current.ss_flags & SS_ONSTACK)) {
        const ew__overflow_trap *trap = current.ss_sp;

        if (trap->mark == &trap_mark)
            stop_overflowed_thread(trap->sim, (uintptr_t)fault->si_addr);
    }
    /* Not ours: let it end the program as it would have. */
    (void)signal(number, SIG_DFL);
    if (fault->si_code <= 0)
        (void)raise(number);
}

static void install_handler(void)
{
    struct sigaction action;

    if (sigaction(SIGSEGV, NULL, &action) != 0 || action.sa_handler != SIG_DFL)
        return;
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

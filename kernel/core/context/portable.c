/* The portable stack switch. ucontext enters a new stack; after that _longjmp() does the work, as
 * it makes no system call for the signal mask. Sanitizers and shadow stacks cannot follow it from
 * one stack to another, so with those every switch is a swapcontext(). */

/* The fortified _longjmp() takes a jump to a lower stack for a fault. */
#undef _FORTIFY_SOURCE

#include "kernel/core/context/context.h"

#ifdef EDGEWISE_CORE_CONTEXT_PORTABLE_H

/* makecontext() passes only ints. */
static void enter(unsigned high, unsigned low)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    ew__thread_main((ew_sim *)(uintptr_t)((uint64_t)high << 32 | low));
}

/* Done as late as this, so that the new thread has the present signal mask. */
EW__APART void make_machine(ew_sim *sim, ew__registers *registers)
{
    (void)getcontext(&registers->machine);
    registers->machine.uc_stack.ss_sp = registers->new_stack;
    registers->machine.uc_stack.ss_size = registers->stack_size;
    registers->machine.uc_link = NULL;
    registers->new_stack = NULL;
    makecontext(&registers->machine, (void (*)(void))enter, 2,
                (unsigned)((uint64_t)(uintptr_t)sim >> 32), (unsigned)(uintptr_t)sim);
}

unsigned ew__registers_switch(ew_sim *sim, ew__registers *from, ew__registers *to, unsigned result)
{
    to->result = result;
    if (EW__HAS_SHADOW_STACK || ew__has_sanitizer()) {
        if (to->new_stack)
            make_machine(sim, to);
        (void)swapcontext(&from->machine, &to->machine);
    } else if (_setjmp(from->place) == 0) {
        if (!to->new_stack)
            _longjmp(to->place, 1);
        make_machine(sim, to);
        (void)setcontext(&to->machine);
    }
    return from->result;
}

#endif

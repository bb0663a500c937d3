/* The portable stack switch, on ucontext. It costs a system call for the signal mask. */
#ifndef EDGEWISE_CORE_CONTEXT_PORTABLE_H
#define EDGEWISE_CORE_CONTEXT_PORTABLE_H

#include <edgewise/base.h>

#include <ucontext.h>

void ew__thread_main(ew_sim *sim);

typedef struct ew__registers {
    ucontext_t machine;
    unsigned result;
} ew__registers;

/* makecontext() passes only ints. */
static inline void ew__registers_enter(unsigned high, unsigned low)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    ew__thread_main((ew_sim *)(uintptr_t)((uint64_t)high << 32 | low));
}

static inline void ew__registers_init(ew__registers *registers, ew_sim *sim, char *stack,
                                      size_t size)
{
    uint64_t address = (uintptr_t)sim;

    (void)getcontext(&registers->machine);
    registers->machine.uc_stack.ss_sp = stack;
    registers->machine.uc_stack.ss_size = size;
    registers->machine.uc_link = NULL;
    makecontext(&registers->machine, (void (*)(void))ew__registers_enter, 2,
                (unsigned)(address >> 32), (unsigned)address);
}

/* The switch that left `to` now returns `result`. */
static inline unsigned ew__registers_switch(ew_sim *sim, ew__registers *from, ew__registers *to,
                                            unsigned result)
{
    (void)sim;
    to->result = result;
    (void)swapcontext(&from->machine, &to->machine);
    return from->result;
}

#endif

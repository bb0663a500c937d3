/* The portable stack switch, on ucontext. It costs a system call for the signal mask. */
#ifndef EDGEWISE_CORE_CONTEXT_PORTABLE_H
#define EDGEWISE_CORE_CONTEXT_PORTABLE_H

#include <edgewise/base.h>

#include <ucontext.h>

void ew__thread_main(ew_sim *sim);

typedef ucontext_t ew__registers;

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

    (void)getcontext(registers);
    registers->uc_stack.ss_sp = stack;
    registers->uc_stack.ss_size = size;
    registers->uc_link = NULL;
    makecontext(registers, (void (*)(void))ew__registers_enter, 2, (unsigned)(address >> 32),
                (unsigned)address);
}

static inline void ew__registers_switch(ew__registers *from, ew__registers *to, ew_sim *sim)
{
    (void)sim;
    (void)swapcontext(from, to);
}

#endif

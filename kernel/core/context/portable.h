/* The portable stack switch, which is in portable.c. */
#ifndef EDGEWISE_CORE_CONTEXT_PORTABLE_H
#define EDGEWISE_CORE_CONTEXT_PORTABLE_H

#include <edgewise/base.h>

#include <setjmp.h>
#include <ucontext.h>

typedef struct ew__registers {
    unsigned result;
    char *new_stack; /* until it has been entered */
    size_t stack_size;
    jmp_buf place;
    ucontext_t machine;
} ew__registers;

static inline void ew__registers_init(ew__registers *registers, ew_sim *sim, char *stack,
                                      size_t size)
{
    (void)sim;
    registers->new_stack = stack;
    registers->stack_size = size;
}

/* The switch that left `to` now returns `result`. */
unsigned ew__registers_switch(ew_sim *sim, ew__registers *from, ew__registers *to, unsigned result);

#endif

/* The x86-64 stack switch. It ends with a jump, where a return would go to a caller that the
 * processor's return predictor does not expect. A wait calls it last of all, so that the jump
 * lands straight in the model's code. */
#ifndef EDGEWISE_CORE_CONTEXT_X86_64_H
#define EDGEWISE_CORE_CONTEXT_X86_64_H

#include "kernel/core/arithmetic.h"

#include <string.h>

typedef struct ew__registers {
    void (*resume)(ew_sim *sim);
    void *stack_pointer;
    void *preserved[6];
} ew__registers;

static inline void ew__registers_init(ew__registers *registers, ew_sim *sim, char *stack,
                                      size_t size)
{
    /* A null return address aligns the stack as a call would, and ends backtraces. */
    char *top = stack + size - sizeof(void *);

    (void)sim;
    memset(top, 0, sizeof(void *));
    *registers = (ew__registers){.resume = ew__thread_main, .stack_pointer = top};
}

#define EW__IN_ASSEMBLY __attribute__((unused))

/* The switch that left `to` now returns `result`. `sim` stays in place for a new thread. */
__attribute__((naked, noinline, unused)) static unsigned
ew__registers_switch(EW__IN_ASSEMBLY ew_sim *sim, EW__IN_ASSEMBLY ew__registers *from,
                     EW__IN_ASSEMBLY ew__registers *to, EW__IN_ASSEMBLY unsigned result)
{
    __asm__("popq %rax\n\t"
            "movq %rax, 0(%rsi)\n\t"
            "movq %rsp, 8(%rsi)\n\t"
            "movq %rbx, 16(%rsi)\n\t"
            "movq %rbp, 24(%rsi)\n\t"
            "movq %r12, 32(%rsi)\n\t"
            "movq %r13, 40(%rsi)\n\t"
            "movq %r14, 48(%rsi)\n\t"
            "movq %r15, 56(%rsi)\n\t"
            "movq 8(%rdx), %rsp\n\t"
            "movq 16(%rdx), %rbx\n\t"
            "movq 24(%rdx), %rbp\n\t"
            "movq 32(%rdx), %r12\n\t"
            "movq 40(%rdx), %r13\n\t"
            "movq 48(%rdx), %r14\n\t"
            "movq 56(%rdx), %r15\n\t"
            "movl %ecx, %eax\n\t"
            "notrack jmpq *0(%rdx)");
}

#endif

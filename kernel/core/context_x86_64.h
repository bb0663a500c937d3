/* The x86-64 stack switch. It is inline and jumps, where a function would return to a caller
 * that the processor's return predictor does not expect. The compiler saves what is live. */
#ifndef EDGEWISE_CORE_CONTEXT_X86_64_H
#define EDGEWISE_CORE_CONTEXT_X86_64_H

#include "kernel/core/arithmetic.h"

#include <string.h>

void ew__thread_main(ew_sim *sim);

typedef struct ew__registers {
    void *stack_pointer;
    void *frame_pointer;
    void (*resume)(ew_sim *sim);
} ew__registers;

static inline void ew__registers_init(ew__registers *registers, ew_sim *sim, char *stack,
                                      size_t size)
{
    /* A null return address aligns the stack as a call would, and ends backtraces. */
    char *top = stack + size - sizeof(void *);

    (void)sim;
    memset(top, 0, sizeof(void *));
    *registers = (ew__registers){top, NULL, ew__thread_main};
}

#ifdef __AVX512F__
#define EW__WIDE_REGISTERS                                                                         \
    "xmm16", "xmm17", "xmm18", "xmm19", "xmm20", "xmm21", "xmm22", "xmm23", "xmm24", "xmm25",      \
        "xmm26", "xmm27", "xmm28", "xmm29", "xmm30", "xmm31", "k0", "k1", "k2", "k3", "k4", "k5",  \
        "k6", "k7",
#else
#define EW__WIDE_REGISTERS
#endif

EW__INLINE void ew__registers_switch(ew__registers *from, ew__registers *to, ew_sim *sim)
{
    __asm__ volatile("leaq 1f(%%rip), %%rax\n\t"
                     "movq %%rsp, 0(%%rsi)\n\t"
                     "movq %%rbp, 8(%%rsi)\n\t"
                     "movq %%rax, 16(%%rsi)\n\t"
                     "movq 0(%%rdx), %%rsp\n\t"
                     "movq 8(%%rdx), %%rbp\n\t"
                     "jmpq *16(%%rdx)\n"
                     "1: endbr64"
                     : "+S"(from), "+d"(to), "+D"(sim)
                     :
                     : EW__WIDE_REGISTERS "rax", "rbx", "rcx", "r8", "r9", "r10", "r11", "r12",
                       "r13", "r14", "r15", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6",
                       "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15",
                       "st", "st(1)", "st(2)", "st(3)", "st(4)", "st(5)", "st(6)", "st(7)", "cc",
                       "memory");
}

#endif

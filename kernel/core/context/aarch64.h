/* The AArch64 stack switch, which is in aarch64.c. */
#ifndef EDGEWISE_CORE_CONTEXT_AARCH64_H
#define EDGEWISE_CORE_CONTEXT_AARCH64_H

#include <edgewise/base.h>

typedef struct ew__registers {
    void (*resume)(void); /* x30 */
    void *stack_pointer;
    void *preserved[11];       /* x19 to x29 */
    double preserved_reals[8]; /* d8 to d15 */
} ew__registers;

/* Calls ew__thread_main() with x19. */
void ew__registers_enter(void);

static inline void ew__registers_init(ew__registers *registers, ew_sim *sim, char *stack,
                                      size_t size)
{
    *registers = (ew__registers){
        .resume = ew__registers_enter, .stack_pointer = stack + size, .preserved = {sim}};
}

/* The switch that left `to` now returns `result`. */
unsigned ew__registers_switch(ew_sim *sim, ew__registers *from, ew__registers *to, unsigned result);

#endif

/* Switching between stacks: a few instructions on x86-64 and AArch64, and the C library's functions
 * elsewhere or with EW_PORTABLE_SWITCH. A sanitizer is told of each switch. It is looked for at run
 * time, as a program may have one that the library was built without. */
#ifndef EDGEWISE_CORE_CONTEXT_H
#define EDGEWISE_CORE_CONTEXT_H

#include "kernel/core/arithmetic.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
 */
#define EW__IF_LINKED __attribute__((weak, visibility("default")))
EW__IF_LINKED void __sanitizer_start_switch_fiber(void **fake_stack, const void *stack,
                                                  size_t size);
EW__IF_LINKED void __sanitizer_finish_switch_fiber(void *fake_stack, const void **stack,
                                                   size_t *size);
EW__IF_LINKED void __asan_unpoison_memory_region(const volatile void *start, size_t size);
EW__IF_LINKED void *__tsan_get_current_fiber(void);
EW__IF_LINKED void *__tsan_create_fiber(unsigned flags);
EW__IF_LINKED void __tsan_destroy_fiber(void *fiber);
EW__IF_LINKED void __tsan_switch_to_fiber(void *fiber, unsigned flags);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
 */

/* Whether the compiler marks this code as fit for a shadow stack, which only swapcontext() is.
 * configure turns the mark off where it can. */
#if (defined(__CET__) && __CET__ & 2) || defined(__ARM_FEATURE_GCS_DEFAULT)
#define EW__HAS_SHADOW_STACK 1
#else
#define EW__HAS_SHADOW_STACK 0
#endif

void ew__thread_main(ew_sim *sim);

#if defined(EW_PORTABLE_SWITCH) || EW__HAS_SHADOW_STACK
#include "kernel/core/context/portable.h"
#elif defined(__x86_64__) && !defined(_WIN32) && !defined(__APX_F__)
#include "kernel/core/context/x86_64.h"
#elif defined(__aarch64__) && defined(__ELF__)
#include "kernel/core/context/aarch64.h"
#else
#include "kernel/core/context/portable.h"
#endif

typedef struct ew__context {
    ew__registers registers;

    /* For the sanitizers. */
    const void *stack;
    size_t stack_size;
    void *fake_stack;
    struct ew__context *entered_from;
    void *fiber;
} ew__context;

/* The first switch to `context` will call ew__thread_main(sim) on the given stack. */
static inline void ew__context_init(ew__context *context, ew_sim *sim, char *stack, size_t size)
{
    context->stack = stack;
    context->stack_size = size;
    if (__tsan_create_fiber)
        context->fiber = __tsan_create_fiber(0);
    ew__registers_init(&context->registers, sim, stack, size);
}

/* Forgets a context that was abandoned part-way, from another one. */
static inline void ew__context_discard(ew__context *context)
{
    if (__asan_unpoison_memory_region)
        __asan_unpoison_memory_region(context->stack, context->stack_size);
    if (__tsan_destroy_fiber)
        __tsan_destroy_fiber(context->fiber);
}

/* The first thing done on a stack after a switch to it. */
EW__INLINE void ew__context_arrive(ew__context *context)
{
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(context->fake_stack, &context->entered_from->stack,
                                        &context->entered_from->stack_size);
}

static inline bool ew__has_sanitizer(void)
{
    return __sanitizer_start_switch_fiber || __tsan_switch_to_fiber;
}

#endif

/* Switching between stacks: a few instructions on x86-64, and ucontext elsewhere or with
 * EW_PORTABLE_SWITCH. A sanitizer is told of each switch. It is looked for at run time, as a
 * program may have one that the library was built without. */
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

#if defined(__x86_64__) && !defined(_WIN32) && !defined(__APX_F__) && !defined(EW_PORTABLE_SWITCH)
#include "kernel/core/context_x86_64.h"
#else
#include "kernel/core/context_portable.h"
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

/* Switching between stacks: a few inline instructions on x86-64, and ucontext elsewhere or with
 * EW_PORTABLE_SWITCH. The sanitizers are told of each switch. */
#ifndef EDGEWISE_CORE_CONTEXT_H
#define EDGEWISE_CORE_CONTEXT_H

#include "kernel/core/arithmetic.h"

#ifdef __has_feature
#define EW__HAS_FEATURE(feature) __has_feature(feature)
#else
#define EW__HAS_FEATURE(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || EW__HAS_FEATURE(address_sanitizer)
#define EW__ASAN 1
#include <sanitizer/asan_interface.h>
#endif
#if defined(__SANITIZE_THREAD__) || EW__HAS_FEATURE(thread_sanitizer)
#define EW__TSAN 1
#include <sanitizer/tsan_interface.h>
#endif

#if defined(__x86_64__) && !defined(_WIN32) && !defined(__APX_F__) && !defined(EW_PORTABLE_SWITCH)
#include "kernel/core/context_x86_64.h"
#else
#include "kernel/core/context_portable.h"
#endif

typedef struct ew__context {
    ew__registers registers;
#ifdef EW__ASAN
    const void *stack;
    size_t stack_size;
    void *fake_stack;
    struct ew__context *entered_from;
#endif
#ifdef EW__TSAN
    void *fiber;
#endif
} ew__context;

/* The first switch to `context` will call ew__thread_main(sim) on the given stack. */
static inline void ew__context_init(ew__context *context, ew_sim *sim, char *stack, size_t size)
{
    *context = (ew__context){0};
#ifdef EW__ASAN
    context->stack = stack;
    context->stack_size = size;
#endif
#ifdef EW__TSAN
    context->fiber = __tsan_create_fiber(0);
#endif
    ew__registers_init(&context->registers, sim, stack, size);
}

/* Forgets a context that was abandoned part-way, from another one. */
static inline void ew__context_discard(ew__context *context)
{
#ifdef EW__ASAN
    __asan_unpoison_memory_region(context->stack, context->stack_size);
#endif
#ifdef EW__TSAN
    __tsan_destroy_fiber(context->fiber);
#endif
    (void)context;
}

/* The first thing done on a stack after a switch to it. */
EW__INLINE void ew__context_arrive(ew__context *context)
{
#ifdef EW__ASAN
    __sanitizer_finish_switch_fiber(context->fake_stack, &context->entered_from->stack,
                                    &context->entered_from->stack_size);
#endif
    (void)context;
}

EW__INLINE void ew__context_switch(ew__context *from, ew__context *to, ew_sim *sim)
{
#ifdef EW__ASAN
    to->entered_from = from;
    __sanitizer_start_switch_fiber(&from->fake_stack, to->stack, to->stack_size);
#endif
#ifdef EW__TSAN
    from->fiber = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(to->fiber, 0);
#endif
    ew__registers_switch(&from->registers, &to->registers, sim);
    ew__context_arrive(from);
}

#endif

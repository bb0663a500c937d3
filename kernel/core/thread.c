/* A thread's stack, its beginning and end, and its clean-ups. */
#include "kernel/core/thread.h"
#include "kernel/core/signal.h"

#include <sys/mman.h>
#include <unistd.h>

#ifdef HAVE_VALGRIND_VALGRIND_H
#include <valgrind/valgrind.h>
#else
#define VALGRIND_STACK_REGISTER(start, end) 0U
#define VALGRIND_STACK_DEREGISTER(id) (void)(id)
#endif

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

enum { DEFAULT_STACK_SIZE = 256 * 1024, LEAST_STACK_SIZE = 16 * 1024 };

static char *stack_of(const ew__thread *thread)
{
    return thread->guard + EW__GUARD_SIZE;
}

static ew__thread *map_thread(ew_process *process, size_t stack_size)
{
    ew_sim *sim = process->sim;
    ew__thread *thread = ew_alloc(sim, sizeof *thread);

    if (!thread)
        return NULL;
    thread->stack_size = stack_size;
    thread->guard = mmap(NULL, EW__GUARD_SIZE + stack_size, PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (thread->guard == MAP_FAILED ||
        mprotect(stack_of(thread), stack_size, PROT_READ | PROT_WRITE) != 0) {
        if (thread->guard != MAP_FAILED)
            (void)munmap(thread->guard, EW__GUARD_SIZE + stack_size);
        ew_sim_fail(sim, EW_ERR_MEMORY,
                    "no room for the stack of thread '%s', beside %zu others; each takes two of "
                    "the system's memory mappings (vm.max_map_count)",
                    process->name, sim->thread_count);
        return NULL;
    }
    thread->valgrind_id = VALGRIND_STACK_REGISTER(stack_of(thread), stack_of(thread) + stack_size);
    thread->next = sim->threads;
    sim->threads = thread;
    if (sim->thread_count++ == 0 && sim->state == EW_RUNNING)
        ew__set_overflow_trap(sim);
    return thread;
}

static ew__thread *take_spare(ew_sim *sim, size_t stack_size)
{
    for (ew__thread **link = &sim->spare_threads; *link; link = &(*link)->next_spare) {
        ew__thread *thread = *link;

        if (thread->stack_size == stack_size) {
            *link = thread->next_spare;
            ew__context_discard(&thread->context);
            return thread;
        }
    }
    return NULL;
}

bool ew__give_thread(ew_process *process, size_t stack_size)
{
    enum { STAGGER = 320, STAGGER_STEPS = 8 };
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t size = stack_size ? stack_size : DEFAULT_STACK_SIZE;

    size = size < LEAST_STACK_SIZE ? LEAST_STACK_SIZE : size;
    size = size > SIZE_MAX / 2 ? SIZE_MAX / 2 : size;
    size = (size + page - 1) / page * page;

    ew__thread *thread = take_spare(process->sim, size);

    if (!thread)
        thread = map_thread(process, size);
    if (!thread)
        return false;
    thread->process = process;
    thread->beginning = NULL;
    thread->checks_on_wake = thread->starts_over = thread->doomed = false;
    process->thread = thread;
    process->has_thread = true;

    /* Stacks whose tops were all at a page's end would share a few cache sets. */
    size -= process->sim->thread_count % STAGGER_STEPS * STAGGER;
    ew__context_init(&thread->context, process->sim, stack_of(thread), size);
    return true;
}

void ew__release_thread(ew_process *process)
{
    ew__thread *thread = process->thread;

    thread->process = NULL;
    thread->next_spare = process->sim->spare_threads;
    process->sim->spare_threads = thread;
    process->thread = NULL;
    process->has_thread = false;
}

void ew__run_cleanups(ew__thread *thread)
{
    while (thread->cleanups.count) {
        ew__hook hook = thread->cleanups.items[--thread->cleanups.count];

        hook.callback(hook.data);
    }
}

void ew__clean_up_threads(ew_sim *sim)
{
    for (ew__thread *thread = sim->threads; thread; thread = thread->next)
        if (thread->process)
            ew__run_last_cleanups(thread->process);
}

void ew__free_stacks(ew_sim *sim)
{
    for (ew__thread *thread = sim->threads; thread; thread = thread->next) {
        ew__context_discard(&thread->context);
        VALGRIND_STACK_DEREGISTER(thread->valgrind_id);
        (void)munmap(thread->guard, EW__GUARD_SIZE + thread->stack_size);
    }
}

void ew__context_switch_watched(ew__context *from, ew__context *to, ew_sim *sim)
{
    to->entered_from = from;
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(&from->fake_stack, to->stack, to->stack_size);
    if (__tsan_switch_to_fiber) {
        from->fiber = __tsan_get_current_fiber();
        __tsan_switch_to_fiber(to->fiber, 0);
    }
    ew__registers_switch(&from->registers, &to->registers, sim);
    ew__context_arrive(from);
}

void ew__abandon(ew_sim *sim, ew__thread *thread)
{
    ew__context *target = thread->resumer ? thread->resumer : &sim->scheduler;

    thread->resumer = NULL;
    ew__context_switch(&thread->context, target, sim);
}

void ew__thread_main(ew_sim *sim)
{
    ew_process *self = sim->head.running;
    ew__thread *thread = self->thread;
    jmp_buf beginning;

    ew__context_arrive(&thread->context);
    thread->beginning = &beginning;
    (void)_setjmp(beginning);
    thread->starts_over = false;
    thread->checks_on_wake = self->resets != NULL;
    self->body(self, self->data);
    sim->threads_finished += self->must_finish;
    self->must_finish = false;
    ew__end(self);
    ew__abandon(sim, thread);
}

/* Whether the thread was woken only to look at its resets, and none acts now. */
static bool is_between_counted_edges(const ew_process *self)
{
    return (self->flags & EW__HAS_EDGE_WAIT) &&
           !(ew__reset_is_asserted(self) &&
             ew_had_edge(self->edge_waits->signal, self->edge_waits->edge));
}

void ew__start_over_if_reset(ew_process *self)
{
    while (is_between_counted_edges(self)) {
        ew__aim_edge_wait(self);
        ew__switch_away(self);
    }
    if (!self->thread->starts_over && !ew__reset_is_asserted(self))
        return;
    ew__cancel_wait(self);
    ew__run_cleanups(self->thread);
    _longjmp(*self->thread->beginning, 1);
}

ew_status ew_push_cleanup(ew_process *self, ew_callback *cleanup, void *data)
{
    if (!self || !cleanup)
        return ew__missing(ew_process_sim(self), __func__);
    if (!self->thread)
        ew_sim_fail(self->sim, EW_ERR_STATE, "'%s' is no live thread, so it has no clean-ups",
                    self->name);
    if (!self->thread || !EW__GROW(self->sim, self->thread->cleanups)) {
        cleanup(data);
        return ew_sim_status(self->sim);
    }
    self->thread->cleanups.items[self->thread->cleanups.count++] = (ew__hook){cleanup, data};
    return EW_OK;
}

void ew_pop_cleanup(ew_process *self, bool run)
{
    if (!self || !self->thread || !self->thread->cleanups.count)
        return;

    ew__hook hook = self->thread->cleanups.items[--self->thread->cleanups.count];

    if (run)
        hook.callback(hook.data);
}

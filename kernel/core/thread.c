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

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

/* The system maps stacks side by side. If each took an even number of pages, their tops would
 * share a few sets of the TLB and the caches. */
static size_t mapping_size(size_t stack_size)
{
    return ((EW__GUARD_SIZE + stack_size) / page_size() | 1) * page_size();
}

static ew__thread *map_thread(ew_process *process, size_t stack_size)
{
    enum { STAGGER = 64, STAGGER_STEPS = 41 };
    ew_sim *sim = process->sim;
    ew__thread *thread = ew__alloc_hot(sim, &sim->thread_arena, sizeof *thread);

    if (!thread)
        return NULL;
    thread->stack_size = stack_size;
    thread->stagger = 5 * sim->thread_count % STAGGER_STEPS * STAGGER;
    thread->guard = mmap(NULL, mapping_size(stack_size), PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (thread->guard == MAP_FAILED ||
        mprotect(stack_of(thread), stack_size, PROT_READ | PROT_WRITE) != 0) {
        if (thread->guard != MAP_FAILED)
            (void)munmap(thread->guard, mapping_size(stack_size));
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

static void go_to_beginning(ew__thread *thread)
{
    ew__context_init(&thread->context, thread->process->sim, stack_of(thread),
                     thread->stack_size - thread->stagger);
}

bool ew__give_thread(ew_process *process, size_t stack_size)
{
    size_t page = page_size();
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
    thread->body = process->run;
    thread->sensitivity.count = 0;
    thread->starts_over = thread->doomed = false;
    thread->beginning = NULL;
    thread->handler = NULL;
    thread->exception = 0;
    process->run = ew__resume;
    process->thread = thread;
    process->has_thread = true;
    go_to_beginning(thread);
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
    for (ew__thread *thread = sim->threads; thread; thread = thread->next) {
        if (thread->process) {
            thread->process->flags |= EW__ENDED;
            ew__clean_up_for(thread->process);
        }
    }
}

void ew__free_stacks(ew_sim *sim)
{
    for (ew__thread *thread = sim->threads; thread; thread = thread->next) {
        ew__context_discard(&thread->context);
        VALGRIND_STACK_DEREGISTER(thread->valgrind_id);
        (void)munmap(thread->guard, mapping_size(thread->stack_size));
    }
}

unsigned ew__switch_watched(ew_sim *sim, ew__context *from, ew__context *to, unsigned result)
{
    to->entered_from = from;
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(&from->fake_stack, to->stack, to->stack_size);
    if (__tsan_switch_to_fiber) {
        from->fiber = __tsan_get_current_fiber();
        __tsan_switch_to_fiber(to->fiber, 0);
    }
    result = ew__registers_switch(sim, &from->registers, &to->registers, result);
    ew__context_arrive(from);

    ew_process *self = sim->head.running;

    if (self && self->thread && from == &self->thread->context && self->thread->exception)
        ew__catch(self);
    return result;
}

void ew__abandon(ew_sim *sim, ew__thread *thread)
{
    ew__switch(sim, &thread->context, sim->home, 0);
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
    thread->handler = NULL;
    thread->exception = 0;
    thread->body(self, self->data);
    sim->threads_finished += self->must_finish;
    self->must_finish = false;
    ew__end(self);
    ew__abandon(sim, thread);
}

void ew__start_over(ew_process *self)
{
    ew__announce_reset(self);
    ew__run_cleanups(self->thread);
    _longjmp(*self->thread->beginning, 1);
}

void ew__resume(ew_process *self, void *data)
{
    (void)data;
    ew__switch(self->sim, self->sim->home, &self->thread->context, self->flags & EW__CAUSE);
}

/* A thread that still counts edges was woken only to look at its resets, and they act only at an
 * edge. */
void ew__resume_unless_reset(ew_process *self, void *data)
{
    ew__thread *thread = self->thread;
    bool is_asserted = ew__reset_is_asserted(self);

    if (!is_asserted)
        self->run = ew__resume;
    if ((self->flags & EW__HAS_EDGE_WAIT) &&
        !(is_asserted && ew_had_edge(self->edge_waits->signal, self->edge_waits->edge))) {
        ew__aim_edge_wait(self);
        return;
    }
    if (is_asserted || thread->starts_over) {
        ew__cancel_wait(self);
        ew__announce_reset(self);
        ew__clean_up_for(self);
        if (thread->doomed) {
            ew__end(self);
            return;
        }
        ew__context_discard(&thread->context);
        go_to_beginning(thread);
    }
    ew__resume(self, data);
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

/* Exceptions thrown to threads. From the first ew_try(), each switch goes the slow way, which looks
 * for an exception as it comes back; so a simulation without any pays nothing. */
#include "kernel/core/wait.h"

int ew_try(ew_process *self, ew_body *body, void *data)
{
    if (!self || !body) {
        ew__missing(ew_process_sim(self), __func__);
        return 0;
    }
    if (!ew__is_running_thread(self)) {
        ew_sim_fail(self->sim, EW_ERR_STATE,
                    "'%s' is not the running thread, so it cannot call ew_try()", self->name);
        return 0;
    }

    ew__thread *thread = self->thread;
    ew__handler handler = {.cleanups = thread->cleanups.count, .outer = thread->handler};

    self->sim->watches_switches = true;
    thread->handler = &handler;
    if (!_setjmp(handler.place))
        body(self, data);

    int exception = thread->exception;

    thread->handler = handler.outer;
    thread->exception = 0;
    return exception;
}

void ew__catch(ew_process *self)
{
    ew__thread *thread = self->thread;

    self->has_thread = false;
    while (thread->cleanups.count > thread->handler->cleanups)
        ew_pop_cleanup(self, true);
    self->has_thread = true;
    if (thread->doomed)
        ew_kill(self);
    if (thread->starts_over)
        ew__start_over(self);
    _longjmp(thread->handler->place, 1);
}

static bool may_throw(const ew_process *process, int exception)
{
    ew_sim *sim = process->sim;

    if (!exception)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "'%s' was thrown 0, which is no exception",
                    process->name);
    else if (sim->state == EW_FINISHED)
        ew_sim_fail(sim, EW_ERR_STATE, "'%s' was thrown to after ew_finish()", process->name);
    else if (!process->thread)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "'%s' is a method; only a thread can be thrown to",
                    process->name);
    else if (!process->thread->handler && !process->thread->starts_over)
        ew_sim_fail(sim, EW_ERR_STATE, "at %s: '%s' was thrown %d outside any ew_try()",
                    ew_time_format(sim->now).text, process->name, exception);
    return !sim->error.status;
}

/* A reset that is already on its way leaves nothing to catch the exception. */
void ew_throw(ew_process *thread, int exception)
{
    if (ew_has_ended(thread) || !may_throw(thread, exception) || thread->thread->starts_over)
        return;
    thread->thread->exception = exception;
    ew__cancel_wait(thread);
    ew__unqueue(thread);
    thread->flags &= ~(uint32_t)(EW__OWED_RUN | EW__CAUSE);
    if (!ew__is_mid_run(thread))
        ew__run_nested(thread, ew__resume);
    else if (ew__is_running_thread(thread))
        ew__catch(thread);
}

/* Remotes. Other threads leave marks under one lock, and allocate nothing. A simulation that has a
 * remote takes the scheduler's careful path, which looks at one flag in each delta. */
#include "kernel/core/process.h"

#include <edgewise/remote.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct ew__remotes {
    pthread_mutex_t lock; /* for all that follows, and for the remotes' marks */
    pthread_cond_t changed;
    _Atomic(ew_remote *) first_marked; /* may be tested for NULL without the lock */
    ew_remote *last_marked;
    size_t open;
    bool was_misused;
} ew__remotes;

struct ew_remote {
    ew__remotes *all;
    ew_channel *channel;
    ew_event event;

    ew_remote *next_marked;
    bool wants_update, wants_notifying;
    bool is_closed;
    ew_time delay;
};

static void destroy(void *data)
{
    ew__remotes *all = data;

    pthread_cond_destroy(&all->changed);
    pthread_mutex_destroy(&all->lock);
}

static ew__remotes *remotes_of(ew_sim *sim)
{
    if (sim->remotes)
        return sim->remotes;

    ew__remotes *all = ew_alloc(sim, sizeof *all);

    if (!all)
        return NULL;
    *all = (ew__remotes){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    if (ew_on_free(sim, destroy, all) != EW_OK)
        return NULL;
    sim->careful = true;
    return sim->remotes = all;
}

ew_remote *ew_remote_new(ew_sim *sim, ew_callback *update, void *data)
{
    ew_remote *remote = ew_alloc(sim, sizeof *remote);

    if (!remote || !(remote->all = remotes_of(sim)) ||
        (update && !(remote->channel = ew_channel_new(sim, update, data))))
        return NULL;
    ew__event_init(&remote->event, sim);
    remote->event.meaning.phrase = "another system thread";
    pthread_mutex_lock(&remote->all->lock);
    remote->all->open++;
    pthread_mutex_unlock(&remote->all->lock);
    return remote;
}

ew_event *ew_remote_event(ew_remote *remote)
{
    return remote ? &remote->event : NULL;
}

/* Takes the lock, and lists the remote unless it is marked already. */
static void begin_mark(ew_remote *remote)
{
    ew__remotes *all = remote->all;

    pthread_mutex_lock(&all->lock);
    all->was_misused |= remote->is_closed;
    if (remote->wants_update || remote->wants_notifying)
        return;
    remote->next_marked = NULL;
    if (all->first_marked)
        all->last_marked->next_marked = remote;
    else
        all->first_marked = remote;
    all->last_marked = remote;
}

static void end_mark(ew__remotes *all)
{
    pthread_cond_signal(&all->changed);
    pthread_mutex_unlock(&all->lock);
}

void ew_remote_request_update(ew_remote *remote)
{
    if (!remote)
        return;
    begin_mark(remote);
    remote->wants_update = true;
    end_mark(remote->all);
}

void ew_remote_notify(ew_remote *remote, ew_time delay)
{
    if (!remote)
        return;
    begin_mark(remote);
    if (!remote->wants_notifying || delay < remote->delay)
        remote->delay = delay;
    remote->wants_notifying = true;
    end_mark(remote->all);
}

void ew_remote_close(ew_remote *remote)
{
    if (!remote)
        return;
    pthread_mutex_lock(&remote->all->lock);
    remote->all->open -= !remote->is_closed;
    remote->is_closed = true;
    end_mark(remote->all);
}

void ew__serve_remotes(ew_sim *sim)
{
    ew__remotes *all = sim->remotes;

    if (!all || !atomic_load_explicit(&all->first_marked, memory_order_relaxed))
        return;
    pthread_mutex_lock(&all->lock);
    if (all->was_misused)
        ew_sim_fail(sim, EW_ERR_STATE, "a remote was used after ew_remote_close()");
    for (ew_remote *remote = all->first_marked; remote; remote = remote->next_marked) {
        if (remote->wants_update)
            ew_request_update(remote->channel);
        if (remote->wants_notifying)
            ew_notify_after(&remote->event, remote->delay);
        remote->wants_update = remote->wants_notifying = false;
    }
    all->first_marked = NULL;
    pthread_mutex_unlock(&all->lock);
}

bool ew_await_remotes(ew_sim *sim)
{
    if (sim && (sim->state == EW_RUNNING || sim->is_starting))
        ew_sim_fail(sim, EW_ERR_STATE, "ew_await_remotes() was called from within a run");
    if (!sim || !sim->remotes || sim->error.status || sim->state >= EW_STOPPED)
        return false;

    ew__remotes *all = sim->remotes;

    pthread_mutex_lock(&all->lock);
    while (!all->first_marked && all->open)
        pthread_cond_wait(&all->changed, &all->lock);

    bool has_work = all->first_marked != NULL;

    pthread_mutex_unlock(&all->lock);
    ew__serve_remotes(sim);
    return has_work;
}

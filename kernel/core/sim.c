/* A simulation's life: making and freeing it, its error, its callbacks and the layers' data. */
#include "kernel/core/group.h"
#include "kernel/core/thread.h"

#include <stdlib.h>

enum { DEFAULT_DELTA_LIMIT = 1000000 };

static void *system_allocator(void *context, void *block, size_t size)
{
    (void)context;
    if (size)
        return realloc(block, size);
    free(block);
    return NULL;
}

static void init(ew_sim *sim, ew_sim_options options)
{
    memset(sim, 0, offsetof(ew_sim, queue.first_chunks));
    sim->options = options;
    sim->careful = options.shuffle || options.profile;
    sim->watches_switches = ew__has_sanitizer();
    sim->direct_run = sim->careful ? NULL : ew__resume;
    sim->home = &sim->scheduler;
    sim->shuffle_state = ew_seed(sim, "shuffle");
    sim->requests_end = &sim->first_request;
    sim->hosted_at = EW_NEVER;
    sim->top = (ew_module){.sim = sim, .name = ""};
    sim->statistics.bytes = sizeof *sim;
    ew__list_init(&sim->blocks);
    ew__queue_init(&sim->queue, sim);
}

static void empty(ew_sim *sim)
{
    sim->state = EW_FINISHED;
    ew__clean_up_threads(sim);
    while (sim->on_free.count) {
        ew__hook hook = sim->on_free.items[--sim->on_free.count];

        hook.callback(hook.data);
    }
    ew__free_stacks(sim);
    ew__free_blocks(sim);
}

ew_sim *ew_sim_new(const ew_sim_options *options)
{
    ew_sim_options chosen = options ? *options : (ew_sim_options){0};

    if (!chosen.allocator)
        chosen.allocator = system_allocator;
    if (!chosen.delta_limit)
        chosen.delta_limit = DEFAULT_DELTA_LIMIT;

    ew_sim *sim = chosen.allocator(chosen.allocator_context, NULL, sizeof *sim);

    if (sim)
        init(sim, chosen);
    return sim;
}

void ew_sim_free(ew_sim *sim)
{
    if (!sim)
        return;
    empty(sim);
    sim->options.allocator(sim->options.allocator_context, sim, 0);
}

ew_status ew_sim_restart(ew_sim *sim)
{
    if (!sim)
        return EW_ERR_MEMORY;
    if (sim->state == EW_RUNNING || sim->is_starting)
        return ew_sim_fail(sim, EW_ERR_STATE, "ew_sim_restart() was called from within a run");
    empty(sim);
    init(sim, sim->options);
    return EW_OK;
}

const ew_sim_options *ew_sim_get_options(const ew_sim *sim)
{
    return &sim->options;
}

ew_sim_state ew_sim_get_state(const ew_sim *sim)
{
    return sim ? sim->state : EW_FINISHED;
}

ew_status ew_sim_status(const ew_sim *sim)
{
    return sim ? sim->error.status : EW_ERR_MEMORY;
}

const char *ew_sim_message(const ew_sim *sim)
{
    return sim && sim->error.status ? sim->error.message : ew_status_text(ew_sim_status(sim));
}

ew_status ew_sim_fail(ew_sim *sim, ew_status status, const char *format, ...)
{
    va_list arguments;

    if (sim && !sim->error.status && status) {
        va_start(arguments, format);
        ew_error_vset(&sim->error, status, format, arguments);
        va_end(arguments);
        sim->delta_stop = 0;
    }
    return ew_sim_status(sim);
}

ew_status ew__missing(ew_sim *sim, const char *function)
{
    return sim ? ew_sim_fail(sim, EW_ERR_ARGUMENT, "%s() was given NULL", function)
               : EW_ERR_ARGUMENT;
}

void ew__fail_time(ew_sim *sim)
{
    ew_sim_fail(sim, EW_ERR_TIME, "at %s: a wait or a run would end past the limit of 5.1 hours",
                ew_time_format(sim->now).text);
}

static ew_status add_hook(ew_sim *sim, ew__hooks *hooks, ew_callback *callback, void *data)
{
    if (!callback)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a callback is NULL");
    if (!EW__GROW(sim, *hooks))
        return EW_ERR_MEMORY;
    hooks->items[hooks->count++] = (ew__hook){callback, data};
    return EW_OK;
}

ew_status ew_on_start(ew_sim *sim, ew_callback *callback, void *data)
{
    if (!sim || !ew__start_hooks(sim))
        return ew_sim_fail(sim, EW_ERR_STATE, "ew_on_start() was called after the start");
    return add_hook(sim, ew__start_hooks(sim), callback, data);
}

ew_status ew_on_finish(ew_sim *sim, ew_callback *callback, void *data)
{
    return sim ? add_hook(sim, ew__finish_hooks(sim), callback, data) : EW_ERR_MEMORY;
}

typedef struct last_hook {
    ew_sim *sim;
    ew__hook hook;
} last_hook;

static void go_to_the_back(void *data)
{
    const last_hook *last = data;

    add_hook(last->sim, &last->sim->on_finish, last->hook.callback, last->hook.data);
}

ew_status ew_on_finish_last(ew_sim *sim, ew_callback *callback, void *data)
{
    last_hook *last = sim ? ew_alloc(sim, sizeof *last) : NULL;

    if (!last)
        return EW_ERR_MEMORY;
    *last = (last_hook){sim, {callback, data}};
    return add_hook(sim, &sim->on_finish, callback ? go_to_the_back : NULL, last);
}

ew_status ew_on_free(ew_sim *sim, ew_callback *callback, void *data)
{
    ew_status status = sim ? add_hook(sim, &sim->on_free, callback, data) : EW_ERR_MEMORY;

    if (status && callback)
        callback(data);
    return status;
}

static ew__layer *find_layer(const ew_sim *sim, const void *key)
{
    for (size_t i = 0; sim && i < sim->layers.count; i++)
        if (sim->layers.items[i].key == key)
            return &sim->layers.items[i];
    return NULL;
}

ew_status ew_sim_set_data(ew_sim *sim, const void *key, void *data)
{
    ew__layer *layer = find_layer(sim, key);

    if (!layer) {
        if (!sim || !EW__GROW(sim, sim->layers))
            return EW_ERR_MEMORY;
        layer = &sim->layers.items[sim->layers.count++];
    }
    *layer = (ew__layer){key, data};
    return EW_OK;
}

void *ew_sim_data(const ew_sim *sim, const void *key)
{
    const ew__layer *layer = find_layer(sim, key);

    return layer ? layer->data : NULL;
}

/* The FNV-1a hash. */
uint64_t ew__hash(const char *text)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);

    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * UINT64_C(0x100000001b3);
    return hash;
}

uint64_t ew_seed(const ew_sim *sim, const char *purpose)
{
    uint64_t state = sim ? sim->options.seed : 0;

    return ew_random(&state) ^ ew__hash(purpose);
}

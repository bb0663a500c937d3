/* Initiator and target sockets, and the quantum keeper. */
#include "kernel/channel/socket.h"
#include "kernel/core/process.h"

#include <inttypes.h>

const char *ew_response_text(ew_response response)
{
    static const char *const texts[] = {"done",      "bad address",      "bad command",
                                        "bad burst", "bad byte enables", "failed"};

    return (size_t)response < EW_COUNT(texts) ? texts[response] : "unknown response";
}

ew_target *ew_target_new(ew_module *module, const char *name, const ew_target_calls *calls,
                         void *data)
{
    ew_sim *sim = ew_module_sim(module);

    if (!sim || !name || !calls || !calls->transport) {
        ew__missing(sim, __func__);
        return NULL;
    }

    ew_target *target = ew_alloc(sim, sizeof *target);

    if (!target)
        return NULL;
    *target = (ew_target){*calls, data, sim, ew__full_name(module, name), NULL};
    return target->name ? target : NULL;
}

void ew_target_revoke(ew_target *target, uint64_t first, uint64_t last)
{
    if (!target)
        return;
    for (ew_initiator *each = target->initiators; each; each = each->next_of_target)
        if (each->revoke)
            each->revoke(each->data, first, last);
}

static bool is_bound(const ew_initiator *initiator)
{
    if (initiator && !initiator->target)
        ew_sim_fail(initiator->sim, EW_ERR_PORT, "initiator '%s' is bound to no target",
                    initiator->name);
    return initiator && initiator->target;
}

static void check_binding(void *initiator)
{
    (void)is_bound(initiator);
}

ew_initiator *ew_initiator_new(ew_module *module, const char *name, ew_revoker *revoke, void *data)
{
    ew_sim *sim = ew_module_sim(module);

    if (!sim || !name) {
        ew__missing(sim, __func__);
        return NULL;
    }

    ew_initiator *initiator = ew_alloc(sim, sizeof *initiator);

    if (!initiator)
        return NULL;
    *initiator = (ew_initiator){NULL, revoke, data, sim, ew__full_name(module, name), NULL};
    if (!initiator->name ||
        (sim->state == EW_BUILDING && ew_on_start(sim, check_binding, initiator)))
        return NULL;
    return initiator;
}

ew_status ew_initiator_bind(ew_initiator *initiator, ew_target *target)
{
    if (!initiator || !target)
        return ew__missing(initiator ? initiator->sim : NULL, __func__);
    if (initiator->target)
        return ew_sim_fail(initiator->sim, EW_ERR_PORT, "initiator '%s' is bound to '%s' already",
                           initiator->name, initiator->target->name);
    if (initiator->sim != target->sim)
        return ew_sim_fail(initiator->sim, EW_ERR_PORT, "'%s' and '%s' are in two simulations",
                           initiator->name, target->name);
    initiator->target = target;
    initiator->next_of_target = target->initiators;
    target->initiators = initiator;
    return EW_OK;
}

/* Whether the initiator is bound, and `function` was given all that it needs. */
static bool is_ready(const ew_initiator *initiator, bool has_arguments, const char *function)
{
    if (initiator && !has_arguments)
        ew__missing(initiator->sim, function);
    return has_arguments && is_bound(initiator);
}

static bool may_send(const ew_initiator *initiator, const ew_payload *payload)
{
    if (payload->command == EW_BUS_IGNORE ||
        (payload->data && payload->length &&
         (!payload->byte_enables || payload->byte_enable_count)))
        return true;
    ew_sim_fail(initiator->sim, EW_ERR_ARGUMENT, "at %s: '%s' sent a payload with no %s",
                ew_time_format(initiator->sim->now).text, initiator->name,
                payload->data && payload->length ? "count of its byte enables" : "data");
    return false;
}

EW__INLINE ew_response send(const ew_target *target, ew_process *self, ew_payload *payload,
                            ew_time *delay)
{
    payload->offers_direct = false;
    return target->calls.transport(target->data, self, payload, delay);
}

/* Apart, so that a plain transaction saves no registers. */
EW__APART ew_response send_checked(ew_initiator *initiator, ew_process *self, ew_payload *payload,
                                   ew_time *delay)
{
    if (!is_ready(initiator, payload && delay, "ew_transport") || !may_send(initiator, payload))
        return EW_RESPONSE_FAILED;
    return send(initiator->target, self, payload, delay);
}

ew_response ew_transport(ew_initiator *initiator, ew_process *self, ew_payload *payload,
                         ew_time *delay)
{
    if (EW__LIKELY(initiator && initiator->target && payload && delay && payload->data &&
                   payload->length && !payload->byte_enables))
        return send(initiator->target, self, payload, delay);
    return send_checked(initiator, self, payload, delay);
}

size_t ew_transport_debug(ew_initiator *initiator, ew_payload *payload)
{
    if (!is_ready(initiator, payload, __func__) || !may_send(initiator, payload) ||
        !initiator->target->calls.debug)
        return 0;
    return initiator->target->calls.debug(initiator->target->data, payload);
}

bool ew_transport_direct(ew_initiator *initiator, uint64_t address, ew_direct *grant)
{
    if (grant)
        *grant = (ew_direct){0};
    if (!is_ready(initiator, grant, __func__))
        return false;

    const ew_target *target = initiator->target;

    if (!initiator->revoke) {
        ew_sim_fail(initiator->sim, EW_ERR_ARGUMENT,
                    "'%s' asked for direct access, but has no function to revoke it",
                    initiator->name);
    } else if (target->calls.direct && target->calls.direct(target->data, address, grant)) {
        if (grant->bytes && grant->first <= address && address <= grant->last)
            return true;
        ew_sim_fail(initiator->sim, EW_ERR_ARGUMENT,
                    "'%s' granted direct access that does not hold the address %#" PRIx64,
                    target->name, address);
    }
    *grant = (ew_direct){0};
    return false;
}

static void start_quantum(ew_keeper *keeper)
{
    ew_time now = *keeper->now;

    keeper->lead = 0;
    keeper->due = keeper->quantum ? ew__later(now - now % keeper->quantum, keeper->quantum) : now;
}

ew_keeper ew_keeper_for(ew_process *thread, ew_time quantum)
{
    static const ew_time no_time = 0;
    ew_keeper keeper = {
        .thread = thread, .quantum = quantum, .now = thread ? &thread->sim->now : &no_time};

    start_quantum(&keeper);
    return keeper;
}

void ew_keeper_sync(ew_keeper *keeper)
{
    if (keeper->thread)
        ew_wait_time(keeper->thread, keeper->lead);
    start_quantum(keeper);
}

/* Routers. The regions are kept in order of address, and found by bisection unless it is the one
 * last used. */
#include "kernel/channel/socket.h"

#include <inttypes.h>

typedef struct region {
    uint64_t first, last;
    ew_initiator socket;
    ew_target *router;
} region;

typedef struct routes {
    EW__ARRAY(region *) regions;
    region *last_used;
    ew_time latency;
} routes;

/* How many regions start at or below the address. */
static size_t count_up_to(const routes *self, uint64_t address)
{
    size_t low = 0;

    for (size_t high = self->regions.count; low < high;) {
        size_t middle = (low + high) / 2;

        if (self->regions.items[middle]->first <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static region *region_at(const routes *self, uint64_t address)
{
    size_t count = count_up_to(self, address);
    region *found = count ? self->regions.items[count - 1] : NULL;

    return found && address <= found->last ? found : NULL;
}

EW__INLINE bool holds(const region *within, uint64_t address, size_t length)
{
    return address >= within->first && address <= within->last &&
           length - 1 <= within->last - address;
}

EW__INLINE ew_response pass_on(const routes *all, ew_process *self, ew_payload *payload,
                               ew_time *delay)
{
    const uint64_t address = payload->address;
    const ew_target *target = all->last_used->socket.target;

    *delay += all->latency;
    payload->address = address - all->last_used->first;

    ew_response response = target->calls.transport(target->data, self, payload, delay);

    payload->address = address;
    return response;
}

EW__APART ew_response search_and_pass_on(routes *all, ew_process *self, ew_payload *payload,
                                         ew_time *delay)
{
    size_t span = payload->length;

    if (payload->streaming_width && payload->streaming_width < span)
        span = payload->streaming_width;
    all->last_used = region_at(all, payload->address);
    if (!all->last_used || (span && !holds(all->last_used, payload->address, span)))
        return EW_RESPONSE_BAD_ADDRESS;
    return pass_on(all, self, payload, delay);
}

static ew_response transport(void *data, ew_process *self, ew_payload *payload, ew_time *delay)
{
    routes *all = data;

    if (EW__LIKELY(all->last_used && holds(all->last_used, payload->address, payload->length)))
        return pass_on(all, self, payload, delay);
    return search_and_pass_on(all, self, payload, delay);
}

/* It moves what lies within the region. */
static size_t debug(void *data, ew_payload *payload)
{
    region *found = region_at(data, payload->address);
    ew_payload part = *payload;

    if (!found)
        return 0;
    if (part.length && part.length - 1 > found->last - part.address)
        part.length = (size_t)(found->last - part.address + 1);
    part.address -= found->first;
    return ew_transport_debug(&found->socket, &part);
}

/* A target's address as the router's, or the region's last if it is past that. */
static uint64_t outer_address(const region *within, uint64_t address)
{
    return address < within->last - within->first ? within->first + address : within->last;
}

static bool direct(void *data, uint64_t address, ew_direct *grant)
{
    const routes *all = data;
    region *found = region_at(all, address);

    if (!found || !ew_transport_direct(&found->socket, address - found->first, grant))
        return false;
    grant->first = outer_address(found, grant->first);
    grant->last = outer_address(found, grant->last);
    grant->read_latency += all->latency;
    grant->write_latency += all->latency;
    return true;
}

static void pass_on_revoking(void *data, uint64_t first, uint64_t last)
{
    const region *within = data;

    if (first <= within->last - within->first)
        ew_target_revoke(within->router, outer_address(within, first), outer_address(within, last));
}

ew_target *ew_router_new(ew_module *module, const char *name, ew_time latency)
{
    static const ew_target_calls calls = {transport, direct, debug};
    routes *self = ew_alloc(ew_module_sim(module), sizeof *self);

    if (!self)
        return NULL;
    self->latency = latency;
    return ew_target_new(module, name, &calls, self);
}

static routes *routes_of(const ew_target *target)
{
    return target->calls.transport == transport ? target->data : NULL;
}

static bool leads_to(const ew_target *from, const ew_target *to)
{
    const routes *onward = routes_of(from);

    for (size_t i = 0; onward && i < onward->regions.count; i++)
        if (leads_to(onward->regions.items[i]->socket.target, to))
            return true;
    return from == to;
}

static ew_status check_region(ew_target *router, uint64_t first, uint64_t size, ew_target *target)
{
    const routes *self = routes_of(router);

    if (!self)
        return ew_sim_fail(router->sim, EW_ERR_ARGUMENT, "'%s' is no router", router->name);
    if (!size || size - 1 > UINT64_MAX - first)
        return ew_sim_fail(router->sim, EW_ERR_ARGUMENT,
                           "the region of '%s' in '%s' is empty or passes the last address",
                           target->name, router->name);
    if (leads_to(target, router))
        return ew_sim_fail(router->sim, EW_ERR_PORT, "mapping '%s' in '%s' makes a loop",
                           target->name, router->name);

    size_t before = count_up_to(self, first + (size - 1));
    const region *other = before ? self->regions.items[before - 1] : NULL;

    if (other && other->last >= first)
        return ew_sim_fail(router->sim, EW_ERR_PORT,
                           "in '%s', '%s' overlaps '%s', which is at 0x%" PRIx64 " to 0x%" PRIx64,
                           router->name, target->name, other->socket.target->name, other->first,
                           other->last);
    return EW_OK;
}

ew_status ew_router_map(ew_target *router, uint64_t first, uint64_t size, ew_target *target)
{
    if (!router || !target)
        return ew__missing(router ? router->sim : NULL, __func__);
    if (check_region(router, first, size, target) != EW_OK)
        return ew_sim_status(router->sim);

    routes *self = router->data;
    region *added = ew_alloc(router->sim, sizeof *added);

    if (!added || !EW__GROW(router->sim, self->regions))
        return EW_ERR_MEMORY;
    *added = (region){.first = first,
                      .last = first + (size - 1),
                      .socket = {.revoke = pass_on_revoking,
                                 .data = added,
                                 .sim = router->sim,
                                 .name = router->name},
                      .router = router};
    if (ew_initiator_bind(&added->socket, target) != EW_OK)
        return ew_sim_status(router->sim);

    size_t place = self->regions.count++;

    for (; place && self->regions.items[place - 1]->first > first; place--)
        self->regions.items[place] = self->regions.items[place - 1];
    self->regions.items[place] = added;
    return EW_OK;
}

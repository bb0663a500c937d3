/* Blocking transactions on a memory-mapped bus, in the manner of TLM-2.0's loosely timed style.
 *
 * An initiator may run ahead of the simulation. Each call takes that lead as `*delay`, and each
 * router and target on the way adds its latency, or waits and sets the delay to 0. */
#ifndef EDGEWISE_TRANSACTION_H
#define EDGEWISE_TRANSACTION_H

#include <edgewise/time.h>

EW_BEGIN_DECLS

typedef enum ew_bus_command { EW_BUS_READ, EW_BUS_WRITE, EW_BUS_IGNORE } ew_bus_command;

typedef enum ew_response {
    EW_RESPONSE_OK,
    EW_RESPONSE_BAD_ADDRESS,
    EW_RESPONSE_BAD_COMMAND,
    EW_RESPONSE_BAD_BURST,
    EW_RESPONSE_BAD_BYTE_ENABLES,
    EW_RESPONSE_FAILED
} ew_response;

/* A few words, in static storage. */
const char *ew_response_text(ew_response response);

typedef struct ew_payload {
    ew_bus_command command;
    uint64_t address; /* a target sees it from its own start */
    void *data;
    size_t length;

    const uint8_t *byte_enables; /* NULL for all; else 0 or 0xff for each byte, repeated */
    size_t byte_enable_count;
    size_t streaming_width; /* after this many bytes the address starts again; 0 for never */

    bool offers_direct; /* set by a target that would grant direct access here */
    void *extension;    /* yours */
} ew_payload;

/* Direct memory access: the addresses from `first` to `last`, of which the first is at `bytes`. */
typedef struct ew_direct {
    uint8_t *bytes;
    uint64_t first, last;
    bool readable, writable;
    ew_time read_latency, write_latency;
} ew_direct;

/* Only `transport` is needed. `self` is the initiator's process, for waiting. */
typedef struct ew_target_calls {
    ew_response (*transport)(void *data, ew_process *self, ew_payload *payload, ew_time *delay);

    /* Fills in a zeroed grant that holds `address`, or returns false. */
    bool (*direct)(void *data, uint64_t address, ew_direct *grant);

    /* As `transport`, with no time and no side effect. Gives the number of bytes moved. */
    size_t (*debug)(void *data, ew_payload *payload);
} ew_target_calls;

/* Sockets. Any number of initiators may be bound to one target. */
typedef struct ew_target ew_target;
typedef struct ew_initiator ew_initiator;

ew_target *ew_target_new(ew_module *module, const char *name, const ew_target_calls *calls,
                         void *data);

/* Withdraws every grant that overlaps these addresses of the target. */
void ew_target_revoke(ew_target *target, uint64_t first, uint64_t last);

/* Tells an initiator to drop its grants that overlap these addresses. */
typedef void ew_revoker(void *data, uint64_t first, uint64_t last);

/* `revoke` may be NULL if it never asks for direct access. It is an error if the initiator is
 * bound twice, or is not bound by the start. */
ew_initiator *ew_initiator_new(ew_module *module, const char *name, ew_revoker *revoke, void *data);
ew_status ew_initiator_bind(ew_initiator *initiator, ew_target *target);

/* Each calls the bound target, and leaves the payload's address as it was. */
ew_response ew_transport(ew_initiator *initiator, ew_process *self, ew_payload *payload,
                         ew_time *delay);
bool ew_transport_direct(ew_initiator *initiator, uint64_t address, ew_direct *grant);
size_t ew_transport_debug(ew_initiator *initiator, ew_payload *payload);

/* A router is a target that passes each transaction on by its address, adding `latency`. One that
 * does not lie within a single region gets EW_RESPONSE_BAD_ADDRESS. Grants and their withdrawal
 * are translated. */
ew_target *ew_router_new(ew_module *module, const char *name, ew_time latency);

/* Refuses an empty region, an overlap and a loop of routers. */
ew_status ew_router_map(ew_target *router, uint64_t first, uint64_t size, ew_target *target);

/* A quantum keeper holds a thread's lead, so that it need wait only once in each quantum. */
typedef struct ew_keeper {
    ew_time lead; /* pass its address as the delay, and add the thread's own work to it */
    ew_process *thread;
    ew_time quantum;
    ew_time due;        /* the next multiple of the quantum */
    const ew_time *now; /* the simulation's */
} ew_keeper;

/* With a quantum of 0, it is always due. */
ew_keeper ew_keeper_for(ew_process *thread, ew_time quantum);

/* The simulation's time and the lead. */
static inline ew_time ew_keeper_now(const ew_keeper *keeper)
{
    return keeper->lead < EW_NEVER - *keeper->now ? *keeper->now + keeper->lead : EW_NEVER;
}

/* Waits out the lead. */
void ew_keeper_sync(ew_keeper *keeper);

/* Does so only if the quantum is used up, and says whether it was. */
static inline bool ew_keeper_sync_if_due(ew_keeper *keeper)
{
    if (ew_keeper_now(keeper) < keeper->due)
        return false;
    ew_keeper_sync(keeper);
    return true;
}

EW_END_DECLS
#endif

/* The two ends of a transaction, as a router needs to see them. */
#ifndef EDGEWISE_CHANNEL_SOCKET_H
#define EDGEWISE_CHANNEL_SOCKET_H

#include "kernel/core/sim.h"
#include <edgewise/transaction.h>

struct ew_target {
    ew_target_calls calls;
    void *data;
    ew_sim *sim;
    const char *name;
    ew_initiator *initiators;
};

struct ew_initiator {
    ew_target *target;
    ew_revoker *revoke;
    void *data;
    ew_sim *sim;
    const char *name;
    ew_initiator *next_of_target;
};

#endif

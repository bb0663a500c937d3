/* A scenario's transfers on I2C, SPI and UART. Those under one pin are made in turn, by one thread.
 */
#ifndef EDGEWISE_RUNNER_TRANSFERS_H
#define EDGEWISE_RUNNER_TRANSFERS_H

#include "testbenches/runner/scenario/bench.h"
#include "testbenches/runner/scenario/player.h"

/* The keys that an entry may have, ending with NULL; NULL if it is no transfer. */
const char *const *ew__transfer_keys(const ew__node *entry);

/* Makes `action` start the transfer. `clock` and `select` are the inputs that the entry names. */
void ew__read_transfer(ew__run *run, const ew__node *entry, const ew__input *data,
                       const ew__input *clock, const ew__input *select, ew__action *action);

#endif

/* The VCD reader's state, shared by the parts that read declarations and changes. */
#ifndef EDGEWISE_WAVE_VCD_H
#define EDGEWISE_WAVE_VCD_H

#include "kernel/wave/capture.h"

#include <string.h>

/* A slot of the hash table of identifiers. */
typedef struct ew__identifier {
    uint64_t key; /* up to 8 bytes of the identifier itself, or a hash; 0 if the slot is free */
    size_t channel;
} ew__identifier;

typedef struct ew__vcd {
    ew__identifier *identifiers;
    unsigned shift; /* 64 less the table's size in bits */
    size_t identifier_count;
    char **long_identifiers; /* by channel; NULL for those that are their own key */
    size_t long_capacity;

    ew_time timescale;
    bool from_sigrok;
} ew__vcd;

ew_status ew__vcd_read_header(ew_capture *capture, ew_error *error);

/* The next token, which is empty at the end of the file. It is valid until the next one. */
ew_status ew__vcd_next(ew__scanner *scanner, ew__slice *token, ew_error *error);

/* Skips to the end of a command. At the end of the file instead, `*closed` is false. */
ew_status ew__vcd_skip_command(ew__scanner *scanner, bool *closed, ew_error *error);

/* The slot that holds an identifier, or that would. */
ew__identifier *ew__vcd_find_long(const ew__vcd *vcd, ew__slice identifier, uint64_t *key);

/* Gives the identifier's channel, a new one if need be. False if out of memory. */
bool ew__vcd_intern(ew__vcd *vcd, ew__slice identifier, size_t *channel);
void ew__vcd_free(ew__vcd *vcd);

static inline size_t ew__vcd_home(const ew__vcd *vcd, uint64_t key)
{
    return (size_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> vcd->shift);
}

/* As ew__vcd_find_long(), for an identifier of 1 or more bytes in a scanner's window. */
static inline ew__identifier *ew__vcd_find(const ew__vcd *vcd, ew__slice identifier, uint64_t *key)
{
    if (identifier.size > sizeof *key)
        return ew__vcd_find_long(vcd, identifier, key);
    *key = ew__load_word(identifier.text) & (UINT64_MAX >> (64 - 8 * identifier.size));

    size_t slot = ew__vcd_home(vcd, *key);
    while (vcd->identifiers[slot].key != *key && vcd->identifiers[slot].key != 0)
        slot = (slot + 1) & (UINT64_MAX >> vcd->shift);
    return &vcd->identifiers[slot];
}

#endif

/* The table from a VCD's identifiers to channels: open addressing, at most half full. */
#include "kernel/wave/vcd/vcd.h"

#include <stdlib.h>

enum { FIRST_BITS = 10 };

ew__identifier *ew__vcd_find_long(const ew__vcd *vcd, ew__slice identifier, uint64_t *key)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325); /* FNV-1a */

    for (size_t i = 0; i < identifier.size; i++)
        hash = (hash ^ (unsigned char)identifier.text[i]) * UINT64_C(0x100000001B3);
    *key = hash << 8 | ' '; /* no short identifier starts with a space */

    for (size_t slot = ew__vcd_home(vcd, *key);; slot = (slot + 1) & (UINT64_MAX >> vcd->shift)) {
        ew__identifier *entry = &vcd->identifiers[slot];

        if (entry->key == 0)
            return entry;
        if (entry->key == *key) {
            const char *stored = vcd->long_identifiers[entry->channel];

            if (strncmp(stored, identifier.text, identifier.size) == 0 && !stored[identifier.size])
                return entry;
        }
    }
}

static bool make_room(ew__vcd *vcd)
{
    size_t size = vcd->identifiers ? (size_t)1 << (64 - vcd->shift) : 0;

    if (2 * vcd->identifier_count < size)
        return true;

    size_t new_size = size ? 2 * size : (size_t)1 << FIRST_BITS;
    ew__identifier *table = calloc(new_size, sizeof *table);
    if (!table)
        return false;
    vcd->shift = size ? vcd->shift - 1 : 64 - FIRST_BITS;
    for (size_t i = 0; i < size; i++) {
        if (vcd->identifiers[i].key == 0)
            continue;

        size_t slot = ew__vcd_home(vcd, vcd->identifiers[i].key);
        while (table[slot].key != 0)
            slot = (slot + 1) & (new_size - 1);
        table[slot] = vcd->identifiers[i];
    }
    free(vcd->identifiers);
    vcd->identifiers = table;
    return true;
}

bool ew__vcd_intern(ew__vcd *vcd, ew__slice identifier, size_t *channel)
{
    uint64_t key = 0;

    if (!make_room(vcd) || !ew__grow((void *)&vcd->long_identifiers, &vcd->long_capacity,
                                     vcd->identifier_count, sizeof(char *)))
        return false;

    ew__identifier *entry = ew__vcd_find(vcd, identifier, &key);
    if (entry->key == 0) {
        char *copy = NULL;

        if (identifier.size > sizeof key && !(copy = strndup(identifier.text, identifier.size)))
            return false;
        vcd->long_identifiers[vcd->identifier_count] = copy;
        *entry = (ew__identifier){key, vcd->identifier_count++};
    }
    *channel = entry->channel;
    return true;
}

void ew__vcd_free(ew__vcd *vcd)
{
    for (size_t i = 0; i < vcd->identifier_count; i++)
        free(vcd->long_identifiers[i]);
    free((void *)vcd->long_identifiers);
    free(vcd->identifiers);
    free(vcd);
}

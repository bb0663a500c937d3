/* Lists the chips of a simulation. */
#include "models/chip/roll.h"

#include <edgewise/sim.h>

typedef struct roll {
    const ew_chip **chips;
    size_t count, capacity;
} roll;

static const char roll_key = 0;

void ew__enrol(const ew_chip *chip)
{
    ew_sim *sim = ew_chip_sim(chip);
    roll *list = ew_sim_data(sim, &roll_key);

    if (!list && (list = ew_alloc(sim, sizeof *list)))
        ew_sim_set_data(sim, &roll_key, list);
    if (list &&
        ew_reserve(sim, (void *)&list->chips, &list->capacity, list->count + 1, sizeof(ew_chip *)))
        list->chips[list->count++] = chip;
}

const ew_chip *ew__chip_at(const ew_sim *sim, size_t index)
{
    const roll *list = sim ? ew_sim_data(sim, &roll_key) : NULL;

    return list && index < list->count ? list->chips[index] : NULL;
}

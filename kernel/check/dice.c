/* Random numbers within a range. */
#include <edgewise/sim.h>
#include <edgewise/verify.h>
#include <inttypes.h>
#include <math.h>

struct ew_dice {
    ew_sim *sim;
    const char *purpose;
    uint64_t state;
};

ew_dice *ew_dice_new(ew_sim *sim, const char *purpose)
{
    if (!purpose) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "dice need a purpose, which names their stream");
        return NULL;
    }

    ew_dice *dice = ew_alloc(sim, sizeof *dice);

    if (!dice)
        return NULL;
    *dice = (ew_dice){sim, ew_strdup(sim, purpose), ew_seed(sim, purpose)};
    return dice->purpose ? dice : NULL;
}

/* Bits beyond `most` are masked off and a larger result is drawn again, so none is favoured. */
static uint64_t roll_up_to(ew_dice *dice, uint64_t most)
{
    uint64_t mask = UINT64_MAX >> __builtin_clzll(most | 1);
    uint64_t drawn;

    do
        drawn = ew_random(&dice->state) & mask;
    while (drawn > most);
    return drawn;
}

int64_t ew_roll(ew_dice *dice, int64_t least, int64_t most)
{
    if (dice && least > most)
        ew_sim_fail(dice->sim, EW_ERR_ARGUMENT,
                    "dice '%s' cannot roll from %" PRId64 " to %" PRId64, dice->purpose, least,
                    most);
    else if (dice)
        return (int64_t)((uint64_t)least + roll_up_to(dice, (uint64_t)most - (uint64_t)least));
    return least;
}

ew_time ew_roll_time(ew_dice *dice, ew_time least, ew_time most)
{
    if (dice && least > most)
        ew_sim_fail(dice->sim, EW_ERR_ARGUMENT, "dice '%s' cannot roll from %s to %s",
                    dice->purpose, ew_time_format(least).text, ew_time_format(most).text);
    else if (dice)
        return least + roll_up_to(dice, most - least);
    return least;
}

double ew_roll_real(ew_dice *dice, double least, double most)
{
    if (dice && !(least <= most && isfinite(most - least)))
        ew_sim_fail(dice->sim, EW_ERR_ARGUMENT, "dice '%s' cannot roll from %g to %g",
                    dice->purpose, least, most);
    else if (dice)
        return fmin(least + (double)(ew_random(&dice->state) >> 11) * 0x1p-53 * (most - least),
                    most);
    return least;
}

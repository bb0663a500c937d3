/* A chip's figures: its variant's values, and the settings that change them. */
#include "models/chip/internal.h"

#include <edgewise/number.h>
#include <edgewise/sim.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const double most_by_default = 1e9;

bool ew__read_number(ew_sim *sim, const ew_assignment *given, const ew_figure *figure,
                     double *value)
{
    const char *unit = figure->unit ? figure->unit : "";
    size_t length = strlen(unit);
    bool whole = !strcmp(unit, "count") ||
                 (length > 2 && unit[length - 1] == 's' && strcmp(unit, "lines") != 0);
    bool bounded = figure->min != 0 || figure->max != 0;
    double most = bounded ? figure->max : most_by_default;
    ew_error error;

    for (size_t i = 0; i < EW_MOST_VARIANTS; i++)
        whole = whole && figure->value[i] == floor(figure->value[i]);
    if (ew_real_parse(given->value, unit, value, &error))
        ew__fail_at(sim, given->place, error.status, "%s: %s", given->key, error.message);
    else if (*value < figure->min || *value > most)
        ew__fail_at(sim, given->place, EW_ERR_LIMIT, "%s: %.80s is not from %s to %s", given->key,
                    given->value, ew_quantity_format(figure->min, unit).text,
                    ew_quantity_format(most, unit).text);
    else if (whole && *value != floor(*value))
        ew__fail_at(sim, given->place, EW_ERR_FORMAT, "%s: %.80s is not a whole number", given->key,
                    given->value);
    return !ew_sim_status(sim);
}

const char *ew__figure_in(const ew_chip *chip, const char *key)
{
    size_t length = strlen(chip->name);

    return !strncasecmp(key, chip->name, length) && key[length] == '.' ? key + length + 1 : NULL;
}

static ew__figure_state *need_figure(ew_chip *chip, const char *name, const char *place)
{
    ew_nearest nearest = {.typed = name};
    char what[EW_ERROR_SIZE];

    for (size_t i = 0; i < chip->type->figure_count; i++) {
        if (!strcasecmp(chip->type->figures[i].name, name))
            return &chip->figures[i];
        ew_nearest_offer(&nearest, chip->type->figures[i].name);
    }
    if (chip->type->variants.name)
        ew_nearest_offer(&nearest, chip->type->variants.name);
    snprintf(what, sizeof what, "%s figure", chip->name);
    ew__fail_unknown(ew_chip_sim(chip), place, what, &nearest);
    return NULL;
}

static bool names_variant(const ew_chip *chip, const char *name)
{
    return name && chip->type->variants.name && !strcasecmp(name, chip->type->variants.name);
}

/* The chip's own setting wins over the board's. */
static void choose_variant(ew_chip *chip, const ew_assignment *settings, size_t count)
{
    const char *choices = chip->type->variants.choices;
    const ew_assignment *own = NULL, *shared = NULL;

    for (size_t i = 0; i < count; i++) {
        own = names_variant(chip, ew__figure_in(chip, settings[i].key)) ? &settings[i] : own;
        shared = names_variant(chip, settings[i].key) ? &settings[i] : shared;
    }

    const ew_assignment *given = own ? own : shared;
    int index = given ? ew__find_choice(choices, given->value) : 0;

    if (index < 0)
        ew__fail_at(ew_chip_sim(chip), given->place, EW_ERR_NAME,
                    "%s cannot be '%.80s'; %s takes %s", given->key, given->value, chip->name,
                    choices ? choices : "nothing");
    else if (index >= EW_MOST_VARIANTS)
        ew_sim_fail(ew_chip_sim(chip), EW_ERR_LIMIT, "%s is past the limit of %d variants",
                    chip->name, EW_MOST_VARIANTS);
    else
        chip->variant = (size_t)index;
}

void ew__set_figures(ew_chip *chip, const ew_assignment *settings, size_t count)
{
    const ew_figure *table = chip->type->figures;

    choose_variant(chip, settings, count);
    for (size_t i = 0; i < chip->type->figure_count; i++)
        memcpy(chip->figures[i].value, table[i].value, sizeof table[i].value);
    for (size_t i = count; i-- > 0;) {
        const char *name = ew__figure_in(chip, settings[i].key);
        bool is_figure = name && !names_variant(chip, name);
        ew__figure_state *figure = is_figure ? need_figure(chip, name, settings[i].place) : NULL;
        double value = 0;

        if (!figure || figure->set_by_user)
            continue;

        const ew_figure *row = &table[figure - chip->figures];
        if (row->unit && strcmp(row->unit, EW_TEXT) == 0)
            *figure = (ew__figure_state){.set_by_user = true,
                                         .text = ew_strdup(ew_chip_sim(chip), settings[i].value)};
        else if (ew__read_number(ew_chip_sim(chip), &settings[i], row, &value))
            *figure = (ew__figure_state){EW_ALL(value), .set_by_user = true};
    }
}

ew_status ew_chip_set_figure(ew_chip *chip, const char *name, double value)
{
    ew__figure_state *figure = chip ? need_figure(chip, name, NULL) : NULL;

    if (figure && !figure->set_by_user)
        *figure = (ew__figure_state){EW_ALL(value), .set_by_user = false};
    return ew_sim_status(ew_chip_sim(chip));
}

const char *ew_chip_text(const ew_chip *chip, size_t figure)
{
    return chip && figure < chip->type->figure_count ? chip->figures[figure].text : NULL;
}

size_t ew_chip_variant(const ew_chip *chip)
{
    return chip ? chip->variant : 0;
}

static double value_in(const ew_chip *chip, size_t figure, size_t variant)
{
    if (!chip || !ew__has_row(chip, "figure", figure, chip->type->figure_count))
        return 0;
    return chip->figures[figure].value[variant];
}

static uint64_t as_count(double value)
{
    return (uint64_t)llround(fmax(value, 0));
}

double ew_chip_value(const ew_chip *chip, size_t figure)
{
    return value_in(chip, figure, ew_chip_variant(chip));
}

uint64_t ew_chip_count(const ew_chip *chip, size_t figure)
{
    return as_count(ew_chip_value(chip, figure));
}

ew_time ew_chip_duration(const ew_chip *chip, size_t figure)
{
    return ew_time_from_seconds(ew_chip_value(chip, figure));
}

double ew_chip_figure(const ew_chip *chip, size_t figure, ew_standard standard)
{
    return value_in(chip, figure, standard == EW_PAL);
}

uint64_t ew_chip_int(const ew_chip *chip, size_t figure, ew_standard standard)
{
    return as_count(ew_chip_figure(chip, figure, standard));
}

ew_time ew_chip_time(const ew_chip *chip, size_t figure, ew_standard standard)
{
    return ew_time_from_seconds(ew_chip_figure(chip, figure, standard));
}

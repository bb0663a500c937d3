/* KEY=VALUE: a board's settings, checked against its table. */
#include "models/chip/internal.h"

#include <edgewise/file.h>
#include <edgewise/number.h>
#include <edgewise/sim.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

ew_status ew__fail_at(ew_sim *sim, const char *place, ew_status status, const char *format, ...)
{
    ew_error error;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&error, status, format, arguments);
    va_end(arguments);
    return ew_sim_fail(sim, status, "%s%s%s", place ? place : "", place ? ": " : "", error.message);
}

ew_status ew__explain_unknown(ew_error *error, const char *what, const ew_nearest *nearest)
{
    if (!nearest->best)
        return ew_error_set(error, EW_ERR_NAME, "unknown %s '%.80s'; there is none to choose from",
                            what, nearest->typed);

    bool close = 2 * nearest->distance <= strlen(nearest->best);

    return ew_error_set(error, EW_ERR_NAME, "unknown %s '%.80s'; %s '%.80s'%s", what,
                        nearest->typed, close ? "did you mean" : "the nearest is", nearest->best,
                        close ? "?" : "");
}

ew_status ew__fail_unknown(ew_sim *sim, const char *place, const char *what,
                           const ew_nearest *nearest)
{
    ew_error error;

    ew__explain_unknown(&error, what, nearest);
    return ew__fail_at(sim, place, error.status, "%s", error.message);
}

/* Finds a choice and gives its spelling. */
static int match_choice(const char *choices, const char *text, const char **spelling)
{
    for (int index = 0; choices; index++) {
        size_t length = strcspn(choices, "|");

        if (length == strlen(text) && !strncasecmp(choices, text, length)) {
            *spelling = choices;
            return index;
        }
        choices = choices[length] ? choices + length + 1 : NULL;
    }
    return -1;
}

int ew__find_choice(const char *choices, const char *text)
{
    const char *spelling = NULL;

    return match_choice(choices, text, &spelling);
}

const ew_setting *ew__setting_at(const ew_board_type *type, size_t index)
{
    if (type->television && index == 0)
        return ew__raster_setting(type);
    index -= type->television;
    return index < type->setting_count ? &type->settings[index] : NULL;
}

/* One past the last if there is no such setting. */
static size_t setting_index(const ew_board_type *type, const char *name)
{
    size_t index = 0;

    while (ew__setting_at(type, index) && strcasecmp(ew__setting_at(type, index)->name, name) != 0)
        index++;
    return index;
}

const ew_setting *ew__setting_find(const ew_board_type *type, const char *name)
{
    return ew__setting_at(type, setting_index(type, name));
}

static const char *checked_value(ew_board *board, const ew_setting *setting,
                                 const ew_assignment *given)
{
    const char *spelling = NULL;
    double number = 0;

    if (match_choice(setting->choices, given->value, &spelling) >= 0)
        return ew_format(board->sim, "%.*s", (int)strlen(given->value), spelling);
    if (setting->kind == EW_SETTING_CHOICE)
        ew__fail_at(board->sim, given->place, EW_ERR_NAME, "%s cannot be '%.80s'; %s takes %s",
                    setting->name, given->value, board->type->name,
                    setting->choices ? setting->choices : "nothing");
    else if (setting->kind == EW_SETTING_NUMBER)
        ew__read_number(
            board->sim, given,
            &(ew_figure){.unit = setting->unit, .min = setting->min, .max = setting->max}, &number);
    return ew_strdup(board->sim, given->value);
}

void ew__read_settings(ew_board *board)
{
    const ew_board_type *type = board->type;
    const ew_setting *setting = NULL;

    board->values = (const char **)ew_alloc(board->sim, (type->setting_count + 1) * sizeof(char *));
    if (!board->values)
        return;
    for (size_t i = board->options.setting_count; i-- > 0;) {
        const ew_assignment *given = &board->options.settings[i];
        size_t index = setting_index(type, given->key);

        setting = ew__setting_at(type, index);
        if (setting && !board->values[index])
            board->values[index] = checked_value(board, setting, given);
    }
    for (size_t i = 0; (setting = ew__setting_at(type, i)); i++)
        if (!board->values[i])
            board->values[i] = setting->value ? setting->value : "";
}

static void refuse_setting(ew_board *board, const ew_assignment *given)
{
    ew_nearest nearest = {.typed = given->key};

    for (size_t i = 0; ew__setting_at(board->type, i); i++)
        ew_nearest_offer(&nearest, ew__setting_at(board->type, i)->name);
    for (size_t i = 0; i < board->chip_count; i++) {
        const ew_chip *chip = board->chips[i].chip;

        for (size_t k = 0; k < chip->type->figure_count; k++) {
            char *key = ew_format(board->sim, "%s.%s", chip->name, chip->type->figures[k].name);

            if (key)
                ew_nearest_offer(&nearest, key);
        }
    }
    ew__fail_unknown(board->sim, given->place, "setting", &nearest);
}

void ew__refuse_unknown_settings(ew_board *board)
{
    for (size_t i = 0; i < board->options.setting_count && !ew_sim_status(board->sim); i++) {
        const ew_assignment *given = &board->options.settings[i];
        bool known = ew__setting_find(board->type, given->key);

        for (size_t k = 0; k < board->chip_count; k++)
            known = known || ew__figure_in(board->chips[k].chip, given->key);
        if (!known)
            refuse_setting(board, given);
    }
}

const char *ew_board_setting(const ew_board *board, const char *name)
{
    if (!board)
        return "";

    size_t index = setting_index(board->type, name);

    if (ew__setting_at(board->type, index))
        return board->values[index];
    ew_sim_fail(board->sim, EW_ERR_NAME, "board %s has no setting '%s'", board->type->name, name);
    return "";
}

int ew_board_choice(const ew_board *board, const char *name)
{
    const char *value = ew_board_setting(board, name);
    const ew_setting *setting = board ? ew__setting_find(board->type, name) : NULL;

    return setting ? ew__find_choice(setting->choices, value) : -1;
}

double ew_board_number(const ew_board *board, const char *name)
{
    const char *text = ew_board_setting(board, name);
    const ew_setting *setting = board ? ew__setting_find(board->type, name) : NULL;
    double value = 0;
    ew_error error;

    if (setting && *text && ew_real_parse(text, setting->unit ? setting->unit : "", &value, &error))
        ew__fail_at(board->sim, name, error.status, "%s", error.message);
    return value;
}

typedef struct own_output {
    ew_sim *sim;
    ew_output *file;
} own_output;

static void commit_output(void *data)
{
    const own_output *output = data;
    ew_error error;

    if (!ew_sim_status(output->sim) && ew_output_commit(&output->file, 1, &error))
        ew_sim_fail(output->sim, error.status, "%s", error.message);
}

static void free_output(void *data)
{
    ew_output_free(data);
}

FILE *ew_board_output(ew_board *board, const char *name)
{
    const char *path = ew_board_setting(board, name);
    ew_error error;

    if (!board || !*path)
        return NULL;
    if (board->options.open_output)
        return board->options.open_output(board->options.data, path);

    own_output *output = ew_alloc(board->sim, sizeof *output);

    if (!output)
        return NULL;
    *output = (own_output){board->sim, ew_output_open(path, &error)};
    if (!output->file) {
        ew_sim_fail(board->sim, error.status, "%s", error.message);
        return NULL;
    }
    if (ew_on_free(board->sim, free_output, output->file) ||
        ew_on_finish_last(board->sim, commit_output, output))
        return NULL;
    return ew_output_stream(output->file);
}

ew_standard ew_board_standard(const ew_board *board)
{
    return board ? board->standard : EW_NTSC;
}

/* The rule sets in C and the chips' monitors that --rules names, on the signals of a run. */
#include "models/chip/internal.h"
#include "testbenches/runner/capture/inspection.h"
#include "testbenches/runner/scenario/bench.h"

#include <edgewise/models.h>
#include <string.h>
#include <strings.h>

bool ew__is_monitor_setting(const ew__run *run, const char *key)
{
    const ew__texts *rules = &run->options->rules;

    for (size_t i = 0; i < rules->count; i++) {
        size_t length = strlen(rules->items[i]);

        if (ew_chip_type_find(rules->items[i]) &&
            (!strcasecmp(key, "standard") ||
             (!strncasecmp(key, rules->items[i], length) && key[length] == '.')))
            return true;
    }
    return false;
}

static ew_standard standard_for(const ew__run *run, const ew_chip_type *type)
{
    ew_standard standard = ew_board_standard(run->board);

    if (type == ew_tv_rules(EW_PAL) || type == ew_tv_progressive_rules(EW_PAL))
        return EW_PAL;
    if (type == ew_tv_rules(EW_NTSC) || type == ew_tv_progressive_rules(EW_NTSC))
        return EW_NTSC;
    ew__given_standard(run->sim, &run->options->settings, &standard);
    return standard;
}

static void start_monitor(ew__run *run, const ew_chip_type *type)
{
    const ew__assignments *settings = &run->options->settings;
    ew_signal **pins = (ew_signal **)ew_alloc(run->sim, type->pin_count * sizeof(ew_signal *));
    const char *names = NULL;
    bool has_any = false;

    for (size_t i = 0; pins && i < type->pin_count; i++) {
        const ew_pin *pin = &type->pins[i];

        if (pin->flags & EW_PIN_NO_SIGNAL)
            continue;
        pins[i] = ew__find_signal(run->sim, pin->name);
        if (!pins[i])
            pins[i] = ew__find_signal(run->sim, pin->net);
        has_any |= pins[i] != NULL;
        names = ew__join(run->sim, names, pin->name);
    }
    if (!has_any)
        ew_sim_fail(run->sim, EW_ERR_NAME, "--rules: no signal is named after a pin of %s (%s)",
                    type->name, names ? names : "");
    else
        ew_chip_new(ew_top(run->sim), type, pins,
                    &(ew_chip_options){.role = EW_MONITOR_ONLY,
                                       .standard = standard_for(run, type),
                                       .settings = settings->items,
                                       .setting_count = settings->count});
}

static bool is_on_board(const ew__run *run, const ew_chip_type *type)
{
    for (size_t i = 0; i < run->board->chip_count; i++)
        if (run->board->chips[i].chip->type == type)
            return true;
    return false;
}

void ew__start_monitors(ew__run *run)
{
    const ew__texts *rules = &run->options->rules;

    for (size_t i = 0; i < rules->count && ew__run_is_good(run); i++) {
        const ew_chip_type *type = ew_chip_type_find(rules->items[i]);

        if (type && !is_on_board(run, type))
            start_monitor(run, type);
    }
}

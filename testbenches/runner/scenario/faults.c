/* The faults that a run puts on its board: those of `faults:`, then those of --fault. */
#include "models/chip/internal.h"
#include "testbenches/runner/scenario/bench.h"

#include <edgewise/number.h>
#include <string.h>

static void read_hold(const ew__node *node, ew_fault *fault)
{
    const ew__node *level = ew__node_need(node, "level");

    fault->volts = ew__is_volts(level);
    if (fault->volts)
        ew__node_real(level, "V", &fault->voltage);
    else
        ew__node_level(level, &fault->level);
}

static void read_fault(const ew__run *run, const ew__node *node, ew_fault *fault)
{
    static const char *const any[] = {"hold", "delay", "swap", "level", "by", "at", "for", NULL};
    static const char *const keys[][5] = {[EW_FAULT_HOLD] = {"hold", "level", "at", "for"},
                                          [EW_FAULT_DELAY] = {"delay", "by", "at", "for"},
                                          [EW_FAULT_SWAP] = {"swap", "at", "for"}};
    const ew__node *nets = NULL;

    for (size_t kind = 0; kind < EW_COUNT(keys) && !nets; kind++) {
        nets = ew__node_get(node, keys[kind][0]);
        fault->kind = (ew_fault_kind)kind;
    }
    if (!ew__node_map(node, nets ? keys[fault->kind] : any))
        return;
    if (!nets) {
        ew__node_fail(node, "a fault needs 'hold: NET', 'delay: NET' or 'swap: [NET, NET]'");
        return;
    }
    fault->place = ew__node_place(nets);
    if (fault->kind != EW_FAULT_SWAP)
        ew__node_text(nets, &fault->net);
    else if (ew__node_length(nets) != 2)
        ew__node_fail(nets, "a swap takes a list of two nets");
    else if (ew__node_text(nets->items[0], &fault->net))
        ew__node_text(nets->items[1], &fault->other);
    if (fault->kind == EW_FAULT_HOLD)
        read_hold(node, fault);
    if (fault->kind == EW_FAULT_DELAY)
        ew__read_span(run, ew__node_need(node, "by"), &fault->delay);
    ew__read_moment(run, ew__node_get(node, "at"), &fault->from);
    ew__read_span(run, ew__node_get(node, "for"), &fault->duration);
}

static ew_status parse_level(const char *text, ew_fault *fault, ew_error *error)
{
    int level = ew__find_choice("0|1|z|x", text);

    fault->volts = level < 0;
    if (fault->volts && (!strpbrk(text, "Vv") || ew_real_parse(text, "V", &fault->voltage, NULL)))
        return ew_error_set(error, EW_ERR_ARGUMENT, "a level is 0, 1, z, x or volts, as in 3.3V");
    fault->level = fault->volts ? EW_0 : (ew_logic)level;
    return EW_OK;
}

/* NET=LEVEL or NET+DELAY, and then @TIME unless it is there from the start. `text` is cut up. */
static ew_status parse_fault(const ew__run *run, char *text, ew_fault *fault, ew_error *error)
{
    const ew_time_unit *units = run->tv ? run->tv->units : NULL;
    char *at = strrchr(text, '@');

    if (at) {
        *at = '\0';
        if (ew_time_parse(at + 1, units, &fault->from.after, error))
            return error->status;
    }

    char *sign = strchr(text, '=') ? strrchr(text, '=') : strrchr(text, '+');

    if (!sign || sign == text)
        return ew_error_set(error, EW_ERR_ARGUMENT, "write NET=LEVEL or NET+DELAY, as in HD=0@5ms");
    fault->kind = *sign == '=' ? EW_FAULT_HOLD : EW_FAULT_DELAY;
    fault->net = text;
    *sign = '\0';
    if (fault->kind == EW_FAULT_HOLD)
        return parse_level(sign + 1, fault, error);
    if (ew_time_parse(sign + 1, units, &fault->delay, error))
        return error->status;
    return fault->delay ? EW_OK
                        : ew_error_set(error, EW_ERR_ARGUMENT, "a delay must be longer than zero");
}

static void read_option(const ew__run *run, const char *given, ew_fault *fault)
{
    char *text = ew_strdup(run->sim, given);
    ew_error error;

    fault->place = ew_format(run->sim, "--fault %.80s", given);
    if (text && parse_fault(run, text, fault, &error))
        ew__fail_at(run->sim, fault->place, error.status, "%s", error.message);
}

void ew__read_faults(ew__run *run)
{
    const ew__node *list = ew__node_get(run->scenario, "faults");
    const ew__texts *given = &run->options->faults;
    size_t listed = ew__node_length(list);

    if (listed > EW__MOST_FAULTS)
        ew__node_fail(list, "past the limit of %d faults", EW__MOST_FAULTS);
    if (listed + given->count && ew__run_is_good(run))
        run->faults = ew_alloc(run->sim, (listed + given->count) * sizeof *run->faults);
    for (size_t i = 0; run->faults && i < listed; i++)
        read_fault(run, ew__node_item(list, i), &run->faults[run->fault_count++]);
    for (size_t i = 0; run->faults && i < given->count; i++)
        read_option(run, given->items[i], &run->faults[run->fault_count++]);
}

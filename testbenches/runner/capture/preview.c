/* A look at the start of a capture before it is judged, for the levels of each pin that is in volts
 * and for the settings that a rule set infers from its pins. */
#include "models/chip/internal.h"
#include "models/rules/infer/infer.h"
#include "testbenches/runner/capture/rule_sets.h"

#include <edgewise/measure.h>
#include <string.h>

enum { ENOUGH_EDGES = 8192 /* for each set */ };

typedef struct preview {
    ew__rule_set *set;
    ew__inference *infer; /* or NULL */
    ew__trace *traces;    /* by pin */
    size_t edge_count;
    ew_time end; /* of what it has seen */
} preview;

/* One for each probe. */
typedef struct tap {
    preview *owner;
    ew__trace *trace;
    ew__wire *wire;
} tap;

typedef struct previews {
    ew__inspection *inspection;
    tap *taps;
    size_t tap_count, tap_capacity;
    size_t hungry; /* how many sets want more edges */
} previews;

/* Clues. */

static const char *given(const ew__clues *clues, const char *key)
{
    const ew__rule_set *set = clues->data;

    for (size_t i = set->settings.count; i-- > 0;)
        if (!strcmp(set->settings.items[i].key, key))
            return set->settings.items[i].value;
    return NULL;
}

static const char *figure(const ew__clues *clues, const char *row, size_t column)
{
    const ew__rule_set *set = clues->data;
    const ew__node *tables = ew__node_get(ew__document_root(set->document), "variants");
    const ew__node *cell = ew__node_item(ew__node_get(ew__node_item(tables, 0), row), column);

    return cell ? cell->text : NULL;
}

static void assume(const ew__clues *clues, const char *key, const char *value)
{
    ew__rule_set *set = clues->data;

    if (value && !given(clues, key))
        ew__assignments_add(set->sim, &set->settings, (ew_assignment){key, value, "the capture"});
}

static void conclude(const ew_capture *capture, const preview *seen)
{
    ew__rule_set *set = seen->set;
    ew__clues clues = {.sim = set->sim,
                       .name = set->name ? set->name : "",
                       .traces = seen->traces,
                       .trace_count = set->type.pin_count,
                       .start = capture->info.start,
                       .end = seen->edge_count < ENOUGH_EDGES ? capture->info.end : seen->end,
                       .sample_period = ew_log_get_instrument(set->sim).sample_period,
                       .given = given,
                       .figure = figure,
                       .assume = assume,
                       .data = set};
    const char *remark = seen->infer ? seen->infer(&clues) : NULL;

    if (remark)
        ew_log_remark(set->sim, "%s", remark);
    for (size_t i = 0; i < set->type.pin_count; i++)
        ew_free(set->sim, seen->traces[i].edges);
}

static ew__inference *read_inference(const ew__rule_set *set)
{
    static const char *const names[] = {"i2c", "spi", "uart", "ws2812b", "tcd1304", NULL};
    static ew__inference *const inferences[] = {ew__infer_i2c, ew__infer_spi, ew__infer_uart,
                                                ew__infer_ws2812b, ew__infer_tcd1304};
    int index = 0;

    return ew__node_choice(ew__node_get(ew__document_root(set->document), "infer"), names, &index)
               ? inferences[index]
               : NULL;
}

/* Reading. */

/* A source that cannot be a bit is passed over. It is refused later if that matters. */
static void add_tap(previews *all, tap added)
{
    ew_capture *capture = all->inspection->capture;
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;
    ew_error error;

    if (!added.wire->source ||
        ew__capture_find_nested(capture, added.wire->source, EW_BIT, probes, &count, NULL) ||
        !(added.owner->infer ||
          ew_capture_variable_at(capture, probes[0].variable)->kind == EW_VARIABLE_REAL))
        return;
    if (!all->tap_count)
        ew__inspection_accept(all->inspection, ew__capture_keep(capture, &error), &error);
    if (ew__inspection_ok(all->inspection) &&
        ew__inspection_accept(all->inspection, ew_capture_add_probe(capture, probes, &error),
                              &error) &&
        ew_reserve(all->inspection->sim, (void *)&all->taps, &all->tap_capacity, all->tap_count + 1,
                   sizeof added))
        all->taps[all->tap_count++] = added;
}

static void take(previews *all, const ew_probe_change *change)
{
    preview *owner = all->taps[change->probe].owner;
    ew__trace *trace = all->taps[change->probe].trace;
    ew_pin_pull pull = owner->set->type.pins[trace - owner->traces].pull;
    ew_logic level = change->value.level == EW_Z ? ew__pull_level(pull) : change->value.level;
    bool high = level == EW_1;

    if (level > EW_1 || owner->edge_count == ENOUGH_EDGES)
        return;
    if (!trace->is_known)
        trace->starts_high = high;
    trace->is_known = true;
    if (high == ew__high_after(trace, trace->count) ||
        !ew_reserve(owner->set->sim, (void *)&trace->edges, &trace->capacity, trace->count + 1,
                    sizeof(ew_time)))
        return;
    trace->edges[trace->count++] = owner->end = change->time;
    all->hungry -= ++owner->edge_count == ENOUGH_EDGES;
}

static void read_start(previews *all)
{
    ew__inspection *inspection = all->inspection;
    const ew_probe_change *changes = NULL;
    size_t count = 1;
    ew_error error;

    while (count && all->hungry && ew__inspection_ok(inspection) &&
           ew__inspection_accept(
               inspection, ew_capture_read(inspection->capture, &changes, &count, &error), &error))
        for (size_t i = 0; i < count; i++)
            take(all, &changes[i]);
    for (size_t i = 0; i < all->tap_count && ew__inspection_ok(inspection); i++) {
        const ew__slicer *slicer = inspection->capture->readings[i].slicer;

        if (slicer && !slicer->levels.idle && inspection->capture->sampled) {
            all->taps[i].wire->low = slicer->levels.low;
            all->taps[i].wire->high = slicer->levels.high;
        }
    }
}

void ew__preview(ew__inspection *inspection, ew__rule_sets *sets)
{
    previews all = {.inspection = inspection};
    ew_error error;

    for (ew__rule_set *set = sets->first; set; set = set->next) {
        preview *added = ew_alloc(set->sim, sizeof *added);
        ew__trace *traces = ew_alloc(set->sim, (set->type.pin_count + 1) * sizeof *traces);
        size_t earlier = all.tap_count;

        if (!added || !traces)
            return;
        *added = (preview){.set = set, .infer = read_inference(set), .traces = traces};
        for (size_t i = 0; i < set->type.pin_count && ew__rule_set_is_good(set); i++) {
            traces[i].pin = set->type.pins[i].name;
            add_tap(&all, (tap){added, &traces[i], &((ew__wiring *)set->data)->wires[i]});
        }
        all.hungry += all.tap_count > earlier;
    }
    if (!all.tap_count)
        return;
    read_start(&all);
    for (size_t i = 0; i < all.tap_count && ew__inspection_ok(inspection); i++)
        if (!i || all.taps[i].owner != all.taps[i - 1].owner)
            conclude(inspection->capture, all.taps[i].owner);
    if (ew__inspection_ok(inspection))
        ew__inspection_accept(inspection, ew__capture_restart(inspection->capture, &error), &error);
}

/* Reads a scenario's `drive:` into actions for the player. */
#include "models/chip/internal.h"
#include "testbenches/runner/scenario/bench.h"
#include "testbenches/runner/scenario/player.h"
#include "testbenches/runner/scenario/transfers.h"

#include <string.h>
#include <strings.h>

/* Kept so that the report can tell of an entry whose time never came. */
typedef struct entry {
    ew__action action;
    const ew__node *node;
    struct entry *next;
} entry;

typedef struct reader {
    ew__run *run;
    entry *first, **last;
} reader;

static bool names(const ew__node *node, const char *input)
{
    return node && !strcasecmp(node->text, input);
}

/* A bare number that is neither 0 nor 1. */
static bool is_past_logic(const ew__node *node)
{
    const char *text = node ? node->text : "";

    return *text && !text[strspn(text, "+-.0123456789")] && ew__find_choice("0|1", text) < 0;
}

static bool gives_volts(const ew__node *node)
{
    return ew__is_volts(node) || is_past_logic(node);
}

ew_input_use ew__scenario_use(const ew__run *run, const char *input)
{
    const ew__node *drive = ew__node_get(run->scenario, "drive");
    bool driven = false;

    for (size_t i = 0; drive && drive->kind == EW__MAP && i < drive->count; i++) {
        bool own = names(drive->keys[i], input);

        driven |= own;
        for (size_t k = 0; k < ew__node_length(drive->items[i]); k++) {
            const ew__node *item = ew__node_item(drive->items[i], k);

            if (own && (gives_volts(item) || gives_volts(ew__node_get(item, "level"))))
                return EW_DRIVEN_WITH_VOLTS;
            if (ew__node_get(item, "word") || ew__transfer_keys(item))
                driven |= names(ew__node_get(item, "clock"), input) ||
                          names(ew__node_get(item, "latch"), input) ||
                          names(ew__node_get(item, "select"), input);
        }
    }
    return driven ? EW_DRIVEN : EW_NOT_DRIVEN;
}

/* NULL after an error, or if the stimulus has taken the input. */
static ew__input *find_input(ew__run *run, const ew__node *name)
{
    const char *text = NULL;
    ew_error error;

    if (!ew__node_text(name, &text))
        return NULL;

    ew__input *input = ew__need_input(run, text, &error);

    if (!input) {
        ew__node_blame(name, &error);
        return NULL;
    }
    if (input->replayed) {
        ew__run_note(run, ew_format(run->sim, "%s: the stimulus drives %s in the scenario's place.",
                                    ew__node_place(name), input->name));
        return NULL;
    }
    if (!input->driver && (input->driver = ew_alloc(run->sim, sizeof *input->driver))) {
        ew__driver *driver = input->driver;

        driver->signal = input->signal;
        driver->clock_delay = input->net ? input->net->clock_delay : 0;
        if (ew_signal_get_kind(input->signal) == EW_REAL)
            driver->rest.volts = ew_read_real(input->signal);
        else
            driver->rest = (ew__value){.level = ew_read(input->signal),
                                       .clock = input->net ? input->net->clock : (ew_frequency){0}};
    }
    return input->driver ? input : NULL;
}

static void read_value(const ew__input *input, const ew__node *node, ew__value *value)
{
    bool real = ew_signal_get_kind(input->signal) == EW_REAL;
    double high = input->net && input->net->volts ? input->net->high : EW__HIGH_VOLTS;
    bool logic = !real || (input->net && high != 0);

    if (!ew__node_text(node, &(const char *){NULL}))
        return;
    *value = (ew__value){0};
    if (!real && ew__is_frequency(node))
        ew__read_clock(node, &value->clock);
    else if (!logic || (real && (ew__is_volts(node) || (input->net->volts && is_past_logic(node)))))
        ew__node_real(node, "V", &value->volts);
    else if (ew__node_level(node, &value->level) && real && value->level > EW_1)
        ew__node_fail(node, "%s is given volts elsewhere, so it cannot be z or x", input->name);
    else
        value->volts = value->level == EW_1 ? high : 0;
}

static void read_companion(ew__run *run, const ew__node *name, const ew__node *edge, ew__hold *hold,
                           ew_logic *level)
{
    static const char *const edges[] = {"fall", "rise", NULL};
    const ew__input *input = find_input(run, name);
    int rises = 0;

    hold->driver = input ? input->driver : NULL;
    if (ew__node_choice(edge, edges, &rises))
        *level = ew_level(rises);
}

static void read_word(ew__run *run, const ew__node *node, ew__action *action)
{
    static const char *const orders[] = {"lsb", "msb", NULL};
    ew__word *word = &action->word;
    uint64_t bits = 8;
    int order = 0;

    *word = (ew__word){.period = 2 * EW_US, .clock_level = EW_1, .latch_level = EW_0};
    ew__node_uint(ew__node_get(node, "bits"), 1, 64, &bits);
    ew__node_uint(ew__node_get(node, "word"), 0, UINT64_MAX >> (64 - bits), &word->value);
    ew__node_choice(ew__node_get(node, "first"), orders, &order);
    if (ew__read_span(run, ew__node_get(node, "period"), &word->period) && word->period < 2)
        ew__node_fail(node, "a word's period must be 2 fs or more");
    word->bits = (unsigned)bits;
    word->msb_first = order;
    read_companion(run, ew__node_get(node, "clock"), ew__node_get(node, "clock-edge"), &word->clock,
                   &word->clock_level);
    read_companion(run, ew__node_get(node, "latch"), ew__node_get(node, "latch-edge"), &word->latch,
                   &word->latch_level);
    if (word->clock.driver == action->hold.driver || word->latch.driver == action->hold.driver ||
        (word->clock.driver && word->clock.driver == word->latch.driver))
        ew__node_fail(node, "a word's data, clock and latch must be different pins");
}

/* A whole number of lines is counted on the board, so that the repeats keep their place in the
 * line whatever its clock does. */
static void read_repeats(const ew__run *run, const ew__node *node, ew__action *action)
{
    const ew__node *every = ew__node_get(node, "every");
    const ew__node *count = ew__node_get(node, "count");
    ew_time length = action->word.bits ? ew__word_length(&action->word) : action->duration;

    action->count = every ? UINT64_MAX : 1;
    ew__node_uint(count, 1, UINT64_MAX, &action->count);
    if (count && !every)
        ew__node_fail(count, "'count' needs 'every', the time from one start to the next");
    if (!ew__read_span(run, every, &action->every))
        return;
    if (action->every <= length)
        ew__node_fail(every, "'every' must be longer than the %s that is repeated",
                      ew_time_format(length).text);
    if (action->at.frame && action->every < EW_NEVER - 1) {
        uint64_t lines = ew_cycles_in(run->tv->line_rate, action->every + 1);

        if (ew_cycles(run->tv->line_rate, lines) + 1 >= action->every)
            action->every_lines = lines;
    }
}

static void read_entry(reader *state, const ew__input *input, const ew__node *node)
{
    static const char *const pulse_keys[] = {"at", "level", "for", "every", "count", "word", NULL};
    static const char *const word_keys[] = {"at",         "word",  "bits",       "first",
                                            "period",     "clock", "clock-edge", "latch",
                                            "latch-edge", "every", "count",      NULL};
    ew__run *run = state->run;
    bool is_word = ew__node_get(node, "word");
    const char *const *transfer_keys = ew__transfer_keys(node);
    const char *const *keys = is_word ? word_keys : pulse_keys;
    entry *item = ew__node_map(node, transfer_keys ? transfer_keys : keys)
                      ? ew__document_alloc(run->document, 1, sizeof *item)
                      : NULL;

    if (!item)
        return;

    ew__action *action = &item->action;

    *item = (entry){.action = {.board = run->board, .hold.driver = input->driver}, .node = node};
    ew__read_moment(run, ew__node_get(node, "at"), &action->at);
    if (transfer_keys)
        ew__read_transfer(run, node, input, find_input(run, ew__node_get(node, "clock")),
                          find_input(run, ew__node_get(node, "select")), action);
    else if (is_word)
        read_word(run, node, action);
    else
        read_value(input, ew__node_need(node, "level"), &action->hold.value);
    ew__read_span(run, ew__node_get(node, "for"), &action->duration);
    read_repeats(run, node, action);
    if (!is_word && !transfer_keys && !action->duration && action->count == 1 &&
        !action->at.frame && !action->at.after) {
        input->driver->rest = action->hold.value; /* a step at time 0 is no edge */
    } else if (ew__run_is_good(run)) {
        *state->last = item;
        state->last = &item->next;
        ew__action_start(action);
    }
}

static void read_pin(reader *state, const ew__node *drive, size_t index)
{
    const ew__node *entries = drive->items[index];
    const ew__input *input = find_input(state->run, drive->keys[index]);

    for (size_t i = 0; input && i < index; i++)
        if (ew__need_input(state->run, drive->keys[i]->text, NULL) == input)
            ew__node_fail(drive->keys[index], "repeated key: %s is driven in line %u too",
                          input->name, drive->keys[i]->line);
    if (entries->empty)
        ew__node_fail(drive->keys[index], "a level or a list of pulses is missing");
    for (size_t i = 0; input && i < ew__node_length(entries); i++) {
        const ew__node *item = ew__node_item(entries, i);

        if (item->kind != EW__SCALAR)
            read_entry(state, input, item);
        else if (i == 0)
            read_value(input, item, &input->driver->rest);
        else
            ew__node_fail(item, "only the first entry can be a bare level; give this one an 'at'");
    }
}

static void note_unplayed(void *data)
{
    const reader *state = data;
    const entry *first = NULL;
    size_t count = 0;

    for (const entry *item = state->first; item; item = item->next) {
        count += !item->action.started;
        first = first || item->action.started ? first : item;
    }
    if (first)
        ew__run_note(state->run,
                     ew_format(state->run->sim, "%s: the run ended before this entry%s was due.",
                               ew__node_place(first->node), count > 1 ? ", among others," : ""));
}

void ew__read_drive(ew__run *run)
{
    const ew__node *drive = ew__node_get(run->scenario, "drive");
    reader *state = ew__node_map(drive, NULL) ? ew_alloc(run->sim, sizeof *state) : NULL;

    if (!state)
        return;
    *state = (reader){.run = run, .last = &state->first};
    for (size_t i = 0; i < drive->count && ew__run_is_good(run); i++)
        read_pin(state, drive, i);
    for (size_t i = 0; i < run->input_count && ew__run_is_good(run); i++)
        if (run->inputs[i].driver)
            ew__driver_start(run->inputs[i].driver);
    ew_on_finish(run->sim, note_unplayed, state);
}

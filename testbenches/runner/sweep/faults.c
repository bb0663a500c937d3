/* Choosing the faults of `sweep --faults`, and telling what became of each. */
#include "testbenches/runner/sweep/faults.h"

#include "models/chip/internal.h"

#include <string.h>

/* Assumed: far more than any pixel-rate net tolerates, and well within a line. */
#define FAULT_DELAY (5 * EW_US)

/* Faults begin this far into the run, once the rules have seen the board at work. */
enum { ONSET_DIVISOR = 4, LONGEST_DELAY_DIVISOR = 20 };

/* As one word, for a command line: "33.367ms". */
static ew__phrase time_word(ew_time time)
{
    ew__phrase text = ew__phrase_format("%s", ew_time_format(time).text);
    char *space = strchr(text.text, ' ');

    if (!space)
        return text;
    return ew__phrase_format("%.*s%s", (int)(space - text.text), text.text,
                             strcmp(space + 1, "µs") ? space + 1 : "us");
}

static bool carries_volts(const ew__net *net)
{
    return ew_signal_get_kind(net->driver) == EW_REAL;
}

json_t *ew__list_faults(const ew__run *run, ew_error *error)
{
    static const char *const levels[][4] = {{"0", "1", "x"}, {"0V", "5V"}};
    const ew_board *board = run->board;

    if (!board->net_count) {
        ew_error_set(error, EW_ERR_ARGUMENT, "--faults breaks a board's nets, and there are none");
        return NULL;
    }
    if (run->end == EW_NEVER) {
        ew_error_set(error, EW_ERR_ARGUMENT, "--faults needs to know the run's length; add --for");
        return NULL;
    }

    ew_time longest = run->end / LONGEST_DELAY_DIVISOR + 1;
    ew__phrase delay = time_word(longest < FAULT_DELAY ? longest : FAULT_DELAY);
    json_t *list = json_pack("[s]", EW__NO_FAULT);
    bool whole = true;

    for (size_t i = 0; i < board->net_count; i++) {
        const char *name = board->nets[i]->info.name;

        for (const char *const *level = levels[carries_volts(board->nets[i])]; *level; level++)
            ew__json_append(list, ew__json_string(ew_format(run->sim, "%s=%s", name, *level)),
                            &whole);
        ew__json_append(list, ew__json_string(ew_format(run->sim, "%s+%s", name, delay.text)),
                        &whole);
    }

    json_t *faults = json_pack("{ss so}", "at", time_word(run->end / ONSET_DIVISOR).text, "list",
                               ew__json_if_whole(list, whole));
    if (!faults)
        ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    return faults;
}

static const ew_fault *fault_of(const ew__broken_net *broken)
{
    return &broken->run->faults[broken->run->fault_count - 1];
}

static bool is_at_level(ew_signal *signal, const ew_fault *fault)
{
    if (ew_signal_get_kind(signal) == EW_REAL)
        return fault->volts && ew_read_real(signal) == fault->voltage;
    return !fault->volts && ew_read(signal) == fault->level;
}

static void note_onset(void *data)
{
    ew__broken_net *broken = data;

    broken->edges_before = ew_edges(broken->net->driver, EW_CHANGE);
    broken->was_at_level = is_at_level(broken->net->driver, fault_of(broken)) &&
                           is_at_level(broken->net->signal, fault_of(broken));
}

void ew__follow_fault(ew__broken_net *broken, const ew__run *run, const char *fault)
{
    *broken = (ew__broken_net){.run = run, .fault = fault};
    if (!strcmp(fault, EW__NO_FAULT))
        return;
    broken->net = ew__net_find(run->board, fault_of(broken)->net);
    ew_board_call_at(run->board, fault_of(broken)->from, note_onset, broken);
    ew_log_stop_after(run->sim, 1);
}

static bool changed_nothing(const ew__broken_net *broken)
{
    return ew_edges(broken->net->driver, EW_CHANGE) == broken->edges_before &&
           (broken->was_at_level || fault_of(broken)->kind == EW_FAULT_DELAY);
}

/* A voltage is a setting only where a pin's operating range says so. */
static bool is_legal_level(const ew__net *net, const ew_fault *fault)
{
    const ew_ratings *rated = net->load ? net->load->ratings : NULL;

    if (!fault->volts)
        return fault->level <= EW_1;
    return rated && rated->min < rated->max && fault->voltage >= rated->min &&
           fault->voltage <= rated->max;
}

/* An input that the scenario leaves alone means nothing by its level, so neither level is wrong. */
static bool is_another_setting(const ew__broken_net *broken)
{
    const ew_fault *fault = fault_of(broken);
    const ew__run *run = broken->run;

    if (fault->kind != EW_FAULT_HOLD || !is_legal_level(broken->net, fault) ||
        ew_edges(broken->net->driver, EW_CHANGE))
        return false;
    for (const ew__input *input = run->inputs; input < run->inputs + run->input_count; input++)
        if (input->net == &broken->net->info)
            return !input->driver && !input->replayed;
    return false;
}

/* The earliest that fails the run, or NULL. */
static const json_t *first_catch(const json_t *violations)
{
    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *violation = json_array_get(violations, i);

        if (ew__violation_counts(violation) && ew__severity_fails(violation, true))
            return violation;
    }
    return NULL;
}

/* An escape is told as a violation, so that every format of report carries it. */
static json_t *describe_escape(const ew__broken_net *broken)
{
    const ew_fault *fault = fault_of(broken);
    const char *name = broken->net->info.name;
    const char *amount = broken->fault + strlen(name) + 1;
    ew__phrase what =
        ew__phrase_format("no rule caught %s %s %s", name,
                          fault->kind == EW_FAULT_HOLD ? "stuck at" : "delayed by", amount);

    return json_pack("[{ss ss sI s[o] so so}]", "rule", "fault.escaped", "severity", "error",
                     "time_ps", (json_int_t)(fault->from.after / EW_PS), "signals",
                     ew__json_string(name), "message", ew__json_string(what.text), "what",
                     ew__json_string(what.text));
}

bool ew__judge_fault(const ew__broken_net *broken, json_t *result)
{
    const json_t *caught = first_catch(json_object_get(result, "violations"));
    const char *fate = "escaped";
    bool whole = true;

    if (!broken->net) {
        ew__phrase error = ew__phrase_format(
            "%s is broken with no fault, so it would seem to catch every one; mend or waive it",
            ew__json_text(caught, "rule"));

        if (caught) {
            ew__json_put(result, "status", json_string("error"), &whole);
            ew__json_put(result, "error", ew__json_string(error.text), &whole);
        }
        return whole;
    }
    if (caught) {
        fate = "caught";
        ew__json_put(result, "caught_by", json_incref(json_object_get(caught, "rule")), &whole);
    } else if (changed_nothing(broken)) {
        fate = "harmless";
    } else if (is_another_setting(broken)) {
        fate = "setting";
    }

    bool escaped = !strcmp(fate, "escaped");

    ew__json_put(result, "fate", json_string(fate), &whole);
    ew__json_put(result, "status", json_string(escaped ? "fail" : "pass"), &whole);
    ew__json_put(result, "violations", escaped ? describe_escape(broken) : json_array(), &whole);
    ew__json_put(result, "measurements", json_object(), &whole);
    return whole;
}

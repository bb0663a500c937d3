/* Making a watch: its inputs, its rule and its process. */
#include "kernel/check/table/derive.h"

#include <stdio.h>

ew_transition ew_rise(ew_signal *signal)
{
    return (ew_transition){signal, EW_RISE};
}

ew_transition ew_fall(ew_signal *signal)
{
    return (ew_transition){signal, EW_FALL};
}

ew_transition ew_change(ew_signal *signal)
{
    return (ew_transition){signal, EW_CHANGE};
}

ew_transition ew_opposite(ew_transition transition)
{
    transition = ew__plain_edge(transition);
    if (transition.edge == EW_CHANGE)
        return transition;
    return transition.edge == EW_RISE ? ew_fall(transition.signal) : ew_rise(transition.signal);
}

void *ew__watch_new(ew_module *module, const ew__kind *kind, const char *name, size_t size)
{
    ew__watch *watch = module ? ew_alloc(ew_module_sim(module), size) : NULL;

    if (!watch)
        return NULL;
    watch->kind = *kind;
    watch->module = module;
    watch->sim = ew_module_sim(module);
    watch->name = name;
    watch->when = watch->unless = -1;
    watch->stride = 1;
    watch->state.alarm = EW_NEVER;
    watch->state.count_alarm = UINT64_MAX;
    return watch;
}

void ew__watch_refuse(ew__watch *watch, const char *need)
{
    if (watch->input_count)
        ew_sim_fail(watch->sim, EW_ERR_ARGUMENT, "the %s check of %s needs %s", watch->name,
                    ew__words_for(ew_change(watch->inputs[0].signal)).name, need);
    else
        ew_sim_fail(watch->sim, EW_ERR_ARGUMENT, "the %s check needs %s", watch->name, need);
}

void *ew__watch_copy(ew__watch *watch, const void *items, size_t count, size_t item_size)
{
    void *copy = NULL;
    size_t capacity = 0;

    if (!items || !count || !ew_reserve(watch->sim, (void *)&copy, &capacity, count, item_size))
        return NULL;
    return memcpy(copy, items, count * item_size);
}

/* The signal's index among the inputs, or -1. */
static int add_input(ew__watch *watch, ew_signal *signal)
{
    if (!ew__require(watch, signal && ew_signal_sim(signal) == watch->sim,
                     "signals of its own simulation"))
        return -1;
    for (size_t i = 0; i < watch->input_count; i++)
        if (watch->inputs[i].signal == signal)
            return (int)i;
    if (!ew__require(watch, watch->input_count < EW__INPUTS, "fewer signals") ||
        !ew_reserve(watch->sim, (void *)&watch->inputs, &watch->input_capacity,
                    watch->input_count + 1, sizeof *watch->inputs))
        return -1;

    ew__input *input = &watch->inputs[watch->input_count];
    input->signal = signal;
    input->kind = ew_signal_get_kind(signal);
    if (input->kind == EW_VECTOR)
        input->text = ew_alloc(watch->sim, (size_t)ew_signal_width(signal) + 1);
    return (int)watch->input_count++;
}

static ew__edges edges_of(ew__watch *watch, ew_transition transition)
{
    ew__edges edges = {0, add_input(watch, transition.signal), "", "", "", NULL};

    if (edges.input < 0 ||
        !ew__require(watch, (unsigned)transition.edge <= EW_CHANGE, "a valid kind of edge"))
        return edges;

    int input = edges.input;
    edges = ew__words_for(transition);
    edges.input = input;
    edges.pin = ew__is_state(transition.signal) ? NULL : ew__plain_edge(transition).signal;
    edges.mask = ew__edge_bit((size_t)input, transition.edge);
    if (transition.edge != EW_CHANGE && watch->inputs[edges.input].kind != EW_BIT)
        ew_sim_fail(watch->sim, EW_ERR_ARGUMENT,
                    "the %s check needs %s to %s, which only a single bit can", watch->name,
                    edges.name, edges.verb);
    return edges;
}

ew__edges ew__watch_hazard(ew__watch *watch, ew_transition transition)
{
    ew__edges edges = edges_of(watch, transition);

    watch->wanted |= edges.mask;
    return edges;
}

/* A change is one even if it is to X, but a rise or a fall may then be none. */
static ew__edges rely_on(ew__watch *watch, ew__edges edges, ew_edge edge)
{
    if (edge != EW_CHANGE)
        watch->relied_on |= edges.mask;
    return edges;
}

ew__edges ew__watch_edges(ew__watch *watch, ew_transition transition)
{
    return rely_on(watch, ew__watch_hazard(watch, transition), transition.edge);
}

ew__edges ew__watch_reference(ew__watch *watch, ew_transition transition)
{
    ew__edges edges = ew__watch_edges(watch, transition);

    watch->reference = edges.mask;
    return edges;
}

ew__edges ew__watch_counts(ew__watch *watch, ew_transition transition)
{
    ew__edges edges = edges_of(watch, transition);

    watch->counted = edges.mask;
    return rely_on(watch, edges, transition.edge);
}

ew__edges ew__watch_values(ew__watch *watch, ew_signal *signal)
{
    ew__edges edges = edges_of(watch, ew_change(signal));

    if (edges.input >= 0)
        edges.mask = ew__edge_bit((size_t)edges.input, EW__MOVED);
    watch->wanted |= edges.mask;
    return edges;
}

static int add_condition(ew__watch *watch, ew_signal *signal)
{
    if (!signal)
        return -1;
    ew__require(watch, ew_signal_get_kind(signal) == EW_BIT, "a single bit as its condition");
    return ew__watch_values(watch, signal).input;
}

/* An event that is only described gives way to the first signal that it is made from. */
static const char *culprit_of(const ew__watch *watch)
{
    const char *name = ew__words_for(ew_change(watch->inputs[0].signal)).name;
    const ew__event *event = ew__event_of(watch->inputs[0].signal);

    if (event && strchr(name, ' ') && event->signals[0])
        name = ew_signal_name(event->signals[0]);
    return event && strchr(name, ' ') ? "event" : name;
}

/* Checks that were given no id share a rule only if they say the same. */
static ew_rule *make_rule(const ew__watch *watch, ew_rule_info info)
{
    const char *culprit = culprit_of(watch);
    char id[EW_SENTENCE_SIZE];
    char summary[EW_SENTENCE_SIZE];

    (void)snprintf(summary, sizeof summary, "%.*s", (int)strlen(watch->legal) - 1, watch->legal);
    info.summary = info.summary ? info.summary : summary;
    if (info.id)
        return ew_rule_new(watch->sim, &info);

    int length = snprintf(id, sizeof id, "%s.%.400s", watch->name, culprit);
    for (char *space = id; watch->kind.hyphenates && (space = strchr(space, ' '));)
        *space = '-';

    ew__log *log = ew__log_of(watch->sim);
    char *key = ew_format(watch->sim, "%s\n%s", id, info.summary);
    if (!log || !key)
        return NULL;

    ew_rule *rule = ew__index_find(&log->unnamed_rules, key, strlen(key));
    if (rule) {
        ew_free(watch->sim, key);
        return rule;
    }

    const unsigned *numbered = ew__index_find(&log->numbered, id, (size_t)length);
    for (unsigned number = numbered ? *numbered + 2 : 2; ew_rule_find(watch->sim, id); number++)
        (void)snprintf(id + length, sizeof id - (size_t)length, ".%u", number);
    info.id = id;
    rule = ew_rule_new(watch->sim, &info);
    ew__index_put(watch->sim, &log->unnamed_rules, key, strlen(key), rule);
    return rule;
}

/* The rule's id, less the module's name that a process's full name starts with anyway. */
static const char *process_name(const ew__watch *watch)
{
    const char *id = watch->rule->info.id;
    const char *module = ew_module_name(watch->module);
    size_t length = strlen(module);

    return strncmp(id, module, length) == 0 && id[length] == '.' ? id + length + 1 : id;
}

static void make_process(ew__watch *watch)
{
    ew_process *process = ew_process_new(watch->module, process_name(watch), ew__watch_wake, watch,
                                         &(ew_process_options){.observer = true});

    for (size_t i = 0; process && i < watch->input_count; i++)
        ew_sensitive_event(process, ew_rhythm_event(watch->inputs[i].signal));
    if (process)
        ew_sensitive_event(process, ew_gap_event(watch->sim));
    ew_on_finish(watch->sim, ew__watch_finish, watch);
}

/* Ends a sentence, in place of its full stop, with the condition on which it holds. */
static void state_condition(ew_error *legal, const ew_check_options *options)
{
    legal->message[strlen(legal->message) - 1] = '\0';
    if (options->when)
        ew_error_set(legal, EW_OK, "%s, if %s is high", legal->message,
                     ew_signal_name(options->when));
    if (options->unless)
        ew_error_set(legal, EW_OK, "%s, unless %s is high", legal->message,
                     ew_signal_name(options->unless));
    ew_error_set(legal, EW_OK, "%s.", legal->message);
}

ew_rule *ew__watch_start(ew__watch *watch, const ew_check_options *options, const char *format, ...)
{
    ew_check_options given = options ? *options : (ew_check_options){0};
    ew_error legal;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&legal, EW_OK, format, arguments);
    va_end(arguments);
    state_condition(&legal, &given);

    watch->when = add_condition(watch, given.when);
    watch->unless = add_condition(watch, given.unless);
    watch->legal = ew__log_text(watch->sim, legal.message);
    watch->effect = ew__log_text(watch->sim, given.effect);
    watch->callback = given.callback;
    watch->data = given.data;
    watch->may_stop = given.may_stop;

    watch->gaps = ew__gaps_of(watch->sim);

    /* Each input may swing, and one may be counted as well. */
    watch->forecast.lanes = ew_alloc(watch->sim, 2 * (watch->input_count + 1) * sizeof(ew__lane));
    if (ew_sim_status(watch->sim) != EW_OK)
        return NULL;
    watch->rule = make_rule(watch, given.rule);
    if (watch->rule)
        make_process(watch);
    return ew_sim_status(watch->sim) == EW_OK ? watch->rule : NULL;
}

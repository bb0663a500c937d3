/* Events: edges that are chosen by their width and by conditions, and may be delayed. */
#include "kernel/check/table/derive.h"
#include "kernel/core/arithmetic.h"

enum { MOST_PENDING = 1000000 };

static const char event_verb[] = "come";

typedef struct ew__pending {
    ew_time due;
    uint32_t times; /* still to come, with this one */
    ew__outcome outcome;
} pending;

static bool has_width(const ew__event *event, const ew__source *source)
{
    return source->steady >= event->width.least &&
           (event->width.most == EW_NEVER ||
            (source->whole && source->steady <= event->width.most));
}

static ew__outcome both(ew__outcome a, ew__outcome b)
{
    return a && b ? (a & b & EW__YES) | ((a | b) & EW__WAVERS) : 0;
}

static ew__outcome either(ew__outcome a, ew__outcome b)
{
    return a == EW__YES || b == EW__YES ? EW__YES : a | b;
}

static inline ew__outcome came(ew__event *event, ew__trigger trigger)
{
    return ew__outcome_of(trigger, &event->wavering.cause);
}

EW__APART ew__outcome width_holds(const ew__deriver *deriver, ew__event *event,
                                  const ew__source *source)
{
    bool wavers = deriver->doubts && ew__is_width_in_doubt(deriver, event, source);

    return has_width(event, source) | (wavers ? EW__WAVERS : 0);
}

static ew__outcome edge_came(const ew__deriver *deriver, ew__event *event)
{
    const ew__trigger *trigger = event->triggers;
    const ew__trigger *end = trigger + event->trigger_count;
    ew__outcome outcome = 0;

    if (trigger == end)
        return !deriver->started;
    do {
        ew__outcome edge = came(event, *trigger);

        if ((edge & EW__YES) && (event->width.least || event->width.most != EW_NEVER))
            edge = both(edge, width_holds(deriver, event, trigger->source));
        if (edge == EW__YES)
            return edge;
        outcome |= edge;
    } while (++trigger < end);
    return outcome;
}

EW__APART void await(ew_sim *sim, ew__event *event, ew_time now, uint32_t times,
                     ew__outcome outcome)
{
    if (event->length == MOST_PENDING) {
        ew_sim_fail(sim, EW_ERR_LIMIT, "over %d edges are waiting for the delay of %s",
                    MOST_PENDING, event->name);
        return;
    }
    if (event->first > event->length) {
        memcpy(event->pending, event->pending + event->first, event->length * sizeof(pending));
        event->first = 0;
    }

    size_t end = event->first + event->length;
    if (end < event->capacity ||
        ew_reserve(sim, (void *)&event->pending, &event->capacity, end + 1, sizeof(pending))) {
        event->pending[end] = (pending){ew__add_times(now, event->delay), times, outcome};
        event->length++;
    }
}

static ew_time next_due(const ew__event *event)
{
    return event->length ? event->pending[event->first].due : EW_NEVER;
}

static bool is_cancel_in_doubt(const ew__deriver *deriver, ew__event *event, ew_time due,
                               ew_time now)
{
    return deriver->doubts && (due > now ? due - now : now - due) <= event->delay_error &&
           ew__is_cancel_in_doubt(deriver, event, due, now);
}

/* A delay that was all but over may have ended first, and one that has just ended may not have.
 * Returns the doubt about the second. */
static ew__outcome cancel_pending(const ew__deriver *deriver, ew__event *event, ew_time now,
                                  ew__outcome cancels)
{
    bool has_just_ended = event->ended && is_cancel_in_doubt(deriver, event, event->ended, now);
    size_t kept = 0;

    for (; kept < event->length; kept++) {
        pending *each = &event->pending[event->first + kept];

        if (cancels != EW__YES)
            each->outcome = both(each->outcome, cancels ^ EW__YES);
        else if (is_cancel_in_doubt(deriver, event, each->due, now))
            *each = (pending){each->due, 1, EW__WAVERS};
        else
            break;
    }
    event->length = kept;
    event->ended = 0;
    return has_just_ended ? EW__WAVERS : 0;
}

/* A cancel at the very end of the delay is too late, and one with the edge is too soon. */
EW__APART ew__outcome delay_ended(const ew__deriver *deriver, ew__event *event, ew_time now,
                                  ew__outcome begins)
{
    ew__outcome cancels = came(event, event->cancel);
    ew__outcome ended = 0;

    while (next_due(event) <= now) {
        pending due = event->pending[event->first++];

        event->length--;
        event->ended = now;
        ended = either(ended, due.outcome);
        if (due.times > 1)
            await(deriver->sim, event, now, due.times - 1, due.outcome);
    }
    if (cancels)
        ended |= cancel_pending(deriver, event, now, cancels);
    if (begins)
        await(deriver->sim, event, now, event->times, begins);
    event->due = next_due(event);
    return ended;
}

static ew__outcome test_holds(const ew__deriver *deriver, ew__event *event, const ew__test *test,
                              ew_time now)
{
    if (!test->term.signal)
        return came(event, test->edge) ^ test->term.negated;

    bool wavers = ew__may_waver(test, now) && deriver->doubts &&
                  ew__is_level_in_doubt(deriver, event, test, now);

    return ew__term_holds(&test->term, test->kind) | (wavers ? EW__WAVERS : 0);
}

bool ew__event_step(ew__deriver *deriver, ew__event *event, ew_time now)
{
    ew__source *source = &event->source;
    ew__outcome comes = edge_came(deriver, event);

    if (event->delay && (comes || event->length || event->ended))
        comes = delay_ended(deriver, event, now, comes);

    /* An edge of a state brings a second look at one time, and two toggles would be none. */
    if (!comes || (source->has_edged && source->moved == now))
        return source->edges;
    for (size_t i = 0; i < event->test_count; i++) {
        const ew__test *test = &event->tests[i];
        ew__outcome holds = test_holds(deriver, event, test, now);

        if (holds == EW__YES)
            continue;
        if (!holds) {
            event->obstacle = test->term.signal && !event->delay ? test : NULL;
            return source->edges;
        }
        comes = both(comes, holds);
    }
    if (comes & EW__YES) {
        source->input.value = !source->input.value;
        source->edges = ew__edge_bit(0, EW_CHANGE) | ew__edge_bit(0, (unsigned)source->input.value);
        source->steady = now - source->moved;
        source->moved = now;
        source->whole = source->has_edged;
        source->has_edged = true;
        ew_write(source->input.signal, (ew_logic)source->input.value);
    }
    if (comes & EW__WAVERS) {
        source->edges |= EW__WAVERED;
        ew__wavers(&event->wavering, now, now);
    }
    return source->edges;
}

/* Making one. */

static void add_once(ew_signal *signals[EW_VIOLATION_SIGNALS], ew_signal *signal)
{
    size_t place = 0;

    while (place < EW_VIOLATION_SIGNALS && signals[place] && signals[place] != signal)
        place++;
    if (place < EW_VIOLATION_SIGNALS)
        signals[place] = signal;
}

/* A state would only crowd the picture. */
static void add_shown(ew_signal *signals[EW_VIOLATION_SIGNALS], ew_signal *signal)
{
    const ew__event *event = ew__event_of(signal);

    if (!event && !ew__is_state(signal))
        add_once(signals, signal);
    for (size_t i = 0; event && i < EW_VIOLATION_SIGNALS && event->signals[i]; i++)
        add_once(signals, event->signals[i]);
}

static const char *edge_text(ew_sim *sim, ew_transition edge)
{
    ew__edges words = ew__words_for(edge);

    return ew__is_named_event(&words) ? words.name
                                      : ew_format(sim, "a %s of %s", words.verb, words.name);
}

static const char *describe(ew_sim *sim, const ew_event_spec *spec)
{
    const char *text = spec->edge_count ? edge_text(sim, spec->edges[0]) : "the start";

    if (text && spec->edge_count > 1)
        text = ew_format(sim, "%s or %s%s", text, edge_text(sim, spec->edges[1]),
                         spec->edge_count > 2 ? " or another edge" : "");
    if (text && spec->delay)
        text = ew_format(sim, "the time %s after %s", ew_time_format(spec->delay).text, text);
    return text;
}

/* "START@70%" is one view of START. */
static const char *spoken_name(ew_sim *sim, const char *name)
{
    const char *at = strrchr(name, '@');
    bool is_view = at && at > name && name[strlen(name) - 1] == '%';

    return is_view ? ew_format(sim, "%.*s", (int)(at - name), name) : ew_strdup(sim, name);
}

/* Without a delay, an event that needs another can sleep until that one comes. */
static ew_transition needed_event(const ew_event_spec *spec)
{
    for (size_t i = 0; !spec->delay && i < spec->term_count; i++)
        if (!spec->terms[i].signal && !spec->terms[i].negated &&
            ew__event_of(spec->terms[i].edge.signal))
            return spec->terms[i].edge;
    return ew_change(NULL);
}

static void add_triggers(ew__deriver *deriver, ew__event *event, const ew_event_spec *spec)
{
    ew__dependents self = {.events = ew__place_bit(deriver->events.count)};
    ew_transition needed = needed_event(spec);

    event->due = EW_NEVER;
    event->triggers = ew_alloc(deriver->sim, (spec->edge_count + 1) * sizeof *event->triggers);
    for (size_t i = 0; event->triggers && i < spec->edge_count; i++) {
        event->triggers[event->trigger_count++] = ew__trigger_of(deriver, spec->edges[i]);
        ew__add_dependents(needed.signal ? ew__trigger_of(deriver, needed) : event->triggers[i],
                           self);
        add_shown(event->signals, spec->edges[i].signal);
    }
    if (spec->cancel.signal)
        event->cancel = ew__trigger_of(deriver, spec->cancel);
    ew__add_dependents(event->cancel, self);
    deriver->delayed |= event->delay ? self.events : 0;
}

static void add_tests(ew__deriver *deriver, ew__event *event, const ew_event_spec *spec)
{
    event->tests = ew_alloc(deriver->sim, (spec->term_count + 1) * sizeof *event->tests);
    for (size_t i = 0; event->tests && i < spec->term_count; i++) {
        ew__test *test = &event->tests[event->test_count++];

        test->term = spec->terms[i];
        if (!test->term.signal)
            test->edge = ew__trigger_of(deriver, test->term.edge);
        if (!test->term.signal || !ew__term_is_valid(deriver->sim, &test->term))
            continue;
        test->kind = ew_signal_get_kind(test->term.signal);
        add_shown(event->signals, test->term.signal);
        if (ew__is_state(test->term.signal))
            test->state = ew__next_wavering(test->term.signal, &(size_t){0});
        else
            test->edge = ew__trigger_of(deriver, ew_change(test->term.signal));
    }
}

static const char *flaw_of(const ew_event_spec *spec)
{
    if (!spec || (spec->edge_count && !spec->edges) || (spec->term_count && !spec->terms))
        return "its edges and terms";
    if (spec->width && (spec->width->least > spec->width->most || !spec->edge_count))
        return "an edge, and a least width that is not above the most";
    if (!spec->delay && (spec->times > 1 || spec->cancel.signal))
        return "a delay, to be repeated or cancelled";
    return NULL;
}

ew_transition ew_named_event(ew_module *module, const char *name, const ew_event_spec *spec)
{
    ew__deriver *deriver = ew__deriver_of(module);
    ew__event *event = deriver ? ew_alloc(deriver->sim, sizeof *event) : NULL;

    if (event && flaw_of(spec))
        ew_sim_fail(deriver->sim, EW_ERR_ARGUMENT, "an event needs %s", flaw_of(spec));
    if (!event || flaw_of(spec))
        return ew_change(NULL);
    event->source.input.signal = ew_bit_new(module, name, EW_0);
    event->source.wavering = &event->wavering;
    ew__bequeath(deriver, event->source.input.signal, &event->wavering);
    event->width = spec->width ? *spec->width : (ew_times){0, EW_NEVER};
    event->delay = spec->delay;
    event->times = spec->times;
    add_triggers(deriver, event, spec);
    add_tests(deriver, event, spec);
    if (ew_sim_status(deriver->sim) != EW_OK)
        return ew_change(NULL);
    if (spec->edge_count == 1 && !spec->delay)
        event->edge = spec->edges[0];
    if (name || !event->edge.signal)
        event->name = name ? spoken_name(deriver->sim, name) : describe(deriver->sim, spec);
    ew__list_append(deriver->sim, &deriver->events, &event->source);
    return ew_change(ew_sim_status(deriver->sim) == EW_OK ? event->source.input.signal : NULL);
}

ew_transition ew__unforetold(ew_module *module, ew_transition edge)
{
    if (!edge.signal || ew__event_of(edge.signal))
        return edge;
    return ew_named_event(module, NULL, &(ew_event_spec){.edges = &edge, .edge_count = 1});
}

/* Messages. */

ew_transition ew__plain_edge(ew_transition edge)
{
    for (const ew__event *event; (event = ew__event_of(edge.signal)) && event->edge.signal;)
        edge = event->edge;
    return edge;
}

ew__edges ew__words_for(ew_transition edge)
{
    static const char *const verbs[] = {"fall", "rise", "change"};
    static const char *const pasts[] = {"fell", "rose", "changed"};

    for (const ew__event *event; (event = ew__event_of(edge.signal)); edge = event->edge)
        if (event->name)
            return (ew__edges){.name = event->name, .verb = event_verb, .past = "came"};
    return (ew__edges){
        .name = ew_signal_name(edge.signal), .verb = verbs[edge.edge], .past = pasts[edge.edge]};
}

bool ew__is_named_event(const ew__edges *edges)
{
    return edges->verb == event_verb;
}

const char *ew__noun(const ew__edges *edges)
{
    return ew__is_named_event(edges) ? "coming" : edges->verb;
}

void ew__show_sources(ew_signal *signals[EW_VIOLATION_SIGNALS])
{
    ew_signal *shown[EW_VIOLATION_SIGNALS] = {0};

    for (size_t i = 0; i < EW_VIOLATION_SIGNALS && signals[i]; i++)
        (ew__event_of(signals[i]) ? add_shown : add_once)(shown, signals[i]);
    memcpy((void *)signals, (void *)shown, sizeof shown);
}

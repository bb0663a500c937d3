/* A short history of every named signal, from which a clip is cut for each kept violation.
 *
 * A track is a ring of segments. A segment is a settled value and, for a computed clock, the rhythm
 * that follows it, so a clock costs nothing until its formula changes. Only a clip spells edges
 * out. It takes the changes before its violation at once, and stays open for a few after. The
 * recorder queues no event of its own, so it cannot keep a simulation active. */
#include "kernel/report/history.h"

#include "kernel/core/index.h"

#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/rhythm.h>
#include <edgewise/sim.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    CHANGES_BEFORE = 80,
    CHANGES_AFTER = 40,
    SEGMENTS = 128, /* more than CHANGES_BEFORE, as a retune makes a segment but no change */
    FEWEST_SEGMENTS = 8,
    ALL_SEGMENTS = 1 << 21, /* among very many tracks, each has fewer */
    MOST_CONTEXT = 8,
    MOST_LANES = EW_VIOLATION_SIGNALS + MOST_CONTEXT,
    MOST_PICTURES = 1000
};

typedef struct change {
    ew_time time;
    uint64_t bits; /* a level, an integer or a real's bits */
    bool unknown;  /* a vector with Z or X */
    char *digits;  /* instead, for a vector of over 64 bits */
} change;

typedef struct segment {
    change first;
    bool periodic;
    ew_rhythm *rhythm; /* stays with its place in the ring, for reuse, as the digits do */
} segment;

typedef struct clip {
    const char *name;
    struct track *track;
    struct clip *next_open;
    ew_time known_until; /* every change from the first until just before this is here */
    size_t count, capacity;
    change changes[CHANGES_BEFORE + CHANGES_AFTER];
} clip;

typedef struct track {
    ew_signal *signal;
    segment *segments;
    size_t capacity;
    size_t ring;    /* a power of two */
    uint64_t count; /* ever made; number n is at n % ring */
    char *digits;   /* where a wide vector is read to */
    clip *open;
} track;

typedef struct picture {
    const ew_violation *violation;
    clip *lanes[MOST_LANES];
    size_t lane_count;
} picture;

typedef struct history {
    ew_sim *sim;
    const char *context[MOST_CONTEXT];
    ew__index tracks; /* by the address of their signal */
    picture *pictures;
    size_t picture_count, picture_capacity;
} history;

static const char history_key = 0;
static const char aliases_key = 0; /* an index of sources, by name */

static bool same_value(const change *first, const change *second)
{
    if (first->digits && second->digits)
        return strcmp(first->digits, second->digits) == 0;
    return first->bits == second->bits && first->unknown == second->unknown;
}

static uint64_t bits_of(double real)
{
    uint64_t bits;

    memcpy(&bits, &real, sizeof bits);
    return bits;
}

static size_t digit_count(const ew_signal *vector)
{
    return (ew_signal_width(vector) + 3) / 4;
}

/* In hexadecimal, with an X for each digit that has a Z or an X. */
static void read_digits(ew_signal *vector, char *digits)
{
    const char *bits = ew_read_vector(vector);
    unsigned digit = 0;
    bool unknown = false;

    for (unsigned left = ew_signal_width(vector); left-- > 0; bits++) {
        digit = digit << 1 | (*bits == '1');
        unknown |= *bits != '0' && *bits != '1';
        if (left % 4 == 0) {
            *digits++ = "0123456789ABCDEFX"[unknown ? 16 : digit];
            digit = unknown = false;
        }
    }
}

static change read_now(const track *self)
{
    ew_signal *signal = self->signal;
    change now = {.time = ew_now(ew_signal_sim(signal)), .digits = self->digits};

    if (now.digits)
        read_digits(signal, now.digits);
    switch (ew_signal_get_kind(signal)) {
    case EW_BIT:
        now.bits = ew_read(signal);
        break;
    case EW_INT:
        now.bits = ew_read_int(signal);
        break;
    case EW_REAL:
        now.bits = bits_of(ew_read_real(signal));
        break;
    case EW_VECTOR:
        now.unknown = !ew_read_vector_int(signal, &now.bits);
        now.bits = now.unknown ? 0 : now.bits;
        break;
    }
    return now;
}

/* How many of a segment's changes come before `time`. */
static uint64_t changes_before(const segment *self, ew_time time)
{
    if (time <= self->first.time)
        return 0;
    if (!self->periodic)
        return 1;
    return 1 + ew_series_count(&self->rhythm->edges[EW_FALL], time) +
           ew_series_count(&self->rhythm->edges[EW_RISE], time);
}

/* Change 0 is the segment's start; the rhythm's edges follow, rises and falls by turns. */
static change change_at(const track *owner, const segment *self, uint64_t index)
{
    if (index == 0)
        return self->first;

    const ew_series *edges = self->rhythm->edges;
    bool rises_first = ew_series_time(&edges[EW_RISE], 0) < ew_series_time(&edges[EW_FALL], 0);
    ew_edge edge = (index % 2 == 1) == rises_first ? EW_RISE : EW_FALL;
    bool real = ew_signal_get_kind(owner->signal) == EW_REAL;

    return (change){
        .time = ew_series_time(&edges[edge], (index - 1) / 2),
        .bits = real ? bits_of(self->rhythm->levels[edge]) : ew_level(edge == EW_RISE),
    };
}

static const segment *segment_at(const track *self, uint64_t number)
{
    return &self->segments[number & (self->ring - 1)];
}

/* A change that no longer borrows its digits from the ring. */
static change own_copy(const clip *self, change borrowed)
{
    borrowed.digits = ew_strdup(ew_signal_sim(self->track->signal), borrowed.digits);
    return borrowed;
}

/* Fills a clip with the last changes before `time`, going back from the newest. */
static void look_back(clip *self, ew_time time)
{
    const track *source = self->track;
    uint64_t oldest = source->count > source->ring ? source->count - source->ring : 0;
    size_t room = CHANGES_BEFORE;

    for (uint64_t number = source->count; number > oldest && room; number--) {
        const segment *part = segment_at(source, number - 1);

        for (uint64_t index = changes_before(part, time); index > 0 && room; index--) {
            change earlier = change_at(source, part, index - 1);

            /* A segment that starts with no change of value only prolongs the one before. */
            if (room == CHANGES_BEFORE || !same_value(&earlier, &self->changes[room]))
                room--;
            self->changes[room] = earlier;
        }
        time = part->first.time;
    }
    self->count = CHANGES_BEFORE - room;
    self->capacity = self->count + CHANGES_AFTER;
    for (size_t i = 0; i < self->count; i++)
        self->changes[i] = own_copy(self, self->changes[room + i]);
}

/* Adds the newest segment's changes until just before `time`. False once the clip is full. */
static bool look_ahead(clip *self, ew_time time)
{
    if (!self->track->count)
        return true;

    const segment *part = segment_at(self->track, self->track->count - 1);
    uint64_t end = changes_before(part, time);

    for (uint64_t index = changes_before(part, self->known_until); index < end; index++) {
        change next = change_at(self->track, part, index);

        if (self->count && same_value(&next, &self->changes[self->count - 1]))
            continue;
        if (self->count == self->capacity) {
            self->known_until = next.time;
            return false;
        }
        self->changes[self->count++] = own_copy(self, next);
    }
    self->known_until = time;
    return true;
}

static void extend_open_clips(track *self, ew_time time)
{
    for (clip **link = &self->open; *link;) {
        if (look_ahead(*link, time))
            link = &(*link)->next_open;
        else
            *link = (*link)->next_open;
    }
}

static void record(ew_process *process, void *data)
{
    track *self = data;
    ew_sim *sim = ew_process_sim(process);
    change now = read_now(self);
    ew_rhythm rhythm;
    bool periodic = ew_get_rhythm(self->signal, &rhythm);

    if (self->count) {
        const segment *last = segment_at(self, self->count - 1);

        if (!periodic && !last->periodic && same_value(&now, &last->first))
            return;
        extend_open_clips(self, now.time);
        if (last->first.time == now.time)
            self->count--; /* it had not settled after all */
    }
    if (self->count < self->ring && !ew_reserve(sim, &self->segments, &self->capacity,
                                                self->count + 1, sizeof self->segments[0]))
        return;

    segment *next = &self->segments[self->count++ & (self->ring - 1)];
    if (periodic && !next->rhythm)
        next->rhythm = ew_alloc(sim, sizeof rhythm);
    if (now.digits && next->first.digits)
        now.digits = memcpy(next->first.digits, now.digits, digit_count(self->signal));
    else
        now.digits = ew_strdup(sim, now.digits);
    next->first = now;
    next->periodic = periodic && next->rhythm;
    if (next->periodic)
        *next->rhythm = rhythm;
}

void ew__history_alias(ew_signal *named, ew_signal *source)
{
    ew_sim *sim = ew_signal_sim(named);
    const char *name = ew_signal_name(named);
    ew__index *aliases = ew_sim_data(sim, &aliases_key);

    if (!aliases && (aliases = ew_alloc(sim, sizeof *aliases)))
        ew_sim_set_data(sim, &aliases_key, aliases);
    if (aliases)
        ew__index_put(sim, aliases, name, strlen(name), source);
}

static ew_signal *source_of(ew_signal *named)
{
    const ew__index *aliases = ew_sim_data(ew_signal_sim(named), &aliases_key);
    const char *name = ew_signal_name(named);
    ew_signal *source = aliases ? ew__index_find(aliases, name, strlen(name)) : NULL;

    return source ? source : named;
}

static track *find_track(const history *self, ew_signal *source)
{
    return ew__index_find(&self->tracks, (const void *)&source, sizeof(ew_signal *));
}

static void start_track(history *self, ew_signal *source, size_t ring)
{
    const ew_process_options settled = {.observer = true};
    track *added = ew_alloc(self->sim, sizeof *added);

    if (!added)
        return;
    *added = (track){.signal = source, .ring = ring};
    if (ew_signal_get_kind(source) == EW_VECTOR && ew_signal_width(source) > 64)
        added->digits = ew_alloc(self->sim, digit_count(source) + 1);
    ew__index_put(self->sim, &self->tracks, (const void *)&added->signal, sizeof(ew_signal *),
                  added);
    ew_sensitive_event(ew_process_new(ew_top(self->sim), "report history", record, added, &settled),
                       ew_rhythm_event(source));
}

/* This runs as a process, not a start callback, so as to see the signals that those make. */
static void start_tracks(ew_process *process, void *data)
{
    history *self = data;
    size_t count = ew_signal_count(ew_process_sim(process));
    size_t ring = SEGMENTS;

    while (ring > FEWEST_SEGMENTS && ring * count > ALL_SEGMENTS)
        ring /= 2;
    for (size_t i = 0; i < count; i++) {
        ew_signal *source = source_of(ew_signal_at(self->sim, i));

        if (!find_track(self, source))
            start_track(self, source, ring);
    }
}

static void add_lane(history *self, picture *target, ew_signal *named)
{
    track *source = named ? find_track(self, source_of(named)) : NULL;

    for (size_t i = 0; i < target->lane_count; i++) {
        if (target->lanes[i]->name == ew_signal_name(named))
            return;
    }

    clip *lane = source ? ew_alloc(self->sim, sizeof *lane) : NULL;
    if (!lane)
        return;
    lane->name = ew_signal_name(named);
    lane->track = source;
    lane->known_until = ew_now(self->sim);
    look_back(lane, lane->known_until);
    lane->next_open = source->open;
    source->open = lane;
    target->lanes[target->lane_count++] = lane;
}

static picture *find_picture(const history *self, const ew_violation *violation)
{
    for (size_t i = 0; i < self->picture_count; i++) {
        if (self->pictures[i].violation == violation)
            return &self->pictures[i];
    }
    return NULL;
}

static void take_picture(void *data, const ew_violation *violation)
{
    history *self = data;
    picture *overwritten = find_picture(self, violation);

    if (overwritten)
        overwritten->violation = NULL;
    if (self->picture_count == MOST_PICTURES ||
        !ew_reserve(self->sim, &self->pictures, &self->picture_capacity, self->picture_count + 1,
                    sizeof self->pictures[0]))
        return;

    picture *taken = &self->pictures[self->picture_count++];
    taken->violation = violation;
    for (size_t i = 0; i < EW_VIOLATION_SIGNALS; i++) /* by name, as it may be an alias */
        add_lane(self, taken, ew_signal_find(self->sim, ew_signal_name(violation->signals[i])));
    for (size_t i = 0; i < MOST_CONTEXT && self->context[i]; i++)
        add_lane(self, taken, ew_signal_find(self->sim, self->context[i]));
}

ew_status ew_report_keep_waveforms(ew_sim *sim, const char *const *context)
{
    if (ew_sim_status(sim) != EW_OK || ew_sim_data(sim, &history_key))
        return ew_sim_status(sim);

    history *self = ew_alloc(sim, sizeof *self);
    if (!self)
        return ew_sim_status(sim);
    self->sim = sim;
    for (size_t i = 0; context && context[i]; i++) {
        if (i == MOST_CONTEXT)
            return ew_sim_fail(sim, EW_ERR_LIMIT, "a waveform has at most %d signals of context",
                               MOST_CONTEXT);
        self->context[i] = ew_strdup(sim, context[i]);
    }
    ew_sim_set_data(sim, &history_key, self);
    ew_method_new(ew_top(sim), "report history", start_tracks, self);
    ew_log_listen(sim, take_picture, self);
    return ew_sim_status(sim);
}

/* Picoseconds from `origin`, as an integer where that is exact, which is shorter. */
static json_t *describe_time(ew_time time, ew_time origin)
{
    ew_time distance = time >= origin ? time - origin : origin - time;
    int sign = time >= origin ? 1 : -1;

    if (distance % EW_PS == 0)
        return json_integer(sign * (json_int_t)(distance / EW_PS));
    return json_real(sign * (double)distance / (double)EW_PS);
}

static json_t *describe_value(const ew_signal *signal, const change *value)
{
    double real;

    switch (ew_signal_get_kind(signal)) {
    case EW_BIT:
        return json_integer((json_int_t)value->bits);
    case EW_REAL:
        memcpy(&real, &value->bits, sizeof real);
        return isfinite(real) ? json_real(real) : json_null();
    default:
        if (value->digits)
            return json_string(value->digits);
        return value->unknown ? json_null() : json_sprintf("%" PRIX64, value->bits);
    }
}

static json_t *describe_lane(const clip *lane, ew_time origin, ew_time end)
{
    static const char *const kinds[] = {
        [EW_BIT] = "bit", [EW_INT] = "bus", [EW_REAL] = "real", [EW_VECTOR] = "bus"};
    const ew_signal *signal = lane->track->signal;
    json_t *steps = json_array();
    json_t *values = json_array();
    bool whole = true;

    for (size_t i = 0; i < lane->count; i++) {
        const change *each = &lane->changes[i];

        if (i)
            ew__json_append(steps, describe_time(each->time, lane->changes[i - 1].time), &whole);
        ew__json_append(values, describe_value(signal, each), &whole);
    }
    json_t *described =
        json_pack("{so ss so so so so}", "name", ew__json_string(lane->name), "kind",
                  kinds[ew_signal_get_kind(signal)], "start",
                  describe_time(lane->changes[0].time, origin), "steps", steps, "values", values,
                  "end", describe_time(lane->known_until < end ? lane->known_until : end, origin));
    return ew__json_if_whole(described, whole);
}

static json_t *describe_span(ew_span span, ew_time origin, ew_time end)
{
    if (!span.end)
        return json_null();
    return json_pack("[oo]", describe_time(span.start, origin),
                     describe_time(span.end == EW_NEVER ? end : span.end, origin));
}

json_t *ew__history_describe(ew_sim *sim, const ew_violation *violation)
{
    const history *self = ew_sim_data(sim, &history_key);
    const picture *taken = self ? find_picture(self, violation) : NULL;
    ew_time end = ew_now(sim);
    bool whole = true;

    if (!taken || !taken->lane_count)
        return json_null();

    json_t *lanes = json_array();
    for (size_t i = 0; i < taken->lane_count; i++) {
        clip lane = *taken->lanes[i]; /* a copy, as the run may yet go on */

        for (const clip *open = lane.track->open; open; open = open->next_open) {
            if (open == taken->lanes[i])
                look_ahead(&lane, end + 1);
        }
        if (lane.count)
            ew__json_append(lanes, describe_lane(&lane, violation->time, end), &whole);
    }
    json_t *described =
        json_pack("{so so so}", "window", describe_span(violation->window, violation->time, end),
                  "gap", describe_span(violation->gap, violation->time, end), "lanes", lanes);
    return ew__json_if_whole(described, whole);
}

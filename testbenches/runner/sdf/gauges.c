/* Streams of edges, and the gauges between them. */
#include "testbenches/runner/sdf/gauges.h"

#include "kernel/core/index.h"

#include <edgewise/event.h>
#include <edgewise/gap.h>
#include <edgewise/margin.h>
#include <edgewise/module.h>
#include <edgewise/process.h>
#include <math.h>
#include <stdlib.h>

enum { USUAL_HISTORY = 2, LONGEST_HISTORY = 4096 };

/* The recent times of some edges of a net. A stream with a condition is not told of edges: it
 * copies those of its base when it is read, and before its condition changes. */
typedef struct ew__stream {
    ew_time *times;
    uint32_t count, capacity;
    ew_time horizon; /* it keeps the latest edge that is this old, and all since */
    ew_time usual_times[USUAL_HISTORY];
    struct ew__stream *base; /* itself, if it has no condition */
    union {
        struct {
            unsigned edges;
            struct ew__stream *next; /* on the same net */
            struct gauge *awake;     /* those that its next edge ends */
            struct gauge *woken;     /* those that each of its edges wakes */
        };
        struct {
            bool enabled;
            const ew__sdf_condition *condition;
            ew__net *const *operands;
            ew_time copied_until;
        };
    };
} stream;

typedef struct reader {
    stream *stream;
    struct reader *next;
} reader;

struct ew__net {
    ew__gauges *gauges;
    stream *streams;
    reader *readers;      /* streams whose conditions read it */
    const char *instance; /* the first that has it */
    ew_logic value;
    uint8_t level; /* before that, until the time settles: 0, 1, or 2 for X and Z */
    uint8_t edge;  /* at the time in hand */
    bool begun;    /* it has been 0 or 1 */
    bool listed;
    bool shared; /* by several instances */
};

typedef struct gauge_key {
    stream *from, *to;
    ew_time lag;
    ew_rule *rule;
} gauge_key;

typedef struct gauge {
    gauge_key key;
    struct gauge *next_awake, *next_woken;
    const ew__limit **limits; /* the strictest first */
    ew_time mark; /* the greatest time that can fail; for a width, 1 + the last pulse's start */
    int64_t strictest;
    uint32_t limit_count;
    uint8_t kind;
    bool awake;
} gauge;

typedef struct entry {
    ew__limit limit;
    struct entry *next;
    gauge *gauge;
} entry;

struct ew__gauges {
    ew_sim *sim;
    ew__pool pool; /* only what judging touches */
    ew__pool limits;
    ew_event *changed;
    ew__net **nets; /* all of them; once started, those that have changed at this time */
    size_t net_count, net_capacity;
    ew_time recorded_from; /* the end of the latest gap */
    uint64_t holds, holds_of_no_time;

    /* Until the start. */
    ew__pool keys;
    ew__index streams, gauges;
    const void *stream_key[2 + EW__SDF_MOST_STEPS];
    entry *entries, **last_entry;
};

/* Streams. */

static bool make_room(ew__gauges *gauges, stream *self)
{
    if (self->capacity == LONGEST_HISTORY) {
        ew_sim_fail(gauges->sim, EW_ERR_LIMIT,
                    "over %d edges come within a negative limit of the SDF; check its TIMESCALE",
                    LONGEST_HISTORY);
        return false;
    }

    ew_time *times = ew__pool_alloc(&gauges->pool, 2 * sizeof *times * self->capacity);
    if (!times)
        return false;
    self->times = memcpy(times, self->times, self->count * sizeof *times);
    self->capacity *= 2;
    return true;
}

static inline void add_edge(ew__gauges *gauges, stream *self, ew_time time)
{
    uint32_t stale = 0;

    while (stale + 1 < self->count && time - self->times[stale + 1] >= self->horizon)
        stale++;
    self->count -= stale;
    for (uint32_t i = 0; stale && i < self->count; i++)
        self->times[i] = self->times[i + stale];
    if (self->count < self->capacity || make_room(gauges, self))
        self->times[self->count++] = time;
}

static void copy_edges(ew__gauges *gauges, stream *self, ew_time until)
{
    const stream *base = self->base;

    for (uint32_t i = 0; self->enabled && i < base->count; i++) {
        if (base->times[i] >= self->copied_until)
            add_edge(gauges, self, base->times[i]);
    }
    self->copied_until = until;
}

/* The time of the latest edge that is at least `lag` old, or EW_NEVER. */
static ew_time latest_edge(ew__gauges *gauges, stream *self, ew_time now, ew_time lag)
{
    if (self->base != self)
        copy_edges(gauges, self, now + 1);
    for (uint32_t i = self->count; i-- > 0;) {
        if (now - self->times[i] >= lag)
            return self->times[i];
    }
    return EW_NEVER;
}

/* Judging. */

static bool waits_for_data(ew__sdf_kind kind)
{
    return kind == EW__SDF_SETUP || kind == EW__SDF_RECOVERY;
}

static ew_judgement weigh(const gauge *self, int64_t limit, ew_span span)
{
    if (self->kind == EW__SDF_SKEW)
        return ew_rule_judge_time(self->key.rule, span, 0, limit > 0 ? (ew_time)limit : 0);
    if (limit >= 0)
        return ew_rule_judge_time(self->key.rule, span, (ew_time)limit, EW_NEVER);
    return ew_rule_judge(self->key.rule,
                         &(ew_reading){.measured = ew_time_seconds(span.end - span.start),
                                       .least = -ew_time_seconds((ew_time)-limit),
                                       .most = INFINITY,
                                       .unit = "s"});
}

/* A negative limit moves the window away from the clock. An edge that falls between the two is
 * legal, and its margin is to the window's near end. */
static void measure_near_side(ew__gauges *gauges, const gauge *self, ew_time now)
{
    ew_time edge = latest_edge(gauges, self->key.from, now, 0);

    if (edge != EW_NEVER && edge >= gauges->recorded_from && now - edge < self->key.lag)
        (void)ew_rule_judge_time(self->key.rule, (ew_span){edge, now}, 0, self->key.lag - 1);
}

static void measure(ew__gauges *gauges, gauge *self, ew_time now)
{
    const stream *to = self->key.to;

    if (to->base != to && !to->enabled)
        return;
    if (self->key.lag > 1)
        measure_near_side(gauges, self, now);

    ew_span span = {latest_edge(gauges, self->key.from, now, self->key.lag), now};
    if (span.start == EW_NEVER || span.start < gauges->recorded_from)
        return;
    if (self->kind == EW__SDF_WIDTH) { /* a pulse that ends through X has two trailing edges */
        if (self->mark == span.start + 1)
            return;
        self->mark = span.start + 1;
    } else if (self->kind == EW__SDF_HOLD) {
        gauges->holds++;
        gauges->holds_of_no_time += span.start == now;
    }
    for (uint32_t i = 0; i < self->limit_count; i++) {
        ew_judgement judgement = weigh(self, i ? self->limits[i]->time : self->strictest, span);

        if (judgement == EW_ILLEGAL)
            ew__limit_report(self->limits[i], span);
        if (judgement == EW_LEGAL) {
            ew_rule_evaluated(self->key.rule, self->limit_count - 1 - i);
            break;
        }
    }
}

static void wake(gauge *self)
{
    stream *end = self->key.to->base;

    if (self->awake)
        return;
    self->awake = true;
    self->next_awake = end->awake;
    end->awake = self;
}

static void end_gauges(ew__gauges *gauges, stream *self, ew_time now)
{
    for (gauge **link = &self->awake, *each; (each = *link);) {
        if (each->next_awake) {
            __builtin_prefetch(each->next_awake->key.from);
            __builtin_prefetch(each->next_awake->key.to);
            __builtin_prefetch(each->next_awake->next_awake);
        }
        measure(gauges, each, now);

        const stream *start = each->key.from->base;
        each->awake = !waits_for_data(each->kind) ||
                      (start->count && now - start->times[start->count - 1] < each->mark);
        if (each->awake)
            link = &each->next_awake;
        else
            *link = each->next_awake;
    }
}

/* A net's first value is no edge, nor is the one that ends an initial X. */
static void read_net(ew__net *net)
{
    static const uint8_t edges[3][3] = {
        {0, EW__SDF_01, EW__SDF_0X}, {EW__SDF_10, 0, EW__SDF_1X}, {EW__SDF_X0, EW__SDF_X1, 0}};
    ew_logic value = net->value;
    uint8_t level = value <= EW_1 ? (uint8_t)value : 2;

    net->edge = net->begun ? edges[net->level][level] : 0;
    net->level = level;
    net->begun |= value <= EW_1;
    net->listed = false;
}

static void read_condition(stream *self)
{
    ew_logic values[EW__SDF_MOST_STEPS];

    for (size_t i = 0; i < self->condition->pin_count; i++)
        values[i] = self->operands[i]->value;
    self->enabled = ew__sdf_holds(self->condition, values);
}

static void update_conditions(ew__gauges *gauges, const ew__net *net, ew_time now)
{
    for (const reader *each = net->readers; each; each = each->next) {
        copy_edges(gauges, each->stream, now);
        read_condition(each->stream);
    }
}

static void note_edges(ew__gauges *gauges, ew__net *net, ew_time now)
{
    net->begun &= !gauges->recorded_from || now > gauges->recorded_from;
    read_net(net);
    for (stream *each = net->streams; each; each = each->next) {
        if (!(each->edges & net->edge))
            continue;
        add_edge(gauges, each, now);
        for (gauge *woken = each->woken; woken; woken = woken->next_woken)
            wake(woken);
    }
}

/* A large design's nets change in no order, but an instance's streams and gauges lie together. */
static void prefetch_around(const stream *latest)
{
    enum { CACHE_LINE = 64, REACH = 6 * CACHE_LINE };

    for (int offset = -REACH; latest && offset <= REACH; offset += CACHE_LINE)
        __builtin_prefetch((const char *)latest + offset);
}

/* Conditions come first, so that an edge sees the values that settle with it. */
static void settle(ew_process *self, void *data)
{
    ew__gauges *gauges = data;
    ew_sim *sim = ew_process_sim(self);
    ew_time now = ew_now(sim);

    gauges->recorded_from = ew_last_gap(sim).end;
    for (size_t i = 0; i < gauges->net_count; i++) {
        prefetch_around(gauges->nets[i]->streams);
        update_conditions(gauges, gauges->nets[i], now);
    }
    for (size_t i = 0; i < gauges->net_count; i++)
        note_edges(gauges, gauges->nets[i], now);
    for (size_t i = 0; i < gauges->net_count; i++) {
        for (stream *each = gauges->nets[i]->streams; each; each = each->next) {
            if (each->edges & gauges->nets[i]->edge)
                end_gauges(gauges, each, now);
        }
    }
    gauges->net_count = 0;
}

void ew__net_set(void *data, ew_logic value)
{
    ew__net *net = data;
    ew__gauges *gauges = net->gauges;

    net->value = value;
    if (net->listed)
        return;
    if (gauges->net_count == 0)
        ew_notify(gauges->changed);
    net->listed = true;
    gauges->nets[gauges->net_count++] = net;
}

bool ew__gauges_saw_no_delays(const ew__gauges *gauges)
{
    return gauges->holds_of_no_time > gauges->holds / 2;
}

/* Building. */

static int compare_limits(const void *left, const void *right)
{
    const ew__limit *a = *(const ew__limit *const *)left;
    const ew__limit *b = *(const ew__limit *const *)right;

    if (a->time != b->time)
        return (a->time > b->time) != (a->kind == EW__SDF_SKEW) ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

/* Gives a gauge one of its limits, and with the last makes it ready. */
static void deliver(ew__gauges *gauges, const entry *added)
{
    gauge *self = added->gauge;

    if (!self->limits)
        self->limits = (const ew__limit **)ew__pool_alloc(&gauges->limits,
                                                          self->limit_count * sizeof(ew__limit *));
    if (!self->limits)
        return;
    self->limits[self->mark++] = &added->limit;
    if (self->mark < self->limit_count)
        return;
    qsort((void *)self->limits, self->limit_count, sizeof(ew__limit *), compare_limits);
    self->strictest = self->limits[0]->time;
    self->mark = 0;
    if (waits_for_data(self->kind) && self->strictest > 0)
        self->mark =
            (ew_time)self->strictest + ew_log_uncertainty(gauges->sim, (ew_time)self->strictest);
}

ew__net *ew__net_new(ew__gauges *gauges)
{
    ew__net *net = ew__pool_alloc(&gauges->pool, sizeof *net);

    if (!net || !ew_reserve(gauges->sim, (void *)&gauges->nets, &gauges->net_capacity,
                            gauges->net_count + 1, sizeof(ew__net *)))
        return NULL;
    *net = (ew__net){.gauges = gauges, .value = EW_X, .listed = true};
    gauges->nets[gauges->net_count++] = net;
    return net;
}

static stream *stream_new(ew__gauges *gauges, stream *base)
{
    stream *self = ew__pool_alloc(&gauges->pool, sizeof *self);

    if (self) {
        self->times = self->usual_times;
        self->capacity = USUAL_HISTORY;
        self->horizon = 1;
        self->base = base ? base : self;
    }
    return self;
}

static stream *base_stream(ew__gauges *gauges, ew__net *net, unsigned edges)
{
    stream *self = net->streams;

    while (self && self->edges != edges)
        self = self->next;
    if (self || !(self = stream_new(gauges, NULL)))
        return self;
    self->edges = edges;
    self->next = net->streams;
    net->streams = self;
    return self;
}

static bool read_operands(ew__gauges *gauges, stream *self, const ew__terminal *terminal)
{
    self->operands = terminal->condition_nets;
    for (size_t i = 0; i < self->condition->pin_count; i++) {
        ew__net *net = terminal->condition_nets[i];
        reader *added = ew__pool_alloc(&gauges->pool, sizeof *added);

        if (!added)
            return false;
        *added = (reader){self, net->readers};
        net->readers = added;
    }
    read_condition(self);
    return true;
}

/* Looking for a like stream or gauge pays only if other instances have all of these nets. */
static bool may_be_shared(const ew__terminal *terminal)
{
    for (size_t i = 0; i < terminal->port->condition.pin_count; i++) {
        if (!terminal->condition_nets[i]->shared)
            return false;
    }
    return terminal->net->shared;
}

/* Instances whose clocks and conditions are the same nets share one stream. */
static stream *stream_of(ew__gauges *gauges, const ew__terminal *terminal)
{
    const ew__sdf_condition *condition = &terminal->port->condition;
    stream *base = base_stream(gauges, terminal->net, terminal->port->edges);
    const void **key = gauges->stream_key;
    size_t size = (2 + condition->pin_count) * sizeof key[0];

    if (!base || !condition->steps[0])
        return base;
    key[0] = base;
    key[1] = condition;
    for (size_t i = 0; i < condition->pin_count; i++)
        key[2 + i] = terminal->condition_nets[i];

    bool shared = may_be_shared(terminal);
    stream *self = shared ? ew__index_find(&gauges->streams, (const void *)key, size) : NULL;
    if (self || !(self = stream_new(gauges, base)))
        return self;
    if (shared)
        ew__index_put(gauges->sim, &gauges->streams,
                      ew__pool_copy(&gauges->keys, (const void *)key, size), size, self);
    self->condition = condition;
    return read_operands(gauges, self, terminal) ? self : NULL;
}

static gauge *gauge_of(ew__gauges *gauges, const ew__limit *limit)
{
    const gauge_key key = {limit->from->stream, limit->to->stream, limit->lag, limit->rule};
    unsigned char bytes[sizeof key];
    bool shared = may_be_shared(limit->from) && may_be_shared(limit->to);
    gauge *self = shared
                      ? ew__index_find(&gauges->gauges, memcpy(bytes, &key, sizeof key), sizeof key)
                      : NULL;
    stream *start = key.from->base;

    if (self || !(self = ew__pool_alloc(&gauges->pool, sizeof *self)))
        return self;
    *self = (gauge){.key = key, .kind = (uint8_t)limit->kind};
    if (key.lag > key.from->horizon)
        key.from->horizon = key.lag;
    if (key.lag > start->horizon)
        start->horizon = key.lag;
    if (waits_for_data(limit->kind)) {
        self->next_woken = start->woken;
        start->woken = self;
    } else {
        wake(self);
    }
    if (shared)
        ew__index_put(gauges->sim, &gauges->gauges, &self->key, sizeof key, self);
    return self;
}

static void find_gauge(ew__gauges *gauges, entry *added)
{
    ew__terminal *from = added->limit.from;
    ew__terminal *to = added->limit.to;

    from->stream = from->stream ? from->stream : stream_of(gauges, from);
    to->stream = to->stream ? to->stream : stream_of(gauges, to);
    added->gauge = from->stream && to->stream ? gauge_of(gauges, &added->limit) : NULL;
    if (added->gauge)
        added->gauge->limit_count++;
}

/* This waits until the start, by when the files' and the dump's tables have been freed. */
static void start(void *data)
{
    ew__gauges *gauges = data;

    for (entry *each = gauges->entries; each; each = each->next)
        find_gauge(gauges, each);
    ew__index_clear(gauges->sim, &gauges->streams);
    ew__index_clear(gauges->sim, &gauges->gauges);
    ew__pool_free(&gauges->keys);
    for (const entry *each = gauges->entries; each && each->gauge; each = each->next)
        deliver(gauges, each);
    for (size_t i = 0; i < gauges->net_count; i++)
        read_net(gauges->nets[i]);
    gauges->net_count = 0;
}

ew__gauges *ew__gauges_new(ew_sim *sim)
{
    const ew_process_options options = {.observer = true, .no_initial_run = true};
    ew__gauges *gauges = ew_alloc(sim, sizeof *gauges);

    if (!gauges)
        return NULL;
    gauges->sim = gauges->pool.sim = gauges->limits.sim = gauges->keys.sim = sim;
    gauges->last_entry = &gauges->entries;
    gauges->changed = ew_event_new(sim);
    ew_sensitive_event(ew_process_new(ew_top(sim), "sdf", settle, gauges, &options),
                       gauges->changed);
    return ew_on_start(sim, start, gauges) == EW_OK ? gauges : NULL;
}

static void note_user(ew__net *net, const char *instance)
{
    net->instance = net->instance ? net->instance : instance;
    net->shared |= net->instance != instance;
}

static void note_users(const ew__terminal *terminal)
{
    note_user(terminal->net, terminal->instance);
    for (size_t i = 0; i < terminal->port->condition.pin_count; i++)
        note_user(terminal->condition_nets[i], terminal->instance);
}

/* Data at the very time of a clock is a matter of hold, and a release one of recovery. */
static ew_time lag_of(const ew__sdf_check *check)
{
    if (check->kind == EW__SDF_SKEW)
        return 0;
    if (check->second < 0)
        return (ew_time)-check->second + 1;
    return check->kind != EW__SDF_HOLD && check->kind != EW__SDF_RECOVERY;
}

void ew__gauges_add(ew__gauges *gauges, const ew__sdf_check *check, ew_rule *rule,
                    ew__terminal *from, ew__terminal *to)
{
    entry *added = ew__pool_alloc(&gauges->limits, sizeof *added);

    if (!added)
        return;
    note_users(from);
    note_users(to);
    added->limit =
        (ew__limit){rule, check->kind, check->line, from, to, check->limit, lag_of(check)};
    *gauges->last_entry = added;
    gauges->last_entry = &added->next;
}

/* Drives signals from a capture, with one method that sleeps from each time in it to the next.
 *
 * A simulator dumps a port once in each scope that it passes through, so a short name often has
 * several candidates that are really one wire. The outermost drives the signal, and the others are
 * read beside it: the name is ambiguous only if they ever differ. */
#include "kernel/wave/replay.h"

#include "kernel/wave/capture.h"

#include <edgewise/event.h>
#include <edgewise/gap.h>
#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>

/* One for each probe. */
typedef struct target {
    ew__level_listener *listener;
    void *data;
    ew_signal *signal; /* NULL for a namesake, or with a listener */
    ew_signal_kind kind;
    unsigned bit; /* of a vector */
    size_t outermost;
    const char *source;
    uint64_t value;
    bool is_known;
    bool has_namesakes, is_suspect;
    size_t next_suspect;
} target;

struct ew_replay {
    ew_sim *sim;
    ew_capture *capture;
    ew_event *ended;
    target *targets;
    size_t target_count, target_capacity;
    size_t suspects; /* 1 + the first outermost target of the namesakes that have just changed */
    ew__canceller canceller;
    const ew_probe_change *next, *end;
    size_t gap_ends; /* how many have been passed */
};

static ew_status pass_on(ew_replay *replay, const ew_error *error)
{
    return ew_sim_fail(replay->sim, error->status, "%s", error->message);
}

static bool read_more(ew_replay *replay)
{
    size_t count = 0;
    ew_error error;

    if (ew_capture_read(replay->capture, &replay->next, &count, &error) != EW_OK)
        pass_on(replay, &error);
    replay->end = count ? replay->next + count : replay->next;
    return count > 0;
}

static inline bool has_next(ew_replay *replay)
{
    return replay->next != replay->end || read_more(replay);
}

static const char *variable_name(const ew_replay *replay, size_t probe)
{
    const ew_capture *capture = replay->capture;

    return ew_capture_variable_at(capture, capture->readings[probe].probe.variable)->name;
}

static void suspect(ew_replay *replay, size_t outermost)
{
    target *outer = &replay->targets[outermost];

    if (outer->is_suspect)
        return;
    outer->is_suspect = true;
    outer->next_suspect = replay->suspects;
    replay->suspects = 1 + outermost;
}

static void compare_namesakes(ew_replay *replay)
{
    size_t first = replay->suspects - 1;
    target *outer = &replay->targets[first];

    outer->is_suspect = false;
    replay->suspects = outer->next_suspect;
    for (size_t i = first; i < replay->target_count && replay->targets[i].outermost == first; i++) {
        const target *inner = &replay->targets[i];

        if (inner->value != outer->value && inner->is_known && outer->is_known)
            ew_sim_fail(replay->sim, EW_ERR_NAME,
                        "%s: '%s' is ambiguous: it may be %s or %s, which differ at %s",
                        replay->capture->name, inner->source,
                        variable_name(replay, inner->outermost), variable_name(replay, i),
                        ew_time_format(ew_now(replay->sim)).text);
    }
}

static inline void apply(ew_replay *replay, const ew_probe_change *change, bool initial)
{
    target *driven = &replay->targets[change->probe];

    if (driven->listener) {
        driven->listener(driven->data, change->value.level);
        return;
    }

    bool is_bit = driven->kind == EW_BIT || driven->kind == EW_VECTOR;
    driven->value = is_bit ? change->value.level : change->value.integer;
    driven->is_known = !is_bit || change->value.level <= EW_1;
    if (driven->has_namesakes)
        suspect(replay, driven->outermost);
    if (!driven->signal)
        return;
    if (driven->kind == EW_VECTOR)
        ew_write_vector_bit(driven->signal, driven->bit, change->value.level);
    else if (initial && is_bit)
        ew_init(driven->signal, change->value.level);
    else if (initial && driven->kind == EW_REAL)
        ew_init_real(driven->signal, change->value.real);
    else
        ew__write(driven->signal, driven->value);
}

/* A large design's changes come in no order, so each would wait for memory. */
static inline void prefetch_targets(const ew_replay *replay)
{
    enum { FEW_TARGETS = 1000, NEAR = 8, FAR = 16 };

    if (replay->target_count > FEW_TARGETS && replay->end - replay->next > FAR) {
        __builtin_prefetch(&replay->targets[replay->next[FAR].probe]);
        __builtin_prefetch(replay->targets[replay->next[NEAR].probe].data);
    }
}

static inline void apply_until(ew_replay *replay, ew_time time, bool initial)
{
    while (has_next(replay) && replay->next->time <= time) {
        prefetch_targets(replay);
        apply(replay, replay->next++, initial);
    }
    while (replay->suspects)
        compare_namesakes(replay);
}

/* The reader is ahead of the replay, so a gap is known by the time that it begins. */
static ew_time next_gap_end(const ew_replay *replay)
{
    const ew_capture *capture = replay->capture;

    return replay->gap_ends < capture->gap_end_count ? capture->gap_ends[replay->gap_ends]
                                                     : EW_NEVER;
}

static void play(ew_process *self, void *data)
{
    ew_replay *replay = data;
    ew_time now = ew_now(replay->sim);

    apply_until(replay, now, false);
    if (replay->canceller.is_cancelled && replay->canceller.is_cancelled(replay->canceller.data))
        ew_pause(replay->sim);
    while (next_gap_end(replay) <= now)
        (replay->gap_ends++ % 2 ? ew_gap_end : ew_gap_begin)(replay->sim);

    ew_time next = next_gap_end(replay);
    if (replay->next != replay->end && replay->next->time < next)
        next = replay->next->time;
    if (next != EW_NEVER)
        ew_next_time(self, next - now);
    else if (ew_sim_status(replay->sim) == EW_OK)
        ew_notify_after(replay->ended, replay->capture->info.end - now + EW_FS);
}

void ew__replay_prime(ew_replay *replay)
{
    if (replay && ew_sim_status(replay->sim) == EW_OK && has_next(replay))
        apply_until(replay, replay->capture->info.start, true);
}

static void start(void *data)
{
    ew_replay *replay = data;

    ew__replay_prime(replay);
    ew_method_new(ew_top(replay->sim), "replay", play, replay);
}

/* A cut takes nothing from a run that ended before it. */
static void report_loss(void *data)
{
    const ew_replay *replay = data;
    const ew_capture *capture = replay->capture;

    if (!replay->target_count)
        return;
    if (capture->flaws[EW__DAMAGE])
        ew_report_damage(replay->sim, capture->name, "has lost a part of its data");
    else if (capture->flaws[EW__CUT] && capture->ended && ew_now(replay->sim) >= capture->info.end)
        ew_report_damage(replay->sim, capture->name, "is cut off");
}

static void close_capture(void *capture)
{
    ew_capture_close(capture);
}

ew_replay *ew_replay_new(ew_sim *sim, ew_capture *capture)
{
    if (!sim) {
        ew_capture_close(capture);
        return NULL;
    }
    if (ew_on_free(sim, close_capture, capture) != EW_OK)
        return NULL;
    if (!capture || capture->reading_count > 0 || ew_sim_get_state(sim) != EW_BUILDING) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT,
                    "a replay needs an open capture with no probes, before the run starts");
        return NULL;
    }

    ew_replay *replay = ew_alloc(sim, sizeof *replay);
    if (!replay)
        return NULL;
    *replay = (ew_replay){.sim = sim, .capture = capture, .ended = ew_event_new(sim)};
    ew_on_finish(sim, report_loss, replay);
    return ew_on_start(sim, start, replay) == EW_OK && replay->ended ? replay : NULL;
}

/* The first probe drives the signal, and the others are its namesakes. */
static ew_status add_targets(ew_replay *replay, target driven, const ew_probe *probes, size_t count)
{
    ew_error error;

    if (!ew_reserve(replay->sim, (void *)&replay->targets, &replay->target_capacity,
                    replay->target_count + count, sizeof driven))
        return EW_ERR_MEMORY;
    driven.kind = driven.signal ? ew_signal_get_kind(driven.signal) : EW_BIT;
    driven.outermost = replay->target_count;
    driven.has_namesakes = count > 1;
    for (size_t i = 0; i < count; i++, driven.signal = NULL) {
        if (ew_capture_add_probe(replay->capture, &probes[i], &error) != EW_OK)
            return pass_on(replay, &error);
        replay->targets[replay->target_count++] = driven;
    }
    return ew_sim_status(replay->sim);
}

/* A vector is read bit by bit, which keeps its whole width and its Z and X. */
static ew_status add_vector(ew_replay *replay, target driven, ew_probe *probes, size_t count)
{
    ew_status status = EW_OK;

    for (; driven.bit < ew_signal_width(driven.signal) && status == EW_OK; driven.bit++) {
        for (size_t i = 0; i < count; i++) {
            probes[i].kind = EW_BIT;
            probes[i].bit = driven.bit;
        }
        status = add_targets(replay, driven, probes, count);
    }
    return status;
}

ew_status ew__replay_drive_probe(ew_replay *replay, ew_signal *signal, const ew_probe *probe)
{
    return add_targets(replay, (target){.signal = signal}, probe, 1);
}

ew_status ew__replay_listen(ew_replay *replay, const ew_probe *probe, ew__level_listener *listener,
                            void *data)
{
    return add_targets(replay, (target){.listener = listener, .data = data}, probe, 1);
}

void ew__replay_set_canceller(ew_replay *replay, ew__canceller canceller)
{
    replay->canceller = canceller;
}

ew_status ew_replay_drive(ew_replay *replay, ew_signal *signal, const char *source)
{
    return ew_replay_drive_sliced(replay, signal, source, NULL);
}

ew_status ew_replay_drive_sliced(ew_replay *replay, ew_signal *signal, const char *source,
                                 const ew_slicer *slicer)
{
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;
    ew_error error;

    if (!replay)
        return EW_ERR_ARGUMENT;
    if (!signal || !source || ew_signal_sim(signal) != replay->sim)
        return ew_sim_fail(replay->sim, EW_ERR_ARGUMENT,
                           "a replay was given no source, or no signal of its simulation");

    ew_signal_kind kind = ew_signal_get_kind(signal);
    target driven = {.signal = signal, .source = ew_strdup(replay->sim, source)};
    ew_status found =
        ew__capture_find_nested(replay->capture, source, kind, probes, &count, &error);
    bool is_level = slicer && kind == EW_BIT && found == EW_ERR_ARGUMENT;

    if (is_level)
        found = ew__capture_find_nested(replay->capture, source, EW_INT, probes, &count, &error);
    if (found != EW_OK)
        return pass_on(replay, &error);
    for (size_t i = 0; i < count; i++) {
        probes[i].kind = kind;
        probes[i].slicer = slicer;
        probes[i].is_level = is_level;
    }
    return (kind == EW_VECTOR ? add_vector(replay, driven, probes, count)
                              : add_targets(replay, driven, probes, count));
}

ew_event *ew_replay_end_event(ew_replay *replay)
{
    return replay ? replay->ended : NULL;
}

/* Watches the pins of the television rule sets, and queues their sync pulses. */
#include "models/tv/rules/monitor.h"

#include <edgewise/gap.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>
#include <stdio.h>

/* Sync is silent after so many lines. Freehand, an unserrated field sync may take ten more. */
enum { SILENT_LINES = 3, SILENT_LINES_FREEHAND = 13 };

/* A VSYNC that comes with the line's blanking, as VD does, is this far ahead of HSYNC at most. */
static const ew_time vsync_lead = 2500 * EW_NS;

/* A locked loop may be 150 ns from its reference at each end of a run of lines. */
static const ew_time loop_wander = 300 * EW_NS;

typedef struct watcher {
    tv_monitor monitor;
    struct watcher *fresh; /* as it was at the start, for after a gap in the recording */
    bool armed;
    ew_logic level; /* of sync, when it last was 0 or 1 */
    bool is_open;   /* the pulse at the end of the queue has begun */
    ew_time last_fall;
    ew_time narrowest_sync, narrowest_broad;

    ew_logic vsync_level;
    ew_time vsync_fall;  /* not yet given to a line; or EW_NEVER */
    ew_time vsync_phase; /* within a half line, counted from `vsync_lead` before it; or EW_NEVER */
} watcher;

/* A pin's first value is not an edge. */
static ew_time edge_since(ew_signal *signal, ew_edge edge, ew_time start)
{
    ew_time time = ew_last_edge(signal, edge);

    return time > start ? time : EW_NEVER;
}

static void take_history(tv_history *history, ew_signal *signal, ew_time start)
{
    if (!signal)
        return;
    history->rises = ew_edges(signal, EW_RISE);
    history->rise = edge_since(signal, EW_RISE, start);
    history->fall = edge_since(signal, EW_FALL, start);
    history->low = ew_is_low(signal);
}

static tv_pulse *open_pulse(watcher *watch)
{
    return tv_queued(&watch->monitor, watch->monitor.queued);
}

static void begin_pulse(watcher *watch, ew_time now)
{
    tv_monitor *monitor = &watch->monitor;
    tv_pulse *pulse = open_pulse(watch);

    if (monitor->queued == 0)
        monitor->first_fall = now;
    pulse->fall = watch->last_fall = now;
    pulse->width = 1;
    pulse->role = TV_AS_LINE_SYNC;
    pulse->stray = pulse->shifted = false;
    pulse->number = TV_UNNUMBERED;
    take_history(&pulse->blanking, monitor->pins[TV_CBLK], monitor->started);
    take_history(&pulse->burst, monitor->pins[TV_BF], monitor->started);
    watch->is_open = true;
}

/* Takes the queue as far as it can; at the `end`, all the way. */
static void pass_on(tv_monitor *monitor, bool end)
{
    const tv_state *state = &monitor->numbering.state;

    if (*state == TV_SEARCHING || (*state == TV_FREEHAND && monitor->judged == 0))
        ew__tv_recognise(monitor, end);
    if (*state == TV_SEARCHING || *state == TV_LOCKED) {
        tv_make make = ew__tv_make_of(monitor, end);

        if (make == TV_OTHER_MAKE)
            ew__tv_go_freehand(monitor);
        else if (make == TV_STANDARD_MAKE)
            ew__tv_count_pulses(monitor, end);
    }
    if (*state == TV_FREEHAND)
        ew__tv_judge_freehand(monitor, end);
    else if (end && *state != TV_GIVEN_UP)
        ew__tv_number_pulses(monitor, true);
}

static void queue_pulse(watcher *watch, tv_shape shape)
{
    open_pulse(watch)->shape = shape;
    watch->is_open = false;
    watch->monitor.queued++;
    ew__tv_follow_fields(&watch->monitor);
    pass_on(&watch->monitor, false);
}

static tv_shape shape_by_width(const watcher *watch, ew_time width)
{
    if (width < watch->narrowest_sync)
        return TV_EQUALISING;
    return width < watch->narrowest_broad ? TV_LINE_SYNC : TV_BROAD;
}

/* VSYNC is taken to fall within the half line of the first broad pulse. Where it first falls in
 * that half line is remembered, so that jitter cannot carry it into another. */
static tv_shape shape_by_vsync(watcher *watch, ew_time line_end)
{
    const tv_monitor *monitor = &watch->monitor;
    ew_time start = open_pulse(watch)->fall;

    if (watch->vsync_fall == EW_NEVER)
        return TV_LINE_SYNC;

    ew_time fall = watch->vsync_fall + vsync_lead;
    if (watch->vsync_phase == EW_NEVER && fall >= start && fall < line_end)
        watch->vsync_phase = (fall - start) % monitor->half;

    ew_time centred = fall;
    if (watch->vsync_phase != EW_NEVER && fall > watch->vsync_phase)
        centred = fall - watch->vsync_phase + monitor->half / 2;
    if (centred >= line_end)
        return TV_LINE_SYNC;
    watch->vsync_fall = EW_NEVER;
    if (centred < start || centred - start >= monitor->line)
        return TV_LINE_SYNC;
    return centred - start < monitor->half ? TV_VSYNC_IN_FIRST_HALF : TV_VSYNC_IN_SECOND_HALF;
}

static void report_silence(tv_monitor *monitor, ew_span silence, bool is_first)
{
    tv_pulse near = monitor->lines.previous;

    if (is_first || !monitor->lines.has_previous)
        near = (tv_pulse){.number = TV_UNNUMBERED};

    tv_finding finding =
        ew__tv_finding(monitor, TV_FIELD_SEQUENCE, &near, silence.start + monitor->line + 1,
                       "sync did not fall in the %s %s", is_first ? "first" : "last",
                       ew_time_format(silence.end - silence.start).text);
    finding.violation.gap = silence;
    ew__tv_say(&finding.legal, "It falls at least once in every %s.",
               ew_time_format(monitor->line).text);
    ew__tv_report_failure(monitor, &finding);
}

static void explain_if_unjudged(tv_monitor *monitor, tv_rule rule, const char *reason)
{
    if (ew_rule_get_tally(monitor->rules[rule]).evaluations == 0)
        ew_rule_skip(monitor->rules[rule], "%s", reason);
}

static void conclude(watcher *watch)
{
    tv_monitor *monitor = &watch->monitor;
    ew_time now = ew_now(monitor->sim);

    ew__tv_end_field_sync(monitor);
    if (monitor->queued > 0)
        pass_on(monitor, true);
    if (monitor->numbering.state == TV_GIVEN_UP)
        return;

    bool is_freehand = monitor->numbering.state == TV_FREEHAND;
    for (int rule = 0; rule < TV_RULE_COUNT; rule++)
        ew__tv_end_streak(monitor, (tv_rule)rule);

    /* A generator may be held in reset at first, but not for a whole field. */
    ew_time recorded = ew_recording_start(monitor->sim);
    ew_time since = monitor->started > recorded ? monitor->started : recorded;
    if (monitor->first_fall > since + monitor->tv->lines * monitor->half)
        report_silence(monitor, (ew_span){since, monitor->first_fall}, true);
    if (now - watch->last_fall >
        (is_freehand ? SILENT_LINES_FREEHAND : SILENT_LINES) * monitor->line)
        report_silence(monitor, (ew_span){watch->last_fall, now}, false);
    ew__tv_report_separate(monitor);
    if (monitor->lines.has_start)
        ew__tv_judge_line_rate(monitor, monitor->started > 0 ? loop_wander : 0);
}

static void finish(void *data)
{
    watcher *watch = data;
    tv_monitor *monitor = &watch->monitor;

    if (watch->armed)
        conclude(watch);
    else if (!ew_in_gap(monitor->sim))
        ew__tv_give_up(monitor, "ARMED never rose, so the loop had not locked and aligned");
    if (monitor->numbering.state == TV_GIVEN_UP)
        return;
    explain_if_unjudged(monitor, TV_FIELD_SEQUENCE, "no field sync was seen");
    explain_if_unjudged(monitor, TV_BURST_LINES, "no field sync was seen");
    if (monitor->numbering.state == TV_FREEHAND) {
        explain_if_unjudged(monitor, TV_EQUALISING_WIDTH, "field sync has no such pulses");
        explain_if_unjudged(monitor, TV_SERRATION_WIDTH, "field sync has no such pulses");
    }
    explain_if_unjudged(monitor, TV_FIELD_SYNC_WIDTH, "no whole field sync was seen");
    explain_if_unjudged(monitor, TV_LINES_PER_FIELD, "no whole field was seen");
    explain_if_unjudged(monitor, TV_LINES_PER_FRAME,
                        "no whole frame was seen, from a field sync to the next but one");
}

/* What follows a gap is judged as another capture would be. */
static void begin_gap(watcher *watch)
{
    if (!watch->armed || !watch->fresh)
        return;
    if (watch->monitor.started < ew_now(watch->monitor.sim))
        conclude(watch);
    *watch = *watch->fresh;
}

static void watch_sync(ew_process *self, void *data)
{
    watcher *watch = data;
    tv_monitor *monitor = &watch->monitor;
    ew_time now = ew_now(monitor->sim);

    if (now < ew_last_gap(monitor->sim).end) {
        begin_gap(watch);
        return;
    }
    if (!watch->armed) {
        if (monitor->pins[TV_ARMED] && ew_is_low(monitor->pins[TV_ARMED])) {
            ew_next_edges(self, monitor->pins[TV_ARMED], EW_CHANGE, 1);
            return;
        }
        watch->armed = true;
        monitor->started = watch->last_fall = now;
    }
    if (!monitor->composite && monitor->pins[TV_VSYNC] &&
        tv_settled_edge(monitor->pins[TV_VSYNC], &watch->vsync_level) == EW_FALL) {
        watch->vsync_fall = now;
        ew__tv_take_vsync(monitor, now, watch->last_fall);
    }
    if (monitor->polarity)
        ew__tv_watch_separate(monitor, now);

    ew_edge edge = tv_settled_edge(monitor->sync, &watch->level);
    if (edge == EW_FALL) {
        if (watch->is_open)
            queue_pulse(watch, shape_by_vsync(watch, now));
        begin_pulse(watch, now);
    } else if (edge == EW_RISE && watch->is_open) {
        ew_time width = open_pulse(watch)->width = now - watch->last_fall;

        if (monitor->composite)
            queue_pulse(watch, shape_by_width(watch, width));
    }
}

/* NTSC's field blanking may end a line sooner or later than its usual 20. */
static tv_cover cover_of(const ew_tv *tv, uint64_t half)
{
    if (tv == ew_tv_ntsc() && half >= 2 && ew_tv_is_blanked(tv, half - 2) &&
        !ew_tv_is_blanked(tv, half + 2))
        return TV_EITHER;
    return ew_tv_is_blanked(tv, half) ? TV_BLANKED : TV_SHOWN;
}

static void draw_map(tv_monitor *monitor)
{
    const ew_tv *tv = monitor->tv;

    for (uint64_t half = 0; half < (uint64_t)monitor->halves; half++) {
        ew_tv_pulse pulse = ew_tv_pulse_in(tv, half);
        bool first_broad = pulse == EW_TV_BROAD &&
                           ew_tv_pulse_in(tv, half + (uint64_t)monitor->halves - 1) != EW_TV_BROAD;

        monitor->cover[half] = (uint8_t)cover_of(tv, half);
        if (monitor->composite) {
            monitor->map[half] = (uint8_t)pulse;
        } else if (first_broad) {
            monitor->map[half - half % 2] =
                half % 2 ? TV_VSYNC_IN_SECOND_HALF : TV_VSYNC_IN_FIRST_HALF;
        } else if (half % 2 == 0) {
            monitor->map[half] = TV_LINE_SYNC;
        }
    }
}

static void add_measurement(tv_monitor *monitor, tv_rule rule, const char *summary,
                            const ew_tv_limit *limit)
{
    if (!monitor->rules[rule])
        return;

    const ew_measurement_info info = {
        .id = ew_rule_get_info(monitor->rules[rule])->id,
        .summary = summary,
        .unit = limit ? "s" : "Hz",
        .least = limit ? ew_time_seconds(limit->least) : 0,
        .most = limit ? ew_time_seconds(limit->most) : 0,
    };

    monitor->measurements[rule] = ew_measurement_new(monitor->sim, &info);
}

static void add_measurements(tv_monitor *monitor)
{
    const ew_tv *tv = monitor->tv;
    const ew_tv_limit open = {0};

    monitor->field_lines = ew_measurement_new(
        monitor->sim,
        &(ew_measurement_info){"tv.lines-per-field", "The lines in a field", .unit = "lines"});
    monitor->field_rate = ew_measurement_new(
        monitor->sim, &(ew_measurement_info){"tv.field-rate", "The field rate", .unit = "Hz"});
    add_measurement(monitor, TV_LINE_PERIOD, "Each line's period",
                    monitor->progressive ? &open : &monitor->period);
    add_measurement(monitor, TV_LINE_RATE, "The mean line rate", NULL);
    if (monitor->composite) {
        add_measurement(monitor, TV_SYNC_WIDTH, "The width of line sync", &monitor->sync_width);
        add_measurement(monitor, TV_FIELD_SYNC_WIDTH, "The length of field sync", &open);
        add_measurement(monitor, TV_EQUALISING_WIDTH, "The width of an equalising pulse",
                        &tv->equalising);
        add_measurement(monitor, TV_SERRATION_WIDTH, "The width of a serration", &tv->sync);
    }
    if (monitor->pins[TV_CBLK]) {
        add_measurement(monitor, TV_BLANKING_WIDTH, "The width of line blanking", &tv->blanking);
        add_measurement(monitor, TV_FRONT_PORCH, "From blanking to sync", &tv->front_porch);
    }
    if (monitor->pins[TV_BF])
        add_measurement(monitor, TV_BURST_POSITION, "From sync to the burst", &tv->burst_start);
}

static void say_what_is_missing(ew_chip *chip, const tv_monitor *monitor, size_t row, tv_rule rule)
{
    switch (rule) {
    case TV_SYNC_WIDTH:
    case TV_EQUALISING_WIDTH:
    case TV_SERRATION_WIDTH:
    case TV_FIELD_SYNC_WIDTH:
        ew_chip_needs(chip, row, TV_CSYNC);
        break;
    case TV_BLANKING_WIDTH:
    case TV_FRONT_PORCH:
        ew_chip_needs(chip, row, TV_CBLK);
        break;
    case TV_BURST_POSITION:
    case TV_BURST_LINES:
        ew_chip_needs(chip, row, TV_BF);
        break;
    case TV_FIELD_SEQUENCE:
    case TV_LINES_PER_FRAME:
    case TV_LINES_PER_FIELD:
        ew_chip_needs(chip, row, monitor->composite ? TV_CSYNC : TV_VSYNC);
        break;
    default:
        break;
    }
}

/* The instrument may be set at any time before the run. */
static void start(void *data)
{
    watcher *watch = data;
    tv_monitor *monitor = &watch->monitor;
    ew_time narrowest = monitor->composite && !monitor->progressive ? monitor->tv->equalising.least
                                                                    : monitor->sync_width.least;
    char reason[TV_TEXT_SIZE];

    monitor->sample_period = ew_log_get_instrument(monitor->sim).sample_period;
    if (monitor->sample_period >= narrowest) {
        snprintf(reason, sizeof reason,
                 "the capture is too coarse: a sample every %s can miss a pulse of %s",
                 ew_time_format(monitor->sample_period).text, ew_time_format(narrowest).text);
        ew__tv_give_up(monitor, reason);
    }
    watch->fresh = ew_alloc(monitor->sim, sizeof *watch);
    if (watch->fresh)
        *watch->fresh = *watch;
}

void ew__tv_watch(ew_chip *chip, const tv_terms *terms, ew_signal *const *pins)
{
    const ew_tv *tv = terms->tv;
    const ew_chip_type *type = ew_chip_get_type(chip);
    ew_sim *sim = ew_chip_sim(chip);
    watcher *watch = ew_alloc(sim, sizeof *watch);

    if (!watch)
        return;

    tv_monitor *monitor = &watch->monitor;
    monitor->tv = tv;
    monitor->sim = sim;
    monitor->progressive = terms->progressive;
    monitor->title = terms->title;
    monitor->sync_width = terms->sync;
    monitor->tolerances = terms->tolerances;
    memcpy((void *)monitor->pins, (const void *)pins, type->pin_count * sizeof(ew_signal *));
    monitor->composite = pins[TV_CSYNC];
    monitor->sync = monitor->composite ? pins[TV_CSYNC] : pins[TV_HSYNC];
    for (size_t row = 0; row < type->rule_count; row++)
        monitor->rules[terms->rules[row]] = ew_chip_rule(chip, row);
    if (!monitor->sync) {
        ew__tv_give_up(monitor, "there is neither CSYNC nor HSYNC");
        return;
    }

    monitor->line = ew_cycles(tv->line_rate, 1);
    monitor->half = monitor->line / 2;
    monitor->halves = 2 * (int64_t)tv->lines;
    monitor->period = tv_around(monitor->line, terms->tolerances.line);
    monitor->numbering.state = terms->progressive ? TV_FREEHAND : TV_SEARCHING;
    watch->narrowest_sync = (tv->equalising.nominal + tv->sync.nominal) / 2;
    watch->narrowest_broad = monitor->half / 2;
    watch->level = watch->vsync_level = EW_X;
    watch->vsync_fall = watch->vsync_phase = EW_NEVER;
    draw_map(monitor);
    add_measurements(monitor);
    ew__tv_prepare_separate(monitor);
    for (size_t row = 0; row < type->rule_count; row++)
        say_what_is_missing(chip, monitor, row, terms->rules[row]);

    const ew_process_options options = {.postponed = true};
    ew_process *process = ew_process_new(ew_chip_module(chip), "sync", watch_sync, watch, &options);
    for (size_t pin = TV_CSYNC; pin <= TV_VSYNC; pin++) {
        if (pins[pin])
            ew_sensitive(process, pins[pin], EW_CHANGE);
    }
    ew_sensitive_event(process, ew_gap_event(sim));
    ew_on_start(sim, start, watch);
    ew_on_finish(sim, finish, watch);
}

/* Makes television sync with chosen faults, and runs a rule set on it. */
#include "testbenches/tests/tv/tv_signal.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>

enum { CSYNC, HSYNC, VSYNC, CBLK, BF, PINS };

static const char *const pin_names[PINS] = {"CSYNC", "HSYNC", "VSYNC", "CBLK", "BF"};
static const ew_time lead_in = 10 * EW_US;

/* Pulses of one pin may overlap, so each edge adds to or takes from a count. */
typedef struct edge {
    ew_time time;
    int pin, step;
} edge;

typedef struct player {
    const tv_signal *signal;
    const ew_tv *tv;
    ew_sim *sim;
    ew_signal *pins[PINS];
    int active[PINS];
    edge *edges;
    size_t count, capacity, next;
} player;

static void add_pulse(player *play, int pin, ew_time from, ew_time to)
{
    ew_time sample =
        play->signal->instrument.sample_period ? play->signal->instrument.sample_period : 1;

    if (!ew_reserve(play->sim, (void *)&play->edges, &play->capacity, play->count + 2,
                    sizeof(edge)))
        ck_abort();
    play->edges[play->count++] = (edge){(from + sample - 1) / sample * sample, pin, 1};
    play->edges[play->count++] = (edge){(to + sample - 1) / sample * sample, pin, -1};
}

static const flaw *flaw_at(const player *play, flaw_kind kind, uint64_t half)
{
    for (const flaw *f = play->signal->flaws; f < play->signal->flaws + 2; f++) {
        uint64_t at = 2 * ((uint64_t)(f->frame - 1) * play->tv->lines + f->line - 1) + f->middle;
        uint64_t span = kind == PULSE_MISSING && f->amount ? (uint64_t)f->amount : 1;

        if (f->kind == kind && (f->line == 0 || (half >= at && half < at + span)))
            return f;
    }
    return NULL;
}

static ew_time amount_or(const player *play, flaw_kind kind, uint64_t half, ew_time usual)
{
    const flaw *f = flaw_at(play, kind, half);

    return f ? (ew_time)f->amount : usual;
}

/* A progressive field is the start of field 1, and the end of field 2 that leads into it. */
static uint64_t map_half(const player *play, uint64_t half)
{
    enum { LEAD_IN_HALVES = 20 };
    uint64_t field = 2 * (uint64_t)play->signal->progressive_lines;

    if (field == 0)
        return half;
    half %= field;
    return half + LEAD_IN_HALVES < field ? half : half + 2 * (uint64_t)play->tv->lines - field;
}

static void add_sync(player *play, uint64_t half, ew_time start, ew_time length)
{
    const ew_tv *tv = play->tv;
    uint64_t mapped = map_half(play, half);
    ew_tv_pulse pulse = ew_tv_pulse_in(tv, mapped);
    ew_time widths[] = {0, tv->sync.nominal, tv->equalising.nominal, length - tv->sync.nominal};
    ew_time width = widths[pulse];

    if (play->signal->separate) {
        bool first_broad = pulse == EW_TV_BROAD &&
                           ew_tv_pulse_in(tv, mapped + 2 * (uint64_t)tv->lines - 1) != EW_TV_BROAD;
        ew_time vsync = start + play->signal->vsync_delay;

        if (first_broad && !flaw_at(play, VSYNC_MISSING, half))
            add_pulse(play, VSYNC, vsync, vsync + 7 * length);
        width = half % 2 ? 0 : 3 * EW_US;
    } else if (play->signal->plain_field_sync && pulse != EW_TV_LINE_SYNC) {
        width = pulse == EW_TV_BROAD ? length + EW_NS : half % 2 ? 0 : tv->sync.nominal;
    }

    const flaw *resized = flaw_at(play, PULSE_WIDTH, half);
    if (resized && (resized->line || pulse == EW_TV_LINE_SYNC))
        width = (ew_time)resized->amount;

    int pin = play->signal->separate ? HSYNC : CSYNC;
    if (width && !flaw_at(play, PULSE_MISSING, half))
        add_pulse(play, pin, start - amount_or(play, PULSE_EARLY, half, 0), start + width);

    ew_time stray = start + amount_or(play, STRAY_PULSE, half, 0);
    if (stray > start)
        add_pulse(play, pin, stray, stray + EW_US);
}

static void add_blanking(player *play, uint64_t half, ew_time start, ew_time end)
{
    const ew_tv *tv = play->tv;
    uint64_t mapped = map_half(play, half);
    ew_time porch = tv->front_porch.nominal;
    bool swapped = flaw_at(play, BLANKING_SWAPPED, half - half % 2);

    int late = play->signal->blanking_halves;
    bool usual = ew_tv_is_blanked(tv, mapped);
    bool moved = ew_tv_is_blanked(tv, mapped + (uint64_t)(2 * (int)tv->lines - late));

    if ((late > 0 ? usual || moved : usual && moved) != swapped)
        add_pulse(play, CBLK, start - porch, end - porch);
    if (half % 2)
        return;

    ew_time from = start - amount_or(play, FRONT_PORCH, half, porch);
    add_pulse(play, CBLK, from, from + amount_or(play, BLANKING_WIDTH, half, tv->blanking.nominal));

    bool burst = ew_tv_has_burst(tv, mapped / 2 / tv->lines + 1, mapped / 2 % tv->lines + 1);
    from = start + amount_or(play, BURST_START, half, tv->burst_start.nominal);
    if (burst == !flaw_at(play, BURST_SWAPPED, half))
        add_pulse(play, BF, from,
                  from + amount_or(play, BURST_LENGTH, half, tv->burst_length.nominal));
}

static ew_time compose(player *play)
{
    const tv_signal *signal = play->signal;
    ew_time length = ew_cycles(play->tv->line_rate, 1) / 2;
    ew_time start = lead_in;
    uint64_t half = signal->first_half;
    bool skipped = false;

    length = (ew_time)((double)length * (1 + signal->ppm * 1e-6) + 0.5);
    for (unsigned i = 0; i < 2 * signal->lines; i++, half++) {
        if (!skipped && flaw_at(play, SKIP_HALVES, half)) {
            half += amount_or(play, SKIP_HALVES, half, 0);
            skipped = true;
        }

        ew_time end = start + length + amount_or(play, STRETCH, half, 0);
        add_sync(play, half, start, length);
        add_blanking(play, half, start, end);
        start = end;
    }
    return start;
}

static int by_time(const void *first, const void *second)
{
    const edge *a = first, *b = second;

    return (a->time > b->time) - (a->time < b->time);
}

static ew_logic level_of(const player *play, int pin)
{
    const char *inverted = play->signal->inverted, *stuck = play->signal->stuck;
    bool high = (play->active[pin] > 0) == (pin == BF);

    if (stuck && strcmp(stuck, pin_names[pin]) == 0 &&
        ew_now(play->sim) >= play->signal->stuck_from)
        return play->signal->stuck_level;
    return ew_level(high != (inverted && strcmp(inverted, pin_names[pin]) == 0));
}

static void play_edges(ew_process *self, void *data)
{
    player *play = data;
    ew_time now = ew_now(play->sim);

    for (; play->next < play->count && play->edges[play->next].time == now; play->next++) {
        int pin = play->edges[play->next].pin;

        play->active[pin] += play->edges[play->next].step;
        ew_write(play->pins[pin], level_of(play, pin));
    }
    if (play->next < play->count)
        ew_next_time(self, play->edges[play->next].time - now);
}

ew_sim *judge_signal(const tv_signal *signal)
{
    ew_sim *sim = ew_sim_new(NULL);
    player play = {.signal = signal, .tv = ew_tv_of(signal->standard), .sim = sim};
    const ew_chip_type *type =
        ew_tv_rules((signal->standard == EW_PAL) != signal->other_rules ? EW_PAL : EW_NTSC);
    ew_signal *connected[PINS + 1] = {0};
    ew_time end = compose(&play);

    if (play.edges)
        qsort(play.edges, play.count, sizeof *play.edges, by_time);
    for (int pin = 0; pin < PINS; pin++) {
        bool is_used = pin >= CBLK ? !signal->sync_only : (pin != CSYNC) == signal->separate;

        play.pins[pin] = ew_bit_new(ew_top(sim), pin_names[pin], level_of(&play, pin));
        connected[ew_chip_type_find_pin(type, pin_names[pin])] = is_used ? play.pins[pin] : NULL;
    }
    ew_log_set_instrument(sim, &signal->instrument);
    ew_chip_new(ew_top(sim), type, connected, &(ew_chip_options){.role = EW_MONITOR_ONLY});
    ew_method_new(ew_top(sim), "play", play_edges, &play);
    ew_run(sim, end + signal->silence);
    ck_assert_msg(ew_finish(sim) == EW_OK, "%s", ew_sim_message(sim));
    return sim;
}

verdict_text list_violations(ew_sim *sim)
{
    verdict_text list = {""};

    for (size_t i = 0; i < ew_violation_count(sim); i++) {
        const ew_violation *violation = ew_violation_at(sim, i);
        const ew_coordinate *place = violation->position.coordinates;
        size_t used = strlen(list.text);

        snprintf(list.text + used, sizeof list.text - used, "%s%s@%d:%d", used ? " " : "",
                 ew_rule_get_info(violation->rule)->id + strlen("tv."), (int)place[0].value,
                 (int)place[2].value);
    }
    return list;
}

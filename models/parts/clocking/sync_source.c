/* A behavioural sync generator. It sleeps from one change of its outputs to the next. */
#include <edgewise/parts.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>

enum { HD, VD, CSYNC, CBLK, BF, OUTPUT_COUNT };
enum { FEWEST_CLOCKS_PER_LINE = 200 };

/* Assumed: the standards say nothing of drive pulses. These are the customary widths. */
static const ew_time hd_width = 6300 * EW_NS;
enum { NTSC_VD_HALVES = 18, PAL_VD_HALVES = 15 };

/* Clocks `from` up to but not including `to`, counted from the start of a half line. */
typedef struct span {
    unsigned from, to;
} span;

typedef struct generator {
    const ew_tv *tv;
    ew_signal *clock;
    ew_signal *outputs[OUTPUT_COUNT];
    unsigned half_length[2];
    span hd, blanking, burst;
    span pulses[EW_TV_BROAD + 1]; /* by ew_tv_pulse */

    bool started;
    uint64_t frame;
    unsigned half, count;
    span active[OUTPUT_COUNT]; /* in this half line */
} generator;

static bool is_active_low(int output)
{
    return output == CSYNC || output == CBLK;
}

static void plan_half_line(generator *part)
{
    const ew_tv *tv = part->tv;
    const span none = {0, 0};
    const span whole = {0, part->half_length[part->half % 2]};
    ew_tv_pulse pulse = ew_tv_pulse_in(tv, part->half);
    bool first = part->half % 2 == 0;
    unsigned vd_halves = tv == ew_tv_pal() ? PAL_VD_HALVES : NTSC_VD_HALVES;
    bool burst = first && ew_tv_has_burst(tv, part->frame, part->half / 2 + 1);

    part->active[HD] = first ? part->hd : none;
    part->active[VD] = part->half % tv->lines < vd_halves ? whole : none;
    part->active[CSYNC] = part->pulses[pulse];
    if (pulse == EW_TV_BROAD)
        part->active[CSYNC].to += whole.to - part->half_length[0]; /* keeps the serration even */
    part->active[BF] = burst ? part->burst : none;
    if (ew_tv_is_blanked(tv, part->half))
        part->active[CBLK] = whole;
    else
        part->active[CBLK] = first ? part->blanking : none;
}

static void begin_next_half_line(generator *part)
{
    part->count = 0;
    if (++part->half == 2 * part->tv->lines) {
        part->half = 0;
        part->frame++;
    }
    plan_half_line(part);
}

/* Drives the outputs, and returns the count at which one may next change. */
static unsigned drive_outputs(generator *part)
{
    unsigned next = part->half_length[part->half % 2];

    for (int i = 0; i < OUTPUT_COUNT; i++) {
        span active = part->active[i];
        unsigned change = part->count < active.from ? active.from : active.to;

        if (!part->outputs[i])
            continue;
        bool on = part->count >= active.from && part->count < active.to;
        ew_write(part->outputs[i], ew_level(on != is_active_low(i)));
        if (change > part->count && change < next)
            next = change;
    }
    return next;
}

static void generate(ew_process *self, void *data)
{
    generator *part = data;

    if (!part->started) {
        part->started = true;
        ew_next_edges(self, part->clock, EW_RISE, 1);
        return;
    }
    if (part->count == part->half_length[part->half % 2])
        begin_next_half_line(part);

    unsigned next = drive_outputs(part);
    ew_next_edges(self, part->clock, EW_RISE, next - part->count);
    part->count = next;
}

static unsigned nearest_clock(const ew_sync_source *source, ew_time time)
{
    double lines = ew_time_seconds(time) * ew_frequency_hz(source->tv->line_rate);

    return (unsigned)(lines * source->clocks_per_line + 0.5);
}

static void place_edges(generator *part, const ew_sync_source *source)
{
    const ew_tv *tv = source->tv;
    unsigned half = source->clocks_per_line / 2;
    unsigned porch = nearest_clock(source, tv->front_porch.nominal);
    unsigned sync = nearest_clock(source, tv->sync.nominal);
    unsigned burst = porch + nearest_clock(source, tv->burst_start.nominal);

    part->half_length[0] = half;
    part->half_length[1] = source->clocks_per_line - half;
    part->hd = (span){0, nearest_clock(source, hd_width)};
    part->blanking = (span){0, nearest_clock(source, tv->blanking.nominal)};
    part->burst = (span){burst, burst + nearest_clock(source, tv->burst_length.nominal)};
    part->pulses[EW_TV_LINE_SYNC] = (span){porch, porch + sync};
    part->pulses[EW_TV_EQUALISING] =
        (span){porch, porch + nearest_clock(source, tv->equalising.nominal)};
    part->pulses[EW_TV_BROAD] = (span){porch, porch + half - sync};
}

static ew_status check_source(ew_sim *sim, const ew_sync_source *source)
{
    if (!source || !source->tv || !source->clock)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a sync source needs a standard and a clock");
    if (source->clocks_per_line < FEWEST_CLOCKS_PER_LINE) {
        return ew_sim_fail(sim, EW_ERR_ARGUMENT,
                           "a sync source needs at least %d clocks in a line, not %u",
                           FEWEST_CLOCKS_PER_LINE, source->clocks_per_line);
    }
    if (source->first_line > source->tv->lines) {
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a sync source cannot start in line %u; %s has %u",
                           source->first_line, source->tv->title, source->tv->lines);
    }
    return ew_sim_status(sim);
}

ew_status ew_generate_sync(ew_module *module, const ew_sync_source *source)
{
    if (!module)
        return EW_ERR_ARGUMENT;

    ew_sim *sim = ew_module_sim(module);
    generator *part = check_source(sim, source) == EW_OK ? ew_alloc(sim, sizeof *part) : NULL;
    if (!part)
        return ew_sim_status(sim);

    const ew_sync_outputs *pins = &source->outputs;
    *part = (generator){
        .tv = source->tv,
        .clock = source->clock,
        .outputs = {pins->hd, pins->vd, pins->csync, pins->cblk, pins->bf},
        .frame = 1,
        .half = source->first_line ? 2 * (source->first_line - 1) : 0,
    };
    place_edges(part, source);
    plan_half_line(part);
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        if (part->outputs[i] && ew_sim_get_state(sim) == EW_BUILDING)
            ew_init(part->outputs[i], ew_level(is_active_low(i)));
    }
    ew_method_new(module, "sync source", generate, part);
    return ew_sim_status(sim);
}

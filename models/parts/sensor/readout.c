/* The horizontal register. follow_edges() is the model. While the three gates have rhythms that
 * make one clean pixel in each period, the kernel plays the same levels instead and the process
 * sleeps; count_played() then works out where the edges would have left it. */
#include "models/parts/sensor/readout.h"

#include "models/parts/sensor/cells.h"
#include "models/parts/sensor/rows.h"

#include <edgewise/core.h>

enum { NOISE_SIZE = 1 << 15 };

struct ew__readout {
    ew__readout_design design;
    ew_sim *sim;
    ew_signal *last, *other, *reset; /* the gates as bits */
    ew_event *loaded;

    float *packets;
    size_t length, next; /* packets[next] is the next to step out */
    float *noise;
    uint64_t random;

    /* The errors of the reset level: under each packet, and under the one on the output. */
    float *reset_noise, *errors;
    float held_error;

    uint64_t rises_seen; /* of the last gate */
    ew_time last_step;
    float charge; /* on the output */
    bool holding; /* a packet has come since the last reset */

    bool playing, driven;
    ew_series steps;    /* since playing began */
    ew_signal *showing; /* while playing, high from each step to its reset */
    double *levels;
};

static bool later(ew_time time, ew_time than)
{
    return time != EW_NEVER && (than == EW_NEVER || time > than);
}

static float take_packets(ew__readout *ccd, uint64_t count)
{
    bool inside = count <= ccd->length - ccd->next;

    ccd->next = inside ? ccd->next + count : ccd->length;
    ccd->held_error = ccd->errors[inside ? ccd->next - 1 : ccd->length];
    return inside ? ccd->packets[ccd->next - 1] : 0;
}

/* The output before a packet has come. */
static double rest_level(const ew__readout *ccd, size_t packet)
{
    return ccd->design.reset_level + ccd->errors[packet];
}

/* An edge of this very delta is left to follow_edges(), as it may have broken the rhythm. */
static void count_played(ew__readout *ccd)
{
    uint64_t steps = ew_edges(ccd->last, EW_RISE) - ccd->rises_seen;

    steps -= steps > 0 && ew_had_edge(ccd->last, EW_RISE);
    ccd->playing = false;
    if (steps == 0)
        return;
    ccd->rises_seen += steps;
    ccd->last_step = ew_series_time(&ccd->steps, steps - 1);
    ccd->charge = take_packets(ccd, steps);
    ccd->holding = true;
}

static bool phases_alternated(const ew__readout *ccd, ew_time now)
{
    ew_time other_rose = ew_last_edge(ccd->other, EW_RISE);

    if (ccd->last_step != EW_NEVER && !later(other_rose, ccd->last_step))
        return false;
    return (ew_is_high(ccd->other) && other_rose != now) ||
           later(ew_last_edge(ccd->other, EW_FALL), ew_last_edge(ccd->last, EW_FALL));
}

static void follow_edges(ew__readout *ccd)
{
    ew_time now = ew_now(ccd->sim);

    if (ccd->playing)
        count_played(ccd);
    if (ccd->holding && later(ew_last_edge(ccd->reset, EW_CHANGE), ccd->last_step)) {
        ccd->charge = 0;
        ccd->holding = false;
    }

    uint64_t rises = ew_edges(ccd->last, EW_RISE);
    if (rises != ccd->rises_seen && phases_alternated(ccd, now)) {
        ccd->charge = ew__lesser(ccd->charge + take_packets(ccd, 1), (float)ccd->design.capacity);
        ccd->holding = true;
        ccd->last_step = now;
    }
    ccd->rises_seen = rises;
}

/* Whether a gate will be high once its edges at `time` are over. */
static bool will_be_high(const ew_rhythm *gate, ew_time time)
{
    uint64_t rises = ew_series_count(&gate->edges[EW_RISE], time + 1);
    uint64_t falls = ew_series_count(&gate->edges[EW_FALL], time + 1);

    return gate->edges[EW_FALL].first < gate->edges[EW_RISE].first ? rises == falls : rises > falls;
}

/* Whether the reset gate is low at every step. Rounding must not be able to tip the order. */
static bool resets_between_steps(const ew_series *steps, const ew_rhythm *reset)
{
    if (will_be_high(reset, steps->first))
        return false;
    for (int edge = EW_FALL; edge <= EW_RISE; edge++) {
        int64_t period = (int64_t)steps->step;
        int64_t least = 0;
        int64_t most = 0;

        if (!ew_series_gap(steps, &reset->edges[edge], &least, &most))
            return false;

        int64_t phase = (least % period + period) % period;
        bool together = edge == EW_FALL && least == 0 && most == 0;
        if (!together && (phase < 4 || phase > period - 4))
            return false;
    }
    return true;
}

/* False for a clock that is still waiting for its first edge, too. */
static bool is_running(const ew__readout *ccd, ew_signal *gate, ew_rhythm *rhythm)
{
    if (!ew_get_rhythm(gate, rhythm))
        return false;

    ew_time horizon = ew_now(ccd->sim) + rhythm->edges[EW_RISE].step + 1;
    return rhythm->edges[EW_RISE].first <= horizon && rhythm->edges[EW_FALL].first <= horizon;
}

static bool find_clean_rhythm(ew__readout *ccd)
{
    ew_rhythm last;
    ew_rhythm other;
    ew_rhythm reset;
    int64_t least = 0;
    int64_t most = 0;

    if (!is_running(ccd, ccd->last, &last) || !is_running(ccd, ccd->other, &other) ||
        !is_running(ccd, ccd->reset, &reset))
        return false;

    const ew_series *steps = &last.edges[EW_RISE];
    if (!ew_series_gap(steps, &other.edges[EW_RISE], &least, &most) ||
        !resets_between_steps(steps, &reset))
        return false;

    /* The other gate must be high in the middle of this one's low time, now and from then on. */
    ew_time now = ew_now(ccd->sim);
    ew_time low = (steps->first + steps->step - last.edges[EW_FALL].first) % steps->step;
    ew_time middle = steps->first > now + low / 2 ? steps->first - low / 2 : now;
    bool armed = ccd->last_step == EW_NEVER || other.edges[EW_RISE].first <= middle ||
                 later(ew_last_edge(ccd->other, EW_RISE), ccd->last_step);

    ccd->steps = *steps;
    return armed && steps->first > now && will_be_high(&other, middle) &&
           will_be_high(&other, steps->first + steps->step - low / 2);
}

/* Playing may only begin with the output at rest and no step in this delta. */
static bool is_between_pixels(const ew__readout *ccd)
{
    return !ccd->holding && ew_is_low(ccd->showing) && !ew_had_edge(ccd->last, EW_RISE) &&
           ew_read_real(ccd->design.out) == rest_level(ccd, ccd->next);
}

static void play(ew__readout *ccd)
{
    const float *packets = ccd->packets + ccd->next;
    size_t count = ccd->length - ccd->next;

    for (size_t i = 0; i < count; i++) {
        ccd->levels[2 * i] = rest_level(ccd, ccd->next + i) - packets[i];
        ccd->levels[2 * i + 1] = rest_level(ccd, ccd->next + i + 1);
    }
    ew_pulse(ccd->showing, ccd->last, EW_RISE, ccd->reset, EW_RISE);
    if (count > 0)
        ew_play(ccd->design.out, ccd->showing, EW_CHANGE, ccd->levels, 2 * count);
    else
        ew_write_real(ccd->design.out, rest_level(ccd, ccd->next));
    ccd->playing = ccd->driven = true;
}

static void read_out(ew_process *self, void *data)
{
    ew__readout *ccd = data;
    ew_event *events[] = {ccd->loaded, ew_rhythm_event(ccd->last), NULL, NULL};
    size_t count = 2;
    ew_rhythm rhythm;

    follow_edges(ccd);
    if (is_between_pixels(ccd) && find_clean_rhythm(ccd)) {
        play(ccd);
        events[count++] = ew_rhythm_event(ccd->other);
        events[count++] = ew_rhythm_event(ccd->reset);
    } else {
        bool shown = ccd->holding && !ew_is_high(ccd->reset);
        double held = ccd->design.reset_level + ccd->held_error - ccd->charge;

        if (ccd->driven)
            ew_write(ccd->showing, EW_0);
        ccd->driven = false;
        ew_write_real(ccd->design.out, shown ? held : rest_level(ccd, ccd->next));
        if (ew_get_rhythm(ccd->last, &rhythm))
            events[count++] = ew_edge_event(ccd->last, EW_CHANGE);
        if (ccd->holding)
            events[count++] = ew_edge_event(ccd->reset, EW_CHANGE);
    }
    ew_next(self, &(ew_trigger){.events = events, .event_count = count});
}

static void add_noisy_row(float *restrict packets, const float *restrict row,
                          const float *restrict noise, float capacity, size_t count)
{
    for (size_t x = 0; x < ew__padded(count); x++)
        packets[x] = ew__lesser(packets[x] + row[x] + noise[x], capacity);
}

/* The reset before the first packet has been made already. */
static void draw_errors(ew__readout *ccd)
{
    ccd->errors[0] = ccd->errors[ccd->next];
    memcpy(ccd->errors + 1, ccd->reset_noise + ew_random(&ccd->random) % NOISE_SIZE,
           ccd->length * sizeof *ccd->errors);
}

void ew__readout_load(ew__readout *readout, const float *row)
{
    const ew__readout_design *design = &readout->design;
    size_t room = design->dummies + ew__padded(design->columns);

    if (readout->playing || ew_edges(readout->last, EW_RISE) != readout->rises_seen) {
        follow_edges(readout);
        ew_notify(readout->loaded);
    }

    size_t left = readout->length - readout->next;
    memmove(readout->packets, readout->packets + readout->next, left * sizeof(float));
    memset(readout->packets + left, 0, (room - left) * sizeof(float));
    if (readout->reset_noise)
        draw_errors(readout);
    readout->next = 0;
    add_noisy_row(readout->packets + design->dummies, row,
                  readout->noise + ew_random(&readout->random) % NOISE_SIZE,
                  (float)design->capacity, design->columns);
}

void ew__readout_feed(ew__readout *readout, ew__register *vertical, ew_time now)
{
    ew__shift shift = ew__register_follow(vertical, now);

    if (readout && shift == EW__FORWARD && ew__register_exit(vertical))
        ew__readout_load(readout, ew__register_exit(vertical));
    ew__register_shift(vertical, shift);
}

static ew_signal *gate_bit(ew_module *module, const ew__readout_design *design, ew_signal *gate)
{
    ew_signal *bit = ew_bit_new(module, NULL, EW_0);

    ew_from_volts(bit, gate, design->gate_low, design->gate_high);
    return bit;
}

ew__readout *ew__readout_new(ew_module *module, const ew__readout_design *design)
{
    ew_sim *sim = ew_module_sim(module);
    size_t room = design->dummies + ew__padded(design->columns);
    ew__readout *ccd = ew_alloc(sim, sizeof *ccd);

    if (!ccd)
        return NULL;
    *ccd = (ew__readout){
        .design = *design,
        .sim = sim,
        .length = design->dummies + design->columns,
        .next = design->dummies + design->columns,
        .random = ~ew_seed(sim, ew_module_name(module)),
        .last_step = EW_NEVER,
    };
    ccd->last = gate_bit(module, design, design->last_gate);
    ccd->other = gate_bit(module, design, design->other_gate);
    ccd->reset = gate_bit(module, design, design->reset_gate);
    ccd->showing = ew_bit_new(module, NULL, EW_0);
    ccd->loaded = ew_event_new(sim);
    ccd->packets = ew_alloc(sim, room * sizeof *ccd->packets);
    ccd->levels = ew_alloc(sim, 2 * room * sizeof *ccd->levels);
    ccd->noise = ew_alloc(sim, (NOISE_SIZE + room) * sizeof *ccd->noise);
    ccd->errors = ew_alloc(sim, (room + 1) * sizeof *ccd->errors);
    if (design->reset_noise > 0)
        ccd->reset_noise = ew_alloc(sim, (NOISE_SIZE + room) * sizeof *ccd->reset_noise);
    ew_init_real(design->out, design->reset_level);
    ew_method_new(module, "horizontal register", read_out, ccd);
    if (ew_sim_status(sim) != EW_OK)
        return NULL;
    for (size_t i = 0; i < NOISE_SIZE + room; i++)
        ccd->noise[i] = (float)design->noise * ew__normal(&ccd->random);
    for (size_t i = 0; ccd->reset_noise && i < NOISE_SIZE + room; i++)
        ccd->reset_noise[i] = (float)design->reset_noise * ew__normal(&ccd->random);
    return ccd;
}

ew__readout *ew__sensor_readout_new(ew_chip *chip, size_t out, ew__readout_design design)
{
    const double most_noise = 100; /* deviations: it adds up over rows that are not read */

    design.gate_low = design.gate_high / 2;
    design.reset_level = ew_chip_figure(chip, RESET_LEVEL, ew_chip_standard(chip));
    design.noise = ew_chip_figure(chip, NOISE, ew_chip_standard(chip));
    ew_chip_bound_output(chip, out,
                         design.reset_level - design.capacity - most_noise * design.reset_noise,
                         design.reset_level + most_noise * (design.noise + design.reset_noise));
    return ew__readout_new(ew_chip_module(chip), &design);
}

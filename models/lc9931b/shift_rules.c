/* The rules for the LC9931B's image and storage clocks, judged in one pass at each settled time.
 *
 * The monitor knows no line or field. A frame shift begins when the image clocks move after a
 * rest. A storage edge belongs to it if they moved within half a cycle, and is otherwise part
 * of a line shift; the first such shift ends it.
 *
 * A wrong level or width is there in each of a field's 500 cycles, so it is reported once for each
 * pin, and again only after a whole field without it. */
#include "models/lc9931b/lc9931b.h"
#include "models/parts/sensor/four_phase.h"

#include <edgewise/core.h>
#include <edgewise/gap.h>
#include <edgewise/margin.h>
#include <edgewise/number.h>
#include <inttypes.h>
#include <math.h>

/* The datasheet's levels, in volts. */
static const ew_range image_low = {-0.5, 0.5};
static const ew_range storage_low = {0, 0.5};
static const ew_range high = {11.5, 12.5};
static const ew_range middle = {5, 13.5};

enum {
    RESTING_CYCLES = 16, /* of the frame shift's own clock, after which another shift may begin */
    MOST_LINE_SHIFTS = 4 * FIELD_ROWS,
    REGISTER_LENGTH = DUMMY_BITS + COLUMNS
};

typedef enum flaw {
    LOW_LEVEL,
    MIDDLE_LEVEL,
    HIGH_LEVEL,
    FRAME_PULSE,
    LINE_PULSE,
    SHORT_OVERLAP,
    FLAWS
} flaw;

typedef struct gate {
    const char *name;
    ew_signal *pin;
    bool has_middle;
    double volts, risen_volts;
    ew_time rose, edge;
    uint64_t edge_shift; /* the frame shift that its last edge was in, or 0 */
    uint64_t news_from[FLAWS];
} gate;

typedef struct area {
    const char *name;
    gate gates[EW__PHASES];
    const ew_range *low;
    unsigned exit;
    bool started;
    unsigned pattern, place;
    unsigned steps_to_forgive; /* one fault is one violation until a whole cycle is right */
    int64_t rows;              /* moved in this frame shift */
} area;

typedef struct monitor {
    ew_chip *chip;
    area image, storage;
    double threshold;
    ew_bounds frame_width, line_width;
    ew_time overlap, typical_cycle;

    uint64_t shifts; /* frame shifts begun */
    bool shifting;
    bool began_at_rest; /* light was being gathered before the first frame shift */
    ew_time began, image_moved;
    ew_time cycle;  /* 0 until it has been measured */
    uint64_t lines; /* shifted since the frame shift */

    ew_signal *pixel_clocks[3]; /* φH1, φH2 and φR */
    uint64_t pulses[3];         /* of each, at the last line shift */

    struct monitor *fresh; /* as it was at the start, for after a gap in the recording */
} monitor;

static bool judge(const monitor *watch, size_t rule, bool right)
{
    ew_rule_evaluated(ew_chip_rule(watch->chip, rule), 1);
    return right;
}

static bool measure(const monitor *watch, size_t rule, double value, ew_range range,
                    const char *unit)
{
    const ew_reading reading = {value, range.least, range.most, .unit = unit};

    return ew_rule_judge(ew_chip_rule(watch->chip, rule), &reading) != EW_ILLEGAL;
}

/* Notes a fault. `from` counts the frame shifts after which it would be a new one. */
static bool is_news(const monitor *watch, uint64_t *from)
{
    bool news = watch->shifts >= *from;

    *from = watch->shifts + 2;
    return news;
}

static bool within(double value, const ew_range *range)
{
    return value >= range->least && value <= range->most;
}

static void report_level(const monitor *watch, gate *clock, double volts, flaw level,
                         const ew_range *range)
{
    static const char *const names[] = {
        [LOW_LEVEL] = "low", [MIDDLE_LEVEL] = "middle", [HIGH_LEVEL] = "high"};
    char legal[EW_SENTENCE_SIZE];
    const ew_violation violation = {
        .signals = {clock->pin},
        .effect = "In the model a gate's level sets only whether it is on, and how much it holds.",
        .legal = legal,
        .unit = "V",
        .measured = volts,
        .limit = volts < range->least ? range->least : range->most,
    };

    if (!is_news(watch, &clock->news_from[level]))
        return;
    snprintf(legal, sizeof legal, "Its %s level may be from %s to %s.", names[level],
             ew_quantity_format(range->least, "V").text, ew_quantity_format(range->most, "V").text);
    ew_rule_fail(ew_chip_rule(watch->chip, CLOCK_LEVEL), &violation, "%s is at %s", clock->name,
                 ew_quantity_format(volts, "V").text);
}

static void judge_level(const monitor *watch, const area *part, gate *clock)
{
    bool on = clock->volts > watch->threshold;
    const ew_range *range = !on ? part->low : clock->has_middle ? &middle : &high;

    if (!measure(watch, CLOCK_LEVEL, clock->volts, *range, "V")) {
        report_level(watch, clock, clock->volts,
                     !on                 ? LOW_LEVEL
                     : clock->has_middle ? MIDDLE_LEVEL
                                         : HIGH_LEVEL,
                     range);
    }
}

static void judge_width(const monitor *watch, gate *clock, const ew_bounds *bounds, ew_time now)
{
    ew_rule *rule = ew_chip_rule(watch->chip, PULSE_WIDTH);
    ew_time width = now - clock->edge;
    bool in_frame_shift = bounds == &watch->frame_width;
    char legal[EW_SENTENCE_SIZE];

    if ((bounds->pause && width >= bounds->pause) ||
        ew_rule_allows(rule, width, bounds->least, bounds->most) ||
        !is_news(watch, &clock->news_from[in_frame_shift ? FRAME_PULSE : LINE_PULSE]))
        return;

    const ew_violation violation = {
        .signals = {clock->pin},
        .effect = "A slower frame shift smears more, and a faster clock may leave charge behind.",
        .legal = legal,
        .unit = "s",
        .measured = ew_time_seconds(width),
        .limit = ew_time_seconds(width < bounds->least ? bounds->least : bounds->most),
        .gap = {clock->edge, now},
    };
    snprintf(legal, sizeof legal, "Near the typical width is from %s to %s.",
             ew_time_format(bounds->least).text, ew_time_format(bounds->most).text);
    ew_rule_fail(rule, &violation, "%s was %s for %s in a %s shift", clock->name,
                 clock->volts > watch->threshold ? "low" : "high", ew_time_format(width).text,
                 in_frame_shift ? "frame" : "line");
}

/* Called once the next gate's edge of this time, if it has one, has been noted. */
static void judge_overlap(const monitor *watch, gate *falling, const gate *next, ew_time now)
{
    ew_rule *rule = ew_chip_rule(watch->chip, PHASE_OVERLAP);
    char legal[EW_SENTENCE_SIZE];

    if (next->volts <= watch->threshold || next->rose == EW_NEVER ||
        ew_rule_allows(rule, now - next->rose, watch->overlap, EW_NEVER) ||
        !is_news(watch, &falling->news_from[SHORT_OVERLAP]))
        return;

    const ew_violation violation = {
        .signals = {falling->pin, next->pin},
        .effect = "A real sensor may leave charge behind; the model moves it all.",
        .legal = legal,
        .unit = "s",
        .measured = ew_time_seconds(now - next->rose),
        .limit = ew_time_seconds(watch->overlap),
        .gap = {next->rose, now},
    };
    snprintf(legal, sizeof legal, "They should both be high for %s.",
             ew_time_format(watch->overlap).text);
    ew_rule_fail(rule, &violation, "%s fell only %s after %s rose", falling->name,
                 ew_time_format(now - next->rose).text, next->name);
}

static void report_order(const monitor *watch, const area *part, unsigned pattern, int step)
{
    ew_violation violation = {
        .legal = "The gates that are high must be neighbours, and move on in the order 1, 2, 3, 4.",
    };
    const char *what = "split their charge between two wells";

    violation.effect = "The rows do not move on.";
    if (pattern == 0) {
        what = "are all low";
        violation.effect = "The area's charge is lost.";
    } else if (pattern == (1U << EW__PHASES) - 1) {
        what = "are all high";
        violation.effect = "The charge in each column runs together.";
    } else if (ew__well_centre(pattern) >= 0) {
        what = step == -EW__PHASES ? "skipped a phase" : "stepped backwards";
        violation.effect = "Charge moves away from the output.";
    }
    for (size_t i = 0; i < EW__PHASES; i++)
        violation.signals[i] = part->gates[i].pin;
    ew_rule_fail(ew_chip_rule(watch->chip, PHASE_ORDER), &violation, "the %s clocks %s", part->name,
                 what);
}

/* Judges a new pattern, and says how it moves the rows. */
static ew__shift follow_pattern(const monitor *watch, area *part, unsigned pattern)
{
    int centre = ew__well_centre(pattern);
    int step = centre < 0 ? 0 : ew__well_step(part->place, (unsigned)centre);
    ew__shift shift = ew__well_crossing(part->place, step, part->exit);
    bool started = part->started;

    part->pattern = pattern;
    part->started |= centre >= 0;
    if (centre >= 0)
        part->place = (unsigned)centre;
    if (!started)
        return EW__STILL;
    if (judge(watch, PHASE_ORDER, centre >= 0 && step >= 0)) {
        part->steps_to_forgive -= part->steps_to_forgive > 0;
        return shift;
    }
    if (part->steps_to_forgive == 0)
        report_order(watch, part, pattern, step);
    part->steps_to_forgive = EW__PLACES;
    return shift;
}

/* Reads an area's pins and returns its pattern. */
static unsigned read_levels(const monitor *watch, area *part)
{
    unsigned pattern = 0;

    for (unsigned i = 0; i < EW__PHASES; i++) {
        gate *clock = &part->gates[i];
        double volts = ew_read_real(clock->pin);

        if (volts != clock->volts) {
            clock->volts = volts;
            judge_level(watch, part, clock);
        }
        pattern |= (unsigned)(volts > watch->threshold) << i;
    }
    return pattern;
}

/* `shift` is the number of the frame shift that these edges belong to, or 0. */
static void judge_edges(monitor *watch, area *part, unsigned pattern, uint64_t shift, ew_time now)
{
    unsigned changed = part->started ? pattern ^ part->pattern : 0;

    for (unsigned i = 0; i < EW__PHASES; i++) {
        gate *clock = &part->gates[i];
        bool whole = clock->edge != EW_NEVER && clock->edge_shift == shift;

        if (!(changed >> i & 1))
            continue;
        if (whole)
            judge_width(watch, clock, shift ? &watch->frame_width : &watch->line_width, now);
        if (pattern >> i & 1) {
            if (part == &watch->image && whole && clock->rose != EW_NEVER &&
                clock->rose >= watch->began)
                watch->cycle = now - clock->rose;
            clock->rose = now;
            clock->risen_volts = clock->volts;
        } else if (whole && clock->has_middle && within(clock->risen_volts, &middle) &&
                   !measure(watch, CLOCK_LEVEL, clock->risen_volts, high, "V")) {
            report_level(watch, clock, clock->risen_volts, HIGH_LEVEL, &high);
        }
        clock->edge = now;
        clock->edge_shift = shift;
    }
    for (unsigned i = 0; i < EW__PHASES; i++) {
        if ((changed & ~pattern) >> i & 1)
            judge_overlap(watch, &part->gates[i], &part->gates[(i + 1) % EW__PHASES], now);
    }
}

static ew_violation miscount(ew_signal *signal, double count, double limit, const char *unit)
{
    return (ew_violation){.signals = {signal}, .unit = unit, .measured = count, .limit = limit};
}

static void judge_frame_shift(const monitor *watch, const area *part)
{
    /* A capture may begin within its first frame shift. */
    bool seen_whole = watch->shifts > 1 || watch->began_at_rest || ew_chip_has_model(watch->chip);

    if (!seen_whole || measure(watch, FRAME_SHIFT_COUNT, (double)part->rows,
                               (ew_range){FIELD_ROWS, FIELD_ROWS}, "rows"))
        return;

    ew_violation violation = miscount(part->gates[0].pin, (double)part->rows, FIELD_ROWS, "rows");
    violation.effect = "The picture moves up or down, and rows are lost or added together.";
    violation.legal = "A frame shift takes 252 cycles of the image and of the storage clocks.";
    ew_rule_fail(ew_chip_rule(watch->chip, FRAME_SHIFT_COUNT), &violation,
                 "the frame shift moved the %s area by %" PRId64 " rows", part->name, part->rows);
}

static void end_frame_shift(monitor *watch)
{
    judge_frame_shift(watch, &watch->image);
    judge_frame_shift(watch, &watch->storage);
    watch->shifting = false;
}

static void judge_line_shifts(const monitor *watch, bool is_field_over)
{
    const ew_range range = {FIELD_ROWS, is_field_over ? INFINITY : MOST_LINE_SHIFTS - 1};

    if (measure(watch, LINE_SHIFT_COUNT, (double)watch->lines, range, "rows"))
        return;

    bool few = watch->lines < FIELD_ROWS;
    ew_violation violation = miscount(watch->storage.gates[0].pin, (double)watch->lines,
                                      few ? FIELD_ROWS : MOST_LINE_SHIFTS, "rows");
    violation.effect = few ? "The rows that were not read are lost." : "Storage is empty.";
    violation.legal = "Each field takes one frame shift and then 252 line shifts.";
    ew_rule_fail(ew_chip_rule(watch->chip, LINE_SHIFT_COUNT), &violation,
                 few ? "a frame shift began after only %" PRIu64 " line shifts"
                     : "%" PRIu64 " line shifts have come with no frame shift",
                 watch->lines);
}

static void begin_frame_shift(monitor *watch, ew_time now)
{
    if (watch->shifting)
        end_frame_shift(watch);
    if (watch->shifts > 0)
        judge_line_shifts(watch, true);
    watch->shifts++;
    watch->shifting = true;
    watch->began = now;
    watch->cycle = 0;
    watch->lines = 0;
    watch->image.rows = watch->storage.rows = 0;
}

static void judge_pixels(const monitor *watch, const uint64_t *pulses)
{
    ew_signal *const *clocks = watch->pixel_clocks;
    size_t fewer = clocks[1] && pulses[1] + 1 < pulses[0];

    if (!measure(watch, PIXEL_COUNT, (double)pulses[fewer], (ew_range){REGISTER_LENGTH, INFINITY},
                 "pulses")) {
        ew_violation violation = miscount(ew_chip_pin(watch->chip, PHIH1 + fewer),
                                          (double)pulses[fewer], REGISTER_LENGTH, "pulses");

        violation.effect = "The pixels that were not read are added to the new row.";
        violation.legal = "A row takes 404 pulses of each horizontal clock: 4 dummies, 400 pixels.";
        ew_rule_fail(ew_chip_rule(watch->chip, PIXEL_COUNT), &violation,
                     "a row was shifted after only %" PRIu64 " pulses of PHIH%zu", pulses[fewer],
                     fewer + 1);
    }
    if (clocks[2] && !judge(watch, RESET_TIMING, pulses[2] + 1 >= pulses[0])) {
        ew_violation violation = miscount(ew_chip_pin(watch->chip, PHIR), (double)pulses[2],
                                          (double)pulses[0], "pulses");

        violation.effect = "Pixels pile up on the output, or drain away if PHIR is high.";
        violation.legal = "PHIR should pulse once for each pixel.";
        ew_rule_fail(ew_chip_rule(watch->chip, RESET_TIMING), &violation,
                     "PHIR pulsed %" PRIu64 " times for %" PRIu64 " pixels", pulses[2], pulses[0]);
    }
}

static void note_line_shift(monitor *watch)
{
    uint64_t pulses[EW_COUNT(watch->pulses)] = {0};

    if (watch->shifting)
        end_frame_shift(watch);
    for (size_t i = 0; i < EW_COUNT(pulses); i++) {
        uint64_t total = watch->pixel_clocks[i] ? ew_edges(watch->pixel_clocks[i], EW_RISE) : 0;

        pulses[i] = total - watch->pulses[i];
        watch->pulses[i] = total;
    }
    if (watch->pixel_clocks[0] && watch->lines > 0 && watch->lines < FIELD_ROWS)
        judge_pixels(watch, pulses);
    if (++watch->lines == MOST_LINE_SHIFTS)
        judge_line_shifts(watch, false);
}

static void watch_image(monitor *watch, ew_time now)
{
    area *image = &watch->image;
    unsigned pattern = read_levels(watch, image);

    for (size_t i = 0; watch->shifts == 0 && i < EW__PHASES; i++)
        watch->began_at_rest |=
            image->gates[i].has_middle && within(image->gates[i].volts, &middle);
    if (pattern == image->pattern)
        return;
    if (image->started) {
        if (!watch->shifting ||
            (watch->cycle && (now - watch->image_moved) / RESTING_CYCLES > watch->cycle))
            begin_frame_shift(watch, now);
        watch->image_moved = now;
    }
    judge_edges(watch, image, pattern, watch->shifts, now);
    image->rows += follow_pattern(watch, image, pattern);
}

static void watch_storage(monitor *watch, ew_time now)
{
    area *storage = &watch->storage;
    unsigned pattern = read_levels(watch, storage);
    ew_time cycle = watch->cycle > watch->typical_cycle ? watch->cycle : watch->typical_cycle;
    bool with_image = watch->shifting && now - watch->image_moved < cycle / 2;

    if (pattern == storage->pattern)
        return;
    judge_edges(watch, storage, pattern, with_image ? watch->shifts : 0, now);

    ew__shift shift = follow_pattern(watch, storage, pattern);
    if (with_image)
        storage->rows += shift;
    else if (shift == EW__FORWARD)
        note_line_shift(watch);
}

static void watch_clocks(ew_process *self, void *data)
{
    monitor *watch = data;
    ew_time now = ew_now(ew_process_sim(self));

    if (now < ew_last_gap(ew_process_sim(self)).end) {
        *watch = *watch->fresh;
        return;
    }
    watch_image(watch, now);
    watch_storage(watch, now);
}

static bool connect_area(ew_chip *chip, area *part, const size_t *pins)
{
    static const size_t rules[] = {PHASE_ORDER,       PHASE_OVERLAP,    PULSE_WIDTH, PIXEL_COUNT,
                                   FRAME_SHIFT_COUNT, LINE_SHIFT_COUNT, CLOCK_LEVEL};
    bool present = true;

    for (size_t i = 0; i < EW__PHASES; i++) {
        for (size_t rule = 0; rule < EW_COUNT(rules); rule++)
            present &= ew_chip_needs(chip, rules[rule], pins[i]);
        part->gates[i] = (gate){.name = ew_lc9931b()->pins[pins[i]].name,
                                .pin = ew_chip_pin(chip, pins[i]),
                                .has_middle = pins[i] == PHI1 || pins[i] == PHI3,
                                .volts = NAN,
                                .rose = EW_NEVER,
                                .edge = EW_NEVER};
    }
    return present;
}

void ew__lc9931b_watch_shifts(ew_chip *chip, ew_signal *h1, ew_signal *h2, ew_signal *reset)
{
    monitor *watch = ew_alloc(ew_chip_sim(chip), 2 * sizeof *watch);

    if (!watch)
        return;
    *watch = (monitor){
        .chip = chip,
        .image = {.name = "image", .low = &image_low, .exit = IMAGE_EXIT},
        .storage = {.name = "storage", .low = &storage_low, .exit = STORAGE_EXIT},
        .threshold = figure(chip, GATE_THRESHOLD),
        .frame_width = ew__lc9931b_widths(chip, FRAME_WIDTH),
        .line_width = ew__lc9931b_widths(chip, LINE_WIDTH),
        .overlap = ew_chip_time(chip, OVERLAP, EW_NTSC),
        .typical_cycle = 2 * ew_chip_time(chip, FRAME_WIDTH, EW_NTSC),
        .pixel_clocks = {h1, h2, reset},
    };
    watch->line_width.pause = 2 * ew_chip_time(chip, LINE_WIDTH, EW_NTSC);
    ew_chip_needs(chip, PIXEL_COUNT, PHIH1);

    /* Neither area's edges can be told apart without the other's. */
    bool image = connect_area(chip, &watch->image, (const size_t[]){PHI1, PHI2, PHI3, PHI4});
    if (!connect_area(chip, &watch->storage, (const size_t[]){PHIS1, PHIS2, PHIS3, PHIS4}) ||
        !image)
        return;

    ew_process *process = ew_process_new(ew_chip_module(chip), "vertical clock rules", watch_clocks,
                                         watch, &(ew_process_options){.postponed = true});
    for (size_t i = 0; i < EW__PHASES; i++) {
        ew_sensitive(process, watch->image.gates[i].pin, EW_CHANGE);
        ew_sensitive(process, watch->storage.gates[i].pin, EW_CHANGE);
    }
    ew_sensitive_event(process, ew_gap_event(ew_chip_sim(chip)));
    watch->fresh = watch + 1;
    *watch->fresh = *watch;
}

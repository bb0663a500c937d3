/* The LZ92B31's monitor. It reads the ROM's records off the pins, and follows each to DX. */
#include "models/lz92b31/lz92b31.h"
#include "models/lz92b31/outputs.h"
#include "models/parts/clocking/defect_format.h"

#include <edgewise/core.h>
#include <edgewise/gap.h>
#include <edgewise/timetable.h>
#include <math.h>
#include <stdio.h>

/* A field may be this far off and still be of its standard. The pin selects nothing finer. */
enum { FIELD_SLACK_LINES = 10 };

/* Assumed: CL is no narrower. */
enum { LINE_PULSE_CLOCKS = 40 };

typedef struct monitor {
    ew_chip *chip;
    ew_signal *const *pins;
    uint64_t rises[PIN_COUNT]; /* that have been dealt with */

    bool counting, reading; /* a VDIN has come, and an RST after it */
    bool carries_on;        /* the count, through the second field of a frame */
    bool reads_each_field;  /* RST has come in a second field */
    unsigned line;
    unsigned sent; /* columns in this pass */
    bool contents_reported;

    /* The record that is being read. */
    unsigned bits, record, its_line;
    unsigned strobes, strobed;
    bool is_due; /* its line is still to come */
    ew_time first_strobe;
} monitor;

static bool rose(monitor *watch, int pin)
{
    uint64_t rises = ew_edges(watch->pins[pin], EW_RISE);
    bool is_new = rises != watch->rises[pin];

    watch->rises[pin] = rises;
    return is_new;
}

static void start_record(monitor *watch)
{
    watch->bits = watch->record = watch->strobes = watch->strobed = 0;
    watch->is_due = false;
}

static const ew_tv *tv_of(const monitor *watch)
{
    return ew_tv_of(ew__lz92b31_standard(watch->chip, watch->pins));
}

/* Without FIE, RST shows the mode. */
static bool counts_by_frame(const monitor *watch)
{
    return watch->pins[FIE] ? ew_is_low(watch->pins[FIE]) : !watch->reads_each_field;
}

/* A wrong ROM is wrong throughout, so it is reported once in each pass. */
static void judge_contents(monitor *watch)
{
    const ew_tv *tv = tv_of(watch);
    bool by_frame = counts_by_frame(watch);
    unsigned last = by_frame ? tv->lines : ew__middle_line(tv);
    unsigned line = watch->its_line = watch->record;
    ew_rule *rule = ew_chip_rule(watch->chip, ROM_CONTENTS);
    ew_violation violation = {.signals = {watch->pins[DA], watch->pins[CLK], watch->pins[RST]}};

    ew_rule_evaluated(rule, 1);
    watch->is_due = line > watch->line && line <= last;
    if (watch->is_due || line == EW__END_OF_RECORDS || watch->contents_reported)
        return;
    watch->contents_reported = true;
    if (line > last) {
        violation.effect = "The chip waits for that line, and compensates nothing after it.";
        violation.legal =
            "The ROM must suit the standard and the integration mode that FIE selects.";
        ew_rule_fail(rule, &violation, "the ROM gave line %u, but %s numbering ends at %u", line,
                     by_frame ? "frame" : "field", last);
    } else {
        violation.effect = "The chip skips that defect.";
        violation.legal = "Records come in order of their lines, each a line ahead or more.";
        ew_rule_fail(rule, &violation, "the ROM gave line %u when the count was already %u", line,
                     watch->line);
    }
}

static void fail_address(monitor *watch, const char *what)
{
    ew_signal *const *pins = watch->pins;
    ew_violation violation = {
        .signals = {pins[STO], pins[DX], pins[CLK], pins[DA], pins[CL]},
        .effect = "The timing IC holds the wrong pixel, or none.",
        .legal = "Ten strobes carry each column, in the line before its defect.",
    };

    ew_rule_fail(ew_chip_rule(watch->chip, DEFECT_ADDRESS), &violation, "%s", what);
}

/* The last strobe follows the last rise of CLK, so a record is judged as the next begins. */
static void judge_record(monitor *watch)
{
    unsigned column = watch->record & EW__END_OF_RECORDS;
    ew_time line_start = watch->pins[HP] ? ew_last_edge(watch->pins[HP], EW_RISE) : EW_NEVER;
    char what[128] = "";

    if (watch->strobes != (watch->is_due ? EW__ADDRESS_BITS : 0)) {
        snprintf(what, sizeof what, "STO gave %u strobes for column %u of line %u", watch->strobes,
                 column, watch->its_line);
    } else if (watch->is_due && watch->strobed != column) {
        snprintf(what, sizeof what, "DX gave column %u where the ROM gave %u", watch->strobed,
                 column);
    } else if (watch->is_due && (watch->line + 1 != watch->its_line ||
                                 (line_start != EW_NEVER && line_start > watch->first_strobe))) {
        snprintf(what, sizeof what, "column %u of line %u was not sent within the line before",
                 column, watch->its_line);
    }
    ew_rule_evaluated(ew_chip_rule(watch->chip, DEFECT_ADDRESS), 1);
    if (what[0])
        fail_address(watch, what);
    watch->sent += watch->strobes == EW__ADDRESS_BITS;
    start_record(watch);
}

static void take_rom_bit(monitor *watch)
{
    if (watch->bits == EW__RECORD_BITS)
        judge_record(watch);
    watch->record = watch->record << 1 | !ew_is_low(watch->pins[DA]);
    if (++watch->bits == EW__ADDRESS_BITS)
        judge_contents(watch);
}

static void take_strobe(monitor *watch)
{
    if (watch->strobes++ == 0)
        watch->first_strobe = ew_now(ew_chip_sim(watch->chip));
    watch->strobed = watch->strobed << 1 | ew_is_high(watch->pins[DX]);
}

static void count_line(monitor *watch)
{
    char what[128];

    if (++watch->line != watch->its_line || !watch->is_due || watch->bits > EW__ADDRESS_BITS)
        return;
    snprintf(what, sizeof what, "line %u came, and its column had not been read", watch->line);
    ew_rule_evaluated(ew_chip_rule(watch->chip, DEFECT_ADDRESS), 1);
    fail_address(watch, what);
    watch->is_due = false;
}

static void begin_pass(monitor *watch)
{
    if (watch->carries_on && !watch->pins[FIE]) {
        watch->line -= ew__middle_line(tv_of(watch));
        watch->reads_each_field = true;
        watch->carries_on = false;
    }
    if (watch->reading) {
        if (watch->strobes > 0 && watch->bits == EW__ADDRESS_BITS)
            judge_record(watch);
        ew_measure(ew_chip_measurement(watch->chip, DEFECTS_SENT), watch->sent);
    }
    watch->reading = watch->counting;
    watch->contents_reported = false;
    watch->sent = 0;
    start_record(watch);
}

/* A gap in a capture loses the count of lines, and the place in the ROM. */
static void forget_records(monitor *watch)
{
    *watch = (monitor){.chip = watch->chip, .pins = watch->pins};
    for (size_t pin = 0; pin < PIN_COUNT; pin++)
        watch->rises[pin] = watch->pins[pin] ? ew_edges(watch->pins[pin], EW_RISE) : 0;
}

static void follow_records(ew_process *self, void *data)
{
    monitor *watch = data;

    if (ew_in_gap(ew_process_sim(self))) {
        forget_records(watch);
        return;
    }
    if (rose(watch, VDIN)) {
        watch->carries_on = !ew__lz92b31_begin_field(watch->chip, watch->pins,
                                                     counts_by_frame(watch), &watch->line);
        watch->counting = true;
    }
    if (rose(watch, CL))
        count_line(watch);
    if (rose(watch, RST))
        begin_pass(watch);
    if (rose(watch, CLK) && watch->reading)
        take_rom_bit(watch);
    if (rose(watch, STO) && watch->reading)
        take_strobe(watch);
}

static bool has_pins(ew_chip *chip, size_t rule, const int *pins, size_t count)
{
    bool all = true;

    for (size_t i = 0; i < count && all; i++)
        all = ew_chip_needs(chip, rule, (size_t)pins[i]);
    return all;
}

#define HAS_PINS(chip, rule, ...)                                                                  \
    has_pins(chip, rule, (const int[]){__VA_ARGS__}, EW_COUNT(((const int[]){__VA_ARGS__})))

/* Whether a capture shows a pulse of so many cycles of CKI. */
static bool resolves(ew_chip *chip, size_t rule, size_t pin, double clocks)
{
    ew_standard standard = ew_chip_standard(chip);
    double hertz =
        ew_frequency_hz(ew_tv_of(standard)->line_rate) * ew_chip_figure(chip, DIVISOR, standard);

    return ew_chip_resolves(chip, ew_chip_rule(chip, rule), pin, clocks / hertz);
}

static void watch_records(ew_chip *chip, ew_signal *const *pins)
{
    static const int needed[] = {VDIN, CL, RST, CLK, STO, DA, DX, HREF};
    enum { WAKING = 5 }; /* the first so many; the rest are only read */
    bool has_all = has_pins(chip, ROM_CONTENTS, needed, EW_COUNT(needed));
    double steady = ew_chip_figure(chip, BIT_TIME, ew_chip_standard(chip)) / 4; /* DA, around CLK */

    has_pins(chip, DEFECT_ADDRESS, needed, EW_COUNT(needed));
    for (size_t rule = ROM_CONTENTS; rule <= DEFECT_ADDRESS; rule++)
        has_all &= resolves(chip, rule, DA, steady);

    monitor *watch = has_all ? ew_alloc(ew_chip_sim(chip), sizeof *watch) : NULL;
    if (!watch)
        return;
    *watch = (monitor){.chip = chip, .pins = pins};

    const ew_process_options options = {.postponed = true, .no_initial_run = true};
    ew_process *process =
        ew_process_new(ew_chip_module(chip), "records", follow_records, watch, &options);
    for (size_t i = 0; i < WAKING; i++)
        ew_sensitive(process, pins[needed[i]], EW_RISE);
    ew_sensitive_event(process, ew_gap_event(ew_chip_sim(chip)));
}

/* The check admits no count at all, so that this can hold each field to the pin's standard. A
 * field that does not end is for lz92b31.running to report. */
static void judge_field(void *data, ew_finding *finding)
{
    ew_chip *chip = data;
    ew_signal *const pins[PIN_COUNT] = {[NTSC] = ew_chip_pin(chip, NTSC)};
    const ew_tv *tv = ew_tv_of(ew__lz92b31_standard(chip, pins));
    unsigned lines = (unsigned)finding->violation.measured;

    finding->dismissed = finding->overdue || fabs(lines - tv->lines / 2.0) <= FIELD_SLACK_LINES;
    finding->violation.limit = tv->lines / 2.0;
    snprintf(finding->what, sizeof finding->what,
             "a field had %u lines of HREF, with the chip set to %s", lines, tv->title);
    snprintf(finding->legal, sizeof finding->legal,
             "The pin NTSC is high or open for 262.5 lines, and low for 312.5.");
}

static ew_check_options options_for(ew_chip *chip, size_t rule, const char *effect)
{
    return (ew_check_options){.rule = ew_chip_get_type(chip)->rules[rule], .effect = effect};
}

void ew__lz92b31_monitor(ew_chip *chip, ew_signal *const *pins)
{
    ew_module *module = ew_chip_module(chip);
    ew_standard standard = ew_chip_standard(chip);
    ew_check_options options;

    if (HAS_PINS(chip, CKI_RATIO, HP) && resolves(chip, CKI_RATIO, CKI, 0.5)) {
        uint64_t divisor = (uint64_t)ew_lz92b31()->figures[DIVISOR].value[standard];

        options = options_for(chip, CKI_RATIO, "The loop puts CKI on the wrong frequency.");
        ew_check_count(module, ew_rise(pins[HP]), ew_rise(pins[HP]), ew_rise(pins[CKI]),
                       (ew_counts){divisor, divisor}, &options);
    }
    if (HAS_PINS(chip, CL_COUNT, HP) && resolves(chip, CL_COUNT, CL, LINE_PULSE_CLOCKS)) {
        options = options_for(chip, CL_COUNT, "Later defects are compensated in the wrong line.");
        ew_check_count(module, ew_rise(pins[HP]), ew_rise(pins[HP]), ew_rise(pins[CL]),
                       (ew_counts){1, 1}, &options);
    }
    if (HAS_PINS(chip, STANDARD, VDIN, HREF)) {
        options = options_for(chip, STANDARD, "The vertical counter does not match the picture.");
        options.callback = judge_field;
        options.data = chip;
        ew_check_count(module, ew_rise(pins[VDIN]), ew_rise(pins[VDIN]), ew_rise(pins[HREF]),
                       (ew_counts){UINT32_MAX, UINT32_MAX}, &options);
    }
    if (HAS_PINS(chip, ROM_SETUP, CLK, DA)) {
        options = options_for(chip, ROM_SETUP, "The chip may read the bit before.");
        ew_check_setup(module, ew_rise(pins[CLK]), ew_change(pins[DA]),
                       ew_chip_time(chip, DA_SETUP, standard), &options);
    }
    watch_records(chip, pins);
    ew__lz92b31_watch_outputs(chip);
}

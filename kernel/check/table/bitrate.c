/* The rate of a signal without a clock. All of its edges are events, so no forecast runs this
 * step, and it may keep what it likes. */
#include "kernel/check/table/derive.h"

#include <edgewise/interval.h>
#include <math.h>

typedef struct bitrate_check {
    ew__watch watch;
    ew__edges edge, from, until;
    ew_bitrate given;
    ew_range rates;

    /* The frame in hand. */
    bool open;
    ew_span span;
    uint64_t bits;
} bitrate_check;

/* Bits are counted pulse by pulse, so that a rate which is far off still gets the right number. */
static void add_pulse(bitrate_check *check, ew_time now)
{
    uint64_t bits = (now - check->span.end + check->given.bit / 2) / check->given.bit;

    check->open = bits > 0;
    check->bits += bits;
    check->span.end = now;
}

static void judge_frame(bitrate_check *check)
{
    ew__watch *watch = &check->watch;
    double seconds = ew_time_seconds(check->span.end - check->span.start);
    double nominal = 1 / ew_time_seconds(check->given.bit);
    double rate = (double)check->bits / seconds;
    ew_reading reading = {.measured = rate,
                          .least = check->rates.least,
                          .most = check->rates.most,
                          .unit = "Hz",
                          .error =
                              rate * ew_time_seconds(watch->instrument.sample_period) / seconds};

    if (check->given.rate)
        ew_measure(check->given.rate, rate);
    if (!ew__breaks_figure(watch, reading, 0))
        return;

    ew_violation violation = {.unit = "Hz",
                              .measured = rate,
                              .limit = rate > nominal ? reading.most : reading.least,
                              .gap = check->span};
    ew__report(watch, &violation, "%s ran at %s, which is %s too %s", check->edge.name,
               ew__figure_text(round(rate), "baud").text,
               ew__figure_text(round(fabs(rate / nominal - 1) * 1e4) / 100, "%").text,
               rate > nominal ? "fast" : "slow");
}

static void step_bitrate(ew__watch *watch)
{
    bitrate_check *check = (bitrate_check *)watch;

    if (check->open && ew__came(watch, &check->until)) {
        if (check->bits && check->bits >= check->given.least_bits)
            judge_frame(check);
        check->open = false;
    }
    if (ew__came(watch, &check->from)) {
        check->open = ew__enabled(watch);
        check->span = (ew_span){watch->now.time, watch->now.time};
        check->bits = 0;
    } else if (check->open && ew__came(watch, &check->edge)) {
        add_pulse(check, watch->now.time);
    }
}

ew_rule *ew_check_bitrate(ew_module *module, const ew_bitrate *bitrate,
                          const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_bitrate, .has_reference = true, .hyphenates = true};
    bitrate_check *check = ew__watch_new(module, &kind, "bitrate", sizeof *check);

    if (!check || !ew__require(&check->watch, bitrate && bitrate->bit && bitrate->percent >= 0,
                               "the length of a bit, and a tolerance of 0 or more"))
        return NULL;

    ew__watch *watch = &check->watch;
    double nominal = 1 / ew_time_seconds(bitrate->bit);
    check->given = *bitrate;
    check->rates =
        (ew_range){nominal * (1 - bitrate->percent / 100), nominal * (1 + bitrate->percent / 100)};
    check->edge = ew__watch_edges(watch, ew__unforetold(module, ew_change(bitrate->signal)));
    check->from = ew__watch_edges(watch, ew__unforetold(module, bitrate->from));
    check->until = ew__watch_edges(watch, ew__unforetold(module, bitrate->until));
    return ew__watch_start(watch, options, "%s must run at %s, to within %s.", check->edge.name,
                           ew__figure_text(nominal, "baud").text,
                           ew__figure_text(bitrate->percent, "%").text);
}

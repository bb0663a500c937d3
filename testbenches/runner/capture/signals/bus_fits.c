/* Knows each bus by its framing. The bounds are loose, as a faulty bus should be known too. The
 * most particular come first, and take their signals from the rest. */
#include "testbenches/runner/capture/signals/fits.h"
#include "testbenches/runner/capture/signals/spellings.h"

#include <math.h>

#define US ((double)EW_US)

static const double most = 0.75;

static bool is_free(const ew__sketch *sketch)
{
    return sketch->kind == EW_BIT && !sketch->is_taken && !sketch->is_inner;
}

/* Whether most pulses at one level are alike. */
static bool is_clock(const ew__fits *fits, const ew__sketch *sketch)
{
    ew_logic level = ew__pulse_level(sketch);
    double width = ew__quantile(sketch, level, 1, 0.5);

    return sketch->trace.count >= 16 && ew__share(sketch, level, 1, width / 1.5 - fits->sample,
                                                  width * 1.5 + fits->sample) > most;
}

static bool is_periodic(const ew__fits *fits, const ew__sketch *sketch)
{
    return ew__quantile(sketch, EW_1, 2, 1) <
           1.02 * ew__quantile(sketch, EW_1, 2, 0) + fits->sample;
}

static size_t edges_in(const ew__sketch *sketch, ew_time from, ew_time to)
{
    return ew__edges_by(sketch, to) - ew__edges_by(sketch, from);
}

/* I2C: from a start to the next start or stop there are nine clocks to a byte, and one rise more.
 */
static bool is_i2c(const ew__sketch *clock, const ew__sketch *data)
{
    double frames = 0, good = 0;
    ew_time start = EW_NEVER;

    for (size_t i = 0; i < data->trace.count && data->trace.edges[i] < ew__sketch_end(clock); i++) {
        ew_time time = data->trace.edges[i];

        if (time == 0 || !ew__high_at(&clock->trace, time) || !ew__high_at(&clock->trace, time - 1))
            continue;

        size_t rises = start == EW_NEVER ? 0 : edges_in(clock, start, time) / 2;
        frames += start != EW_NEVER;
        good += rises > 1 && rises % 9 == 1;
        start = ew__is_rise(data, i) ? EW_NEVER : time;
    }
    return good > 0 && good >= most * frames;
}

static void fit_i2c(ew__fits *fits, ew__sketch *clock)
{
    for (size_t i = 0; i < fits->signal_count && !clock->is_taken; i++) {
        ew__sketch *data = fits->signals[i];

        if (data != clock && is_free(data) && is_i2c(clock, data))
            ew__add_fit(fits, (ew__fit){"i2c", .pins = {{"SCL", .sketch = clock},
                                                        {"SDA", .sketch = data}}});
    }
}

/* TCD1304: SH rises just after each fall of ICG, which lasts for no more than a few hundred clocks
 * in thousands. Both may be upside down. */
static bool is_shift_and_clear(const ew__sketch *shift, const ew__sketch *clear, double clock)
{
    ew_logic level = ew__pulse_level(clear);
    double period = ew__quantile(clear, level, 2, 0.5);
    double pulses = 0, good = 0;

    for (size_t i = ew__first_edge(clear, level);
         i + 1 < clear->trace.count && clear->trace.edges[i] < ew__sketch_end(shift); i += 2) {
        size_t next = ew__edges_by(shift, clear->trace.edges[i] - 1);

        pulses++;
        good += next < shift->trace.count && shift->trace.edges[next] < clear->trace.edges[i + 1] &&
                ew__is_rise(shift, next) == (level == EW_0) &&
                (double)(shift->trace.edges[next] - clear->trace.edges[i]) < 3 * US;
    }
    return good > 0 && good >= most * pulses && (period == 0 || period > 4000 * clock) &&
           ew__quantile(clear, level, 1, 0.5) < 100 * US && ew__pulse_level(shift) != level &&
           ew__quantile(shift, ew__pulse_level(shift), 1, 0.5) > clock;
}

static void fit_tcd1304(ew__fits *fits, ew__sketch *clock)
{
    double period = ew__quantile(clock, EW_1, 2, 0.5);

    if (period < 0.2 * US || period > 2 * US ||
        ew__quantile(clock, EW_1, 2, 1) > 2 * period + fits->sample)
        return;
    for (size_t i = 0; i < fits->signal_count * fits->signal_count && !clock->is_taken; i++) {
        ew__sketch *shift = fits->signals[i / fits->signal_count];
        ew__sketch *clear = fits->signals[i % fits->signal_count];

        if (shift != clock && clear != clock && clear->trace.count <= shift->trace.count &&
            is_free(shift) && is_free(clear) && clear->trace.count < EW__SKETCHED_EDGES / 8 &&
            is_shift_and_clear(shift, clear, period))
            ew__add_fit(fits, (ew__fit){"tcd1304", .pins = {{"FM", .sketch = clock},
                                                            {"SH", .sketch = shift},
                                                            {"ICG", .sketch = clear}}});
    }
}

/* WS2812B: bits of about 1.25 µs, far from square, in threes of bytes with long rests between. */
static void fit_ws2812b(ew__fits *fits, ew__sketch *sketch)
{
    double bit = ew__quantile(sketch, EW_1, 2, 0.5);
    bool is_coded = ew__quantile(sketch, EW_1, 1, 0.1) < 0.42 * bit ||
                    ew__quantile(sketch, EW_1, 1, 0.9) > 0.58 * bit;
    bool rests = ew__quantile(sketch, EW_0, 1, 1) > 20 * US || sketch->trace.count % 48 == 0;
    bool varies =
        ew__quantile(sketch, EW_1, 1, 1) > 1.5 * ew__quantile(sketch, EW_1, 1, 0) + fits->sample;
    size_t bits = 0, bursts = 0, whole = 0;

    for (size_t i = ew__first_edge(sketch, EW_1); i + 2 < sketch->trace.count; i += 2) {
        bits++;
        if (ew__between(sketch, i, i + 2) > 20 * US) {
            whole += bits % 8 == 0 && bits >= 24;
            bursts++;
            bits = 0;
        }
    }
    if (sketch->trace.count >= 48 && bit > 0.9 * US && bit < 2.6 * US && is_coded &&
        (rests || varies) && (bursts < 2 || 2 * whole >= bursts) &&
        ew__share(sketch, EW_1, 1, 0.1 * US, 1.3 * US) > 0.98 &&
        ew__share(sketch, EW_1, 2, bit * 0.7 - fits->sample, bit * 1.4 + fits->sample) > 0.9)
        ew__add_fit(fits, (ew__fit){"ws2812b", .pins = {{"DIN", .sketch = sketch}}});
}

/* 1-Wire: a reset, a presence pulse, and slots of which some are far shorter than a UART's bit. */
static void fit_onewire(ew__fits *fits, ew__sketch *sketch)
{
    double lows = 0, presences = 0, too_long = 0;

    for (size_t i = ew__first_edge(sketch, EW_0); i + 3 < sketch->trace.count; i += 2) {
        lows++;
        too_long += ew__between(sketch, i, i + 1) > 150 * US;
        presences += ew__between(sketch, i, i + 1) > 300 * US &&
                     ew__between(sketch, i + 1, i + 2) < 100 * US &&
                     ew__between(sketch, i + 2, i + 3) > 40 * US &&
                     ew__between(sketch, i + 2, i + 3) < 300 * US;
    }
    if (presences > 0 && too_long <= 3 * presences + lows / 50 &&
        ew__share(sketch, EW_0, 1, 0, 20 * US) > 0.05 &&
        ew__share(sketch, EW_0, 2, 40 * US, INFINITY) > 0.95)
        ew__add_fit(fits, (ew__fit){"onewire", .pins = {{"DQ", .sketch = sketch}}});
}

/* SPI: whether the clock runs in whole bytes while a signal is low, and hardly at all otherwise.
 * One that runs through each short high too has a frame pulse beside it, as in audio. */
static bool selects(const ew__sketch *select, const ew__sketch *clock)
{
    double frames = 0, good = 0, inside = 0, outside = 0, rests = 0, busy_rests = 0;

    for (size_t i = 0;
         i + 1 < select->trace.count && select->trace.edges[i + 1] < ew__sketch_end(clock); i++) {
        size_t edges = edges_in(clock, select->trace.edges[i], select->trace.edges[i + 1]);

        if (ew__is_rise(select, i)) {
            outside += (double)edges;
            rests++;
            busy_rests += edges >= 2;
        } else {
            frames++;
            good += edges > 0 && (edges + 1) / 2 % 8 == 0;
            inside += (double)edges;
        }
    }
    return good > 0 && good >= most * frames && outside <= inside / 8 &&
           (rests < 2 || busy_rests < rests);
}

static bool runs_in_bytes(const ew__sketch *clock)
{
    double period = ew__quantile(clock, EW_1, 2, 0.5), bursts = 0, good = 0;
    size_t first = 0;

    for (size_t i = 1; i < clock->trace.count; i++) {
        if (ew__between(clock, i - 1, i) < 1.4 * period)
            continue;
        bursts++;
        good += (i - first) % 16 == 0;
        first = i;
    }
    return good >= 2 && good >= most * bursts;
}

/* Whether most of a signal's edges are within a cycle of one of the clock's. */
static bool moves_with(const ew__sketch *data, const ew__sketch *clock)
{
    ew_time period = (ew_time)ew__quantile(clock, EW_1, 2, 0.5);
    double edges = 0, near = 0;

    for (size_t i = 0; i < data->trace.count && data->trace.edges[i] < ew__sketch_end(clock); i++) {
        ew_time time = data->trace.edges[i];

        edges++;
        near += edges_in(clock, time > period ? time - period : 0, time + period) > 0;
    }
    return near > 0 && near >= edges * 0.6 &&
           ew__quantile(data, ew__pulse_level(data), 1, 0.5) > 0.7 * (double)period;
}

static void fit_spi(ew__fits *fits, ew__sketch *clock)
{
    ew__fit fit = {
        "spi",
        .pins = {{"SCK", .sketch = clock}, {.name = "CS"}, {.name = "MOSI"}, {.name = "MISO"}}};
    ew__fit_pin *select = &fit.pins[1], *out = &fit.pins[2], *in = &fit.pins[3];

    for (size_t i = 0; i < fits->signal_count && !select->sketch; i++) {
        if (is_free(fits->signals[i]) && selects(fits->signals[i], clock))
            select->sketch = fits->signals[i];
    }
    if (!select->sketch && !runs_in_bytes(clock))
        return;
    for (size_t i = 0; i < fits->signal_count; i++) {
        ew__sketch *data = fits->signals[i];

        if (data == clock || data == select->sketch || !is_free(data) || !moves_with(data, clock))
            continue;

        bool is_in = ew__likeness_to("MISO", data->variable) == EW__SPELT;
        if (ew__likeness_to("MOSI", data->variable) == EW__SPELT || (!is_in && !out->sketch))
            out->sketch = data;
        else if (is_in || !in->sketch)
            in->sketch = data;
    }
    if (out->sketch && ew__likeness_to("MOSI", out->sketch->variable) != EW__SPELT)
        fit.doubt = "MOSI and MISO may be the other way round";
    if (select->sketch || out->sketch || in->sketch)
        ew__add_fit(fits, fit);
}

/* UART: whether words of so many bits, at this rate, end high and keep their edges in place. */
static bool frames_words(const ew__fits *fits, const ew__sketch *sketch, double bit, int bits)
{
    double words = 0, good = 0;
    unsigned places = 0;

    for (size_t i = ew__first_edge(sketch, EW_0); i + 1 < sketch->trace.count;) {
        ew_time stop = sketch->trace.edges[i] + (ew_time)((bits + 0.5) * bit);
        size_t end = ew__edges_by(sketch, stop);
        bool is_good = ew__high_at(&sketch->trace, stop);

        for (size_t edge = i + 1; edge < end; edge++) {
            double place = ew__between(sketch, i, edge) / bit;

            is_good &= place > 0.5 && fabs(place - round(place)) < 0.25 + fits->sample / bit / 2;
            places |= 1U << lround(place);
        }
        words++;
        good += is_good;
        i = end + (end < sketch->trace.count && ew__is_rise(sketch, end));
    }

    /* A clock has an edge at each place too, but only one width. */
    bool varies = ew__share(sketch, EW_0, 1, 1.5 * bit, bits * bit * 1.05) > 0 ||
                  ew__share(sketch, EW_1, 1, 1.5 * bit, (bits - 1) * bit) > 0;
    bool idles = ew__quantile(sketch, EW_1, 1, 1) > bits * bit ||
                 (sketch->trace.starts_high && (double)sketch->trace.edges[0] > 3 * bit);

    /* Half of the words in any stream of bits end high. */
    bool is_no_chance =
        2 * good - words >= 2.5 * sqrt(words) || (idles && words < 20 && good >= 0.6 * words);
    return good >= 2 && is_no_chance && varies && (places & (places - 1)) != 0 &&
           ew__share(sketch, EW_0, 1, 0, 1.5 * bit) + ew__share(sketch, EW_1, 1, 0, 1.5 * bit) >
               0.1;
}

static bool has_clock(const ew__fits *fits, const ew__sketch *data, double bit)
{
    for (size_t i = 0; i < fits->signal_count; i++) {
        const ew__sketch *clock = fits->signals[i];

        if (clock->kind == EW_BIT && clock->trace.count > 2 * data->trace.count &&
            ew__quantile(clock, EW_1, 2, 0.5) > bit / 1.5 && is_clock(fits, clock) &&
            moves_with(data, clock))
            return true;
    }
    return false;
}

static void fit_uart(ew__fits *fits, ew__sketch *sketch)
{
    static const double rates[] = {300,    600,     1200,    2400,    4800,   9600,
                                   14400,  19200,   28800,   31250,   38400,  57600,
                                   74880,  115200,  230400,  250000,  460800, 500000,
                                   921600, 1000000, 1500000, 2000000, 3000000};

    if (is_periodic(fits, sketch))
        return;
    for (size_t i = 0; i < EW_COUNT(rates) && !sketch->is_taken; i++) {
        double bit = (double)EW_SEC / rates[i];

        for (int bits = 8; bits <= 10 && !sketch->is_taken && bit >= 2 * fits->sample; bits++) {
            if (frames_words(fits, sketch, bit, bits) && !has_clock(fits, sketch, bit))
                ew__add_fit(fits, (ew__fit){"uart", .pins = {{"RX", .sketch = sketch}}});
        }
    }
}

void ew__fit_buses(ew__fits *fits)
{
    static const struct {
        void (*fit)(ew__fits *, ew__sketch *);
        bool from_clock;
    } buses[] = {{fit_tcd1304, true}, {fit_i2c, false},     {fit_onewire, false},
                 {fit_spi, true},     {fit_ws2812b, false}, {fit_uart, false}};

    for (size_t bus = 0; bus < EW_COUNT(buses); bus++) {
        for (size_t i = 0; i < fits->signal_count; i++) {
            ew__sketch *sketch = fits->signals[i];

            if (is_free(sketch) && (!buses[bus].from_clock || is_clock(fits, sketch)))
                buses[bus].fit(fits, sketch);
        }
    }
}

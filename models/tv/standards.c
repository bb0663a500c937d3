/* The tables of NTSC and PAL. */
#include <edgewise/tv.h>

#define AROUND(nominal, tolerance)                                                                 \
    {                                                                                              \
        ((nominal) - (tolerance)) * EW_NS, (nominal)*EW_NS, ((nominal) + (tolerance)) * EW_NS      \
    }

/* A subcarrier's cycle in femtoseconds: 88 / 315 MHz, and 4 / 17,734,475 Hz. */
#define NTSC_CYCLES(count) ((count)*EW_US * 88 / 315)
#define PAL_CYCLES(count) ((count)*EW_SEC * 4 / 17734475)

/* Half lines `first` to `last`, and the pulse that each begins with. */
typedef struct stretch {
    unsigned first, last;
    ew_tv_pulse pulse;
} stretch;

#define FIRST_HALF(line) (2 * ((line)-1))
#define SECOND_HALF(line) (FIRST_HALF(line) + 1)

static const ew_tv ntsc = {
    .name = "ntsc",
    .title = "NTSC",
    .source = "CCIR Report 624-4",
    .lines = 525,
    .colour_fields = 4,
    .line_rate = {2250000, 143},
    .subcarrier = {39375000, 11},
    .colour_rate_ppm = 3,
    .monochrome_rate_ppm = 3,
    .blanking = AROUND(10900, 200),
    .front_porch = {1270 * EW_NS, 1500 * EW_NS, 2220 * EW_NS},
    .sync = AROUND(4700, 100),
    .equalising = AROUND(2300, 100),
    .burst_start = {4710 * EW_NS, 5300 * EW_NS, 5710 * EW_NS},
    .burst_length = {NTSC_CYCLES(8), NTSC_CYCLES(9), NTSC_CYCLES(10)},
    .units = {{"line", {2250000, 143}}, {"field", {60000, 1001}}, {"frame", {30000, 1001}}},
};

static const ew_tv pal = {
    .name = "pal",
    .title = "PAL",
    .source = "CCIR Report 624-4",
    .lines = 625,
    .colour_fields = 8,
    .line_rate = {15625, 1},
    .subcarrier = {17734475, 4},
    .colour_rate_ppm = 1,
    .monochrome_rate_ppm = 200,
    .blanking = AROUND(12000, 300),
    .front_porch = AROUND(1500, 300),
    .sync = AROUND(4700, 200),
    .equalising = AROUND(2350, 100),
    .burst_start = AROUND(5600, 100),
    .burst_length = {PAL_CYCLES(9), PAL_CYCLES(10), PAL_CYCLES(11)},
    .units = {{"line", {15625, 1}}, {"field", {50, 1}}, {"frame", {25, 1}}},
};

/* Outside these stretches, each line has line sync in its first half and nothing in its second. */
static const stretch ntsc_field_sync[] = {
    {FIRST_HALF(1), SECOND_HALF(3), EW_TV_EQUALISING},
    {FIRST_HALF(4), SECOND_HALF(6), EW_TV_BROAD},
    {FIRST_HALF(7), SECOND_HALF(9), EW_TV_EQUALISING},
    {SECOND_HALF(263), FIRST_HALF(266), EW_TV_EQUALISING},
    {SECOND_HALF(266), FIRST_HALF(269), EW_TV_BROAD},
    {SECOND_HALF(269), FIRST_HALF(272), EW_TV_EQUALISING},
};

static const stretch pal_field_sync[] = {
    {FIRST_HALF(1), FIRST_HALF(3), EW_TV_BROAD},
    {SECOND_HALF(3), SECOND_HALF(5), EW_TV_EQUALISING},
    {FIRST_HALF(311), FIRST_HALF(313), EW_TV_EQUALISING},
    {SECOND_HALF(313), SECOND_HALF(315), EW_TV_BROAD},
    {FIRST_HALF(316), FIRST_HALF(318), EW_TV_EQUALISING},
    {SECOND_HALF(623), SECOND_HALF(625), EW_TV_EQUALISING},
};

const ew_tv *ew_tv_ntsc(void)
{
    return &ntsc;
}

const ew_tv *ew_tv_pal(void)
{
    return &pal;
}

const ew_tv *ew_tv_of(ew_standard standard)
{
    return standard == EW_PAL ? &pal : &ntsc;
}

static bool between(unsigned value, unsigned first, unsigned last)
{
    return value >= first && value <= last;
}

static unsigned half_in_frame(const ew_tv *tv, uint64_t half)
{
    uint64_t halves = 2 * (uint64_t)tv->lines;

    return (unsigned)(half < halves ? half : half % halves);
}

ew_tv_pulse ew_tv_pulse_in(const ew_tv *tv, uint64_t half)
{
    const stretch *stretches = tv == &pal ? pal_field_sync : ntsc_field_sync;
    size_t count = tv == &pal ? EW_COUNT(pal_field_sync) : EW_COUNT(ntsc_field_sync);
    unsigned at = half_in_frame(tv, half);

    for (size_t i = 0; i < count && at >= stretches[i].first; i++) {
        if (at <= stretches[i].last)
            return stretches[i].pulse;
    }
    return at % 2 == 0 ? EW_TV_LINE_SYNC : EW_TV_NO_PULSE;
}

bool ew_tv_is_blanked(const ew_tv *tv, uint64_t half)
{
    unsigned at = half_in_frame(tv, half);

    if (tv == &pal) {
        return at <= FIRST_HALF(23) || between(at, FIRST_HALF(311), SECOND_HALF(335)) ||
               at >= SECOND_HALF(623);
    }
    return at <= SECOND_HALF(20) || between(at, SECOND_HALF(263), FIRST_HALF(283));
}

bool ew_tv_has_burst(const ew_tv *tv, uint64_t frame, unsigned line)
{
    if (tv != &pal)
        return between(line, 10, 263) || between(line, 273, 525);
    if (frame % 2 == 1)
        return between(line, 7, 309) || between(line, 319, 621);
    return between(line, 6, 310) || between(line, 320, 622);
}

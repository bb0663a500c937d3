/* The LZ92E60's timing diagrams: the pattern that each output has in each half line. */
#include "models/lz92e60/lz92e60.h"

/* A half line, counted in each of the ways that the outputs need. All count from 0. */
typedef struct position {
    const lz92e60_mode *mode;
    const uint32_t *figure;
    uint32_t frame, line; /* of the colour frame, and of that frame */
    uint32_t in_frame;    /* half lines */
    uint32_t in_field;
    uint32_t in_blanking; /* since field blanking last began */
    bool second_field;
} position;

/* Half lines by which field blanking comes before its field: PAL's begins in line 623. */
static uint32_t blanking_lead(const lz92e60_mode *mode)
{
    return mode->standard == EW_PAL ? 5 : 0;
}

static position locate(const lz92e60_mode *mode, uint32_t half)
{
    uint32_t field = mode->tv->lines; /* in half lines */
    uint32_t in_frame = half % (2 * field);

    return (position){
        .mode = mode,
        .figure = mode->figure,
        .frame = half / (2 * field),
        .line = in_frame / 2,
        .in_frame = in_frame,
        .in_field = half % field,
        .in_blanking = (half + blanking_lead(mode)) % field,
        .second_field = in_frame >= field,
    };
}

static ew__pattern each_line(const position *at, uint32_t start, uint32_t width)
{
    return ew__high_pulses(at->mode->line, start, width);
}

static ew__pattern composite_sync(const position *at)
{
    uint32_t half_line = at->mode->half_line;
    uint32_t zero_h = at->figure[FRONT_PORCH];

    switch (ew_tv_pulse_in(at->mode->tv, at->in_frame)) {
    case EW_TV_EQUALISING:
        return ew__low_pulses(half_line, zero_h, at->figure[EQUALISING_WIDTH]);
    case EW_TV_BROAD:
        return ew__low_pulses(half_line, zero_h, half_line - at->figure[SYNC_WIDTH]);
    default:
        return ew__low_pulses(at->mode->line, zero_h, at->figure[SYNC_WIDTH]);
    }
}

/* Field blanking lasts for whole lines and one line blanking, even if it ends in mid-line. */
static ew__pattern blanking(const position *at, lz92e60_figure width, lz92e60_figure lines)
{
    if (at->in_blanking < at->figure[lines])
        return ew__steady(false);
    if (at->in_blanking == at->figure[lines])
        return ew__low_pulses(at->mode->half_line, 0, at->figure[width]);
    return ew__low_pulses(at->mode->line, 0, at->figure[width]);
}

static ew__pattern horizontal_blanking(const position *at)
{
    uint32_t line = at->mode->line;
    uint32_t pixels = at->figure[PIXELS];

    return each_line(at, at->figure[HBLK_START], pixels < line ? line - pixels : 0);
}

static ew__pattern clamp(const position *at, const lz92e60_place *place, uint32_t delay)
{
    if (place->clamp_off || (place->clamp_pauses && at->in_blanking < at->figure[BCP_PAUSE]))
        return ew__steady(false);
    return each_line(at, at->figure[BCP_START] + delay, at->figure[BCP_WIDTH]);
}

/* Changes each line, and is low in `low_line` of the colour frame. */
static ew__pattern alternate(const position *at, uint32_t low_line)
{
    uint64_t line = at->mode->line;

    return ew__low_pulses(2 * line, low_line % 2 * line, line);
}

/* A frame has an odd number of lines, so each reset makes the index keep its level for two. */
static ew__pattern line_index(const position *at, lz92e60_figure reset)
{
    uint32_t reset_line = at->figure[reset] - 1;
    uint32_t frames_back = at->line < reset_line ? 1 : 0;

    return alternate(at, reset_line + at->frame + frames_back);
}

void ew__lz92e60_get_patterns(const lz92e60_mode *mode, const lz92e60_place *place,
                              ew__pattern patterns[PIN_COUNT])
{
    const position at = locate(mode, place->half);
    const uint32_t *figure = mode->figure;
    bool burst = ew_tv_has_burst(mode->tv, at.frame + 1, at.line + 1);
    bool frame_read = at.in_field < figure[FRP_WIDTH];

    patterns[HD] = each_line(&at, 0, figure[HD_WIDTH]);
    patterns[WHD] = each_line(&at, 0, figure[PBLK_WIDTH]);
    patterns[HBLK] = horizontal_blanking(&at);
    patterns[ENCP] = each_line(&at, figure[ENCP_START], figure[ENCP_WIDTH]);

    patterns[CSYNC] = composite_sync(&at);
    patterns[CBLK] = blanking(&at, CBLK_WIDTH, CBLK_LINES);
    patterns[PBLK] = blanking(&at, PBLK_WIDTH, CBLK_LINES);
    patterns[WBLK] = blanking(&at, WBLK_WIDTH, WBLK_LINES);
    patterns[BCP1] = clamp(&at, place, 0);
    patterns[BCP2] = clamp(&at, place, figure[BCP2_DELAY]);

    patterns[BF] =
        each_line(&at, figure[FRONT_PORCH] + figure[BF_START], burst ? figure[BF_WIDTH] : 0);
    patterns[BFBL] = ew__steady(burst || mode->standard == EW_NTSC);
    patterns[LSW] = place->lsw_held ? ew__steady(false) : alternate(&at, place->lsw_skew);
    patterns[HG1] = line_index(&at, HG1_RESET);
    patterns[HG2] = line_index(&at, HG2_RESET);

    patterns[VD] = ew__steady(at.in_field < figure[VD_WIDTH]);
    patterns[FI] = ew__steady(at.second_field);
    patterns[FRP1] = ew__steady(frame_read && !at.second_field);
    patterns[FRP2] = ew__steady(frame_read && at.second_field);
    patterns[CFMO] = ew__steady(place->half < figure[CFMO_WIDTH]);
}

/* Patterns change only in the vertical interval, and where a setting has moved HG2's reset. */
uint32_t ew__lz92e60_next_change(const lz92e60_mode *mode, uint32_t half)
{
    enum { INTERVAL_LEAD = 8, INTERVAL_LENGTH = 72 }; /* half lines; covers any setting */
    uint32_t field = mode->tv->lines;
    uint32_t in_interval = (half + INTERVAL_LEAD) % field;

    if (in_interval < INTERVAL_LENGTH)
        return 1;

    uint32_t to_interval = field - in_interval;
    uint32_t in_frame = half % (2 * field);
    uint32_t reset = 2 * (mode->figure[HG2_RESET] - 1);

    return reset > in_frame && reset - in_frame < to_interval ? reset - in_frame : to_interval;
}

/* A serial line's rate and frame, found by receiving it in each way that its pulses suggest. */
#include "models/rules/infer/infer.h"

#include <edgewise/measure.h>
#include <edgewise/number.h>
#include <math.h>
#include <string.h>

enum {
    FEWEST_BITS = 5,
    USUAL_BITS = 8, /* between the start bit and the stop bit */
    MOST_BITS = 10,
    ENOUGH_FRAMES = 16, /* to tell a rare frame from 8n1 by chance */
    ENOUGH_WORDS = 8,
    FEW_FAULTS = 2 /* so many bad frames are no reason to doubt a rate or a frame */
};

static const double usual_rates[] = {
    50,     75,     110,    150,    300,     600,     1200,    2400,    4800,   9600,
    14400,  19200,  28800,  31250,  38400,   57600,   74880,   76800,   115200, 230400,
    250000, 460800, 500000, 921600, 1000000, 1500000, 2000000, 3000000, 4000000};

/* Assumed: a rate this near a usual one was meant to be it. Further off, no receiver would work. */
static const double near_rate = 0.06;

/* Assumed: what is so in a smaller part of the frames is a fault, and not their format. */
static const double rare = 0.05;

typedef struct reception {
    size_t frames, bad_frames;
    size_t edges, stray_edges; /* within frames, and of those the ones between two bit times */
    double time, bits;         /* from the start of each frame to its last edge, in all */
    size_t odd_frames, high_last_bits, different_words;
    size_t lows[MOST_BITS]; /* how often each bit was low */
    size_t letters, blanks; /* words that are ASCII text */
} reception;

static ew_time after(ew_time start, double bit, double bits)
{
    return start + (ew_time)fmin(bit * bits, (double)(EW_NEVER - start) / 2);
}

/* Returns the index of the first edge after the frame that edge `first` begins. */
static size_t time_frame(const ew__trace *line, size_t first, double bit, unsigned bits,
                         reception *got)
{
    size_t end = ew__trace_count(line, after(line->edges[first], bit, bits + 1.5));

    for (size_t i = first + 1; i < end; i++) {
        double pulse = (double)(line->edges[i] - line->edges[i - 1]);
        double whole = round(pulse / bit);

        got->edges++;
        if (whole < 1 || fabs(pulse / bit - whole) > 0.3) {
            got->stray_edges++;
        } else {
            got->time += pulse;
            got->bits += whole;
        }
    }
    return end;
}

static reception receive(const ew__trace *line, size_t first, double bit, unsigned bits,
                         size_t most_frames)
{
    bool seen[1 << MOST_BITS] = {0};
    reception got = {0};

    for (size_t i = first; i < line->count && got.frames < most_frames;) {
        ew_time start = line->edges[i];
        unsigned word = 0;

        if (ew__high_after(line, i + 1)) {
            i++;
            continue;
        }
        for (unsigned k = 0; k < bits; k++) {
            bool high = ew__high_at(line, after(start, bit, k + 1.5));

            word |= (unsigned)high << k;
            got.lows[k] += !high;
        }
        i = time_frame(line, i, bit, bits, &got);
        got.frames++;
        got.bad_frames += i < line->count && !ew__high_after(line, i);
        got.odd_frames += (size_t)__builtin_parity(word);
        got.high_last_bits += 2 * word >> bits;
        got.letters += (word >= ' ' && word <= '~') || word == '\r' || word == '\n';
        got.blanks += word == ' ' || word == '\r' || word == '\n';
        got.different_words += !seen[word];
        seen[word] = true;
    }
    return got;
}

static double part_of(size_t some, size_t all)
{
    return all ? (double)some / (double)all : 0;
}

/* The rate. */

/* A low pulse is at most ten bits long, so one that is far shorter than most is no bit. */
static ew__trace without_glitches(ew_sim *sim, ew__trace line)
{
    ew__durations lows = ew__durations_of(sim, &line, !line.starts_high, 2, 1);
    ew_time least = lows.count ? lows.items[lows.count / 2] / 12 : 0;
    ew__trace clean = line;

    ew_free(sim, lows.items);
    clean.edges = ew_alloc(sim, (line.count + 1) * sizeof(ew_time));
    clean.count = 0;
    for (size_t i = 0; clean.edges && i < line.count; i++) {
        if (clean.count && line.edges[i] - clean.edges[clean.count - 1] < least)
            clean.count--;
        else
            clean.edges[clean.count++] = line.edges[i];
    }
    return clean;
}

/* How badly a length of bit fits, with the frame that suits it best. It is made exact. */
static double misfit(const ew__trace *line, double *bit)
{
    double least = INFINITY;
    double guess = *bit;

    for (unsigned bits = 7; bits <= 9; bits++) {
        reception got = receive(line, 0, guess, bits, SIZE_MAX);
        double bad = part_of(got.stray_edges, got.edges) +
                     (got.bad_frames > FEW_FAULTS ? part_of(got.bad_frames, got.frames) / 2 : 0);

        if (bad < least && got.bits > 0) {
            least = bad;
            *bit = got.time / got.bits;
        }
    }
    return least;
}

/* Half of a bit that fits will fit too, so a shorter one must be clearly better. 0 if none fits. */
static double find_bit(ew_sim *sim, const ew__trace *line)
{
    static const double parts[] = {0.25, 0.05, 0};
    ew__durations pulses = ew__durations_of(sim, line, 0, 1, 1);
    double least = INFINITY;
    double best = 0;

    for (unsigned divisor = 1; pulses.count && divisor <= 3; divisor++) {
        for (size_t i = 0; i < EW_COUNT(parts); i++) {
            double bit = ew__typical(pulses, parts[i]) / divisor;
            double bad = bit >= 1 ? misfit(line, &bit) : INFINITY;

            if (bad < least / 2 - 0.01) {
                least = bad;
                best = bit;
            }
        }
    }
    ew_free(sim, pulses.items);
    return best;
}

static double nearest_usual(double rate)
{
    double nearest = usual_rates[0];

    for (size_t i = 1; i < EW_COUNT(usual_rates); i++)
        if (fabs(rate / usual_rates[i] - 1) < fabs(rate / nearest - 1))
            nearest = usual_rates[i];
    return nearest;
}

static bool is_usual(double rate)
{
    return fabs(rate / nearest_usual(rate) - 1) <= near_rate;
}

static double meant_rate(double rate)
{
    return is_usual(rate) ? nearest_usual(rate) : fmax(round(rate), 1);
}

/* The frame. */

/* 'e' or 'o' if the last bit varies and nearly always makes the parity so; otherwise 'n'. */
static char parity_of(reception got)
{
    double odd = part_of(got.odd_frames, got.frames);

    if (!got.high_last_bits || got.high_last_bits == got.frames ||
        part_of(got.bad_frames, got.frames) > 0.1)
        return 'n';
    return odd <= 0.1 ? 'e' : odd >= 0.9 ? 'o' : 'n';
}

static unsigned bits_in(const char *frame)
{
    unsigned data = *frame >= '5' && *frame <= '9' ? (unsigned)(*frame - '0') : USUAL_BITS;

    return data + (strpbrk(frame, "eoEO") != NULL);
}

static bool is_faultless(reception got, const char *frame)
{
    return !got.bad_frames && !got.stray_edges && (!strpbrk(frame, "eE") || !got.odd_frames) &&
           (!strpbrk(frame, "oO") || got.odd_frames == got.frames);
}

/* The first edge of the first whole frame. What comes before must fit in the rest of one frame that
 * was under way when the capture began, and is left out only if that mends every frame. */
static size_t find_first(const ew__clues *clues, const ew__trace *line, double bit,
                         const char *frame)
{
    ew_time horizon = after(clues->start, bit, bits_in(frame) + 1.25);
    size_t first = !line->starts_high;

    for (size_t i = first; i < line->count && (i == first || line->edges[i - 1] <= horizon); i += 2)
        if (is_faultless(receive(line, i, bit, bits_in(frame), ENOUGH_FRAMES), frame))
            return i;
    return first;
}

static reception receive_as(const ew__clues *clues, const ew__trace *line, double bit,
                            const char *frame)
{
    return receive(line, find_first(clues, line, bit, frame), bit, bits_in(frame), SIZE_MAX);
}

static size_t faults_of(reception got)
{
    return got.bad_frames + got.stray_edges;
}

static bool is_rare(size_t some, size_t frames)
{
    return some <= FEW_FAULTS || part_of(some, frames) < rare;
}

/* Whether it has few faults, in enough words for that to be no chance. */
static bool is_convincing(reception got)
{
    return got.frames >= ENOUGH_FRAMES && got.different_words >= ENOUGH_WORDS &&
           is_rare(got.bad_frames, got.frames);
}

static bool is_text(reception got)
{
    return got.blanks && part_of(got.letters, got.frames) > 1 - rare;
}

/* With idle time after them, short frames pass for 8n1 whose last bits are high. */
static const char *find_shorter_frame(const ew__clues *clues, const ew__trace *line, double bit,
                                      reception usual)
{
    static const char *const shorter[] = {"7n1", "6n1", "5n1"};
    const char *best = NULL;
    size_t least = faults_of(usual) > FEW_FAULTS ? faults_of(usual) / 2 : 0;

    for (size_t i = 0; i < EW_COUNT(shorter); i++) {
        reception got = receive_as(clues, line, bit, shorter[i]);

        if (is_convincing(got) && i == 0 && is_text(got))
            return shorter[i];
        if (is_convincing(got) && faults_of(got) < least) {
            best = shorter[i];
            least = (faults_of(got) + 1) / 2;
        }
    }
    return best;
}

/* 8n1 unless there is strong evidence, as another frame can always explain a few faults away. */
static const char *find_frame(const ew__clues *clues, const ew__trace *line, double bit)
{
    static const char *const longer[] = {"8e1", "8o1"};
    reception usual = receive_as(clues, line, bit, "8n1");
    const char *shorter = find_shorter_frame(clues, line, bit, usual);
    bool fits = part_of(usual.bad_frames, usual.frames) < 0.15;

    for (size_t i = 0; !fits && usual.frames >= ENOUGH_FRAMES / 4 && i < EW_COUNT(longer); i++)
        if (parity_of(receive_as(clues, line, bit, longer[i])) == longer[i][1])
            return longer[i];
    if (shorter)
        return shorter;
    if (usual.different_words < ENOUGH_WORDS || parity_of(usual) == 'n')
        return "8n1";
    return parity_of(usual) == 'e' ? "7e1" : "7o1";
}

/* Findings. */

/* Last bits that are nearly always high may be the stop bit and idle time of a shorter frame. */
static void doubt_last_bits(const ew__clues *clues, reception got, unsigned bits)
{
    unsigned sure = bits;
    size_t lows = 0;

    for (; sure > FEWEST_BITS && is_rare(got.lows[sure - 1], got.frames); sure--)
        lows += got.lows[sure - 1];
    if (sure == bits || got.frames < ENOUGH_FRAMES || (!lows && got.different_words < ENOUGH_WORDS))
        return;
    clues->assume(clues, "sure-bits", ew_format(clues->sim, "%u", sure));
    ew_log_remark(clues->sim,
                  "After the first %u, data bits are %s high, so frames may be shorter: try --set "
                  "%s.frame=%un1.",
                  sure, lows ? "nearly always" : "always", clues->name, sure);
}

/* Tells of another frame that the signal may have, and under which the verdict would differ. */
static void doubt_frame(const ew__clues *clues, const ew__trace *line, double bit,
                        const char *frame)
{
    reception got = receive_as(clues, line, bit, frame);

    if (frame[1] != 'n')
        return;
    if (!is_text(got))
        doubt_last_bits(clues, got, bits_in(frame));
    if (!is_convincing(got) && got.bad_frames && is_convincing(receive_as(clues, line, bit, "9n1")))
        ew_log_remark(clues->sim, "If RX has nine data bits, --set %s.frame=9n1.", clues->name);
}

static const char *explain(const ew__clues *clues, double measured, double rate, const char *frame)
{
    bool has_rate = clues->given(clues, "baud");
    bool has_frame = clues->given(clues, "frame");

    if (has_rate && fabs(measured / rate - 1) > near_rate)
        return ew_format(clues->sim, "RX seems to run at about %.0f baud.", meant_rate(measured));
    if (has_rate)
        return has_frame ? NULL
                         : ew_format(clues->sim, "%s.frame=%s is assumed.", clues->name, frame);
    return ew_format(clues->sim, "RX runs at about %.0f baud, so %s.baud=%.0f is assumed%s%s%s%s.",
                     measured, clues->name, rate, has_frame ? "" : ", with ",
                     has_frame ? "" : clues->name,
                     has_frame ? "" : ".frame=", has_frame ? "" : frame);
}

static const char *infer_from(const ew__clues *clues, const ew__trace *line)
{
    const char *given_rate = clues->given(clues, "baud");
    const char *frame = clues->given(clues, "frame");
    double bit = find_bit(clues->sim, line);

    if (bit <= 0)
        return NULL;

    double measured = (double)EW_SEC / bit;
    double rate = meant_rate(measured);
    if (given_rate && (ew_real_parse(given_rate, "Hz", &rate, NULL) || rate < 1))
        return NULL;
    bit = (double)EW_SEC / rate;
    if (!frame) {
        frame = find_frame(clues, line, bit);
        doubt_frame(clues, line, bit, frame);
    }
    if (!given_rate && !is_usual(measured))
        ew_log_remark(clues->sim,
                      "RX is %.0f %% from the nearest usual rate, and is held only to its own. If "
                      "that one was meant, --set %s.baud=%.0f.",
                      100 * fabs(measured / nearest_usual(measured) - 1), clues->name,
                      nearest_usual(measured));

    size_t first = find_first(clues, line, bit, frame);
    const char *remark = explain(clues, measured, rate, frame);
    clues->assume(clues, "baud", ew_format(clues->sim, "%.0f", rate));
    clues->assume(clues, "frame", frame);
    if (first > 1 && !clues->given(clues, "ready")) {
        ew_time ready = line->edges[first - 1];

        clues->assume(clues, "ready",
                      ew_strdup(clues->sim, ew_time_format_exact(ready - clues->start).text));
        ew_log_remark(clues->sim,
                      "Up to %s, RX is taken to end a frame that began before the capture.",
                      ew_time_format(ready).text);
    }
    return remark;
}

const char *ew__infer_uart(const ew__clues *clues)
{
    ew__trace line = without_glitches(clues->sim, ew__trace_of(clues, "RX"));
    const char *found = infer_from(clues, &line);
    bool rests_low = line.count && !line.starts_high && !ew__high_after(&line, line.count) &&
                     !ew__mostly_high(clues, &line);

    ew_free(clues->sim, line.edges);
    if (!rests_low)
        return found;
    return ew_format(clues->sim,
                     "%s%sRX begins and ends low. If it rests so, as on an RS-232 cable, "
                     "invert it with --map 'RX=!SIGNAL'.",
                     found ? found : "", found ? " " : "");
}

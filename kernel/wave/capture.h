/* What a capture's formats share. A format declares variables, then gives times and values; the
 * capture turns those into its probes' changes. */
#ifndef EDGEWISE_WAVE_CAPTURE_H
#define EDGEWISE_WAVE_CAPTURE_H

#include "kernel/file/binary.h"
#include "kernel/wave/name_index.h"
#include "kernel/wave/slicer.h"

#include <edgewise/wave.h>

enum {
    EW__MOST_VARIABLES = 4000000,
    EW__MOST_NAME_BYTES = 256 << 20,
    EW__WIDEST_VARIABLE = 1 << 20,
    EW__MOST_NAMESAKES = 16,
    EW__NAME_LIST_SIZE = 640
};

typedef struct ew__format {
    const char *name;

    /* Declares the variables. A text format finds its scanner open, and a binary one its file. */
    ew_status (*open)(ew_capture *capture, ew_error *error);

    /* Reads on until ew__capture_advance() says to pause, or sets `ended`. */
    ew_status (*read)(ew_capture *capture, ew_error *error);

    /* Starts the values again. The first call comes before any read. */
    ew_status (*rewind)(ew_capture *capture, bool first, ew_error *error);
    void (*close)(ew_capture *capture);
} ew__format;

extern const ew__format ew__vcd_format, ew__csv_format, ew__fst_format, ew__sigrok_format,
    ew__spice_format, ew__saleae_format;

#define EW__LTSPICE_ADVICE "LTspice's own raw file; in its viewer, use File, Export data as text"

/* What a reader can read past. All but an oddity have lost something that was recorded. */
typedef enum ew__flaw { EW__ODDITY, EW__CUT, EW__DAMAGE, EW__FLAWS } ew__flaw;

/* A stream of values: a VCD's identifier or a CSV's column. Variables may share one. */
typedef struct ew__reading ew__reading;
typedef ew__reading *ew__channel; /* the first of its probes, or NULL */

typedef struct ew__declaration {
    ew_variable variable;
    size_t channel;
    int64_t left, right; /* the numbers of its first and last bits */
} ew__declaration;

struct ew__reading {
    ew_probe probe;
    ew__reading *next; /* on the same channel */
    uint64_t value, reported;
    size_t index;
    bool pending, has_reported;
    bool slices;
    bool is_plain;      /* it takes the level of a channel's lowest bit, as it is */
    bool hashes;        /* an EW_INT is a hash of all of a bus, and not its low 64 bits */
    ew__slicer *slicer; /* made at the first read, if it slices */
};

struct ew_capture {
    char *path;
    const char *name; /* for messages */
    ew_capture_options options;
    ew_capture_info info;
    ew_error warning, failure;
    bool flaws[EW__FLAWS]; /* those found so far */

    const ew__format *format;
    void *state; /* the format's */
    ew__scanner scanner;
    ew__binary binary;

    ew__declaration *declarations;
    size_t declaration_capacity, name_bytes;
    ew__name_index *name_index;
    ew__channel *channels; /* made at the first read */
    size_t channel_count;

    ew__reading *readings;
    size_t reading_count, reading_capacity;
    ew__reading **pending; /* those given a value at the present time */
    size_t pending_count;

    ew_time *gap_ends; /* so far: when the first gap began, when it ended, and so on */
    size_t gap_end_count, gap_end_capacity;

    /* Reals are samples of a smooth signal, not steps. With no sample period they are a circuit
     * simulator's, which lines join however far apart they are. */
    bool sampled;
    bool is_overview; /* nothing will be judged, so a missing sample rate may be assumed */
    bool has_time, ended, surveying;
    ew_probe_change *changes;
    size_t change_count, handed_over;
    size_t held_back; /* so that a sliced edge, which is found late, can be put in its place */
    size_t enough;
    ew_time released; /* the time of the last change handed over */
};

typedef struct ew__capture_source {
    const char *path;
    const ew_capture_options *options; /* or NULL */
    ew__canceller canceller;
    bool is_overview;
} ew__capture_source;

/* As ew_capture_open(). */
ew_capture *ew__capture_open(const ew__capture_source *source, ew_error *error);

/* After ew__capture_keep(), which comes before any read, a capture can be started again with no
 * probes. */
ew_status ew__capture_keep(ew_capture *capture, ew_error *error);
ew_status ew__capture_restart(ew_capture *capture, ew_error *error);
void ew__capture_drop_probes(ew_capture *capture);

/* Gives a replay's signals their initial values now instead of at the start, for what is built
 * next to see. No more can then be driven. */
void ew__replay_prime(ew_replay *replay);

/* For formats. The name is copied. */
ew_status ew__capture_declare(ew_capture *capture, ew__slice name, ew__declaration declaration,
                              ew_error *error);
void ew__capture_warn(ew_capture *capture, ew__flaw flaw, const char *format, ...) EW_PRINTF(3, 4);
ew_status ew__capture_no_memory(const ew_capture *capture, ew_error *error);
ew_status ew__capture_too_long(const ew_capture *capture, ew_time unit, ew_error *error);

/* Makes room for one more item in an array of `count`, as ew_reserve() does without a simulation.
 */
bool ew__grow(void *array, size_t *capacity, size_t count, size_t item_size);

/* Moves on to a time that is not earlier. False means that the reader should pause. */
bool ew__capture_advance(ew_capture *capture, ew_time time);

/* A simulator's $dumpoff or $dumpon, at the present time. */
void ew__capture_set_recording(ew_capture *capture, bool is_on);

/* A channel's value: digits as in a VCD, most significant first, or a number. */
void ew__channel_set_bits(ew_capture *capture, ew__channel channel, ew__slice bits);
void ew__channel_set_integer(ew_capture *capture, ew__channel channel, uint64_t value);
void ew__channel_set_real(ew_capture *capture, ew__channel channel, double value);

static inline void ew__reading_set(ew_capture *capture, ew__reading *reading, uint64_t value)
{
    reading->value = value;
    if (!reading->pending) {
        reading->pending = true;
        capture->pending[capture->pending_count++] = reading;
    }
}

/* The value of a channel of one bit, which is by far the commonest. */
static inline void ew__channel_set_level(ew_capture *capture, ew__channel channel, ew_logic level)
{
    if (channel && channel->is_plain && !channel->next)
        ew__reading_set(capture, channel, level);
    else
        ew__channel_set_bits(capture, channel, (ew__slice){&"01zx"[level], 1});
}

/* One more than the ew_logic that a digit or one of VHDL's letters stands for; 0 for no digit. */
extern const unsigned char ew__digit_levels[256];

/* X for what is no digit. */
static inline ew_logic ew__level_of(char digit)
{
    unsigned level = ew__digit_levels[(unsigned char)digit];

    return level ? (ew_logic)(level - 1) : EW_X;
}

/* Reads "[7:0]" or "[3]" from the end of a name, and returns its size, or 0. */
size_t ew__name_range(ew__slice name, int64_t *left, int64_t *right);

/* The first few variables' names, for a message. */
void ew__capture_list_names(const ew_capture *capture, char text[EW__NAME_LIST_SIZE]);

/* As ew_capture_find(), but a name that goes down through nested scopes, as a port does, gives a
 * probe for each, the outermost first. */
ew_status ew__capture_find_nested(const ew_capture *capture, const char *text, ew_signal_kind kind,
                                  ew_probe probes[EW__MOST_NAMESAKES], size_t *count,
                                  ew_error *error);

#endif

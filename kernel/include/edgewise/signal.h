/* Signals: four-state bits, integers, reals and four-state vectors.
 *
 * A write shows after the delta's update, even to its writer, and the last write in a delta wins.
 * The first process to write a signal owns it, and a second is an error; code outside any process
 * may always write. For speed, reads and writes do not check for NULL, and check the signal's kind
 * and width only in a program compiled with -DEW_CHECKED. */
#ifndef EDGEWISE_SIGNAL_H
#define EDGEWISE_SIGNAL_H

#include <edgewise/inline.h>
#include <edgewise/time.h>

EW_BEGIN_DECLS

typedef enum ew_logic { EW_0, EW_1, EW_Z, EW_X } ew_logic;

/* A bit rises when it becomes 1 and falls when it becomes 0, from anything. Other kinds of signal
 * have only EW_CHANGE. */
typedef enum ew_edge { EW_FALL, EW_RISE, EW_CHANGE } ew_edge;

typedef enum ew_signal_kind { EW_BIT, EW_INT, EW_REAL, EW_VECTOR } ew_signal_kind;

/* A name must be new in its module. A NULL name makes a private signal, which is not listed. */
ew_signal *ew_bit_new(ew_module *module, const char *name, ew_logic initial);
ew_signal *ew_real_new(ew_module *module, const char *name, double initial);

/* A private bit that goes by the name of `original` in messages and reports. */
ew_signal *ew_alias_new(ew_signal *original, ew_logic initial);

/* `width`, 1 to 64, is for ports and waveforms: writes are not masked. */
ew_signal *ew_int_new(ew_module *module, const char *name, unsigned width, uint64_t initial);

/* Any width from 1; every bit starts as X. */
ew_signal *ew_vector_new(ew_module *module, const char *name, unsigned width);

/* Makes every write an EW_CHANGE, even of the same value. */
ew_status ew_make_buffer(ew_signal *signal);

/* Lets any process write; the last write in a delta wins. */
ew_status ew_allow_many_writers(ew_signal *signal);

/* Before the start, replaces the initial value without an edge. Derived signals follow. */
ew_status ew_init(ew_signal *signal, ew_logic value);
ew_status ew_init_real(ew_signal *signal, double value);

static inline ew_logic ew_read(ew_signal *signal)
{
    return (ew_logic)ew__read(EW__AS(EW_BIT, signal, 0));
}

static inline bool ew_is_high(ew_signal *signal)
{
    return ew__read(EW__AS(EW_BIT, signal, 0)) == EW_1;
}

static inline bool ew_is_low(ew_signal *signal)
{
    return ew__read(EW__AS(EW_BIT, signal, 0)) == EW_0;
}

static inline uint64_t ew_read_int(ew_signal *signal)
{
    return ew__head(EW__AS(EW_INT, signal, 0))->value;
}

static inline double ew_read_real(ew_signal *signal)
{
    return ew__bits_real(ew__read(EW__AS(EW_REAL, signal, 0)));
}

static inline void ew_write(ew_signal *signal, ew_logic value)
{
    ew__write(EW__AS(EW_BIT, signal, (uint64_t)value), (uint64_t)value);
}

static inline void ew_write_int(ew_signal *signal, uint64_t value)
{
    ew__write(EW__AS(EW_INT, signal, value), value);
}

static inline void ew_write_real(ew_signal *signal, double value)
{
    ew__write(EW__AS(EW_REAL, signal, 0), ew__real_bits(value));
}

/* EW_1 for true and EW_0 for false. */
static inline ew_logic ew_level(bool high)
{
    return high ? EW_1 : EW_0;
}

/* '0', '1', 'z' or 'x'. */
char ew_logic_char(ew_logic value);

/* A vector as text of 0, 1, z and x, most significant bit first; valid until the next update. */
const char *ew_read_vector(ew_signal *signal);

/* Bit 0 is the least significant; past the width is X. */
ew_logic ew_read_vector_bit(ew_signal *signal, unsigned bit);

/* The low 64 bits. False if any of them is Z or X. */
bool ew_read_vector_int(ew_signal *signal, uint64_t *value);

/* The text, in either case, must have one character for each bit. */
void ew_write_vector(ew_signal *signal, const char *bits);
void ew_write_vector_bit(ew_signal *signal, unsigned bit, ew_logic value);
void ew_write_vector_int(ew_signal *signal, uint64_t value);

/* A slice is `width` bits from bit `low` up, in words of 64 with the least significant first.
 * A read is false if any bit is Z or X, and gives 0 for those. A write leaves the other bits. */
bool ew_read_vector_slice(ew_signal *signal, unsigned low, unsigned width, uint64_t *words);
void ew_write_vector_slice(ew_signal *signal, unsigned low, unsigned width, const uint64_t *words);

/* The same for the whole vector. */
bool ew_read_vector_words(ew_signal *signal, uint64_t *words);
void ew_write_vector_words(ew_signal *signal, const uint64_t *words);

/* Whether the update just before this delta made such an edge. */
bool ew_had_edge(ew_signal *signal, ew_edge edge);

/* How many such edges there have been. Constant time, on a computed clock too. */
uint64_t ew_edges(ew_signal *signal, ew_edge edge);

/* When the latest such edge was, or EW_NEVER. */
ew_time ew_last_edge(ew_signal *signal, ew_edge edge);

/* The event of such edges, for waiting on; only the signal may notify it. */
ew_event *ew_edge_event(ew_signal *signal, ew_edge edge);

/* The full name; "(unnamed)" for a private signal. */
const char *ew_signal_name(const ew_signal *signal);
ew_signal_kind ew_signal_get_kind(const ew_signal *signal);
unsigned ew_signal_width(const ew_signal *signal);
ew_sim *ew_signal_sim(const ew_signal *signal);

/* The named signals, in the order that they were made. */
size_t ew_signal_count(const ew_sim *sim);
ew_signal *ew_signal_at(const ew_sim *sim, size_t index);

/* By full name. NULL, which is no error, if there is none. */
ew_signal *ew_signal_find(const ew_sim *sim, const char *name);

/* A resolved net is a bit with a tap for each of its drivers. Z yields, 0 against 1 is X, and
 * `pull` (EW_Z for none) decides when every tap is Z. Taps start as Z. */
typedef struct ew_tap ew_tap;

ew_signal *ew_resolved_new(ew_module *module, const char *name, ew_logic pull);
ew_tap *ew_tap_new(ew_signal *net);
void ew_tap_write(ew_tap *tap, ew_logic value);

/* A vector whose bits are each resolved so. ew_tap_write() sets all of a tap's bits, and the other
 * two act as ew_write_vector() and ew_write_vector_slice(). */
ew_signal *ew_resolved_vector_new(ew_module *module, const char *name, unsigned width,
                                  ew_logic pull);
void ew_tap_write_vector(ew_tap *tap, const char *bits);
void ew_tap_write_slice(ew_tap *tap, unsigned low, unsigned width, const uint64_t *words);

EW_END_DECLS
#endif

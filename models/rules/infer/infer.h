/* Finding a rule set's settings, such as a baud rate, from the first edges of a capture. A rules
 * file chooses one of these with `infer:`. None overrides what the user has set. */
#ifndef EDGEWISE_RULES_INFER_H
#define EDGEWISE_RULES_INFER_H

#include <edgewise/sim.h>

/* The times at which a pin went from one level to the other. */
typedef struct ew__trace {
    const char *pin;
    ew_time *edges;
    size_t count, capacity;
    bool is_known; /* it has had a level */
    bool starts_high;
} ew__trace;

typedef struct ew__clues ew__clues;

struct ew__clues {
    ew_sim *sim;
    const char *name; /* of the set, as it is applied */
    const ew__trace *traces;
    size_t trace_count;
    ew_time start, end; /* of the traces */
    ew_time sample_period;

    /* What the user has set, or NULL. */
    const char *(*given)(const ew__clues *clues, const char *key);

    /* A cell of the set's table of variants, or NULL. */
    const char *(*figure)(const ew__clues *clues, const char *row, size_t column);

    /* Sets a variable unless the user has. The value lives as long as the simulation. */
    void (*assume)(const ew__clues *clues, const char *key, const char *value);
    void *data;
};

/* Each returns a sentence that says what it found, or NULL. */
typedef const char *ew__inference(const ew__clues *clues);

ew__inference ew__infer_i2c, ew__infer_spi, ew__infer_uart, ew__infer_ws2812b, ew__infer_tcd1304;

/* trace.c */

/* An empty one if the set has no such pin. */
ew__trace ew__trace_of(const ew__clues *clues, const char *pin);

/* How many edges have come up to and at `time`. */
size_t ew__trace_count(const ew__trace *trace, ew_time time);

static inline bool ew__high_after(const ew__trace *trace, size_t edges)
{
    return trace->starts_high != (edges % 2 == 1);
}

static inline bool ew__high_at(const ew__trace *trace, ew_time time)
{
    return ew__high_after(trace, ew__trace_count(trace, time));
}

/* Whether it is high for over half of the time. */
bool ew__mostly_high(const ew__clues *clues, const ew__trace *trace);

/* The times from every `stride`th edge, starting with `first`, to the one `length` after it. */
typedef struct ew__durations {
    ew_time *items; /* shortest first; to be freed with ew_free() */
    size_t count;
} ew__durations;

ew__durations ew__durations_of(ew_sim *sim, const ew__trace *trace, size_t first, size_t stride,
                               size_t length);

/* The mean of those that are within a third of the one at this part of the list; 0 if none. */
double ew__typical(ew__durations durations, double part);

#endif

/* Which shipped rule sets seem to fit which signals, by their behaviour or else their names. */
#ifndef EDGEWISE_RUNNER_CAPTURE_SIGNALS_FITS_H
#define EDGEWISE_RUNNER_CAPTURE_SIGNALS_FITS_H

#include "testbenches/runner/capture/signals/sketches.h"

enum { EW__FIT_PINS = 4, EW__MOST_FITS = 12, EW__MOST_GUESSED = 64 };

typedef struct ew__fit_pin {
    const char *name;
    ew__sketch *sketch; /* NULL leaves the pin out */
    bool inverted;
} ew__fit_pin;

typedef struct ew__fit {
    const char *rules;
    ew__fit_pin pins[EW__FIT_PINS];
    const char *doubt; /* what behaviour cannot tell: a clause, or NULL */
} ew__fit;

typedef struct ew__fits {
    ew__inspection *inspection;
    double sample;
    ew__sketch *signals[EW__MOST_GUESSED]; /* the first that move, less copies of one wire */
    size_t signal_count;
    ew__fit items[EW__MOST_FITS];
    size_t count;
} ew__fits;

/* fits.c */

ew__fits ew__find_fits(ew__sketches *sketches);

/* Marks its signals as taken. */
void ew__add_fit(ew__fits *fits, ew__fit fit);

/* A sentence that ends in the command, with `rules` in place of the fit's own if not NULL. */
const char *ew__fit_text(const ew__fits *fits, const ew__fit *fit, const char *rules);

/* video_fits.c and bus_fits.c */

void ew__fit_video(ew__fits *fits);
void ew__fit_buses(ew__fits *fits);

#endif

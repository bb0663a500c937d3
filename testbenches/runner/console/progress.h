/* A progress bar with the time remaining, and Ctrl-C as a request to stop.
 *
 * The bar is on standard error, only if that is a terminal, and only once work has taken half a
 * second. It redraws ten times a second at most, so it is cheap to update often. */
#ifndef EDGEWISE_RUNNER_PROGRESS_H
#define EDGEWISE_RUNNER_PROGRESS_H

#include <edgewise/base.h>

typedef struct ew__progress {
    bool enabled, shown;
    uint64_t started, drawn; /* in nanoseconds */
    double first;            /* how much was done at the start, as after --resume */
} ew__progress;

void ew__progress_start(ew__progress *progress, double done);

/* `done` is from 0 to 1, or negative if the end is not known. The text goes beside the bar. */
void ew__progress_update(ew__progress *progress, double done, const char *format, ...)
    EW_PRINTF(3, 4);

/* Wipes the bar, as before printing something else. An update brings it back. */
void ew__progress_clear(ew__progress *progress);

/* While it is open, SIGINT and SIGTERM are held for ew__interrupt_seen(), and another, a second or
 * more later, ends the process as usual. NULL, which the others accept, if that cannot be arranged.
 */
typedef struct ew__interrupt ew__interrupt;

ew__interrupt *ew__interrupt_open(void);
bool ew__interrupt_seen(ew__interrupt *interrupt);

/* Also looks out for a process that spins in `sim`, until this is called with NULL. */
void ew__interrupt_watch(ew__interrupt *interrupt, const ew_sim *sim, const char *program);

/* One that only does that, and leaves signals alone. */
ew__interrupt *ew__interrupt_open_deaf(void);
/* For a host that may not be asking: `tell` is called, from another system thread, until the close.
 */
void ew__interrupt_tell(ew__interrupt *interrupt, void (*tell)(void));

void ew__interrupt_close(ew__interrupt *interrupt);

#endif

/* Recognises composite video by its sync pulses, in fixed memory. */
#ifndef EDGEWISE_TV_SYNC_SEARCH_H
#define EDGEWISE_TV_SYNC_SEARCH_H

#include <edgewise/time.h>

enum { EW__SYNC_BLOCKS = 4096 };

/* Assumed: longer than any broad pulse, and shorter than half a line. */
#define EW__LONGEST_PULSE (31 * EW_US)

/* In volts. They are equal if there is no sync. */
typedef struct ew__sync_levels {
    double tip, blanking;
    bool is_certain; /* its pulses keep a standard's time, so nothing else could have made them */
} ew__sync_levels;

/* The samples of about one cycle of a colour subcarrier. */
typedef struct ew__sync_block {
    float mean, least, most;
} ew__sync_block;

/* Starts as zeros. */
typedef struct ew__sync_search {
    ew__sync_levels found;
    int windows_tried;

    ew__sync_block window[EW__SYNC_BLOCKS];
    size_t filled;

    ew_time block_end;
    uint64_t count; /* in the open block; 0 only before the first sample */
    double sum, least, most, latest;
} ew__sync_search;

/* Times must not decrease, and volts must be finite. */
void ew__sync_search_add(ew__sync_search *search, ew_time time, double volts);

/* The levels of the first sync pulses that were certain, or else of the first at all. */
ew__sync_levels ew__sync_search_finish(ew__sync_search *search);

#endif

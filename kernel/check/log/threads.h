/* What the log says of the threads that are left at the end. */
#ifndef EDGEWISE_CHECK_THREADS_H
#define EDGEWISE_CHECK_THREADS_H

#include <edgewise/base.h>

/* Arranges a note of the waiting threads, if the run ends for lack of anything to do. */
void ew__watch_for_starvation(ew_sim *sim);

#endif

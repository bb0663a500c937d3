/* What the log says of the threads that are left at the end. */
#ifndef EDGEWISE_CHECK_THREADS_H
#define EDGEWISE_CHECK_THREADS_H

/* A finish callback: notes the waiting threads, if the run ended for lack of anything to do. */
void ew__note_waiting_threads(void *data);

#endif

/* What the log says of the threads that are left at the end. */
#ifndef EDGEWISE_CHECK_THREADS_H
#define EDGEWISE_CHECK_THREADS_H

#include <edgewise/base.h>

/* Fails those that had to finish, and names all that wait if the run ended for lack of anything to
 * do. */
void ew__judge_threads(ew_sim *sim);

#endif

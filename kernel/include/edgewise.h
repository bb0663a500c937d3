/* Edgewise: a discrete-event simulation kernel with timing checks, waveforms and reports.
 * <edgewise/base.h> gives the conventions; <edgewise/models.h> adds the chips and boards. */
#ifndef EDGEWISE_H
#define EDGEWISE_H

#include <edgewise/core.h>

#endif

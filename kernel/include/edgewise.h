/* Edgewise: a discrete-event simulation kernel with timing checks, waveforms and reports.
 * <edgewise/base.h> gives the conventions; <edgewise/models.h> adds the chips and boards. */
#ifndef EDGEWISE_H
#define EDGEWISE_H

#include <edgewise/core.h>
#include <edgewise/file.h>
#include <edgewise/hex.h>
#include <edgewise/report.h>
#include <edgewise/testbench.h>
#include <edgewise/wave.h>

#endif

/* The picture of an LC9931B, read off its pins. */
#ifndef EDGEWISE_LC9931B_GRABBER_H
#define EDGEWISE_LC9931B_GRABBER_H

#include <edgewise/board.h>

/* Call it while the sensor's board is being built. The picture is black where no row has been read
 * after a frame shift. NULL on failure. */
const ew_picture *ew__lc9931b_grab(ew_chip *sensor);

#endif

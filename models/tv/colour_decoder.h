/* A receiver's colour decoder. It costs nothing until it is turned on. From then it keeps fine
 * samples of the lines on the screen, and it decodes only those that are there at the end. */
#ifndef EDGEWISE_TV_COLOUR_DECODER_H
#define EDGEWISE_TV_COLOUR_DECODER_H

#include <edgewise/tv.h>

typedef struct ew__screen_layout {
    const ew_tv *tv;
    size_t width, height;
    ew_time left, right; /* from 0H to a row's first and last pixel */
    double black, white; /* volts */
} ew__screen_layout;

typedef struct ew__colour_decoder ew__colour_decoder;

/* NULL on failure. */
ew__colour_decoder *ew__decoder_new(ew_module *module, ew_signal *video,
                                    const ew__screen_layout *layout);

bool ew__decoder_is_on(const ew__colour_decoder *decoder);
void ew__decoder_turn_on(ew__colour_decoder *decoder);

/* Collects the samples up to now. Those from three lines before the last call are dropped. */
void ew__decoder_take(ew__colour_decoder *decoder);

/* A row of the screen shows the line whose 0H came so long after the decoder was made. */
void ew__decoder_keep(ew__colour_decoder *decoder, size_t row, ew_time start);

/* Redraws the rows of `grey` that it kept, and returns the screen as red, green and blue. NULL if
 * none of them has a burst. */
const uint8_t *ew__decoder_develop(ew__colour_decoder *decoder, uint8_t *grey);

#endif

/* The form of a UART's frame. */
#ifndef EDGEWISE_FIRMWARE_UART_H
#define EDGEWISE_FIRMWARE_UART_H

#include <edgewise/base.h>

typedef struct ew__uart_frame {
    unsigned data_bits;
    bool has_parity, is_odd;
    unsigned stop_halves; /* of a bit */
} ew__uart_frame;

/* Reads "8n1", which NULL means too. */
ew_status ew__uart_frame_parse(const char *text, ew__uart_frame *frame, ew_error *error);

#endif

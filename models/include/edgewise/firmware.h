/* Firmware in the loop: blocking C, as it would run on a microcontroller, against a board. Each
 * access to a pin takes a stated time, so polling loops work. The code in between takes none. */
#ifndef EDGEWISE_FIRMWARE_H
#define EDGEWISE_FIRMWARE_H

#include <edgewise/board.h>

EW_BEGIN_DECLS

/* One end of a wire. It reads `net`, and drives through `tap`, or else `input`, or else the net
 * itself: (ew_line){.net = bit} suits a plain signal. A line of zeros is not connected. */
typedef struct ew_line {
    ew_signal *net;
    ew_signal *input;
    ew_tap *tap;
    bool is_read_only; /* it is an error to drive it */
} ew_line;

/* A board's net, which is read-only unless it is an input. An unknown name is an error. */
ew_line ew_board_line(ew_board *board, const char *name);

typedef struct ew_mcu ew_mcu;
typedef void ew_firmware(ew_mcu *mcu, void *data);

typedef struct ew_mcu_options {
    ew_time access;    /* what each access takes; 100 ns by default */
    size_t stack_size; /* as in ew_process_options */
} ew_mcu_options;

/* Runs `firmware` in a thread from the start. It need not return. */
ew_mcu *ew_mcu_new(ew_module *module, const char *name, ew_firmware *firmware, void *data,
                   const ew_mcu_options *options);

/* For the transfers of <edgewise/buses.h>, for waits, and for ew_must_finish(). */
ew_process *ew_mcu_thread(const ew_mcu *mcu);

/* The rest are for the firmware itself. Each access acts as its time ends. */

void ew_mcu_write(ew_mcu *mcu, ew_line pin, bool high);

/* Stops driving, as when a pin is made an input. */
void ew_mcu_release(ew_mcu *mcu, ew_line pin);

/* Z and X read as low, with a warning of the rule "NAME.unknown-level". */
bool ew_mcu_read(ew_mcu *mcu, ew_line pin);
double ew_mcu_read_volts(ew_mcu *mcu, ew_line pin);

/* Reads a timer of whole microseconds since the start. */
uint64_t ew_mcu_micros(ew_mcu *mcu);

/* These take exactly their time. */
void ew_mcu_delay(ew_mcu *mcu, ew_time time);
void ew_mcu_delay_us(ew_mcu *mcu, uint64_t microseconds);

EW_END_DECLS
#endif

/* The names that people give to the signals of the shipped rule sets. */
#ifndef EDGEWISE_RUNNER_CAPTURE_SIGNALS_SPELLINGS_H
#define EDGEWISE_RUNNER_CAPTURE_SIGNALS_SPELLINGS_H

#include <edgewise/wave.h>

typedef enum ew__likeness {
    EW__UNLIKE,
    EW__LIKELY, /* it may be that pin: "clk" for SCK, or "eeprom_scl" for SCL */
    EW__SPELT   /* it says so: "sclk", "o_vga_hs", "SCL (D1)" */
} ew__likeness;

/* A variable of a width that the pin cannot take is unlike it. */
ew__likeness ew__likeness_to(const char *pin, const ew_variable *variable);

/* How many scopes a name lies in. */
size_t ew__depth_of(const char *name);

/* Whether a pin takes a bus as a level or a colour. */
bool ew__takes_bus(const char *pin);

#endif

/* Loading a memory from a hex file. */
#ifndef EDGEWISE_HEX_H
#define EDGEWISE_HEX_H

#include <edgewise/base.h>

EW_BEGIN_DECLS

/* Fills an array of `count` unsigned words of 1, 2, 4 or 8 bytes, whose first has the address
 * `base`. The file, of up to 256 MiB, is in either form:
 *   - Verilog's $readmemh: words, @ADDRESS, underscores and comments. Addresses count words, and
 *     start at `base`. An x or a z is refused.
 *   - Intel HEX, with its checksums and end record. Addresses count bytes, and the low byte of a
 *     word comes first.
 * Words that the file leaves out keep their values. A file with no data, or with any outside the
 * memory, is an error of the simulation, after which the memory is as it was. */
ew_status ew_load_hex(ew_sim *sim, const char *path, uint64_t base, void *memory, size_t count,
                      size_t word_size);

EW_END_DECLS
#endif

/* The chip framework's names for <edgewise/number.h>. */
#ifndef EDGEWISE_CHIP_NUMBER_H
#define EDGEWISE_CHIP_NUMBER_H

#include <edgewise/number.h>

#define ew__parse_real ew_real_parse
#define ew__parse_uint ew_uint_parse
#define ew__quantity_text ew_quantity_text
#define ew__format_quantity ew_quantity_format

#endif

/* Cover points are known by their ids, so that a report read from a file has them too. */
#ifndef EDGEWISE_CHECK_COVER_H
#define EDGEWISE_CHECK_COVER_H

#include <edgewise/base.h>
#include <string.h>

#define EW__COVER_PREFIX "cover."

static inline bool ew__is_cover_point(const char *id)
{
    return strncmp(id, EW__COVER_PREFIX, strlen(EW__COVER_PREFIX)) == 0;
}

#endif

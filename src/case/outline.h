/* Checks on the points of one crack. */
#ifndef XF_CASE_OUTLINE_H
#define XF_CASE_OUTLINE_H

#include "case/reader.h"

/* Refuses a polyline or polygon that has no extent, repeats a point, leaves its plane or meets
   itself. Of a polygon, sets the normal and drops a last point that repeats the first. `list` is
   the points' place in the file. */
xf_status xf_outline_check(const xf_reader *reader, const cJSON *list, xf_crack_entry *crack);

#endif

/* A user's list of faulty pixels, for a sensor to have and for a ROM to hold.
 *
 * Each line gives a column, a row and perhaps a level: "white", "black" or a voltage. Spaces,
 * commas, semicolons or tabs part them, and # begins a comment. A header may name them in another
 * order, among others that are ignored. */
#ifndef EDGEWISE_PARTS_DEFECT_LIST_H
#define EDGEWISE_PARTS_DEFECT_LIST_H

#include <edgewise/camera.h>

typedef struct ew__defect_list {
    unsigned columns, rows; /* the picture's size, from the caller */
    ew_defect *defects;     /* by row and then by column; the simulation owns them */
    size_t count;
} ew__defect_list;

/* Fills in `list`. Errors go to the simulation, as "FILE:LINE: cause". */
ew_status ew__defect_list_load(ew_sim *sim, const char *path, ew__defect_list *list);

/* The same for text, which is cut up in place. `name` stands for the file in messages. */
ew_status ew__defect_list_parse(ew_sim *sim, char *text, const char *name, ew__defect_list *list);

#endif

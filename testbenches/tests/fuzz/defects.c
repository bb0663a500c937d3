/* Fuzzes the reader of defect lists. Whatever it accepts must be in the picture, and in order. */
#include "models/parts/sensor/defect_list.h"

#include <edgewise/sim.h>
#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ew_sim *sim = ew_sim_new(NULL);
    char *text = ew_alloc(sim, size + 1);
    ew__defect_list list = {.columns = 320, .rows = 200};
    unsigned last = 0;

    if (text && ew__defect_list_parse(sim, memcpy(text, data, size), "list", &list) == EW_OK) {
        for (size_t i = 0; i < list.count; i++) {
            ew_defect defect = list.defects[i];
            unsigned place = defect.row * list.columns + defect.column;

            if (defect.column - 1 >= list.columns || defect.row - 1 >= list.rows || place <= last ||
                !(fabs(defect.level) <= 1))
                abort();
            last = place;
        }
    }
    ew_sim_free(sim);
    return 0;
}

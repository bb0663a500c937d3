/* The board sync-timing: a sync generator and a timing generator that clock each other. */
#include "models/boards/inputs.h"
#include "models/boards/sync_pair.h"

#include <edgewise/sync.h>
#include <edgewise/tv.h>

static const ew_setting settings[] = {EW__TEMPERATURE_SETTING};

static void build(ew_board *board)
{
    ew__add_sync_pair(board);
    ew_board_add(board, ew_tv_rules(ew_board_standard(board)), NULL, NULL);
}

static const ew_board_type sync_timing = {
    .name = "sync-timing",
    .description = "The LZ92E60 sync generator and the LZ93N61 timing generator with its shutter",
    .settings = settings,
    .setting_count = EW_COUNT(settings),
    .duration = "8 fields",
    .build = build,
    .television = true,
    .line_net = "HD",
    .frame_net = "FRP1",
    .frame_edge = EW_RISE,
};

const ew_board_type *ew_sync_timing_board(void)
{
    return &sync_timing;
}

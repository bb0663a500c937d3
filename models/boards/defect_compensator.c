/* The board defect-compensator: the LZ92B31 locks a 19 MHz VCO to a sync source, and reads out a
 * ROM of the sensor's faulty pixels. Of two processors, one holds its sample over each of them. */
#include "models/boards/camera_kit.h"
#include "models/boards/inputs.h"
#include "models/boards/loop_kit.h"
#include "models/parts/clocking/defect_format.h"

#include <edgewise/check.h>
#include <edgewise/loops.h>
#include <edgewise/sim.h>

enum { MATCHING_ROM, FIELD_ROM, FRAME_ROM };
enum { COMPENSATED, UNCOMPENSATED, NO_PICTURE };

static const ew_setting settings[] = {
    EW__LOOP_SETTINGS,
    {"defects", EW_SETTING_INPUT_FILE, "sample", "The faulty pixels, for the sensor and the ROM",
     "sample|none", NULL, 0, 0},
    {"integration", EW_SETTING_CHOICE, "field", "Where FIE rests: high for field, low for frame",
     "field|frame", NULL, 0, 0},
    {"rom", EW_SETTING_CHOICE, "matching",
     "Which ROM is fitted; by default, the one that FIE needs", "matching|field|frame", NULL, 0, 0},
    {"picture", EW_SETTING_CHOICE, "compensated",
     "Which of the two --picture saves; none leaves out the sensor",
     "compensated|uncompensated|none", NULL, 0, 0},
    EW__SCENE_SETTINGS,
};

/* Spots in both fields, with a pair side by side and a pair one above the other. */
static const ew_defect sample[] = {
    {70, 41, 0.25},   {300, 60, -0.3},  {420, 121, 0.25}, {421, 121, 0.25},
    {130, 200, 0.25}, {130, 201, 0.25}, {255, 243, -0.3}, {480, 300, -0.3},
    {60, 355, 0.25},  {200, 410, 0.25}, {340, 410, -0.3}, {450, 461, 0.25},
};

enum { CLOCKS_PER_LINE = 1218 };

/* The sensor's columns that line blanking hides, by ew_standard. */
static const double hidden_columns[] = {7, 17};

static void add_inputs(ew_board *board)
{
    ew__add_vcc(board);
    ew__add_input(board, "NTSC", NULL, ew_board_standard(board) == EW_PAL ? EW_0 : EW_Z);
    ew__add_input(board, "FIE", NULL, ew_board_choice(board, "integration") == 1 ? EW_0 : EW_Z);
    ew__add_input(board, "TEST", NULL, EW_Z);
    ew__add_input(board, "TE", NULL, EW_Z);
}

static void load_defects(ew_board *board, ew_sensor_options *sensor)
{
    if (strcmp(ew_board_setting(board, "defects"), "sample") == 0) {
        sensor->defects = sample;
        sensor->defect_count = EW_COUNT(sample);
    } else {
        ew__board_load_defects(board, sensor, EW__SENSOR_COLUMNS,
                               ew__sensor_rows(ew_board_standard(board)));
    }
}

static void explain_field_rom(void *data, ew_finding *finding)
{
    bool *reported = data;

    finding->dismissed = *reported;
    *reported = true;
    snprintf(finding->what, sizeof finding->what,
             "the ROM numbers its lines by field, but FIE selects frame integration");
    snprintf(finding->legal, sizeof finding->legal,
             "The ROM must suit the integration mode that FIE selects.");
}

/* On the pins, a field ROM looks like a frame ROM with no defect in field 2. Only the board knows
 * which is in the socket. */
static void watch_field_rom(ew_board *board)
{
    ew_check_level(
        ew_board_module(board), ew_rise(ew_board_net(board, "RST")), ew_board_net(board, "FIE"),
        EW_1,
        &(ew_check_options){.rule = {.id = "lz92b31.rom-contents"},
                            .effect = "Field 2's defects stay, and good pixels are held.",
                            .callback = explain_field_rom,
                            .data = ew_alloc(ew_board_sim(board), sizeof(bool))});
}

static void add_rom(ew_board *board, const ew_sensor_options *sensor)
{
    static const char *const selectors[] = {
        [MATCHING_ROM] = "FIE", [FIELD_ROM] = "1", [FRAME_ROM] = "0"};
    const ew_wire wires[] = {{"FIELD", selectors[ew_board_choice(board, "rom")]}, {NULL, NULL}};
    ew_defect_rom_options *contents = ew_alloc(ew_board_sim(board), sizeof *contents);

    if (!contents)
        return;
    *contents = (ew_defect_rom_options){sensor->defects, sensor->defect_count,
                                        ew_board_setting(board, "defects")};
    ew_board_add(board, ew_defect_rom(), wires, &(ew_chip_options){.data = contents});
    if (ew_board_choice(board, "rom") == FIELD_ROM && sensor->defect_count > 0)
        watch_field_rom(board);
}

/* The gain is fixed, so that the two pictures differ only where a pixel is held. */
static void add_video(ew_board *board, bool compensated)
{
    const char *video = compensated ? "VIDEO" : "RAW-VIDEO";
    const ew_wire wires[] = {
        {"SAMPLE", "FS"},
        {"CLAMP", "GP2"},
        {"HD", "HP"},
        {"AGC", "0"},
        {"HOLD", compensated ? "HOLD" : NULL},
        {"VIDEO", video},
        {"IRIS", NULL},
        {NULL, NULL},
    };

    ew_board_add(board, ew_video_processor(), wires,
                 &(ew_chip_options){.name = compensated ? NULL : "raw-processor"});
    ew__board_receive(board, video, compensated ? "With compensation" : "Without compensation");
}

static void add_camera(ew_board *board, ew_sensor_options *sensor)
{
    bool compensated_first = ew_board_choice(board, "picture") == COMPENSATED;

    ew_board_add(board, ew_vertical_driver(), NULL, NULL);
    ew_chip_set_figure(
        ew_board_add(board, ew_interline_sensor(), NULL, &(ew_chip_options){.data = sensor}),
        "lens-offset", hidden_columns[ew_board_standard(board)]);
    add_video(board, compensated_first);
    add_video(board, !compensated_first);
}

static void build(ew_board *board)
{
    static const ew__reference_nets reference = {"HD", "VDIN", "CSYNC", "CBLK"};
    static const ew__loop loop = {
        .reference = "HD",
        .local = "HP",
        .reference_in = "HREF",
        .local_in = "HCH",
        .comparator = "HC",
        .filtered = "AL1",
        .control = "AL2",
        .clock = "CKI",
        .filter_gain = 1,
        .clocks_per_line = CLOCKS_PER_LINE,
    };
    ew_sensor_options *sensor = ew__board_sensor_options(board);

    if (!sensor)
        return;
    load_defects(board, sensor);
    add_inputs(board);
    ew__add_reference(board, &reference, 1);
    ew_board_add(board, ew_lz92b31(), NULL, NULL);
    ew__add_loop(board, &loop);
    add_rom(board, sensor);
    ew_board_add(board, ew_defect_timing(), NULL, NULL);
    if (ew_board_choice(board, "picture") != NO_PICTURE)
        add_camera(board, sensor);
}

const ew_board_type *ew_defect_compensator_board(void)
{
    static const ew_board_type type = {
        .name = "defect-compensator",
        .description = "The LZ92B31 with its loop, ROM and timing IC, and a sensor with bad pixels",
        .settings = settings,
        .setting_count = EW_COUNT(settings),
        .duration = EW__LOOP_DURATION,
        .build = build,
        .television = true,
        .line_net = "HD",
    };

    return &type;
}

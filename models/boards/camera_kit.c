/* The wiring that the camera boards share. */
#include "models/boards/camera_kit.h"

#include "models/boards/inputs.h"
#include "models/lc9931b/tester.h"
#include "models/parts/clocking/defect_format.h"
#include "models/parts/sensor/defect_list.h"
#include "models/parts/video/sample_writer.h"

#include <edgewise/core.h>
#include <edgewise/loops.h>

static const char scene_key = 0;

ew_sensor_options *ew__board_sensor_options(ew_board *board)
{
    ew_sim *sim = ew_board_sim(board);
    ew_sensor_options *options = ew_alloc(sim, sizeof *options);
    const ew_scene_options scene = {
        .pattern = ew_board_setting(board, "scene"),
        .pan = ew_board_number(board, "pan"),
    };

    if (!options || (options->scene = ew_board_scene(board)))
        return options;
    options->scene = ew_scene_new(sim, &scene);
    ew_scene_set_temperature(options->scene, ew_board_number(board, "temperature"));
    ew_scene_set_light(options->scene, ew_board_number(board, "light"));
    ew_scene_set_flicker(options->scene, ew_board_number(board, "mains"),
                         ew_board_number(board, "flicker") / 100);
    ew_sim_set_data(sim, &scene_key, options->scene);
    return options->scene ? options : NULL;
}

ew_scene *ew_board_scene(const ew_board *board)
{
    return board ? ew_sim_data(ew_board_sim(board), &scene_key) : NULL;
}

void ew__board_load_defects(ew_board *board, ew_sensor_options *options, unsigned columns,
                            unsigned rows)
{
    const char *path = ew_board_setting(board, "defects");
    ew__defect_list list = {.columns = columns, .rows = rows};

    if (options && *path && strcmp(path, "none") != 0 &&
        ew__defect_list_load(ew_board_sim(board), path, &list) == EW_OK) {
        options->defects = list.defects;
        options->defect_count = list.count;
    }
}

static ew_sensor_options *sensor_options(ew_board *board, unsigned columns, unsigned rows)
{
    ew_sensor_options *options = ew__board_sensor_options(board);

    ew__board_load_defects(board, options, columns, rows);
    return options;
}

static ew_sensor_options *interline_options(ew_board *board)
{
    return sensor_options(board, EW__SENSOR_COLUMNS, ew__sensor_rows(ew_board_standard(board)));
}

static ew_defect_rom_options *rom_options(ew_board *board)
{
    const ew_sensor_options *sensor = interline_options(board);
    ew_defect_rom_options *options = ew_alloc(ew_board_sim(board), sizeof *options);

    if (sensor && options)
        *options = (ew_defect_rom_options){sensor->defects, sensor->defect_count,
                                           ew_board_setting(board, "defects")};
    return options;
}

ew__tester_options *ew__board_tester_options(ew_board *board)
{
    const ew_time several_fields = 100 * EW_MS;
    const ew_sensor_options *sensor = ew__board_sensor_options(board);
    ew__tester_options *options = ew_alloc(ew_board_sim(board), sizeof *options);

    if (sensor && options)
        *options = (ew__tester_options){.scene = sensor->scene,
                                        .pattern = ew_board_setting(board, "scene"),
                                        .light = ew_board_number(board, "light"),
                                        .temperature = ew_board_number(board, "temperature"),
                                        .patience = several_fields};
    return options;
}

ew_chip *ew__board_add_part(ew_board *board, const ew_chip_type *type, const ew_wire *wires,
                            const char *name)
{
    ew_chip_options options = {.name = name};

    if (type == ew_lc9931b())
        options.data = sensor_options(board, PICTURE_COLUMNS, PICTURE_ROWS);
    else if (type == ew_interline_sensor() || type == ew_mosaic_sensor())
        options.data = interline_options(board);
    else if (type == ew_defect_rom())
        options.data = rom_options(board);
    else if (type == ew__sensor_tester())
        options.data = ew__board_tester_options(board);
    return ew_board_add(board, type, wires, &options);
}

void ew__board_receive(ew_board *board, const char *net, const char *name)
{
    const ew_picture *picture = ew_receive(
        ew_board_module(board), name, ew_tv_of(ew_board_standard(board)), ew_board_net(board, net));

    if (picture)
        ew_board_show(board, picture);
}

ew_chip *ew__board_add_video(ew_board *board, const ew_chip_type *processor, const char *sample,
                             const char *reset_sample, const char *clamp)
{
    const ew_wire wires[] = {
        {"SAMPLE", sample ? sample : "SAMPLE"},
        {"RESET-SAMPLE", reset_sample},
        {"CLAMP", clamp ? clamp : "CLAMP"},
        {"AGC", ew_board_choice(board, "agc") ? "1" : "0"},
        {NULL, NULL},
    };
    FILE *samples = ew_board_output(board, "samples");
    ew_chip *added = ew_board_add(board, processor, wires, NULL);

    ew_board_add(board, ew_tv_rules(ew_board_standard(board)), NULL, NULL);
    ew__board_receive(board, "VIDEO", "Picture");
    if (samples) {
        ew__write_samples(ew_board_module(board), ew_board_net(board, "VIDEO"),
                          ew_hz(ew_board_number(board, "sample-rate")), samples);
    }
    return added;
}

void ew__board_add_lc9931b(ew_board *board, ew_frequency frame_shift)
{
    static const char *const biases[] = {"VDD", "OFD", "VGG", "OG", "ID", "VSS", "SUB"};
    const ew_chip_type *sensor = ew_lc9931b();
    const ew_wire wires[] = {{"FSCK", frame_shift.cycles ? "FSCK" : "CLK"}, {NULL, NULL}};

    for (size_t i = 0; i < EW_COUNT(biases); i++) {
        const ew_pin *pin = &sensor->pins[ew_chip_type_find_pin(sensor, biases[i])];

        ew_board_add_net(board, &(ew_net){.name = pin->name,
                                          .description = pin->description,
                                          .volts = true,
                                          .input = true,
                                          .voltage = pin->ratings->typical});
    }
    ew__add_clock_input(board, "CLK", "Oscillator: 14.318 MHz",
                        ew_frequency_scale(ew_tv_ntsc()->subcarrier, 4, 1));
    if (frame_shift.cycles) {
        ew__add_clock_input(board, "FSCK", "Oscillator: four times the frame shift's frequency",
                            ew_frequency_scale(frame_shift, 4, 1));
    }
    ew_board_add(board, ew_frame_transfer_timing(), wires, NULL);
    ew__add_default_driver(board, ew_frame_transfer_driver(), sensor);
    ew__board_add_part(board, sensor, NULL, NULL);
}

/* Boards: chips wired together by named nets, with settings, inputs and faults.
 *
 * A type's build function only adds chips and nets. The chips' models and monitors are called
 * after it returns, so chips may be added in any order and may feed each other. */
#ifndef EDGEWISE_BOARD_H
#define EDGEWISE_BOARD_H

#include <edgewise/chip.h>
#include <edgewise/process.h>
#include <stdio.h>

EW_BEGIN_DECLS

typedef struct ew_board ew_board;

typedef enum ew_setting_kind {
    EW_SETTING_CHOICE,
    EW_SETTING_NUMBER,
    EW_SETTING_TEXT,
    EW_SETTING_INPUT_FILE, /* in a scenario, a path is taken from the scenario's folder */
    EW_SETTING_OUTPUT_FILE
} ew_setting_kind;

typedef struct ew_setting {
    const char *name;
    ew_setting_kind kind;
    const char *value; /* the default; "" for none */
    const char *description;
    const char *choices; /* "off|on". For a file, words that are not paths: "chart|grey" */
    const char *unit;    /* a number's, as for ew_figure; NULL for none */
    double min, max;     /* as for ew_figure */
} ew_setting;

typedef struct ew_board_type {
    const char *name;
    const char *description;
    const ew_setting *settings;
    size_t setting_count;
    const char *duration; /* the default: "4 fields". NULL if the board calls ew_stop() itself */
    void (*build)(ew_board *board);

    /* A television board has the setting `standard`, the units line, field and frame, and
     * positions in its reports. Lines begin where `line_net` rises. The first is line 1 of frame
     * 1; so is, of a new frame, any that begins with a `frame_edge` of `frame_net`, if there is
     * one. Without a line net, lines are counted at the standard's rate. */
    bool television;
    bool ntsc_only;
    const char *line_net;
    const char *frame_net;
    ew_edge frame_edge;

    bool ends_with_stimulus; /* a replayed capture's end replaces the default duration */
} ew_board_type;

/* Building: for a type's build function. */

/* Puts a pin on another net than its usual one. A NULL net leaves it open, and "0" or "1" ties
 * it. A list of wires ends with a NULL pin. */
typedef struct ew_wire {
    const char *pin;
    const char *net;
} ew_wire;

/* Adds a chip, or a rule set. Each output makes a net, and each input joins the net of its name
 * or stays open if the board has none. `wires` and `options` may be NULL; the board supplies the
 * options' standard and settings. */
ew_chip *ew_board_add(ew_board *board, const ew_chip_type *type, const ew_wire *wires,
                      const ew_chip_options *options);

typedef struct ew_net {
    const char *name;
    const char *description;
    bool volts;      /* a real signal rather than a bit */
    bool pixel_rate; /* left out of waveforms unless asked for */
    bool input;      /* a scenario, a stimulus or a testbench may drive it */

    /* Its first value, and where an input rests: EW_Z leaves that to the pulls of its pins. */
    ew_logic level;
    double voltage;
    ew_frequency clock;  /* if not zero, an even clock drives it unless the options take it over */
    ew_time clock_delay; /* to its first rise */

    const char *alias; /* another name for an input, in a scenario or a stimulus; may be NULL */
    double high;       /* if not 0, an input of volts may be driven with logic, and 1 gives this */

    /* It has a pull-up, and is low while any driver is. Outputs that are added later join it. */
    bool open_drain;
} ew_net;

/* Adds a net that no chip drives, and returns the signal for its driver to write. */
ew_signal *ew_board_add_net(ew_board *board, const ew_net *net);

/* Adds an input at its pins' pull for each of `names`, a list that ends with NULL. */
ew_status ew_board_add_inputs(ew_board *board, const char *const *names);

/* Whether the options say that something outside drives this input, so that the board should
 * leave out its own driver. */
bool ew_board_is_driven(const ew_board *board, const char *input);

/* A setting as text; as the index of its choice, or -1; and as a number. */
const char *ew_board_setting(const ew_board *board, const char *name);
int ew_board_choice(const ew_board *board, const char *name);
double ew_board_number(const ew_board *board, const char *name);

/* Where to write the file that a setting names, until ew_finish() returns; NULL if none is wanted.
 * An earlier file of that name stays until the run has ended well. */
FILE *ew_board_output(ew_board *board, const char *name);

ew_standard ew_board_standard(const ew_board *board);

/* Grey pixels from 0 to 255, row by row from the top. */
typedef struct ew_picture {
    const char *name;
    size_t width, height;
    const uint8_t *pixels;  /* NULL while there is nothing to show */
    const uint8_t *colours; /* the same as red, green and blue bytes, for PNG; or NULL */
} ew_picture;

/* Offers a picture, which is not copied and is read after ew_finish(). Reports show them all, and
 * --picture saves the first. */
ew_status ew_board_show(ew_board *board, const ew_picture *picture);

/* Making a board. */

/* A point in a run: `after` the start of that line, or after time 0 if `frame` is 0. */
typedef struct ew_moment {
    uint64_t frame;
    unsigned line;
    ew_time after;
} ew_moment;

typedef enum ew_fault_kind { EW_FAULT_HOLD, EW_FAULT_DELAY, EW_FAULT_SWAP } ew_fault_kind;

/* Sits between a net's driver and all that read it, monitors and waveforms included. */
typedef struct ew_fault {
    ew_fault_kind kind;
    const char *net;
    const char *other; /* swap: the second net */
    ew_logic level;    /* hold: for a bit */
    double voltage;    /* hold: for volts */
    bool volts;        /* hold: which of the two is given */
    ew_time delay;
    ew_moment from;
    ew_time duration;  /* 0 for the rest of the run */
    const char *place; /* as in ew_assignment */
} ew_fault;

typedef enum ew_input_use { EW_NOT_DRIVEN, EW_DRIVEN, EW_DRIVEN_WITH_VOLTS } ew_input_use;

typedef struct ew_board_options {
    const ew_assignment *settings; /* the board's own and CHIP.FIGURE; the last of a key wins */
    size_t setting_count;
    const ew_fault *faults;
    size_t fault_count;

    /* Asked about each input. Only needed to take over a clock, or to put volts on logic. */
    ew_input_use (*input_use)(void *data, const char *input);

    /* Opens the files that settings name, in place of the board; it may return NULL. */
    FILE *(*open_output)(void *data, const char *path);
    void *data;
} ew_board_options;

/* Builds a board in the top module, so that a net's name is its signal's. The type is not copied.
 * An unknown setting, or a bad value, is an error. */
ew_board *ew_board_new(ew_sim *sim, const ew_board_type *type, const ew_board_options *options);

/* Using a board. */

const ew_board_type *ew_board_get_type(const ew_board *board);
ew_sim *ew_board_sim(const ew_board *board);
ew_module *ew_board_module(const ew_board *board);

/* A net, to read; and an input, to drive. Any other name is an error. */
ew_signal *ew_board_net(ew_board *board, const char *name);
ew_signal *ew_board_input(ew_board *board, const char *name);

/* The nets and the pictures in the order that they were added; NULL past the last. */
const ew_net *ew_board_net_at(const ew_board *board, size_t index);
const ew_picture *ew_board_picture_at(const ew_board *board, size_t index);

/* For ew_time_parse(): lines, fields and frames, or NULL on other boards than television's. */
const ew_time_unit *ew_board_units(const ew_board *board);

/* The line that has begun last, and how long ago. Frame 0 before the first. */
ew_moment ew_board_now(const ew_board *board);

/* Calls back at a moment, from the one process that makes all such calls. One that has passed is
 * due at once. */
ew_status ew_board_call_at(ew_board *board, ew_moment moment, ew_callback *callback, void *data);

/* Waits, in a thread, until a moment. */
void ew_board_wait(ew_board *board, ew_process *self, ew_moment moment);

EW_END_DECLS
#endif

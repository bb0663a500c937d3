/* A run's state, for the files that build it. Each calls only those that come before it here, and
 * run.c calls them all. */
#ifndef EDGEWISE_RUNNER_BENCH_H
#define EDGEWISE_RUNNER_BENCH_H

#include "testbenches/runner/console/outputs.h"
#include "testbenches/runner/rules/set.h"

#include <edgewise/board.h>
#include <edgewise/tv.h>

enum { EW__MOST_NOTES = 16, EW__MOST_FAULTS = 1000, EW__MOST_SETTINGS = 1000 };

typedef struct ew_bench ew__run;

typedef struct ew__input {
    const char *name;
    ew_signal *signal;         /* to write */
    const ew_net *net;         /* NULL for a testbench's own */
    struct ew__driver *driver; /* the scenario's, once it has one */
    bool replayed;
} ew__input;

/* Another simulator that runs this one. It owns the time, so no board's default ends the run, and
 * it may have no board at all. */
typedef struct ew__host {
    const char *name; /* the title of a run that has neither a scenario nor a board */
    ew_input_use (*input_use)(void *data, const char *input);
    void (*connect)(void *data, ew__run *run); /* once the board is built */
    void *data;
} ew__host;

struct ew_bench {
    const ew__options *options;
    ew__outputs *outputs; /* NULL if no file is to be written */
    const ew__host *host; /* or NULL */
    ew__document *document;
    const ew__node *scenario; /* NULL without one */
    ew_sim *sim;
    ew_time end; /* EW_NEVER if the run ends itself */

    /* A testbench without a board gets an empty one, which keeps its appointments. */
    const ew_board_type *type;
    bool has_board;
    ew_board *board;
    const ew_tv *tv;      /* NULL unless the board is television's */
    size_t board_signals; /* how many of the simulation's are the board's */

    ew_fault *faults; /* the scenario's, then the command line's */
    size_t fault_count;

    ew_capture *capture; /* --stimulus; the simulation closes it */
    ew_replay *replay;
    bool ends_with_stimulus;
    ew__input *inputs;
    size_t input_count, input_capacity;

    ew_assignment *settings; /* for the board: the scenario's, then the command line's */
    size_t setting_count;
    bool has_unknown_setting;
    ew_assignment *parameters; /* as the testbench's table */

    ew__rule_sets rule_sets;
    const char *notes[EW__MOST_NOTES + 1];
};

/* bench.c */

/* Whether neither the scenario nor the simulation has an error. */
bool ew__run_is_good(const ew__run *run);

/* Adds a text that lives as long as the simulation, or NULL. */
void ew__run_note(ew__run *run, const char *note);

/* By name, in another letter case if need be. If there is none, NULL and an error. */
ew__input *ew__need_input(ew__run *run, const char *name, ew_error *error);
void ew__list_input(ew__run *run, ew__input input);

/* scenario.c */
bool ew__load_scenario(ew__run *run, const char *path, ew_error *error);
void ew__gather_settings(ew__run *run);
bool ew__read_span(const ew__run *run, const ew__node *node, ew_time *span);
bool ew__read_moment(const ew__run *run, const ew__node *node, ew_moment *moment);

/* Whether a value is written in volts, as "3.3 V" is. */
bool ew__is_volts(const ew__node *node);

/* The same for a frequency, and its reading. */
bool ew__is_frequency(const ew__node *node);
void ew__read_clock(const ew__node *node, ew_frequency *clock);

/* netlist.c: the type of a board that `board:` wires. It lives as long as the simulation. */
const ew_board_type *ew__read_netlist(ew__run *run, const ew__node *node);

/* monitors.c: the rule sets in C and the chips that --rules names. */
bool ew__is_monitor_setting(const ew__run *run, const char *key);
void ew__start_monitors(ew__run *run);

/* faults.c */
void ew__read_faults(ew__run *run);

/* drive.c */
ew_input_use ew__scenario_use(const ew__run *run, const char *input);
void ew__read_drive(ew__run *run);

/* stimulus.c */
void ew__open_stimulus(ew__run *run);
ew_input_use ew__stimulus_use(const ew__run *run, const char *input);
void ew__connect_stimulus(ew__run *run);
void ew__note_stimulus(ew__run *run);

#endif

/* The command line, parsed. To add an option, give it a field here and a row in options.c; to add
 * a command, a bit here and a row in commands.c. --help is made from those rows. */
#ifndef EDGEWISE_RUNNER_OPTIONS_H
#define EDGEWISE_RUNNER_OPTIONS_H

#include <edgewise/chip.h>
#include <edgewise/sim.h>
#include <edgewise/testbench.h>
#include <stdio.h>

enum { EW__EXIT_PASSED, EW__EXIT_FAILED, EW__EXIT_TROUBLE };

typedef enum ew__command_bit {
    EW__RUN = 1 << 0,
    EW__CHECK = 1 << 1,
    EW__COMPARE = 1 << 2,
    EW__INFO = 1 << 3,
    EW__SWEEP = 1 << 4,
    EW__MERGE = 1 << 5,
    EW__DESCRIBE = 1 << 6
} ew__command_bit;

typedef struct ew__texts {
    const char **items;
    size_t count;
} ew__texts;

typedef struct ew__assignments {
    ew_assignment *items;
    size_t count;
} ew__assignments;

/* A copy may be changed and used while the original lives. What was not given is NULL or zero. */
typedef struct ew__options {
    int argc;
    char **argv;
    const char *program;           /* "edgewise", or the testbench's name */
    const ew_testbench *testbench; /* NULL for the edgewise command */
    const struct ew__command *command;
    ew__texts arguments; /* those that are not options, after the command's name */

    ew__assignments settings; /* --set */
    ew__assignments maps;     /* --map */
    ew__texts reports, traces;
    const char *board, *duration, *stimulus, *wave, *timescale, *wave_timescale, *picture;
    ew__texts required, waived, faults;
    const char *seed; /* read it with ew__options_sim() */
    bool shuffle, strict, every_edge, profile, quiet, help, version;

    /* check, compare and info */
    ew__texts rules;
    const char *chip, *tolerance, *threshold, *sample_period, *clock_error, *from, *to;
    bool no_align;
    const ew_sim *own; /* a testbench's circuit, built for the chips that it has; or NULL */

    /* sweep and merge */
    ew__texts varies;
    const char *jobs, *shard, *time_limit, *margin, *journal;
    bool resume, each_fault;
} ew__options;

typedef struct ew__command {
    const char *name;
    ew__command_bit bit;
    const char *usage;   /* what follows the name */
    const char *summary; /* one line */
    size_t least_arguments, most_arguments;
    int (*main)(const ew__options *options); /* returns the exit status */
} ew__command;

/* Reads argv[first] onwards into options that have their argc, argv, program and command. */
ew_status ew__options_parse(ew__options *options, int first, ew_error *error);
void ew__options_free(ew__options *options);

/* Lists the options that these commands take. */
void ew__options_print(const ew__options *options, unsigned commands, FILE *stream);

/* --seed, --shuffle, --every-edge and --profile. */
ew_status ew__options_sim(const ew__options *options, ew_sim_options *sim, ew_error *error);

/* Once the rules are made: applies --require and --waive. A failure is the simulation's. */
void ew__options_policy(const ew__options *options, ew_sim *sim);

/* Prints "PROGRAM: message" on standard error, and returns EW__EXIT_TROUBLE. */
int ew__complain(const ew__options *options, const ew_error *error);

#endif

/* The table of options, and the parser and the help that are made from it. */
#include "testbenches/runner/console/options.h"

#include "models/chip/internal.h"
#include "testbenches/runner/rules/rules.h"

#include <edgewise/number.h>
#include <stdlib.h>
#include <string.h>

typedef enum option_kind { FLAG, TEXT, TEXTS, ASSIGNMENTS } option_kind;

typedef struct option {
    const char *name;
    const char *value; /* as help shows it; "" for a flag */
    option_kind kind;
    unsigned commands;
    size_t field;
    const char *help;
} option;

enum {
    SIMULATE = EW__RUN | EW__SWEEP,
    JUDGE = EW__CHECK | EW__COMPARE,
    EVERY = SIMULATE | JUDGE | EW__INFO | EW__MERGE | EW__DESCRIBE
};

#define FIELD(name) offsetof(ew__options, name)

/* clang-format off */
static const option table[] = {
    {"--board", "NAME", TEXT, SIMULATE, FIELD(board),
     "the board to run, in place of the scenario's"},
    {"--for", "DURATION", TEXT, SIMULATE, FIELD(duration),
     "how long: 20ms, 30lines, '4 fields', 2frames"},
    {"--stimulus", "CAPTURE", TEXT, SIMULATE, FIELD(stimulus),
     "drive the inputs whose names this waveform has"},
    {"--fault", "FAULT", TEXTS, SIMULATE, FIELD(faults),
     "stick a net, as HD=0@5ms, or delay it, as HD+2us; repeatable"},

    {"--rules", "NAME|FILE", TEXTS, SIMULATE | EW__CHECK, FIELD(rules),
     "a set such as i2c or ntsc, a chip, or a YAML or SDF file; repeatable"},
    {"--chip", "NAME", TEXT, EW__COMPARE, FIELD(chip),
     "the chip to compare with"},
    {"--tolerance", "TIME", TEXT, EW__COMPARE, FIELD(tolerance),
     "how far an edge may be from the model's; 20ns by default"},
    {"--no-align", "", FLAG, EW__COMPARE, FIELD(no_align),
     "start a sync generator's model at line 1, not in step"},
    {"--threshold", "VOLTS", TEXT, SIMULATE | JUDGE | EW__INFO, FIELD(threshold),
     "where to slice a capture's volts; found by default"},
    {"--sample-period", "TIME", TEXT, JUDGE, FIELD(sample_period),
     "how far off a captured edge may be; found by default"},
    {"--clock-error", "PPM", TEXT, EW__CHECK, FIELD(clock_error),
     "how far off the instrument's clock may be; 100 by default"},
    {"--from", "TIME", TEXT, JUDGE, FIELD(from),
     "judge only what comes at or after this time of the capture"},
    {"--to", "TIME", TEXT, JUDGE, FIELD(to),
     "read no further than this time"},

    {"--vary", "KEY=VALUES", TEXTS, EW__SWEEP, FIELD(varies),
     "A..B[:STEP] or A,B,C; repeat it for all combinations"},
    {"--margin", "KEY=A..B", TEXT, EW__SWEEP, FIELD(margin),
     "bisect to find where the verdict changes"},
    {"--faults", "", FLAG, EW__SWEEP, FIELD(each_fault),
     "break each net in turn, and list the faults that no rule caught"},
    {"--jobs", "N", TEXT, EW__SWEEP, FIELD(jobs),
     "worker processes; one for each core by default"},
    {"--shard", "K/N", TEXT, EW__SWEEP, FIELD(shard),
     "make only share K of N, counting from 1"},
    {"--time-limit", "TIME", TEXT, EW__SWEEP, FIELD(time_limit),
     "real time that one run may take"},
    {"--journal", "FILE", TEXT, EW__SWEEP, FIELD(journal),
     "where results are kept as they come"},
    {"--resume", "", FLAG, EW__SWEEP, FIELD(resume),
     "finish a sweep that was cut short"},

    {"--set", "KEY=VALUE", ASSIGNMENTS, SIMULATE | JUDGE | EW__DESCRIBE, FIELD(settings),
     "a setting, a CHIP.FIGURE or a variable; repeatable"},
    {"--map", "PIN=SIGNAL", ASSIGNMENTS, SIMULATE | JUDGE, FIELD(maps),
     "which captured signal is which pin; repeatable"},
    {"--report", "FILE", TEXTS, EVERY & ~EW__DESCRIBE, FIELD(reports),
     "write .json, .xml (JUnit), .html or .txt; repeatable"},
    {"--wave", "FILE", TEXT, EW__RUN | JUDGE, FIELD(wave),
     "write a waveform: .vcd, .vcd.gz or .fst"},
    {"--trace", "GLOB", TEXTS, EW__RUN | JUDGE, FIELD(traces),
     "the waveform's nets, not just the line-rate ones; repeatable"},
    {"--timescale", "TIME", TEXT, SIMULATE | JUDGE | EW__INFO, FIELD(timescale),
     "a capture's unit of time; without one, that of --wave (1ps)"},
    {"--wave-timescale", "TIME", TEXT, EW__RUN | JUDGE, FIELD(wave_timescale),
     "the unit of time of --wave, even beside a capture"},
    {"--picture", "FILE", TEXT, EW__RUN | EW__CHECK, FIELD(picture),
     "save what a camera or a monitor shows: .png or .pgm"},
    {"--strict", "", FLAG, SIMULATE | JUDGE, FIELD(strict),
     "fail on warnings too"},
    {"--require", "GLOB", TEXTS, SIMULATE | JUDGE, FIELD(required),
     "fail unless these rules were judged, beyond doubt; repeatable"},
    {"--waive", "GLOB", TEXTS, SIMULATE | JUDGE, FIELD(waived),
     "excuse these rules, or else these signals; repeatable"},
    {"--seed", "N", TEXT, SIMULATE | JUDGE, FIELD(seed),
     "for noise, jitter and --shuffle; 0 by default"},
    {"--shuffle", "", FLAG, SIMULATE | JUDGE, FIELD(shuffle),
     "permute the run order in each delta, to expose races"},
    {"--every-edge", "", FLAG, SIMULATE | JUDGE, FIELD(every_edge),
     "queue each clock edge: slow, with the same results"},
    {"--profile", "", FLAG, EW__RUN | JUDGE, FIELD(profile),
     "list the processes, signals and checks that cost most"},
    {"--quiet", "", FLAG, EVERY & ~EW__DESCRIBE, FIELD(quiet),
     "print no report and no progress"},
    {"--help", "", FLAG, EVERY, FIELD(help),
     "show this help"},
    {"--version", "", FLAG, EVERY, FIELD(version),
     "show the version"},
};
/* clang-format on */

static void *field_of(ew__options *options, const option *row)
{
    return (char *)options + row->field;
}

static bool is_offered(const ew__options *options, const option *row, unsigned commands)
{
    const ew_testbench *testbench = options->testbench;

    if (testbench &&
        (row->field == FIELD(board) || (row->field == FIELD(picture) && !testbench->board)))
        return false;
    return row->commands & commands;
}

static const option *find_option(const ew__options *options, const char *word, ew_error *error)
{
    char name[81];
    ew_nearest nearest = {.typed = name};
    const ew__command *command = options->command;

    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="),
             strcmp(word, "-h") ? word : "--help");
    for (const option *row = table; row < table + EW_COUNT(table); row++) {
        bool offered = is_offered(options, row, command->bit);

        if (!strcmp(row->name, name)) {
            if (!offered)
                ew_error_set(error, EW_ERR_ARGUMENT, "'%s' does not take %s; see '%s %s --help'",
                             command->name, name, options->program, command->name);
            return offered ? row : NULL;
        }
        if (offered)
            ew_nearest_offer(&nearest, row->name);
    }
    ew__explain_unknown(error, "option", &nearest);
    return NULL;
}

/* No list can be longer than the command line, so each is made once. */
static ew_status add_text(const ew__options *options, ew__texts *list, const char *text,
                          ew_error *error)
{
    if (!list->items)
        list->items = (const char **)calloc((size_t)options->argc, sizeof(char *));
    if (!list->items)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    list->items[list->count++] = text;
    return EW_OK;
}

static ew_status add_assignment(ew__options *options, const option *row, const char *text,
                                ew_error *error)
{
    ew__assignments *list = field_of(options, row);
    const char *equals = strchr(text, '=');

    if (!equals || equals == text)
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s takes %s, not '%.80s'", row->name,
                            row->value, text);
    if (!list->items)
        list->items = calloc((size_t)options->argc, sizeof *list->items);

    const char *key = list->items ? strndup(text, (size_t)(equals - text)) : NULL;

    if (!key)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    list->items[list->count++] = (ew_assignment){key, equals + 1, row->name};
    return EW_OK;
}

static ew_status store(ew__options *options, const option *row, const char *value, ew_error *error)
{
    void *field = field_of(options, row);

    if (row->kind == FLAG) {
        *(bool *)field = true;
        return value ? ew_error_set(error, EW_ERR_ARGUMENT, "%s takes no value", row->name) : EW_OK;
    }
    if (!value || !*value)
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s needs a value: %s %s", row->name, row->name,
                            row->value);
    if (row->kind == ASSIGNMENTS)
        return add_assignment(options, row, value, error);
    if (row->kind == TEXTS)
        return add_text(options, field, value, error);
    if (*(const char **)field)
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s is given twice", row->name);
    *(const char **)field = value;
    return EW_OK;
}

/* Reads the option at argv[*index], and moves past its value. */
static ew_status read_option(ew__options *options, int *index, ew_error *error)
{
    const char *word = options->argv[*index];
    const option *row = find_option(options, word, error);
    const char *value = strchr(word, '=') ? strchr(word, '=') + 1 : NULL;

    if (!row)
        return EW_ERR_ARGUMENT;
    if (!value && row->kind != FLAG && *index + 1 < options->argc &&
        strncmp(options->argv[*index + 1], "--", 2) != 0)
        value = options->argv[++*index];
    return store(options, row, value, error);
}

ew_status ew__options_parse(ew__options *options, int first, ew_error *error)
{
    ew_status status = EW_OK;
    bool more_options = true;

    for (int i = first; i < options->argc && !status; i++) {
        const char *word = options->argv[i];

        if (more_options && !strcmp(word, "--"))
            more_options = false;
        else if (more_options && word[0] == '-' && word[1])
            status = read_option(options, &i, error);
        else
            status = add_text(options, &options->arguments, word, error);
    }
    return status;
}

void ew__options_free(ew__options *options)
{
    for (const option *row = table; row < table + EW_COUNT(table); row++) {
        if (row->kind == TEXTS) {
            ew__texts *list = field_of(options, row);

            free((void *)list->items);
            *list = (ew__texts){0};
        } else if (row->kind == ASSIGNMENTS) {
            ew__assignments *list = field_of(options, row);

            for (size_t i = 0; i < list->count; i++)
                free((void *)(uintptr_t)list->items[i].key); /* NOLINT(performance-no-int-to-ptr) */
            free(list->items);
            *list = (ew__assignments){0};
        }
    }
    free((void *)options->arguments.items);
}

void ew__options_print(const ew__options *options, unsigned commands, FILE *stream)
{
    enum { NAME_COLUMNS = 20 };

    for (const option *row = table; row < table + EW_COUNT(table); row++)
        if (is_offered(options, row, commands))
            fprintf(stream, "  %s %-*s  %s\n", row->name, NAME_COLUMNS - (int)strlen(row->name),
                    row->value, row->help);
}

ew_status ew__options_sim(const ew__options *options, ew_sim_options *sim, ew_error *error)
{
    ew_error cause;

    *sim = (ew_sim_options){.every_edge = options->every_edge,
                            .shuffle = options->shuffle,
                            .profile = options->profile};
    if (options->seed && ew_uint_parse(options->seed, 0, UINT64_MAX, &sim->seed, &cause))
        return ew_error_set(error, cause.status, "--seed: %s", cause.message);
    return EW_OK;
}

static void waive(ew_sim *sim, const char *glob)
{
    const char *reason = ew_format(sim, "--waive %s", glob);
    ew_nearest nearest;

    if (ew__names_a_rule(sim, glob, &nearest))
        ew_log_waive(sim, &(ew_match){.rule = glob}, reason);
    else if (ew__names_a_signal(sim, glob))
        ew_log_waive(sim, &(ew_match){.signal = glob}, reason);
    else
        ew__fail_unknown(sim, "--waive", "rule", &nearest);
}

void ew__options_policy(const ew__options *options, ew_sim *sim)
{
    for (size_t i = 0; i < options->waived.count; i++)
        waive(sim, options->waived.items[i]);
    for (size_t i = 0; i < options->required.count; i++) {
        const char *glob = options->required.items[i];
        ew_nearest nearest;

        if (ew__names_a_rule(sim, glob, &nearest))
            ew_log_require(sim, glob);
        else
            ew__fail_unknown(sim, "--require", "rule", &nearest);
    }
}

int ew__complain(const ew__options *options, const ew_error *error)
{
    fprintf(stderr, "%s: ", options->program);
    for (const char *letter = error->message; *letter; letter++) {
        bool control = (unsigned char)*letter < ' ' && *letter != '\n';

        fputc(control ? '?' : *letter, stderr); /* a file's text must not steer the terminal */
    }
    fputc('\n', stderr);
    return EW__EXIT_TROUBLE;
}

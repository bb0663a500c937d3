/* The table of commands, and the main() of `edgewise` and of testbench programs. */
#include "testbenches/runner/command/commands.h"

#include "kernel/file/output.h"
#include "models/chip/internal.h"
#include "testbenches/runner/capture/commands.h"
#include "testbenches/runner/scenario/run.h"
#include "testbenches/runner/sweep/sweep.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

/* clang-format off */
static const ew__command commands[] = {
    {"run", EW__RUN, "[SCENARIO]",
     "Simulate, and report the rules that were broken", 0, 1, ew__run_command},

    /* Captures. */
    {"check", EW__CHECK, "CAPTURE --rules R",
     "Judge a waveform by a standard, a chip or your own rules", 1, 1, ew__check_command},
    {"compare", EW__COMPARE, "CAPTURE --chip C",
     "List where captured outputs differ from a chip's model", 1, 1, ew__compare_command},
    {"info", EW__INFO, "CAPTURE",
     "List a waveform's signals, edges, frequencies and widths", 1, 1, ew__info_command},

    {"sweep", EW__SWEEP, "[SCENARIO|FOLDER]...",
     "Run many variations, or a folder of scenarios", 0, SIZE_MAX, ew__sweep_command},
    {"merge", EW__MERGE, "REPORT.json...",
     "Join the reports of a sweep's shards", 1, SIZE_MAX, ew__merge_command},

    {"describe", EW__DESCRIBE, "[BOARD|CHIP|RULE]",
     "List pins, settings, rules and figures", 0, 1, ew__describe_command},
};
/* clang-format on */

static const ew__command *find_command(const char *name, ew_nearest *nearest)
{
    for (const ew__command *command = commands; command < commands + EW_COUNT(commands);
         command++) {
        if (!strcmp(command->name, name))
            return command;
        if (nearest)
            ew_nearest_offer(nearest, command->name);
    }
    return NULL;
}

static void print_options(const ew__options *options, unsigned bits, FILE *stream)
{
    const ew_testbench *testbench = options->testbench;

    fputs("\nOptions:\n", stream);
    ew__options_print(options, bits, stream);
    if (testbench && testbench->parameter_count)
        fputs("\nParameters, for --set and --vary:\n", stream);
    for (size_t i = 0; testbench && i < testbench->parameter_count; i++) {
        const ew_parameter *parameter = &testbench->parameters[i];

        fprintf(stream, "  %-20s  %s%s(%s by default)\n", parameter->name,
                parameter->description ? parameter->description : "",
                parameter->description ? " " : "", parameter->value ? parameter->value : "empty");
    }
    fputs("\nExit status: 0 if no rule was broken, 1 if one was, 2 if the run could not be made.\n",
          stream);
}

static void print_overview(const ew__options *options, FILE *stream)
{
    const ew_testbench *testbench = options->testbench;
    const char *about = testbench ? testbench->description
                                  : "Simulates CCD-camera chips at their pins, and judges timing.";
    unsigned bits = 0;

    fprintf(stream, "Usage: %s %s [OPTION]...\n%s%s\nCommands:\n", options->program,
            testbench ? "[COMMAND]" : "COMMAND", about ? about : "", about ? "\n" : "");
    for (const ew__command *command = commands; command < commands + EW_COUNT(commands);
         command++) {
        fprintf(stream, "  %s %-*s  %s\n", command->name, 26 - (int)strlen(command->name),
                command->usage, command->summary);
        bits |= command->bit;
    }
    print_options(options, bits, stream);
    fprintf(stream, "'%s COMMAND --help' lists the options of one command.\n", options->program);
}

static void print_usage(const ew__options *options, FILE *stream)
{
    const ew__command *command = options->command;

    fprintf(stream, "Usage: %s %s %s [OPTION]...\n%s.\n", options->program, command->name,
            command->usage, command->summary);
    print_options(options, command->bit, stream);
}

static bool has_word(const ew__options *options, const char *option)
{
    size_t length = strlen(option);

    for (int i = 1; i < options->argc; i++)
        if (!strncmp(options->argv[i], option, length) && strchr("=", options->argv[i][length]))
            return true;
    return false;
}

/* A testbench program needs no command's name to run, or to sweep. */
static const ew__command *implied_command(const ew__options *options)
{
    bool sweeps = has_word(options, "--vary") || has_word(options, "--margin") ||
                  has_word(options, "--faults");
    const ew__command *sweep = sweeps ? find_command("sweep", NULL) : NULL;

    return sweep ? sweep : &commands[0];
}

const ew__command *ew__command_to_run(void)
{
    return &commands[0];
}

ew_status ew__count_arguments(const ew__options *options, ew_error *error)
{
    const ew__command *command = options->command;

    if (options->arguments.count < command->least_arguments)
        return ew_error_set(error, EW_ERR_ARGUMENT, "an argument is missing; usage: %s %s %s",
                            options->program, command->name, command->usage);
    if (options->arguments.count > command->most_arguments)
        return ew_error_set(
            error, EW_ERR_ARGUMENT,
            "unexpected argument '%.80s'; usage: %s %s %s (quote a value that has a space)",
            options->arguments.items[command->most_arguments], options->program, command->name,
            command->usage);
    return EW_OK;
}

static int print_version(void)
{
    printf("edgewise %s\n", ew_version());
    return EW__EXIT_PASSED;
}

/* Only building a testbench shows which chips it has. */
static int obey_with_own_chips(ew__options options)
{
    const ew__options plain = {
        .program = options.program, .testbench = options.testbench, .command = options.command};
    ew_error error;
    ew__run *run = ew__run_new(&plain, &error);

    if (!run)
        return ew__complain(&options, &error);
    options.own = run->sim;

    int status = options.command->main(&options);

    ew__run_free(run);
    return status;
}

static int obey(ew__options *options, int first)
{
    const ew__command *command = options->command;
    ew_error error;

    if (ew__options_parse(options, first, &error))
        return ew__complain(options, &error);
    if (options->version)
        return print_version();
    if (options->help) {
        print_usage(options, stdout);
        return EW__EXIT_PASSED;
    }
    if (ew__count_arguments(options, &error))
        return ew__complain(options, &error);
    if (options->testbench && (command->bit & (EW__CHECK | EW__COMPARE)))
        return obey_with_own_chips(*options);
    return command->main(options);
}

static int dispatch(ew__options *options)
{
    const char *word = options->argc > 1 ? options->argv[1] : "";
    ew_nearest nearest = {.typed = word};
    ew_error error;

    if (ew__find_choice("--help|-h|help", word) >= 0) {
        options->command = options->argc > 2 ? find_command(options->argv[2], NULL) : NULL;
        (options->command ? print_usage : print_overview)(options, stdout);
        return EW__EXIT_PASSED;
    }
    if (!strcmp(word, "--version"))
        return print_version();
    options->command = find_command(word, &nearest);
    if (options->command)
        return obey(options, 2);
    if (options->testbench) {
        options->command = implied_command(options);
        return obey(options, 1);
    }
    if (!*word) {
        print_overview(options, stderr);
        return EW__EXIT_TROUBLE;
    }
    if (*word == '-' || strpbrk(word, "./"))
        ew_error_set(&error, EW_ERR_NAME, "a command comes first, as in 'edgewise run %.80s'",
                     word);
    else
        ew__explain_unknown(&error, "command", &nearest);
    return ew__complain(options, &error);
}

int ew_testbench_main(const ew_testbench *testbench, int argc, char **argv)
{
    ew__options options = {
        .argc = argc, .argv = argv, .program = "edgewise", .testbench = testbench};
    ew_error error;

    if (testbench)
        options.program = testbench->name ? testbench->name : "testbench";

    ew__reserve_standard_streams();

    /* A closed pipe and a file size limit then show as failed writes. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    int status = dispatch(&options);

    errno = 0;
    if ((fflush(stdout) || ferror(stdout)) && status != EW__EXIT_TROUBLE) {
        ew_error_set(&error, EW_ERR_IO, "cannot write to standard output: %s",
                     errno ? strerror(errno) : "a write failed");
        status = ew__complain(&options, &error);
    }
    ew__options_free(&options);
    return status;
}

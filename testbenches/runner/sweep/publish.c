/* Sends a sweep's results to its reports and to the terminal. */
#include "testbenches/runner/sweep/publish.h"

#include "testbenches/runner/console/outputs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const ew__sweep_writer *(*const writers[])(void) = {
    [EW_REPORT_TEXT] = ew__sweep_text_writer,
    [EW_REPORT_JSON] = ew__sweep_json_writer,
    [EW_REPORT_JUNIT] = ew__sweep_junit_writer,
    [EW_REPORT_HTML] = ew__sweep_html_writer,
};

static ew_status write_runs(ew__digest *digest, const ew__destination *destinations, size_t count,
                            ew_error *error)
{
    bool first = true;

    for (uint64_t index = 0; index < digest->plan->total; index++) {
        if (ew__journal_status(digest->journal, index) == EW__MISSING)
            continue;
        json_t *run = ew__journal_read(digest->journal, index, error);
        if (!run)
            return EW_ERR_IO;

        bool whole = ew__digest_add(digest, index, run);
        for (size_t i = 0; whole && i < count; i++) {
            const ew__sweep_writer *writer = writers[destinations[i].format]();

            whole = !writer->run || writer->run(destinations[i].stream, digest, run, first) ||
                    ferror(destinations[i].stream); /* which is told when the file is finished */
        }
        json_decref(run);
        first = false;
        if (!whole)
            return ew_error_set(error, EW_ERR_MEMORY, "out of memory for the report");
    }
    return EW_OK;
}

static ew_status write_all(ew__digest *digest, const ew__destination *destinations, size_t count,
                           ew_error *error)
{
    bool whole = true;

    for (size_t i = 0; whole && i < count; i++) {
        const ew__sweep_writer *writer = writers[destinations[i].format]();

        whole = !writer->begin || writer->begin(destinations[i].stream, digest) ||
                ferror(destinations[i].stream);
    }
    ew_status status = whole ? write_runs(digest, destinations, count, error) : EW_OK;
    for (size_t i = 0; whole && status == EW_OK && i < count; i++) {
        const ew__destination *each = &destinations[i];

        whole = writers[each->format]()->end(each->stream, digest, each->colour);
    }
    return whole ? status : ew_error_set(error, EW_ERR_MEMORY, "out of memory for the report");
}

ew_status ew__results_write(const ew__results *results, const ew__destination *destinations,
                            size_t count, ew_error *error)
{
    ew__digest *digest = ew__digest_new(results->plan, results->journal);
    ew__neutral_locale locale;

    if (!digest || !ew__neutral_locale_enter(&locale)) {
        ew__digest_free(digest);
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory for the report");
    }
    digest->margin = results->margin;
    digest->interrupted = results->interrupted;
    ew_status status = write_all(digest, destinations, count, error);
    ew__neutral_locale_leave(&locale);
    ew__digest_free(digest);
    return status;
}

/* Opening a pipe to try it would be the end of file for its reader. */
static bool can_write(const char *path, ew_error *error)
{
    struct stat file;

    if (stat(path, &file) == 0 && S_ISFIFO(file.st_mode))
        return true;
    ew_output *output = ew_output_open(path, error);
    ew_output_free(output);
    return output != NULL;
}

static ew_status check_report(const ew__options *options, const ew__plan *plan, size_t index,
                              ew_error *error)
{
    const char *path = options->reports.items[index];
    ew_status status = ew__refuse_named_inputs(options, path, error);
    ew_report_format format;

    for (size_t i = 0; plan && i < plan->scenarios.count && !status; i++)
        status = ew__refuse_input(path, plan->scenarios.pieces[i].text, error);
    for (size_t i = 0; i < index && !status; i++)
        status = ew__refuse_repeat(path, options->reports.items[i], error);
    if (status || ew__refuse_repeat(path, options->journal, error) ||
        ew_report_format_of(path, &format, error) || !can_write(path, error))
        return error->status;
    return EW_OK;
}

ew_status ew__reports_check(const ew__options *options, const ew__plan *plan, ew_error *error)
{
    ew_status status = EW_OK;

    for (size_t i = 0; i < options->reports.count && !status; i++)
        status = check_report(options, plan, i, error);
    return status;
}

/* The summary gives way to a report on standard output. */
static FILE *summary_stream(const ew__options *options)
{
    for (size_t i = 0; i < options->reports.count; i++) {
        if (ew__is_stdout(options->reports.items[i]))
            return stderr;
    }
    return stdout;
}

static ew_status publish_to(const ew__results *results, const ew__options *options,
                            ew_output **outputs, ew__destination *destinations, ew_error *error)
{
    size_t count = options->reports.count;
    FILE *summary = summary_stream(options);

    for (size_t i = 0; i < count; i++) {
        outputs[i] = ew_output_open(options->reports.items[i], error);
        if (!outputs[i] ||
            ew_report_format_of(options->reports.items[i], &destinations[i].format, error) != EW_OK)
            return error->status;
        destinations[i].stream = ew_output_stream(outputs[i]);
    }
    destinations[count] = (ew__destination){EW_REPORT_TEXT, summary, ew__takes_colour(summary)};

    ew_status status = ew__results_write(results, destinations, count + !options->quiet, error);
    if (status == EW_OK && (fflush(summary) != 0 || ferror(summary)))
        status = ew_error_set(error, EW_ERR_IO, "cannot print the summary: %s", strerror(errno));
    return status == EW_OK ? ew_output_commit(outputs, count, error) : status;
}

ew_status ew__results_publish(const ew__results *results, const ew__options *options,
                              ew_error *error)
{
    size_t count = options->reports.count;
    ew_output **outputs = calloc(count + 1, sizeof(ew_output *));
    ew__destination *destinations = calloc(count + 1, sizeof destinations[0]);
    ew_status status = outputs && destinations
                           ? publish_to(results, options, outputs, destinations, error)
                           : ew_error_set(error, EW_ERR_MEMORY, "out of memory");

    for (size_t i = 0; outputs && i < count; i++)
        ew_output_free(outputs[i]);
    free(outputs);
    free(destinations);
    return status;
}

int ew__results_exit_status(const ew__results *results)
{
    if (results->interrupted || results->journal->counts[EW__BROKE])
        return EW__EXIT_TROUBLE;
    if (results->journal->counts[EW__FAIL] || ew__missed_points(results->plan, results->journal))
        return EW__EXIT_FAILED;
    return EW__EXIT_PASSED;
}

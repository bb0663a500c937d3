/* The public calls: choosing a format and writing a report in it. */
#include "kernel/report/format.h"

#include <edgewise/file.h>
#include <edgewise/sim.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

static const ew__report_writer *(*const writers[])(void) = {
    [EW_REPORT_TEXT] = ew__text_writer,
    [EW_REPORT_JSON] = ew__json_writer,
    [EW_REPORT_JUNIT] = ew__junit_writer,
    [EW_REPORT_HTML] = ew__html_writer,
};

static bool has_extension(const ew__report_writer *writer, const char *extension)
{
    for (size_t i = 0; i < EW_COUNT(writer->extensions) && writer->extensions[i]; i++) {
        if (strcasecmp(extension, writer->extensions[i]) == 0)
            return true;
    }
    return false;
}

ew_status ew_report_format_of(const char *path, ew_report_format *format, ew_error *error)
{
    /* Standard output, a device or a shell's process substitution has no extension to go by. */
    bool nameless = strcmp(path, "-") == 0 || strncmp(path, "/dev/", strlen("/dev/")) == 0;
    const char *extension = strrchr(path, '.');

    if (nameless && !extension)
        extension = ".json";
    for (size_t i = 0; extension && i < EW_COUNT(writers); i++) {
        if (has_extension(writers[i](), extension)) {
            *format = (ew_report_format)i;
            return EW_OK;
        }
    }
    return ew_error_set(error, EW_ERR_ARGUMENT,
                        "%s: unknown report format; end the name in .json, .xml (JUnit), .html "
                        "or .txt",
                        path);
}

bool ew__neutral_locale_enter(ew__neutral_locale *locale)
{
    locale->neutral = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!locale->neutral)
        return false;
    locale->callers = uselocale(locale->neutral);
    return true;
}

void ew__neutral_locale_leave(ew__neutral_locale *locale)
{
    uselocale(locale->callers);
    freelocale(locale->neutral);
}

/* False if out of memory. */
static bool write_document(ew_sim *sim, const ew__report_writer *writer,
                           const ew_report_options *options, FILE *stream)
{
    json_t *document = ew__report_document(sim, options);
    bool whole = document && (!writer->enrich || writer->enrich(document, sim)) &&
                 writer->write(stream, document, options->colour);

    json_decref(document);
    return whole;
}

ew_status ew_report_write(ew_sim *sim, ew_report_format format, const ew_report_options *options,
                          FILE *stream, ew_error *error)
{
    const ew_report_options defaults = {0};

    if (!sim || !stream || (size_t)format >= EW_COUNT(writers))
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "a report needs a simulation, a known format and a stream");

    ew__neutral_locale locale;
    if (!ew__neutral_locale_enter(&locale))
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory for the report");
    bool whole = write_document(sim, writers[format](), options ? options : &defaults, stream);
    ew__neutral_locale_leave(&locale);

    if (fflush(stream) != 0 || ferror(stream))
        return ew_error_set(error, EW_ERR_IO, "cannot write the report: %s", strerror(errno));
    return whole ? EW_OK : ew_error_set(error, EW_ERR_MEMORY, "out of memory for the report");
}

ew_status ew_report_save(ew_sim *sim, const char *path, const ew_report_options *options,
                         ew_error *error)
{
    ew_report_format format = EW_REPORT_JSON;
    ew_report_options plain = options ? *options : (ew_report_options){0};
    ew_status status = ew_report_format_of(path, &format, error);

    if (status != EW_OK)
        return status;
    ew_output *output = ew_output_open(path, error);
    if (!output)
        return EW_ERR_IO;

    plain.colour = false;
    status = ew_report_write(sim, format, &plain, ew_output_stream(output), error);
    if (status == EW_OK)
        status = ew_output_commit(&output, 1, error);
    else if (error)
        ew_error_set(error, status, "%s: %s", path, error->message);
    ew_output_free(output);
    return status;
}

/* The JSON report: the document as it is. */
#include "kernel/report/format.h"

static bool write_json(FILE *stream, const json_t *document, bool colour)
{
    (void)colour;
    bool whole = json_dumpf(document, stream, EW__JSON_FLAGS | JSON_INDENT(2)) == 0;

    fputc('\n', stream);
    return whole;
}

const ew__report_writer *ew__json_writer(void)
{
    static const ew__report_writer writer = {.extensions = {".json"}, .write = write_json};

    return &writer;
}

/* Merges any bytes as shards' reports, which form feeds divide, and writes every format from them.
 */
#include "testbenches/runner/sweep/merge.h"
#include "testbenches/runner/sweep/publish.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHARDS = 3 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void write_reports(const ew__plan *plan, const ew__journal *journal)
{
    FILE *nowhere = fopen("/dev/null", "w");
    const ew__destination destinations[] = {{EW_REPORT_TEXT, nowhere, true},
                                            {EW_REPORT_JSON, nowhere, false},
                                            {EW_REPORT_JUNIT, nowhere, false},
                                            {EW_REPORT_HTML, nowhere, false}};
    ew_error error;

    if (!nowhere)
        abort();
    ew__results_write(&(ew__results){.plan = plan, .journal = journal}, destinations,
                      EW_COUNT(destinations), &error);
    fclose(nowhere);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *files[MOST_SHARDS];
    ew__phrase names[MOST_SHARDS];
    const char *items[MOST_SHARDS];
    ew__texts paths = {items, 0};
    ew__plan plan = {0};
    ew__journal journal;
    ew_error error;

    for (size_t at = 0; at < size && paths.count < MOST_SHARDS; paths.count++) {
        const uint8_t *end = memchr(data + at, '\f', size - at);
        size_t length = end ? (size_t)(end - data) - at : size - at;
        FILE *file = files[paths.count] = tmpfile();

        if (!file || fwrite(data + at, 1, length, file) != length || fseek(file, 0, SEEK_SET) != 0)
            abort();
        names[paths.count] = ew__phrase_format("/dev/fd/%d", fileno(file));
        items[paths.count] = names[paths.count].text;
        at += length + 1;
    }
    if (ew__journal_open_scratch(&journal, &error) == EW_OK &&
        ew__merge(&paths, &plan, &journal, &error) == EW_OK)
        write_reports(&plan, &journal);
    ew__journal_close(&journal, true);
    ew__plan_free(&plan);
    for (size_t i = 0; i < paths.count; i++)
        fclose(files[i]);
    return 0;
}

/* Reads a fuzzer's bytes as a capture, for the formats' targets, which differ in their seeds. */
#ifndef EDGEWISE_FUZZ_CAPTURE_H
#define EDGEWISE_FUZZ_CAPTURE_H

#include <edgewise/wave.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_PROBED = 8 };

/* Gives each of the first variables a probe of every kind, and looks some names up. */
static void add_probes(ew_capture *capture)
{
    static const char *const names[] = {"a", "!tb.a", "bus[3]", "ch1@1.5", "["};
    ew_error error;
    ew_probe probe;

    for (size_t i = 0; i < MOST_PROBED && ew_capture_variable_at(capture, i); i++) {
        for (ew_signal_kind kind = EW_BIT; kind <= EW_REAL; kind++)
            ew_capture_add_probe(capture, &(ew_probe){.variable = i, .kind = kind}, &error);
        ew_capture_find(capture, ew_capture_variable_at(capture, i)->name, EW_BIT, &probe, &error);
    }
    for (size_t i = 0; i < EW_COUNT(names); i++) {
        if (ew_capture_find(capture, names[i], EW_BIT, &probe, &error) == EW_OK)
            ew_capture_add_probe(capture, &probe, &error);
    }
}

static void read_in_order(ew_capture *capture)
{
    const ew_probe_change *changes = NULL;
    size_t count = 0;
    ew_time latest = 0;

    while (ew_capture_read(capture, &changes, &count, NULL) == EW_OK && count > 0) {
        for (size_t i = 0; i < count; i++) {
            if (changes[i].time < latest || changes[i].time > ew_capture_get_info(capture)->end)
                abort();
            latest = changes[i].time;
        }
    }
}

static int fuzz_capture(const uint8_t *data, size_t size)
{
    char path[32];

    FILE *file = tmpfile();
    if (!file || fwrite(data, 1, size, file) != size || fflush(file) != 0)
        abort();
    (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));

    ew_error error;
    ew_capture *capture = ew_capture_open(path, NULL, &error);
    if (capture) {
        add_probes(capture);
        read_in_order(capture);
    }
    ew_capture_close(capture);
    (void)fclose(file);
    return 0;
}

#endif

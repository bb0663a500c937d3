#include "testbenches/tests/captures/transcript.h"

#include <edgewise/wave.h>
#include <stdio.h>
#include <string.h>

static void append(transcript *out, const char *format, ...) EW_PRINTF(2, 3);

static void append(transcript *out, const char *format, ...)
{
    size_t size = strlen(out->text);
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(out->text + size, sizeof out->text - size, format, arguments);
    va_end(arguments);
}

static double nanoseconds(ew_time time)
{
    return (double)time / (double)EW_NS;
}

static ew_status append_changes(transcript *out, ew_capture *capture, const ew_probe *probes,
                                ew_error *error)
{
    const ew_probe_change *changes = NULL;
    size_t count = 0;

    while (ew_capture_read(capture, &changes, &count, error) == EW_OK && count > 0) {
        for (const ew_probe_change *change = changes; change < changes + count; change++) {
            const ew_probe *probe = &probes[change->probe];

            append(out, " %g:%zu=", nanoseconds(change->time), probe->variable);
            if (probe->kind == EW_BIT)
                append(out, "%c", ew_logic_char(change->value.level));
            else if (probe->kind == EW_INT)
                append(out, "%llx", (unsigned long long)change->value.integer);
            else
                append(out, "%g", change->value.real);
        }
    }
    return error->status;
}

transcript transcribe(const char *path, const char *name, ew_time timescale)
{
    transcript out = {""};
    ew_error error = {0};
    ew_probe probes[16];
    size_t count = 0;

    ew_capture *capture =
        ew_capture_open(path, &(ew_capture_options){.timescale = timescale}, &error);
    if (capture && name && ew_capture_find(capture, name, EW_BIT, probes, &error) == EW_OK)
        ew_capture_add_probe(capture, probes, &error);
    for (size_t i = 0; capture && !name && ew_capture_variable_at(capture, i); i++) {
        const ew_variable *variable = ew_capture_variable_at(capture, i);
        ew_signal_kind logic = variable->width == 1 ? EW_BIT : EW_INT;

        append(&out, "%s/%u ", variable->name, variable->width);
        probes[count] =
            (ew_probe){.variable = i, .kind = variable->kind == EW_VARIABLE_REAL ? EW_REAL : logic};
        count += ew_capture_add_probe(capture, &probes[count], NULL) == EW_OK;
    }
    append(&out, "|");
    if (error.status == EW_OK && append_changes(&out, capture, probes, &error) == EW_OK) {
        const ew_capture_info *info = ew_capture_get_info(capture);

        append(&out, " | %g%s%s", nanoseconds(info->end), info->warning ? " " : "",
               info->warning ? info->warning : "");
    } else {
        out = (transcript){""};
        append(&out, "%s", error.message);
    }
    ew_capture_close(capture);
    return out;
}

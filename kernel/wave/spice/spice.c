/* SPICE's raw files, as ngspice writes them. Each analysis is a "plot": lines of `Key: value`, a
 * list of variables, and then every variable's value at each point, as text or as doubles. The
 * first transient analysis is read; its first variable is the time. */
#include "kernel/file/decimal.h"
#include "kernel/wave/capture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct plot {
    bool is_transient, is_complex, is_binary, from_ltspice;
    uint64_t variable_count, point_count; /* a run that was killed states no points */
    uint64_t names, values;               /* offsets */
} plot;

typedef struct spice {
    ew__window window;
    char line_end;
    plot chosen;
    double *point; /* its time, then each channel's value */
    uint64_t points_read;
    double origin;
} spice;

static ew_status fail(const ew_capture *capture, const char *cause, ew_error *error)
{
    const spice *raw = capture->state;

    return ew_error_set(error, EW_ERR_FORMAT, "%s: near byte %llu, %s", capture->name,
                        (unsigned long long)ew__window_offset(&raw->window), cause);
}

/* The line is empty at the end of the file, and if the file is cut off in it. */
static ew_status next_line(spice *raw, ew__slice *line, ew_error *error)
{
    ew__bytes *bytes = &raw->window.bytes;

    *line = (ew__slice){"", 0};
    do {
        if (ew__window_need(&raw->window, EW__WINDOW_SIZE, error) != EW_OK)
            return error->status;
        *line = ew__slice_trim(ew__bytes_text(bytes, raw->line_end));
    } while (line->size == 0 && !bytes->overrun);
    if (bytes->overrun)
        line->size = 0;
    return EW_OK;
}

static ew__slice take_word(ew__slice *line)
{
    size_t size = 0;

    while (size < line->size && !ew__is_space(line->text[size]))
        size++;

    ew__slice word = {line->text, size};
    *line = ew__slice_trim((ew__slice){line->text + size, line->size - size});
    return word;
}

static void read_count(ew__slice line, const char *key, uint64_t *count)
{
    ew_decimal number;

    if (!ew__slice_starts(line, key))
        return;
    line = ew__slice_trim((ew__slice){line.text + strlen(key), line.size - strlen(key)});
    if (ew__decimal_read(&line, &number))
        *count = number.digits;
}

/* `values` stays 0 if there is no further plot. Values in text before it are passed over. */
static ew_status read_heading(spice *raw, plot *found, ew_error *error)
{
    *found = (plot){0};
    for (ew__slice line; !found->values;) {
        if (next_line(raw, &line, error) != EW_OK)
            return error->status;
        if (line.size == 0)
            break;
        read_count(line, "No. Variables:", &found->variable_count);
        read_count(line, "No. Points:", &found->point_count);
        if (ew__slice_starts(line, "Plotname:"))
            found->is_transient = ew__slice_contains(line, "transient");
        if (ew__slice_starts(line, "Flags:"))
            found->is_complex = ew__slice_contains(line, "complex");
        if (ew__slice_starts(line, "Command:"))
            found->from_ltspice = ew__slice_contains(line, "LTspice");
        if (ew__slice_is(line, "Variables:"))
            found->names = ew__window_offset(&raw->window);
        found->is_binary = ew__slice_is(line, "Binary:");
        if (found->is_binary || ew__slice_is(line, "Values:"))
            found->values = ew__window_offset(&raw->window);
    }
    return EW_OK;
}

static ew_status find_transient(ew_capture *capture, plot *found, ew_error *error)
{
    spice *raw = capture->state;

    while (read_heading(raw, found, error) == EW_OK && found->values && !found->is_transient) {
        uint64_t size = (found->is_complex ? 2 : 1) * sizeof(double);

        if (!found->is_binary)
            continue;
        if (__builtin_mul_overflow(size, found->variable_count, &size) ||
            __builtin_mul_overflow(size, found->point_count, &size) || size > capture->binary.size)
            size = capture->binary.size;
        ew__window_seek(&raw->window, found->values + size);
    }
    return error->status;
}

static ew_status declare_variables(ew_capture *capture, ew_error *error)
{
    spice *raw = capture->state;

    ew__window_seek(&raw->window, raw->chosen.names);
    for (size_t i = 0; i < raw->chosen.variable_count; i++) {
        ew__slice line;

        if (next_line(raw, &line, error) != EW_OK)
            return error->status;
        take_word(&line);

        ew__slice name = take_word(&line);
        ew__declaration declared = {{NULL, EW_VARIABLE_REAL, 1}, .channel = i - 1};
        if (name.size == 0 || ew__window_offset(&raw->window) >= raw->chosen.values)
            return fail(capture, "the list of variables is shorter than it states", error);
        if (i > 0 && ew__capture_declare(capture, name, declared, error) != EW_OK)
            return error->status;
    }
    raw->point = calloc(capture->info.variable_count + 1, sizeof *raw->point);
    return raw->point ? EW_OK : ew__capture_no_memory(capture, error);
}

static ew_status rewind_spice(ew_capture *capture, bool first, ew_error *error)
{
    spice *raw = capture->state;

    (void)first;
    (void)error;
    ew__window_seek(&raw->window, raw->chosen.values);
    raw->points_read = 0;
    return EW_OK;
}

static ew_status open_spice(ew_capture *capture, ew_error *error)
{
    spice *raw = capture->state = calloc(1, sizeof(spice));

    if (!raw)
        return ew__capture_no_memory(capture, error);
    raw->window.file = &capture->binary;
    if (ew__window_need(&raw->window, EW__WINDOW_SIZE, error) != EW_OK)
        return error->status;

    ew__bytes head = raw->window.bytes;
    raw->line_end = ew__slice_contains(ew__bytes_text(&head, '\n'), "\rPlotname:") ? '\r' : '\n';
    if (find_transient(capture, &raw->chosen, error) != EW_OK)
        return error->status;

    const plot *chosen = &raw->chosen;
    if (chosen->from_ltspice && chosen->is_binary)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: this is " EW__LTSPICE_ADVICE, capture->name);
    if (chosen->is_transient && !chosen->values)
        return fail(capture, "the file is cut off before its first values", error);
    if (!chosen->values || !chosen->names || chosen->is_complex || chosen->variable_count < 2)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: this SPICE raw file has no signals of a transient analysis; save "
                            "those of a .tran",
                            capture->name);
    capture->sampled = true;
    capture->info.resolution = EW_FS;
    return declare_variables(capture, error) == EW_OK ? rewind_spice(capture, true, error)
                                                      : error->status;
}

/* In text, a value ends its line, and the point's number comes before the first. */
static ew_status read_value(ew_capture *capture, size_t index, bool *is_cut, ew_error *error)
{
    spice *raw = capture->state;
    ew__slice line;
    ew_decimal number;

    if (raw->chosen.is_binary) {
        ew_status status = ew__window_need(&raw->window, sizeof(double), error);

        raw->point[index] = ew__bytes_real(&raw->window.bytes, sizeof(double));
        *is_cut = raw->window.bytes.overrun;
        return status;
    }
    if (next_line(raw, &line, error) != EW_OK)
        return error->status;
    *is_cut = line.size == 0;
    if (*is_cut)
        return EW_OK;
    if (index == 0)
        take_word(&line);
    if (!ew__decimal_read(&line, &number) || line.size > 0)
        return fail(capture, "a value is missing or is not a number", error);
    raw->point[index] = ew__decimal_value(number);
    return EW_OK;
}

static ew_status end_at(ew_capture *capture, ew__flaw flaw, const char *warning)
{
    if (warning)
        ew__capture_warn(capture, flaw, "%s", warning);
    capture->ended = true;
    return EW_OK;
}

static ew_status read_spice(ew_capture *capture, ew_error *error)
{
    static const char several[] = "it has several runs, and only the first was read";
    spice *raw = capture->state;
    ew_time unit = capture->options.timescale ? capture->options.timescale : EW_SEC;
    bool is_cut = false;
    plot next;

    if (raw->points_read > 0 && raw->points_read == raw->chosen.point_count)
        return find_transient(capture, &next, error) == EW_OK
                   ? end_at(capture, EW__ODDITY, next.values ? several : NULL)
                   : error->status;
    for (size_t i = 0; i < raw->chosen.variable_count && !is_cut; i++) {
        if (read_value(capture, i, &is_cut, error) != EW_OK)
            return error->status;
    }
    if (is_cut)
        return end_at(capture, EW__CUT, "the file is cut off, and was read up to the cut");
    if (raw->points_read++ == 0)
        raw->origin = raw->point[0];

    double time = round((raw->point[0] - raw->origin) * (double)unit);
    if (time == 0 && capture->info.end > 0)
        return end_at(capture, EW__ODDITY, several);
    if (!(time >= (double)capture->info.end))
        return fail(capture, "a time is earlier than the one before it", error);
    if (time >= (double)(EW_NEVER - 1))
        return ew__capture_too_long(capture, unit, error);
    ew__capture_advance(capture, (ew_time)time);
    for (size_t i = 0; i < capture->channel_count; i++)
        ew__channel_set_real(capture, capture->channels[i], raw->point[i + 1]);
    return EW_OK;
}

static void close_spice(ew_capture *capture)
{
    spice *raw = capture->state;

    free(raw->window.buffer);
    free(raw->point);
    free(raw);
}

const ew__format ew__spice_format = {"SPICE", open_spice, read_spice, rewind_spice, close_spice};

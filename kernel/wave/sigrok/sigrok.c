/* sigrok sessions, by way of sigrok-cli.
 *
 * No one output of sigrok-cli carries both kinds of channel rightly. So the logic channels come as
 * one VCD and each analogue one as a CSV, and those parts are merged by time. */
#include "kernel/file/decimal.h"
#include "kernel/wave/capture.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CHANNELS = 1024 };

typedef struct part {
    size_t first, count; /* of the variables, which are declared logic first */
    ew_capture *capture;
    size_t *channels; /* for each of its probes */
    const ew_probe_change *next, *end;
} part;

typedef struct session {
    const char *path;
    bool started;
    const char *logic_output; /* the argument of -O */
    size_t part_count;
    part parts[MOST_CHANNELS + 1];
    size_t places[MOST_CHANNELS]; /* of the logic variables, among all of the channels */
    char *selection; /* the channels that the VCD needs, or NULL for those that are on */
} session;

/* The channels that sigrok-cli lists, logic first. */
typedef struct summary {
    size_t count, logic_count;
    ew__slice names[MOST_CHANNELS + 1];
} summary;

static bool is_analogue(const ew_capture *capture, const part *source)
{
    return capture->declarations[source->first].variable.kind == EW_VARIABLE_REAL;
}

/* The VCD reader skips the analogue samples that come among its lines. `channels` may be NULL. */
static ew_capture *convert(const ew_capture *capture, const char *output, const char *channels,
                           ew_error *error)
{
    const session *state = capture->state;
    const char *arguments[] = {"sigrok-cli",           "-i",     state->path, "-O", output,
                               channels ? "-C" : NULL, channels, NULL};
    ew__invocation command = {arguments, "sigrok-cli", capture->name, .we_write = false};

    return ew__capture_open(&(ew__capture_source){capture->name, .converter = &command,
                                                  .format = strcmp(output, "vcd") == 0
                                                                ? &ew__vcd_format
                                                                : &ew__csv_format},
                            error);
}

static ew_status declare(ew_capture *capture, ew__slice name, ew_variable_kind kind,
                         ew_error *error)
{
    session *state = capture->state;
    size_t index = capture->info.variable_count;

    if (kind == EW_VARIABLE_REAL || state->part_count == 0)
        state->parts[state->part_count++].first = index;
    state->parts[state->part_count - 1].count++;
    return ew__capture_declare(capture, name, (ew__declaration){{NULL, kind, 1}, .channel = index},
                               error);
}

static ew_status fail_naming(const ew_capture *capture, ew_error *error)
{
    return ew_error_set(error, EW_ERR_FORMAT,
                        "%s: sigrok-cli cannot select its channels by their names; give each a "
                        "name of its own without '-', '=' or ',', or export the capture as CSV",
                        capture->name);
}

/* Reads lines such as "Samplerate: 12000000" and "- A0: analog". */
static void read_summary(ew_capture *capture, summary *listed)
{
    static const char rate[] = "Samplerate:";
    const ew__scanner *scanner = &capture->scanner;

    for (const char *at = scanner->at; at < scanner->limit;) {
        const char *end = memchr(at, '\n', (size_t)(scanner->limit - at));
        ew__slice line = {at, (size_t)(end - at)};
        const char *kind = end;

        while (kind > at && kind[-1] != ':')
            kind--;
        if (ew__slice_starts(line, rate)) {
            capture->info.sample_period = ew__read_rate((ew__slice){kind, (size_t)(end - kind)});
        } else if (ew__slice_starts(line, "- ") && kind > at && listed->count <= MOST_CHANNELS) {
            listed->logic_count += ew__slice_is((ew__slice){kind, (size_t)(end - kind)}, " logic");
            listed->names[listed->count++] = (ew__slice){at + 2, (size_t)(kind - 1 - (at + 2))};
        }
        at = end + 1;
    }
}

/* The summary also lists the channels that were switched off, under their numbers. */
static bool has_own_name(const summary *listed, size_t place)
{
    char number[sizeof "18446744073709551615"];

    (void)snprintf(number, sizeof number, "%zu", place);
    return !ew__slice_is(listed->names[place], number);
}

/* Only the VCD tells which of the numbered channels were recorded. */
static ew_status declare_recorded(ew_capture *capture, const summary *listed,
                                  const ew_capture *logic, ew_error *error)
{
    session *state = capture->state;
    size_t numbered = logic->info.variable_count;
    ew_status status = EW_OK;

    for (size_t i = 0; i < listed->logic_count; i++)
        numbered -= numbered > 0 && has_own_name(listed, i);
    for (size_t i = 0; status == EW_OK && i < listed->logic_count; i++) {
        const ew_variable *next = ew_capture_variable_at(logic, capture->info.variable_count);
        const char *scope_end = next ? strchr(next->name, '.') : NULL;

        if (!has_own_name(listed, i)) {
            if (!numbered || !scope_end || !ew__slice_is(listed->names[i], scope_end + 1))
                continue;
            numbered--;
        }
        state->places[capture->info.variable_count] = i;
        status = declare(capture, listed->names[i], EW_VARIABLE_LOGIC, error);
    }
    return status;
}

static bool can_select(ew__slice name)
{
    return !ew__slice_contains(name, "-") && !ew__slice_contains(name, "=") &&
           !ew__slice_contains(name, ",");
}

/* libsigrok 0.5 writes the first bits of each sample to a VCD, whichever channels are on. So the
 * gaps between those are switched on too or, failing that, its slower CSV is read. */
static ew_status bridge_gaps(ew_capture *capture, const summary *listed, ew_error *error)
{
    session *state = capture->state;
    size_t count = state->parts[0].count;
    size_t needed = state->places[count - 1] + 1;
    bool selectable = true;

    for (size_t i = 0; i < needed; i++)
        selectable &= can_select(listed->names[i]);
    if (!selectable && listed->count > listed->logic_count)
        return fail_naming(capture, error);
    if (!selectable) {
        state->logic_output = "csv:time=true:dedup=true";
        for (size_t i = 0; i < count; i++)
            state->places[i] = i;
        return EW_OK;
    }
    state->selection = calloc(1, (size_t)(capture->scanner.limit - capture->scanner.at));
    if (!state->selection)
        return ew__capture_no_memory(capture, error);
    for (size_t i = 0, size = 0; i < needed; i++) {
        if (i > 0)
            state->selection[size++] = ',';
        memcpy(state->selection + size, listed->names[i].text, listed->names[i].size);
        size += listed->names[i].size;
    }
    return EW_OK;
}

static ew_status declare_logic(ew_capture *capture, const summary *listed, ew_error *error)
{
    session *state = capture->state;
    part *logic = &state->parts[0];
    ew_capture *vcd = convert(capture, "vcd", NULL, error);
    ew_status status = vcd ? declare_recorded(capture, listed, vcd, error) : error->status;

    if (logic->count > 0 && state->places[logic->count - 1] < logic->count) {
        logic->capture = vcd;
        return status;
    }
    ew_capture_close(vcd);
    return status == EW_OK && logic->count > 0 ? bridge_gaps(capture, listed, error) : status;
}

static ew_status declare_channels(ew_capture *capture, ew_error *error)
{
    summary listed = {0};

    read_summary(capture, &listed);
    if (listed.count > MOST_CHANNELS)
        return ew_error_set(error, EW_ERR_LIMIT, "%s: more channels than the limit of %d",
                            capture->name, MOST_CHANNELS);

    ew_status status = listed.logic_count ? declare_logic(capture, &listed, error) : EW_OK;
    for (size_t i = listed.logic_count; status == EW_OK && i < listed.count; i++)
        status = declare(capture, listed.names[i], EW_VARIABLE_REAL, error);
    return status;
}

static ew_status open_session(ew_capture *capture, ew_error *error)
{
    session *state = capture->state = calloc(1, sizeof(session));

    if (!state)
        return ew__capture_no_memory(capture, error);
    state->logic_output = "vcd";
    state->path = ew__capture_file(capture, error);

    const char *arguments[] = {"sigrok-cli", "-i", state->path, "--show", NULL};
    ew__invocation command = {arguments, "sigrok-cli", capture->name, .we_write = false};
    ew_status status = state->path ? ew__capture_convert(capture, &command, error) : error->status;

    while (status == EW_OK && !capture->scanner.ended)
        status = ew__scanner_fill(&capture->scanner, error);
    if (status == EW_OK)
        status = declare_channels(capture, error);
    if (status != EW_OK)
        return status;
    if (capture->info.variable_count == 0 || capture->info.sample_period == 0)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: this zip archive is not a sigrok session with channels and a "
                            "sample rate; export the capture as VCD or CSV",
                            capture->name);
    capture->info.resolution = capture->info.sample_period;
    capture->sampled = true;
    return EW_OK;
}

static ew_status open_part(ew_capture *capture, part *source, ew_error *error)
{
    const session *state = capture->state;
    bool analogue = is_analogue(capture, source);
    const char *name = capture->declarations[source->first].variable.name;

    source->channels = calloc(source->count, sizeof *source->channels);
    if (!source->channels)
        return ew__capture_no_memory(capture, error);
    if (!source->capture)
        source->capture = analogue ? convert(capture, "csv", name, error)
                                   : convert(capture, state->logic_output, state->selection, error);
    if (!source->capture)
        return error->status;
    if (!analogue && source->capture->info.variable_count != state->places[source->count - 1] + 1)
        return fail_naming(capture, error);

    ew_status status = EW_OK;
    for (size_t i = 0; status == EW_OK && i < source->count; i++) {
        ew_probe probe = {.variable = analogue ? 0 : state->places[i],
                          .kind = analogue ? EW_REAL : EW_BIT};

        source->channels[source->capture->reading_count] = source->first + i;
        if (capture->channels[source->first + i])
            status = ew_capture_add_probe(source->capture, &probe, error);
    }
    return status;
}

static ew_status read_part(part *source, ew_error *error)
{
    size_t count = 0;
    ew_status status = ew_capture_read(source->capture, &source->next, &count, error);

    source->end = count ? source->next + count : source->next;
    return status;
}

/* The first part is always read, since it tells when the session ends. */
static ew_status start_parts(ew_capture *capture, ew_error *error)
{
    session *state = capture->state;
    ew_status status = EW_OK;

    state->started = true;
    ew__capture_advance(capture, 0);
    for (size_t i = 0; status == EW_OK && i < state->part_count; i++) {
        part *source = &state->parts[i];

        if (i > 0 && !capture->channels[source->first])
            continue;
        status = open_part(capture, source, error);
        if (status == EW_OK)
            status = read_part(source, error);
    }
    return status;
}

static part *earliest_part(session *state)
{
    part *earliest = NULL;

    for (part *source = state->parts; source < state->parts + state->part_count; source++) {
        if (source->next != source->end && (!earliest || source->next->time < earliest->next->time))
            earliest = source;
    }
    return earliest;
}

static ew_status read_session(ew_capture *capture, ew_error *error)
{
    session *state = capture->state;
    ew_status status = state->started ? EW_OK : start_parts(capture, error);

    for (part *source; status == EW_OK && (source = earliest_part(state));) {
        const ew_probe_change *change = source->next;
        ew__channel channel = capture->channels[source->channels[change->probe]];

        if (!ew__capture_advance(capture, change->time))
            return EW_OK;
        if (is_analogue(capture, source))
            ew__channel_set_real(capture, channel, change->value.real);
        else
            ew__channel_set_integer(capture, channel, change->value.level == EW_1);
        if (++source->next == source->end)
            status = read_part(source, error);
    }
    if (status == EW_OK && state->parts[0].capture->info.end > capture->info.end)
        ew__capture_advance(capture, state->parts[0].capture->info.end);
    capture->ended = true;
    return status;
}

static ew_status rewind_session(ew_capture *capture, bool first, ew_error *error)
{
    session *state = capture->state;

    (void)first;
    (void)error;
    for (part *source = state->parts; source < state->parts + state->part_count; source++) {
        ew_capture_close(source->capture);
        free(source->channels);
        *source = (part){.first = source->first, .count = source->count};
    }
    state->started = false;
    return EW_OK;
}

static void close_session(ew_capture *capture)
{
    session *state = capture->state;

    rewind_session(capture, false, NULL);
    free(state->selection);
    free(state);
}

const ew__format ew__sigrok_format = {"sigrok", open_session, read_session, rewind_session,
                                      close_session};

/* Opening a capture: telling its format, and keeping its variables. */
#include "kernel/wave/capture.h"

#include "kernel/file/unicode.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

ew_status ew__capture_no_memory(const ew_capture *capture, ew_error *error)
{
    return ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory", capture->name);
}

ew_status ew__capture_too_long(const ew_capture *capture, ew_time unit, ew_error *error)
{
    return ew_error_set(error, EW_ERR_TIME,
                        "%s: in units of %s, it runs past the limit of 5.1 hours; if that unit is "
                        "wrong, give another with --timescale",
                        capture->name, ew_time_format(unit).text);
}

bool ew__grow(void *array, size_t *capacity, size_t count, size_t item_size)
{
    enum { FIRST_CAPACITY = 16 };
    size_t wanted = 2 * count + FIRST_CAPACITY;
    void *items;

    if (count < *capacity)
        return true;
    memcpy((void *)&items, array, sizeof items);
    items = realloc(items, wanted * item_size);
    if (!items)
        return false;
    memcpy(array, (void *)&items, sizeof items);
    *capacity = wanted;
    return true;
}

void ew__capture_warn(ew_capture *capture, ew__flaw flaw, const char *format, ...)
{
    ew_error news;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&news, EW_OK, format, arguments);
    va_end(arguments);
    if (!capture->info.warning)
        ew_error_set(&capture->warning, EW_OK, "%s: %s", capture->name, news.message);
    else if (!strstr(capture->warning.message, news.message))
        ew_error_set(&capture->warning, EW_OK, "%s; %s", capture->warning.message, news.message);
    capture->info.warning = capture->warning.message;
    capture->flaws[flaw] = true;
}

/* So that no name can steer a terminal. */
static void blank_controls(char *name)
{
    enum { DELETE = 0x7F, UPPER_LEAD = 0xC2, UPPER_END = 0xA0 }; /* U+0080 to U+009F */
    char *kept = name;

    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        bool is_upper = at[0] == UPPER_LEAD && at[1] < UPPER_END;

        at += is_upper;
        *kept++ = (char)(is_upper || *at < ' ' || *at == DELETE ? ' ' : *at);
    }
    *kept = '\0';
}

ew_status ew__capture_declare(ew_capture *capture, ew__slice name, ew__declaration declaration,
                              ew_error *error)
{
    size_t count = capture->info.variable_count;

    capture->name_bytes += name.size;
    if (count == EW__MOST_VARIABLES || capture->name_bytes > EW__MOST_NAME_BYTES)
        return ew_error_set(error, EW_ERR_LIMIT,
                            "%s: past the limit of %d variables or %d bytes of names; dump fewer",
                            capture->name, EW__MOST_VARIABLES, EW__MOST_NAME_BYTES);
    if (!ew__grow((void *)&capture->declarations, &capture->declaration_capacity, count,
                  sizeof declaration))
        return ew__capture_no_memory(capture, error);

    char *copy = ew__utf8_copy(name.text, name.size, NULL);
    if (!copy)
        return ew__capture_no_memory(capture, error);
    blank_controls(copy);
    declaration.variable.name = copy;
    capture->declarations[capture->info.variable_count++] = declaration;
    if (declaration.channel >= capture->channel_count)
        capture->channel_count = declaration.channel + 1;
    return EW_OK;
}

static void note_gap_end(ew_capture *capture)
{
    ew_time now = capture->info.end;
    size_t count = capture->gap_end_count;

    if (count && capture->gap_ends[count - 1] == now)
        capture->gap_end_count--;
    else if (ew__grow((void *)&capture->gap_ends, &capture->gap_end_capacity, count, sizeof now))
        capture->gap_ends[capture->gap_end_count++] = now;
    else
        ew__capture_no_memory(capture, &capture->failure);
}

void ew__capture_set_recording(ew_capture *capture, bool is_on)
{
    if (is_on == (capture->gap_end_count % 2 == 1))
        note_gap_end(capture);
    for (size_t i = 0; !is_on && i < capture->reading_count; i++) {
        const ew__declaration *declared =
            &capture->declarations[capture->readings[i].probe.variable];

        if (declared->variable.kind == EW_VARIABLE_LOGIC)
            ew__channel_set_bits(capture, capture->channels[declared->channel],
                                 (ew__slice){"x", 1});
    }
}

typedef struct signature {
    const char *magic;
    size_t size;
    const ew__format *format;
    const char *advice; /* if there is no format */
    const char *later;  /* text that must come after the magic, or NULL */
} signature;

static bool matches(const signature *tried, ew__slice head)
{
    return head.size >= tried->size && memcmp(head.text, tried->magic, tried->size) == 0 &&
           (!tried->later || ew__slice_contains(head, tried->later));
}

static const signature *find_signature(const ew__input *input)
{
    static const signature signatures[] = {
        {"\0\0\0\0\0\0\0\x01\x49", 9, .format = &ew__fst_format}, /* a header of 329 bytes */
        {"\xFE\0\0\0", 4, .format = &ew__fst_format},             /* the whole file compressed */
        {"PK\x03\x04", 4, .format = &ew__sigrok_format},
        {"<SALEAE>", 8, .format = &ew__saleae_format},
        {"Title:", 6, .format = &ew__spice_format, .later = "Plotname:"},
        {"\xEF\xBB\xBFTitle:", 9, .format = &ew__spice_format, .later = "Plotname:"},
        {"T\0i\0t\0l\0e\0:\0", 12, .advice = EW__LTSPICE_ADVICE},
        {"\3757zXZ", 5, .advice = "compressed with xz; pipe it in from xzcat"},
        {"BZh91AY", 7, .advice = "compressed with bzip2; pipe it in from bzcat"},
        {"\x28\xB5\x2F\xFD", 4, .advice = "compressed with zstd; pipe it in from zstdcat"},
        {"GHDLwave", 8, .advice = "GHDL's own format (.ghw); run GHDL with --vcd or --fst"},
    };
    size_t size = 0;
    const unsigned char *head = ew__input_head(input, &size);

    for (size_t i = 0; i < EW_COUNT(signatures); i++) {
        if (matches(&signatures[i], (ew__slice){(const char *)head, size}))
            return &signatures[i];
    }
    return NULL;
}

/* A VCD has a line that begins with one of its keywords, though some tools put chatter first. */
static bool looks_like_vcd(ew__slice text)
{
    static const char *const keywords[] = {"$date",  "$version", "$timescale",     "$comment",
                                           "$scope", "$var",     "$enddefinitions"};

    while ((text = ew__slice_trim(text)).size > 0) {
        const char *end = memchr(text.text, '\n', text.size);

        for (size_t i = 0; i < EW_COUNT(keywords); i++) {
            size_t size = strlen(keywords[i]);

            if (ew__slice_starts(text, keywords[i]) && ew__is_space(text.text[size]))
                return true;
        }
        if (!end)
            break;
        text = (ew__slice){end, text.size - (size_t)(end - text.text)};
    }
    return false;
}

static ew_status choose_text_format(ew_capture *capture, ew_error *error)
{
    enum { SNIFFED = 512 };
    ew__scanner *scanner = &capture->scanner;

    scanner->by_tokens = true;

    ew_status status = ew__scanner_fill(scanner, error);
    if (status != EW_OK)
        return status;

    ew__slice text = {scanner->at, (size_t)(scanner->limit - scanner->at)};
    if (looks_like_vcd(text)) {
        capture->format = &ew__vcd_format;
        return EW_OK;
    }
    if (memchr(text.text, '\0', text.size < SNIFFED ? text.size : SNIFFED))
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: this is binary data, in no format that is known; export "
                            "the capture as VCD or CSV",
                            capture->name);
    capture->format = &ew__csv_format;
    scanner->by_tokens = false;
    while (scanner->limit > scanner->at && scanner->limit[-1] != '\n')
        scanner->limit--;
    return EW_OK;
}

static ew_status open_binary(ew_capture *capture, const signature *found, ew__input *input,
                             ew_error *error)
{
    ew_status status = EW_ERR_FORMAT;

    if (found->format)
        status = ew__binary_open(&capture->binary, capture->path, input, error);
    else
        ew_error_set(error, status, "%s: this is %s", capture->name, found->advice);
    capture->format = found->format;
    capture->scanner.cut = ew__input_was_cut(input);
    ew__input_close(input);
    return status;
}

static ew_status open_path(ew_capture *capture, ew_error *error)
{
    struct stat facts;

    if (strcmp(capture->path, "-") != 0 && stat(capture->path, &facts) == 0 &&
        S_ISDIR(facts.st_mode)) {
        capture->format = &ew__saleae_format; /* the one whose export is a folder */
        return EW_OK;
    }

    ew__input *input = ew__input_open(capture->path, error);
    if (!input)
        return error->status;

    const signature *binary = find_signature(input);
    if (binary)
        return open_binary(capture, binary, input, error);

    ew_status status = ew__scanner_open(&capture->scanner, input, error);
    return status == EW_OK ? choose_text_format(capture, error) : status;
}

ew_capture *ew__capture_open(const ew__capture_source *source, ew_error *error)
{
    const char *path = source->path;
    ew_capture *capture = calloc(1, sizeof *capture);

    if (capture)
        capture->path = strdup(path);
    if (!capture || !capture->path) {
        ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory", path);
        free(capture);
        return NULL;
    }
    capture->name = strcmp(path, "-") == 0 ? "standard input" : capture->path;
    capture->binary =
        (ew__binary){-1, .name = capture->name, .canceller = &capture->scanner.canceller};
    capture->name_index = ew__name_index_new();
    capture->scanner.canceller = source->canceller;
    capture->is_overview = source->is_overview;
    if (source->options)
        capture->options = *source->options;

    ew_error *failure = &capture->failure;
    ew_status status = open_path(capture, failure);
    if (status == EW_OK) {
        capture->info.format = capture->format->name;
        status = capture->format->open(capture, failure);
    }
    if (status == EW_OK)
        return capture;
    ew_error_set(error, status, "%s", failure->message);
    ew_capture_close(capture);
    return NULL;
}

ew_capture *ew_capture_open(const char *path, const ew_capture_options *options, ew_error *error)
{
    return ew__capture_open(&(ew__capture_source){.path = path, .options = options}, error);
}

void ew_capture_close(ew_capture *capture)
{
    if (!capture)
        return;
    if (capture->state)
        capture->format->close(capture);
    ew__scanner_close(&capture->scanner);
    ew__binary_close(&capture->binary);
    for (size_t i = 0; i < capture->info.variable_count; i++) {
        char *name;

        memcpy((void *)&name, (void *)&capture->declarations[i].variable.name, sizeof name);
        free(name);
    }
    ew__capture_drop_probes(capture);
    ew__name_index_free(capture->name_index);
    free(capture->declarations);
    free(capture->readings);
    free(capture->gap_ends);
    free(capture->path);
    free(capture);
}

const ew_capture_info *ew_capture_get_info(const ew_capture *capture)
{
    return &capture->info;
}

const ew_variable *ew_capture_variable_at(const ew_capture *capture, size_t index)
{
    return index < capture->info.variable_count ? &capture->declarations[index].variable : NULL;
}

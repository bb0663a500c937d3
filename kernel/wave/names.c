/* Finding the variable that a user means. A closer kind of match hides the looser kinds, so a full
 * name always picks its own variable. */
#include "kernel/file/decimal.h"
#include "kernel/wave/capture.h"

#include <string.h>

enum { MOST_LISTED = 12, LIST_SIZE = 600, LONGEST_INDEX = 10 };

typedef enum closeness { NO_MATCH, LOOSE, TAIL_ANY_CASE, TAIL, WHOLE_ANY_CASE, WHOLE } closeness;

typedef struct request {
    ew__slice name;
    ew_probe probe;
    bool has_index;
    int64_t index;
} request;

/* The closest variables, one for each channel. Only the first ones are kept. */
typedef struct candidates {
    closeness closeness;
    size_t count;
    size_t variables[EW__MOST_NAMESAKES];
} candidates;

typedef struct list {
    char text[LIST_SIZE];
    size_t size, count;
} list;

/* Reads a signed number backwards from `*end`. */
static bool read_index(ew__slice name, size_t *end, int64_t *index)
{
    int64_t place = 1;
    size_t last = *end;

    for (*index = 0; *end > 0 && ew__is_digit(name.text[*end - 1]); place *= 10) {
        if (last - *end == LONGEST_INDEX)
            return false;
        *index += place * (name.text[--*end] - '0');
    }
    if (*end == last || *end == 0)
        return false;
    if (name.text[*end - 1] == '-') {
        *index = -*index;
        --*end;
    }
    return *end > 0;
}

size_t ew__name_range(ew__slice name, int64_t *left, int64_t *right)
{
    size_t end = name.size - 1;

    if (name.size == 0 || name.text[end] != ']' || !read_index(name, &end, right))
        return 0;
    *left = *right;

    bool has_dots = --end > 1 && name.text[end] == '.' && name.text[end - 1] == '.';
    end -= has_dots;
    if ((has_dots || name.text[end] == ':') &&
        (!read_index(name, &end, left) || name.text[--end] != '['))
        return 0;
    return name.text[end] == '[' ? name.size - end : 0;
}

static bool is_separator(char character)
{
    return character == '.' || character == '/' || character == '\\';
}

/* Compares from the end, where either side's backslashes may be left out and '/' stands for '.'. */
static closeness compare_tails(const char *name, ew__slice typed)
{
    size_t at = strlen(name);
    bool same_case = true;

    for (size_t left = typed.size; left > 0;) {
        char wanted = typed.text[left - 1];

        if (wanted == '\\' || (left == 1 && at == 0 && is_separator(wanted))) {
            left--;
        } else if (at > 0 && name[at - 1] == '\\') {
            at--;
        } else if (at > 0 && (ew__lower(name[at - 1]) == ew__lower(wanted) ||
                              (is_separator(wanted) && is_separator(name[at - 1])))) {
            same_case &= name[at - 1] == wanted || is_separator(wanted);
            at--;
            left--;
        } else {
            return NO_MATCH;
        }
    }
    if (at == 0 || (at == 1 && name[0] == '\\'))
        return same_case ? WHOLE : WHOLE_ANY_CASE;
    if (!is_separator(name[at - 1]))
        return NO_MATCH;
    return same_case ? TAIL : TAIL_ANY_CASE;
}

/* Whether a column's heading is the name but for spaces and a unit: "ch1" for "CH 1 (V)". */
static bool matches_loosely(const char *name, ew__slice typed)
{
    const char *at = name;

    for (size_t i = 0; i < typed.size; i++) {
        if (typed.text[i] == ' ')
            continue;
        at += strspn(at, " ");
        if (!*at || ew__lower(*at++) != ew__lower(typed.text[i]))
            return false;
    }
    return !*at || *at == ' ' || *at == '(' || (*at == '[' && !ew__is_digit(at[1]));
}

static bool has_bit(const ew__declaration *declared, int64_t index)
{
    return declared->variable.kind == EW_VARIABLE_LOGIC &&
           ((index >= declared->right && index <= declared->left) ||
            (index >= declared->left && index <= declared->right));
}

static void offer(const ew_capture *capture, candidates *found, size_t variable, closeness match)
{
    if (match == NO_MATCH || match < found->closeness)
        return;
    if (match > found->closeness)
        *found = (candidates){.closeness = match};
    for (size_t i = 0; i < found->count && i < EW__MOST_NAMESAKES; i++) {
        if (capture->declarations[found->variables[i]].channel ==
            capture->declarations[variable].channel)
            return;
    }
    if (found->count < EW__MOST_NAMESAKES)
        found->variables[found->count] = variable;
    found->count++;
}

typedef struct searching {
    const ew_capture *capture;
    const request *wanted;
    candidates found;
} searching;

static void consider(void *data, size_t variable)
{
    searching *self = data;
    const request *wanted = self->wanted;
    const ew__declaration *declared = &self->capture->declarations[variable];
    closeness match = compare_tails(declared->variable.name, wanted->name);

    if (match == NO_MATCH && matches_loosely(declared->variable.name, wanted->name))
        match = LOOSE;
    if (!wanted->has_index || has_bit(declared, wanted->index))
        offer(self->capture, &self->found, variable, match);
}

static candidates search(const ew_capture *capture, const request *wanted)
{
    searching self = {capture, wanted, {0}};

    if (wanted->name.size > 0)
        ew__name_index_visit(capture->name_index, capture, wanted->name, consider, &self);
    return self.found;
}

static bool take_threshold(request *wanted)
{
    size_t at = wanted->name.size;
    ew_decimal volts;
    int power = 0;

    while (at > 0 && wanted->name.text[at - 1] != '@')
        at--;

    ew__slice rest = {wanted->name.text + at, wanted->name.size - at};
    if (at == 0 || !ew__decimal_read(&rest, &volts) ||
        (rest.size > 0 && !ew__read_unit(ew__slice_trim(rest), "V", &power)))
        return false;
    volts.exponent += power;
    wanted->name.size = at - 1;
    wanted->probe.has_threshold = true;
    wanted->probe.threshold = ew__decimal_value(volts);
    return true;
}

static bool take_inversion(request *wanted)
{
    if (wanted->name.size == 0 || (wanted->name.text[0] != '!' && wanted->name.text[0] != '~'))
        return false;
    wanted->name.text++;
    wanted->name.size--;
    wanted->probe.inverted = true;
    return true;
}

/* Takes a bit's number, or drops the range of a whole bus. */
static bool take_range(request *wanted)
{
    int64_t left = 0;
    size_t size = ew__name_range(wanted->name, &left, &wanted->index);

    wanted->name = ew__slice_trim((ew__slice){wanted->name.text, wanted->name.size - size});
    wanted->has_index = size > 0 && left == wanted->index;
    return size > 0;
}

/* A name may itself contain what looks like syntax, so each piece is taken only if need be. */
static candidates resolve(const ew_capture *capture, const char *text, request *wanted)
{
    static bool (*const steps[])(request *) = {take_threshold, take_inversion, take_range};

    *wanted = (request){.name = ew__slice_trim((ew__slice){text, strlen(text)})};

    candidates found = search(capture, wanted);
    for (size_t i = 0; found.count == 0 && i < EW_COUNT(steps); i++) {
        if (steps[i](wanted))
            found = search(capture, wanted);
    }
    return found;
}

bool ew_capture_has(const ew_capture *capture, const char *text)
{
    request wanted;

    return resolve(capture, text, &wanted).count > 0;
}

static void list_add(list *names, const char *name)
{
    if (names->count == MOST_LISTED || names->size + strlen(name) + 3 > LIST_SIZE)
        return;
    names->size += (size_t)snprintf(names->text + names->size, LIST_SIZE - names->size, "%s%s",
                                    names->count ? ", " : "", name);
    names->count++;
}

static const char *last_part(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot ? dot + 1 : name;
}

void ew__capture_list_names(const ew_capture *capture, char text[EW__NAME_LIST_SIZE])
{
    list names = {0};

    for (size_t i = 0; i < capture->info.variable_count; i++)
        list_add(&names, capture->declarations[i].variable.name);
    (void)snprintf(
        text, EW__NAME_LIST_SIZE, "%s%s", names.text,
        names.count < capture->info.variable_count ? " and more, which `edgewise info` lists" : "");
}

static ew_status fail_missing(const ew_capture *capture, request *wanted, ew_error *error)
{
    char typed[LIST_SIZE];
    char names[EW__NAME_LIST_SIZE];

    (void)snprintf(typed, sizeof typed, "%.*s", (int)wanted->name.size, wanted->name.text);
    if (wanted->has_index) {
        wanted->has_index = false;

        candidates buses = search(capture, wanted);
        const ew__declaration *bus = &capture->declarations[buses.variables[0]];
        if (buses.count > 0)
            return ew_error_set(error, EW_ERR_NAME, "%s: '%s' has no bit %lld; it has [%lld:%lld]",
                                capture->name, bus->variable.name, (long long)wanted->index,
                                (long long)bus->left, (long long)bus->right);
    }

    ew_nearest nearest = {.typed = typed};
    const char *best = "";
    for (size_t i = 0; i < capture->info.variable_count; i++) {
        const char *name = capture->declarations[i].variable.name;
        const char *offered = strchr(typed, '.') ? name : last_part(name);

        ew_nearest_offer(&nearest, offered);
        if (nearest.best == offered)
            best = name;
    }

    const char *warning = capture->info.warning; /* it may tell of a signal that was left out */
    ew__capture_list_names(capture, names);
    return ew_error_set(
        error, EW_ERR_NAME, "%s: no signal is named '%s'; the nearest is '%s'. It has %s%s%s",
        capture->name, typed, best, names, warning ? ". Warning: " : "", warning ? warning : "");
}

static ew_status fail_ambiguous(const ew_capture *capture, const char *text,
                                const candidates *found, ew_error *error)
{
    list names = {0};

    for (size_t i = 0; i < found->count && i < EW__MOST_NAMESAKES; i++)
        list_add(&names, capture->declarations[found->variables[i]].variable.name);
    return ew_error_set(error, EW_ERR_NAME, "%s: '%s' is ambiguous: it may be %s%s", capture->name,
                        text, names.text, names.count < found->count ? " and more" : "");
}

/* Puts the outermost first. False unless each of the others is in a scope within its own. */
static bool sort_nested(const ew_capture *capture, candidates *found)
{
    const char *names[EW__MOST_NAMESAKES] = {""};

    if (found->count > EW__MOST_NAMESAKES)
        return false;
    for (size_t i = 0; i < found->count; i++) {
        size_t variable = found->variables[i];
        const char *name = capture->declarations[variable].variable.name;
        size_t place = i;

        for (; place > 0 && strlen(names[place - 1]) > strlen(name); place--) {
            names[place] = names[place - 1];
            found->variables[place] = found->variables[place - 1];
        }
        names[place] = name;
        found->variables[place] = variable;
    }

    size_t scope = (size_t)(last_part(names[0]) - names[0]);
    for (size_t i = 1; i < found->count; i++) {
        if (strncmp(names[0], names[i], scope) != 0 || last_part(names[i]) <= names[i] + scope)
            return false;
    }
    return true;
}

static ew_status make_probe(const ew_capture *capture, const request *wanted, size_t variable,
                            ew_probe *probe, ew_error *error)
{
    const ew__declaration *declared = &capture->declarations[variable];
    const char *name = declared->variable.name;
    int64_t offset = wanted->index - declared->right;

    *probe = wanted->probe;
    probe->variable = variable;
    if (wanted->has_index && probe->kind != EW_BIT)
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s: a number is needed, not one bit of '%s'",
                            capture->name, name);
    if (wanted->has_index)
        probe->bit = (unsigned)(offset < 0 ? -offset : offset);
    else if (probe->kind == EW_BIT && declared->variable.kind == EW_VARIABLE_LOGIC &&
             declared->variable.width > 1 && !probe->has_threshold)
        return ew_error_set(
            error, EW_ERR_ARGUMENT,
            "%s: '%s' has %u bits; name one of them, as in '%s[%lld]', or a level to slice it at, "
            "as in '%s@%llu'",
            capture->name, name, declared->variable.width, name, (long long)declared->right, name,
            1ULL << (declared->variable.width < 64 ? declared->variable.width - 1 : 63));
    return EW_OK;
}

/* With room for one probe, namesakes are ambiguous. */
static ew_status find(const ew_capture *capture, const char *text, ew_signal_kind kind,
                      ew_probe *probes, size_t *count, ew_error *error)
{
    request wanted;
    candidates found = resolve(capture, text, &wanted);
    ew_status status = EW_OK;

    if (found.count == 0)
        return fail_missing(capture, &wanted, error);
    if (found.count > *count || !sort_nested(capture, &found))
        return fail_ambiguous(capture, text, &found, error);
    wanted.probe.kind = kind;
    for (size_t i = 0; i < found.count && status == EW_OK; i++)
        status = make_probe(capture, &wanted, found.variables[i], &probes[i], error);
    *count = found.count;
    return status;
}

ew_status ew_capture_find(const ew_capture *capture, const char *text, ew_signal_kind kind,
                          ew_probe *probe, ew_error *error)
{
    size_t count = 1;

    return find(capture, text, kind, probe, &count, error);
}

ew_status ew__capture_find_nested(const ew_capture *capture, const char *text, ew_signal_kind kind,
                                  ew_probe probes[EW__MOST_NAMESAKES], size_t *count,
                                  ew_error *error)
{
    *count = EW__MOST_NAMESAKES;
    return find(capture, text, kind, probes, count, error);
}

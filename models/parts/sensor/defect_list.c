/* Reads a list of faulty pixels, as typed by hand or saved from a spreadsheet. */
#include "models/parts/sensor/defect_list.h"

#include <edgewise/file.h>
#include <edgewise/number.h>
#include <edgewise/sim.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_BYTES = 16 << 20, MOST_CELLS = 64, MOST_TITLE_LINES = 20, LONGEST_NUMBER = 60 };
enum { COLUMN, ROW, LEVEL, ROLE_COUNT, ABSENT = -1 };

/* Assumed: plain to see in a picture, where 50 mV is an ordinary white. */
static const double white_volts = 0.1, black_volts = -0.1;
static const double most_volts = 1.0;

static const char *const blanks = " \t";
static const char *const role_names[ROLE_COUNT][5] = {
    [COLUMN] = {"column", "col", "x", "h"},
    [ROW] = {"row", "line", "y", "v"},
    [LEVEL] = {"level", "kind", "type"},
};

typedef struct cells {
    char *text[MOST_CELLS];
    int count; /* up to the last that is not empty */
    bool decimal_comma;
} cells;

typedef struct reader {
    ew_sim *sim;
    ew__defect_list *list;
    size_t capacity;
    uint32_t *listed_in; /* for each pixel, the line that gave it, or 0 */

    uint32_t line;
    int cell_of[ROLE_COUNT];
    bool has_header;
    char separator;  /* the header's, or 0 */
    bool millivolts; /* the header gives the levels that unit */

    /* A line of words is a title if a header follows it, and otherwise a mistake. */
    uint32_t title_line;
    ew_error title_error;
    ew_error error;
} reader;

/* Steps over the blanks, no-break spaces and quotes at either end. */
static char *trim(char *text)
{
    static const char no_break_space[] = "\xC2\xA0";

    for (char *at = strstr(text, no_break_space); at; at = strstr(at, no_break_space))
        at[0] = at[1] = ' ';
    text += strspn(text, " \t\"'");

    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\"'", text[length - 1]))
        text[--length] = '\0';
    return text;
}

/* The first of `characters` outside double quotes, or the end of the text. */
static char *find_unquoted(char *text, const char *characters)
{
    bool quoted = false;

    for (; *text && (quoted || !strchr(characters, *text)); text++)
        quoted ^= *text == '"';
    return text;
}

/* A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and must not pass for comments. */
static char *find_comment(char *line)
{
    for (char *at = find_unquoted(line, "#");; at = find_unquoted(at + 1, "#")) {
        if (!*at)
            return at;

        size_t length = strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
        bool is_marked = length > 0 && (at[1 + length] == '!' || at[1 + length] == '?');
        if (!is_marked && strncmp(at, "#N/A", strlen("#N/A")) != 0)
            return at;
    }
}

static char separator_of(char *line)
{
    static const char *const candidates[] = {";", "|", "\t", ","};

    line += strspn(line, blanks);
    for (size_t i = 0; i < EW_COUNT(candidates); i++) {
        char *at = find_unquoted(line, candidates[i]);
        bool trailing_blank = *at == '\t' && at[strspn(at, blanks)] == '\0';
        bool pads_a_comma = *at == '\t' && (at[-1] == ',' || at[1] == ',');

        if (*at && !trailing_blank && !pads_a_comma)
            return *at;
    }
    return ' ';
}

/* The end of a word, or of the unit that follows it, so that "-50 mV" stays whole. */
static char *end_of_word(char *word)
{
    char *end = find_unquoted(word, blanks);
    char *next = end + strspn(end, blanks);
    size_t length = strcspn(next, blanks);
    bool is_unit = (length == 1 && next[0] == 'V') || (length == 2 && strncmp(next, "mV", 2) == 0);

    return is_unit && strchr("0123456789", end[-1]) ? next + length : end;
}

/* Under a header each tab parts two cells. Without one, tabs only line them up. */
static cells split(const reader *in, char *line, char separator)
{
    cells out = {.decimal_comma = separator != ','};
    bool has_digits = strpbrk(line, "0123456789");
    bool by_blanks = separator == ' ' || (separator == '\t' && !in->has_header && has_digits);
    const char single[] = {separator, '\0'};

    for (int i = 0; line && i < MOST_CELLS; i++) {
        line += by_blanks ? strspn(line, blanks) : 0;

        char *end = by_blanks ? end_of_word(line) : find_unquoted(line, single);
        char *next = *end ? end + 1 : NULL;

        *end = '\0';
        out.text[i] = trim(line);
        out.count = *out.text[i] ? i + 1 : out.count;
        line = next;
    }
    return out;
}

static int role_of(const char *heading)
{
    size_t length = strcspn(heading, " ([_/");

    for (int role = 0; role < ROLE_COUNT; role++) {
        for (const char *const *name = role_names[role]; *name; name++) {
            if (strlen(*name) == length && strncasecmp(heading, *name, length) == 0)
                return role;
        }
    }
    return ABSENT;
}

static bool read_header(reader *in, const cells *row, char separator)
{
    int cell_of[ROLE_COUNT] = {ABSENT, ABSENT, ABSENT};

    for (int i = row->count - 1; i >= 0; i--) {
        int role = role_of(row->text[i]);

        /* A level says more than a kind does. */
        if (role != ABSENT && (role != LEVEL || cell_of[LEVEL] == ABSENT ||
                               strncasecmp(row->text[i], "level", strlen("level")) == 0))
            cell_of[role] = i;
    }
    if (cell_of[COLUMN] == ABSENT || cell_of[ROW] == ABSENT)
        return false;
    memcpy(in->cell_of, cell_of, sizeof cell_of);
    in->millivolts = cell_of[LEVEL] != ABSENT && strstr(row->text[cell_of[LEVEL]], "mV");
    in->has_header = true;
    in->separator = separator;
    in->title_line = 0;
    return true;
}

static const char *cell(const reader *in, const cells *row, int role)
{
    int index = in->cell_of[role];

    return index != ABSENT && index < row->count ? row->text[index] : "";
}

/* Takes a decimal comma where no comma parts the cells, and a typeset minus sign. */
static bool read_number(const char *text, const cells *row, const char *unit, double *value)
{
    static const char minus[] = "\xE2\x88\x92";
    char copy[sizeof "-" + LONGEST_NUMBER];
    bool typeset = strncmp(text, minus, strlen(minus)) == 0;

    if (strlen(text) > LONGEST_NUMBER)
        return false;
    snprintf(copy, sizeof copy, "%s%s", typeset ? "-" : "", typeset ? text + strlen(minus) : text);

    char *comma = strchr(copy, ',');
    if (comma && row->decimal_comma)
        *comma = '.';
    return ew_real_parse(copy, unit, value, NULL) == EW_OK;
}

static ew_status read_place(reader *in, const cells *row, int role, unsigned *place)
{
    const char *text = cell(in, row, role);
    const char *name = role_names[role][0];
    unsigned most = role == COLUMN ? in->list->columns : in->list->rows;
    double value = 0;

    if (!*text) {
        return ew_error_set(&in->error, EW_ERR_FORMAT,
                            "the %s is missing; write a column and a row, as in '120 45'", name);
    }
    if (!read_number(text, row, NULL, &value) || value > floor(value)) {
        return ew_error_set(&in->error, EW_ERR_FORMAT,
                            "the %s '%.40s' is not a whole number; write a column and a row, as "
                            "in '120 45'",
                            name, text);
    }
    if (value < 1 || value > most) {
        return ew_error_set(&in->error, EW_ERR_FORMAT,
                            "%s %.40s is outside the picture, whose %ss run from 1 to %u", name,
                            text, name, most);
    }
    *place = (unsigned)value;
    return EW_OK;
}

static ew_status read_level(reader *in, const cells *row, double *volts)
{
    const char *text = cell(in, row, LEVEL);

    if (!*text || strcasecmp(text, "white") == 0) {
        *volts = white_volts;
    } else if (strcasecmp(text, "black") == 0) {
        *volts = black_volts;
    } else if (in->millivolts && read_number(text, row, NULL, volts)) {
        *volts /= 1000;
    } else if (!read_number(text, row, "V", volts)) {
        ew_nearest nearest = {.typed = text};

        ew_nearest_offer(&nearest, "white");
        ew_nearest_offer(&nearest, "black");
        return ew_error_set(&in->error, EW_ERR_FORMAT,
                            "the level '%.40s' is neither a voltage, such as -50mV, nor white or "
                            "black; the nearest is '%s'",
                            text, nearest.best);
    }
    if (fabs(*volts) > most_volts) {
        return ew_error_set(&in->error, EW_ERR_FORMAT,
                            "the level '%.40s' is beyond 1 V either way; give its unit, as in 50mV",
                            text);
    }
    return EW_OK;
}

static ew_status read_defect(reader *in, const cells *row)
{
    ew__defect_list *list = in->list;
    ew_defect defect = {0};

    if (read_place(in, row, COLUMN, &defect.column) || read_place(in, row, ROW, &defect.row) ||
        read_level(in, row, &defect.level))
        return in->error.status;
    if (!in->has_header && row->count > ROLE_COUNT) {
        return ew_error_set(&in->error, EW_ERR_FORMAT,
                            "there is more than a column, a row and a level; put a note after #, "
                            "or name the cells in a header");
    }

    uint32_t *listed = &in->listed_in[(size_t)(defect.row - 1) * list->columns + defect.column - 1];
    if (*listed) {
        return ew_error_set(&in->error, EW_ERR_FORMAT, "column %u, row %u is already in line %u",
                            defect.column, defect.row, (unsigned)*listed);
    }
    *listed = in->line;
    if (!ew_reserve(in->sim, (void *)&list->defects, &in->capacity, list->count + 1, sizeof defect))
        return ew_error_set(&in->error, EW_ERR_MEMORY, "out of memory");
    list->defects[list->count++] = defect;
    return EW_OK;
}

/* A line that has a column and a row is no title, whatever else is wrong with it. */
static bool is_numbers(const reader *in, const cells *row)
{
    double value = 0;

    return read_number(cell(in, row, COLUMN), row, NULL, &value) &&
           read_number(cell(in, row, ROW), row, NULL, &value);
}

static ew_status blame_title(reader *in)
{
    in->line = in->title_line;
    in->error = in->title_error;
    return in->error.status;
}

static ew_status read_line(reader *in, char *line)
{
    /* A heading may be a bare #, for a column of serial numbers. */
    bool numbered = line[0] == '#' && line[1] && strchr(",;\t", line[1]) && in->list->count == 0;

    *find_comment(line + numbered) = '\0';

    char separator = in->separator;
    if (!separator)
        separator = separator_of(line);

    cells row = split(in, line, separator);
    bool at_top = !in->has_header && in->list->count == 0;
    if (row.count == 0 || (at_top && read_header(in, &row, separator)))
        return EW_OK;
    if (read_defect(in, &row) == EW_OK)
        return in->title_line ? blame_title(in) : EW_OK;
    if (is_numbers(in, &row))
        return in->title_line ? blame_title(in) : in->error.status;
    if (at_top && !in->title_line) {
        in->title_line = in->line;
        in->title_error = in->error;
    }
    if (at_top && in->line - in->title_line < MOST_TITLE_LINES)
        return EW_OK;
    return in->title_line ? blame_title(in) : in->error.status;
}

static int by_row_then_column(const void *first, const void *second)
{
    const ew_defect *a = first, *b = second;

    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

ew_status ew__defect_list_parse(ew_sim *sim, char *text, const char *name, ew__defect_list *list)
{
    reader in = {.sim = sim, .list = list, .cell_of = {COLUMN, ROW, LEVEL}};
    ew_status status = EW_OK;

    list->defects = NULL;
    list->count = 0;
    if (text[strspn(text, " \t\n")] == '\0') {
        return ew_sim_fail(sim, EW_ERR_FORMAT,
                           "%s: the file is empty; write a column and a row on each line", name);
    }
    in.listed_in = ew_alloc(sim, (size_t)list->columns * list->rows * sizeof *in.listed_in);
    if (!in.listed_in)
        return ew_sim_status(sim);
    for (char *line = text; line && status == EW_OK;) {
        char *end = strchr(line, '\n');

        if (end)
            *end++ = '\0';
        in.line++;
        status = read_line(&in, line);
        line = end;
    }
    ew_free(sim, in.listed_in);
    if (status == EW_OK && in.title_line)
        status = blame_title(&in);
    if (status != EW_OK)
        return ew_sim_fail(sim, status, "%s:%u: %s", name, (unsigned)in.line, in.error.message);
    if (list->count > 0)
        qsort(list->defects, list->count, sizeof *list->defects, by_row_then_column);
    return EW_OK;
}

ew_status ew__defect_list_load(ew_sim *sim, const char *path, ew__defect_list *list)
{
    ew_error error;
    char *text = ew_text_load(path, MOST_BYTES, NULL, &error);

    if (!text)
        return ew_sim_fail(sim, error.status, "%s", error.message);

    ew_status status = ew__defect_list_parse(sim, text, path, list);
    free(text);
    return status;
}

/* Formats Verilog's values. See display.h. */
#include "testbenches/runner/vpi/display.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDEST_FIELD = 1000, USUAL_DECIMALS = 6 };

typedef struct message {
    FILE *stream;
    vpiHandle scope, arguments;
} message;

typedef struct field {
    char letter;
    bool is_left, has_zero;
    int width, decimals;
} field;

static vpiHandle next_argument(message *self)
{
    vpiHandle argument = self->arguments ? vpi_scan(self->arguments) : NULL;

    if (!argument)
        self->arguments = NULL;
    return argument;
}

static bool is_constant_of(vpiHandle value, int constant_type)
{
    int type = vpi_get(vpiType, value);

    return (type == vpiConstant || type == vpiParameter) &&
           vpi_get(vpiConstType, value) == constant_type;
}

static bool is_word_of(vpiHandle value, int format)
{
    s_vpi_value got = {.format = vpiObjTypeVal};

    if (vpi_get(vpiType, value) == vpiMemoryWord)
        vpi_get_value(value, &got);
    return got.format == format;
}

static bool is_string(vpiHandle value)
{
    return vpi_get(vpiType, value) == vpiStringVar || is_constant_of(value, vpiStringConst) ||
           is_word_of(value, vpiStringVal);
}

static bool is_real(vpiHandle value)
{
    int type = vpi_get(vpiType, value);

    return type == vpiRealVar || is_constant_of(value, vpiRealConst) ||
           is_word_of(value, vpiRealVal) ||
           (type == vpiSysFuncCall && vpi_get(vpiFuncType, value) == vpiRealFunc);
}

static const char *string_of(vpiHandle value, int format)
{
    s_vpi_value got = {.format = format};

    vpi_get_value(value, &got);
    return got.format == format && got.value.str ? got.value.str : "";
}

static double real_of(vpiHandle value)
{
    s_vpi_value got = {.format = vpiRealVal};

    vpi_get_value(value, &got);
    return got.value.real;
}

static void put_text(const message *self, field how, const char *text)
{
    for (size_t i = strlen(text); how.has_zero && !how.is_left && i < (size_t)how.width; i++)
        fputc('0', self->stream);
    fprintf(self->stream, "%*s", how.is_left ? -how.width : how.has_zero ? 0 : how.width, text);
}

static void put_digits(const message *self, field how, vpiHandle value)
{
    int format = how.letter == 'b'          ? vpiBinStrVal
                 : how.letter == 'o'        ? vpiOctStrVal
                 : strchr("hx", how.letter) ? vpiHexStrVal
                                            : vpiDecStrVal;
    const char *digits = string_of(value, format);

    while (how.has_zero && digits[0] == '0' && digits[1])
        digits++;
    put_text(self, how, digits);
}

static void put_real(const message *self, field how, double real)
{
    int width = how.is_left ? -how.width : how.width;

    if (how.letter == 't')
        fputs(
            ew_time_format(ew_time_from_seconds(real * pow(10, vpi_get(vpiTimeUnit, self->scope))))
                .text,
            self->stream);
    else if (how.letter == 'e')
        fprintf(self->stream, "%*.*e", width, how.decimals, real);
    else if (how.letter == 'f')
        fprintf(self->stream, "%*.*f", width, how.decimals, real);
    else
        fprintf(self->stream, "%*.*g", width, how.decimals, real);
}

/* A value's own kind comes before the letter, as vvp aborts if asked for a form that it lacks. */
static void put_value(const message *self, field how, vpiHandle value)
{
    bool has_letters = !is_real(value) && vpi_get(vpiType, value) != vpiSysFuncCall;

    if (is_string(value) || (strchr("sc", how.letter) && has_letters)) {
        const char *text = string_of(value, vpiStringVal);

        put_text(self, how, how.letter == 'c' && *text ? text + strlen(text) - 1 : text);
    } else if (is_real(value) || strchr("efgt", how.letter)) {
        put_real(self, how, real_of(value));
    } else {
        put_digits(self, how, value);
    }
}

static int read_count(char **at)
{
    int count = 0;

    for (; isdigit((unsigned char)**at); ++*at)
        count = count < WIDEST_FIELD ? count * 10 + **at - '0' : count;
    return count;
}

/* From after the percent sign to the letter. */
static field read_field(char **at)
{
    field how = {.is_left = **at == '-', .decimals = USUAL_DECIMALS};

    *at += how.is_left;
    how.has_zero = **at == '0';
    how.width = read_count(at);
    if (**at == '.') {
        ++*at;
        how.decimals = read_count(at);
    }
    how.letter = (char)tolower((unsigned char)**at);
    *at += **at != '\0';
    return how;
}

/* The format is copied, as vvp has one place for all the text that it gives out. */
static void put_format(message *self, vpiHandle format)
{
    char *copy = strdup(string_of(format, vpiStringVal));

    for (char *at = copy; at && *at;) {
        if (*at++ != '%') {
            fputc(at[-1], self->stream);
            continue;
        }

        field how = read_field(&at);
        vpiHandle value = strchr("%m", how.letter) ? NULL : next_argument(self);

        if (value)
            put_value(self, how, value);
        else
            fputs(how.letter == 'm' ? vpi_get_str(vpiFullName, self->scope) : "%", self->stream);
    }
    free(copy);
}

void ew__verilog_display(FILE *stream, vpiHandle scope, vpiHandle arguments)
{
    message self = {stream, scope, arguments};

    for (vpiHandle value; (value = next_argument(&self));) {
        if (is_constant_of(value, vpiStringConst))
            put_format(&self, value);
        else
            put_value(&self, (field){.letter = 'd', .decimals = USUAL_DECIMALS}, value);
    }
}

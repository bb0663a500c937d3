/* What the LZ93N61's logic and its monitor both need: line numbers, and settled inputs. */
#include "models/lz93n61/lz93n61.h"

/* Lines from the start of `from` on to the start of `to`. */
static unsigned lines_between(const lz93n61_lines *lines, unsigned from, unsigned to)
{
    return to >= from ? to - from : to + lines->tv->lines - from;
}

void ew__lz93n61_get_lines(const ew_chip *chip, ew_standard standard, lz93n61_lines *lines)
{
    lines->tv = ew_tv_of(standard);
    lines->standard = standard;
    for (size_t field = 0; field < FIELDS; field++) {
        lines->first_pulse[field] = (unsigned)ew_chip_int(chip, FIRST_PULSE + field, standard);
        lines->read_out[field] = (unsigned)ew_chip_int(chip, READ_OUT + field, standard);
    }

    unsigned first = lines_between(lines, lines->first_pulse[0], lines->read_out[1]);
    unsigned second = lines_between(lines, lines->first_pulse[1], lines->read_out[0]);

    lines->most_pulses = first < second ? first : second;
}

unsigned ew__lz93n61_pulse_number(const lz93n61_lines *lines, unsigned line)
{
    for (size_t field = 0; field < FIELDS; field++) {
        unsigned earlier = lines_between(lines, lines->first_pulse[field], line);

        if (earlier < lines->most_pulses)
            return earlier + 1;
    }
    return 0;
}

bool ew__lz93n61_is_disabled(const lz93n61_lines *lines, unsigned line)
{
    return ew__lz93n61_pulse_number(lines, line % lines->tv->lines + 1) == 0;
}

/* VDI within a quarter line of HDI, on either side, marks field 1. */
unsigned ew__lz93n61_line_after_vdi(const ew_tv *tv, ew_time start, ew_time vdi, ew_time end)
{
    ew_time quarter = (start == EW_NEVER ? ew_cycles(tv->line_rate, 1) : end - start) / 4;
    ew_time before_end = end - vdi;

    if (before_end < quarter)
        return 1;
    return before_end > 3 * quarter ? 2 : tv->lines / 2 + 2;
}

lz93n61_input ew__lz93n61_watch(ew_process *process, ew_signal *pin)
{
    if (pin)
        ew_sensitive(process, pin, EW_CHANGE);
    return (lz93n61_input){.signal = pin, .level = EW_X, .first = EW_X};
}

void ew__lz93n61_sample(lz93n61_input *input)
{
    ew_logic level = input->signal ? ew_read(input->signal) : EW_X;

    input->rose = input->level == EW_0 && level == EW_1;
    input->fell = input->level == EW_1 && level == EW_0;
    if (level == EW_0 || level == EW_1)
        input->level = level;
    if (input->first == EW_X)
        input->first = input->level;
}

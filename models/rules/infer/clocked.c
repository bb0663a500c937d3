/* The modes of I2C and SPI, and the polarity of a linear CCD's drive. */
#include "models/rules/infer/infer.h"

#include <edgewise/number.h>
#include <string.h>
#include <strings.h>

/* Assumed: a clock this far above a mode's rate was still meant for that mode. */
static const double overspeed = 1.1;

/* Assumed: a pulse under this part of the clock's shorter phase is a glitch. */
static const double glitch_part = 0.25;

const char *ew__infer_i2c(const ew__clues *clues)
{
    ew__trace clock = ew__trace_of(clues, "SCL");
    ew__durations periods = ew__durations_of(clues->sim, &clock, clock.starts_high, 2, 2);
    double period = ew__typical(periods, 0.25);
    const char *mode = NULL;
    double most = 0;

    ew_free(clues->sim, periods.items);
    if (period <= 0 || clues->given(clues, "mode"))
        return NULL;

    double hertz = (double)EW_SEC / period;
    for (size_t i = 0; hertz > most * overspeed && clues->figure(clues, "fSCL", i); i++) {
        mode = clues->figure(clues, "mode", i);
        ew_real_parse(clues->figure(clues, "fSCL", i), "Hz", &most, NULL);
    }
    if (!mode)
        return NULL;
    clues->assume(clues, "mode", mode);
    return ew_format(clues->sim, "SCL runs at about %.0f kHz, so %s.mode=%s is assumed.",
                     hertz / 1e3, clues->name, mode);
}

typedef struct spi_bus {
    ew__trace clock, select;
    bool active_high;
} spi_bus;

static bool is_selected(const spi_bus *bus, ew_time time)
{
    return !bus->select.is_known || ew__high_at(&bus->select, time) == bus->active_high;
}

/* The clock may serve other devices too, so only having none at all tells against a polarity. */
static bool has_clocks(const spi_bus *bus)
{
    size_t count = 0;

    for (size_t i = 0; i < bus->clock.count; i++)
        count += is_selected(bus, bus->clock.edges[i]);
    return count > bus->select.count;
}

static bool rests_high(const ew__clues *clues, const spi_bus *bus)
{
    size_t high = 0;
    size_t longest = 0;
    ew_time most = 0;

    for (size_t i = 0; i < bus->select.count; i++)
        high += ew__high_at(&bus->clock, bus->select.edges[i]);
    if (2 * high != bus->select.count)
        return 2 * high > bus->select.count;
    for (size_t i = 0; i <= bus->clock.count; i++) {
        ew_time length = (i < bus->clock.count ? bus->clock.edges[i] : clues->end) -
                         (i ? bus->clock.edges[i - 1] : clues->start);

        longest = length > most ? i : longest;
        most = length > most ? length : most;
    }
    return ew__high_after(&bus->clock, longest);
}

/* Data changes in the half of the cycle that does not end with its being sampled. */
static int votes_for_second_edge(const spi_bus *bus, ew__trace data, bool idle_high)
{
    int votes = 0;

    for (size_t i = 0; i < data.count; i++)
        if (is_selected(bus, data.edges[i]))
            votes += ew__high_at(&bus->clock, data.edges[i]) != idle_high ? 1 : -1;
    return votes;
}

static void assume_glitch(const ew__clues *clues, const ew__trace *clock)
{
    ew__durations phases = ew__durations_of(clues->sim, clock, 0, 1, 1);
    ew_time glitch = (ew_time)(ew__typical(phases, 0.25) * glitch_part);

    ew_free(clues->sim, phases.items);
    if (glitch)
        clues->assume(clues, "glitch", ew_strdup(clues->sim, ew_time_format(glitch).text));
}

const char *ew__infer_spi(const ew__clues *clues)
{
    static const char *const modes[] = {"0", "1", "2", "3"};
    const char *polarity = clues->given(clues, "cs-active");
    const char *given = clues->given(clues, "mode");
    spi_bus bus = {ew__trace_of(clues, "SCK"), ew__trace_of(clues, "CS"),
                   polarity && !strcasecmp(polarity, "high")};
    bool is_inverted = !polarity && bus.select.count && !has_clocks(&bus) &&
                       has_clocks(&(spi_bus){bus.clock, bus.select, true});

    if (!bus.clock.count)
        return NULL;
    bus.active_high |= is_inverted;

    bool idle_high = rests_high(clues, &bus);
    int votes = votes_for_second_edge(&bus, ew__trace_of(clues, "MOSI"), idle_high) +
                votes_for_second_edge(&bus, ew__trace_of(clues, "MISO"), idle_high);
    const char *mode = modes[2 * idle_high + (votes > 0)];

    assume_glitch(clues, &bus.clock);
    clues->assume(clues, "mode", mode);
    if (is_inverted)
        clues->assume(clues, "cs-active", "high");
    if (!is_inverted && given && (!votes || !strcmp(given, mode)))
        return NULL;
    return ew_format(clues->sim, "%sSCK rests %s and %s, %s %s.mode=%s%s.",
                     is_inverted ? "CS is taken to be active high. " : "",
                     idle_high ? "high" : "low",
                     !votes      ? "no data shows its phase"
                     : votes > 0 ? "data changes after its first edge"
                                 : "data changes after its second edge",
                     given ? "as in" : "so", clues->name, mode, given ? "" : " is assumed");
}

const char *ew__infer_tcd1304(const ew__clues *clues)
{
    ew__trace gate = ew__trace_of(clues, "ICG");

    if (!gate.count || ew__mostly_high(clues, &gate))
        return NULL;
    return "ICG rests low, so the drive looks inverted, as for a board with inverters. If that is "
           "meant, judge it with --map 'SH=!SH' --map 'ICG=!ICG' --map 'FM=!FM'.";
}

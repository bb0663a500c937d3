/* Gathers the guesses, and puts each as a command to paste. */
#include "testbenches/runner/capture/signals/fits.h"

#include "testbenches/runner/capture/signals/spellings.h"
#include "testbenches/runner/console/shell.h"

void ew__add_fit(ew__fits *fits, ew__fit fit)
{
    for (size_t i = 0; i < EW__FIT_PINS; i++) {
        if (fit.pins[i].sketch)
            fit.pins[i].sketch->is_taken = true;
    }
    if (fits->count < EW__MOST_FITS)
        fits->items[fits->count++] = fit;
}

static ew__sketch *free_signal_spelt(const ew__fits *fits, const char *pin)
{
    for (size_t i = 0; pin && i < fits->signal_count; i++) {
        ew__sketch *sketch = fits->signals[i];

        if (!sketch->is_taken && ew__likeness_to(pin, sketch->variable) == EW__SPELT)
            return sketch;
    }
    return NULL;
}

/* A bus that is too broken to be known by its behaviour is the one most in need of a check. */
static void fit_by_names(ew__fits *fits)
{
    static const struct {
        const char *rules;
        size_t needed;
        const char *pins[EW__FIT_PINS];
    } sets[] = {
        {"i2c", 2, {"SCL", "SDA"}}, {"spi", 1, {"SCK", "CS", "MOSI", "MISO"}}, {"uart", 1, {"RX"}},
        {"onewire", 1, {"DQ"}},     {"tcd1304", 3, {"FM", "SH", "ICG"}},
    };

    for (size_t i = 0; i < EW_COUNT(sets); i++) {
        ew__fit fit = {sets[i].rules, .doubt = "by name alone"};
        size_t found = 0;

        for (size_t pin = 0; pin < EW__FIT_PINS; pin++) {
            fit.pins[pin] = (ew__fit_pin){sets[i].pins[pin],
                                          .sketch = free_signal_spelt(fits, sets[i].pins[pin])};
            found += pin < sets[i].needed && fit.pins[pin].sketch;
        }
        if (found == sets[i].needed)
            ew__add_fit(fits, fit);
    }
}

static bool is_copy(const ew__fits *fits, const ew__sketch *sketch)
{
    for (size_t i = 0; i < fits->signal_count; i++) {
        if (fits->signals[i]->digest == sketch->digest)
            return true;
    }
    return false;
}

/* Among many signals, some will look like a bus by chance. A real one is at the design's edge. */
static void set_aside_inner(const ew__fits *fits)
{
    enum { MANY = 16 };
    size_t outermost = SIZE_MAX;

    for (size_t i = 0; i < fits->signal_count; i++) {
        size_t depth = ew__depth_of(fits->signals[i]->variable->name);

        outermost = depth < outermost ? depth : outermost;
    }
    for (size_t i = 0; i < fits->signal_count && fits->signal_count > MANY; i++)
        fits->signals[i]->is_inner = ew__depth_of(fits->signals[i]->variable->name) > outermost;
}

ew__fits ew__find_fits(ew__sketches *sketches)
{
    ew__fits fits = {sketches->inspection, .sample = sketches->sample};

    for (size_t i = 0; i < sketches->count && fits.signal_count < EW__MOST_GUESSED; i++) {
        ew__sketch *sketch = &sketches->items[i];

        sketch->is_taken = false;
        if (sketch->trace.count > 1 && !is_copy(&fits, sketch))
            fits.signals[fits.signal_count++] = sketch;
    }
    set_aside_inner(&fits);
    ew__fit_video(&fits);
    ew__fit_buses(&fits);
    fit_by_names(&fits);
    return fits;
}

static bool needs_map(const ew_capture *capture, const ew__fit_pin *pin)
{
    ew_probe probe;

    return pin->inverted || ew_capture_find(capture, pin->name, EW_REAL, &probe, NULL) != EW_OK ||
           ew_capture_variable_at(capture, probe.variable) != pin->sketch->variable;
}

/* What `info` was told of how to read the capture, `check` must be told too. */
static const char *add_option(ew_sim *sim, const char *command, const char *option,
                              const char *value)
{
    return command && value
               ? ew_format(sim, "%s %s %s", command, option, ew__shell_word(sim, value))
               : command;
}

const char *ew__fit_text(const ew__fits *fits, const ew__fit *fit, const char *rules)
{
    const ew__inspection *inspection = fits->inspection;
    const ew__options *options = inspection->options;
    ew_sim *sim = inspection->sim;
    const char *command = add_option(sim, "edgewise", "check", options->arguments.items[0]);
    const char *names = NULL;

    command = add_option(sim, command, "--rules", rules ? rules : fit->rules);
    for (const ew__fit_pin *pin = fit->pins; pin < fit->pins + EW__FIT_PINS; pin++) {
        if (!pin->sketch)
            continue;
        names = ew__join(sim, names, pin->sketch->variable->name);
        if (needs_map(inspection->capture, pin))
            command = add_option(sim, command, "--map",
                                 ew_format(sim, "%s=%s%s", pin->name, pin->inverted ? "!" : "",
                                           pin->sketch->variable->name));
    }
    command = add_option(sim, command, "--timescale", options->timescale);
    command = add_option(sim, command, "--threshold", options->threshold);
    command = add_option(sim, command, "--sample-period", options->sample_period);
    if (!command || !names)
        return "";

    const char *text =
        ew_format(sim, "%s seems to fit %s%s%s%s: %s", fit->rules, names, fit->doubt ? " (" : "",
                  fit->doubt ? fit->doubt : "", fit->doubt ? ")" : "", command);
    return text ? text : "";
}

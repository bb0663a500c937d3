/* Chips. A type is described once, in constant tables that its model, its monitor and
 * `edgewise describe` all read. Index each table with an enum of your own.
 *
 * The model drives the outputs from the inputs. The monitor only watches, so the same rules judge
 * a model, an HDL dump and a capture. A rule set is a type that has a monitor and no model.
 *
 * Every chip gets these from its tables, with no code of its own: open inputs follow their pulls,
 * logic inputs given volts are read through their thresholds, and the rules TYPE.floating-input,
 * .test-pin, .input-level, .supply-range, .absolute-maximum and .temperature are judged where they
 * apply. While the pin VCC or VDD is below its range, the model and the monitor are stopped as an
 * ew_group and the outputs are low; as it returns, both entries are called again. */
#ifndef EDGEWISE_CHIP_H
#define EDGEWISE_CHIP_H

#include <edgewise/measure.h>
#include <edgewise/module.h>

EW_BEGIN_DECLS

/* Voltages that several pins share. A pair of zeros means that the datasheet gives none. */
typedef struct ew_ratings {
    /* A logic input reads 0 up to `low` and 1 from `high` on, and keeps its level between them. It
     * must cross within the type's figure "longest-edge", or 2 µs, unless it is a Schmitt input.
     * For a clock that takes volts, they are its typical levels. */
    double low, high;
    bool schmitt;

    double min, typical, max; /* a supply's or bias's operating range; left open, it is typical */

    double absolute_min, absolute_max;
    bool above_supply; /* absolute_max is added to the voltage of the pin VCC or VDD */
} ew_ratings;

typedef enum ew_pin_pull { EW_NO_PULL, EW_PULL_DOWN, EW_PULL_UP } ew_pin_pull;

typedef enum ew_pin_flag {
    EW_PIN_VOLTS = 1 << 0,      /* a real signal rather than a bit */
    EW_PIN_PIXEL_RATE = 1 << 1, /* left out of waveforms unless asked for */
    EW_PIN_MAY_FLOAT = 1 << 2,  /* an input without a pull that may be left open */
    EW_PIN_TEST_LOW = 1 << 3,   /* a test input, which must be low or open */
    EW_PIN_TEST_HIGH = 1 << 4,  /* a test input, which must be high or open */
    EW_PIN_NO_SIGNAL = 1 << 5,  /* ground or not connected: listed, but never wired */
    EW_PIN_ASSUMED = 1 << 6,    /* an output whose edges are our choice, not the datasheet's */
    EW_PIN_BUS = 1 << 7         /* with EW_PIN_VOLTS, for a monitor: a bus or a bit will do too */
} ew_pin_flag;

typedef struct ew_pin {
    unsigned number; /* on the package; 0 for a generic part */
    const char *name;
    ew_direction direction; /* EW_IN or EW_OUT */
    const char *description;
    unsigned flags; /* of ew_pin_flag */
    ew_pin_pull pull;
    const ew_ratings *ratings; /* without thresholds, an input given volts takes 1.5 and 3.5 V */
    const char *net;           /* its usual net, if not its own name: "HD" for HDI */
} ew_pin;

/* Versions of a chip whose figures differ: speed grades, bus modes, standards. The setting
 * CHIP.NAME chooses one, as does a board's own setting NAME. The first is the default. */
typedef struct ew_variants {
    const char *name;    /* "grade"; NULL for a chip that has none */
    const char *choices; /* "slow|fast" */
} ew_variants;

enum { EW_MOST_VARIANTS = 8 };

/* A named number. Any can be changed with the setting CHIP.NAME, which takes an SI prefix and the
 * unit: "12ns", "50 mV". A unit in the plural other than "lines" ("ticks", "clocks") or "count"
 * takes whole numbers only. */
typedef struct ew_figure {
    const char *name;
    const char *unit;               /* "s", "Hz", "V", "%", "ticks", ...; "" for none */
    double value[EW_MOST_VARIANTS]; /* {x}; with variants, one for each, or EW_ALL(x) */
    ew_origin origin;
    const char *note;
    double min, max; /* what a setting may give; both 0 for anything from 0 to 1e9 */
} ew_figure;

/* clang-format off */
#define EW_ALL(x) {(x), (x), (x), (x), (x), (x), (x), (x)}
/* clang-format on */

/* The unit of a figure that is words instead of a number. It has no default. */
#define EW_TEXT "text"

typedef struct ew_chip ew_chip;

/* `pins` is indexed as the type's table and lives as long as the simulation. Failures go to
 * ew_sim_fail(). */
typedef void ew_chip_entry(ew_chip *chip, ew_signal *const *pins);

typedef struct ew_chip_type {
    const char *name; /* "lz93n61" */
    const char *description;

    const ew_pin *pins;
    size_t pin_count;
    const ew_figure *figures;
    size_t figure_count;
    const ew_rule_info *rules; /* with full ids: "lz93n61.cki-ratio" */
    size_t rule_count;
    const ew_measurement_info *measurements;
    size_t measurement_count;

    /* Gets every pin but those of EW_PIN_NO_SIGNAL. An open input is a constant: its pull, its
     * typical voltage, or Z. Outputs start at 0 until ew_init() says otherwise. */
    ew_chip_entry *model;

    /* Without a model beside it, as when it judges a capture, a pin that is absent is NULL: call
     * ew_chip_needs() before setting up each rule. */
    ew_chip_entry *monitor;

    double coldest, hottest; /* its operating temperatures in °C; both 0 if none are given */

    ew_variants variants;
} ew_chip_type;

/* One KEY=VALUE, as from --set. */
typedef struct ew_assignment {
    const char *key;
    const char *value;
    const char *place; /* starts a message about it: "a.yaml:3:7"; may be NULL */
} ew_assignment;

/* A chip that changes standard as it runs, by a pin, has no one variant. It gives each figure for
 * both standards, and names the one that it wants: see ew_chip_figure(). */
typedef enum ew_standard { EW_NTSC, EW_PAL } ew_standard;

#define EW_BOTH(x) EW_ALL(x)

typedef enum ew_chip_role { EW_MODEL_AND_MONITOR, EW_MODEL_ONLY, EW_MONITOR_ONLY } ew_chip_role;

typedef struct ew_chip_options {
    const char *name; /* of its module, and the CHIP in its settings; the type's by default */
    ew_chip_role role;
    ew_standard standard;
    const ew_assignment *settings; /* those for other chips are ignored; the last of a key wins */
    size_t setting_count;
    void *data; /* for ew_chip_data(); not copied */

    /* For a monitor alone: by pin, the voltage that a bit was sliced from, or NULL. May be NULL. */
    ew_signal *const *volts;
} ew_chip_options;

/* Makes a chip outside any board, and calls its model and monitor. `pins` has a signal or NULL for
 * each row of the table, or is NULL. A model's outputs that are not given are made in its module.
 * The type is not copied. */
ew_chip *ew_chip_new(ew_module *parent, const ew_chip_type *type, ew_signal *const *pins,
                     const ew_chip_options *options);

/* The row of a pin, by its name or its net's, in any letter case; -1 if there is none. */
int ew_chip_type_find_pin(const ew_chip_type *type, const char *name);

const ew_chip_type *ew_chip_get_type(const ew_chip *chip);
ew_module *ew_chip_module(const ew_chip *chip);
ew_sim *ew_chip_sim(const ew_chip *chip);
void *ew_chip_data(const ew_chip *chip);

/* False for a monitor alone, which may have missed the start of what it judges. */
bool ew_chip_has_model(const ew_chip *chip);

/* The index of its variant; 0 if it has none. */
size_t ew_chip_variant(const ew_chip *chip);

/* The signal on a pin, as the monitor sees it. */
ew_signal *ew_chip_pin(const ew_chip *chip, size_t pin);

/* A figure in its variant and after any setting; as a whole number; and, for one in seconds, as a
 * time. */
double ew_chip_value(const ew_chip *chip, size_t figure);
uint64_t ew_chip_count(const ew_chip *chip, size_t figure);
ew_time ew_chip_duration(const ew_chip *chip, size_t figure);

/* What a setting gives for a figure of EW_TEXT, or NULL. */
const char *ew_chip_text(const ew_chip *chip, size_t figure);

/* Lets a board change a figure's default while it is being built. A user's setting still wins. */
ew_status ew_chip_set_figure(ew_chip *chip, const char *name, double value);

/* A board calls this for each of its chips if it has a setting "temperature" in °C. */
void ew_chip_set_temperature(ew_chip *chip, double celsius);

/* For a model: promises that an output stays within these volts. If they are within its absolute
 * maximum ratings, its changes need not be watched, which is faster. */
void ew_chip_bound_output(ew_chip *chip, size_t pin, double least, double most);

/* The log's entries for rows of the type's tables; NULL for EW_MODEL_ONLY. */
ew_rule *ew_chip_rule(const ew_chip *chip, size_t rule);
ew_measurement *ew_chip_measurement(const ew_chip *chip, size_t measurement);

/* Whether the monitor has this pin. If not, the report says that `rule` was not judged for lack
 * of it. */
bool ew_chip_needs(ew_chip *chip, size_t rule, size_t pin);

/* The board's or the options' standard, and a figure in either, as for ew_chip_value(). */
ew_standard ew_chip_standard(const ew_chip *chip);
double ew_chip_figure(const ew_chip *chip, size_t figure, ew_standard standard);
uint64_t ew_chip_int(const ew_chip *chip, size_t figure, ew_standard standard);
ew_time ew_chip_time(const ew_chip *chip, size_t figure, ew_standard standard);

EW_END_DECLS
#endif

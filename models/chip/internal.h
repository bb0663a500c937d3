/* What the parts of the chip and board framework share, with each other and with the runner. */
#ifndef EDGEWISE_CHIP_INTERNAL_H
#define EDGEWISE_CHIP_INTERNAL_H

#include "models/chip/raster.h"
#include <edgewise/check.h>

/* What a logic 1 is on an input that is otherwise given volts. */
enum { EW__HIGH_VOLTS = 5 };

/* So that 5 V + 0.3 V allows 5.3 V. */
#define EW__VOLTS_ROUNDING 1e-9

/* What reaches a pin from outside. */
typedef struct ew__contact {
    ew_signal *signal;   /* NULL if the pin is open */
    ew_signal *driver;   /* what an output writes, if that is not `signal` */
    ew_signal *volts;    /* the voltage that a logic `signal` was read from, if any */
    ew_signal *logic;    /* the bit that a `signal` of volts was made from, if any */
    bool is_drain;       /* one of the drivers of an open-drain net */
    bool never_floats;   /* so that the pin's pull has nothing to do */
    bool may_be_unknown; /* it does not come straight from a model */
    ew_range bounds;     /* that the model keeps an output within; zeros if it gives none */
} ew__contact;

typedef struct ew__figure_state {
    double value[EW_MOST_VARIANTS];
    bool set_by_user;
    const char *text;
} ew__figure_state;

struct ew_chip {
    const ew_chip_type *type;
    const char *name;
    ew_module *parent, *module;
    ew_chip_role role;
    ew_standard standard;
    size_t variant;
    void *data;
    ew_group *circuit; /* its model and monitor; NULL if it cannot lose power */
    double celsius;    /* NaN until it is given */
    bool is_too_hot_or_cold;
    bool has_steady_inputs; /* it is on a board that is not disturbed */

    /* Each is indexed as the type's table. The two lists of pins differ on a faulty output. */
    ew__contact *contacts;
    ew_signal **model_pins, **monitor_pins;
    ew__figure_state *figures;
    ew_rule **rules;
    ew_measurement **measurements;
};

/* figures.c */
void ew__set_figures(ew_chip *chip, const ew_assignment *settings, size_t count);

/* The NAME of a key CHIP.NAME that is this chip's, or NULL. */
const char *ew__figure_in(const ew_chip *chip, const char *key);

/* Reads a setting in the unit and within the limits of `kind`. Failure is the simulation's. */
bool ew__read_number(ew_sim *sim, const ew_assignment *given, const ew_figure *kind, double *value);

/* chip.c: ew_chip_new() in two steps, between which the caller fills in the contacts. */
ew_chip *ew__chip_make(ew_module *parent, const ew_chip_type *type, const ew_chip_options *options);
void ew__chip_connect(ew_chip *chip);

/* power.c */
void ew__chip_start(ew_chip *chip);

/* Whether a row is within a table of `count`. If not, that is the simulation's error. */
bool ew__has_row(const ew_chip *chip, const char *table, size_t row, size_t count);

/* The row of VCC or VDD, or -1. */
int ew__supply_pin(const ew_chip_type *type);

/* pins.c */

ew_logic ew__pull_level(ew_pin_pull pull);

/* The pin's own, or CMOS's if it has none or is NULL. */
const ew_ratings *ew__thresholds(const ew_pin *pin);

/* Drives a net with a bit or with volts, pulled or sliced by `pin`, which may be NULL. */
void ew__read_as_logic(ew_module *module, ew_signal *out, ew_signal *in, const ew_pin *pin);
void ew__connect_pin(ew_chip *chip, size_t index);

/* ratings.c: the rules that every chip has. */
void ew__declare_pin_rules(ew_sim *sim, const ew_chip_type *type);
void ew__watch_inputs(ew_chip *chip);  /* while it has power */
void ew__watch_ratings(ew_chip *chip); /* always */

/* levels.c */
void ew__watch_level(const ew_chip *chip, size_t index, ew_rule *level_rule, ew_rule *edge_rule);

/* settings.c */

/* Makes "PLACE: message" the simulation's error; `place` may be NULL. */
ew_status ew__fail_at(ew_sim *sim, const char *place, ew_status status, const char *format, ...)
    EW_PRINTF(4, 5);

/* The same for "unknown `what` 'x'; did you mean 'y'?". */
ew_status ew__fail_unknown(ew_sim *sim, const char *place, const char *what,
                           const ew_nearest *nearest);
ew_status ew__explain_unknown(ew_error *error, const char *what, const ew_nearest *nearest);

/* The index of `text` in "a|b|c", in any letter case, or -1. */
int ew__find_choice(const char *choices, const char *text);

/* A board type's settings, `standard` first; NULL past the last, or if there is no such name. */
const ew_setting *ew__setting_at(const ew_board_type *type, size_t index);
const ew_setting *ew__setting_find(const ew_board_type *type, const char *name);

void ew__read_settings(ew_board *board);
void ew__refuse_unknown_settings(ew_board *board);

/* A net whose driver and readers have different signals is joined up after the build. */
typedef struct ew__net {
    ew_net info;
    ew_signal *signal;   /* bears the name, and is what everything reads */
    ew_signal *driver;   /* what its driver writes */
    ew_signal *tail;     /* the driver's signal after the faults so far */
    ew_signal *outside;  /* what an input's user writes, if that is not `driver` */
    ew_signal *drains;   /* of an open-drain net: low while any of its drivers is */
    const ew_chip *chip; /* that drives it, or NULL */
    const ew_pin *load;  /* the input that gives it a pull and thresholds, or NULL */
} ew__net;

typedef struct ew__placement {
    ew_chip *chip;
    const char **nets; /* by pin; NULL for an open one */
} ew__placement;

struct ew_board {
    const ew_board_type *type;
    ew_sim *sim;
    ew_board_options options; /* the caller's, so empty once the board is built */
    bool built;
    bool is_disturbed;   /* by a fault, or by a clock that is driven from outside */
    const char **values; /* as ew__setting_at() */
    ew_standard standard;

    ew__net **nets;
    size_t net_count, net_capacity;
    ew__placement *chips;
    size_t chip_count, chip_capacity;
    const ew_picture **pictures;
    size_t picture_count, picture_capacity;

    ew__agenda calls; /* by time */
    uint64_t bookings;
    ew_event *call_due;
    ew__raster *raster; /* NULL unless the board is television's */
};

/* board.c: by name, in another letter case if need be. NULL, which is no error, if it is absent. */
ew__net *ew__net_find(const ew_board *board, const char *name);

/* The same, but then it is an error. */
ew__net *ew__net_need(ew_board *board, const char *name, const char *place);

/* open_drain.c: gives the net another driver, and returns the signal for that to write. */
ew_signal *ew__add_drain(ew__net *net, ew_logic initial);

/* faults.c */
bool ew__has_fault(const ew_board *board, const char *net);
void ew__insert_faults(ew_board *board);

/* calls.c */
void ew__start_calls(ew_board *board);

/* A frame's number stays far below this in the 5.1 hours that a run can last. */
enum { EW__MOST_FRAMES = 1000000 };

#endif

/* A microcontroller: a thread whose accesses to its pins take time. */
#include "models/firmware/line.h"

#include <edgewise/sim.h>

/* Assumed: a few cycles of a small processor. */
#define USUAL_ACCESS (100 * EW_NS)

struct ew_mcu {
    ew_process *thread;
    ew_firmware *firmware;
    void *data;
    ew_time access;
    ew_rule *known_levels;
};

static void run(ew_process *self, void *data)
{
    ew_mcu *mcu = data;

    (void)self;
    mcu->firmware(mcu, mcu->data);
}

ew_mcu *ew_mcu_new(ew_module *module, const char *name, ew_firmware *firmware, void *data,
                   const ew_mcu_options *options)
{
    ew_sim *sim = ew_module_sim(module);
    ew_mcu_options given = options ? *options : (ew_mcu_options){0};

    if (!name || !firmware)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a microcontroller needs a name and firmware");

    ew_mcu *mcu = ew_sim_status(sim) ? NULL : ew_alloc(sim, sizeof *mcu);

    if (!mcu)
        return NULL;
    *mcu = (ew_mcu){
        .thread =
            ew_process_new(module, name, run, mcu,
                           &(ew_process_options){.thread = true, .stack_size = given.stack_size}),
        .firmware = firmware,
        .data = data,
        .access = given.access ? given.access : USUAL_ACCESS,
        .known_levels =
            ew_rule_new(sim, &(ew_rule_info){.id = ew_format(sim, "%s.unknown-level", name),
                                             .summary = "A pin is 0 or 1 when it is read",
                                             .severity = EW_WARNING}),
    };
    return ew_sim_status(sim) ? NULL : mcu;
}

ew_process *ew_mcu_thread(const ew_mcu *mcu)
{
    return mcu ? mcu->thread : NULL;
}

/* After a failure the wait does not return, so a polling loop ends there. */
static void drive(ew_mcu *mcu, ew_line pin, ew_logic level)
{
    bool suits = ew__line_takes_logic(mcu->thread, pin, "a pin that is written");

    ew_wait_time(mcu->thread, mcu->access);
    if (suits)
        ew__line_drive(pin, level);
}

void ew_mcu_write(ew_mcu *mcu, ew_line pin, bool high)
{
    drive(mcu, pin, ew_level(high));
}

void ew_mcu_release(ew_mcu *mcu, ew_line pin)
{
    drive(mcu, pin, EW_Z);
}

bool ew_mcu_read(ew_mcu *mcu, ew_line pin)
{
    bool suits = ew__line_suits(mcu->thread, pin, EW_BIT, "a pin that is read");

    ew_wait_time(mcu->thread, mcu->access);

    ew_logic level = suits ? ew_read(pin.net) : EW_0;

    ew_rule_evaluated(mcu->known_levels, 1);
    if (level > EW_1)
        ew_rule_fail(mcu->known_levels, &(ew_violation){.signals = {pin.net}},
                     "%s read %s while it was %c, and took it as low", ew_process_name(mcu->thread),
                     ew_signal_name(pin.net), level == EW_Z ? 'Z' : 'X');
    return level == EW_1;
}

double ew_mcu_read_volts(ew_mcu *mcu, ew_line pin)
{
    bool suits = ew__line_suits(mcu->thread, pin, EW_REAL, "an analogue pin");

    ew_wait_time(mcu->thread, mcu->access);
    return suits ? ew_read_real(pin.net) : 0;
}

uint64_t ew_mcu_micros(ew_mcu *mcu)
{
    ew_wait_time(mcu->thread, mcu->access);
    return ew_now(ew_process_sim(mcu->thread)) / EW_US;
}

void ew_mcu_delay(ew_mcu *mcu, ew_time time)
{
    ew_wait_time(mcu->thread, time);
}

void ew_mcu_delay_us(ew_mcu *mcu, uint64_t microseconds)
{
    ew_mcu_delay(mcu, microseconds < EW_NEVER / EW_US ? microseconds * EW_US : EW_NEVER);
}

/* Carries out drive actions. Each has one start booked at a time, so repeats take no memory. */
#include "testbenches/runner/scenario/player.h"

#include "models/chip/internal.h"

#include <edgewise/clock.h>
#include <edgewise/sim.h>

static bool is_real(const ew__driver *driver)
{
    return ew_signal_get_kind(driver->signal) == EW_REAL;
}

void ew__driver_start(ew__driver *driver)
{
    driver->shown = driver->rest;
    if (driver->rest.clock.cycles)
        ew_oscillate(driver->signal,
                     &(ew_clock){.frequency = driver->rest.clock, .delay = driver->clock_delay});
    else if (is_real(driver))
        ew_init_real(driver->signal, driver->rest.volts);
    else
        ew_init(driver->signal, driver->rest.level);
}

static void show(ew__driver *driver)
{
    ew__value value = driver->latest ? driver->latest->value : driver->rest;
    bool running = value.clock.cycles == driver->shown.clock.cycles &&
                   value.clock.seconds == driver->shown.clock.seconds;

    driver->shown = value;
    if (value.clock.cycles && !running)
        ew_oscillate(driver->signal, &(ew_clock){.frequency = value.clock});
    else if (!value.clock.cycles && is_real(driver))
        ew_write_real(driver->signal, value.volts);
    else if (!value.clock.cycles)
        ew_write(driver->signal, value.level);
}

static void unlink_hold(ew__hold *hold)
{
    if (!hold->active)
        return;
    if (hold->older)
        hold->older->newer = hold->newer;
    *(hold->newer ? &hold->newer->older : &hold->driver->latest) = hold->older;
    hold->active = false;
}

static void take(ew__hold *hold)
{
    ew__driver *driver = hold->driver;

    unlink_hold(hold);
    hold->older = driver->latest;
    hold->newer = NULL;
    hold->active = true;
    if (hold->older)
        hold->older->newer = hold;
    driver->latest = hold;
    show(driver);
}

static void release(void *data)
{
    ew__hold *hold = data;

    unlink_hold(hold);
    if (hold->driver)
        show(hold->driver);
}

static void hold_at(ew__hold *hold, bool high)
{
    hold->value = (ew__value){.level = ew_level(high), .volts = high ? EW__HIGH_VOLTS : 0};
    if (hold->driver)
        take(hold);
}

static void call_after(const ew__action *action, ew_time delay, ew_callback *callback, void *data)
{
    ew_time now = ew_now(ew_board_sim(action->board));

    if (delay < EW_NEVER - now)
        ew_board_call_at(action->board, (ew_moment){.after = now + delay}, callback, data);
}

ew_time ew__word_length(const ew__word *word)
{
    uint64_t periods = word->bits + (word->latch.driver ? 1 : 0);

    return word->period < EW_NEVER / periods ? word->period * periods : EW_NEVER;
}

/* Data changes at the start of each period, and the clock's active edge is in its middle. The
 * latch's active edge follows the last period, and it holds for one more. */
static void send_half_period(void *data)
{
    ew__action *action = data;
    ew__word *word = &action->word;
    unsigned bit = word->phase / 2;
    bool middle = word->phase++ % 2;

    if (bit == word->bits + (word->latch.driver ? 1 : 0)) {
        release(&action->hold);
        release(&word->clock);
        release(&word->latch);
        return;
    }
    if (bit < word->bits) {
        hold_at(&action->hold, word->value >> (word->msb_first ? word->bits - 1 - bit : bit) & 1);
        hold_at(&word->clock, middle == (word->clock_level == EW_1));
    }
    hold_at(&word->latch, (bit == word->bits) == (word->latch_level == EW_1));
    call_after(action, middle ? word->period - word->period / 2 : word->period / 2,
               send_half_period, action);
}

static void begin(void *data);

static void book_next(ew__action *action)
{
    uint64_t lines = ew__lines_in_frame(action->board);

    if (!action->every_lines || !lines) {
        call_after(action, action->every, begin, action);
        return;
    }

    uint64_t index = (action->at.frame - 1) * lines + action->at.line - 1 + action->every_lines;

    action->at.frame = index / lines + 1;
    action->at.line = (unsigned)(index % lines) + 1;
    if (action->at.frame <= EW__MOST_FRAMES)
        ew__action_start(action);
}

static void begin(void *data)
{
    ew__action *action = data;
    ew__driver *driver = action->hold.driver;

    action->started = true;
    if (action->start) {
        action->start(action->data);
    } else if (action->word.bits) {
        action->word.phase = 0;
        send_half_period(action);
    } else if (action->duration) {
        take(&action->hold);
        call_after(action, action->duration, release, &action->hold);
    } else {
        driver->rest = action->hold.value;
        show(driver);
    }
    if (--action->count)
        book_next(action);
}

void ew__action_start(ew__action *action)
{
    ew_board_call_at(action->board, action->at, begin, action);
}

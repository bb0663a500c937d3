/* Names a process that spins. Only processor time counts, so one that waits for input or stands in
 * a debugger is left alone. */
#include "testbenches/runner/console/spin.h"

#include "testbenches/runner/console/options.h"

#include <edgewise/process.h>
#include <edgewise/sim.h>
#include <time.h>
#include <unistd.h>

/* It may only be computing, so it is not ended unasked. */
static const double seconds_to_name = 2;
static const double seconds_to_give_up = 0.75;

static double processor_seconds(void)
{
    struct timespec now = {0};

    (void)clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void name_process(ew__spin *spin)
{
    const char *name = ew_process_name(spin->seen.process);
    ew_time_text time = ew_time_format(ew_now(spin->sim));

    if (spin->seen.is_thread)
        fprintf(stderr,
                "%s: at %s: thread '%s' runs on without waiting, so time stands still; a loop that "
                "polls must wait, or use ew_mcu_read()\n",
                spin->program, time.text, name);
    else
        fprintf(stderr, "%s: at %s: method '%s' runs on without returning, so time stands still\n",
                spin->program, time.text, name);
    spin->is_named = true;
}

void ew__spin_look(ew__spin *spin, bool wants_out)
{
    if (!spin->sim)
        return;

    ew_glimpse seen = ew_sim_glimpse(spin->sim);
    double now = processor_seconds();

    if (!seen.process || seen.process != spin->seen.process ||
        seen.delta_count != spin->seen.delta_count)
        *spin = (ew__spin){spin->sim, spin->program, seen, now, false};
    if (now - spin->since < (wants_out ? seconds_to_give_up : seconds_to_name))
        return;
    if (!spin->is_named)
        name_process(spin);
    if (wants_out) {
        fprintf(stderr, "%s: interrupted, with no report\n", spin->program);
        fflush(stdout);
        _exit(EW__EXIT_TROUBLE);
    }
}

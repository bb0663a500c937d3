/* Names a process that spins. Only processor time counts, so one that waits for input or stands in
 * a debugger is left alone. */
#include "testbenches/runner/console/spin.h"

#include "kernel/core/process.h"
#include "testbenches/runner/console/options.h"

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
    const char *name = ew_process_name(spin->process);
    ew_time_text time = ew_time_format(ew_now(spin->sim));

    if (spin->process->thread)
        fprintf(stderr,
                "%s: at %s: thread '%s' runs on without waiting, so time stands still; a loop that "
                "polls must wait, or use ew_mcu_read()\n",
                spin->program, time.text, name);
    else
        fprintf(stderr, "%s: at %s: method '%s' runs on without returning, so time stands still\n",
                spin->program, time.text, name);
    spin->is_named = true;
}

/* The run takes no lock for this. What is read twice alike, far apart, has stood still. */
void ew__spin_look(ew__spin *spin, bool wants_out)
{
    if (!spin->sim)
        return;

    const ew_process *process = __atomic_load_n(&spin->sim->head.running, __ATOMIC_RELAXED);
    uint64_t delta_count = __atomic_load_n(&spin->sim->delta_count, __ATOMIC_RELAXED);
    double now = processor_seconds();

    if (!process || process != spin->process || delta_count != spin->delta_count)
        *spin = (ew__spin){spin->sim, spin->program, process, delta_count, now, false};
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

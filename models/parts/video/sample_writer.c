/* The sample writer. It formats numbers itself, which is quick and ignores the locale. */
#include "models/parts/video/sample_writer.h"

#include <edgewise/core.h>
#include <math.h>

enum { SAMPLES_PER_WAKE = 4096, TIME_DECIMALS = 12, VOLT_DECIMALS = 4, LONGEST_ROW = 64 };

typedef struct writer {
    FILE *stream;
    ew_signal *clock;
    ew_recorder *recorder;
    ew_frequency rate;
    uint64_t written;
} writer;

/* Puts `number` with a point before its last `decimals` digits in front of `end`. */
static char *prepend_decimal(char *end, uint64_t number, int decimals)
{
    for (int digit = 0; number > 0 || digit <= decimals; digit++, number /= 10) {
        if (digit == decimals)
            *--end = '.';
        *--end = (char)('0' + number % 10);
    }
    return end;
}

static void write_taken(void *data)
{
    const double steps_per_volt = 1e4;
    const double most_steps = 1e15;
    writer *file = data;
    size_t count = 0;
    const double *samples = ew_recorder_take(file->recorder, &count);
    char row[LONGEST_ROW];
    char *const end = row + sizeof row;

    end[-1] = '\n';
    for (size_t i = 0; i < count; i++) {
        uint64_t steps = (uint64_t)fmin(fabs(samples[i]) * steps_per_volt + 0.5, most_steps);
        char *start = prepend_decimal(end - 1, steps, VOLT_DECIMALS);

        if (samples[i] < 0)
            *--start = '-';
        *--start = ',';
        start =
            prepend_decimal(start, ew_cycles(file->rate, file->written++) / EW_PS, TIME_DECIMALS);
        fwrite(start, 1, (size_t)(end - start), file->stream);
    }
}

static void write_block(ew_process *self, void *data)
{
    writer *file = data;

    write_taken(file);
    ew_next_edges(self, file->clock, EW_RISE, SAMPLES_PER_WAKE);
}

ew_status ew__write_samples(ew_module *module, ew_signal *signal, ew_frequency rate, FILE *stream)
{
    ew_sim *sim = ew_module_sim(module);
    writer *file = signal ? ew_alloc(sim, sizeof *file) : NULL;

    if (!file)
        return ew_sim_status(sim);
    *file = (writer){.stream = stream, .clock = ew_clock_new(module, NULL, rate), .rate = rate};
    file->recorder = ew_recorder_new(signal, file->clock, EW_RISE);
    ew_method_new(module, "sample writer", write_block, file);
    fprintf(stream, "Time (s),%s (V)\n", ew_signal_name(signal));
    return file->recorder ? ew_on_finish(sim, write_taken, file) : ew_sim_status(sim);
}

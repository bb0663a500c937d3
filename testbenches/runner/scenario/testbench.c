/* What a testbench's build function sees of its run: parameters and inputs. */
#include "models/chip/internal.h"
#include "testbenches/runner/scenario/bench.h"

#include <edgewise/number.h>
#include <string.h>
#include <strings.h>

ew_sim *ew_bench_sim(const ew_bench *bench)
{
    return bench->sim;
}

void *ew_bench_data(const ew_bench *bench)
{
    return bench->options->testbench->data;
}

ew_board *ew_bench_board(const ew_bench *bench)
{
    return bench->has_board ? bench->board : NULL;
}

static const ew_assignment *need_parameter(ew_bench *bench, const char *name)
{
    ew_nearest nearest = {.typed = name};

    for (size_t i = 0; i < bench->options->testbench->parameter_count; i++) {
        if (!strcmp(bench->parameters[i].key, name))
            return &bench->parameters[i];
        ew_nearest_offer(&nearest, bench->parameters[i].key);
    }
    ew__fail_unknown(bench->sim, NULL, "parameter", &nearest);
    return NULL;
}

static void refuse(ew_bench *bench, const ew_assignment *parameter, const ew_error *error)
{
    ew__fail_at(bench->sim, parameter->place, error->status, "%s: %s", parameter->key,
                error->message);
}

const char *ew_bench_text(ew_bench *bench, const char *parameter)
{
    const ew_assignment *given = need_parameter(bench, parameter);

    return given ? given->value : "";
}

int64_t ew_bench_int(ew_bench *bench, const char *parameter)
{
    const ew_assignment *given = need_parameter(bench, parameter);
    bool negative = given && given->value[0] == '-';
    uint64_t size = 0;
    ew_error error;

    if (given && ew_uint_parse(given->value + negative, 0, INT64_MAX, &size, &error))
        refuse(bench, given, &error);
    return negative ? -(int64_t)size : (int64_t)size;
}

double ew_bench_number(ew_bench *bench, const char *parameter)
{
    const ew_assignment *given = need_parameter(bench, parameter);
    double number = 0;
    ew_error error;

    if (given && ew_real_parse(given->value, "", &number, &error))
        refuse(bench, given, &error);
    return number;
}

ew_time ew_bench_time(ew_bench *bench, const char *parameter)
{
    const ew_assignment *given = need_parameter(bench, parameter);
    ew_time time = 0;
    ew_error error;

    if (given && ew_time_parse(given->value, ew_board_units(bench->board), &time, &error))
        refuse(bench, given, &error);
    return time;
}

ew_status ew_bench_add_input(ew_bench *bench, ew_signal *signal)
{
    if (signal && ew_signal_get_kind(signal) != EW_BIT && ew_signal_get_kind(signal) != EW_REAL)
        return ew_sim_fail(bench->sim, EW_ERR_ARGUMENT, "input %s must be a bit or a real",
                           ew_signal_name(signal));
    if (signal)
        ew__list_input(bench, (ew__input){.name = ew_signal_name(signal), .signal = signal});
    return ew_sim_status(bench->sim);
}

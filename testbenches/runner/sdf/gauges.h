/* Judges the limits of a whole netlist at a cost that follows its changes, not its size.
 *
 * The verdicts are those of <edgewise/check.h>, whose checks each wake at every edge of their
 * clock. Here a clock's edge is only noted. A gauge measures the time from one stream of edges to
 * another, for all the limits on that time, and one that ends at a clock sleeps until its data has
 * changed. */
#ifndef EDGEWISE_RUNNER_SDF_GAUGES_H
#define EDGEWISE_RUNNER_SDF_GAUGES_H

#include "testbenches/runner/sdf/file.h"

#include <edgewise/log.h>

typedef struct ew__gauges ew__gauges;
typedef struct ew__net ew__net;

/* One bit of a port of one instance. Nets carry the values, and signals give the names. */
typedef struct ew__terminal {
    const ew__sdf_port *port;
    const char *instance;
    ew__net *net;
    ew_signal *pin;
    ew__net **condition_nets;
    ew_signal **condition_pins;
    struct ew__stream *stream; /* the gauges' own */
} ew__terminal;

typedef struct ew__limit {
    ew_rule *rule;
    ew__sdf_kind kind; /* up to EW__SDF_SKEW */
    uint32_t line;
    ew__terminal *from, *to;
    int64_t time;
    ew_time lag; /* an edge of `from` counts only once it is this old */
} ew__limit;

/* All come before the start. A failure is the simulation's, and gives NULL. */
ew__gauges *ew__gauges_new(ew_sim *sim);
ew__net *ew__net_new(ew__gauges *gauges);

/* Gives a net its first value before the start, and after that at most one at each time. */
void ew__net_set(void *data, ew_logic value);

/* The terminals must last as long as the simulation. */
void ew__gauges_add(ew__gauges *gauges, const ew__sdf_check *check, ew_rule *rule,
                    ew__terminal *from, ew__terminal *to);

/* Whether most changes of data came at the very time of their clocks, as if nothing had a delay. */
bool ew__gauges_saw_no_delays(const ew__gauges *gauges);

/* findings.c: logs that the time from `span.start` to now broke a limit. */
void ew__limit_report(const ew__limit *limit, ew_span span);

#endif

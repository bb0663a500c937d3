/* The named hierarchy, ports and groups. A full name joins its modules' names with dots. */
#ifndef EDGEWISE_MODULE_H
#define EDGEWISE_MODULE_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

/* The root, whose name is empty. */
ew_module *ew_top(ew_sim *sim);

ew_module *ew_module_new(ew_module *parent, const char *name);
const char *ew_module_name(const ew_module *module);
ew_sim *ew_module_sim(const ew_module *module);

typedef enum ew_direction { EW_IN, EW_OUT, EW_INOUT } ew_direction;

typedef struct ew_port {
    const char *name;
    ew_direction direction;
    ew_signal_kind kind;
    unsigned width; /* for integers and vectors; 0 takes any */
    bool optional;
} ew_port;

/* Declares a port. ew_bind() stores its signal in `*slot`, so a module makes its processes in an
 * ew_on_start() callback. Ports left unbound are named in an error before that. */
ew_status ew_add_port(ew_module *module, const ew_port *port, ew_signal **slot);

/* Refuses an unknown or bound port, another kind or width, and a second EW_OUT on one signal. */
ew_status ew_bind(ew_module *module, const char *port, ew_signal *signal);

/* A group is all that one callback builds: processes and those that they make, signals and checks.
 * It can be stopped and built afresh during the run, as a circuit is when its power fails. */
typedef struct ew_group ew_group;

/* Calls `build` at once. */
ew_group *ew_group_new(ew_sim *sim, ew_callback *build, void *data);

/* From a process outside the group: runs its finish callbacks, kills its processes, and leaves its
 * signals at their values. Its memory stays until the simulation is freed. */
void ew_group_stop(ew_group *group);

/* Calls the `build` of a stopped group again, and then the start callbacks that this adds. It may
 * give initial values and owns nothing that it writes; a signal that it names is the earlier one.
 */
void ew_group_start(ew_group *group);

EW_END_DECLS
#endif

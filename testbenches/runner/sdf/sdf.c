/* From the checks of SDF files to the nets of a dump. */
#include "testbenches/runner/sdf/sdf.h"

#include "kernel/check/log/log.h"
#include "kernel/report/history.h"
#include "kernel/report/phrase.h"
#include "kernel/wave/replay.h"
#include "testbenches/runner/sdf/instances.h"
#include "testbenches/runner/sdf/watched.h"

#include <edgewise/module.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { MOST_SKIPPED_RULES = 1000, MOST_PAIRS = 1 << 16, VIOLATIONS_KEPT = 1000 };

static const ew_rule_info kinds[EW__SDF_KINDS] = {
    {.id = "sdf.setup", .summary = "Data is steady for the setup time before its clock"},
    {.id = "sdf.hold", .summary = "Data is steady for the hold time after its clock"},
    {.id = "sdf.recovery", .summary = "A set or reset ends the recovery time before the clock"},
    {.id = "sdf.removal", .summary = "A set or reset lasts the removal time past the clock"},
    {.id = "sdf.width", .summary = "Pulses are wide enough"},
    {.id = "sdf.period", .summary = "Periods are long enough"},
    {.id = "sdf.skew", .summary = "An edge follows its reference soon enough"},
    {.id = "sdf.bidirectskew", .summary = "Each of two edges follows the other soon enough"},
    {.id = "sdf.nochange", .summary = "Data is steady throughout a pulse"},
};

/* A port of the instance in hand. */
typedef struct bound_port {
    const ew__sdf_instance *instance;
    ew__terminal *terminals; /* one for each bit */
    size_t count;
    const char *missing; /* or the name of a pin that was not dumped */
} bound_port;

typedef struct wire {
    uint64_t key;
    ew__net *net;
    ew_signal *drawn; /* for pictures, or NULL */
} wire;

typedef struct binding {
    ew__sdf_job job;
    ew_sim *sim;
    ew__pool pool;
    ew__gauges *gauges;
    ew_rule *rules[EW__SDF_KINDS];
    uint64_t checks[EW__SDF_KINDS], skipped[EW__SDF_KINDS];
    size_t skipped_rules;

    /* Until the checks are made. */
    ew__dump dump;
    ew__index wires;
    ew__sdf_file file;
    bound_port *ports; /* by their numbers */
    const ew__sdf_check **sorted;
    size_t sorted_capacity;
    const char *latest_scope;
} binding;

bool ew__is_sdf(const char *path)
{
    const char *ending = strrchr(path, '.');
    size_t size = strlen(path);
    struct stat file;

    if (ending && ew__slice_is((ew__slice){ending, strlen(ending)}, ".gz"))
        size -= strlen(".gz");
    if (size >= strlen(".sdf") &&
        ew__slice_is((ew__slice){path + size - strlen(".sdf"), strlen(".sdf")}, ".sdf"))
        return true;

    ew__input *input = stat(path, &file) == 0 && S_ISREG(file.st_mode)
                           ? ew__input_open(path, &(ew_error){0})
                           : NULL;
    const char *head = input ? (const char *)ew__input_head(input, &size) : NULL;
    bool is_sdf = head && ew__slice_starts(ew__slice_trim((ew__slice){head, size}), "(DELAYFILE");

    ew__input_close(input);
    return is_sdf;
}

static bool is_ok(const binding *self)
{
    return ew_sim_status(self->sim) == EW_OK;
}

/* Pins. */

static ew_probe probe_of(const binding *self, ew__bits bit)
{
    return (ew_probe){.variable = (size_t)(bit.declared - self->job.capture->declarations),
                      .kind = EW_BIT,
                      .bit = (unsigned)llabs(bit.first - bit.declared->right)};
}

/* Pins that a simulator dumped under one identifier are one wire. */
static const wire *wire_of(binding *self, ew__bits bit)
{
    static const wire none = {0};
    ew_probe probe = probe_of(self, bit);
    uint64_t key = (uint64_t)bit.declared->channel << 32 | probe.bit;
    wire *found = ew__index_find(&self->wires, &key, sizeof key);

    if (found)
        return found;
    found = ew__pool_alloc(&self->dump.pool, sizeof *found);
    if (!found)
        return &none;
    *found = (wire){key, ew__net_new(self->gauges),
                    self->job.draws_pins ? ew_bit_new(ew_top(self->sim), NULL, EW_X) : NULL};
    ew__index_put(self->sim, &self->wires, &found->key, sizeof key, found);
    ew__replay_listen(self->job.replay, &probe, ew__net_set, found->net);
    if (found->drawn)
        ew__replay_drive_probe(self->job.replay, found->drawn, &probe);
    return found;
}

static ew_signal *pin_of(binding *self, ew__bits bit, bool driven)
{
    const ew_variable *variable = &bit.declared->variable;
    char *numbered = variable->width > 1
                         ? ew_format(self->sim, "%s[%" PRId64 "]", variable->name, bit.first)
                         : NULL;
    const char *name = numbered ? numbered : variable->name;
    ew_signal *pin = ew_signal_find(self->sim, name);
    ew_probe probe = probe_of(self, bit);

    if (!pin) {
        pin = ew_bit_new(ew_top(self->sim), name, EW_X);
        driven |= self->job.drives_pins;
        if (self->job.draws_pins && is_ok(self))
            ew__history_alias(pin, wire_of(self, bit)->drawn);
    }
    if (pin && driven)
        ew__replay_drive_probe(self->job.replay, pin, &probe);
    ew_free(self->sim, numbered);
    return pin;
}

/* The name in the dump of the instance that has a pin. */
static const char *scope_of(binding *self, ew__bits bit)
{
    const char *name = bit.declared->variable.name;
    const char *dot = strrchr(name, '.');
    size_t size = dot ? (size_t)(dot - name) : strlen(name);

    if (!self->latest_scope || strncmp(self->latest_scope, name, size) != 0 ||
        self->latest_scope[size])
        self->latest_scope = ew__pool_copy(&self->pool, name, size);
    return self->latest_scope;
}

/* Gives the name of a pin that was not dumped as a single bit, or NULL. */
static const char *bind_condition(binding *self, const char *path, ew__terminal *terminal,
                                  bool driven)
{
    const ew__sdf_condition *condition = &terminal->port->condition;
    const char *name = condition->pins;
    size_t size = condition->pin_count * sizeof(void *);

    terminal->condition_nets = (ew__net **)ew__pool_alloc(&self->pool, size);
    terminal->condition_pins = (ew_signal **)ew__pool_alloc(&self->pool, size);
    for (size_t i = 0; i < condition->pin_count && is_ok(self); i++, name += strlen(name) + 1) {
        ew__bits bits;

        if (!ew__dump_find(&self->dump, path, name, &bits) || ew__bit_count(&bits) > 1)
            return name;
        bits = ew__dump_bit(&self->dump, path, name, &bits, 0);
        terminal->condition_nets[i] = wire_of(self, bits)->net;
        terminal->condition_pins[i] = pin_of(self, bits, driven);
    }
    return NULL;
}

static const bound_port *bind_port(binding *self, const ew__sdf_instance *instance,
                                   const ew__sdf_port *port, bool driven)
{
    bound_port *bound = &self->ports[port->number];
    ew__terminal terminal = {.port = port};
    ew__bits bits;

    if (bound->instance == instance && !driven)
        return bound;
    *bound = (bound_port){.instance = instance, .missing = port->name};
    if (!ew__dump_find(&self->dump, instance->path, port->name, &bits) ||
        (bound->missing = bind_condition(self, instance->path, &terminal, driven)))
        return bound;
    bound->terminals = ew__pool_alloc(&self->pool, ew__bit_count(&bits) * sizeof terminal);
    for (; bound->count < ew__bit_count(&bits) && is_ok(self); bound->count++) {
        ew__bits bit = ew__dump_bit(&self->dump, instance->path, port->name, &bits, bound->count);

        terminal.instance = scope_of(self, bit);
        terminal.net = wire_of(self, bit)->net;
        terminal.pin = pin_of(self, bit, driven);
        bound->terminals[bound->count] = terminal;
    }
    return bound;
}

/* Checks. */

static ew_rule *rule_of(binding *self, ew__sdf_kind kind, const char *id)
{
    ew_rule_info info = kinds[kind];

    info.id = id;
    info.source = self->job.path_count == 1 ? self->file.name : NULL;
    return ew_rule_new(self->sim, &info);
}

static void skip(binding *self, const ew__sdf_instance *instance, ew__sdf_kind kind,
                 const char *reason)
{
    self->skipped[kind]++;
    if (self->skipped_rules == MOST_SKIPPED_RULES)
        return;

    size_t before = ew_rule_count(self->sim);
    char *id = ew_format(self->sim, "%s.%s", kinds[kind].id, instance->path);

    ew_rule_skip(rule_of(self, kind, id), "%s", reason);
    self->skipped_rules += ew_rule_count(self->sim) - before;
    ew_free(self->sim, id);
}

/* Why the kernel's checks cannot stand in for this one, or NULL. */
static const char *why_unfit(const ew__sdf_check *check, size_t pairs)
{
    const ew__sdf_condition *first = &check->from->condition;
    const ew__sdf_condition *second = &check->to->condition;

    if (pairs > MOST_PAIRS)
        return "its two buses make more than 65,536 pairs of bits";
    if (check->kind == EW__SDF_BIDIRECTSKEW && strcmp(first->wording, second->wording) != 0)
        return "its two ports have different conditions";
    return NULL;
}

/* Each bit of one port is judged against each of the other, unless they are the same bus. */
static void bind_check(binding *self, const ew__sdf_instance *instance, const ew__sdf_check *check)
{
    bool watched = check->kind > EW__SDF_SKEW;
    bool is_pulse = check->kind == EW__SDF_WIDTH || check->kind == EW__SDF_PERIOD;
    ew__sdf_kind kind = check->kind;

    self->checks[kind]++;
    if (!self->rules[kind])
        self->rules[kind] = rule_of(self, kind, kinds[kind].id);
    if (instance->doubt) {
        skip(self, instance, kind, instance->doubt);
        return;
    }

    const bound_port *from = bind_port(self, instance, check->from, watched);
    const bound_port *to = bind_port(self, instance, check->to, watched);
    const char *missing = from->missing ? from->missing : to->missing;
    size_t pairs = is_pulse ? from->count : from->count * to->count;
    const char *unfit = why_unfit(check, pairs);

    if (missing || unfit) {
        skip(self, instance, kind,
             missing ? ew__phrase_format("the pin %s was not dumped", missing).text : unfit);
        return;
    }
    for (size_t i = 0; i < pairs && is_ok(self); i++) {
        ew__terminal *start = &from->terminals[i % from->count];
        ew__terminal *end = &to->terminals[is_pulse ? i : i / from->count];

        if (watched)
            ew__sdf_watch(check, self->rules[kind], start, end);
        else
            ew__gauges_add(self->gauges, check, self->rules[kind], start, end);
    }
}

static int compare_subjects(const ew__sdf_check *a, const ew__sdf_check *b)
{
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->from != b->from)
        return a->from->number < b->from->number ? -1 : 1;
    return (a->to->number > b->to->number) - (a->to->number < b->to->number);
}

static int compare_checks(const void *left, const void *right)
{
    const ew__sdf_check *a = *(const ew__sdf_check *const *)left;
    const ew__sdf_check *b = *(const ew__sdf_check *const *)right;
    int order = compare_subjects(a, b);

    return order ? order : (a > b) - (a < b);
}

/* As in a simulator, a check replaces any like it that came earlier in the file. */
static void bind_instance(binding *self, const ew__sdf_instance *instance)
{
    size_t count = 0;

    for (const ew__cell_link *link = instance->cells; link; link = link->next) {
        if (!ew_reserve(self->sim, (void *)&self->sorted, &self->sorted_capacity,
                        count + link->cell->check_count, sizeof(ew__sdf_check *)))
            return;
        for (size_t i = 0; i < link->cell->check_count; i++)
            self->sorted[count++] = &self->file.checks[link->cell->first_check + i];
    }
    if (count)
        qsort((void *)self->sorted, count, sizeof(ew__sdf_check *), compare_checks);
    for (size_t i = 0; i < count && is_ok(self); i++) {
        if (i + 1 == count || compare_subjects(self->sorted[i], self->sorted[i + 1]) != 0)
            bind_check(self, instance, self->sorted[i]);
    }
}

/* Files. */

static uint64_t sum(const uint64_t counts[EW__SDF_KINDS])
{
    uint64_t total = 0;

    for (size_t kind = 0; kind < EW__SDF_KINDS; kind++)
        total += counts[kind];
    return total;
}

static void bind_design(binding *self, const char *scope)
{
    static const char *const corners[] = {"min", "typ", "max"};
    const ew__sdf_job *job = &self->job;
    uint64_t checks = sum(self->checks);

    self->ports = ew__pool_alloc(&self->dump.pool, self->file.port_count * sizeof *self->ports);
    for (const ew__sdf_instance *each = ew__sdf_instances(&self->dump, &self->file, scope);
         each && is_ok(self); each = each->next) {
        bind_instance(self, each);
        if (job->canceller.is_cancelled && job->canceller.is_cancelled(job->canceller.data))
            ew_sim_fail(self->sim, EW_ERR_STATE, "%s: reading was interrupted", self->file.name);
    }

    const char *note = ew_format(self->sim, "%s has %s for %s; sdf.corner is %s.", self->file.name,
                                 ew__phrase_count(sum(self->checks) - checks, "check").text,
                                 scope[0] ? scope : "the whole dump", corners[job->corner]);
    if (note)
        job->note(job->data, note);
}

static void bind_file(binding *self, const char *path)
{
    const ew__sdf_job *job = &self->job;

    if (ew__sdf_read(&self->file, self->sim, path, job->corner, job->canceller) &&
        !self->file.check_count)
        ew_sim_fail(self->sim, EW_ERR_FORMAT, "%s: the file has no TIMINGCHECK with a limit",
                    self->file.name);

    const char *scope = is_ok(self) ? ew__dump_scope(&self->dump, &self->file, job->scope) : NULL;
    if (scope)
        bind_design(self, scope);
    ew__sdf_file_free(&self->file);
}

static void explain_skips(binding *self)
{
    for (size_t kind = 0; kind < EW__SDF_KINDS; kind++) {
        if (!self->skipped[kind] || !self->rules[kind])
            continue;
        self->rules[kind]->partial = true;
        ew_rule_skip(self->rules[kind], "%s of its %s could not be made",
                     ew__phrase_number(self->skipped[kind]).text,
                     ew__phrase_count(self->checks[kind], "check").text);
    }
}

static void warn_of_delays(void *data)
{
    const binding *self = data;

    self->job.note(
        self->job.data,
        ew__gauges_saw_no_delays(self->gauges)
            ? "Most data changes at the very time of its clock, so the delays seem not to "
              "have been simulated. Without them this verdict means nothing."
            : "Only the SDF's limits were applied. The verdict means nothing unless the "
              "dump was simulated with its delays.");
}

void ew__sdf_start(const ew__sdf_job *job)
{
    binding *self = ew_alloc(job->sim, sizeof *self);

    if (!self)
        return;
    *self = (binding){.job = *job, .sim = job->sim, .pool = {job->sim}};
    self->gauges = ew__gauges_new(job->sim);
    ew__dump_open(&self->dump, job->sim, job->capture);
    for (size_t i = 0; i < job->path_count && is_ok(self); i++)
        bind_file(self, job->paths[i]);
    ew__index_clear(job->sim, &self->wires);
    ew__dump_close(&self->dump);
    explain_skips(self);
    ew_log_keep(job->sim, VIOLATIONS_KEPT);
    ew_on_finish(job->sim, warn_of_delays, self);
}

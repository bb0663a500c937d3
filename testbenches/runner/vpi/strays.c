/* Finds misspelt signals. See strays.h. */
#include "testbenches/runner/vpi/strays.h"

#include <edgewise/sim.h>
#include <string.h>
#include <strings.h>

/* Below this, everyday names are one slip from a pin's, as `cpu` is from CPI. */
enum { TELLING_LENGTH = 4 };

typedef struct ew__sought {
    const char *name;
    ew__crossing way;
    vpiHandle found;
} sought;

ew__strays ew__strays_for(ew_sim *sim, vpiHandle scope)
{
    static const ew_rule_info info = {
        .id = "verilog.unjoined",
        .summary = "Each signal that seems meant for a net or a rule's pin is joined to it"};

    return (ew__strays){.sim = sim, .scope = scope, .rule = ew_rule_new(sim, &info)};
}

void ew__strays_add(ew__strays *strays, const char *name, ew__crossing way, vpiHandle found)
{
    const char *copy = ew_strdup(strays->sim, name);

    if (copy && ew_reserve(strays->sim, (void *)&strays->sought, &strays->sought_capacity,
                           strays->sought_count + 1, sizeof(sought)))
        strays->sought[strays->sought_count++] = (sought){copy, way, found};
}

/* The first letter must agree, or each `rst` would be taken for LRST. */
static bool is_slip(const char *name, const char *wanted)
{
    ew_nearest nearest = {.typed = name};

    ew_nearest_offer(&nearest, wanted);
    return nearest.distance <= 1 && !strncasecmp(name, wanted, 1);
}

/* As in `cs_n`, `o_exst` and `exst_out`. */
static bool has_affix(const char *name, const char *wanted)
{
    size_t length = strlen(wanted);

    if (name[0] && name[1] == '_' && !strcasecmp(name + 2, wanted))
        return true;
    return !strncasecmp(name, wanted, length) && name[length] == '_' &&
           (strlen(name + length) == 2 || !strcasecmp(name + length, "_out"));
}

static bool seems_meant_for(vpiHandle member, const char *name, const sought *net)
{
    if (vpi_get(vpiType, member) == vpiParameter)
        return net->way == EW__FROM_VERILOG && strlen(name) >= TELLING_LENGTH &&
               !strcasecmp(name, net->name);

    ew__verilog_variable variable = ew__verilog_variable_of(member);

    if (!variable.handle || variable.kind == EW_VECTOR)
        return false;
    if (net->way == EW__TO_VERILOG)
        return (is_slip(name, net->name) || has_affix(name, net->name)) &&
               ew__verilog_read(&variable).level > EW_1;
    return has_affix(name, net->name) ||
           (is_slip(name, net->name) && strlen(net->name) >= TELLING_LENGTH &&
            strlen(name) >= TELLING_LENGTH);
}

static bool judge_member(vpiHandle member, const char *name, const void *data)
{
    const ew__strays *strays = data;
    const sought *meant = NULL;

    for (size_t i = 0; i < strays->sought_count; i++) {
        const sought *net = &strays->sought[i];

        if (net->found && vpi_compare_objects(net->found, member))
            return false;
        if (!meant && !net->found && seems_meant_for(member, name, net))
            meant = net;
    }
    if (!meant)
        return false;

    ew_violation violation = {
        .effect = meant->way == EW__FROM_VERILOG ? "What it did was not judged."
                                                 : "It was left with no level.",
        .legal = vpi_get(vpiType, member) == vpiParameter
                     ? "A parameter drives nothing: use a reg or a wire, or else rename it."
                     : "Give it that name or use --map; if it is another signal, rename it or "
                       "waive this rule."};

    ew_rule_fail(strays->rule, &violation, "%s seems meant for %s, but nothing is joined to that",
                 vpi_get_str(vpiFullName, member), meant->name);
    return false;
}

void ew__strays_judge(const ew__strays *strays)
{
    const ew_violation driven = {
        .effect = "The rules judged the board's net, not this wire.",
        .legal = "Rename it or waive this rule, or judge it with --rules and no board."};

    ew_rule_evaluated(strays->rule, 1);
    for (size_t i = 0; i < strays->sought_count; i++)
        if (strays->sought[i].way == EW__FROM_BOTH)
            ew_rule_fail(strays->rule, &driven,
                         "%s does not follow the board's %s, as Verilog drives it",
                         vpi_get_str(vpiFullName, strays->sought[i].found), strays->sought[i].name);
    ew__verilog_search(strays->scope, judge_member, strays);
}

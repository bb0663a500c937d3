/* The calls of the Verilog Procedural Interface that find, read and write values. */
#include "testbenches/runner/vpi/variable.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NAME_SIZE = 1024 };

static bool holds_a_value(vpiHandle handle)
{
    static const int types[] = {vpiNet,     vpiReg,       vpiRealVar, vpiIntegerVar,
                                vpiTimeVar, vpiBitVar,    vpiByteVar, vpiShortIntVar,
                                vpiIntVar,  vpiLongIntVar};

    for (size_t i = 0; handle && i < EW_COUNT(types); i++)
        if (vpi_get(vpiType, handle) == types[i])
            return true;
    return false;
}

static vpiHandle find_member(vpiHandle scope, const char *name,
                             int (*compare)(const char *, const char *))
{
    static const int groups[] = {vpiNet, vpiReg, vpiVariables};

    for (size_t i = 0; i < EW_COUNT(groups); i++) {
        vpiHandle members = vpi_iterate(groups[i], scope);

        for (vpiHandle member; members && (member = vpi_scan(members));) {
            if (holds_a_value(member) && !compare(vpi_get_str(vpiName, member), name)) {
                vpi_free_object(members);
                return member;
            }
        }
    }
    return NULL;
}

static void take_bit(ew__verilog_variable *variable, const char *index)
{
    char *end = NULL;
    long number = strtol(index, &end, 10);

    if (variable->kind == EW_REAL || end == index || strcmp(end, "]") != 0) {
        variable->handle = NULL;
        return;
    }

    long left = vpi_get(vpiLeftRange, variable->handle);
    long right = vpi_get(vpiRightRange, variable->handle);

    if (number < (left < right ? left : right) || number > (left < right ? right : left))
        variable->handle = NULL;
    else
        variable->place = (unsigned)labs(left - number);
    variable->kind = EW_BIT;
    variable->width = 1;
}

ew__verilog_variable ew__verilog_find(vpiHandle scope, const char *name, bool takes_bits)
{
    const char *bracket = takes_bits ? strrchr(name, '[') : NULL;
    char path[NAME_SIZE];

    if (bracket && strchr(bracket, '.'))
        bracket = NULL;
    snprintf(path, sizeof path, "%.*s", bracket ? (int)(bracket - name) : NAME_SIZE - 1, name);

    vpiHandle exact =
        strchr(path, '.') ? vpi_handle_by_name(path, scope) : find_member(scope, path, strcmp);
    vpiHandle handle = holds_a_value(exact) ? exact : find_member(scope, path, strcasecmp);
    ew__verilog_variable variable = {.handle = handle, .is_exact = handle == exact};

    if (!handle)
        return variable;
    variable.is_wire = vpi_get(vpiType, handle) == vpiNet;
    variable.width = (unsigned)vpi_get(vpiSize, handle);
    variable.kind = variable.width > 1 ? EW_INT : EW_BIT;
    if (vpi_get(vpiType, handle) == vpiRealVar)
        variable.kind = EW_REAL;
    if (bracket)
        take_bit(&variable, bracket + 1);
    return variable;
}

static ew_logic level_of(char letter)
{
    if (letter == '0' || letter == '1')
        return ew_level(letter == '1');
    return letter == 'z' ? EW_Z : EW_X;
}

ew__verilog_value ew__verilog_read(const ew__verilog_variable *variable)
{
    s_vpi_value got = {.format = variable->kind == EW_REAL ? vpiRealVal : vpiBinStrVal};
    ew__verilog_value value = {0};

    vpi_get_value(variable->handle, &got);
    if (variable->kind == EW_REAL)
        value.real = got.value.real;
    else if (variable->kind == EW_BIT)
        value.level = level_of(got.value.str[variable->place]);
    else
        for (const char *letter = got.value.str; *letter; letter++)
            value.number = value.number << 1 | (*letter == '1');
    return value;
}

void ew__verilog_write(const ew__verilog_variable *variable, ew__verilog_value value)
{
    static const int scalars[] = {[EW_0] = vpi0, [EW_1] = vpi1, [EW_Z] = vpiZ, [EW_X] = vpiX};
    s_vpi_value put = {.format = vpiScalarVal, .value.scalar = scalars[value.level]};

    if (variable->kind == EW_REAL)
        put = (s_vpi_value){.format = vpiRealVal, .value.real = value.real};
    vpi_put_value(variable->handle, &put, NULL, vpiNoDelay);
}

ew_time ew__verilog_tick(void)
{
    ew_time tick = EW_FS;

    for (int power = vpi_get(vpiTimePrecision, NULL); power > -15; power--)
        tick *= 10;
    return tick;
}

uint64_t ew__verilog_ticks(void)
{
    s_vpi_time time = {.type = vpiSimTime};

    vpi_get_time(NULL, &time);
    return (uint64_t)time.high << 32 | time.low;
}

void ew__verilog_call(int reason, vpiHandle variable, uint64_t ticks,
                      PLI_INT32 (*callback)(s_cb_data *), void *data)
{
    s_vpi_time delay = {.type = variable ? vpiSuppressTime : vpiSimTime,
                        .high = (PLI_UINT32)(ticks >> 32),
                        .low = (PLI_UINT32)ticks};
    s_vpi_value unwanted = {.format = vpiSuppressVal};

    vpi_register_cb(&(s_cb_data){.reason = reason,
                                 .cb_rtn = callback,
                                 .obj = variable,
                                 .time = &delay,
                                 .value = &unwanted,
                                 .user_data = data});
}

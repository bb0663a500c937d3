/* The calls of the Verilog Procedural Interface that find, read and write values. */
#include "testbenches/runner/vpi/variable.h"

#include "kernel/wave/capture.h"
#include "testbenches/runner/console/options.h"

#include <stdio.h>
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

vpiHandle ew__verilog_search(vpiHandle scope, ew__verilog_test *test, const void *data)
{
    static const int groups[] = {vpiNet, vpiReg, vpiVariables, vpiParameter};
    char name[NAME_SIZE];

    for (size_t i = 0; i < EW_COUNT(groups); i++) {
        vpiHandle members = vpi_iterate(groups[i], scope);

        for (vpiHandle member; members && (member = vpi_scan(members));) {
            snprintf(name, sizeof name, "%s", vpi_get_str(vpiName, member));
            if (test(member, name, data)) {
                vpi_free_object(members);
                return member;
            }
        }
    }
    return NULL;
}

static bool has_name(vpiHandle member, const char *name, const void *wanted)
{
    return holds_a_value(member) && !strcmp(name, wanted);
}

static bool has_letters(vpiHandle member, const char *name, const void *wanted)
{
    return holds_a_value(member) && !strcasecmp(name, wanted);
}

ew__verilog_variable ew__verilog_variable_of(vpiHandle handle)
{
    if (!holds_a_value(handle))
        return (ew__verilog_variable){0};

    int type = vpi_get(vpiType, handle);
    unsigned width = (unsigned)vpi_get(vpiSize, handle);
    ew_signal_kind kind = width > 1 ? EW_VECTOR : EW_BIT;

    return (ew__verilog_variable){.handle = handle,
                                  .kind = type == vpiRealVar ? EW_REAL : kind,
                                  .width = width,
                                  .is_wire = type == vpiNet};
}

/* As in Verilog, a range must run the way that its vector does. */
static void take_bits(ew__verilog_variable *variable, const int64_t ends[2])
{
    if (variable->kind == EW_REAL) {
        variable->handle = NULL;
        return;
    }

    int64_t left = vpi_get(vpiLeftRange, variable->handle);
    bool ascends = left < vpi_get(vpiRightRange, variable->handle);
    int64_t first = ascends ? ends[0] - left : left - ends[0];
    int64_t last = ascends ? ends[1] - left : left - ends[1];

    if (first < 0 || last < first || last >= variable->width)
        variable->handle = NULL;
    variable->place = (unsigned)first;
    variable->width = (unsigned)(last - first + 1);
    variable->kind = first == last ? EW_BIT : EW_VECTOR;
}

ew__verilog_variable ew__verilog_find(vpiHandle scope, const char *name)
{
    int64_t ends[2] = {0};
    size_t range = ew__name_range((ew__slice){name, strlen(name)}, &ends[0], &ends[1]);
    char path[NAME_SIZE];

    snprintf(path, sizeof path, "%.*s", (int)(strlen(name) - range), name);

    vpiHandle exact = strchr(path, '.') ? vpi_handle_by_name(path, scope)
                                        : ew__verilog_search(scope, has_name, path);
    ew__verilog_variable variable = ew__verilog_variable_of(
        holds_a_value(exact) ? exact : ew__verilog_search(scope, has_letters, path));

    if (!variable.handle)
        return variable;
    variable.is_exact = variable.handle == exact;
    if (range)
        take_bits(&variable, ends);
    variable.lacks_bits = !variable.handle;
    return variable;
}

ew__verilog_value ew__verilog_read(const ew__verilog_variable *variable)
{
    s_vpi_value got = {.format = variable->kind == EW_REAL ? vpiRealVal : vpiBinStrVal};

    vpi_get_value(variable->handle, &got);
    if (variable->kind == EW_REAL)
        return (ew__verilog_value){.real = got.value.real};

    const char *bits = got.value.str + variable->place;

    return (ew__verilog_value){.level = ew__level_of(*bits), .bits = bits};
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

void ew__verilog_define(const char *task, PLI_INT32 (*call)(PLI_BYTE8 *), void *data)
{
    vpi_register_systf(
        &(s_vpi_systf_data){.type = vpiSysTask, .tfname = task, .calltf = call, .user_data = data});
}

void ew__verilog_finish(void)
{
    vpi_control(vpiFinish, 0);
}

void ew__verilog_run_out_of_memory(void)
{
    fputs("edgewise: out of memory\n", stderr);
    vpip_set_return_value(EW__EXIT_TROUBLE);
    ew__verilog_finish();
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

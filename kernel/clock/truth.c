/* What each kind of gate gives, by Verilog's truth tables. */
#include "kernel/clock/netlist.h"

static ew_logic input_at(uint32_t inputs, size_t position)
{
    return (ew_logic)(inputs >> 2 * position & 3);
}

static ew_logic buffered(ew_logic level, bool inverts)
{
    return level > EW_1 ? EW_X : ew_level((level == EW_1) != inverts);
}

/* One input at `dominant` decides. */
static ew_logic dominated(uint32_t inputs, size_t count, ew_logic dominant)
{
    ew_logic result = buffered(dominant, true);

    for (size_t i = 0; i < count; i++) {
        if (input_at(inputs, i) == dominant)
            return dominant;
        if (input_at(inputs, i) > EW_1)
            result = EW_X;
    }
    return result;
}

static ew_logic parity(uint32_t inputs, size_t count)
{
    ew_logic result = EW_0;

    for (size_t i = 0; i < count && result != EW_X; i++)
        result = buffered(input_at(inputs, i), result == EW_1);
    return result;
}

static ew_logic three_state(ew_logic data, ew_logic enable)
{
    if (enable > EW_1)
        return EW_X;
    return enable == EW_1 ? buffered(data, false) : EW_Z;
}

static ew_logic selected(ew_logic a, ew_logic b, ew_logic select)
{
    if (select > EW_1)
        return a == b ? a : EW_X;
    return select == EW_1 ? b : a;
}

ew_logic ew__gate_output(ew_gate_kind kind, uint32_t inputs, size_t count)
{
    ew_logic first = input_at(inputs, 0);
    ew_logic second = input_at(inputs, 1);

    switch (kind) {
    case EW_GATE_AND:
    case EW_GATE_NAND:
        return buffered(dominated(inputs, count, EW_0), kind == EW_GATE_NAND);
    case EW_GATE_OR:
    case EW_GATE_NOR:
        return buffered(dominated(inputs, count, EW_1), kind == EW_GATE_NOR);
    case EW_GATE_XOR:
    case EW_GATE_XNOR:
        return buffered(parity(inputs, count), kind == EW_GATE_XNOR);
    case EW_GATE_BUF:
    case EW_GATE_NOT:
        return buffered(first, kind == EW_GATE_NOT);
    case EW_GATE_BUFIF0:
    case EW_GATE_BUFIF1:
        return three_state(first, buffered(second, kind == EW_GATE_BUFIF0));
    default:
        return selected(first, second, input_at(inputs, 2));
    }
}

uint32_t ew__idle_inputs(ew_gate_kind kind, size_t count)
{
    uint32_t inputs = 0;

    if (kind == EW_GATE_AND || kind == EW_GATE_NAND)
        for (size_t i = count; i < EW__TABLED_INPUTS; i++)
            inputs |= (uint32_t)EW_1 << 2 * i;
    return inputs;
}

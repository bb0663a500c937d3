/* The sizes and the plain arithmetic of the three models, which the Edgewise and the SystemC
 * versions share. No checksum depends on the order of processes within a delta. */
#ifndef EDGEWISE_BENCH_PLANS_H
#define EDGEWISE_BENCH_PLANS_H

#include <stdbool.h>
#include <stdint.h>

static inline uint32_t mix(uint32_t x)
{
    return x * 1664525U + 1013904223U;
}

static inline uint32_t draw(uint32_t *state, uint32_t limit)
{
    *state = mix(*state);
    return (*state >> 8) % limit;
}

/* soc: an address is a slave's number and then a word of its page. */

enum { TIMERS = 4, UARTS = 3, PORTS = 2, DIMMERS = 2, PAGE = 4096, BAUD_CYCLES = 16 };
enum { RESET_EVERY_NS = 400000, RESET_NS = 30, FIRST_RESET_NS = 23, WATCHDOG_CYCLES = 5000 };

enum {
    RAM,
    DMA,
    CRC,
    WATCHDOG,
    INTERRUPTS,
    FIRST_TIMER,
    FIRST_UART = FIRST_TIMER + TIMERS,
    FIRST_PORT = FIRST_UART + UARTS,
    FIRST_DIMMER = FIRST_PORT + PORTS,
    SLAVES = FIRST_DIMMER + DIMMERS
};

typedef enum operation { COMPUTE, LOAD, STORE } operation;

static inline operation operation_of(uint32_t instruction)
{
    return instruction >> 29 < 5 ? COMPUTE : instruction >> 28 & 1 ? LOAD : STORE;
}

/* One access in eight is to a peripheral. */
static inline uint32_t address_of(uint32_t instruction)
{
    return (instruction >> 25 & 7 ? 0 : (instruction >> 12) % SLAVES * PAGE) + instruction % PAGE;
}

static inline uint32_t crc_step(uint32_t crc)
{
    return crc >> 1 ^ (crc & 1 ? 0xedb88320U : 0);
}

/* mesh: packets go along their row and then along their column. */

enum { SIDE = 8, NODES = SIDE * SIDE, LINK_DEPTH = 4, HOP_NS = 2 };
enum { WEST, EAST, NORTH, SOUTH, LOCAL, DIRECTIONS };

typedef struct packet {
    uint32_t target, payload;
    uint64_t sent_ps;
} packet;

static inline unsigned route(unsigned node, unsigned target)
{
    if (target % SIDE != node % SIDE)
        return target % SIDE < node % SIDE ? WEST : EAST;
    return target == node ? LOCAL : target < node ? NORTH : SOUTH;
}

/* The mesh's edges wrap round, though no route uses those links. */
static inline unsigned neighbour(unsigned node, unsigned direction)
{
    if (direction == WEST || direction == EAST)
        return node / SIDE * SIDE + (node + (direction == EAST ? 1 : SIDE - 1)) % SIDE;
    return (node + (direction == SOUTH ? SIDE : NODES - SIDE)) % NODES;
}

/* netlist: the nets are the flip-flops' outputs, and then each layer of gates in turn. */

enum { FLIP_FLOPS = 1000, GATES = 20000, NETS = FLIP_FLOPS + GATES, CLOCK_TO_Q_PS = 120 };

typedef enum gate_kind { AND, OR, NAND, NOR, XOR, XNOR, GATE_KINDS } gate_kind;

typedef struct gate_plan {
    gate_kind kind;
    uint32_t inputs[2];
    uint32_t delay_ps;
    bool is_inertial;
} gate_plan;

/* Its inputs come from the three layers before its own. */
static inline gate_plan plan_gate(uint32_t net, uint32_t *random)
{
    uint32_t layer_start = net / FLIP_FLOPS * FLIP_FLOPS;
    uint32_t reach = layer_start < 3 * FLIP_FLOPS ? layer_start : 3 * FLIP_FLOPS;
    gate_plan plan;

    plan.kind = (gate_kind)draw(random, GATE_KINDS);
    plan.inputs[0] = layer_start - 1 - draw(random, reach);
    plan.inputs[1] = layer_start - 1 - draw(random, reach);
    plan.delay_ps = 40 + draw(random, 200);
    plan.is_inertial = draw(random, 4) != 0;
    return plan;
}

static inline bool gate_output(gate_kind kind, bool a, bool b)
{
    switch (kind) {
    case AND:
        return a && b;
    case OR:
        return a || b;
    case NAND:
        return !(a && b);
    case NOR:
        return !(a || b);
    case XOR:
        return a != b;
    default:
        return a == b;
    }
}

#endif

/* Faults on a board's nets. Each is a stage after the net's driver that passes the signal on,
 * except during its time. A net without a fault has no stage. */
#include "models/chip/internal.h"

#include <edgewise/clock.h>
#include <edgewise/sim.h>
#include <strings.h>

typedef struct stage {
    ew_board *board;
    ew_fault fault;
    size_t count; /* of nets: two for a swap */
    ew_signal *in[2], *out[2];
} stage;

bool ew__has_fault(const ew_board *board, const char *net)
{
    for (size_t i = 0; i < board->options.fault_count; i++) {
        const ew_fault *fault = &board->options.faults[i];

        if ((fault->net && !strcasecmp(fault->net, net)) ||
            (fault->kind == EW_FAULT_SWAP && fault->other && !strcasecmp(fault->other, net)))
            return true;
    }
    return false;
}

static bool is_real(const ew_signal *signal)
{
    return ew_signal_get_kind(signal) == EW_REAL;
}

static void pass_on(void *data)
{
    const stage *faulty = data;

    for (size_t i = 0; i < faulty->count; i++)
        ew_follow(faulty->out[i], faulty->in[i]);
}

static void hold(const stage *faulty)
{
    const ew_fault *fault = &faulty->fault;
    ew_signal *out = faulty->out[0];
    double voltage = fault->volts ? fault->voltage : 0;

    if (ew_sim_get_state(faulty->board->sim) == EW_BUILDING) {
        if (is_real(out))
            ew_init_real(out, voltage);
        else
            ew_init(out, fault->level);
    } else if (is_real(out)) {
        ew_write_real(out, voltage);
    } else {
        ew_write(out, fault->level);
    }
}

static void begin(void *data)
{
    stage *faulty = data;
    const ew_fault *fault = &faulty->fault;
    ew_time now = ew_now(faulty->board->sim);

    if (fault->kind == EW_FAULT_HOLD) {
        hold(faulty);
    } else if (fault->kind == EW_FAULT_DELAY) {
        ew_delay(faulty->out[0], faulty->in[0], fault->delay);
    } else {
        ew_follow(faulty->out[0], faulty->in[1]);
        ew_follow(faulty->out[1], faulty->in[0]);
    }
    if (fault->duration && fault->duration < EW_NEVER - now)
        ew_board_call_at(faulty->board, (ew_moment){.after = now + fault->duration}, pass_on,
                         faulty);
}

static bool suits(ew_sim *sim, const ew_fault *fault, ew__net *const *nets)
{
    bool real = is_real(nets[0]->tail);

    if (fault->kind == EW_FAULT_SWAP && nets[0] == nets[1])
        ew__fail_at(sim, fault->place, EW_ERR_ARGUMENT, "a swap needs two different nets");
    else if (fault->kind == EW_FAULT_SWAP && real != is_real(nets[1]->tail))
        ew__fail_at(sim, fault->place, EW_ERR_PORT, "of %s and %s, only one carries volts",
                    fault->net, fault->other);
    else if (fault->kind == EW_FAULT_HOLD && real && !fault->volts && fault->level != EW_0)
        ew__fail_at(sim, fault->place, EW_ERR_PORT, "%s carries volts; give a level such as 5 V",
                    fault->net);
    else if (fault->kind == EW_FAULT_HOLD && !real && fault->volts)
        ew__fail_at(sim, fault->place, EW_ERR_PORT, "%s is logic; hold it at 0, 1, z or x",
                    fault->net);
    return !ew_sim_status(sim);
}

static void insert(ew_board *board, const ew_fault *fault)
{
    ew_module *top = ew_top(board->sim);
    bool swap = fault->kind == EW_FAULT_SWAP;
    ew__net *nets[] = {ew__net_need(board, fault->net, fault->place),
                       ew__net_need(board, swap ? fault->other : fault->net, fault->place)};
    stage *faulty = ew_alloc(board->sim, sizeof *faulty);

    if (!faulty || !nets[0] || !nets[1] || !suits(board->sim, fault, nets))
        return;
    board->is_disturbed = true;
    *faulty = (stage){.board = board, .fault = *fault, .count = swap ? 2 : 1};
    for (size_t i = 0; i < faulty->count; i++) {
        faulty->in[i] = nets[i]->tail;
        faulty->out[i] =
            is_real(faulty->in[i]) ? ew_real_new(top, NULL, 0) : ew_bit_new(top, NULL, EW_0);
        if (!faulty->out[i])
            return;
        nets[i]->tail = faulty->out[i];
    }
    if (!fault->from.frame && !fault->from.after) {
        begin(faulty);
    } else {
        pass_on(faulty);
        ew_board_call_at(board, fault->from, begin, faulty);
    }
}

void ew__insert_faults(ew_board *board)
{
    for (size_t i = 0; i < board->options.fault_count && !ew_sim_status(board->sim); i++)
        insert(board, &board->options.faults[i]);
}

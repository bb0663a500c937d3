// Co-simulation: the Verilog controller of exposure.v, compiled by Verilator, runs as one process
// on the board sync-timing. It reads the chips' pins, drives their shutter, and is judged by their
// rules. doc/cosimulation.md shows how to build it.
#include "Vexposure.h"

#include <edgewise.h>
#include <edgewise/models.h>

#include <vector>

namespace
{

// One of the Verilog module's one-bit ports, and the net that it is on.
struct connection {
    CData *port;
    ew_signal *net;
};

struct controller {
    VerilatedContext context;
    Vexposure model{&context};
    std::vector<connection> inputs, outputs;
};

// Verilator has two states, so Z and X go in as 0.
void evaluate(ew_process *, void *data)
{
    auto *hdl = static_cast<controller *>(data);

    for (const connection &input : hdl->inputs)
        *input.port = ew_is_high(input.net);
    hdl->model.eval();
    for (const connection &output : hdl->outputs)
        ew_write(output.net, ew_level(*output.port));
}

void destroy(void *data)
{
    auto *hdl = static_cast<controller *>(data);

    hdl->model.final();
    delete hdl;
}

void build(ew_bench *bench)
{
    ew_sim *sim = ew_bench_sim(bench);
    ew_board *board = ew_bench_board(bench);
    auto *hdl = new controller;
    Vexposure &model = hdl->model;

    if (ew_on_free(sim, destroy, hdl) != EW_OK)
        return;
    model.wanted = SData(ew_bench_int(bench, "wanted"));
    model.last_line = SData(ew_bench_int(bench, "last-line"));
    hdl->inputs = {{&model.hd, ew_board_net(board, "HD")},
                   {&model.frp1, ew_board_net(board, "FRP1")},
                   {&model.ofdx, ew_board_net(board, "OFDX")},
                   {&model.vh1x, ew_board_net(board, "VH1X")}};
    hdl->outputs = {{&model.exmd, ew_board_input(board, "EXMD")},
                    {&model.exst, ew_board_input(board, "EXST")}};

    // Until the controller takes over, the coded shutter is set to a whole field.
    for (const char *pin : {"D0", "D1", "D2"})
        ew_init(ew_board_input(board, pin), EW_0);

    ew_process *process = ew_method_new(ew_top(sim), "exposure", evaluate, hdl);

    for (const connection &input : hdl->inputs)
        ew_sensitive(process, input.net, EW_CHANGE);
}

} // namespace

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {
        {"wanted", "50", "lines of storage to aim for"},
        {"last-line", "279", "the latest line that the controller triggers in"},
    };
    ew_testbench testbench{};

    testbench.name = "exposure";
    testbench.description = "A Verilog exposure controller in a loop with the LZ93N61.";
    testbench.parameters = parameters;
    testbench.parameter_count = EW_COUNT(parameters);
    testbench.duration = "12 frames";
    testbench.board = ew_sync_timing_board();
    testbench.build = build;
    return ew_testbench_main(&testbench, argc, argv);
}

// Co-simulation: the Verilog controller of exposure.v, compiled by Verilator, runs as one process
// on the board sync-timing. It reads the chips' pins, drives their shutter, and is judged by their
// rules. doc/cosimulation.md shows how to build it.
#include "Vexposure.h"

#include <edgewise/models.h>
#include <edgewise/verilator.hpp>

namespace
{

void build(ew_bench *bench)
{
    ew_board *board = ew_bench_board(bench);
    auto &hdl = edgewise::verilated<Vexposure>::make(ew_board_module(board), "exposure");
    Vexposure &model = hdl.model;

    model.wanted = SData(ew_bench_int(bench, "wanted"));
    model.last_line = SData(ew_bench_int(bench, "last-line"));
    hdl.input(model.hd, ew_board_net(board, "HD"));
    hdl.input(model.frp1, ew_board_net(board, "FRP1"));
    hdl.input(model.ofdx, ew_board_net(board, "OFDX"));
    hdl.input(model.vh1x, ew_board_net(board, "VH1X"));
    hdl.output(model.exmd, ew_board_input(board, "EXMD"));
    hdl.output(model.exst, ew_board_input(board, "EXST"));

    // Until the controller takes over, the coded shutter is set to a whole field.
    for (const char *pin : {"D0", "D1", "D2"})
        ew_init(ew_board_input(board, pin), EW_0);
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

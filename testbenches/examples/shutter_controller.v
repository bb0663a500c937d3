// A controller for the LZ93N61's external shutter, as it might sit in an FPGA, and its test bench.
//
//   iverilog -o controller shutter_controller.v && vvp controller
//   edgewise run --board sync-timing --for 6fields --stimulus shutter_controller.vcd
//
// With -DOFF_BY_ONE its line counter is one behind, and the shortest exposure falls in line 280.
`timescale 1ns / 1ps

// Stores light for `exposure` + 0.57 lines: 1 to 261 in NTSC. The last OFDX pulse comes in the
// line after the trigger, and field 1's charge is read out in line 281.
module shutter_controller (
    input clock,
    input hd,
    input vd,
    input [8:0] exposure,
    output reg exst = 1
);
`ifdef OFF_BY_ONE
    localparam FIRST_LINE = 0;
`else
    localparam FIRST_LINE = 1;
`endif
    localparam READ_OUT_LINE = 281;

    reg [9:0] line = 0;
    reg last_hd = 0, last_vd = 0;

    always @(posedge clock) begin
        last_hd <= hd;
        last_vd <= vd;
        // VD rises with HD only at the start of a frame.
        if (hd && !last_hd) line <= vd && !last_vd ? FIRST_LINE : line + 1;
        // Changing where HD falls keeps EXST low across the next rise.
        if (!hd && last_hd) exst <= line != READ_OUT_LINE - 1 - exposure;
    end
endmodule

// HD and VD as the LZ92E60 makes them, and an exposure that changes in each frame.
module bench;
    localparam real HALF_LINE = 1e9 * 143 / 4.5e6;
    localparam real HD_WIDTH = 6293, START = 10;

    reg clock = 0, HD = 0, VD = 0, EXMD = 1;
    reg [8:0] exposure = 1;
    wire EXST;
    integer half;

    shutter_controller controller (clock, HD, VD, exposure, EXST);

    always #500 clock = !clock;

    initial begin
        $dumpfile("shutter_controller.vcd");
        $dumpvars(1, HD, VD, EXMD, EXST);
        for (half = 0; half < 6 * 525; half = half + 1) begin
            #(START + half * HALF_LINE - $realtime);
            if (half % 1050 == 0) exposure = half == 0 ? 1 : half == 1050 ? 100 : 261;
            VD = half % 525 < 18;
            if (half % 2 == 0) begin
                HD = 1;
                #HD_WIDTH HD = 0;
            end
        end
        $finish;
    end
endmodule

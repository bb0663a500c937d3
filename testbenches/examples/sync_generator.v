// A replacement for the LZ92E60's main outputs, as an FPGA might hold it, and a testbench that
// dumps it. doc/captures.md proves it with `edgewise check` and `edgewise compare`.
//
//   iverilog -o sync sync_generator.v && vvp sync
//
// -Ptb.PAL=1 chooses PAL, and -Ptb.EXTRA_LINES=1 makes each frame a line too long.
`timescale 1ps / 1ps

module sync_generator #(
    parameter PAL = 0,
    parameter EXTRA_LINES = 0
) (
    input clki,
    input reset,
    output reg hd,
    output reg vd,
    output reg csync,
    output reg cblk,
    output reg fi
);
  // In clocks.
  localparam HALF_LINE = PAL ? 309 : 303;
  localparam HD_WIDTH = 60;
  localparam BLANKING = PAL ? 117 : 105;
  localparam FRONT_PORCH = 15;
  localparam SYNC = 45;
  localparam EQUALISING = 22;

  // In half lines, from the start of a field.
  localparam FIELD = PAL ? 625 : 525;
  localparam GROUP = PAL ? 5 : 6;  // of equalising or of broad pulses
  localparam EARLY = PAL ? GROUP : 0;  // PAL's field begins with its broad pulses
  localparam BLANKED = PAL ? 50 : 40;

  reg [8:0] clocks;
  reg [10:0] halves;

  wire second_field = halves >= FIELD;
  wire [10:0] in_field = second_field ? halves - FIELD : halves;
  wire [10:0] field_length = second_field ? FIELD + 2 * EXTRA_LINES : FIELD;
  wire [10:0] in_interval = in_field + EARLY >= field_length ? in_field + EARLY - field_length
                                                             : in_field + EARLY;
  wire starts_line = !halves[0];
  wire broad = in_interval >= GROUP && in_interval < 2 * GROUP;
  wire [8:0] pulse = broad ? HALF_LINE - SYNC
                   : in_interval < 3 * GROUP ? EQUALISING
                   : starts_line ? SYNC : 0;

  always @(posedge clki)
    if (reset) begin
      {clocks, halves} <= 0;
      {hd, vd, csync, cblk, fi} <= 5'b00110;
    end else begin
      clocks <= clocks == HALF_LINE - 1 ? 0 : clocks + 1;
      if (clocks == HALF_LINE - 1)
        halves <= second_field && in_field == field_length - 1 ? 0 : halves + 1;

      hd <= starts_line && clocks < HD_WIDTH;
      vd <= in_field < 3 * GROUP;
      csync <= !(clocks >= FRONT_PORCH && clocks < FRONT_PORCH + pulse);
      cblk <= !(in_interval < BLANKED
                || ((starts_line || in_interval == BLANKED) && clocks < BLANKING));
      fi <= second_field;
    end
endmodule

module tb;
  parameter PAL = 0;
  parameter EXTRA_LINES = 0;
  parameter LINES = 700;
  parameter DUMP_FROM_LINE = 0;

  localparam real HALF_PERIOD = PAL ? 64e6 / 618 / 2 : 286e6 / 4.5 / 606 / 2;
  localparam LINE = PAL ? 618 : 606;

  reg clki = 0;
  reg reset = 1;
  wire hd, vd, csync, cblk, fi;
  wire tvm1 = PAL;
  integer edges;

  sync_generator #(PAL, EXTRA_LINES) generator (clki, reset, hd, vd, csync, cblk, fi);

  // Each edge is placed from its number, so that rounding does not change the rate.
  initial begin
    $dumpfile("sync.vcd");
    for (edges = 0; edges < 2 * LINE * LINES; edges = edges + 1) begin
      if (edges == 2 * LINE * DUMP_FROM_LINE) $dumpvars(0, clki, tvm1, hd, vd, csync, cblk, fi);
      if (edges == 6) reset = 0;
      #((edges + 1) * HALF_PERIOD - $time) clki = !clki;
    end
    $finish;
  end
endmodule

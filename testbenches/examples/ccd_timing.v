// A timing generator for the LC9931B, and a testbench in which it drives the sensor to a picture.
//
//     iverilog -o ccd_timing.vvp ccd_timing.v
//     vvp -M "$(pkg-config --variable=vpidir edgewise)" -m edgewise ccd_timing.vvp
//
// +rows=N moves N rows in each frame shift, and +fields=N runs for so many fields.
`timescale 1ns / 1ps

module ccd_timing(
    input clock,               // 910 times the line rate
    input [9:0] rows,          // in a frame shift
    output reg [4:1] image = 4'b0001,
    output reg gathering = 1,  // the high image gate is to be at its middle level
    output reg [4:1] storage = 4'b0011,
    output reg h1 = 0,
    output reg h2 = 1,
    output reg reset = 0);

  localparam LINE = 910, FIELD = 1050;  // in clocks, and in quarters of a line
  localparam READ = 38;                 // quarters from a frame shift to the read-out

  // Two gates of the four are high, and the pair moves on at each step.
  function [4:1] phases(input [1:0] step);
    phases = 16'h9c63 >> 4 * step;
  endfunction

  reg [9:0] x = 0;
  reg [10:0] quarter = FIELD - 4;  // since the frame shift began
  reg [12:0] step = 0;
  reg field = 1, shifting = 0;

  wire [12:0] last = 4 * rows;
  wire quarter_ends = x == 96 || x == 323 || x == 551 || x == 778;
  wire reading = x < 47 || x > 140;

  always @(posedge clock) begin
    x <= x == LINE - 1 ? 0 : x + 1;
    reset <= !x[0];
    h1 <= reading && x[0];
    h2 <= !(reading && x[0]);

    if (quarter_ends) begin
      quarter <= quarter == FIELD - 1 ? 0 : quarter + 1;
      if (quarter == 0) begin
        field <= !field;
        shifting <= 1;
        gathering <= 0;
        step <= 0;
      end
      // The second field begins in the middle of a line, and its read-out two quarters sooner.
      if (quarter >= READ - 2 * field && quarter < READ - 2 * field + 4 * 252)
        storage <= phases(quarter - READ + 2 * field + 1);
    end

    // The fields gather light under gates 1 and 3 in turn, which interlaces them.
    if (shifting) begin
      step <= step + 1;
      if (step <= last)
        storage <= phases(step);
      if (step > last + 2)
        {shifting, gathering} <= 2'b01;
      else if (field ? step < 2 : step == last + 2)
        image <= 4'b0100;
      else
        image <= field && step >= last ? 4'b0001 : phases(step);
    end
  end
endmodule

module testbench;
  reg clock = 0;
  integer rows, fields;
  wire [4:1] image, storage;
  wire gathering, PHIH1, PHIH2, PHIR;

  always #34.921 clock = !clock;
  ccd_timing generator(clock, rows[9:0], image, gathering, storage, PHIH1, PHIH2, PHIR);

  // Signals that are named as the sensor's pins drive them. A 1 is the pin's typical high level.
  wire PHI2 = image[2], PHI4 = image[4];
  wire PHIS1 = storage[1], PHIS2 = storage[2], PHIS3 = storage[3], PHIS4 = storage[4];

  // These two have three levels, so they are given in volts.
  wire real high = gathering ? 8.0 : 12.0;
  wire real PHI1 = image[1] ? high : 0.0, PHI3 = image[3] ? high : 0.0;

  // This follows the sensor's output, which falls with light.
  real OUT, least = 9;
  always @(OUT) if (OUT > 0 && OUT < least) least = OUT;

  initial begin
    if (!$value$plusargs("rows=%d", rows)) rows = 252;
    if (!$value$plusargs("fields=%d", fields)) fields = 3;
    $edgewise(testbench, "--board", "lc9931b", "--picture", "ccd_timing.png");
    #(fields * 16_683_333.0) $display("The brightest pixel was %0.0f mV.", 1000 * (9 - least));
    $finish;
  end
endmodule

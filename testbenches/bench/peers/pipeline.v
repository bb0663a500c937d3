// The `pipeline` workload of workloads.cpp, written the ordinary way in Verilog.
// It gives the same checksum. pipeline_verilator.cpp clocks it.
`timescale 1ps / 1ps

module stage #(parameter [31:0] INDEX = 0) (input clk, input [31:0] d, output reg [31:0] q = 0);
  always @(posedge clk) q <= d * 32'd1664525 + 32'd1013904223 + INDEX;
endmodule

module pipeline(input clk, input done, output reg [63:0] sum = 0);
  localparam N = 256;
  wire [31:0] q[0:N-1];

  genvar i;
  for (i = 0; i < N; i = i + 1) stage #(i) s(clk, q[i == 0 ? 0 : i - 1], q[i]);

  integer k;
  always @(posedge done) for (k = 0; k < N; k = k + 1) sum = sum * 31 + {32'd0, q[k]};
endmodule

// An exposure controller for the LZ93N61's external shutter, in NTSC. It measures the storage
// time on the chip's pins, and once a frame moves its trigger half of the way to where it wants
// it. exposure.cpp closes the loop around it.
module exposure(
    input hd,
    input frp1,             // high in line 1
    input ofdx,             // each low pulse empties the photodiodes
    input vh1x,             // a low pulse reads them out
    input [9:0] wanted,     // lines of storage
    input [9:0] last_line,  // the latest line that it will trigger in
    output reg exmd = 0,
    output reg exst = 1);

  localparam FIRST_LINE = 21;

  reg [9:0] line = 0, emptied = 0, stored = 0, trigger = 100;
  reg measured = 0;
  wire [9:0] this_line = frp1 ? 1 : line + 1;

  always @(posedge ofdx) emptied <= line;

  // The read-out in line 19 shows the last frame's trigger, whichever way that had moved.
  always @(negedge vh1x) begin
    measured <= exmd && line < FIRST_LINE;
    stored <= line > emptied ? line - emptied : line + 525 - emptied;
  end

  wire signed [11:0] error = $signed({2'b0, stored}) - $signed({2'b0, wanted});
  wire signed [11:0] aim = $signed({2'b0, trigger}) + ((error + (error > 0 ? 1 : 0)) >>> 1);

  // EXST is low for a whole line, so the chip finds it low at the next rise of HD.
  always @(negedge hd) begin
    line <= this_line;
    exst <= this_line != trigger;
    if (this_line == FIRST_LINE - 1) begin
      exmd <= 1;
      if (measured)
        trigger <= aim < FIRST_LINE ? FIRST_LINE
                 : aim > $signed({2'b0, last_line}) ? last_line : aim[9:0];
    end
  end
endmodule

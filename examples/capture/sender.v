// The design under test: PRBS7, eight bits a beat, with the oldest bit at the top.
`timescale 1ns/1ps
module sender (
  input  wire       clk,
  input  wire       rst,
  output reg  [7:0] data,
  output reg        valid,
  input  wire       ready
);
  reg [6:0] state;  // the next seven bits, the oldest at the top
  reg [14:0] bits;  // those and eight more
  integer i;

  always @* begin
    bits[14:8] = state;
    for (i = 7; i >= 0; i = i - 1)
      bits[i] = bits[i + 7] ^ bits[i + 6];
  end

  always @(posedge clk)
    if (rst) begin
      state <= 7'h7f;
      data  <= 0;
      valid <= 0;
    end else begin
      if (ready || !valid) begin
        state <= bits[6:0];
        data  <= bits[14:7];
        valid <= 1;
      end
`ifdef BUG
      state <= bits[6:0];  // the register runs on under stall
`endif
    end
endmodule

// Runs the sender for 200 clocks, with one stall, and records it in sender.vcd.
`timescale 1ns/1ps
module bench;
  reg clk = 0, rst = 1, ready = 1;
  wire [7:0] data;
  wire valid;

  sender sender (.clk(clk), .rst(rst), .data(data), .valid(valid), .ready(ready));

  always #5 clk = !clk;

  initial begin
    $dumpfile("sender.vcd");
    $dumpvars(1, bench);
    repeat (2) @(posedge clk);
    rst <= 0;
    repeat (6) @(posedge clk);
    ready <= 0;
    @(posedge clk);
    ready <= 1;
    repeat (191) @(posedge clk);
    $finish;
  end
endmodule

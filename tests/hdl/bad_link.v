// A sender, a link that flips bits at random, and a checker. The bench keeps its own books.
//
// It runs until +beats beats have come with the lock standing, and prints both sets of counts.
// Then the link gets a +fault, and it prints how many beats later the lock fell and came back.
// With +broken the fault is there from the start. It gives up after +patience beats in a state.
module bad_link;
  parameter WIDTH = 1, LATENCY = 2;
  localparam BUS = (WIDTH + 7) / 8 * 8;
  localparam DROP = 0, ZEROS = 1, ONES = 2, INVERTED = 3, RANDOM = 4, LATE = 5, LINE = 6;

  reg clk = 0, rst = 1, moving = 0, heard = 1, broken = 0;
  reg [BUS-1:0] flips = 0, junk = 0, previous = 0, received;
  wire [BUS-1:0] sent;
  wire valid, last, user, locked, idle;
  wire [31:0] errors, bit_errors;
  wire [47:0] beats, first_error_beat;
  wire [15:0] lock_losses;
  wire [WIDTH-1:0] first_error_bits;
  integer seed, one_in, wanted, patience, fault, lane, count;

  sender sender (
    .clk(clk), .rst(rst), .m_axis_tdata(sent), .m_axis_tvalid(valid), .m_axis_tready(moving),
`ifdef RASTER
    .m_axis_tuser(user),
`endif
    .m_axis_tlast(last)
  );
  wire beat = valid && moving && heard;
  receiver receiver (
    .clk(clk), .rst(rst), .s_axis_tdata(received), .s_axis_tvalid(beat), .s_axis_tlast(last),
`ifdef RASTER
    .s_axis_tuser(user),
`endif
    .locked(locked), .errors(errors), .bit_errors(bit_errors), .beats(beats), .idle(idle),
    .lock_losses(lock_losses), .first_error_beat(first_error_beat),
    .first_error_bits(first_error_bits)
  );

  always @* begin
    received = sent ^ flips;
    if (broken)
      case (fault)
        ZEROS: received = flips;
        ONES: received = ~flips;
        INVERTED: received = ~sent ^ flips;
        RANDOM: received = junk;
        LATE: received = previous ^ flips;
      endcase
  end

  // By the manual, a beat counts if the lock stands on the clock before its error would.
  reg [WIDTH:0] under_way [1:LATENCY-1];
  reg [WIDTH-1:0] due, first_bits = 0;
  integer compared = 0, wrong_beats = 0, wrong_bits = 0, first_beat = 0, i;
  always @(posedge clk) begin
    if (locked && under_way[LATENCY-1][WIDTH]) begin
      due = under_way[LATENCY-1][WIDTH-1:0];
      if (due && !wrong_beats) {first_beat, first_bits} = {compared, due};
      compared = compared + 1;
      if (due) begin
        wrong_beats = wrong_beats + 1;
        for (i = 0; i < WIDTH; i = i + 1) wrong_bits = wrong_bits + due[i];
      end
    end
    for (i = LATENCY - 1; i > 1; i = i - 1) under_way[i] = under_way[i-1];
    under_way[1] = {beat, flips[WIDTH-1:0]};
    if (valid && moving) previous <= sent;
  end

  task tick;
    begin
      #1 clk = 1;
      #1 clk = 0;
    end
  endtask

  // One beat, now and then after a gap.
  task send;
    begin
      moving = 0;
      while (!valid || $random(seed) % 8 == 0) tick;
      for (lane = 0; lane < WIDTH; lane = lane + 1) begin
        flips[lane] = one_in && $random(seed) % one_in == 0;
        if (broken) junk[lane] = $random(seed) < 0;
      end
      moving = 1;
      tick;
      moving = 0;
    end
  endtask

  task await_lock(input level, input [63:0] name);
    begin
      for (count = 0; count < patience && locked !== level; count = count + 1) send;
      $display("%0s %0d", name, locked === level ? count : -1);
    end
  endtask

  initial begin
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    if (!$value$plusargs("one_in=%d", one_in)) one_in = 0;
    if (!$value$plusargs("beats=%d", wanted)) wanted = 0;
    if (!$value$plusargs("patience=%d", patience)) patience = 100000;
    if (!$value$plusargs("fault=%d", fault)) fault = -1;
    broken = $test$plusargs("broken");
    repeat (2) tick;
    rst = 0;
    await_lock(1, "rose");
    repeat (wanted) send;
    repeat (32) tick;
    $display("planted %0d %0d %0d %0d %0d", compared, wrong_beats, wrong_bits, first_beat,
             first_bits);
    $display("counted %0d %0d %0d %0d %0d", beats, errors, bit_errors, first_error_beat,
             first_error_bits);
    $display("kept %0d %0d %0d", locked, lock_losses, idle);
    repeat (256) tick;
    $display("idle %0d", idle);

    if (fault >= 0 && !broken) begin
      broken = 1;
      heard = 0;
      if (fault == DROP) send;
      if (fault == LINE) begin
        while (!last) send;
        send;
      end
      heard = 1;
      await_lock(0, "fell");
      repeat (4) tick;
      $display("losses %0d", lock_losses);
      if (fault == DROP || fault == LINE) await_lock(1, "back");
    end
    $finish;
  end
endmodule

// The design under test: two lines of RAM. One is filled while the other is played out.
`timescale 1ns/1ps
module line_buffer #(
  parameter BUG = 0,          // 1 writes each pixel at the address that is meant for the next
  parameter ADDRESS_BITS = 6  // a line has 2^ADDRESS_BITS pixels
) (
  input  wire        aclk,
  input  wire        aresetn,
  input  wire [23:0] s_axis_tdata,
  input  wire        s_axis_tlast,
  input  wire        s_axis_tuser,
  input  wire        s_axis_tvalid,
  output wire        s_axis_tready,
  output reg  [23:0] m_axis_tdata,
  output reg         m_axis_tlast,
  output reg         m_axis_tuser,
  output reg         m_axis_tvalid,
  input  wire        m_axis_tready
);
  reg [23:0] pixels [0:(2 << ADDRESS_BITS) - 1];
  reg [1:0]  full, starts_frame;  // a bit for each line
  reg        write_line, read_line;
  reg [ADDRESS_BITS-1:0] write_x, read_x;

  wire [ADDRESS_BITS-1:0] next_x  = write_x + 1;
  wire [ADDRESS_BITS-1:0] address = BUG ? next_x : write_x;

  assign s_axis_tready = !full[write_line];

  always @(posedge aclk)
    if (!aresetn) begin
      {full, write_line, read_line, write_x, read_x, m_axis_tvalid} <= 0;
    end else begin
      if (s_axis_tvalid && s_axis_tready) begin
        pixels[{write_line, address}] <= s_axis_tdata;
        write_x <= next_x;
        if (write_x == 0) starts_frame[write_line] <= s_axis_tuser;
        if (s_axis_tlast) begin
          full[write_line] <= 1;
          write_line <= !write_line;
        end
      end

      if (m_axis_tready || !m_axis_tvalid) begin
        m_axis_tvalid <= full[read_line];
        if (full[read_line]) begin
          m_axis_tdata <= pixels[{read_line, read_x}];
          m_axis_tuser <= starts_frame[read_line] && read_x == 0;
          m_axis_tlast <= &read_x;
          read_x <= read_x + 1;
          if (&read_x) begin
            full[read_line] <= 0;
            read_line <= !read_line;
          end
        end
      end
    end
endmodule

// The test card's generator, and behind it the line buffer that stands for your logic.
`timescale 1ns/1ps
module top #(parameter BUG = 0) (
  input  wire        aclk,
  input  wire        aresetn,
  output wire [23:0] m_axis_tdata,
  output wire        m_axis_tlast,
  output wire        m_axis_tuser,
  output wire        m_axis_tvalid,
  input  wire        m_axis_tready
);
  wire [23:0] card_tdata;
  wire        card_tlast, card_tuser, card_tvalid, card_tready;

  dbac_generator card (
    .aclk(aclk),
    .aresetn(aresetn),
    .m_axis_tdata(card_tdata),
    .m_axis_tlast(card_tlast),
    .m_axis_tuser(card_tuser),
    .m_axis_tvalid(card_tvalid),
    .m_axis_tready(card_tready)
  );

  line_buffer #(.BUG(BUG)) buffer (
    .aclk(aclk),
    .aresetn(aresetn),
    .s_axis_tdata(card_tdata),
    .s_axis_tlast(card_tlast),
    .s_axis_tuser(card_tuser),
    .s_axis_tvalid(card_tvalid),
    .s_axis_tready(card_tready),
    .m_axis_tdata(m_axis_tdata),
    .m_axis_tlast(m_axis_tlast),
    .m_axis_tuser(m_axis_tuser),
    .m_axis_tvalid(m_axis_tvalid),
    .m_axis_tready(m_axis_tready)
  );
endmodule

// A 2D CCR, written from docs/reference/registers.md alone.
// The window is N x M, and a codeword has 2^K rows and 2^T = 2M columns.
// 2^K must be the least power of two above N, and N no power of two.
module ccr #(
    parameter N = 3, K = 2, M = 4, T = 3
) (
    input clk,
    input rst,
    output [8*((2**K+7)/8)-1:0] m_axis_tdata,
    output reg m_axis_tvalid,
    input m_axis_tready,
    output m_axis_tlast,
    input seek_valid,
    input [N*M-K-T-1:0] seek_payload
);
    `include "factor.vh"

    reg [N-K-1:0] cycle [1:M];  // the cells x1 to xM
    reg [K-1:0] shift [1:M];
    reg [Q-1:0] upcoming;       // the codeword to load next
    reg [T-1:0] sent;           // columns of this codeword that have gone
    integer j;

    wire [N-K-1:0] new_cycle = cycle[1] ^ 1;
    wire [K-1:0] new_shift = shift[1];

    assign m_axis_tdata = column(cycle[1], shift[1]);
    assign m_axis_tlast = &sent;

    always @(posedge clk)
        if (rst || seek_valid) begin
            upcoming <= rst ? 0 : seek_payload;
            m_axis_tvalid <= 0;
        end else if (!m_axis_tvalid || (m_axis_tready && m_axis_tlast)) begin
            for (j = 0; j < M; j = j + 1) begin
                cycle[j+1] <= (2 * h(upcoming, j)) + phase(upcoming, j);
                shift[j+1] <= s(upcoming, j);
            end
            upcoming <= upcoming + 1;
            sent <= 0;
            m_axis_tvalid <= 1;
        end else if (m_axis_tready) begin
            for (j = 1; j < M; j = j + 1) begin
                cycle[j] <= cycle[j+1];
                shift[j] <= shift[j+1];
            end
            cycle[M] <= new_cycle;
            shift[M] <= new_shift;
            sent <= sent + 1;
        end
endmodule

// A 2D CSR, written from docs/reference/registers.md alone.
// The window is N x M, and a codeword has 2^K rows and 2^T = M + 1 columns.
// 2^K must be the least power of two above N.
module csr #(
    parameter N = 3, K = 2, M = 3, T = 2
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

    // The sums of the cells x1 to xi.
    wire [N-K-1:0] cycle_sum [0:M];
    wire [K-1:0] shift_sum [0:M];
    assign cycle_sum[0] = 0;
    assign shift_sum[0] = 0;
    genvar i;
    generate
        for (i = 1; i <= M; i = i + 1) begin : sums
            assign cycle_sum[i] = cycle_sum[i-1] + cycle[i];
            assign shift_sum[i] = shift_sum[i-1] + shift[i];
        end
    endgenerate

    wire [N-K-1:0] new_cycle = 1 - cycle_sum[M];
    wire [K-1:0] new_shift = 0 - shift_sum[M];

    assign m_axis_tdata = column(cycle[1], shift[1]);
    assign m_axis_tlast = &sent;

    always @(posedge clk)
        if (rst || seek_valid) begin
            upcoming <= rst ? 0 : seek_payload;
            m_axis_tvalid <= 0;
        end else if (!m_axis_tvalid || (m_axis_tready && m_axis_tlast)) begin
            for (j = 0; j < M; j = j + 1) begin
                cycle[j+1] <= (2 * (h(upcoming, j) - h(upcoming, j - 1))) + phase(upcoming, j);
                shift[j+1] <= s(upcoming, j) - s(upcoming, j - 1);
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

// What the 2D CSR and CCR share, written from docs/reference/registers.md alone.
// Include it in a module that has the parameters N, K, M and T.

localparam H = N - K - 1;       // bits of each field h, which may be none
localparam Q = N * M - K - T;   // bits of a codeword's number

// C(r, d), the binomial coefficient modulo 2.
function binomial(input integer r, input integer d);
    binomial = (r & d) == d;
endfunction

// Bit r of cycle `index`, by the rule with the free degrees of n.
function cycle_bit(input integer n, input [Q-1:0] index, input integer r);
    integer d, used;
    begin
        cycle_bit = binomial(r, n);
        used = 0;
        for (d = 0; d < n; d = d + 1)
            if (((n - d) & (n - d - 1)) != 0) begin  // n - d is no power of two
                cycle_bit = cycle_bit ^ (index[used] & binomial(r, d));
                used = used + 1;
            end
    end
endfunction

// The column that a cell stands for, with row r in bit r.
function [2**K-1:0] column(input [N-K-1:0] index, input [K-1:0] offset);
    integer r;
    for (r = 0; r < 2**K; r = r + 1)
        column[r] = cycle_bit(N, index, (r + offset) % (2**K));
endfunction

// The fields of q, from its lowest bit up: h_0, h_1, s_1, ... h_(M-1), s_(M-1), p.
function [Q-1:0] field(input [Q-1:0] q, input integer lowest, input integer bits);
    field = (q >> lowest) & ~({Q{1'b1}} << bits);
endfunction

function [N-K-1:0] h(input [Q-1:0] q, input integer j);
    if (j < 0) h = 0;
    else if (j == 0) h = field(q, 0, H);
    else h = field(q, H + ((j - 1) * (H + K)), H);
endfunction

function [K-1:0] s(input [Q-1:0] q, input integer j);
    if (j <= 0) s = 0;
    else s = field(q, H + ((j - 1) * (H + K)) + H, K);
endfunction

// The lowest bit of the cycle that cell x(j+1) starts with.
function phase(input [Q-1:0] q, input integer j);
    phase = cycle_bit(M, field(q, H + ((M - 1) * (H + K)), M - T), j);
endfunction

"""Components as Verilog and RTLIL files."""

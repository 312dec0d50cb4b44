"""The self-checking Verilog bench that goes with an exported generator."""

from ..streams.generator import Generator
from ..trials.trial import number
from .axi import PLAIN, PortStyle, flat_ports
from .bench_frame import BenchFrame
from .pins import Pins

_MOST_BEATS = 1024
_FEWEST_BEATS = 16
_TABLE_BITS = 1 << 18

_BODY = """\
  initial forever #5 clk = ~clk;

  always @(posedge clk) begin
    clocks <= clocks + 1;
    rst <= clocks < 1;
    noise <= {{noise[14:0], noise[15] ^ noise[13] ^ noise[12] ^ noise[10]}};
    m_axis_tready <= noise[0] | noise[5];
    if (!rst && m_axis_tvalid && m_axis_tready) transfers <= transfers + 1;
    if (!rst && m_axis_tvalid !== 1'b0 && {{{beat}}} !== expected[transfers])
      $fatal(1, "FAIL: transfer %0d is %h, not %h", transfers, {{{beat}}},
             expected[transfers]);
    if (clocks > {patience}) $fatal(1, "FAIL: only %0d transfers came", transfers);
  end

  always @(negedge clk)
    if (transfers == {count}) begin
      $display("PASS: %0d transfers", transfers);
      $finish;
    end
"""


def self_checking_bench(hardware: Generator, name: str, style: PortStyle = PLAIN) -> str:
    """Its wires have the names of the ports, so that its waveform reads like a user's own."""
    beats = hardware.beats
    bits = 8 * beats.bytes
    count = max(min(_MOST_BEATS, _TABLE_BITS // bits), _FEWEST_BEATS)
    marks = ", ".join(port.name for port in reversed(Pins(hardware).flags) if port)
    beat = f"{marks}, m_axis_tdata"
    beat_bits = bits + sum(1 for port in Pins(hardware).flags if port)

    declarations = [
        "reg clk = 0, rst = 1, m_axis_tready = 0;",
        f"wire m_axis_tvalid, {marks};",
        f"wire [{bits - 1}:0] m_axis_tdata;",
        f"reg [{beat_bits - 1}:0] expected [0:{count - 1}];  // {beat}",
        "reg [15:0] noise = 16'hace1;",
        "integer transfers = 0, clocks = 0;",
    ]
    connections = style.connections
    for port in flat_ports(hardware):
        wire = f"{port.width}'h0" if port.name.startswith("seek") else port.name
        connections.append((port.name, wire))

    table = []
    flags = beats.last(0, count).tolist()
    for index, data in enumerate(beats.first(count)):
        word = (flags[index] << bits) | number(data)
        table.append(f"expected[{index}] = {beat_bits}'h{word:x};")

    purpose = f"Compares the first {count} transfers with the model, under random back-pressure."
    body = _BODY.format(beat=beat, count=count, patience=4 * count + hardware.latency + 100)
    return BenchFrame(name, declarations, connections).exported(purpose, body, table)

"""The Verilog bench that Icarus and Verilator run around an exported core."""

import re
from pathlib import Path

import numpy as np

from dbac_hdl import tools
from dbac_hdl.exporting.bench_frame import BenchFrame
from dbac_hdl.exporting.pins import Pins
from dbac_hdl.streams.stream_core import StreamCore
from dbac_model.ints import Bits

from ..expected.schedule import Samples, Script
from .bench import strobe_name
from .interface import Played
from .process import Records, play

# A sample is hexadecimal text, so that x and z show: valid, flags, and data from its low byte.
_BODY = """\
  /* verilator tracing_off */
  integer records, samples, control, received, i;
  reg tracing;
  reg [7:0] octet;
  reg [{given_top}:0] word = 0;
  initial begin
    tracing = $test$plusargs("vcd") != 0;
    if (tracing) begin
      $dumpfile("trace.vcd");
      $dumpvars(0, clk, rst, {strobe}, ready, given, valid, last, user, taking, data);
      $dumpvars(0, expected, mismatch, {instance});
    end
    records = 32'h8000_0000;  // stdin
    samples = 32'h8000_0001;  // stdout
    $fwrite(samples, "\\nsamples\\n");
    $fflush(samples);
    control = $fgetc(records);
    while (control >= 0) begin
      {{judged, rst, {strobe}, ready}} = {{control[4], control[2:0]}};
      for (i = 0; i < 2 * {given_bytes}; i = i + 1) begin
        received = $fgetc(records);
        word[4*i +: 4] = received[3:0];
      end
      given = word;
      for (i = 0; tracing && i < 2 * {bytes}; i = i + 1) begin
        received = $fgetc(records);
        expected[4*i +: 4] = received[3:0];
      end
      #5 $fwrite(samples, "%h%h", valid, {{taking, user, last}});
      for (i = 0; i < {bytes}; i = i + 1) begin
        octet = data[8*i +: 8];  // the select itself may get 8 digits in Verilator 5.006
        $fwrite(samples, "%h", octet);
      end
      if (control[3]) $fflush(samples);
      clk = 1;
      #5 clk = 0;
      control = $fgetc(records);
    end
    #5 $finish;
  end
"""

# The value of each byte as a hexadecimal digit; 255 for x, z and all others.
_DIGITS = np.array(["0123456789abcdef".find(chr(byte)) for byte in range(256)]).astype(np.uint8)


def bench(hardware: StreamCore) -> str:
    pins = Pins(hardware)
    strobe = strobe_name(hardware)
    instance = "receiver" if hardware.role == "checker" else hardware.role  # that is a keyword
    given_top = 8 * max(pins.given_bytes, 1) - 1
    declarations = [
        f"reg clk = 0, rst = 0, {strobe} = 0, ready = 0, judged = 0;",
        f"reg [{given_top}:0] given = 0;",
        f"reg [{8 * pins.data_bytes - 1}:0] expected = 0;",
        *pins.declarations(),
        "wire mismatch = judged && valid && !rst && data !== expected;",
    ]
    body = _BODY.format(
        instance=instance,
        strobe=strobe,
        bytes=pins.data_bytes,
        given_top=given_top,
        given_bytes=pins.given_bytes,
    )
    frame = BenchFrame(f"dbac_{hardware.role}", declarations, pins.connections(strobe), instance)
    return "`timescale 1ns/1ns\n" + frame.module("bench", body)


def _as_letters(records: Bits) -> Bits:
    """The control byte and then four bits a letter, since stdin may be open as text."""
    control = records[:, :1]
    words = records[:, 1:]
    halves = np.dstack([words & 15, words >> 4])  # (clocks, bytes, 2)
    letters: Bits = np.hstack([control, halves.reshape(len(records), -1)]) | np.uint8(0x40)
    return letters


def _parse(text: Bits) -> Samples:
    """A row has a digit for valid, one for the flags, and two for each byte of the data."""
    digits = _DIGITS[text]
    no_digit = digits > 15
    if no_digit.any():
        message = re.search(rb"[^0-9a-fxzXZ].*", text.tobytes())
        if message:
            raise tools.ToolError("the simulator", message[0].decode(errors="replace"))
    valid = digits[:, 0]
    flags = digits[:, 1]
    data = digits[:, 2::2] * np.uint8(16) + digits[:, 3::2]
    # The other outputs may be x or z for as long as valid is low.
    unknown = (valid > 1) | ((valid == 1) & no_digit.any(axis=1))
    return Samples(valid % 2, flags % 8, data, unknown.astype(np.uint8))


def play_bench(
    words: list[str], hardware: StreamCore, schedule: Script, vcd: Path | None
) -> Played:
    """Play a schedule on the command that runs a compiled bench."""
    if vcd:
        words = [*words, "+vcd"]
    pins = Pins(hardware)
    records = Records(pins.given_bytes, 2 + 2 * pins.data_bytes, _parse, _as_letters)
    return play(words, schedule, records, vcd)
